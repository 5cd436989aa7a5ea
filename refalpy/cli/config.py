"""What the command line asked for."""

from __future__ import annotations

from collections.abc import Sequence

from ..source.module import Options, search_path_of

ARGUMENTS_ADVICE = "the program's own arguments go after --"


class Config:
    """Every option's default. They live here, since a plain `run` never builds a parser."""

    files: Sequence[str] = ()
    arguments: Sequence[str] = ()
    expression = ""
    output: str | None = None
    optimised = False
    port = 0
    offline: str | None = None

    classic = False
    dotless = False
    encoding: str | None = None
    bytes = False
    search_path: list[str] | None = None

    max_steps: int | None = None
    max_nodes: int | None = None
    timeout: float | None = None
    data_encoding: str | None = None
    engine = "machine"
    jobs = 0  # Worker processes.
    cache = True
    stats = False
    trace = False
    profile = False
    allow_files = True
    allow_system = True

    def source_options(self) -> Options:
        folders = search_path_of(self.search_path or ())
        return Options(self.classic, self.dotless, self.encoding, self.bytes, search_path=folders)

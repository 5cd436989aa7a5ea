"""Loading the files that the command was given."""

from __future__ import annotations

import gc
import os
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..model.errors import SourceError
from ..source import load
from ..source.parser import MAGIC, read_any

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from .. import Program
    from ..source.module import Module
    from .settings import Settings

HEADER_BYTES = 256  # More than a compiled file's header takes.


@contextmanager
def collector_off() -> Iterator[None]:
    """What loading makes lasts to the end, so the collector need not look at it, now or later."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if enabled:
            gc.enable()


def _header(path: str) -> bytes:
    if not os.path.isfile(path):  # A pipe cannot be read twice.
        return b""
    with open(path, "rb") as file:
        return file.read(HEADER_BYTES)


def is_compiled(path: str) -> bool:
    return path.lower().endswith(".rasl") or _header(path).startswith(MAGIC)


def adopt_bytes(paths: Sequence[str], settings: Settings) -> None:
    """A file compiled with --bytes runs with it."""
    for path in filter(is_compiled, paths):
        from ..source.rasl import needs_bytes

        settings.bytes |= needs_bytes(_header(path))


def load_program(paths: Sequence[str], settings: Settings) -> Program:
    with collector_off():
        adopt_bytes(paths, settings)
        return load(
            *paths,
            classic=settings.classic,
            dotless=settings.dotless,
            encoding=settings.encoding,
            bytes=settings.bytes,
        )


def read_unlinked(paths: Sequence[str], settings: Settings) -> list[Module]:
    modules: list[Module] = []
    faults = []
    with collector_off():
        adopt_bytes(paths, settings)
        for path in paths:
            try:
                modules += read_any(path, settings.source_options())
            except SourceError as error:
                faults += error.diagnostics
    if faults:
        raise SourceError(faults)
    return modules

"""The command `refalpy`. Start-up counts in every run, so each part is imported when needed."""

from __future__ import annotations

import gc
import sys
from typing import TYPE_CHECKING

from .endings import guarded
from .settings import Settings

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..model.callees import Callee

__all__ = ["main", "run_main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and give its exit code. `argv` leaves out the command's own name."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        return guarded(lambda: _dispatch(words))
    finally:
        if argv is not None:  # The caller's process goes on, and loading has frozen its objects.
            gc.unfreeze()


def run_main(function: Callee, *, bytes: bool = False) -> int:
    """Start a function as `refalpy run` starts `Go`, with `sys.argv`, and give the exit code."""
    from .running import start

    settings = Settings()
    settings.bytes = bytes
    settings.arguments = sys.argv[1:]
    return guarded(lambda: start(function, sys.argv[0], settings))


def _dispatch(words: list[str]) -> int:
    cut = words.index("--") if "--" in words else len(words)
    words, rest = words[:cut], words[cut + 1 :]
    if len(words) > 1 and words[0] == "run" and not any(word[:1] == "-" for word in words):
        # With no option to read, argparse would only add a sixth to the start-up.
        from .run import execute

        settings = Settings()
        settings.files, settings.arguments = words[1:], rest
        return execute(settings)

    from .options import parse_and_execute

    return parse_and_execute(words, rest)

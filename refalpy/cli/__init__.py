"""The command `refalpy`. Start-up counts in every run, so each part is imported when needed."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Sequence

from ..model.hints import TYPE_CHECKING
from .collector import collector_off

if TYPE_CHECKING:
    from ..model.callees import Callee

__all__ = ["main", "run_main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and give its exit code. `argv` leaves out the command's own name."""
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None:  # The process is ours. At Python's pace, collecting is a sixth of compiling.
        gc.set_threshold(100_000)
    try:
        with collector_off():
            from .console import guarded
        return guarded(lambda: _dispatch(words))
    finally:
        if argv is None:
            gc.freeze()  # The process ends, and its last collection would only take time.
        else:  # The caller's process goes on, and loading has frozen its objects.
            gc.unfreeze()


def run_main(function: Callee, *, bytes: bool = False) -> int:
    """Start a function as `refalpy run` starts `Go`, with `sys.argv`, and give the exit code."""
    from ..model.tree import END, Begin
    from .config import Config
    from .console import guarded
    from .running import start

    config = Config()
    config.bytes = bytes
    config.arguments = sys.argv[1:]
    return guarded(lambda: start((Begin(function), END), sys.argv[0], config, (), {}))


def _dispatch(words: list[str]) -> int:
    with collector_off():
        from .config import Config
    cut = words.index("--") if "--" in words else len(words)
    words, rest = words[:cut], words[cut + 1 :]
    config = Config()
    if len(words) > 1 and words[0] == "run" and not any(word[:1] == "-" for word in words):
        # With no option to read, argparse would only add a sixth to the start-up.
        config.files, config.arguments = words[1:], rest
    else:
        from .options import parse

        if (code := parse(words, rest, config)) is not None:
            return code
    with collector_off():
        execute: Callable[[Config], int] = __import__(words[0], globals(), level=1).execute
    return execute(config)

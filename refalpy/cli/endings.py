"""Every way out of the command: its message and its exit code."""

from __future__ import annotations

import os
import signal
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

from ..model.errors import LimitExceeded, RecognitionImpossible, RefalError, SourceError
from .streams import abandon_if_broken, is_closed_pipe, print_error

if TYPE_CHECKING:
    from collections.abc import Callable

ERROR = 1
USAGE = 2
NO_MATCH = 101
LIMIT = 102
WORKER_LOST = 103
# 128 and the signal's number, as a shell reports them.
INTERRUPTED = 130
CLOSED_PIPE = 141
TERMINATED = 143


class CommandError(RefalError):
    """The command cannot do what was asked."""


class PoolError(CommandError):
    """`WorkerLost`, under a name that a plain run can know without importing the engine for it."""


class Terminated(BaseException):
    """SIGTERM, as an exception, so that output is flushed on the way out."""


def guarded(work: Callable[[], int]) -> int:
    """Give the exit code of the work, however it ends."""
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:  # The process was started with it closed.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
        with suppress(ValueError):  # Only the main thread may set a handler.
            signal.signal(signal.SIGTERM, _terminate)
    try:
        sys.stdout.flush()  # From here on, output goes round the text layer.
        code = work()
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        print_error("refalpy: interrupted")
        return INTERRUPTED
    except Terminated:
        return TERMINATED
    except (RefalError, OSError, MemoryError) as error:
        return CLOSED_PIPE if is_closed_pipe(error) else report(error)
    finally:
        if signal.getsignal(signal.SIGTERM) is _terminate:
            with suppress(ValueError):
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
        abandon_if_broken(sys.stdout)
        abandon_if_broken(sys.stderr)


def _terminate(number: int, frame: object) -> None:
    signal.signal(number, signal.SIG_DFL)  # If flushing blocks, a second one still ends it.
    raise Terminated


def report(error: BaseException) -> int:
    """Print what went wrong, and give the exit code for it."""
    code, text = ERROR, f"refalpy: {error}"
    if isinstance(error, SourceError):
        text = str(error)
    elif isinstance(error, RecognitionImpossible):
        code, text = NO_MATCH, f"refalpy: recognition impossible: {error}"
    elif isinstance(error, LimitExceeded):
        code, text = LIMIT, text.replace(error.limit, "--" + error.limit.replace("_", "-"))
    elif isinstance(error, PoolError):
        code = WORKER_LOST
    elif isinstance(error, MemoryError):
        code, text = LIMIT, "refalpy: out of memory"
    elif isinstance(error, OSError) and error.strerror:
        subject = "input or output failed" if error.filename is None else error.filename
        text = f"refalpy: {subject}: {error.strerror}"
    print_error("\n  ".join([text, *getattr(error, "__notes__", ())]))
    return code

"""The streams that the command shares with the program, and every way out, with its exit code."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress

from ..model.errors import LimitExceeded, RecognitionImpossible, RefalError, SourceError
from ..model.hints import TYPE_CHECKING, Any, BinaryIO, TextIO
from ..world.environment import Environment
from ..world.streams import is_unread

if TYPE_CHECKING:
    import signal
else:
    import _signal as signal  # `signal` only adds enums to it, and `enum` is slow to import.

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
        _abandon_if_broken(sys.stdout)
        _abandon_if_broken(sys.stderr)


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


class CommandEnvironment(Environment):
    def showing_progress(self, stats: dict[str, Any]) -> AbstractContextManager[None]:
        """Surround a run that fills `stats`. Only a terminal shows anything."""
        return nullcontext()

    def _stream_encoding(self, name: str) -> str | None:
        """Messages and terminals are not data."""
        is_data = name != "stderr" and not (self.encoding and getattr(sys, name).isatty())
        return self.encoding if is_data else None


def is_closed_pipe(error: BaseException) -> bool:
    """Windows reports a write to one as an invalid argument, which names no file."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def standard_input() -> BinaryIO | TextIO:
    """A Python program that calls the command may have read ahead."""
    return sys.stdin.buffer if is_unread(sys.stdin) else sys.stdin


class _Unbuffered(io.BufferedIOBase):
    def __init__(self, stream: BinaryIO | io.RawIOBase) -> None:
        self._stream = stream

    def write(self, data: Any) -> int:
        rest = data
        while rest:  # A raw stream may take only a part, as when the disk fills.
            rest = rest[self._stream.write(rest) or 0 :]
        self._stream.flush()
        return len(data)


def standard_error() -> Any:
    """A report of progress must not wait in a buffer."""
    return _Unbuffered(sys.stderr.buffer) if hasattr(sys.stderr, "buffer") else sys.stderr


def standard_output() -> Any:
    """Give the bytes under `sys.stdout`. A stream that a host has put there may have none."""
    stream = getattr(sys.stdout, "buffer", sys.stdout)  # It is raw under `python -u`.
    return _Unbuffered(stream) if isinstance(stream, io.RawIOBase) else stream


def write_output(text: str) -> None:
    """Write UTF-8 whatever the locale, as the program does, and in order with its output."""
    stream = standard_output()
    stream.write(text if stream is sys.stdout else text.encode("utf-8", "backslashreplace"))


def print_output(text: str) -> None:
    write_output(text + "\n")


def escape_bytes(text: str) -> str:
    """Under --bytes, a character past ASCII is not one that a terminal could show."""
    return text.translate({code: f"\\x{code:02X}" for code in range(0x80, 0x100)})


def print_error(text: str) -> None:
    # Where both streams go to one place, the message must follow what was printed before it.
    with suppress(OSError, ValueError):
        sys.stdout.flush()
    with suppress(OSError, ValueError):
        print(text.encode("utf-8", "backslashreplace").decode(), file=sys.stderr, flush=True)


def _abandon_if_broken(stream: TextIO) -> None:
    """Close a stream that cannot be flushed, or Python will try again at exit and complain."""
    try:
        stream.flush()
    except (OSError, ValueError):
        with suppress(OSError):
            stream.close()

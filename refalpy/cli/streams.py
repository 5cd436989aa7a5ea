"""The command's own output, which shares its streams with the program's."""

from __future__ import annotations

import errno
import io
import sys
from contextlib import suppress
from typing import Any

from ..world.environment import Environment
from ..world.streams import is_unread


class CommandEnvironment(Environment):
    def _stream_encoding(self, name: str) -> str | None:
        """Messages and terminals are not data."""
        is_data = name != "stderr" and not (self.encoding and getattr(sys, name).isatty())
        return self.encoding if is_data else None


def is_closed_pipe(error: BaseException) -> bool:
    """Windows reports a write to one as an invalid argument, which names no file."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def standard_input() -> Any:
    """A Python program that calls the command may have read ahead."""
    return sys.stdin.buffer if is_unread(sys.stdin) else sys.stdin


def binary(stream: Any) -> Any:
    """Give the bytes under a text stream. One that a host has put in its place may have none."""
    return getattr(stream, "buffer", stream)


class _Unbuffered(io.BufferedIOBase):
    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, data: Any) -> int:
        rest = data
        while rest:  # A raw stream may take only a part, as when the disk fills.
            rest = rest[self._stream.write(rest) or 0 :]
        self._stream.flush()
        return len(data)


def unbuffered(stream: Any) -> Any:
    """Like `binary`, for standard error: a report of progress must not wait in a buffer."""
    return _Unbuffered(stream.buffer) if hasattr(stream, "buffer") else stream


def standard_output() -> Any:
    stream = binary(sys.stdout)  # It is raw under `python -u`.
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


def abandon_if_broken(stream: Any) -> None:
    """Close a stream that cannot be flushed, or Python will try again at exit and complain."""
    try:
        stream.flush()
    except (OSError, ValueError):
        with suppress(OSError):
            stream.close()

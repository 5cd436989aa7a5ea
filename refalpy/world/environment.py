"""What a run has of the world: streams, arguments, files and the store."""

from __future__ import annotations

import sys
import time
from _thread import RLock
from collections.abc import Iterable

from ..model.errors import RefalError
from ..model.hints import Literal, Self
from .context import Context, activate, active
from .store import Store, store_lock
from .streams import Channel, Codec, Stream, data_encoding, shared_channel

# These belong to the runs in one process, so a pickle or a copy starts them afresh.
_TRANSIENT = ("_file_locks", "_standard", "_unflushed", "_users", "_is_implicit")


class ProgramExit(RefalError):
    """The program called `Exit`. It is no `SystemExit`, so that the host goes on."""

    __module__ = "refalpy"

    def __init__(self, code: int) -> None:
        super().__init__(f"the program exited with code {code}")
        self.code = code


class _Standard:
    """A standard stream in use."""

    def __init__(self, stream: Stream, channel: Channel) -> None:
        self.stream, self.channel = stream, channel
        self.is_terminal = hasattr(stream, "isatty") and stream.isatty()


class Environment:
    """Runs inside `with environment:` use its streams and arguments, and share its files and store.

    A stream may be text or binary, and one that is not given follows `sys`. `arguments[0]` is the
    program's name. With `bytes`, a byte is a character and only ASCII has letters. `encoding` is
    that of files and binary streams, by default UTF-8; a text stream keeps its own.
    """

    __module__ = "refalpy"

    def __init__(
        self,
        *,
        stdin: Stream | None = None,
        stdout: Stream | None = None,
        stderr: Stream | None = None,
        arguments: Iterable[str] = (),
        allow_files: bool = True,
        allow_system: bool = True,
        bytes: bool = False,
        encoding: str | None = None,
    ) -> None:
        if isinstance(arguments, str):
            raise TypeError("arguments is a list of strings, the program's name first")
        if encoding is not None:
            if not isinstance(encoding, str):
                raise TypeError(f"encoding is a name such as 'cp1251', not {encoding!r}")
            if bytes:
                raise ValueError("encoding does not go with bytes=True, which decodes nothing")
            encoding = data_encoding(encoding)
        self.stdin = stdin
        self.stdout = stdout
        self.stderr = stderr
        self.arguments = tuple(map(str, arguments))
        self.allow_files = allow_files
        self.allow_system = allow_system
        self._codec = Codec(bytes)
        self._store = Store()
        self._encoding = encoding
        self._files: dict[int, tuple[Stream, Channel]] = {}
        self._file_locks: dict[int, RLock] = {}
        self._standard: dict[str, _Standard] = {}
        self._unflushed: set[_Standard] = set()
        self._clock = time.perf_counter()
        self._users: set[object] = set()  # Runs and `with` blocks. The last to leave finishes it.
        self._is_implicit = False

    @property
    def bytes(self) -> bool:
        return self._codec.classic

    @property
    def encoding(self) -> str | None:
        return self._encoding

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in _TRANSIENT}

    def __setstate__(self, state: dict[str, object]) -> None:
        Environment.__init__(self)
        dropped = ("_written", "_on_terminal", *_TRANSIENT)  # The first release stored these.
        vars(self).update({name: value for name, value in state.items() if name not in dropped})

    def __enter__(self) -> Self:
        context = Context(None, self)
        self._users.add(context)
        activate(context)
        return self

    def __exit__(self, *exception: object) -> None:
        context = active.get()
        if context is not None:
            activate(context.outer)
        self._release(context)
        self._flush()

    def _release(self, user: object) -> None:
        self._users.discard(user)
        if not self._users:
            if self._is_implicit:
                self._store.clear()
            self._finish()

    def _fork(self) -> Environment:
        """Give one with the same streams and rights, and with a store and files of its own."""
        return Environment(
            stdin=self.stdin,
            stdout=self.stdout,
            stderr=self.stderr,
            arguments=self.arguments,
            allow_files=is_allowed("allow_files"),
            allow_system=is_allowed("allow_system"),
            bytes=self.bytes,
            encoding=self.encoding,
        )

    def _stream(self, name: str) -> Stream | None:
        given: Stream | None = getattr(self, name)
        return getattr(sys, name) if given is None else given

    def _stream_encoding(self, name: str) -> str | None:
        return self._encoding

    def _in_use(self, name: str) -> _Standard | None:
        used = self._standard.get(name)
        if used is not None and used.stream is getattr(self, name):
            return used
        stream = self._stream(name)
        if stream is None:  # As under pythonw.
            return None
        if used is None or used.stream is not stream:
            channel = shared_channel(stream, self._codec, self._stream_encoding(name))
            used = self._standard[name] = _Standard(stream, channel)
        return used

    def _read_line(self) -> str:
        used = self._in_use("stdin")
        return "" if used is None else used.channel.read_line(used.stream)

    def _write(self, name: str, text: str) -> None:
        if (used := self._in_use(name)) is None:
            return
        if used not in self._unflushed:
            self._flush_standard()  # Output and errors may share a destination.
        try:
            used.channel.write(used.stream, text)
        finally:
            self._unflushed.add(used)
        if used.is_terminal:
            used.channel.flush(used.stream)

    def _flush_standard(self) -> None:
        for used in self._unflushed.copy():
            self._unflushed.discard(used)
            used.channel.flush(used.stream)

    def _holding(self, descriptor: int) -> RLock:
        """Give the lock under which a file is opened, used and closed."""
        return self._file_locks.get(descriptor) or self._file_locks.setdefault(descriptor, RLock())

    def _close(self, descriptor: int) -> None:
        with self._holding(descriptor):
            if descriptor in self._files:
                self._files.pop(descriptor)[0].close()

    def _flush(self) -> None:
        for descriptor, (file, channel) in self._files.copy().items():
            if file.mode != "rb":  # A thread may be waiting for that one's next line.
                with self._holding(descriptor):
                    channel.flush(file)
        self._flush_standard()

    def _finish(self) -> None:
        """Close every file and flush the streams, even if one of them fails."""
        failure = None
        for descriptor in self._files.copy():
            try:
                self._close(descriptor)
            except BaseException as error:
                failure = error
        self._standard.clear()
        self._flush_standard()
        if failure is not None:
            raise failure


def is_allowed(right: Literal["allow_files", "allow_system"]) -> bool:
    """What one environment withholds, none inside it can give back."""
    context = active.get()
    while context is not None and getattr(context.environment, right, True):
        context = context.outer
    return context is None


def current_environment() -> Environment:
    """Give the innermost environment, or else a new one, to each run that is inside it.

    A run that has been given one must `_release` it when it ends.
    """
    context = active.get()
    if context is not None and context.environment is not None:
        return context.environment
    with store_lock:
        lacking = []
        while context is not None and context.environment is None:
            lacking.append(context)
            context = context.outer
        environment = context.environment if context else None
        if environment is None:
            environment = Environment()
            environment._is_implicit = True
        for context in lacking:
            if (run := context.run) is not None:
                environment._users.add(run)
                context.environment = environment
                if context.run is None:  # It has just ended, in another thread.
                    environment._users.discard(run)
        return environment

"""What a run has of the world: streams, arguments, files and the store."""

from __future__ import annotations

import sys
import time
from typing import IO, TYPE_CHECKING, Any, Self

from ._context import Context, active
from ._errors import RefalError
from ._store import Store, store_lock
from ._streams import Codec

if TYPE_CHECKING:
    from collections.abc import Iterable


class ProgramExit(RefalError):
    """The program called `Exit`. It is no `SystemExit`, so that the host goes on."""

    __module__ = "refalpy"

    def __init__(self, code: int) -> None:
        super().__init__(f"the program exited with code {code}")
        self.code = code


class Environment:
    """Runs inside `with environment:` use its streams and arguments, and share its files and store.

    A stream may be text or binary, and one that is not given follows `sys`. `arguments[0]` is the
    program's name. With `bytes`, a byte is a character and only ASCII has letters.
    """

    __module__ = "refalpy"

    def __init__(
        self,
        *,
        stdin: IO[Any] | None = None,
        stdout: IO[Any] | None = None,
        stderr: IO[Any] | None = None,
        arguments: Iterable[str] = (),
        allow_files: bool = True,
        allow_system: bool = True,
        bytes: bool = False,
    ) -> None:
        if isinstance(arguments, str):
            raise TypeError("arguments is a list of strings, the program's name first")
        self.stdin = stdin
        self.stdout = stdout
        self.stderr = stderr
        self.arguments = tuple(map(str, arguments))
        self.allow_files = allow_files
        self.allow_system = allow_system
        self._codec = Codec(bytes)
        self._store = Store()
        self._files: dict[int, IO[Any]] = {}
        self._written: Any = None  # The standard stream that may hold output back.
        self._on_terminal = False
        self._clock = time.perf_counter()
        self._users: set[object] = set()  # Runs and `with` blocks. The last to leave finishes it.
        self._is_implicit = False

    @property
    def bytes(self) -> bool:
        return self._codec.classic

    def __enter__(self) -> Self:
        context = Context(None, self)
        self._users.add(context)
        active.set(context)
        return self

    def __exit__(self, *exception: object) -> None:
        context = active.get()
        if context is not None:
            active.set(context.outer)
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
            allow_files=self.allow_files,
            allow_system=self.allow_system,
            bytes=self.bytes,
        )

    def _stream(self, name: str) -> Any:
        given = getattr(self, name)
        return getattr(sys, name) if given is None else given

    def _write(self, name: str, text: str) -> None:
        stream = self._stream(name)
        if stream is None:  # As under pythonw.
            return
        if stream is not self._written:
            self._flush_standard()  # Output and errors may share a destination.
            self._written, self._on_terminal = stream, hasattr(stream, "isatty") and stream.isatty()
        self._codec.write(stream, text)
        if self._on_terminal:
            stream.flush()

    def _flush_standard(self) -> None:
        stream, self._written = self._written, None
        if hasattr(stream, "flush") and not getattr(stream, "closed", False):
            stream.flush()

    def _flush(self) -> None:
        for file in self._files.values():
            file.flush()
        self._flush_standard()

    def _finish(self) -> None:
        """Close every file and flush the streams, even if one of them fails."""
        try:
            if self._files:
                self._files.popitem()[1].close()
        finally:
            if self._files:
                self._finish()
            else:
                self._flush_standard()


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

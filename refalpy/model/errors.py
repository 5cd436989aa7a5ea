"""The exception family."""

from __future__ import annotations

from .hints import TYPE_CHECKING, Any, Self
from .picklable import Stored

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..source.diagnostics import Diagnostic
    from .values import Call


class Place(Stored):
    """Where something was written. A column of 0 means that it is not known."""

    __slots__ = ("column", "file", "line")

    def __init__(self, file: str, line: int, column: int = 0) -> None:
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Place, (self.file, self.line, self.column)


class RefalError(Exception):
    """The base of every error that refalpy raises."""

    __module__ = "refalpy"

    def __reduce__(self) -> tuple[Any, ...]:
        from ..pickling.errors import portable

        # The constructors take more than `args` holds, so unpickling goes round them.
        return type(self).__new__, (type(self),), portable({"args": self.args, **vars(self)})

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name == "_render_traceback_":  # IPython shows what this gives, if it exists.
                from ..notebook.tracebacks import render, shell_for

                if shell := shell_for(self):
                    return lambda: render(self, shell)
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __copy__(self) -> Self:
        """Unlike a pickle, a copy keeps whatever the error holds."""
        copy = type(self).__new__(type(self))
        copy.__setstate__({"args": self.args, **vars(self)})
        return copy


class DefinitionError(RefalError):
    """A mistake in the notation. `file` and `line` say where it is."""

    __module__ = "refalpy"

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(f"{place}: {message}" if place else message)
        self.file = place.file if place else None
        self.line = place.line if place else None


class SourceError(RefalError):
    """Faults in Refal source. `diagnostics` has them all; `file`, `line` and `column` the first."""

    __module__ = "refalpy"

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__("\n".join(map(str, diagnostics)))
        self.diagnostics = list(diagnostics)
        self.file = diagnostics[0].file
        self.line = diagnostics[0].line
        self.column = diagnostics[0].column


class RecognitionImpossible(RefalError):
    """No sentence fits `call`. `waiting` holds the nearest calls that wait for it, as text."""

    __module__ = "refalpy"

    def __init__(self, message: str, call: Call, waiting: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.call = call
        self.waiting = waiting


class LimitExceeded(RefalError):
    """A run passed a `limit`: "max_steps", "max_nodes" or "timeout". `value` is its size."""

    __module__ = "refalpy"

    def __init__(self, limit: str, value: float) -> None:
        units = {"max_steps": "steps", "timeout": "second" + "s" * (value != 1)}
        unit = units.get(limit, "nodes of memory")
        suspect = "a search or a recursion" if limit == "timeout" else "a recursion"
        super().__init__(
            f"the run needs more than {value:,} {unit}; "
            f"look for {suspect} that does not end, or raise {limit}"
        )
        self.limit = limit
        self.value = value


class ShapeError(RefalError, ValueError):
    """A value does not have the shape that was asked of it."""

    __module__ = "refalpy"


class NoMatch(RefalError):
    """Raised by a primitive to refuse its argument, with the reason if there is one."""

    __module__ = "refalpy"

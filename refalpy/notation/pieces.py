"""What the notation keeps as written, until a sentence that starts with `P` lowers it."""

from __future__ import annotations

from ..model.hints import TYPE_CHECKING, Any, NamedTuple, NoReturn
from ..model.picklable import Parcelled
from ..model.python_tree import AllOf, Capture
from ..model.tree import CLOSE
from .diagnostics import definition_error
from .lowering import NotAnExpression
from .operands import VariableBase

if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..model.errors import Place


class Applied(NamedTuple):
    """A call as it was written. An operator's `target` is its name in the module `operator`."""

    target: Any
    operands: tuple[object, ...]
    keywords: tuple[str, ...] = ()  # The names of the last operands.


class Piece(Parcelled, NotAnExpression):
    """A part of a sentence over Python's values, which lowers itself.

    `_in_pattern` and `_in_result` give tokens of `model/python_tree.py`, which are kept, among
    things as a user writes them, which are lowered in their turn: so neither recurses. A constant
    that must not be looked into is given as a `PyValue`.
    """

    __slots__ = ()
    _name = "this"  # What messages call it.
    _is_run = False  # Whether it stands for any number of values, and not for exactly one.
    _place: Place | None = None  # Where it was written, if a mistake inside is to point there.

    def _in_pattern(self) -> Iterable[object]:
        raise definition_error(
            f"a pattern cannot hold {self._name}; match a variable, and test it with .when(...)"
        )

    def _in_result(self) -> Iterable[object]:
        raise definition_error(
            f"{self._name} belongs in a pattern; in a result write the variables that it binds"
        )

    def _as_whole(self, is_guard: bool) -> object:
        """Give what it stands for where it is a whole result, or a whole guard."""
        return self

    @property
    def _complaint(self) -> str:  # type: ignore[override]
        return (
            f"{self._name} is for Python's own values, so its pattern or sentence must start with "
            "P: write P(pattern), or `P(pattern) ^ result`"
        )

    def _needs_p(self, *other: object) -> NoReturn:
        raise definition_error(self._complaint)

    if not TYPE_CHECKING:
        __xor__ = __and__ = when = where = unless = then = _needs_p

        def __or__(self, other: object) -> NoReturn:
            raise definition_error("`|` joins sentences; for alternatives write either(p, q)")

        __ror__ = __or__

    def __repr__(self) -> str:
        return self._name


def is_run(written: object) -> bool:
    if isinstance(written, VariableBase):
        return bool(written.tokens[0].long)
    return isinstance(written, Piece) and written._is_run


def one(written: object, role: str) -> object:
    """Give back a pattern, unless it is a run."""
    if is_run(written):
        raise definition_error(
            f"{role} is one value, and {written!r} is a run of them; write [{written!r}] for the "
            "items of a sequence, or a t_ variable for any value"
        )
    return written


class Bound(Piece):
    """`variable @ pattern`."""

    __slots__ = ("_is_run", "_name", "_pattern", "_variable")

    def __init__(self, variable: VariableBase, pattern: object) -> None:
        self._variable, self._pattern = variable, pattern
        self._name, self._is_run = f"{variable!r} @ ...", is_run(variable)

    def _in_pattern(self) -> Iterable[object]:
        if self._is_run:
            return Capture(self._variable.tokens[0]), self._pattern, CLOSE
        if is_run(self._pattern):
            raise definition_error(
                f"{self._variable!r} takes one value, and {self._pattern!r} is a run of them; "
                "bind it to an e_ variable"
            )
        return AllOf(), self._variable, self._pattern, CLOSE

    def __matmul__(self, pattern: object) -> Bound:
        """Python reads `t_x @ t_y @ p` from the left."""
        return Bound(self._variable, self._pattern @ pattern)  # type: ignore[operator]

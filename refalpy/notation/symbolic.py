"""What Python may ask of a variable or a call, which has no value until a rule runs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NoReturn

from ..model.errors import DefinitionError
from ..model.tree import Syntax
from .diagnostics import AND_OR, definition_error, here

_IN_A_PRIMITIVE = "do that in a @primitive P, and write P[...]"


class _NoAttribute(DefinitionError, AttributeError):
    """Also an `AttributeError`, so that `hasattr` still answers."""


class Symbolic:
    """Turns Python's bare `TypeError` and `AttributeError` into slips with a mend."""

    __slots__ = ()

    def _cannot(self, what: str, mend: str = _IN_A_PRIMITIVE) -> DefinitionError:
        return definition_error(f"{self!r} has no value until a rule runs, so {what}; {mend}")

    def _attribute_mend(self, name: str) -> str:
        return _IN_A_PRIMITIVE

    if not TYPE_CHECKING:  # A type checker should go on refusing all of these.

        def __getattr__(self, name: str) -> NoReturn:
            # An unset `tokens` must not reach repr, which reads it.
            if name.startswith("_") or name == "tokens":
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            raise _NoAttribute(
                f"{self!r} has no value until a rule runs, so it has no .{name}; "
                + self._attribute_mend(name),
                here(),
            )

        def __len__(self) -> NoReturn:
            raise self._cannot(
                "len() cannot take it",
                "count in a @primitive, `def Len(terms: Expr): return len(terms)`, "
                "and write Len[...]",
            )

        def __index__(self) -> NoReturn:
            raise self._cannot("it is no number for int(), float(), range() or an index")

        def __contains__(self, item: object) -> NoReturn:
            raise self._cannot("`in` cannot search it", "search with a pattern: R(e_, item, e_)")

        def _no_operator(self, *others: object) -> NoReturn:
            raise self._cannot("of Python's arithmetic it takes only + - * / // %")

        __pow__ = __rpow__ = __divmod__ = __rdivmod__ = __matmul__ = __rmatmul__ = _no_operator
        __lshift__ = __rlshift__ = __rshift__ = __rrshift__ = _no_operator
        __abs__ = __round__ = __invert__ = _no_operator

        def __or__(self, other: object) -> Any:
            if isinstance(other, Syntax) and not isinstance(other, Symbolic):
                return NotImplemented  # A sentence knows better what went wrong.
            raise definition_error(AND_OR)

        __ror__ = __or__

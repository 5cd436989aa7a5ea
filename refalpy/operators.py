"""Python's operators as primitives: `add[s_n, 1]` is the named form of `s_n + 1`.

>>> add(1, 2).value, lt("a", "b").value
(3, True)
"""

from __future__ import annotations

import operator as _python
from typing import TYPE_CHECKING, Any

from .model.errors import NoMatch
from .model.symbols import is_bracketed, plain_boolean, same_terms
from .model.values import Expr
from .notation.primitives import Primitive

if TYPE_CHECKING:
    from collections.abc import Callable

__all__ = [
    "add",
    "eq",
    "floordiv",
    "ge",
    "gt",
    "le",
    "lt",
    "mod",
    "mul",
    "ne",
    "neg",
    "sub",
    "truediv",
]


class _Operator(Primitive):
    count_hint = "an operand is one term; write R(a, b) to join a and b"

    def __init__(self, body: Callable[..., object], name: str) -> None:
        super().__init__(body, name=name, pure=True)
        self.place = None  # The slip is in the user's rule, so an error must not point here.
        self._arithmetic = name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "neg")


def _binary(name: str, native: str, operation: Callable[[Any, Any], object]) -> Primitive:
    def body(left: Any, right: Any) -> tuple[object]:
        # In a tuple, so that the sum of two bracketed terms keeps its brackets.
        return (plain_boolean(operation(left, right), True),)

    body.__name__ = body.__qualname__ = name
    body.__doc__ = f"Python's `operator.{name}`, on two terms."
    made = _Operator(body, name)
    made.native = native
    return made


def _one_term(terms: Expr) -> Expr:
    """Stands round an e- or v-variable in arithmetic, and refuses all but one term."""
    if len(terms) != 1:
        raise NoMatch(f"arithmetic got {len(terms)} terms, and {_Operator.count_hint}")
    return terms


def _equal(left: Any, right: Any) -> object:
    try:
        return left == right
    except RecursionError:
        if not (is_bracketed(left) and is_bracketed(right)):
            raise
        return same_terms(left, right)


add = _binary("add", "+", _python.add)
sub = _binary("sub", "-", _python.sub)
mul = _binary("mul", "*", _python.mul)
truediv = _binary("truediv", "", _python.truediv)
floordiv = _binary("floordiv", "//", _python.floordiv)
mod = _binary("mod", "%", _python.mod)
lt = _binary("lt", "<", _python.lt)
le = _binary("le", "<=", _python.le)
gt = _binary("gt", ">", _python.gt)
ge = _binary("ge", ">=", _python.ge)
eq = _binary("eq", "==", _equal)
ne = _binary("ne", "!=", lambda left, right: not _equal(left, right))
neg = _Operator(lambda term: -term, "neg")
_one_term.__qualname__ = "operand"  # The name under which the primitive is found.
operand = _Operator(_one_term, "operand")

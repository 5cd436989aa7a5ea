"""Python's arithmetic and comparisons in rules: how they are lowered, and what they compute."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping

from ..model.callees import Callee
from ..model.errors import NoMatch
from ..model.freeing import is_too_deep_for_c
from ..model.hints import Any
from ..model.printing import show
from ..model.symbols import is_bracketed, plain_boolean, same_terms
from ..model.tree import CLOSE, END, OPEN, Begin, Tokens, Var
from ..model.values import Expr
from .diagnostics import definition_error
from .lowering import Notation, count_terms, is_headed, lower, lower_whole

COUNT_HINT = "an operand is one term; write R(a, b) to join a and b"


def _binary(name: str, operation: Callable[[Any, Any], object]) -> Callable[..., object]:
    def body(left: object, right: object) -> tuple[object]:
        # In a tuple, so that the sum of two bracketed terms keeps its brackets.
        return (plain_boolean(operation(left, right), True),)

    body.__doc__ = f"Python's `operator.{name}`, on two terms."
    return body


def _one_term(terms: Expr) -> Expr:
    """Stands round an e- or v-variable in arithmetic, and refuses all but one term."""
    if len(terms) != 1:
        raise NoMatch(f"arithmetic got {len(terms)} terms, and {COUNT_HINT}")
    return terms


def _equal(left: object, right: object) -> object:
    if is_bracketed(left) and is_bracketed(right) and is_too_deep_for_c(left):
        return same_terms(left, right)  # type: ignore[arg-type]
    try:
        return left == right
    except RecursionError:
        if not (is_bracketed(left) and is_bracketed(right)):
            raise
        return same_terms(left, right)  # type: ignore[arg-type]


# For each operator: the name under which an engine may do it itself, and its body.
BODIES: dict[str, tuple[str, Callable[..., object]]] = {
    "add": ("+", _binary("add", operator.add)),
    "sub": ("-", _binary("sub", operator.sub)),
    "mul": ("*", _binary("mul", operator.mul)),
    "truediv": ("", _binary("truediv", operator.truediv)),
    "floordiv": ("//", _binary("floordiv", operator.floordiv)),
    "mod": ("%", _binary("mod", operator.mod)),
    "lt": ("<", _binary("lt", operator.lt)),
    "le": ("<=", _binary("le", operator.le)),
    "gt": (">", _binary("gt", operator.gt)),
    "ge": (">=", _binary("ge", operator.ge)),
    "eq": ("==", _binary("eq", _equal)),
    "ne": ("!=", _binary("ne", lambda left, right: not _equal(left, right))),
    "neg": ("", lambda term: -term),
    "operand": ("", _one_term),
}


def _operand(written: object) -> Tokens:
    if is_headed((written,)):
        raise definition_error("`R|` binds before a comparison: write (R|(s_x < s_y))")
    if isinstance(written, Notation) and written._brackets_when_nested:
        return written.tokens  # `e_1 == R()` asks whether e_1 is empty.
    if type(written) is tuple and is_headed(written):
        return lower_whole(written)
    return lower((written,))


def lower_arithmetic(operators: Mapping[str, Callee], name: str, *operands: object) -> Tokens:
    tokens: list[object] = [Begin(operators[name])]
    for operand in operands:
        if isinstance(operand, Notation) and operand._brackets_when_nested:
            raise definition_error("a form takes no arithmetic; write R(a, b) to join a and b")
        lowered = _operand(operand)
        if count_terms(lowered) != 1:
            raise definition_error(
                f"an operand is one term, and {show(lowered, 40) or 'nothing'} is not; "
                "write R(a, b) to join a and b"
            )
        if type(lowered[0]) is Var and lowered[0].long:
            # Unchecked, two terms on one side and none on the other would pass for two operands.
            lowered = (Begin(operators["operand"]), *lowered, END)
        tokens += lowered
    return (*tokens, END)


def lower_compared(left: object, right: object) -> list[Tokens]:
    sides = [_operand(left), _operand(right)]
    if any(count_terms(side) != 1 or (type(side[0]) is Var and side[0].long) for side in sides):
        # Without brackets, nothing would say where the left side ends.
        sides = [(OPEN, *side, CLOSE) for side in sides]
    return sides

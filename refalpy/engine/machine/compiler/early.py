"""The pass INLINE_ARITHMETIC: calls on symbols are computed in registers, and their values matched there."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.tree import Begin, Marker, Tokens, Var
from .items import End, is_symbol
from .ops import Label, Op
from .scope import Cell, Scope, Value, with_symbol

if TYPE_CHECKING:
    from .ops import Code

# By a primitive's `native` name: the operation that takes two symbols and gives one.
BINARY = {
    "+": "plus",
    "-": "minus",
    "*": "times",
    "//": "quotient",
    "%": "remainder",
    "<": "less",
    "<=": "at_most",
    ">": "greater",
    ">=": "at_least",
    "==": "equals",
    "!=": "differs",
    "Add": "add",
    "Sub": "subtract",
    "Mul": "multiply",
    "Div": "divide",
    "Mod": "modulo",
    "Compare": "compare",
}
UNARY = {"Chr": "to_character", "Ord": "to_code"}
COMPUTED = {*BINARY, *UNARY, "Type"}


def in_register(symbol: Any, scope: Scope, out: Code) -> Value:
    if type(symbol) is Value:
        return symbol
    value = Value(scope.reserve())
    out.append(Op("constant", value.register, symbol=symbol))
    return value


def _compute(callee: Any, operands: list[Any], scope: Scope, slow: Label, out: Code) -> list[Any]:
    """Give the items of the call's value, or none where it must really be made."""
    native = getattr(callee, "native", "")
    count = 2 if native in BINARY else 1
    if native not in COMPUTED or len(operands) != count or not all(map(is_symbol, operands)):
        return []
    if count == 1:
        x, first = in_register(operands[0], scope, out), scope.reserve(2)
        name = UNARY.get(native, "classify")
        out.append(Op(name, first, x.register, jump=slow, payload=callee.body))
        return [Value(first)] if native in UNARY else [Value(first), Value(first + 1), x]
    x, y = operands
    if type(y) is not Value:
        x = in_register(x, scope, out)
    op = Op(BINARY[native], scope.reserve(), jump=slow)
    op.b, op.c = (each.register if type(each) is Value else 0 for each in (x, y))
    if not (op.b and op.c):
        op.symbol = y if op.b else x
    out.append(op)
    return [Value(op.a)]


def compute_early(items: list[Any], scope: Scope, slow: Label, out: Code) -> tuple[list[Any], int]:
    """Replace calls by their values, going to `slow` where one turns out to be unusual.

    A computed call counts as a step when its turn would have come: as the next real call starts.
    The number returned is of those that no real call follows.
    """
    kept: list[Any] = []
    starts: list[int] = []
    credit = 0
    for item in items:
        if type(item) is Begin:
            starts.append(len(kept))
        elif type(item) is End:
            start = starts.pop()
            value = _compute(kept[start].callee, kept[start + 1 : start + 4], scope, slow, out)
            if value:
                kept[start:] = value
                credit += 1
                continue
            item.credit, credit = credit, 0
        kept.append(item)
    return kept, credit


def fits_registers(pattern: Tokens, count: int, scope: Scope) -> bool:
    """Tell whether `match_registers` can match the pattern with that many symbols."""
    variables = [token for token in pattern if type(token) is Var]
    sequences = [variable for variable in variables if variable.long]
    if len(sequences) > 1 or any(type(token) is Marker for token in pattern):
        return False
    for variable in variables:
        known = scope.bound.get(variable.name)
        if variable.restrictions or variable.fresh or isinstance(known, Cell):
            return False
        if variable.long and (known is not None or variable.kind == "v"):
            return False
    return len(pattern) - 1 <= count if sequences else len(pattern) == count


def match_registers(pattern: Tokens, symbols: list[Value], scope: Scope, out: Code) -> None:
    position = 0
    for token in pattern:
        length = len(symbols) - len(pattern) + 1 if type(token) is Var and token.long else 1
        taken = tuple(symbols[position : position + length])
        position += length
        if type(token) is not Var:
            out.append(with_symbol("equal", taken[0].register, token, scope.fail))
        elif token.name in scope.bound:
            (known,) = scope.bound[token.name]  # type: ignore[misc]
            out.append(with_symbol("equal", taken[0].register, known, scope.fail))
        elif not token.anonymous:
            scope.bound[token.name] = taken

"""The pass INLINE_ARITHMETIC: calls on symbols are computed, and matched, in registers."""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any
from ....model.tree import Begin, Marker, Tokens, Var
from ...builtins import native_of
from .items import End, is_symbol
from .ops import Label, Op
from .scope import Cell, Scope, Value, with_symbol

if TYPE_CHECKING:
    from .ops import Code


def in_register(symbol: Any, scope: Scope, out: Code) -> Value:
    if type(symbol) is Value:
        return symbol
    value = Value(scope.reserve())
    out.append(Op("constant", value.register, symbol=symbol))
    return value


def _compute(callee: Any, operands: list[Any], scope: Scope, slow: Label, out: Code) -> list[Any]:
    """Give the items of the call's value, or none where it must really be made."""
    native = native_of(callee)
    if not native.inline or len(operands) != native.arity or not all(map(is_symbol, operands)):
        return []
    if native.arity == 1:
        x, first = in_register(operands[0], scope, out), scope.reserve(2)
        out.append(Op(native.inline, first, x.register, jump=slow, payload=callee.body))
        return (
            [Value(first), Value(first + 1), x] if native.inline == "classify" else [Value(first)]
        )
    x, y = operands
    if type(y) is not Value:
        x = in_register(x, scope, out)
    target = scope.reserve()
    registers = [each.register if type(each) is Value else 0 for each in (x, y)]
    out.append(op := Op(native.inline, target, *registers, jump=slow))
    if not all(registers):
        op.symbol = y if registers[0] else x
    return [Value(target)]


def compute_inline(items: list[Any], scope: Scope, slow: Label, out: Code) -> tuple[list[Any], int]:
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
    if len(sequences) > 1 or Marker in map(type, pattern):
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
            out.append(with_symbol("match_register", taken[0].register, token, scope.fail))
        elif token.name in scope.bound:
            (known,) = scope.bound[token.name]  # type: ignore[misc]
            out.append(with_symbol("match_register", taken[0].register, known, scope.fail))
        elif not token.anonymous:
            scope.bound[token.name] = taken

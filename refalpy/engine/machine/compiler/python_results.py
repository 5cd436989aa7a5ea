"""Results over Python's values: the calls that are made at once, in registers."""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any
from ....model.python_tree import MAKE_LIST, PyValue
from ....model.tree import Begin
from .inlining import in_register
from .items import End
from .ops import Op
from .scope import Cell, Scope, Slice, Value

if TYPE_CHECKING:
    from ....model.python_tree import PythonCall
    from .ops import Code


def value_items(items: list[Any], scope: Scope, out: Code) -> list[Any]:
    """Put constants in registers, and make slices of the variables that lie in nodes."""
    return [
        as_slice(item, scope, out)
        if type(item) is Cell or type(item) is Slice
        else in_register(item, scope, out)
        for item in items
    ]


def as_slice(run: Cell | Slice | tuple[Value | Slice, ...], scope: Scope, out: Code) -> Slice:
    if isinstance(run, Slice):
        return run
    first = scope.reserve(3)
    if isinstance(run, Cell):
        # Not through the scope: this code may be in a branch that a match does not take.
        out.append(Op("gather", first, *scope.fork().borders(run.left, run.right, out)))
        scope.reserve(2)
    else:
        whole = call_python(MAKE_LIST, list(run), scope, out).register
        out += [Op("alias", first, whole), Op("constant", first + 1, symbol=0)]
        out += [Op("is_sequence", first + 2, whole, jump=scope.fail, symbol=0)]
    return Slice(first)


def call_python(callee: PythonCall, items: list[Any], scope: Scope, out: Code) -> Value:
    arguments = value_items(items, scope, out)
    # A slice is told from a value by its sign.
    registers = [-each.register if type(each) is Slice else each.register for each in arguments]
    target = scope.reserve()
    if registers[:1] and len(registers) <= 2 and min(registers) > 0 and not callee.keywords:
        op = Op("call_python", target, *registers)
    else:
        op = Op("call_python", target)
    op.payload = callee.function, scope.function, callee, registers
    out.append(op)
    return Value(target)


def compute_immediate(items: list[Any], count: int, scope: Scope, out: Code) -> list[Any]:
    """Replace the first `count` calls to end by their values."""
    kept: list[Any] = []
    starts: list[int] = []
    for item in items:
        if type(item) is Begin:
            starts.append(len(kept))
        elif type(item) is End and count:
            start, count = starts.pop(), count - 1
            kept[start:] = [call_python(kept[start].callee, kept[start + 1 :], scope, out)]
            continue
        elif type(item) is Slice and item.is_text:
            text = Value(scope.reserve())
            out.append(Op("substring", text.register, item.register))
            item = text
        kept.append(item)
    return kept


def are_at_hand(items: list[Any]) -> bool:
    """Tell whether the items are values, with no call left to make."""
    return all(type(item) in (Value, PyValue, Slice, Cell) for item in items)

"""A result as the compiler sees it, and the new nodes that it needs.

An item is a symbol, a `Value`, a `Text`, a bracket, a `Begin`, an `End`, a `Cell` or a `Slice`.
"""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any
from ....model.tree import END, OPEN, SEAL, Begin, Lambda, Marker, Token, Tokens, Var, unbalanced
from ..opcodes import OPENING, SEALING
from .ops import Op
from .scope import ANY, Cell, Scope, Slice, Value, with_symbol

if TYPE_CHECKING:
    from collections.abc import Iterable

    from .ops import Code

LONG_TEXT = 5


class Text:
    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


class End(Token):
    """The end of a call. `credit` counts the calls before it that were computed ahead."""

    __slots__ = ("credit",)

    def __init__(self) -> None:
        self.credit = 0


def items_of(result: Tokens, scope: Scope, out: Code) -> list[Any]:
    items: list[Any] = []
    characters: int = 0  # At the end of the items.
    for token in result:
        kind = type(token)
        if kind is str:
            items.append(token)
            characters += 1
            continue
        _join_text(items, characters)
        characters = 0
        if kind is Var:
            value = scope.bound[token.name]
            if isinstance(value, tuple):
                items += value
            else:
                items.append(value)
        elif kind is Lambda:
            items.append(_closure(token, scope, out))
        else:
            items.append(End() if token is END else token)
    _join_text(items, characters)
    return items


def _join_text(items: list[Any], characters: int) -> None:
    if characters >= LONG_TEXT:
        items[-characters:] = [Text("".join(items[-characters:]))]


def _closure(token: Lambda, scope: Scope, out: Code) -> Any:
    function = token.lift(scope.bound)
    if not function.captured:
        return function
    variables = [(name[0] in "ev", scope.locate(name, out)) for name in function.captured]
    value = Value(scope.reserve())
    out.append(Op("enclose", value.register, payload=(function, variables)))
    return value


def is_one_node(item: object) -> bool:
    kind = type(item)
    return kind is not Cell and kind is not Text and kind is not Slice


def is_symbol(item: object) -> bool:
    return is_one_node(item) and not issubclass(type(item), Token)


def may_be_empty(item: object) -> bool:
    return type(item) is Slice or (type(item) is Cell and item.size == ANY)


def allocate(item: Any, scope: Scope, out: Code, move_over: int = 0) -> tuple[int, int]:
    """Allocate an item right after the one before, and give the registers of its ends.

    With `move_over`, a variable of more nodes than that is moved and not copied.
    """
    if is_one_node(item):
        node = scope.reserve()
        out.append(with_symbol("new", node, item if is_symbol(item) else 0))
        return node, node
    first = scope.reserve(2)
    if type(item) is Text:
        out.append(Op("new_text", first, payload=item.text))
    elif type(item) is Slice:
        out.append(Op("new_items", first, item.register))
    elif item.is_term and not move_over:
        out.append(Op("copy_term", first, scope.node_after(item.left, out)))
    else:
        borders = scope.borders(item.left, item.right, out)
        out.append(Op("move" if move_over else "copy", first, *borders, symbol=move_over))
    return first, first + 1


def pairs_of(items: list[Any]) -> list[tuple[int, int]]:
    """Give the positions of each pair of brackets and each call, in the order of their ends."""
    pairs, opened = [], []
    for index, item in enumerate(items):
        if item is OPEN or item is SEAL or type(item) is Begin:
            opened.append(index)
        elif type(item) is Marker or type(item) is End:
            pairs.append((opened.pop(), index))
    if opened:
        raise unbalanced()
    return pairs


def pair_op(opener: Marker, first: int, last: int) -> Op:
    return Op("pair", first, last, OPENING if opener is OPEN else SEALING)


def call_ops(
    items: list[Any], pairs: Iterable[tuple[int, int]], nodes: dict[int, int], steps: int
) -> Code:
    """Push the calls so that the leftmost innermost is on top, and start that one."""
    ops: list[Any] = [
        Op("push", nodes[start], nodes[stop], items[stop].credit, payload=items[start].callee)
        for start, stop in pairs
        if type(items[start]) is Begin
    ]
    if ops:
        ops[0].name = ops[0].fused = "call"
        if steps:
            ops[0]["steps"] += steps
    ops.reverse()
    return ops

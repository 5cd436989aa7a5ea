"""Instructions that make a result: first those that read and allocate, then those that relink.

Where `target` gets a stretch of nodes, it holds the first and the next register the last.

Only the first kind can run out of memory, and it leaves the view field as it was.
"""

from __future__ import annotations

from typing import Any

from ..opcodes import BRACKET, TAG, WORD
from .arena import (
    OBJECT_COST,
    allocate,
    copy_nodes,
    join,
    keep,
    other_end,
    pair_up,
    release,
    remove,
)
from .conversion import read_variable, write_terms, write_text
from .layout import (
    NIL,
    Data,
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    fallible_operation,
    held,
    hold,
    inline,
    native,
    operation,
    point,
)
from .match_ops import operand
from .state import Machine


@operation
def fetch_next(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    r[i.target] = r[i.source].next
    return i.after


@operation
def fetch_previous(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    r[i.target] = r[i.source].prev
    return i.after


@operation
def alias(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    r[i.target] = r[i.source]
    return i.after


@operation
def constant(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    v[i.target] = i.data
    return i.after


@operation
def take(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is what lies between `low` and `high`. Its first node is NIL for nothing."""
    first: Node = r[i.low].next
    border: Node = r[i.high]
    r[i.target] = NIL if first is border else first
    r[i.target + 1] = border.prev
    return i.after


@fallible_operation
def new(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is a new node with the symbol `x`."""
    r[i.target] = allocate(m, operand(v, i.x, i))
    return i.after


@fallible_operation
def new_text(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is new nodes with this text."""
    r[i.target] = m.free
    write_text(m, held(i.data))
    r[i.target + 1] = m.free.prev
    return i.after


@fallible_operation
def copy(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is a copy of what lies between `low` and `high`.

    The ends of an empty copy are the new nodes after and before it, or with `marks_empty`, NIL.
    """
    first: Node = m.free
    copy_nodes(m, r[i.low].next, r[i.high])
    r[i.target] = NIL if i.marks_empty and m.free is first else first
    r[i.target + 1] = m.free.prev
    return i.after


@fallible_operation
def copy_term(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is a copy of the term that starts at `source`."""
    r[i.target] = m.free
    copy_nodes(m, r[i.source], other_end(r[i.source]).next)
    r[i.target + 1] = m.free.prev
    return i.after


@inline
def is_longer(node: Node, stop: Node, length: Int) -> bool:
    count: Int = 0
    while node is not stop and count < length:
        node = node.next
        count += 1
    return node is not stop


@inline
def hand_over(old: Node, heir: Node) -> None:
    if old.data & BRACKET:
        point(heir, old.pair, old.data & TAG)
        point(old.pair, heir, old.pair.data & TAG)
    else:
        heir.data = old.data
    old.data = hold(..., WORD)


@fallible_operation
def move(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Like `copy`, for a value that is never read again and has more nodes than this number.
    Its two end nodes stay behind, since other ranges have them as borders."""
    first: Node = r[i.low].next
    last: Node = r[i.high].prev
    if not is_longer(first, r[i.high], i.data >> 3):
        return copy(m, r, v, i)
    r[i.target] = allocate(m, 0)
    r[i.target + 1] = allocate(m, 0)
    hand_over(first, r[i.target])
    hand_over(last, r[i.target + 1])
    join(r[i.target], first.next)
    join(last.prev, r[i.target + 1])
    join(first, last)
    return i.after


@native
def make_closure(m: Machine, r: Nodes, v: Values, recipe: Any) -> Data:
    function, variables = recipe
    values = []
    before: Int = m.stop
    for is_sequence, where in variables:
        terms = read_variable(m, r, v, where, tuple)
        values.append(terms if is_sequence else terms[0])
    closure = function._close(tuple(values))
    keep(m, closure, OBJECT_COST + before - m.stop)
    return hold(closure, WORD)


@fallible_operation
def enclose(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The symbol `target` is a new closure."""
    v[i.target] = make_closure(m, r, v, held(i.data))
    return i.after


@native
def write_captured(m: Machine, data: Data) -> Node:
    first: Node = m.free
    try:
        write_terms(m, held(data).values)
        return allocate(m, 0)
    except BaseException:
        m.free = first
        raise


@fallible_operation
def unpack(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The closure `source` gives new nodes from `target + 1`, then the new node `target`."""
    r[i.target + 1] = m.free
    r[i.target] = write_captured(m, v[i.source])
    return i.after


@operation
def attach(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The new nodes from `following` to `end` go in after `node`."""
    join(r[i.end], r[i.node].next)
    join(r[i.node], r[i.following])
    return i.after


@operation
def drop(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Undo an `attach` on the way back: remove the nodes after `node` through `end`."""
    remove(m, r[i.node].next, r[i.end])
    return i.jump


@operation
def cut(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Free the nodes from `first` to `last`, and join their neighbours."""
    remove(m, r[i.first], r[i.last])
    return i.after


@operation
def discard(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Free the nodes from `first` to `last`, if there are any."""
    if r[i.first] is not NIL:
        release(m, r[i.first], r[i.last])
    return i.after


@operation
def put(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `node` becomes the symbol `x`."""
    r[i.node].data = operand(v, i.x, i)
    return i.after


@operation
def pair(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Nodes `first` and `last` become a pair of brackets with the tag `tag`."""
    pair_up(r[i.first], r[i.last], i.tag)
    return i.after


@operation
def link(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `following` follows node `node`."""
    join(r[i.node], r[i.following])
    return i.after


@operation
def append(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """As `link`, for a stretch that may be empty. Either way `following + 1` is then last."""
    if r[i.following] is NIL:
        r[i.following + 1] = r[i.node]
    else:
        join(r[i.node], r[i.following])
    return i.after

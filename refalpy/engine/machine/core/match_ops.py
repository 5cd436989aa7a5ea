"""Instructions that match. They change no node, and go to `jump` when the subject does not fit.

A range of the subject is known by its borders: the nodes just outside it. A term that is taken off
a range has two registers, one for its near end and the next for its far end or for its symbol.
"""

from __future__ import annotations

from ....model.callees import ClosureBase
from ..opcodes import ATOM, BRACKET, TAG, WORD
from .arena import other_end
from .calls import enter_context, poll
from .conversion import read_terms
from .layout import (
    NIL,
    Data,
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    fallible,
    fallible_operation,
    further,
    held,
    in_stride,
    inline,
    native,
    next_in_line,
    operation,
)
from .linking import first_slot
from .state import Machine
from .symbols import encode, same_data, same_node


@inline
def operand(v: Values, register: Int, i: Instruction) -> Data:
    """Register 0 never holds a symbol, so it stands for the instruction's own."""
    return v[register] if register else i.data


@operation
def left(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is the first node between `low` and `high`."""
    node: Node = r[i.low].next
    if node is r[i.high]:
        return i.jump
    r[i.target] = node
    return i.after


@operation
def right(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is the last node between `low` and `high`."""
    node: Node = r[i.high].prev
    if node is r[i.low]:
        return i.jump
    r[i.target] = node
    return i.after


@operation
def empty(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Nothing lies between `low` and `high`."""
    if r[i.low].next is r[i.high]:
        return i.after
    return i.jump


@operation
def exactly(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `node` is this character, small number or word."""
    if r[i.node].data == i.data:
        return i.after
    return i.jump


@inline
def look_up(i: Instruction, data: Data) -> Instruction:
    slot: Int = first_slot(data, i)
    while True:
        case: Instruction = further(i, 1 + slot)
        if case.jump is NIL:
            return i.jump
        if case.data == data:
            return case.jump
        slot = (slot + 1) & i.mask


@operation
def switch(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Go by the symbol of `node`, through the table of `mask + 1` slots that follows."""
    return look_up(i, r[i.node].data)


@fallible_operation
def match_symbol(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `node` is the symbol `x`."""
    if same_data(operand(v, i.x, i), r[i.node].data):
        return i.after
    return i.jump


@fallible_operation
def match_register(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The symbols `subject` and `x` are the same."""
    if same_data(operand(v, i.x, i), v[i.subject]):
        return i.after
    return i.jump


@operation
def symbol(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `node` is any symbol."""
    data: Data = r[i.node].data
    if data & BRACKET:
        return i.jump
    v[i.node + 1] = data
    return i.after


@fallible_operation
def is_closure(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `node` is a closure. Python can call a closure's function without one."""
    data: Data = r[i.node].data
    if r[i.node] is r[1] or data & TAG != WORD or not isinstance(held(data), ClosureBase):
        return i.jump
    v[i.node + 1] = data
    return i.after


@operation
def brackets(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `node` is a bracket with the tag `tag`."""
    node: Node = r[i.node]
    if node.data & TAG != i.tag:
        return i.jump
    r[i.node + 1] = node.pair
    return i.after


@operation
def term(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `node` is an end of any term."""
    r[i.node + 1] = other_end(r[i.node])
    return i.after


@fallible_operation
def repeat_left(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The range starts with what lies between `known_start` and `known_end`. The register after
    `known_end` gets the last node of that."""
    node: Node = r[i.low]
    wanted: Node = r[i.known_start].next
    while wanted is not r[i.known_end]:
        node = node.next
        if node is r[i.high] or not same_node(wanted, node):
            return i.jump
        wanted = wanted.next
        m.stop -= 1
    r[i.known_end + 1] = node
    return i.after


@fallible_operation
def repeat_right(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """As `repeat_left`, at the other end of the range."""
    node: Node = r[i.high]
    wanted: Node = r[i.known_end].prev
    while wanted is not r[i.known_start]:
        node = node.prev
        if node is r[i.low] or not same_node(wanted, node):
            return i.jump
        wanted = wanted.prev
        m.stop -= 1
    r[i.known_end + 1] = node
    return i.after


@native
def run_matches(m: Machine, r: Nodes, i: Instruction) -> bool:
    node: Node = r[i.low] if i.from_left else r[i.high]
    border: Node = r[i.high] if i.from_left else r[i.low]
    for wanted in held(i.data):
        node = node.next if i.from_left else node.prev
        if node is border or not same_data(encode(wanted), node.data):
            return False
        m.stop -= 1
    r[i.target] = node
    return True


@fallible_operation
def match_run(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """These symbols come off one end of the range. `target` is the last node taken."""
    return i.after if run_matches(m, r, i) else i.jump


@native
def all_accepted(m: Machine, r: Nodes, i: Instruction) -> bool:
    accepts = held(i.data).accepts
    # Not `all(map(...))`, which would take a predicate's StopIteration for the end of the terms.
    for each in read_terms(m, r[i.low].next, r[i.high], tuple):
        enter_context(m)
        if not accepts(each):
            return False
    return True


@fallible_operation
def restrict(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Each term between `low` and `high` passes this restriction."""
    return i.after if all_accepted(m, r, i) else i.jump


@operation
def open_empty(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """An open variable starts empty after `low`. `target` is its last node."""
    r[i.target] = r[i.low]
    return i.jump


@fallible
def spend(m: Machine, work: Int) -> None:
    m.stop -= work
    if m.steps > m.stop:
        poll(m)


@fallible_operation
def lengthen(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The open variable ending at `target` takes one more term. `target + 1` is its old end."""
    spend(m, 1)
    node: Node = r[i.target].next
    if node is r[i.high]:
        return i.jump
    r[i.target + 1] = r[i.target]
    r[i.target] = other_end(node)
    return i.after


@inline
def begins_with(node: Node, wanted: Data, depth: Int) -> bool:
    while depth:
        if node.data & (BRACKET | 1) != BRACKET:
            return False
        node = node.next
        depth -= 1
    return node.data == wanted


@inline
def find_term(m: Machine, node: Node, border: Node, wanted: Data, depth: Int) -> Node:
    count: Int = 0
    previous: Node = node
    while node is not border and not begins_with(node, wanted, depth):
        following: Node = next_in_line(node.pair) if node.data & BRACKET else node.next
        node, previous = in_stride(following, node, previous), node
        count += 1
    m.stop -= count >> 1
    return node


@operation
def seek(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Lengthen the open variable at `target` until `x` follows it, `depth` brackets deep."""
    wanted: Data = operand(v, i.x, i)
    if wanted & TAG == ATOM:
        return i.after
    node: Node = r[i.target].next
    # With the depth a constant, C makes a tight loop of each.
    if i.depth == 0:
        node = find_term(m, node, r[i.high], wanted, 0)
    elif i.depth == 1:
        node = find_term(m, node, r[i.high], wanted, 1)
    else:
        node = find_term(m, node, r[i.high], wanted, i.depth)
    if node is r[i.high]:
        return i.jump
    r[i.target] = node.prev
    return i.after

"""Instructions that match. They change no node, and go to `jump` when the subject does not fit.

A range of the subject is known by its borders: the nodes just outside it. A term that is taken off
a range has two registers, `a` for its near end and `a + 1` for its far end or for its symbol.
"""

from __future__ import annotations

from ....model.callees import ClosureBase
from .arena import other_end
from .calls import enter_context, poll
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
    inline,
    native,
    next_in_line,
    operation,
)
from .linking import first_slot
from .reading import read_terms
from .state import ATOM, BRACKET, TAG, WORD, Machine
from .symbols import encode, same_data, same_node


@inline
def operand(v: Values, register: Int, i: Instruction) -> Data:
    """Register 0 never holds a symbol, so it stands for the instruction's own."""
    return v[register] if register else i.data


@operation
def left(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`a` is the first node between `b` and `c`."""
    node: Node = r[i.b].next
    if node is r[i.c]:
        return i.jump
    r[i.a] = node
    return i.after


@operation
def right(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`a` is the last node between `b` and `c`."""
    node: Node = r[i.c].prev
    if node is r[i.b]:
        return i.jump
    r[i.a] = node
    return i.after


@operation
def empty(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Nothing lies between `b` and `c`."""
    if r[i.b].next is r[i.c]:
        return i.after
    return i.jump


@operation
def exactly(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `a` is this character, small number or word."""
    if r[i.a].data == i.data:
        return i.after
    return i.jump


@operation
def switch(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Go by the symbol of node `a`, through the table of `b + 1` slots that follows."""
    data: Data = r[i.a].data
    slot: Int = first_slot(data, i)
    while True:
        case: Instruction = further(i, 1 + slot)
        if case.jump is NIL:
            return i.jump
        if case.data == data:
            return case.jump
        slot = (slot + 1) & i.b


@fallible_operation
def same(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `a` is the symbol `b`."""
    if same_data(operand(v, i.b, i), r[i.a].data):
        return i.after
    return i.jump


@fallible_operation
def equal(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The symbols `a` and `b` are the same."""
    if same_data(operand(v, i.b, i), v[i.a]):
        return i.after
    return i.jump


@operation
def symbol(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `a` is any symbol."""
    data: Data = r[i.a].data
    if data & BRACKET:
        return i.jump
    v[i.a + 1] = data
    return i.after


@fallible_operation
def is_closure(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `a` is a closure. Python can call a closure's function without one."""
    data: Data = r[i.a].data
    if r[i.a] is r[1] or data & TAG != WORD or not isinstance(held(data), ClosureBase):
        return i.jump
    v[i.a + 1] = data
    return i.after


@operation
def brackets(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `a` is a bracket with the tag `b`."""
    node: Node = r[i.a]
    if node.data & TAG != i.b:
        return i.jump
    r[i.a + 1] = node.pair
    return i.after


@operation
def term(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Node `a` is an end of any term."""
    r[i.a + 1] = other_end(r[i.a])
    return i.after


@fallible_operation
def repeat_left(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The range from `b` to `c` starts with what lies between `d` and `a`; `a + 1` ends that."""
    node: Node = r[i.b]
    wanted: Node = r[i.d].next
    while wanted is not r[i.a]:
        node = node.next
        if node is r[i.c] or not same_node(wanted, node):
            return i.jump
        wanted = wanted.next
        m.stop -= 1
    r[i.a + 1] = node
    return i.after


@fallible_operation
def repeat_right(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The range from `b` to `c` ends with what lies between `d` and `a`; `a + 1` starts that."""
    node: Node = r[i.c]
    wanted: Node = r[i.a].prev
    while wanted is not r[i.d]:
        node = node.prev
        if node is r[i.b] or not same_node(wanted, node):
            return i.jump
        wanted = wanted.prev
        m.stop -= 1
    r[i.a + 1] = node
    return i.after


@native
def match_run(m: Machine, r: Nodes, i: Instruction) -> bool:
    node: Node = r[i.b] if i.d else r[i.c]
    border: Node = r[i.c] if i.d else r[i.b]
    for wanted in held(i.data):
        node = node.next if i.d else node.prev
        if node is border or not same_data(encode(wanted), node.data):
            return False
        m.stop -= 1
    r[i.a] = node
    return True


@fallible_operation
def many(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """These symbols come off the range from `b` to `c`, on the left if `d`; `a` is the last."""
    return i.after if match_run(m, r, i) else i.jump


@native
def all_accepted(m: Machine, r: Nodes, i: Instruction) -> bool:
    accepts = held(i.data).accepts
    # Not `all(map(...))`, which would take a predicate's StopIteration for the end of the terms.
    for each in read_terms(m, r[i.b].next, r[i.c], tuple):
        enter_context(m)
        if not accepts(each):
            return False
    return True


@fallible_operation
def restrict(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Each term between `b` and `c` passes this restriction."""
    return i.after if all_accepted(m, r, i) else i.jump


@operation
def open_empty(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """An open variable starts empty after `b`. `a` is its last node."""
    r[i.a] = r[i.b]
    return i.jump


@fallible
def spend(m: Machine, work: Int) -> None:
    m.stop -= work
    if m.steps > m.stop:
        poll(m)


@fallible_operation
def lengthen(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The open variable that ends at `a` takes one more term before `c`; `a + 1` is its old end."""
    spend(m, 1)
    node: Node = r[i.a].next
    if node is r[i.c]:
        return i.jump
    r[i.a + 1] = r[i.a]
    r[i.a] = other_end(node)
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
    while node is not border and not begins_with(node, wanted, depth):
        node = next_in_line(node.pair) if node.data & BRACKET else node.next
        count += 1
    m.stop -= count >> 1
    return node


@operation
def seek(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Lengthen the open variable at `a` until the symbol `b` follows it, `d` brackets deep."""
    wanted: Data = operand(v, i.b, i)
    if wanted & TAG == ATOM:
        return i.after
    node: Node = r[i.a].next
    # With the depth a constant, C makes a tight loop of each.
    if i.d == 0:
        node = find_term(m, node, r[i.c], wanted, 0)
    elif i.d == 1:
        node = find_term(m, node, r[i.c], wanted, 1)
    else:
        node = find_term(m, node, r[i.c], wanted, i.d)
    if node is r[i.c]:
        return i.jump
    r[i.a] = node.prev
    return i.after

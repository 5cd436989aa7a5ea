"""Nodes: taking, linking, copying and freeing them, and sweeping the objects that they held."""

from __future__ import annotations

from ....model.callees import BoxBase
from ....model.errors import LimitExceeded
from ...collecting import LARGE
from ...host import let_python_run
from ..opcodes import ATOM, BRACKET, PYTHON, TAG, WORD
from .layout import (
    NIL,
    Block,
    Data,
    Int,
    Node,
    as_data,
    fallible,
    forget_registers,
    hold,
    inline,
    is_far,
    native,
    next_in_line,
    node_at,
    node_block,
    point,
    values_in,
)
from .state import Machine
from .weighing import weigh

SMALLEST_CHUNK = 256
LARGEST_CHUNK = 87381  # Two megabytes.
OWN_NODES = 3  # The view field's two ends, and the node that keeps the free list from emptying.
VACANT = -7  # No symbol: it would be the character -1.
FITS_THE_CACHE = 20_000
LEAST_ALLOWANCE = 8192
OBJECT_COST = 8  # What an object of unknown size counts for, in nodes.


@native
def new_chunk(m: Machine) -> Node:
    count: Int = min(max(m.allocated, SMALLEST_CHUNK), LARGEST_CHUNK)
    count = min(count, m.max_nodes + OWN_NODES - m.allocated)
    if count <= 0:
        raise LimitExceeded("max_nodes", m.max_nodes)
    let_python_run()
    chunk: Block = node_block(count)
    following: Node = NIL
    index: Int
    for index in range(count - 1, -1, -1):
        node: Node = node_at(chunk, index)
        node.next = following
        node.data = 0
        following = node
    m.chunks.append(chunk)
    m.allocated += count
    return following


@fallible
def next_free(m: Machine, node: Node) -> Node:
    """Give the free node after this one, linked back to it: new nodes come out in a chain."""
    following: Node = node.next
    if following is NIL:
        following = new_chunk(m)
        node.next = following
    following.prev = node
    return following


@fallible
def allocate(m: Machine, data: Data) -> Node:
    node: Node = m.free
    m.free = next_free(m, node)
    node.data = data
    return node


@inline
def release(m: Machine, first: Node, last: Node) -> None:
    last.next = m.free
    m.free = first


@inline
def join(left: Node, right: Node) -> None:
    left.next = right
    right.prev = left


@inline
def remove(m: Machine, first: Node, last: Node) -> None:
    join(first.prev, last.next)
    release(m, first, last)


@inline
def pair_up(opener: Node, closer: Node, tag: Int) -> None:
    point(opener, closer, tag)
    point(closer, opener, tag + 1)


@inline
def other_end(node: Node) -> Node:
    """Give the far end of the term that starts or ends at this node."""
    return node.pair if node.data & BRACKET else node


@native
def copy_nodes(m: Machine, node: Node, stop: Node) -> None:
    """Allocate a copy of the nodes up to `stop`: all of them, or none."""
    # By now the leaps have cost more than sorting will.
    if m.leaps > m.allocated >> 2 and m.allocated > FITS_THE_CACHE:
        sort_free_list(m)
    target: Node = m.free
    unclosed: Node = NIL  # Each unclosed bracket points to the one round it.
    count: Int = 0
    leaps: Int = 0
    while node is not stop:
        data: Data = node.data
        if not data & BRACKET:
            target.data = data
        elif data & 1:
            opener: Node = unclosed
            unclosed = opener.pair
            pair_up(opener, target, (data & TAG) - 1)
        else:
            point(target, unclosed, data & TAG)
            unclosed = target
        following: Node = next_free(m, target)
        if not count & 15:  # A sample is enough.
            leaps += 16 * is_far(target, following)
        target = following
        node = next_in_line(node)
        count += 1
    m.free = target
    m.copied += count
    m.leaps += leaps
    m.stop -= count >> 2


@inline
def incur(m: Machine, cost: Int) -> None:
    m.debt += cost
    if m.debt > m.allowance:
        m.stop = -1


@fallible
def keep(m: Machine, target: object, cost: Int) -> None:
    m.kept.append(target)
    incur(m, cost)


@fallible
def note_object(live: set[int], data: Data) -> None:
    if data & TAG == WORD or data & TAG == ATOM:
        live.add(data & ~(TAG | PYTHON))


@native
def sort_free_list(m: Machine) -> None:
    """Blank the free nodes and chain them in the order of memory. Left alone, the list gets more
    shuffled with every use, until each new node misses the cache.

    The first stays first, since the step's latest new node is already linked to it.
    """
    m.free.data = 0
    node: Node = m.free.next
    while node is not NIL:
        node.data = VACANT
        node = next_in_line(node)
    rest: Node = NIL
    index: Int
    chunk: Block
    for chunk in reversed(m.chunks):
        for index in range(chunk.count - 1, -1, -1):
            node = node_at(chunk, index)
            if node.data == VACANT:
                node.data = 0
                node.next = rest
                rest = node
    m.free.next = rest
    m.leaps = 0


@native
def forget_boxes(m: Machine) -> None:
    """A box that has been called is held for its routine, which only pending calls need."""
    boxes = []
    for callee in m.routines:
        if isinstance(callee, BoxBase):
            boxes.append(callee)
    if not boxes:
        return
    pending = {m.gate.data}
    depth: Int
    for depth in range(m.depth):
        pending.add(m.stack[depth].gate.data)
    for box in boxes:
        if hold(m.routines[box], 0) not in pending:
            del m.routines[box]


@native
def sweep(m: Machine) -> None:
    """Let go of the objects that no node holds. This runs between steps only."""
    sort_free_list(m)
    forget_registers(m.registers, 2)
    forget_registers(m.frames, m.frames_used)
    forget_boxes(m)
    live: set[int] = set()
    index: Int
    chunk: Block
    for chunk in m.chunks:
        for index in range(chunk.count):
            note_object(live, node_at(chunk, index).data)
    for index in range(m.frames_used):
        note_object(live, as_data(values_in(m.frames)[index]))
    survivors = []
    for target in m.kept:
        address = hold(target, 0)
        if address in live:
            live.remove(address)
            survivors.append(target)
    m.kept = survivors
    m.unweighed += m.debt
    m.debt = 0
    # The next sweep waits until it is paid for.
    m.allowance = LEAST_ALLOWANCE + m.allocated // 2 + m.frames_used + OBJECT_COST * len(survivors)
    if m.unweighed > max(m.weighing_due, m.max_nodes // 32):
        weigh_survivors(m)
    if m.is_growing:
        m.allowance = min(m.allowance, LEAST_ALLOWANCE + m.weighing_due - m.unweighed)


@native
def weigh_survivors(m: Machine) -> None:
    """Closures, boxes, long numbers and the store lie outside the arena, with a limit as large."""
    environment = m.environment if m.context is None else m.context.environment
    weight = weigh([m.kept, getattr(environment, "_store", None)], m.max_nodes, {})
    if weight > m.max_nodes:
        raise LimitExceeded("max_nodes", m.max_nodes)
    # The next weighing is due when, at this rate, the limit will just have been passed.
    worth = (weight - m.weight) / float(m.unweighed)
    room = max(m.max_nodes - weight + m.max_nodes // 16, m.max_nodes // 4)
    m.is_growing = worth > 0.25 and weight > LARGE
    due = min(int(room / worth), m.max_nodes) if worth > 0.25 else m.max_nodes // 2
    m.weighing_due = max(due, m.max_nodes // 32)
    m.weight = weight
    m.unweighed = 0

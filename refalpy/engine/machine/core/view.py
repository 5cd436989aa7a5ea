"""Reading a stopped machine's view field, calls and all.

A call's brackets hold nothing while the machine runs: only the stack knows them. So they are
labelled first, with characters that Unicode does not have.
"""

from __future__ import annotations

from typing import Any

from ....model.tree import CLOSE, END, OPEN, SEAL, UNSEAL, Begin
from ..opcodes import BRACKET, CHARACTER, OPENING, TAG
from .control_ops import is_waiting
from .layout import (
    Data,
    Instruction,
    Int,
    Node,
    Nodes,
    held,
    inline,
    native,
    nodes_in,
)
from .state import Machine, Routine
from .symbols import decode

FIRST_LABEL = 0x110000 * 8 + 1
CURRENT = 0  # The bottom of the stack is no call, so its labels serve the call that has begun.

bracket_tokens = (OPEN, CLOSE, SEAL, UNSEAL)


@inline
def label_call(opener: Node, closer: Node, depth: Int) -> None:
    opener.data = FIRST_LABEL + 16 * depth
    closer.data = FIRST_LABEL + 16 * depth + 8


@inline
def is_label(data: Data) -> bool:
    return data & TAG == CHARACTER and data >= FIRST_LABEL


@native
def label_calls(m: Machine) -> None:
    r: Nodes = nodes_in(m.registers)
    label_call(r[0], r[1], CURRENT)
    depth: Int
    for depth in range(max(m.labelled, 1), m.depth):
        label_call(m.stack[depth].open, m.stack[depth].close, depth)
    m.labelled = m.depth


@native
def callee_at(m: Machine, depth: Int) -> Any:
    if depth == CURRENT:
        return m.current
    gate: Instruction = m.stack[depth].gate
    if is_waiting(gate):
        return held(gate.data)
    routine: Routine = held(gate.data)
    return routine.callee


@native
def saved_node(m: Machine, wanted: Int, register: Int) -> Node:
    """Read a register of the call that waits for a condition at this depth of the stack."""
    used: Int = m.frames_used
    depth: Int
    for depth in range(m.depth - 1, wanted - 1, -1):
        if is_waiting(m.stack[depth].gate):
            used -= m.stack[depth].gate.size
    return nodes_in(m.frames)[used + register]


@native
def token_at(m: Machine, node: Node) -> object:
    data: Data = node.data
    if data & BRACKET:
        return bracket_tokens[(data & TAG) - OPENING]
    if not is_label(data):
        return decode(data)
    if (data - FIRST_LABEL) & 8:
        return END
    callee = callee_at(m, (data - FIRST_LABEL) >> 4)
    return Begin(None if getattr(callee, "captured", ()) else callee)


@native
def read_tokens(m: Machine, node: Node, last: Node, most: Int) -> list[object]:
    """Give the tokens of labelled nodes through `last`, without the values of conditions."""
    tokens: list[object] = []
    while len(tokens) < most:
        token = token_at(m, node)
        tokens.append(token)
        if token is END and node is not last:
            depth: Int = (node.data - FIRST_LABEL) >> 4
            if depth == CURRENT:
                node = m.last
            elif is_waiting(m.stack[depth].gate):
                node = saved_node(m, depth, m.stack[depth].gate.last)
        if node is last:
            break
        node = node.next
    return tokens


@native
def waiting_calls(m: Machine, count: Int, most: Int) -> list[list[object]]:
    """Give the first tokens of the nearest calls that need the result of the current one."""
    label_calls(m)
    calls: list[list[object]] = []
    node: Node = nodes_in(m.registers)[1]
    depth: Int = m.depth - 1
    inside: Int = 0  # How many calls that began further right are still open.
    while depth and len(calls) < count:
        if not is_waiting(m.stack[depth].gate):
            # The stack is in the order of the closing brackets.
            while node is not m.stack[depth].close:
                node = node.next
                inside += is_label(node.data) and not (node.data - FIRST_LABEL) & 8
        else:
            node = saved_node(m, depth, m.stack[depth].gate.last)
        if inside:
            inside -= 1
        else:
            calls.append(read_tokens(m, m.stack[depth].open, m.stack[depth].close, most))
        depth -= 1
    return calls

"""The stack of pending calls, and going from one step to the next."""

from __future__ import annotations

from ....model.errors import LimitExceeded
from ....world.context import Context, activate, check_time, deactivate
from ...collecting import put_off_full_collection
from ..slow_build import warn_if_slow
from .arena import sweep
from .layout import (
    COMPILED,
    Block,
    Instruction,
    Int,
    Node,
    Nodes,
    enlarge,
    fallible,
    inline,
    instruction_at,
    instruction_block,
    native,
    stack_in,
)
from .state import PAUSED, Machine

# Long operations take from `stop` as well, so this bounds the time between two looks at signals.
QUANTUM = 50_000
TIMED_QUANTUM = 2000

stop_block: Block = instruction_block(1)


@native
def grow_stack(m: Machine) -> None:
    enlarge(m.pending, m.capacity * 2)
    m.stack = stack_in(m.pending)
    m.capacity *= 2


@fallible
def push_call(m: Machine, opener: Node, closer: Node, gate: Instruction, credit: Int) -> None:
    depth: Int = m.depth
    if depth == m.capacity:
        grow_stack(m)
    m.stack[depth].open = opener
    m.stack[depth].close = closer
    m.stack[depth].gate = gate
    m.stack[depth].credit = credit
    m.depth = depth + 1


@inline
def reverse_calls(m: Machine, low: Int) -> None:
    high: Int = m.depth - 1
    while low < high:
        m.stack[low], m.stack[high] = m.stack[high], m.stack[low]
        low += 1
        high -= 1


@inline
def stop_with(m: Machine, status: Int, resume_at: Instruction) -> Instruction:
    m.status = status
    m.at = resume_at
    return instruction_at(stop_block, 0)


@native
def poll(m: Machine) -> None:
    """Let signals and other threads in, and set the time for the next breath."""
    m.is_timed = check_time()
    if m.is_growing:
        put_off_full_collection()
    if not COMPILED:
        m.started = warn_if_slow(m.started)
    if m.on_poll is not None:
        m.on_poll()
    if m.steps > m.max_steps:
        raise LimitExceeded("max_steps", m.max_steps)
    quantum: Int = TIMED_QUANTUM if m.is_timed else QUANTUM
    if m.stop != -1:  # That asks for a poll, and counts nothing.
        m.spent += quantum + m.steps - m.stop
    m.stop = min(m.steps + quantum, m.max_steps, m.pause_at - 1)


@fallible
def enter_context(m: Machine) -> None:
    """Do this before calling a user's code. A run that calls none is spared the cost."""
    if m.context is None:
        m.context = Context(m, m.environment)
        m.entered = activate(m.context)
        m.is_timed = m.context.limit is not None
    if m.is_timed:  # That code may take any time.
        check_time()


@fallible
def leave_context(m: Machine) -> None:
    if m.context is not None:
        context = m.context
        m.context = context.run = None
        m.environment = context.environment
        deactivate(m.entered)
        m.entered = None


@native
def between_steps(m: Machine) -> bool:
    """Do the chores of a paused machine, and tell whether it may go on."""
    if m.debt > m.allowance:
        sweep(m)
    poll(m)
    return m.steps < m.pause_at


@inline
def enter(m: Machine, gate: Instruction, steps: Int) -> Instruction:
    """Count steps, and start the call whose brackets are in the first two registers."""
    m.steps += steps
    if m.steps > m.stop:
        m.gate = gate
        return stop_with(m, PAUSED, gate.jump)
    return gate.jump


@inline
def next_call(m: Machine, r: Nodes, steps: Int) -> Instruction:
    depth: Int = m.depth - 1
    m.depth = depth
    r[0] = m.stack[depth].open
    r[1] = m.stack[depth].close
    return enter(m, m.stack[depth].gate, steps + m.stack[depth].credit)

"""Instructions that call, wait, fail and stop. Registers 0 and 1 hold the brackets of the call."""

from __future__ import annotations

from typing import Any

from ....model.callees import Callee, ClosureBase, definitions
from ....model.errors import LimitExceeded
from ..compiler.routines import compiler_of
from ..opcodes import TAG, WORD
from .arena import remove
from .calls import enter, next_call, push_call, stop_with
from .conversion import read_variable
from .layout import (
    NIL,
    OPCODES,
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    copy_registers,
    enlarge,
    fallible_operation,
    held,
    inline,
    native,
    operation,
)
from .linking import Stretch, install_stretch, new_stretch, routine_in
from .state import DONE, FOUND, MOVED, STUCK, Machine, Routine

REGISTERS_TO_A_NODE = 3


@operation
def jump(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return i.jump


@fallible_operation
def push(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The call from `first` to `last` waits its turn, which will count `steps` steps done ahead."""
    push_call(m, r[i.first], r[i.last], i.jump, i.steps)
    return i.after


@operation
def credit(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`steps` steps done ahead count when the pending call on top has its turn."""
    m.stack[m.depth - 1].credit += i.steps
    return i.after


@operation
def call(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Count `steps` steps, and start the call from `first` to `last`."""
    closer: Node = r[i.last]
    r[0] = r[i.first]
    r[1] = closer
    return enter(m, i.jump, i.steps)


@operation
def finish(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Count `steps` steps, and start the pending call on top."""
    return next_call(m, r, i.steps)


@operation
def tally(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The expression of a condition or a block is about to be evaluated."""
    m.conditions += 1
    return i.after


@native
def grow_frames(m: Machine, needed: Int) -> None:
    most: Int = REGISTERS_TO_A_NODE * min(m.max_nodes, 1 << 56) + 4096
    if needed > most:
        raise LimitExceeded("max_nodes", m.max_nodes)
    if m.depth - 1 > m.max_steps:  # A descent through conditions completes no step.
        raise LimitExceeded("max_steps", m.max_steps)
    enlarge(m.frames, min(2 * needed, most))


@fallible_operation
def wait(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Save `size` registers, and go on at `jump` when the calls of a condition are done.

    This instruction is the gate of that pending entry. Node `last` ends the condition's value.
    """
    if m.frames_used + i.size > m.frames.count:
        grow_frames(m, m.frames_used + i.size)
    push_call(m, r[0], r[1], i, i.steps)
    copy_registers(m.frames, m.frames_used, m.registers, 0, i.size)
    m.frames_used += i.size
    m.nesting += 1
    m.stop -= 1
    return i.after


@inline
def is_waiting(gate: Instruction) -> bool:
    return gate.is_wait == 1  # Of the gates, only a `wait` has this operand.


@operation
def resume(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Take `size` registers back. If it `catches`, a failing function leads to `jump`.

    The condition's value lies after node `border`.
    """
    m.frames_used -= i.size
    m.nesting -= 1
    copy_registers(m.registers, 0, m.frames, m.frames_used, i.size)
    return i.after


@native
def give_up(m: Machine, r: Nodes, v: Values, i: Instruction, callee: Any) -> Instruction:
    if callee is not None and callee.failing:
        depth: Int = m.depth - 1
        while depth and not is_waiting(m.stack[depth].gate):
            depth -= 1
        resumption: Instruction = m.stack[depth].gate.jump
        if depth and resumption.catches:
            m.depth = depth
            m.refusal = None
            resume(m, r, v, resumption)
            return resumption.jump
    m.culprit = m.current = callee
    m.last = r[1]
    return stop_with(m, STUCK, i)


@fallible_operation
def fail(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """No sentence of this function fits."""
    return give_up(m, r, v, i, held(i.data))


@native
def keep_block(m: Machine, r: Nodes, v: Values, i: Instruction) -> None:
    place, where = held(i.data)
    m.refusal = place, read_variable(m, r, v, where, tuple)


@fallible_operation
def note_block(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """No sentence of a block fits: keep its place and its value for the error."""
    keep_block(m, r, v, i)
    return i.jump


@native
def redirect(m: Machine, r: Nodes, target: Any, last: Node, steps: Int) -> Instruction:
    """Make the call one of `target`, which the argument names in its nodes through `last`."""
    routine: Routine
    if isinstance(target, ClosureBase):
        # A closure stays in the call, where its function finds what it captured.
        routine = routine_in(m, target.function)
    else:
        routine = routine_in(m, target)
        remove(m, r[0].next, last)
    return enter(m, routine.gate, steps)


@fallible_operation
def apply(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Call the function or closure that the argument starts with."""
    first: Node = r[0].next
    if first is r[1] or first.data & TAG != WORD:
        return i.jump
    target = held(first.data)
    if not isinstance(target, (Callee, ClosureBase)):
        return i.jump
    return redirect(m, r, target, first, 0)


@fallible_operation
def reserve(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The code that follows needs `size` registers, more than a machine starts with."""
    if i.size <= m.registers.count:
        return i.after
    enlarge(m.registers, i.size)
    return stop_with(m, MOVED, i.after)


@native
def install_code(routine: Routine, variant: Int) -> Instruction:
    with definitions:
        if routine.gate.jump is routine.gate.after:
            cache = getattr(routine.callee, "_cache", None)
            if cache is not None and cache.variant != variant:
                cache = None
            stretch: Stretch = new_stretch(None, 1, 0, cache)
            stretch.compile = compiler_of(routine.callee, variant)
            if cache is not None:
                stretch.path = (routine.callee._number,)
            start: Instruction = install_stretch(stretch, variant)
            routine.code = stretch.block
            routine.gate.jump = start
        return routine.gate.jump


@fallible_operation
def compile_routine(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """A function is compiled at its first call."""
    routine: Routine = held(i.data)
    m.current = routine.callee  # Should its sentences have an error, this is the call to show.
    m.last = r[1]
    m.retry_at = NIL
    return install_code(routine, m.variant)


@native
def install_rest(i: Instruction, variant: Int) -> Instruction:
    with definitions:
        if i.jump is NIL:
            i.jump = install_stretch(held(i.data), variant)
            i.op = OPCODES["jump"]
    return i.jump


@fallible_operation
def later(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Code that may never run is compiled when it is reached. This then becomes a `jump`."""
    return install_rest(i, m.variant)


@operation
def found(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """A search has a match to show. It goes on at `jump`."""
    return stop_with(m, FOUND, i)


@operation
def halt(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return stop_with(m, DONE, i)

"""Instructions of the variants that a host can stop and look into. Plain runs have none."""

from __future__ import annotations

from typing import Any

from .calls import stop_with
from .control_ops import grow_frames
from .layout import NIL, Instruction, Nodes, Values, fallible_operation, held, native, operation
from .state import BREAKPOINT, EVENT, Machine


@native
def account(m: Machine, callee: Any, begins: bool) -> None:
    """Charge the steps and copies since the last time to the function that was running."""
    counts = m.profile.get(m.charged)
    if counts is not None:
        counts[1] += m.steps - m.charged_steps
        counts[2] += m.copied - m.charged_copies
    m.charged = callee
    m.charged_steps = m.steps
    m.charged_copies = m.copied
    if begins:
        m.profile.setdefault(callee, [0, 0, 0])[0] += 1


@native
def pass_checkpoint(m: Machine, r: Nodes, i: Instruction) -> bool:
    callee = held(i.data)
    if m.profile is not None:
        account(m, callee, i.begins == 1)
    m.current = callee
    m.last = r[i.last]
    m.labelled = min(m.labelled, m.depth)
    m.retry_at = i if i.allocates else NIL
    m.retry_free = m.free
    if i.allocates:
        m.waits_at[m.nesting] = m.depth
    if m.frames_used + i.size > m.frames.count:
        grow_frames(m, m.frames_used + i.size)
    if not i.begins:
        return False
    announced: bool = m.announced
    m.announced = False
    return not announced and callee in m.breakpoints


@fallible_operation
def checkpoint(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """This function is running, and node `last` is the last of its call and its conditions.

    Either the call `begins`, or it `allocates` next, and may then have to save `size` registers.
    """
    if pass_checkpoint(m, r, i):
        return stop_with(m, BREAKPOINT, i.after)
    return i.after if i.jump is NIL else i.jump


@operation
def event(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Stop, if the host watches for `events`."""
    following: Instruction = i.after if i.jump is NIL else i.jump
    if not m.watch & i.events or m.nesting > m.deepest_watched:
        return following
    m.event = i
    return stop_with(m, EVENT, following)


@native
def is_wanted(m: Machine, r: Nodes, i: Instruction) -> bool:
    callee: Any = held(i.data)
    is_awaited: bool = m.depth <= m.horizon and (m.awaited is None or m.awaited is callee)
    is_new: bool = i.is_callback == 1 and m.trusted is not None and callee not in m.trusted
    if not (is_awaited or is_new):
        return False
    m.current = callee
    m.last = r[1]
    m.retry_at = NIL
    return True


@fallible_operation
def call_hook(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """A call begins. Stop if it may be one that is awaited, or if it is that of a
    callback which is not known to be quick."""
    if (m.depth <= m.horizon or i.is_callback) and is_wanted(m, r, i):
        return stop_with(m, BREAKPOINT, i.after)
    return i.after

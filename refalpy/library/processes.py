"""Refal-2's `APPLY`: a call in a process of its own, whose failure its caller survives."""

from __future__ import annotations

from contextvars import ContextVar

from ..model.errors import LimitExceeded
from ..model.hints import Any
from ..model.tree import Terms
from ..model.values import call_of, nest
from ..runtime.process import Process, State
from ..world.context import active
from ..world.environment import current_environment
from .builtin import impure

MOST_NESTED = 50  # Each takes a part of Python's stack.
_depth = ContextVar("refalpy.apply_depth", default=0)


@impure("runs a process")
def APPLY(terms: Terms) -> Terms:
    """`<APPLY function argument>` gives 'N' and the result; 'R' and what is in the call that
    failed; or 'S', if memory ran out."""
    if _depth.get() == MOST_NESTED:
        return ("S",)
    environment, context = current_environment(), active.get()
    outer: Any = context and context.run
    process = Process(
        call_of(None, terms), environment=environment, max_nodes=getattr(outer, "max_nodes", None)
    )
    steps = None if outer is None else max(outer.max_steps - outer.steps, 0)
    token = _depth.set(_depth.get() + 1)
    try:
        state = process.run(steps)
    finally:
        _depth.reset(token)
    if state is State.PAUSED:
        raise LimitExceeded("max_steps", outer.max_steps)
    if state is State.DONE:
        return "N", *process.result
    if state is State.OUT_OF_MEMORY:
        return ("S",)
    failed = process.leading
    assert failed is not None
    begin, *inside, _ = failed.tokens
    return "R", *nest(tuple(inside if begin.callee is None else [begin.callee, *inside]))


APPLY.native = ""  # Like a user's primitive, it may take any time.

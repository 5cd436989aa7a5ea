"""What surrounds the code that is executing: runs, `with environment:` blocks and time limits."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from contextvars import ContextVar
from math import inf
from time import monotonic

from ..model.errors import LimitExceeded
from ..model.hints import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from .environment import Environment


class CountsSteps(Protocol):
    steps: int
    conditions: int


class Context:
    """One link of the chain that leads outwards from the executing code.

    A task or a thread may keep a link for ever. So `outer` never changes, `environment` stays once
    it is set, and `run` becomes None when the run returns to Python.
    """

    __slots__ = ("environment", "limit", "outer", "run")

    def __init__(self, run: CountsSteps | None, environment: Environment | None) -> None:
        self.run = run
        self.environment = environment
        self.outer = outer = active.get()
        self.limit: TimeLimit | None = None if outer is None else outer.limit


active: ContextVar[Context | None] = ContextVar("refalpy.active", default=None)


def _uncollected(change: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Python 3.11 may collect garbage while it changes a context variable. It then crashes if a
    finalizer changes one too, as a finalizer that runs rules does."""
    if sys.version_info >= (3, 12):
        return change

    def guarded(value: object) -> object:
        if not gc.isenabled():
            return change(value)
        try:
            gc.disable()
            return change(value)
        finally:
            gc.enable()

    return guarded


activate, deactivate = _uncollected(active.set), _uncollected(active.reset)


class TimeLimit:
    """Runs inside `with TimeLimit(seconds):` stop with `LimitExceeded` once that time is used up.

    It may be entered again, and counts only the time spent inside. None is no limit.
    """

    def __init__(self, seconds: float | None) -> None:
        if seconds is not None:
            if isinstance(seconds, bool) or not hasattr(seconds, "__float__"):
                raise TypeError(f"timeout must be a number of seconds or None, not {seconds!r}")
            if not float(seconds) >= 0:
                raise ValueError(f"timeout must be zero or more seconds, and is {seconds}")
        self._seconds = seconds
        self._left = inf if seconds is None else float(seconds)
        self._end = inf
        self._outer: TimeLimit | None = None

    def __enter__(self) -> None:
        if self._seconds is not None:
            context = Context(None, None)
            # A copy for each entry, so that the chain of limits cannot become a ring.
            context.limit = self._entered = TimeLimit(self._seconds)
            self._entered._outer = context.outer.limit if context.outer else None
            self._entered._end = monotonic() + self._left
            self._token = activate(context)

    def __exit__(self, *exception: object) -> None:
        if self._seconds is not None:
            deactivate(self._token)
            self._left, self._entered._end = self._entered._end - monotonic(), inf


def check_time() -> bool:
    """Raise if a time limit has passed, and else tell whether there is one.

    Like any Python function, this also runs signal handlers and offers other threads the lock.
    """
    context = active.get()
    limit = None if context is None else context.limit
    is_timed = limit is not None
    while limit is not None:
        if limit._seconds is not None and monotonic() > limit._end:
            raise LimitExceeded("timeout", limit._seconds)
        limit = limit._outer
    return is_timed


def seconds_left() -> float:
    """Give the time until the nearest time limit of the executing code."""
    context, end = active.get(), inf
    limit = None if context is None else context.limit
    while limit is not None:
        end, limit = min(end, limit._end), limit._outer
    return max(end - monotonic(), 0)

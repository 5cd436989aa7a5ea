"""Locks that a forked child can use, whatever the parent's other threads were doing."""

from __future__ import annotations

import os
from _thread import RLock
from collections.abc import Callable

from .hints import Any, Generic, TypeVar

_T = TypeVar("_T")


def fork_safe_lock() -> RLock:
    """Make a reentrant lock that lasts as long as the process."""
    lock: Any = RLock()

    def free() -> None:
        # The thread that forked lives on in the child, and will release what it holds.
        if not lock._is_owned():
            lock._at_fork_reinit()

    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=free)
    return lock  # type: ignore[no-any-return]


class cached_property(Generic[_T]):
    """As that of `functools`, which before Python 3.12 holds a lock that a fork may inherit."""

    def __init__(self, compute: Callable[[Any], _T]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type) -> _T:
        value = vars(instance)[self._compute.__name__] = self._compute(instance)
        return value

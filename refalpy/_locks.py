"""Locks that a forked child can use, whatever the parent's other threads were doing."""

from __future__ import annotations

import os
from _thread import RLock
from typing import Any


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

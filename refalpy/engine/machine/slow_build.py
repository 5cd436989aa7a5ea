"""The warning that a long run is on the uncompiled machine."""

from __future__ import annotations

import os
import sys
from time import monotonic

PATIENCE_SECONDS = 3.0

is_chosen = os.environ.get("REFALPY_PURE", "0") not in ("", "0")
_is_warning_due = sys.platform != "emscripten"  # A browser has no remedy.


def warn_if_slow(started: float | None) -> float:
    """Warn, once in a process, of a run that has taken seconds. Give the time of its start."""
    global _is_warning_due
    if started is None:
        return monotonic()
    if _is_warning_due and monotonic() - started > PATIENCE_SECONDS:
        from warnings import warn

        _is_warning_due = False
        remedy = (
            "unset REFALPY_PURE"
            if is_chosen
            else "install a C compiler and Python's headers, then reinstall refalpy"
        )
        warn(
            "refalpy's machine is not compiled, so this run is many times slower than it could "
            f'be; {remedy}, or use engine="vector" (--engine vector)',
            RuntimeWarning,
            stacklevel=1,
        )
    return started

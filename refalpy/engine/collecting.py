"""Sparing Python's collector a heap that is known to be growing by live data."""

import gc
import sys

LARGE = 100_000  # Nodes. Less is not worth sparing.
# Elsewhere freezing visits every object.
_FREEZES_AT_ONCE = sys.version_info < (3, 14) and "t" not in getattr(sys, "abiflags", "")


def put_off_full_collection() -> None:
    """Python looks for cycles in the whole heap whenever that grows by a quarter, which takes twice
    as long as building it. Freezing and thawing restarts its count, and changes no setting."""
    if _FREEZES_AT_ONCE and gc.get_count()[2] and not gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()

"""The memory limit. A run's data is on Python's heap, where only a census can find its size."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from ....model.errors import LimitExceeded
from ....world.store import store_lock
from ...collecting import LARGE, put_off_full_collection
from ...machine.driver import core
from .natives import Buried
from .sequences import Deferred
from .terms import Foreign, LazyClosure, Many, Seal

if TYPE_CHECKING:
    from .run import Run

_BYTES = {Deferred: 80, LazyClosure: 88, Seal: 72, Many: 72, Buried: 72, Foreign: 16}
NODES_TO_AN_ENTRY = 8
NODES_TO_A_BLOCK = 3  # The usual size of the blocks that Python's allocator counts.
NODES_TO_A_CALL = 8  # What a waiting call takes beyond that.


def live_nodes(run: Run) -> int:
    """Count, until the limit is passed, in nodes of the list machine's size."""
    roots: list[Any] = []
    frame: Any = sys._getframe()
    while frame is not None:
        if frame.f_globals.get("GENERATED") is True:
            roots += frame.f_locals.values()
        frame = frame.f_back
    with store_lock:
        stored = [entry.stored for entry in run.store._held()] if run.store is not None else []
    nodes = NODES_TO_AN_ENTRY * len(stored)
    return nodes + int(core.weigh([stored, roots, run.waiting], run.max_nodes - nodes, _BYTES))


class Census:
    """A census is dear, so it waits until cheap signs say that the limit may have been passed.

    Each one shows what the signs are worth for this run, and the first two come early for that.
    """

    def __init__(self, max_nodes: int) -> None:
        self._headroom = max_nodes // 32
        self._baseline: int | None = None
        self._live = 0
        self._work = self._signs = self._pause = 0  # As they were at the last check.
        self._is_growing = False  # Whether the heap grows by live data, and so not by garbage.

    def check(self, run: Run) -> None:
        if self._is_growing:
            put_off_full_collection()
        work = run.steps // 3 + run.made + NODES_TO_A_CALL * len(run.waiting)
        if 0 <= work - self._work < self._pause:
            return  # Even counting blocks takes time in proportion to the heap.
        signs = work + NODES_TO_A_BLOCK * sys.getallocatedblocks()
        done = max(work - self._work, 1)
        self._pause = self._headroom // 64 * done // max(signs - self._signs, 4 * done)
        self._work, self._signs = work, signs
        if self._baseline is None or signs < self._baseline:
            self._baseline = signs - run.made * (self._baseline is None)
        if signs - self._baseline > self._headroom:
            live = live_nodes(run)
            if live > run.max_nodes:
                raise LimitExceeded("max_nodes", run.max_nodes)
            worth = max((live - self._live) / (signs - self._baseline), 0.5)
            self._is_growing = worth > 0.5 and live > LARGE
            room = max(run.max_nodes - live + run.max_nodes // 16, run.max_nodes // 4)
            if not self._live:
                room = run.max_nodes // 16
            self._pause = 0
            self._baseline, self._live, self._headroom = signs, live, int(room / worth)

"""Running a machine a little at a time, and reading what is left of its expression."""

from __future__ import annotations

from time import perf_counter
from typing import TYPE_CHECKING, Any

from ..machine.compiler.ops import FAST, PARALLEL
from ..machine.driver import core
from ..machine.opcodes import UNLIMITED

if TYPE_CHECKING:
    from ...model.tree import Tokens

SLICE_SECONDS = 0.01
LEAVING_SECONDS = 0.0003


class OutOfTime(Exception):
    """Raised by a machine's `on_poll` to end a slice that does not end by itself."""


class Sliced:
    """`report` is "paused", "done" or "stuck". With `stops`, it can stop before chosen calls."""

    def __init__(self, tokens: Tokens, max_nodes: int, stops: bool = False) -> None:
        self.stepped = core.Stepped(max_nodes, PARALLEL if stops else FAST)
        self.machine = self.stepped.machine
        self.machine.horizon = -1
        self.machine.awaited = self.machine.trusted = None
        self.stepped.load(tokens)
        self.report = "done" if self.stepped.is_done() else "paused"
        self.slice = 100  # Steps.
        self.seconds_a_step = 0.0

    def run(self, steps: int) -> None:
        self.report = self.stepped.advance(self.machine.steps + steps, 0)

    def run_slice(self) -> None:
        """Run for about `SLICE_SECONDS`, whatever a step costs."""
        started, steps = perf_counter(), self.machine.steps
        self.run(self.slice)
        if done := self.machine.steps - steps:
            self.seconds_a_step = (perf_counter() - started) / done
            fitting = int(SLICE_SECONDS / max(self.seconds_a_step, 1e-9)) + 1
            self.slice = min(4 * max(done, self.slice // 4), fitting)

    @property
    def has_arrived(self) -> bool:
        """Whether it has stopped in front of a call that it was asked to stop at."""
        return self.report == "paused" and bool(self.stepped.is_at_breakpoint())

    def leave_conditions(self) -> bool:
        """Go on a step at a time, for a short while, to a call that no condition waits for."""
        end = perf_counter() + LEAVING_SECONDS
        while self.report == "paused" and not self.stepped.is_between_calls():
            if self.has_arrived or perf_counter() > end:
                return False
            self.run(1)
        return True

    def call(self, most: int = UNLIMITED) -> list[Any]:
        self.machine.labelled = self.machine.depth  # A call about to begin holds no other.
        return self.stepped.call(most)

    def replace(self, tokens: Tokens, steps: int) -> None:
        self.machine.steps += steps
        self.stepped.replace(tokens)
        self.report = "done" if self.stepped.is_done() else "paused"

    def view(self, most: int = UNLIMITED) -> list[Any]:
        self.machine.labelled = 0
        return self.stepped.view(most)

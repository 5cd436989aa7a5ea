"""A process that also records how each call found its sentence, in the same run."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...engine.machine import events
from ...engine.machine.compiler.hooks import CHOSEN, MOVES
from ...engine.machine.compiler.ops import RECORDING
from ...engine.machine.events import Recording
from ...engine.machine.recording import Recorder
from ...model.callees import RuleSet
from ...runtime.process import Process, State
from ...runtime.steps import Step

_MOST_EVENTS = 4000  # Kept for one call.
_MOST_WORK = 20_000  # Events in all. Past that a run is only stepped, which is much faster.
_NODES_PER_EVENT = 2000


class Choice(NamedTuple):
    """A function, and its search for a sentence as far as that has got."""

    function: RuleSet
    path: tuple[int, ...]  # Of the sentence that applies, or that is being tried.
    recording: Recording | None


class Watched(Process):
    _variant = RECORDING
    work_left = _MOST_WORK

    def _start(self, tokens: Any) -> None:
        self._recorders: dict[int, tuple[RuleSet, Recorder]] = {}  # By the depth in conditions.
        self.choice: Choice | None = None  # Of the latest step, unless that was a primitive's.
        super()._start(tokens)

    def _advance(self, pause_at: int | None, watch: int, stops: object) -> object:
        while True:
            moves = MOVES if watch and self.work_left > 0 else 0
            if not moves:
                self._recorders.clear()
            report = super()._advance(pause_at, watch | moves, stops)
            if not isinstance(report, tuple):
                return report
            machine = self._stepped.machine
            depth = machine.nesting
            self._recorders.pop(depth + 1, None)  # That of a failing function which has failed.
            if report[0] == CHOSEN:
                _, recorder = self._recorders.pop(depth, (None, None))
                recording = recorder.so_far() if recorder else None
                self.choice = Choice(machine.current, report[2], recording) if report[2] else None
                return report
            if report[0] == events.STARTED and report[1].parts[1:] == ((1,), None):
                self._recorders[depth] = machine.current, Recorder(self._stepped, _MOST_EVENTS)
            if depth in self._recorders:
                recorder = self._recorders[depth][1]
                walked = recorder.walked
                recorder.note(*report)
                self.work_left -= (recorder.walked - walked) // _NODES_PER_EVENT
            self.work_left -= 1

    def under_way(self, depth: int) -> Choice | None:
        """Give the call that waits at this depth, or that has failed there."""
        if depth not in self._recorders:
            return None
        function, recorder = self._recorders[depth]
        recording = recorder.so_far()
        return Choice(function, recording.events[-1].matching.path, recording)

    def choice_for(self, step: Step) -> Choice | None:
        """A primitive in a condition is shown with the function that waits for it."""
        return self.choice or self.under_way(step.depth - 1)

    def failure(self) -> Choice | None:
        """Give the search of the call that found no sentence, if the run is stuck at one."""
        is_stuck = self.state is State.NO_MATCH
        return self.under_way(self._stepped.machine.nesting) if is_stuck else None

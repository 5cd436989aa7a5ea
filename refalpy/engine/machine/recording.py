"""Running one match on the machine, and keeping what it reports of each move."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Any

from ...model.callees import ClosureBase
from ...model.errors import LimitExceeded
from ...model.values import call_of, nest
from ..searchers import searcher_for
from . import events
from .compiler.hooks import CHOSEN, MOVES, SEARCHING, STEPS
from .compiler.ops import RECORDING
from .driver import core
from .events import Event, Matching, Recording
from .opcodes import UNLIMITED

if TYPE_CHECKING:
    from ...model.callees import Callee
    from ...model.tree import Sentence, Terms

# A recording gives up at these, so that it ends though the match may not.
MOST_EVENTS = 200_000
MOST_NODES_WALKED = 200_000_000 if core.COMPILED else 5_000_000
MOST_STEPS = 20_000_000 if core.COMPILED else 200_000


def record_search(sentence: Sentence, terms: Terms, most_events: int) -> Recording:
    return record_call(searcher_for(sentence), terms, most_events)


def record_call(callee: Callee | ClosureBase, terms: Terms, most_events: int) -> Recording:
    call = (
        call_of(None, (callee, *terms))
        if isinstance(callee, ClosureBase)
        else call_of(callee, terms)
    )
    stepped = core.Stepped(None, RECORDING)
    stepped.machine.deepest_watched = 0
    stepped.machine.max_steps = MOST_STEPS
    stepped.load(call.tokens)
    recorder = _Recorder(stepped, most_events)
    try:
        recorder.run()
    except LimitExceeded:
        recorder.recording.gave_up = True
    finally:
        stepped.close()
    recorder.recording.events += recorder.latest
    return recorder.recording


class _Recorder:
    def __init__(self, stepped: Any, most_events: int) -> None:
        self.stepped = stepped
        self.recording = Recording()
        self.early = most_events // 2
        self.latest: deque[Event] = deque(maxlen=most_events - self.early)
        self.matchings: dict[object, Matching] = {}
        self.opening = False
        self.walked = 0

    def run(self) -> None:
        stepped, recording = self.stepped, self.recording
        for _ in range(MOST_EVENTS):
            report = stepped.advance(None, MOVES | STEPS)
            if report == "stuck" and stepped.machine.nesting:
                raise stepped.failure()
            if isinstance(report, str):
                return
            if report[0] in (CHOSEN, "found"):
                self.conclude(report)
                return
            self.note(*report)
            if self.walked > MOST_NODES_WALKED:
                break
        recording.gave_up = True

    def conclude(self, report: Any) -> None:
        stepped, recording = self.stepped, self.recording
        recording.bindings = {
            name: nest(stepped.variable(at, UNLIMITED)) for name, at in report[-1]
        }
        if report[0] != CHOSEN:
            recording.path = (1,)
            return
        stepped.note_neighbours()
        if stepped.advance(stepped.machine.steps + 1, 0) != "stuck":
            recording.path = report[2]
            recording.result = nest(tuple(stepped.result(UNLIMITED)))

    def note(self, kind: str, site: Any, *details: Any) -> None:
        if kind == SEARCHING:
            self.opening = True
            return
        if kind in (events.STARTED, events.NO_VALUE):
            subject = (
                self.stepped.variable(site.borders, UNLIMITED) if kind == events.STARTED else ()
            )
            self.matchings[site] = Matching(*site.parts, tuple(subject))  # type: ignore[call-arg]
            self.walked += 20 * len(subject)
        event = Event(kind, self.matchings[site])
        if details:
            move, low, high, inside = details
            event.move = move
            event.start = self.stepped.position(site.borders[0], low) + (inside >= 0)
            event.stop = self.stepped.position(site.borders[0], high) + (inside > 0)
            if kind == events.TOOK and move.kind == "search" and not self.opening:
                event.kind = events.LENGTHENED
            self.opening = False
            self.walked += event.start + event.stop
        if len(self.recording.events) < self.early:
            self.recording.events.append(event)
        else:
            self.recording.dropped += len(self.latest) == self.latest.maxlen
            self.latest.append(event)

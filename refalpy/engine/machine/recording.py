"""Running one match on the machine, and keeping what it reports of each move."""

from __future__ import annotations

from collections import deque
from copy import copy
from typing import TYPE_CHECKING, Any

from ...model.callees import ClosureBase
from ...model.errors import LimitExceeded
from ...model.python_tree import value_of
from ...model.values import call_of, nest
from ..searchers import searcher_for
from . import events
from .compiler.hooks import CHOSEN, CUTTING, MOVES, SEARCHING, STEPS, Sight
from .compiler.ops import RECORDING
from .compiler.scope import Slice, Value
from .driver import core
from .events import Event, Look, Matching, Recording
from .opcodes import UNLIMITED

if TYPE_CHECKING:
    from ...model.callees import Callee
    from ...model.tree import Sentence, Terms
    from ..ranges import Move
    from .compiler.hooks import Site
    from .compiler.python_patterns import Position

# A recording gives up at these, so that it ends though the match may not.
MOST_EVENTS = 200_000
MOST_NODES_WALKED = 200_000_000 if core.COMPILED else 5_000_000
MOST_STEPS = 20_000_000 if core.COMPILED else 200_000


def record_search(
    sentence: Sentence, terms: Terms, most_events: int, most_matches: int = 1
) -> Recording:
    return record_call(searcher_for(sentence), terms, most_events, most_matches)


def record_call(
    callee: Callee | ClosureBase, terms: Terms, most_events: int, most_matches: int = 1
) -> Recording:
    call = (
        call_of(None, (callee, *terms))
        if isinstance(callee, ClosureBase)
        else call_of(callee, terms)
    )
    stepped = core.Stepped(None, RECORDING)
    stepped.machine.deepest_watched = 0
    stepped.machine.max_steps = MOST_STEPS
    stepped.load(call.tokens)
    recorder = Recorder(stepped, most_events)
    try:
        recorder.run(most_matches)
    except LimitExceeded:
        recorder.recording.gave_up = True
    finally:
        stepped.close()
    return recorder.so_far()


class Recorder:
    def __init__(self, stepped: Any, most_events: int) -> None:
        self.stepped = stepped
        self.recording = Recording()
        self.early = most_events // 2
        self.latest: deque[Event] = deque(maxlen=most_events - self.early)
        self.matchings: dict[object, Matching] = {}
        self.opening = False
        self.cut: tuple[Move, Move] | None = None
        self.chosen_anew: set[tuple[Site, int]] = set()  # Choices that have yet to give a value.
        self.walked = 0

    def so_far(self) -> Recording:
        recording = copy(self.recording)
        recording.events = [*recording.events, *self.latest]
        return recording

    def run(self, most_matches: int) -> None:
        stepped, recording = self.stepped, self.recording
        for _ in range(MOST_EVENTS):
            report = stepped.advance(None, MOVES | STEPS)
            if report == "stuck" and stepped.machine.nesting:
                raise stepped.failure()
            if isinstance(report, str):
                return
            if report[0] in (CHOSEN, "found"):
                self.conclude(report)
                recording.matches += 1
                if report[0] == CHOSEN or recording.matches == most_matches:
                    return
                stepped.pass_match()
            else:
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

    def note(self, kind: str, site: Site, *details: Any) -> None:
        if kind == SEARCHING:
            self.opening = True
            self.chosen_anew.update((site, sight.start) for sight in details)
            return
        if kind == CUTTING:
            self.cut = details
            return
        if kind in (events.STARTED, events.NO_VALUE):
            subject = [each for at in site.subject for each in self.stepped.variable(at, UNLIMITED)]
            self.matchings[site] = Matching(*site.parts, site.plan, tuple(subject))
            self.walked += 20 * len(subject)
        event = Event(kind, self.matchings[site])
        event.cut, self.cut = self.cut, None
        if len(details) == 1:
            event.move, event.look = details[0].move, self.look(site, details[0])
            if kind == events.TOOK and event.look.way_back:
                event.kind = events.LENGTHENED
        elif details:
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

    def read(self, register: int) -> Any:
        return value_of(self.stepped.variable([register], 1)[0])

    def index(self, at: Position) -> int:
        return at.offset + (int(self.read(at.base)) if at.base else 0)

    def look(self, site: Site, sight: Sight) -> Look:
        subject, origin = self.matchings[site].subject, self.index(site.origin)
        place = [(way, self.index(k) if way == events.INDEX else k) for way, k in sight.place]
        run = sight.run and (self.index(sight.run[0]), self.index(sight.run[1]))
        if place:
            place[0] = events.INDEX, (place[0][1] - origin) % len(subject)
            value = self.read(sight.register)
        else:
            value = subject
            low, high = run or (0, 0)
            run = (low - origin, high - origin) if sight.register else (low, len(subject) + high)
        wanted = sight.wanted
        if type(wanted) is Value:
            wanted = self.read(wanted.register)
        elif type(wanted) is Slice:
            wanted = [*map(value_of, self.stepped.variable(wanted, UNLIMITED))]
            self.walked += 20 * len(wanted)
        way_back = sight.is_choice and (site, sight.start) not in self.chosen_anew
        self.chosen_anew.discard((site, sight.start))
        self.walked += 20 * len(place)
        where = sight.kind, sight.start, sight.stop, sight.inside, tuple(place)
        return Look(*where, value, run, sight.test, value_of(wanted), way_back)

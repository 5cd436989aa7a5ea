"""A recording, replayed so that each event knows what had been taken before it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ...engine import ranges
from ...engine.machine import events
from ...engine.machine.events import Event, Look, Matching, Recording
from ...engine.ranges import Move, Plan
from ...model.printing import join
from ...model.python_printing import Printed, is_guard, print_pattern
from ...model.tree import Tokens

_BINDING = (ranges.BIND, ranges.CLOSED, ranges.SEARCH)


@dataclass(eq=False, repr=False, slots=True)
class Taken:
    """What a move holds. The chain goes back through conditions and blocks to the first move."""

    matching: Matching
    move: Move
    start: int
    stop: int
    earlier: Taken | None
    look: Look | None = None


@dataclass(eq=False, repr=False, slots=True)
class SearchStep:
    event: Event
    taken: Taken | None  # All that holds once the event is over.
    progress: tuple[int, int]  # Which of the sentence's patterns, and which of its moves.
    way_back: bool  # Whether a failure led here.
    held: Taken | None  # On a way back, what the open variable had until now.
    dropped: int  # How many events are missing just before this one.
    pattern: Printed  # Over Python's values, the pattern as it is shown.

    @property
    def failed(self) -> bool:
        return self.event.kind in (events.FAILED, events.NO_VALUE)

    @property
    def is_an_end(self) -> bool:
        """After a match, too, the only way on is back."""
        return self.failed or self.event.kind == events.MATCHED

    @property
    def is_test(self) -> bool:
        """Tell whether the step belongs to a condition that only asks for truth."""
        matching = self.event.matching
        pattern = matching.plan.pattern
        if matching.condition is None or self.event.kind == events.NO_VALUE:
            return False
        if matching.sentence.on_values:
            return is_guard(pattern)
        return len(pattern) == 1 and pattern[0] is True

    @property
    def is_inner(self) -> bool:
        """Tell a move inside `either`, `other_than` or `repeat`, whose failure is not the end."""
        return self.event.look is not None and bool(self.event.look.inside)

    def span_of(self, look: Look) -> tuple[int, int]:
        """Give the characters of `pattern` that a move is about."""
        plan, spans = self.event.matching.plan, self.pattern.spans
        # What is left over is shown at the bracket that ends its range.
        first = min(look.start, plan.pairs.get(look.start, look.start))
        if not look.kind or first not in spans:
            return 0, len(join(self.pattern.pieces))
        start, stop = spans[first]
        if look.kind == ranges.RUN:
            return start, spans.get(look.stop - 1, spans[first])[1]
        return stop - 1 if look.kind == ranges.EMPTY else start, stop

    def chain(self) -> Iterator[Taken]:
        taken = self.taken
        while taken is not None:
            yield taken
            taken = taken.earlier

    def own(self) -> list[Taken]:
        """Give what this step's own pattern has taken, from left to right."""
        mine = [taken for taken in self.chain() if taken.matching is self.event.matching]
        return sorted(mine, key=lambda taken: taken.move.start)

    def value_of(self, name: str) -> Tokens | None:
        """Give None for a value that a closure captured, or that was taken in dropped events."""
        for taken in self.chain():
            move, matching = taken.move, taken.matching
            if move.kind in _BINDING and matching.plan.pattern[move.start].name == name:
                return matching.subject[taken.start : taken.stop]
        return None


class _Progress:
    """The state of one pattern against one subject."""

    def __init__(self, matching: Matching, outer: Taken | None) -> None:
        moves = matching.plan.moves
        self.numbers = {move: number for number, move in enumerate(moves)}
        choosing = ranges.SEARCH, ranges.ENTER
        searches = (number for number, move in enumerate(moves) if move.kind in choosing)
        self.fixed = next(searches, len(moves))  # No way back changes the moves before this one.
        self.taken: dict[int, Taken | None] = {-1: outer}

    def before(self, number: int) -> Taken | None:
        return self.taken.get(number - 1) or self.taken.get(self.fixed - 1)

    def forget_searches(self) -> None:
        self.taken = {number: each for number, each in self.taken.items() if number < self.fixed}


def replay(recording: Recording) -> list[SearchStep]:
    steps: list[SearchStep] = []
    states: dict[Matching, _Progress] = {}
    passed: dict[tuple[tuple[int, ...], int | None], Taken | None] = {}
    patterns: dict[Plan, Printed] = {}
    gap = len(recording.events) // 2 if recording.dropped else None
    for index, event in enumerate(recording.events):
        if index == gap:
            # The dropped events may have lengthened any variable.
            passed.clear()
            for state in states.values():
                state.forget_searches()
        matching, move = event.matching, event.move
        path = matching.path
        stage = 0 if matching.condition is None else matching.condition + 1
        if event.kind == events.STARTED or matching not in states:
            outer = passed.get((path, stage - 1) if stage else (path[:-1], None))
            states[matching] = _Progress(matching, outer)
        state = states[matching]
        if move is not None:
            number = state.numbers[move]
        else:
            number = len(state.numbers) if event.kind == events.MATCHED else 0
        way_back = (
            move is not None
            and move.kind == ranges.SEARCH
            and (event.kind == events.LENGTHENED or (index != gap and steps[-1].is_an_end))
        )
        if (look := event.look) is not None:
            way_back = look.way_back
        held = state.taken.get(number) if way_back else None
        taken = state.before(number)
        if move is not None and event.kind != events.FAILED and not (look and look.inside):
            taken = Taken(matching, move, event.start, event.stop, taken, look)
            state.taken[number] = taken
        elif event.kind == events.MATCHED:
            passed[path, stage] = passed[path, None] = taken
        dropped = recording.dropped if index == gap else 0
        if (plan := matching.plan) not in patterns:
            on_values = matching.sentence.on_values
            patterns[plan] = print_pattern(plan.pattern) if on_values else Printed([], {})
        progress = stage, number
        steps.append(SearchStep(event, taken, progress, way_back, held, dropped, patterns[plan]))
    return steps


def furthest_failure(steps: list[SearchStep]) -> SearchStep | None:
    """Give the first of the failures that came nearest to a match."""
    failures = [step for step in steps if step.failed and not step.is_inner]
    return max(failures, key=lambda step: (not step.way_back, step.progress), default=None)


def by_sentence(steps: list[SearchStep]) -> dict[tuple[int, ...], list[SearchStep]]:
    by_path: dict[tuple[int, ...], list[SearchStep]] = {}
    for step in steps:
        by_path.setdefault(step.event.matching.path, []).append(step)
    return by_path

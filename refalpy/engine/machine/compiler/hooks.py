"""The variants that a host can stop and look into. Plain runs have none of these instructions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.tree import Sentence, Var
from ... import ranges
from ...ranges import Move, Plan
from .. import events
from .ops import Label, Op
from .patterns import Matcher
from .sentences import Emitter

if TYPE_CHECKING:
    from .ops import Code
    from .scope import Cell, Gap, Scope
    from .sentences import Subject

# What a machine's `watch` may ask to stop at.
STEPS = 1
MOVES = 2

CHOSEN = "chosen"
SEARCHING = "searching"  # A search is about to begin.


def bindings_table(sentences: tuple[Sentence, ...], scope: Scope, out: Code) -> list[Any]:
    """Say where each variable is: captured ones first, then in the order of the text."""
    parts = (part for sentence in sentences for _, part in sentence.parts())
    written = dict.fromkeys(token.name for part in parts for token in part if type(token) is Var)
    names = [*(name for name in scope.bound if name not in written), *written]
    return [(name, scope.locate(name, out)) for name in names if name in scope.bound]


def checkpoint(callee: object, last: int, jump: Label | None = None) -> Op:
    return Op("checkpoint", last, jump=jump, payload=callee)


def entry(callee: object) -> Op:
    return Op("checkpoint", 1, 0, False, True, payload=callee)


def chosen(sentence: Sentence | None, path: tuple[int, ...], table: list[Any]) -> Op:
    return Op("event", STEPS, payload=(CHOSEN, sentence, path, table))


class HookEmitter(Emitter):
    """Keeps the machine told which call it is in and where that call's nodes end."""

    def before_allocating(self, scope: Scope, out: Code) -> None:
        last = scope.before[scope.end]
        out.append(Op("checkpoint", last, scope.registers + 1, True, payload=self.function))

    def conclude(self, sentence: Sentence, early: bool, scope: Scope, out: Code) -> None:
        self.before_allocating(scope, out)
        table = bindings_table(scope.sentences, scope, out)
        out.append(chosen(sentence, scope.path, table))
        super().conclude(sentence, early, scope, out)

    def build_value(
        self,
        items: list[Any],
        credit: int,
        moves: dict[Cell, int],
        catches: bool,
        scope: Scope,
        out: Code,
    ) -> Subject:
        self.before_allocating(scope, out)
        subject = super().build_value(items, credit, moves, catches, scope, out)
        if isinstance(out[-1], Op) and out[-1].name == "resume":
            self.resumed(out[-1], scope)
            out.append(checkpoint(self.function, scope.before[scope.end]))
        return subject

    def resumed(self, resume: Op, scope: Scope) -> None:
        pass

    def attach(self, first: int, end: int, scope: Scope, out: Code) -> Subject:
        last = scope.before[scope.end]
        subject = super().attach(first, end, scope, out)
        out.append(checkpoint(self.function, end))
        scope.fail = self.set_aside(checkpoint(self.function, last, scope.fail))
        return subject


class Site:
    """A pattern's place in the code. Each time the machine gets there makes a new `Matching`."""

    def __init__(self, scope: Scope, plan: Plan) -> None:
        self.parts = scope.sentences[-1], scope.path, scope.condition, plan
        self.borders = 0, 0


def _report(kind: str, site: Site, *details: Any, jump: Label | None = None) -> Op:
    return Op("event", MOVES, jump=jump, payload=(kind, site, *details))


class _RecordedMatcher(Matcher):
    """Makes the same moves, and reports each with the registers of the nodes round its span."""

    def match(self, left: Gap, right: Gap) -> list[Cell]:
        if not self.scope.path:  # A closure takes what it captured.
            return Matcher(self.scope, self.pattern, self.variant, self.out).match(left, right)
        self.site = Site(self.scope, self.plan)
        self.site.borders = self.scope.borders(left, right, self.out)
        self.out.append(_report(events.STARTED, self.site))
        cells = super().match(left, right)
        self.out.append(_report(events.MATCHED, self.site))
        return cells

    def make(self, move: Move, low: int, high: int) -> None:
        scope, way_back, failed, start = self.scope, self.scope.fail, Label(), Label()
        self.out += [Op("jump", jump=start), failed]
        self.out += [_report(events.FAILED, self.site, move, low, high, 0, jump=way_back), start]
        if move.kind == ranges.SEARCH:
            self.out.append(_report(SEARCHING, self.site))
        scope.fail = failed
        super().make(move, low, high)
        if scope.fail is failed:
            scope.fail = way_back
        # The last number says that the right node is inside the span (1), or the left one (-1).
        if move.kind in (ranges.CLOSED, ranges.EMPTY):
            span = low, high, 0
        elif move.left:
            span = low, scope.before[self.gap(move.stop)], 1
        else:
            span = scope.after[self.gap(move.start)], high, -1
        self.out.append(_report(events.TOOK, self.site, move, *span))


class RecordedEmitter(HookEmitter):
    matcher = _RecordedMatcher

    def resumed(self, resume: Op, scope: Scope) -> None:
        conditions, index = scope.sentences[-1].conditions, scope.condition or 0
        plan = Plan(conditions[index].pattern if index < len(conditions) else (), scope.bound)
        resume.jump = self.set_aside(_report(events.NO_VALUE, Site(scope, plan), jump=resume.jump))

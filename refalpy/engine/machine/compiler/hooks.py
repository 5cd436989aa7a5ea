"""The variants that a host can stop and look into. Plain runs have none of these instructions."""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any, NamedTuple
from ....model.python_tree import AnyOf, Capture, Derived, is_run
from ....model.tree import Sentence, Var
from ... import ranges
from ...ranges import Move, Plan
from .. import events
from .ops import Label, Op
from .patterns import Matcher
from .python_patterns import Indexed, Position, ValueMatcher
from .scope import Slice, Value
from .sentences import Emitter

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ....model.tree import Tokens
    from .ops import Code
    from .scope import Cell, Gap, Location, Scope
    from .sentences import Subject

# What a machine's `watch` may ask to stop at.
STEPS = 1
MOVES = 2

CHOSEN = "chosen"
SEARCHING = "searching"  # A search is about to begin.
CUTTING = "cutting"  # A search is about to fail, since a later one has shown it to be in vain.


def bindings_table(sentences: tuple[Sentence, ...], scope: Scope, out: Code) -> list[Any]:
    """Say where each variable is: captured ones first, then in the order of the text."""
    parts = (part for sentence in sentences for _, part in sentence.parts())
    tokens = (each.variable if type(each) is Capture else each for part in parts for each in part)
    written = dict.fromkeys(token.name for token in tokens if type(token) is Var)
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
        self.parts = scope.sentences[-1], scope.path, scope.condition
        self.plan = plan
        self.subject: list[Location] = []
        self.borders = 0, 0
        self.origin = Position()  # Where a subject that is a slice starts in its sequence.


def _report(kind: str, site: Site, *details: Any, jump: Label | None = None) -> Op:
    return Op("event", MOVES, jump=jump, payload=(kind, site, *details))


def _cutting(site: Site, search: Move, later: Move, fail: Label, out: Code) -> Label:
    cut, past = Label(), Label()
    out += [Op("jump", jump=past), cut, _report(CUTTING, site, search, later, jump=fail), past]
    return cut


class _RecordedMatcher(Matcher):
    """Makes the same moves, and reports each with the registers of the nodes round its span."""

    def match(self, left: Gap, right: Gap) -> list[Cell]:
        if not self.scope.path:  # A closure takes what it captured.
            return Matcher(self.scope, self.pattern, self.variant, self.out).match(left, right)
        self.site = Site(self.scope, self.plan)
        self.site.borders = self.scope.borders(left, right, self.out)
        self.site.subject.append(self.site.borders)
        self.out.append(_report(events.STARTED, self.site))
        cells = super().match(left, right)
        self.out.append(_report(events.MATCHED, self.site))
        return cells

    def cut_short(self, search: Move, later: Move) -> Label:
        return _cutting(self.site, search, later, self.scope.fail, self.out)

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


class Sight(NamedTuple):
    """Says which registers to make a `Look` of. Register 0 stands for the whole subject, and the
    end of a run in it is counted from the right."""

    move: Move | None  # Of the site's own plan.
    kind: str
    start: int
    stop: int
    inside: tuple[int, ...]
    is_choice: bool = False  # Whether a way back may lead to it.
    place: tuple[tuple[str, Any], ...] = ()
    register: int = 0
    run: tuple[Position, Position] | None = None
    test: str = ""
    wanted: Any = None


_FETCHING = {"attribute": events.ATTRIBUTE, "key": events.KEY}


class _RecordedValueMatcher(ValueMatcher):
    """Makes the same moves, and reports each, and each test that fails, with a `Sight`."""

    def __init__(self, scope: Scope, pattern: Tokens, variant: int, out: Code) -> None:
        super().__init__(scope, pattern, variant, out)
        self.site = Site(scope, Plan(pattern, scope.bound))
        self.places: dict[int, tuple[tuple[str, Any], ...]] = {}  # Of the values, by register.
        self.offset = 0  # Where this pattern starts in that of the site.
        self.outer: Sight | None = None  # The move that this pattern is a part of.
        # The move that is being made, with its range; and where its failures go.
        self.sight = Sight(None, "", 0, len(pattern), (), run=(Position(), Position()))
        self.failed = self.way_back = scope.fail

    def report(self, kind: str, *sight: Sight) -> None:
        self.out.append(_report(kind, self.site, *sight))

    def failure(self, sight: Sight) -> Label:
        failed, past = Label(), Label()
        report = _report(events.FAILED, self.site, sight, jump=self.way_back)
        self.out += [Op("jump", jump=past), failed, report, past]
        return failed

    def of_value(self, register: int) -> Sight:
        return self.sight._replace(place=self.places.get(register, ()), register=register, run=None)

    def match(self, left: Gap, right: Gap) -> list[Cell]:
        self.site.subject.append(self.scope.borders(left, right, self.out))
        self.report(events.STARTED)
        cells = super().match(left, right)
        self.report(events.MATCHED)
        return cells

    def match_items(self, items: list[Any]) -> None:
        for index, item in enumerate(items):
            self.site.subject.append(item if type(item) is Slice else [item.register])
            if type(item) is Slice:
                self.site.origin = Position(item.register + 1)
            else:
                self.places[item.register] = ((events.INDEX, Position(0, index)),)
        self.report(events.STARTED)
        super().match_items(items)
        self.report(events.MATCHED)

    def take_nodes(self, outline: list[Var], left: Gap, right: Gap) -> tuple[list[Any], list[Cell]]:
        self.scope.fail = self.failure(self.sight)
        values, cells = super().take_nodes(outline, left, right)
        self.scope.fail = self.way_back
        tail = next((at for at, each in enumerate(outline) if each.long), len(outline))
        self.tail_run = Position(0, tail), Position(0, tail + 1 - len(outline))
        for index, value in enumerate(values if outline[:1] and outline[0].name != "e.#0" else ()):
            at = Position(0, index if index < tail else index - len(values))
            self.places[value[0].register] = ((events.INDEX, at),)
        return values, cells

    def make_moves(self) -> None:
        self.plan = Plan(self.pattern, self.scope.bound)
        if self.outer is None:
            self.site.plan = self.plan
        for move in self.plan.moves:
            if move.start != self.tail:
                self.make(move)
            else:
                move.kind = ranges.CLOSED  # The nodes that were left have given it its value.
                sight = Sight(move, move.kind, move.start, move.stop, (), run=self.tail_run)
                self.report(events.TOOK, sight)
        self.cuts.matched()

    def cut_short(self, search: Move, later: Move) -> Label:
        return _cutting(self.site, search, later, self.scope.fail, self.out)

    def make(self, move: Move) -> None:
        scope, source = self.scope, self.sources[move.owner]
        token = self.pattern[move.start] if move.start < move.stop else None
        is_entered = move.kind == ranges.ENTER or not ranges.is_postponed(token)
        self.sight = Sight(
            self.outer.move if self.outer else move,
            move.kind,
            self.offset + move.start,
            self.offset + move.stop,
            (*self.outer.inside, self.outer.start) if self.outer else (),
            move.kind == ranges.SEARCH or (type(token) in (AnyOf, Derived) and is_entered),
        )
        if move.kind == ranges.ENTER:
            self.sight = self.of_value(self.viewed[move.start].register)
        elif isinstance(source, Indexed):
            self.sight = self.of_value(source.sequence)._replace(run=(source.low, source.high))
        before, self.way_back = self.sight, scope.fail
        self.failed = scope.fail = self.failure(before)
        if before.is_choice:
            self.report(SEARCHING, before)
        super().make(move)
        if scope.fail is self.failed:
            scope.fail = self.way_back
        self.report(events.TOOK, self.taken_by(move, before))

    def taken_by(self, move: Move, before: Sight) -> Sight:
        if move.kind == ranges.EMPTY:
            return before
        if move.kind == ranges.EDGE:
            low, high = map(self.edges.get, sorted((move.start, self.pairs[move.start])))
            # The first of the two edges takes nothing.
            return (
                before._replace(run=(low, high))
                if low and high
                else before._replace(kind=ranges.EMPTY)
            )
        if not is_run(self.pattern[move.start]):
            assert isinstance(self.taken, Value)
            return self.of_value(self.taken.register)
        assert before.run is not None
        (start, stop), source = before.run, self.indexed(move)
        return before._replace(run=(start, source.low) if move.left else (source.high, stop))

    def take(self, move: Move, is_wanted: bool = True) -> Value:
        return super().take(move)  # What `t_` takes is shown too.

    def test(self, name: str, *operands: int, **more: Any) -> None:
        fail = self.scope.fail
        if fail is self.failed and name != "item":
            sight, wanted = self.sight, more.get("payload", more.get("symbol"))
            if name in ("is_same", "same_items"):
                wanted = Value(operands[1]) if name == "is_same" else Slice(operands[1])
            if name == "next_derived":
                assert isinstance(self.taken, Value)
                sight = self.of_value(self.taken.register)
            elif sight.kind and name not in ("has_room", "same_items"):
                has_target = name in (*_FETCHING, "is_sequence", "is_text")
                sight = self.of_value(operands[has_target])
            self.scope.fail = self.failure(sight._replace(test=name, wanted=wanted))
        super().test(name, *operands, **more)
        self.scope.fail = fail

    def fetch(self, name: str, *operands: int, **more: Any) -> Value:
        value = super().fetch(name, *operands, **more)
        if name == "item":
            way = events.INDEX, Position(operands[1], more["symbol"])
        else:
            way = _FETCHING[name], more["payload"][0] if name == "key" else more["payload"]
        self.places[value.register] = (*self.places.get(operands[0], ()), way)
        return value

    def derive(self, view: Derived, value: Value, count: int) -> list[Value]:
        parts = super().derive(view, value, count)
        place = (*self.places.get(value.register, ()), (events.WITHIN, None))
        self.places |= {part.register: place for part in parts}
        return parts

    def inner(self, start: int, stop: int, values: Sequence[Value]) -> None:
        matcher = type(self)(self.scope, self.pattern[start:stop], self.variant, self.out)
        matcher.site, matcher.places = self.site, self.places
        matcher.offset, matcher.outer = self.offset + start, self.sight
        ValueMatcher.match_items(matcher, list(values))


class RecordedEmitter(HookEmitter):
    def matcher(self) -> type[Matcher]:
        return _RecordedMatcher

    def value_matcher(self) -> type[ValueMatcher]:
        return _RecordedValueMatcher

    def resumed(self, resume: Op, scope: Scope) -> None:
        conditions, index = scope.sentences[-1].conditions, scope.condition or 0
        plan = Plan(conditions[index].pattern if index < len(conditions) else (), scope.bound)
        resume.jump = self.set_aside(_report(events.NO_VALUE, Site(scope, plan), jump=resume.jump))

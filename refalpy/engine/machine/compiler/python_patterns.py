"""The moves of a pattern over Python's values become operations.

Only the top level of a call lies in nodes. Inside a value nothing is converted: a range is a
sequence with two indexes, and an item is fetched into a register when a move needs it.
"""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any, NamedTuple
from ....model.python_tree import (
    MAKE_LIST,
    MISSING,
    AllOf,
    AnyOf,
    Capture,
    Characters,
    Derived,
    Fields,
    InstanceOf,
    Items,
    Keys,
    NoneOf,
    PyValue,
    Repeat,
    bound_variables,
    children,
    is_run,
    length_bounds,
)
from ....model.tree import Tokens, Var, partners
from ... import ranges
from ...ranges import Move, Plan
from .ops import Label, Op
from .patterns import Cuts, Matcher
from .python_results import as_slice, call_python, value_items
from .scope import Cell, Gap, Scope, Slice, Value

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ....model.tree import View
    from .ops import Code


class Position(NamedTuple):
    """An index: that in a register, plus an offset. Register 0 stands for zero."""

    base: int = 0
    offset: int = 0

    def plus(self, distance: int) -> Position:
        return Position(self.base, self.offset + distance)


class Indexed:
    """What is left of a sequence. It is known to hold the `least` values that its tokens need."""

    def __init__(self, sequence: int, low: Position, high: Position, is_text: bool = False) -> None:
        self.sequence = sequence
        self.low = low
        self.high = high
        self.is_text = is_text
        self.least = 0
        self.is_exact = False  # Whether its length has been seen to be just that.


class ValueMatcher:
    """Matches a pattern with Python values, and binds its variables in the scope."""

    def __init__(self, scope: Scope, pattern: Tokens, variant: int, out: Code) -> None:
        self.scope = scope
        self.pattern = pattern
        self.variant = variant
        self.out = out
        self.pairs = partners(pattern)
        # By where a range starts: its sequence, or how to fetch each of its values in turn.
        self.sources: dict[int, Indexed | list[Callable[[], Value]]] = {}
        self.viewed: dict[int, Value] = {}  # By where a view starts.
        self.cuts = Cuts(scope, out)
        self.edges: dict[int, Position] = {}
        self.taken: Value | Slice | None = None  # What the latest move looked at.
        self.tail: int | None = None  # Where the variable stands that is matched in nodes.

    def match(self, left: Gap, right: Gap) -> list[Cell]:
        """Match the nodes between two gaps. The tail of `t_x, e_rest` stays there, to splice."""
        pattern, scope = self.pattern, self.scope
        items = children(pattern, self.pairs, 0, len(pattern))
        runs = [position for position in items if is_run(pattern[position])]
        has_capture = any(type(token) is Capture for token in pattern)
        if has_capture or len(runs) > 1 or (runs and not self.is_free(pattern[runs[0]])):
            (whole,), cells = self.take_nodes([Var("e.#0")], left, right)
            self.match_slice(as_slice(whole, scope, self.out))
            return cells
        outline = [pattern[at] if at in runs else Var(f"s.#{at}") for at in items]
        values, cells = self.take_nodes(outline, left, right)
        self.tail = runs[0] if runs else None
        self.sources[0] = [_known(value) for (value,) in values]
        self.make_moves()
        return cells

    def is_free(self, token: object) -> bool:
        if type(token) is not Var or token.restrictions:
            return False
        uses = sum(type(each) is Var and each.name == token.name for each in self.pattern)
        return token.anonymous or (uses == 1 and token.name not in self.scope.bound)

    def take_nodes(self, outline: list[Var], left: Gap, right: Gap) -> tuple[list[Any], list[Cell]]:
        cells = Matcher(self.scope, tuple(outline), self.variant, self.out).match(left, right)
        return [self.scope.bound.pop(each.name) for each in outline if "#" in each.name], cells

    def match_items(self, items: list[Any]) -> None:
        """Match values that are at hand, without making nodes of them."""
        pattern, scope = self.pattern, self.scope
        top = self.top_level()
        is_plain = all(type(item) is Value for item in items)
        is_fixed = not any(is_run(token) or type(token) is Capture for token in top)
        if is_plain and is_fixed and len(items) == len(top):
            self.sources[0] = [_known(item) for item in items]
            self.make_moves()
        elif is_plain and items and len(top) == 1 and not is_fixed and self.is_free(top[0]):
            scope.bound |= {} if pattern[0].anonymous else {pattern[0].name: tuple(items)}
        elif len(items) == 1 and type(items[0]) is Slice:
            self.match_slice(items[0])
        else:
            self.open_sequence(0, len(pattern), call_python(MAKE_LIST, items, scope, self.out))
            self.make_moves()

    def top_level(self) -> list[object]:
        tokens, position = [], 0
        while position < len(self.pattern):
            tokens.append(self.pattern[position])
            position = self.pairs.get(position, position) + 1
        return tokens

    def match_slice(self, whole: Slice) -> None:
        first = whole.register
        self.match_indexed(Indexed(first, Position(first + 1), Position(first + 2)))

    def match_indexed(self, source: Indexed) -> None:
        source.least, most = length_bounds(self.pattern, self.pairs, 0, len(self.pattern))
        source.is_exact = source.least == most
        self.require_room(source.low, source.high, source.least, source.is_exact)
        self.sources[0] = source
        self.make_moves()

    def make_moves(self) -> None:
        # The tail has its value already, but must not change the order of the moves.
        tail = "" if self.tail is None else self.pattern[self.tail].name
        self.plan = Plan(self.pattern, self.scope.bound.keys() - {tail})
        for move in self.plan.moves:
            if move.start != self.tail:
                self.make(move)
        self.cuts.matched()

    def cut_short(self, search: Move, later: Move) -> Label:
        return self.scope.fail

    def make(self, move: Move) -> None:
        _MOVES[move.kind](self, move)

    def test(self, name: str, *operands: int, **more: Any) -> None:
        self.out.append(Op(name, *operands, jump=self.scope.fail, **more))

    def fetch(self, name: str, *operands: int, **more: Any) -> Value:
        target = self.scope.reserve()
        self.test(name, target, *operands, **more)
        return Value(target)

    def item(self, sequence: int, at: Position) -> Value:
        return self.fetch("item", sequence, at.base, symbol=at.offset)

    def require_room(self, low: Position, high: Position, count: int, exact: bool = False) -> None:
        distance = count + low.offset - high.offset
        self.test("has_room", low.base, high.base, exact, symbol=distance)

    def set_index(self, register: int, at: Position) -> Position:
        self.out.append(Op("offset", register, at.base, symbol=at.offset))
        return Position(register)

    def slice_of(self, source: Indexed, low: Position, high: Position) -> Slice:
        first = self.scope.reserve(3)
        self.out.append(Op("alias", first, source.sequence))
        self.set_index(first + 1, low)
        self.set_index(first + 2, high)
        self.taken = Slice(first, source.is_text)
        return self.taken

    def indexed(self, move: Move) -> Indexed:
        source = self.sources[move.owner]
        assert isinstance(source, Indexed)
        return source

    def take(self, move: Move, is_wanted: bool = True) -> Value:
        """Take one value off the move's end of its range."""
        source = self.sources[move.owner]
        if not isinstance(source, Indexed):
            self.taken = source.pop(0 if move.left else -1)()
            return self.taken
        source.least -= 1
        if move.left:
            at, source.low = source.low, source.low.plus(1)
        else:
            at = source.high = source.high.plus(-1)
        self.taken = self.item(source.sequence, at) if is_wanted else Value(0)
        return self.taken

    def constants(self, move: Move) -> None:
        for token in self.pattern[move.start : move.stop][:: 1 if move.left else -1]:
            is_singleton = any(token.value is each for each in (None, True, False))
            name = "is_identical" if is_singleton else "is_equal"
            self.test(name, self.take(move).register, symbol=token)

    def bind(self, move: Move) -> None:
        variable = self.pattern[move.start]
        is_wanted = not variable.anonymous or variable.kind == "s" or bool(variable.restrictions)
        value = self.take(move, is_wanted)
        self.restrict(variable, value)
        if not variable.anonymous:
            self.scope.bound[variable.name] = (value,)

    def restrict(self, variable: Var, value: Value) -> None:
        if variable.kind == "s":
            self.test("is_leaf", value.register)
        for restriction in variable.restrictions:
            if type(restriction) is InstanceOf:
                self.require_class(value, restriction.types)
            else:
                self.test("satisfies", value.register, payload=restriction.accepts)

    def require_class(self, value: Value, types: tuple[type, ...]) -> None:
        self.test("is_instance", value.register, payload=types[0] if len(types) == 1 else types)

    def restrict_each(self, variable: Var, source: Indexed, low: Position, high: Position) -> None:
        if variable.restrictions:
            at, again, done = self.set_index(self.scope.reserve(), low), Label(), Label()
            self.out.append(again)
            self.out.append(Op("has_room", at.base, high.base, jump=done, symbol=1 - high.offset))
            self.restrict(variable, self.item(source.sequence, at))
            self.out += [Op("advance", at.base, jump=again, symbol=1), done]

    def define(self, variable: Var, source: Indexed, low: Position, high: Position) -> None:
        if not variable.anonymous:
            self.scope.bound[variable.name] = self.slice_of(source, low, high)

    def repeat(self, move: Move) -> None:
        """A variable that has a value must recur."""
        variable = self.pattern[move.start]
        known: Any = self.scope.bound[variable.name]
        if not variable.long:
            value = self.take(move)
            self.test("is_same", value.register, known[0].register)
            self.restrict(variable, value)
            return
        source, known = self.indexed(move), as_slice(known, self.scope, self.out)
        near = source.low if move.left else source.high
        far = Position(self.scope.reserve())
        operands = far.base, near.base, known.register, move.left
        self.out.append(Op("skip_slice", *operands, symbol=near.offset))
        source.low, source.high = (far, source.high) if move.left else (source.low, far)
        source.least -= variable.kind == "v"
        self.require_room(source.low, source.high, source.least)
        ends = (near, far) if move.left else (far, near)
        self.test("same_items", self.slice_of(source, *ends).register, known.register)
        self.restrict_each(variable, source, *ends)

    def closed(self, move: Move) -> None:
        variable, source = self.pattern[move.start], self.indexed(move)
        self.restrict_each(variable, source, source.low, source.high)
        self.define(variable, source, source.low, source.high)
        source.low = source.high

    def empty(self, move: Move) -> None:
        source = self.sources[move.owner]
        if isinstance(source, Indexed) and not source.is_exact:
            self.require_room(source.low, source.high, 0, exact=True)

    def search(self, move: Move) -> None:
        variable, source, scope = self.pattern[move.start], self.indexed(move), self.scope
        self.cuts.opening(move)
        if type(variable) is Repeat:
            self.longest_first(move, variable, source)
            return
        end, again, ready = self.set_index(scope.reserve(), source.low), Label(), Label()
        source.least -= variable.kind == "v"
        self.out += [Op("jump", jump=again if variable.kind == "v" else ready), again]
        self.cuts.lengthening(move, self.cut_short)
        self.out.append(Op("advance", end.base, symbol=1))
        self.require_room(end, source.high, source.least)
        if variable.restrictions:  # A value that fails would be in every longer run too.
            self.restrict(variable, self.item(source.sequence, end.plus(-1)))
        self.out.append(ready)
        scope.fail = again
        self.define(variable, source, source.low, end)
        source.low = end

    def longest_first(self, move: Move, repeat: Repeat, source: Indexed) -> None:
        scope, start, stop = self.scope, move.start + 1, move.stop - 1
        width = len(children(self.pattern, self.pairs, start, stop))
        source.least -= width * repeat.least
        end, outer = self.set_index(scope.reserve(), source.low), scope.fail
        more, again, done = Label(), Label(), Label()
        self.out.append(more)
        scope.fail = done
        self.require_room(end, source.high, source.least + width)
        if repeat.most is not None:
            self.require_room(end, source.low, width * (1 - repeat.most))
        self.test_only(start, stop, [self.item(source.sequence, end.plus(k)) for k in range(width)])
        self.out += [Op("advance", end.base, jump=more, symbol=width), again]
        scope.fail = outer
        self.cuts.lengthening(move, self.cut_short)
        self.out += [Op("advance", end.base, symbol=-width), done]
        self.require_room(source.low, end, width * repeat.least)
        scope.fail, source.low = again, end

    def inner(self, start: int, stop: int, values: Sequence[Value]) -> None:
        matcher = ValueMatcher(self.scope, self.pattern[start:stop], self.variant, self.out)
        matcher.match_items(list(values))

    def test_only(self, start: int, stop: int, values: Sequence[Value]) -> None:
        """Match a part of the pattern, and forget what it binds and its ways back."""
        bound, fail = self.scope.bound.copy(), self.scope.fail
        self.inner(start, stop, values)
        self.scope.bound, self.scope.fail = bound, fail

    def edge(self, move: Move) -> None:
        """One end of `e_x @ ...`. The variable has its value when both are known."""
        source, other = self.indexed(move), self.pairs[move.start]
        self.edges[move.start] = source.low if move.left else source.high
        if other not in self.edges:
            return
        first, last = sorted((move.start, other))
        variable, low, high = self.pattern[first].variable, self.edges[first], self.edges[last]
        if variable.kind == "v":
            self.require_room(low, high, 1)
        self.restrict_each(variable, source, low, high)
        if variable.name in self.scope.bound and not variable.fresh:
            known = as_slice(self.scope.bound[variable.name], self.scope, self.out)
            self.test("same_items", self.slice_of(source, low, high).register, known.register)
        else:
            self.define(variable, source, low, high)

    def brackets(self, move: Move) -> None:
        self.viewed[move.start] = self.take(move)
        if not ranges.is_postponed(self.pattern[move.start]):
            self.enter(move)

    def enter(self, move: Move) -> None:
        view: View = self.pattern[move.start]
        self.taken = value = self.viewed[move.start]
        start, stop, register = move.start + 1, move.stop - 1, value.register
        inside = children(self.pattern, self.pairs, start, stop)
        parts = [(each, self.pairs.get(each, each) + 1) for each in inside]
        if isinstance(view, Items | Characters):
            self.open_sequence(start, stop, value, isinstance(view, Characters))
        elif isinstance(view, Fields):
            self.require_class(value, view.types)
            self.sources[start] = [self.later("attribute", register, name) for name in view.names]
        elif isinstance(view, Keys):
            self.test("is_mapping", register)
            keys = zip(view.keys, view.defaults, strict=True)
            self.sources[start] = [self.later("key", register, each) for each in keys]
        elif isinstance(view, AllOf):
            self.sources[start] = [_known(value)] * len(parts)
        elif isinstance(view, Derived):
            self.sources[start] = [_known(each) for each in self.derive(view, value, len(parts))]
        elif isinstance(view, AnyOf):
            self.alternatives(parts, value)
        else:
            assert isinstance(view, NoneOf)
            for part in parts:
                fail, self.scope.fail = self.scope.fail, Label()
                self.test_only(*part, [value])
                self.out += [Op("jump", jump=fail), self.scope.fail]
                self.scope.fail = fail

    def later(self, name: str, register: int, payload: object) -> Callable[[], Value]:
        return lambda: self.fetch(name, register, payload=payload)

    def open_sequence(self, start: int, stop: int, value: Value, is_text: bool = False) -> None:
        least, most = length_bounds(self.pattern, self.pairs, start, stop)
        length = self.scope.reserve()
        name = "is_text" if is_text else "is_sequence"
        self.test(name, length, value.register, least == most, symbol=least)
        source = Indexed(value.register, Position(), Position(length), is_text)
        source.least, source.is_exact = least, least == most
        self.sources[start] = source

    def derive(self, view: Derived, value: Value, count: int) -> list[Value]:
        scope, again = self.scope, Label()
        known = [scope.bound.get(name, (PyValue(MISSING),)) for name in view.inputs]
        inputs = value_items([value, *(each[0] for each in known)], scope, self.out)  # type: ignore[index]
        first = scope.reserve(1 + count)
        payload = view.derive, [each.register for each in inputs]
        self.out += [Op("derive", first, payload=payload), again]
        self.test("next_derived", first, count)
        scope.fail = again
        return [Value(first + 1 + index) for index in range(count)]

    def alternatives(self, parts: list[tuple[int, int]], value: Value) -> None:
        """Each alternative puts what it binds in the same registers, and its own number in
        `chosen`, by which backtracking finds its way into it again."""
        scope, before, outer = self.scope, self.scope.bound, self.scope.fail
        variables = bound_variables(self.pattern[slice(*parts[0])]) if parts else []
        new = {each.name: each.long for each in variables if each.fresh or each.name not in before}
        shared = {name: scope.reserve(3 if is_long else 1) for name, is_long in new.items()}
        chosen, fitted, ways_back = scope.reserve(), Label(), []
        joined: dict[str, Any] = {}
        for number, part in enumerate(parts):
            scope.bound, scope.fail = before.copy(), (following := Label())
            self.inner(*part, [value])
            for name, register in shared.items():
                found: Any = scope.bound[name]
                joined[name] = Slice(register, found.is_text) if new[name] else (Value(register),)
                source = found.register if new[name] else found[0].register
                self.out += [
                    Op("alias", register + k, source + k) for k in range(1 + 2 * new[name])
                ]
            self.out += [Op("constant", chosen, symbol=number), Op("jump", jump=fitted), following]
            ways_back.append(scope.fail)
        again = Label()
        self.out += [Op("jump", jump=outer), again]
        for number, way_back in enumerate(ways_back):
            self.out.append(Op("has_room", 0, chosen, jump=way_back, symbol=number + 1))
        self.out.append(fitted)
        scope.bound, scope.fail = before | joined, again


def _known(value: Value) -> Callable[[], Value]:
    return lambda: value


_MOVES = {
    ranges.SYMBOL: ValueMatcher.constants,
    ranges.RUN: ValueMatcher.constants,
    ranges.BRACKETS: ValueMatcher.brackets,
    ranges.ENTER: ValueMatcher.enter,
    ranges.EDGE: ValueMatcher.edge,
    ranges.BIND: ValueMatcher.bind,
    ranges.REPEAT: ValueMatcher.repeat,
    ranges.CLOSED: ValueMatcher.closed,
    ranges.SEARCH: ValueMatcher.search,
    ranges.EMPTY: ValueMatcher.empty,
}

"""The moves of a pattern over Python's values become tests and loops.

Tests are made in the list machine's order, so users' callbacks see the same values on both engines.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.python_tree import (
    MAPPING_FLAG,
    MISSING,
    SEQUENCE_FLAG,
    AllOf,
    AnyOf,
    Characters,
    Derived,
    Fields,
    InstanceOf,
    Items,
    Keys,
    Repeat,
    bound_variables,
    children,
    length_bounds,
)
from ....model.tree import Tokens, Var
from ... import ranges
from ...ranges import Move, Plan
from .matching import Cuts
from .pieces import Index, Piece, Slice, Span, Term, Text, Unreachable, is_sequence, top_level
from .writer import CallSite

if TYPE_CHECKING:
    from collections.abc import Sequence

    from .writer import Writer


class _Rest:
    """What is left of a sequence. It is known to hold the `least` values that its tokens need."""

    def __init__(self, span: Span, least: int, is_exact: bool) -> None:
        self.span = span
        self.least = least
        self.is_exact = is_exact  # Whether its length has been seen to be just that.

    def cut(self, border: Index, left: bool = True) -> Span:
        """Take off one end, as far as the border."""
        ends = self.span._replace(high=border), self.span._replace(low=border)
        taken, self.span = ends if left else ends[::-1]
        return taken


class ValueMatcher:
    """Writes code that goes on only where the values fit, and binds the pattern's variables."""

    def __init__(self, out: Writer, pattern: Tokens) -> None:
        self.out = out
        self.pattern = pattern
        self.plan = Plan(pattern, out.bound)
        self.pairs = self.plan.pairs
        # By position: an item's value, or the code that fetches it or else gives MISSING.
        self.values: dict[int, Term | str] = {}
        self.rests: dict[int, _Rest] = {}  # By where a range starts.
        self.edges: dict[int, Index] = {}
        self.cuts = Cuts(out)

    def match(self, subject: list[Piece]) -> None:
        """Terms that are passed apart stay apart, and so does a run that is only handed on."""
        pattern, pieces, tail = self.pattern, list(subject), None
        items = top_level(pattern, self.pairs, 0, len(pattern))
        for end in 0, -1:
            while items and pieces and not is_sequence(pattern[items[end]]):
                if not isinstance(term := pieces[end], Term):
                    break
                self.values[items.pop(end)] = term
                del pieces[end]
        if len(items) == 1 and self.is_free(items[0]):
            self.define(pattern[tail := items[0]], *pieces)
        elif items:
            span, runs = self.out.as_span(pieces), sum(is_sequence(pattern[at]) for at in items)
            span = self.out.force(span) if runs > 1 else self.out.with_ends(span)
            self.open_range(0, items[0], self.pairs.get(items[-1], items[-1]) + 1, span)
        elif any(type(piece) is Term for piece in pieces):
            raise Unreachable
        elif pieces:
            self.out.test(f"{self.out.as_span(pieces).length()} == 0")
        for move in self.plan.moves:
            if move.start != tail:
                self.out.make_room()
                _MOVES[move.kind](self, move)
        self.cuts.matched()

    def is_free(self, position: int) -> bool:
        token = self.pattern[position]
        is_plain = type(token) is Var and token.kind == "e" and not token.restrictions
        return is_plain and any(
            move.start == position and move.kind == ranges.CLOSED for move in self.plan.moves
        )

    def open_range(self, owner: int, start: int, stop: int, span: Span) -> None:
        least, most = length_bounds(self.pattern, self.pairs, start, stop)
        self.out.test(f"{span.length()} {'==' if least == most else '>='} {least}")
        self.rests[owner] = _Rest(span, least, least == most)

    def take(self, position: int, move: Move, is_wanted: bool = True) -> Term:
        value = self.values.get(position)
        if isinstance(value, str):
            value = self.out.assign("x", f"PyValue({value})")
            self.out.test(f"{value.code}.value is not MISSING")
        elif value is None:
            rest = self.rests[move.owner]
            rest.least -= 1
            border = rest.span.low.plus(1) if move.left else rest.span.high.plus(-1)
            slot = rest.cut(border, move.left)
            value = _item(slot, slot.low, self.out) if is_wanted else Term("")
        return value

    def constants(self, move: Move) -> None:
        for position in range(move.start, move.stop)[:: 1 if move.left else -1]:
            self.out.make_room()
            wanted = self.pattern[position].value
            sign = "is" if wanted is None or type(wanted) is bool else "=="
            code = self.take(position, move).code
            self.out.test(f"{code}.value {sign} {self.out.names.constant(wanted)}")

    def bind(self, move: Move) -> None:
        variable = self.pattern[move.start]
        is_wanted = not variable.anonymous or variable.kind == "s" or bool(variable.restrictions)
        value = self.take(move.start, move, is_wanted)
        self.restrict(variable, value)
        self.define(variable, value)

    def define(self, variable: Var, *value: Piece) -> None:
        if not variable.anonymous:
            self.out.bound[variable.name] = list(value)

    def tests_of(self, variable: Var, value: Term) -> list[str]:
        plain, names = f"{value.code}.value", self.out.names
        return [f"shape_of(type({plain})) is None"] * (variable.kind == "s") + [
            f"isinstance({plain}, {self.classes(each.types)})"
            if type(each) is InstanceOf
            else f"satisfies(run, {names.of(each.accepts, 'RESTRICTION')}, {plain})"
            for each in variable.restrictions
        ]

    def classes(self, types: tuple[type, ...]) -> str:
        return self.out.names.of(types, f"CLASS_{'_'.join(each.__name__ for each in types)}")

    def restrict(self, variable: Var, value: Term) -> None:
        for test in self.tests_of(variable, value):
            self.out.test(test)

    def stop_at_misfit(self, variable: Var, span: Span, at: Index, out: Writer) -> None:
        out.line(f"if not ({' and '.join(self.tests_of(variable, _item(span, at, out)))}):")
        out.line("break", 1)

    def restrict_each(self, variable: Var, span: Span) -> None:
        if variable.restrictions:
            loop = self.out.fork()
            at = Index(loop.local("at"))
            loop.open(f"for {at} in run.search(range({span.low}, {span.high})):")
            self.stop_at_misfit(variable, span, at, loop)
            self.out.open("else:")

    def known_run(self, variable: Var) -> Span:
        span = self.out.as_span(self.out.bound[variable.name])
        return span if isinstance(span, Slice) else self.out.force(span)

    def repeat(self, move: Move) -> None:
        """A variable that has a value must recur."""
        variable, out = self.pattern[move.start], self.out
        if not variable.long:
            value, (first,) = self.take(move.start, move), out.bound[variable.name]
            assert isinstance(first, Term)
            out.test(f"same_value({value.code}.value, {first.code}.value)")
            self.restrict(variable, value)
            return
        rest, known = self.rests[move.owner], self.known_run(variable)
        start = f"{rest.span.low} + " if move.left else f"{rest.span.high} - "
        taken = rest.cut(Index(out.assign("border", f"{start}({known.length()})").code), move.left)
        rest.least -= variable.kind == "v"
        out.test(f"{rest.span.length()} >= {rest.least}")
        out.test(f"same_items({taken}, {known})")
        self.restrict_each(variable, taken)

    def closed(self, move: Move) -> None:
        variable, rest = self.pattern[move.start], self.rests[move.owner]
        self.restrict_each(variable, rest.span)
        self.define(variable, rest.cut(rest.span.high))

    def empty(self, move: Move) -> None:
        rest = self.rests.get(move.owner)
        if rest is not None and not rest.is_exact:
            self.out.test(f"{rest.span.low} == {rest.span.high}")

    def search(self, move: Move) -> None:
        variable, rest, out = self.pattern[move.start], self.rests[move.owner], self.out
        if type(variable) is Repeat:
            self.longest_first(move, variable, rest)
            return
        rest.least -= variable.kind == "v"
        span, end = rest.span, Index(out.local("end"))
        ends = f"range({span.low.plus(variable.kind == 'v')}, {span.high.plus(1 - rest.least)})"
        self.cuts.open_loop(move, f"for {end} in run.search({ends}):")
        if variable.restrictions:  # A value that fails would be in every longer run too.
            latest = out.fork()
            latest.open(f"if {end} > {span.low}:")
            self.stop_at_misfit(variable, span, end.plus(-1), latest)
        self.define(variable, rest.cut(end))

    def longest_first(self, move: Move, repeat: Repeat, rest: _Rest) -> None:
        span, out, inside = rest.span, self.out, (move.start + 1, move.stop - 1)
        width = len(children(self.pattern, self.pairs, *inside))
        rest.least -= width * repeat.least
        stop = str(span.high.plus(1 - rest.least - width))
        if repeat.most is not None:
            stop = f"min({stop}, {span.low.plus(width * repeat.most)})"
        longest = Index(out.assign("longest", str(span.low)).code)
        loop = out.fork()
        loop.open(f"for _ in run.search(range({span.low}, {stop}, {width})):")
        values = [_item(span, longest.plus(k), loop) for k in range(width)]
        self.unless_any([inside], values, loop)
        loop.line("break")
        loop.line(f"{longest} += {width}", -1)
        end, too_short = Index(out.local("end")), span.low.plus(width * repeat.least - 1)
        ends = f"range({longest}, {too_short}, -{width})"
        self.cuts.open_loop(move, f"for {end} in run.search({ends}):")
        rest.cut(end)

    def edge(self, move: Move) -> None:
        """One end of `e_x @ ...`. The variable has its value when both are known."""
        span, other = self.rests[move.owner].span, self.pairs[move.start]
        self.edges[move.start] = span.low if move.left else span.high
        if other not in self.edges:
            return
        first, last = sorted((move.start, other))
        variable = self.pattern[first].variable
        span = span._replace(low=self.edges[first], high=self.edges[last])
        if variable.kind == "v":
            self.out.test(f"{span.low} < {span.high}")
        self.restrict_each(variable, span)
        if variable.name in self.out.bound and not variable.fresh:
            self.out.test(f"same_items({span}, {self.known_run(variable)})")
        else:
            self.define(variable, span)

    def brackets(self, move: Move) -> None:
        self.values[move.start] = self.take(move.start, move)
        if not ranges.is_postponed(self.pattern[move.start]):
            self.enter(move)

    def enter(self, move: Move) -> None:
        view, value, out = self.pattern[move.start], self.take(move.start, move), self.out
        start, stop, plain = move.start + 1, move.stop - 1, f"{value.code}.value"
        inside, constant = children(self.pattern, self.pairs, start, stop), out.names.constant
        parts = [(each, self.pairs.get(each, each) + 1) for each in inside]
        found: Sequence[Term | str] = ()
        if isinstance(view, Items | Characters):
            is_text = isinstance(view, Characters)
            is_a_sequence = f"type({plain}).__flags__ & {SEQUENCE_FLAG}"
            out.test(f"isinstance({plain}, str)" if is_text else is_a_sequence)
            ends = Index(""), Index(out.assign("length", f"len({plain})").code)
            self.open_range(start, start, stop, (Text if is_text else Slice)(plain, *ends))
        elif isinstance(view, Fields):
            out.test(f"isinstance({plain}, {self.classes(view.types)})")
            found = [f"getattr({plain}, {constant(name)}, MISSING)" for name in view.names]
        elif isinstance(view, Keys):
            out.test(f"type({plain}).__flags__ & {MAPPING_FLAG}")
            keys = zip(view.keys, view.defaults, strict=True)
            found = [f"{plain}.get({constant(key)}, {constant(default)})" for key, default in keys]
        elif isinstance(view, AllOf):
            found = [value] * len(parts)
        elif isinstance(view, Derived):
            inputs: list[Any] = [out.bound.get(name) for name in view.inputs]
            given = [plain, *(f"{x[0].code}.value" if x else constant(MISSING) for x in inputs)]
            tuples = f"derived({out.names.of(view.derive, 'DERIVE')}({', '.join(given)}))"
            found = [Term(name) for name in [out.local("x") for _ in parts]]
            out.open_loop(f"for [{', '.join(x.code for x in found)}] in run.search({tuples}):")
        elif isinstance(view, AnyOf):
            self.alternatives(parts, value)
        else:
            self.unless_any(parts, [value], out)
        self.values.update(zip(inside, found, strict=False))

    def ways(self, parts: list[tuple[int, int]], values: list[Term], out: Writer) -> Any:
        """Start a generator that tries parts of the pattern in turn. Give its call, and the point
        in it at which each part has fitted."""
        inner = out.fork()
        generator = inner.start_function("ways", yields=True)
        inner.line("yield from ()" if not parts else "pass")
        return generator, (self.fitted(part, values, inner.fork()) for part in parts)

    def fitted(self, part: tuple[int, int], values: list[Term], out: Writer) -> Writer:
        ValueMatcher(out, self.pattern[slice(*part)]).match([*values])
        return out

    def unless_any(self, parts: list[tuple[int, int]], values: list[Term], out: Writer) -> None:
        generator, fits = self.ways(parts, values, out)
        for fit in fits:
            fit.line("yield True")
        out.open(CallSite("if not any({}):", generator, generator.parameters))

    def alternatives(self, parts: list[tuple[int, int]], value: Term) -> None:
        """Each way in which one fits gives the values of the variables that are new."""
        out = self.out
        variables = bound_variables(self.pattern[slice(*parts[0])]) if parts else []
        new = dict.fromkeys(x.name for x in variables if x.fresh or x.name not in out.bound)
        generator, fits = self.ways(parts, [value], out)
        for fit in fits:
            pieces = [fit.bound[name][0] for name in new]
            fit.line(f"yield [{', '.join(code for each in pieces for code in _held(each))}]")
        targets: list[str] = []
        for name, piece in zip(new, pieces if parts else (), strict=True):
            own = [out.local("x") for _ in _held(piece)]
            targets += own
            ends = map(Index, own[1:])
            is_run = isinstance(piece, Slice)
            out.bound[name] = [type(piece)(f"{own[0]}.value", *ends) if is_run else Term(own[0])]
        header = f"for [{', '.join(targets)}] in run.search({{}}):"
        out.open_loop(CallSite(header, generator, generator.parameters))


def _item(span: Span, at: Index, out: Writer) -> Term:
    code = f"{span.vector}[{at}]"
    return out.assign("x", f"PyValue({code})" if isinstance(span, Slice) else code)


def _held(piece: Piece) -> list[str]:
    if isinstance(piece, Span):
        return [piece.vector.removesuffix(".value"), str(piece.low), str(piece.high)]
    return [piece.code]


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

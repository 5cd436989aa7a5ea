"""The moves of a range tree become tests and loops."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.tree import OPEN, Tokens, Var
from ... import ranges
from ...ranges import Move, Plan
from ..runtime.terms import PLAIN, symbol_in
from .pieces import (
    Index,
    MaybeTerm,
    Piece,
    Span,
    Term,
    Unreachable,
    format_of,
    is_sequence,
    joined,
    shape,
    top_level,
)

if TYPE_CHECKING:
    from .writer import Writer

MOST_AT_ENDS = 16  # A pattern that reads more terms than this is given a list.


class _Middle:
    """What is left of a range between the terms at its ends, and how many items must share it."""

    def __init__(self, pieces: list[Piece], items: int) -> None:
        self.pieces = pieces
        self.items = items


class Cuts:
    """Ends the loops that the plan says are in vain. Each search that may cut another has a flag,
    set from when it opens until the pattern matches. A list holds it, since the code may go on in
    another function."""

    def __init__(self, out: Writer) -> None:
        self.out = out
        self.flags: dict[Move, str] = {}

    def open_loop(self, search: Move, header: str) -> None:
        if search in self.flags:
            self.out.line(f"{self.flags[search]} = True")
        for later in search.cut_by:
            if later not in self.flags:
                self.flags[later] = self.out.assign("in_vain", "[False]").code + "[0]"
        self.out.open_loop(header)
        if search.cut_by:
            self.out.line(f"if {' or '.join(self.flags[later] for later in search.cut_by)}:")
            self.out.line("break", 1)

    def matched(self) -> None:
        for flag in self.flags.values():
            self.out.line(f"{flag} = False")


class RangeMatcher:
    """Writes code that goes on only where the subject fits, and binds the pattern's variables."""

    def __init__(self, out: Writer, pattern: Tokens) -> None:
        self.out = out
        self.pattern = pattern
        self.plan = Plan(pattern, out.bound)
        fresh = {token.name for token in pattern if type(token) is Var and token.fresh}
        self.known = set(out.bound) - fresh
        self.cuts = Cuts(out)
        # By position in the pattern: a term that is known as soon as its range is, or else the
        # middle that it must be taken from.
        self.sources: dict[int, Term | Span | _Middle] = {}

    def match(self, subject: list[Piece]) -> None:
        single = len(self.pattern) == 1 == len(subject) and not is_sequence(self.pattern[0])
        if single and type(subject[0]) is MaybeTerm:
            self.out.test(f"type({subject[0].code}) is not Many")
            subject = [Term(subject[0].code)]
        self.open_range(0, len(self.pattern), subject)
        for move in self.plan.moves:
            self.out.make_room()
            if move.kind == ranges.RUN:
                self.take_run(move)
            elif move.kind == ranges.EMPTY:
                continue  # Lengths are tested as soon as they are known.
            elif is_sequence(self.pattern[move.start]):
                self.take_sequence(move)
            else:
                self.take_term(move.start, move.left)
        self.cuts.matched()

    def open_range(self, start: int, stop: int, subject: list[Piece], inside: bool = False) -> None:
        """Test the range's length, and find the terms at its two ends."""
        positions = top_level(self.pattern, self.plan.pairs, start, stop)
        wanted = format_of([is_sequence(self.pattern[position]) for position in positions])
        lead, trail, ends = wanted.lead, wanted.trail, wanted.lead + wanted.trail
        given = shape(subject)
        items: list[Any] = list(subject)
        middles = len(positions) - ends
        if given.is_open and not (wanted.is_open and given.lead >= lead and given.trail >= trail):
            apart = (given.lead, given.trail)
            if wanted.is_open and (given.lead > lead or given.trail > trail):
                apart = min(given.lead, lead), min(given.trail, trail)
            last = len(subject) - apart[1]
            span = self.out.as_span(subject[apart[0] : last])
            left, right = lead - apart[0], trail - apart[1]
            if not wanted.is_open:
                left, right = lead - sum(apart), 0
            if left < 0:
                raise Unreachable
            self.out.test(f"{span.length()} {'>=' if wanted.is_open else '=='} {left + right}")
            if middles > 1 or left + right > MOST_AT_ENDS:
                span = self.out.force(span) if left or right else span
            elif left or right:
                span = self.out.with_ends(span)
            rest = span.narrowed(left, right)
            items[apart[0] : last] = [
                *(_slot(span.vector, span.low.plus(k)) for k in range(left)),
                *([rest] if wanted.is_open else []),
                *(_slot(span.vector, rest.high.plus(k)) for k in range(right)),
            ]
        elif not given.is_open and (
            given.lead < ends or (not wanted.is_open and given.lead > ends)
        ):
            raise Unreachable
        elif inside and isinstance(subject[0], Span):
            self.out.test(f"{subject[0].length()} >= 0")  # Sealed brackets are shorter.
        middle = _Middle(items[lead : len(items) - trail], middles)
        sources = [*items[:lead], *[middle] * middle.items, *items[len(items) - trail :]]
        self.sources.update(zip(positions, sources, strict=True))

    def span_of(self, middle: _Middle) -> Span:
        return self.out.force(self.out.as_span(middle.pieces))

    def advance(self, middle: _Middle, rest: Span) -> None:
        middle.pieces = [rest]
        middle.items -= 1
        if not middle.items:
            self.out.test(f"{rest.low} == {rest.high}")

    def take_run(self, move: Move) -> None:
        first, last = self.sources[move.start], self.sources[move.stop - 1]
        if isinstance(first, Span) and isinstance(last, Span) and first.low.base == last.low.base:
            symbols = [*map(symbol_in, self.pattern[move.start : move.stop])]
            literal = self.out.names.of(symbols, "LITERAL")
            self.out.test(f"{first.vector}[{first.low} : {last.high}] == {literal}")
            return
        positions = range(move.start, move.stop)
        for position in positions if move.left else reversed(positions):
            self.take_term(position, move.left)

    def take_term(self, position: int, left: bool) -> None:
        source, token, out = self.sources[position], self.pattern[position], self.out
        if isinstance(source, _Middle):
            span = self.span_of(source)
            out.test(f"{span.low} < {span.high}")
            self.advance(source, span.narrowed(left, not left))
            source = _slot(span.vector, span.low if left else span.high.plus(-1))
        term = source if isinstance(source, Term) else Term(f"{source.vector}[{source.low}]")
        if type(token) is Var:
            seen = self.variable(token, term)
        elif position in self.plan.pairs:
            seen = self.brackets(position, term)
        else:
            seen = out.names.symbol(token)
            # There is one TRUE and one FALSE, and `==` on them would be a call of Python code.
            sign = "is" if type(token) is bool and not term.is_constant else "=="
            out.test(f"{term.code} {sign} {seen.code}")
            if type(token) not in PLAIN and type(token) is not bool:
                return  # An equal object need not be the same one.
        if isinstance(source, Span):
            out.note_origin(seen, source)

    def named(self, hint: str, term: Term) -> Term:
        is_simple = term.code.isidentifier() or term.is_constant
        return term if is_simple else self.out.assign(hint, term.code)

    def variable(self, variable: Var, term: Term) -> Term:
        out = self.out
        if variable.name in self.known:
            (known,) = out.bound[variable.name]
            assert isinstance(known, Term)
            if known.is_symbol or term.is_symbol:
                out.test(f"{term.code} == {known.code}")
            else:
                out.test(f"same_terms({term.code}, {known.code})")
            term = known
        else:
            term = self.named(variable.name, term)
            if variable.kind == "s" and not term.is_symbol:
                out.test(f"type({term.code}) is not tuple")
                term = term._replace(is_symbol=True)
            self.bind(variable, [term])
        self.restrict(variable, [term])
        return term

    def bind(self, variable: Var, value: list[Piece]) -> None:
        if not variable.anonymous:
            self.out.bound[variable.name] = value
            self.known.add(variable.name)

    def restrict(self, variable: Var, value: list[Piece]) -> None:
        for restriction in variable.restrictions:
            test = self.out.names.of(restriction, "RESTRICTION")
            self.out.test(f"accepts(run, {test}, {joined(value)})")

    def brackets(self, position: int, term: Term) -> Term:
        out = self.out
        if term.is_symbol:
            raise Unreachable
        term = self.named("term", term)
        out.test(f"type({term.code}) is tuple")
        is_round = self.pattern[position] is OPEN
        if not is_round:
            out.test(f"type({term.code}[0]) is Seal")
        inside = out.new_span()
        out.line(f"{inside} = {term.code}{'' if is_round else '[0].inside'}")
        if is_round:
            out.brackets[str(inside)] = term
        self.open_range(position + 1, self.plan.pairs[position], [inside], is_round)
        return term

    def take_sequence(self, move: Move) -> None:
        variable, middle, out = self.pattern[move.start], self.sources[move.start], self.out
        assert isinstance(middle, _Middle)
        if move.kind == ranges.SEARCH:
            self.search(move, variable, middle)
        elif move.kind == ranges.CLOSED:
            if variable.kind == "v" and not any(type(piece) is Term for piece in middle.pieces):
                middle.pieces = [span := out.as_span(middle.pieces)]
                out.test(f"{span.low} < {span.high}")
            self.bind(variable, middle.pieces)
            self.restrict(variable, middle.pieces)
        else:
            known, span = out.as_span(out.bound[variable.name]), self.span_of(middle)
            start = f"{span.low} + " if move.left else f"{span.high} - "
            border = Index(out.assign("border", f"{start}({known.length()})").code)
            ends = Span(span.vector, span.low, border), Span(span.vector, border, span.high)
            taken, rest = ends if move.left else ends[::-1]
            out.test(f"{rest.low} <= {rest.high}")
            self.advance(middle, rest)
            out.test(f"same_terms(({taken}), ({known}))")
            self.restrict(variable, [taken])

    def search(self, move: Move, variable: Var, middle: _Middle) -> None:
        out, span = self.out, self.span_of(middle)
        end, start = Index(out.local("end")), span.low.plus(variable.kind == "v")
        ends = f"range({start}, {span.high.plus(1)})"
        if move.hint is not None and move.depth <= 1 and not variable.restrictions:
            hint = self.pattern[move.hint]
            symbol: Any = out.bound[hint.name][0] if type(hint) is Var else out.names.symbol(hint)
            finder = "seek_inside" if move.depth else "seek"
            ends = f"{finder}({span.vector}, {start}, {span.high}, {symbol.code})"
        self.cuts.open_loop(move, f"for {end} in run.search({ends}):")
        for restriction in variable.restrictions:
            test = out.names.of(restriction, "RESTRICTION")
            latest = _slot(span.vector, end.plus(-1))
            out.line(f"if {end} > {span.low} and not accepts(run, {test}, ({latest})):")
            out.line("break", 1)
        self.bind(variable, [Span(span.vector, span.low, end)])
        self.advance(middle, Span(span.vector, end, span.high))


def _slot(vector: str, index: Index) -> Span:
    return Span(vector, index, index.plus(1))

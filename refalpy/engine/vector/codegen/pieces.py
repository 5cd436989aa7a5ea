"""What the generator knows of a value: its pieces, as Python expressions, and its format, which
says how many terms at each end of an argument or a result are passed as separate values."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ....model.python_tree import Capture, is_run

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from ....model.tree import Tokens

MOST_APART = 6


class Format(NamedTuple):
    """`lead` terms; then, if it is open, a range and `trail` terms."""

    lead: int
    is_open: bool
    trail: int = 0

    def __str__(self) -> str:
        return " ".join("t" * self.lead + "e" * self.is_open + "t" * self.trail) or "nothing"


ANYTHING = Format(0, True)


def format_of(sequences: list[bool]) -> Format:
    """Give the exact format of items, of which each is a sequence or else one term."""
    if True not in sequences:
        return Format(len(sequences), False)
    return Format(sequences.index(True), True, sequences[::-1].index(True))


def bounded(form: Format) -> Format:
    if form.lead + form.trail <= MOST_APART:
        return form
    lead = min(form.lead, MOST_APART)
    return Format(lead, True, min(form.trail, MOST_APART - lead))


def generalise(forms: Iterable[Format]) -> Format:
    """Give a format that everything of these formats has."""
    distinct = set(forms)
    if len(distinct) <= 1:
        return bounded(distinct.pop()) if distinct else ANYTHING
    lead = min(form.lead for form in distinct)
    trail = min(form.trail if form.is_open else form.lead - lead for form in distinct)
    return bounded(Format(lead, True, trail))


def top_level(pattern: Tokens, pairs: Mapping[int, int], start: int, stop: int) -> list[int]:
    """Give the position at which each term or variable of a range of the pattern starts."""
    positions = []
    while start < stop:
        positions.append(start)
        start = 1 + pairs.get(start, start)
    return positions


def is_sequence(token: object) -> bool:
    return is_run(token) or type(token) is Capture


def argument_format(patterns: list[Format], given: Format) -> Format:
    """Choose how a function with these patterns takes an argument that is known to be `given`.

    What every pattern needs is passed apart. So are further leading terms that the caller has
    apart already, if some pattern looks at them: that is how a parser gets its unread rest.
    """
    needed = generalise(patterns)
    if not needed.is_open or needed.trail:
        return needed
    inspected = max([form.lead for form in patterns], default=0)
    if not given.is_open and needed.lead <= given.lead <= min(inspected, MOST_APART):
        return given
    return Format(max(needed.lead, min(given.lead, inspected, MOST_APART)), True)


class Index(NamedTuple):
    base: str
    offset: int = 0

    def plus(self, distance: int) -> Index:
        return Index(self.base, self.offset + distance)

    def __str__(self) -> str:
        if not self.base or not self.offset:
            return self.base or str(self.offset)
        return f"{self.base} {'-' if self.offset < 0 else '+'} {abs(self.offset)}"


class Term(NamedTuple):
    code: str
    is_symbol: bool = False
    is_constant: bool = False


class MaybeTerm(NamedTuple):
    """One term, or now and then a `Many`."""

    code: str


class Span(NamedTuple):
    """A range. One that a call returned is likely to be a single term."""

    vector: str
    low: Index
    high: Index
    returned: bool = False

    def __str__(self) -> str:
        return f"{self.vector}, {self.low}, {self.high}"

    def length(self) -> str:
        if self.low.base == self.high.base or not self.low.base:
            base = "" if self.low.base == self.high.base else self.high.base
            return str(Index(base, self.high.offset - self.low.offset))
        return str(Index(f"{self.high.base} - {self.low.base}", self.high.offset - self.low.offset))

    def narrowed(self, left: int, right: int) -> Span:
        return Span(self.vector, self.low.plus(left), self.high.plus(-right))


class Slice(Span):
    """A run of a user's sequence, which stands for the vector. Only a variable's value is one."""


class Text(Slice):
    """A run of a string. In a result it is one value."""


Piece: TypeAlias = Term | MaybeTerm | Span


class Unreachable(Exception):
    """No run gets past this point of the code."""


def shape(pieces: list[Piece]) -> Format:
    return format_of([type(piece) is not Term for piece in pieces])


def parts(pieces: list[Piece]) -> list[str]:
    """Spell pieces as the arguments of `concat`."""
    spelled: list[str] = []
    terms: list[str] = []
    for piece in (*pieces, None):
        if type(piece) is Term:
            terms.append(piece.code)
            continue
        if terms:
            spelled.append(f"[{', '.join(terms)}]")
            terms = []
        if piece is not None:
            spelled.append(
                f"spread({piece.code})" if isinstance(piece, MaybeTerm) else f"({piece})"
            )
    return spelled


def joined(pieces: list[Piece]) -> str:
    """Spell an expression that gives the pieces as one range."""
    spelled = parts(pieces)
    kinds = [type(piece) for piece in pieces]
    if not pieces:
        return "NOTHING"
    if len(spelled) == 1:
        return f"({spelled[0]}, 0, {len(pieces)})" if kinds[0] is Term else spelled[0]
    if kinds in ([Span, Term], [Term, Span]):
        operands = [piece.code if type(piece) is Term else str(piece) for piece in pieces]
        return f"push_{'right' if kinds[0] is Span else 'left'}(run, {', '.join(operands)})"
    return f"{'join' if kinds == [Span, Span] else 'concat'}(run, {', '.join(spelled)})"

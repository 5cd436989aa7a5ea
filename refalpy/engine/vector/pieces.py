"""What the generator knows of a value: the pieces that it is made of, as Python expressions."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from .formats import Format, format_of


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

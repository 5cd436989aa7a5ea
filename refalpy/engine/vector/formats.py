"""Formats: how many terms at each end of an argument or a result travel as separate values."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ...model.tree import OPEN, SEAL, Tokens, Var

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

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
        start = 1 + (pairs[start] if pattern[start] is OPEN or pattern[start] is SEAL else start)
    return positions


def is_sequence(token: object) -> bool:
    return type(token) is Var and token.long


def argument_format(patterns: list[Format], given: Format) -> Format:
    """Choose how a function with these patterns takes an argument that is known to be `given`.

    What every pattern needs always travels apart. So do further leading terms that the caller has
    apart already, if some pattern looks at them: that is how a parser gets its unread rest.
    """
    needed = generalise(patterns)
    if not needed.is_open or needed.trail:
        return needed
    inspected = max([form.lead for form in patterns], default=0)
    if not given.is_open and needed.lead <= given.lead <= min(inspected, MOST_APART):
        return given
    return Format(max(needed.lead, min(given.lead, inspected, MOST_APART)), True)

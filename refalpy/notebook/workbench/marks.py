"""What the editors paint over their text: colours, and underlined faults."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from ...source.lexer import Source
from ...source.module import Options
from ..explain.pictures import Palette

_PYTHON = re.compile(
    r"""(?P<note>\#.*)
      | (?P<text>(?s:'''.*?'''|\"\"\".*?\"\"\")|'(?:\\.|[^'\\\n])*'?|"(?:\\.|[^"\\\n])*"?)
      | (?P<variable>\b[stev]_\w*) | (?P<number>\b\d[\w.]*)
      | (?P<function>@?\w+(?=[(\[])|@\w+) | (?P<word>\w+)""",
    re.VERBOSE,
)
_REFAL = re.compile(
    r"(?P<variable>[stev]\.)|(?P<text>['\\])|(?P<number>[-+]?\d)|(?P<call>[<>$&])|(?P<word>[\w\"])"
)


class Mark(NamedTuple):
    start: int
    stop: int
    classes: str


class Fault(NamedTuple):
    """A `line` of 0 stands for no place."""

    field: str
    line: int
    column: int
    message: str
    is_error: bool = True


def _styled(start: int, text: str, style: str, palette: Palette) -> Mark:
    own = f" rf-var {palette.colour(text)}" if style == "variable" else ""
    return Mark(start, start + len(text), f"rf-{style}{own}")


def refal_marks(text: str, palette: Palette) -> Iterator[Mark]:
    source = Source(text, "", Options())
    shift = len(text) - len(text.removeprefix("\ufeff"))
    lexemes, done = source.lexemes(), 0
    for index, lexeme in enumerate(lexemes[:-1]):
        start = source.offset(index) if lexeme else len(source.text)
        if source.text[done:start].strip():
            yield Mark(done + shift, start + shift, "rf-note")
        done = start + len(lexeme)
        if (found := _REFAL.match(lexeme)) and found.lastgroup:
            style = "function" if found["word"] and lexemes[index + 1] == "{" else found.lastgroup
            yield _styled(start + shift, lexeme, style, palette)


def python_marks(text: str, palette: Palette) -> Iterator[Mark]:
    for found in _PYTHON.finditer(text):
        if found.lastgroup and (found.lastgroup != "word" or keyword.iskeyword(found[0])):
            yield _styled(found.start(), found[0], found.lastgroup, palette)


def underline(text: str, fault: Fault, marks: Iterable[Mark]) -> Mark:
    """Underline the token at a fault, or its whole line if its column is not known."""
    lines = text.split("\n")
    number = min(fault.line, len(lines)) - 1
    first = sum(map(len, lines[:number])) + number
    start, stop = (
        first + len(lines[number]) - len(lines[number].lstrip()),
        first + len(lines[number]),
    )
    if fault.column:
        start = max(min(first + fault.column - 1, len(text.rstrip()) - 1), 0)
        stop = next((mark.stop for mark in marks if mark.start <= start < mark.stop), start + 1)
    return Mark(start, min(stop, len(text)), "rf-error" if fault.is_error else "rf-warning")


def for_script(text: str, marks: Iterable[Mark]) -> list[tuple[int, int, str]]:
    """JavaScript counts some characters as two."""
    at = [0, *accumulate(1 + (character > "\uffff") for character in text)]
    return [(at[start], at[stop], classes) for start, stop, classes in marks if start < stop]

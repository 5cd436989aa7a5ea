"""Simple Refal's own library. Its symbol for an open file is a descriptor."""

from __future__ import annotations

from itertools import takewhile

from ..model.digits import from_decimal, to_decimal
from ..model.symbols import Word
from ..model.tree import Terms
from .builtin import READS_OR_WRITES, impure, is_character, only_count, pure
from .files import Open_Auto
from .io import Card, Close, Get, Prout, Putout


@impure(READS_OR_WRITES)
def WriteLine(terms: Terms) -> None:
    """Print a line."""
    Prout.body(terms)


@impure(READS_OR_WRITES)
def ReadLine(terms: Terms) -> object:
    """A line of standard input. At its end, the number 0 follows."""
    return Card.body(terms)


@impure(READS_OR_WRITES)
def FOpen(terms: Terms) -> object:
    """`<FOpen mode name>` gives a symbol for the open file."""
    return Open_Auto.body(terms)


@impure(READS_OR_WRITES)
def FClose(terms: Terms) -> None:
    """Close a file."""
    Close.body(terms)


@impure(READS_OR_WRITES)
def FReadLine(terms: Terms) -> Terms:
    """The file, and then its next line. At its end, the number 0 follows."""
    line = Get.body(terms)
    return (terms[0], *line) if isinstance(line, tuple) else (terms[0], line)


@impure(READS_OR_WRITES)
def FWriteLine(terms: Terms) -> Terms:
    """`<FWriteLine file line>` writes the line, and gives the file."""
    Putout.body(terms)
    return terms[:1]


@pure
def StrFromInt(terms: Terms) -> str:
    """The digits of a number."""
    return to_decimal(only_count(terms, "one number"))


@pure
def IntFromStr(terms: Terms) -> Terms:
    """`Success`, the number that the text starts with, and the rest; or `Fails` and the text."""
    digits = "".join(takewhile(lambda term: is_character(term, "0123456789"), terms))
    if not digits:
        return Word("Fails"), *terms
    return Word("Success"), from_decimal(digits), *terms[len(digits) :]

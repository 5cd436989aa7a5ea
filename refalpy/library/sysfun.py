"""Whole expressions in files, in source notation."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any

from ..model.digits import from_decimal, to_decimal
from ..model.errors import NoMatch
from ..model.printing import is_name
from ..model.symbols import Word, is_word
from ..model.tree import CLOSE, OPEN, flatten
from ..model.values import nest
from .builtin import impure, leading_count
from .io import open_file, path_of, reason
from .numbers import BASE, terms_of

if TYPE_CHECKING:
    from ..model.tree import Terms

_LETTERS = {"n": "\n", "t": "\t", "r": "\r"}
_ESCAPES = str.maketrans(
    {chr(code): f"\\x{code:02X}" for code in (*range(32), 127)}
    | {character: "\\" + letter for letter, character in _LETTERS.items()}
    | {character: "\\" + character for character in "\\'\"()<>"}
)
_ESCAPE = r"""\\(?:x[0-9A-Fa-f]{2}|[ntr\\'"()<>])"""
_TOKEN = (
    rf"""'(?:[^'\\]|{_ESCAPE})*+'|"(?:[^"\\]|{_ESCAPE})*+"|{_ESCAPE}|[0-9]+|[^\W\d][\w$-]*|\S"""
)


def _spell(token: Any) -> str:
    if token is OPEN or token is CLOSE:
        return str(token.text)
    if type(token) is int:
        return "".join("'-'" if t == "-" else f"{to_decimal(t)} " for t in terms_of(token))
    if not is_word(token):
        raise NoMatch("only characters, words, whole numbers and brackets can be written")
    name = str(token)
    return name + " " if is_name(name) else '"' + name.translate(_ESCAPES) + '"'


def _write(terms: Terms) -> None:
    if not terms or type(terms[-1]) is not tuple:
        raise NoMatch("the argument must be a file's name and (width expression)")
    path, width = path_of(terms[:-1]), leading_count(terms[-1], "a width, in the brackets")
    text = "".join(
        "'" + "".join(run).translate(_ESCAPES) + "'" if kind is str else "".join(map(_spell, run))
        for kind, run in groupby(flatten(terms[-1][1:]), type)
    )
    if width:
        text = "\n".join(text[start : start + width] for start in range(0, len(text), width))
    file, channel = open_file(path, "w")
    try:
        with file:
            channel.write(file, text)
    except OSError as error:
        raise NoMatch(f"cannot write {path!r}: {reason(error)}") from None


def _unescape(escape: str) -> str:
    return chr(int(escape[2:], 16)) if escape[1] == "x" else _LETTERS.get(escape[1], escape[1])


def _read(name: Terms) -> Terms:
    import re

    path = path_of(name)
    file, channel = open_file(path, "r")
    try:
        with file:
            lines = list(iter(lambda: channel.read_line(file), ""))
    except OSError as error:
        raise NoMatch(f"cannot read {path!r}: {reason(error)}") from None
    text = "".join(lines).replace("\r", "").replace("\n", "")
    tokens: list[Any] = []
    depth = 0
    for found in re.finditer(_TOKEN, text.removeprefix("\ufeff")):
        spelling = found[0]
        plain = (
            re.sub(_ESCAPE, lambda m: _unescape(m[0]), spelling) if "\\" in spelling else spelling
        )
        if len(spelling) > 1 and spelling[0] in "'\"\\":
            inside = plain if spelling[0] == "\\" else plain[1:-1]
            tokens += [Word(inside)] if spelling[0] == '"' else inside
        elif spelling[0] in "0123456789" and from_decimal(spelling) < BASE:
            tokens.append(from_decimal(spelling))
        elif spelling[0].isalpha():
            tokens.append(Word(spelling))
        elif spelling == "(" or (spelling == ")" and depth):
            tokens.append(OPEN if spelling == "(" else CLOSE)
            depth += 1 if spelling == "(" else -1
        else:
            raise NoMatch(f"{path!r} has {spelling[:20]!r} at character {found.start() + 1}")
    if depth:
        raise NoMatch(f"{path!r} ends inside brackets")
    return nest(tuple(tokens))


@impure
def Sysfun(terms: Terms) -> Terms | None:
    """`<Sysfun 1 name>` reads an expression; `<Sysfun 2 name (width expression)>` writes one."""
    service = leading_count(terms, "1 or 2")
    if service == 1:
        return _read(terms[1:])
    if service != 2:
        raise NoMatch("the argument must start with 1 or 2")
    _write(terms[1:])
    return None


@impure
def DeSysfun(terms: Terms) -> None:
    """`<DeSysfun name (width expression)>` writes an expression."""
    _write(terms)

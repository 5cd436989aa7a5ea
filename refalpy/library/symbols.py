"""Characters, words and lengths."""

from __future__ import annotations

from collections.abc import Callable

from ..engine.host import text_of
from ..model.callees import ClosureBase
from ..model.errors import NoMatch
from ..model.hints import Any
from ..model.printing import Named, is_name
from ..model.symbols import Sealed, Word, is_bracketed, is_word
from ..model.tree import Terms, flatten
from ..model.values import nest
from ..world.environment import current_environment
from .builtin import define, leading_count, leading_text, only_term, pure

_KINDS = {int: "N0", float: "R0", tuple: "B0", Sealed: "Ba"}


def _is_plain_byte(text: str) -> bool:
    """Classic programs know no letters outside ASCII."""
    return not text.isascii() and current_environment().bytes


def kind_of(term: object) -> str:
    if type(term) is str:
        if _is_plain_byte(term):
            return "Ol"
        if term.isalpha():
            return "Lu" if term.isupper() else "Ll"
        return "D0" if term in "0123456789" else "Pl" if term.isprintable() else "Ol"
    if is_word(term):
        return "Wi" if is_name(str(term)) and not _is_plain_byte(str(term)) else "Wq"
    if isinstance(term, Named):
        return "Fc" if isinstance(term, ClosureBase) else "Fg"
    return _KINDS.get(type(term), "X0")


@pure
def Type(terms: Terms) -> Terms:
    """Two characters that say what the first term is, and then the argument."""
    return (*(kind_of(terms[0]) if terms else "*0"), *terms)


def _change_each(terms: Terms, kind: type, change: Callable[[Any], object]) -> Terms:
    """Change each symbol of one type, at any depth."""
    deep = any(map(is_bracketed, terms))
    changed = [
        change(each) if type(each) is kind else each for each in (flatten(terms) if deep else terms)
    ]
    return nest(tuple(changed)) if deep else tuple(changed)


def _character(code: int) -> str:
    if not 0 <= code < 256 and current_environment().bytes:
        return chr(code % 256)
    if not 0 <= code <= 0x10FFFF:
        raise NoMatch("a number is not the code of a character")
    return chr(code)


@pure
def Chr(terms: Terms) -> Terms:
    """Each number becomes the character with that code."""
    return _change_each(terms, int, _character)


@pure
def Ord(terms: Terms) -> Terms:
    """Each character becomes its code."""
    return _change_each(terms, str, ord)


def _recase(terms: Terms, method: Callable[[str], str]) -> Terms:
    def change(character: str) -> str:
        changed = method(character)
        return changed if len(changed) == 1 and not _is_plain_byte(character) else character

    return _change_each(terms, str, change)


@pure
def Upper(terms: Terms) -> Terms:
    """Each letter becomes a capital."""
    return _recase(terms, str.upper)


@pure
def Lower(terms: Terms) -> Terms:
    """Each letter becomes a small one."""
    return _recase(terms, str.lower)


@pure
def Explode(terms: Terms) -> str:
    """The characters of a word."""
    word = only_term(terms, "one word")
    if isinstance(word, Named):
        return word.name
    if not is_word(word):
        raise NoMatch("the argument must be one word")
    return str(word)


Explode_Ext = define("Explode_Ext", Explode.body)


@pure
def Implode(terms: Terms) -> Terms:
    """The longest name that the argument starts with, as a word, or else 0; and then the rest."""
    text = leading_text(terms)
    length = 0
    for character in text if text[:1].isalpha() else ():
        if not (character.isalnum() or character in "-_$") or _is_plain_byte(character):
            break
        length += 1
    return (Word(text[:length]) if length else 0, *terms[length:])


@pure
def Implode_Ext(terms: Terms) -> object:
    """Any characters, as a word."""
    return Word(text_of(terms, "the argument"))


@pure
def First(terms: Terms) -> Terms:
    """The first N terms in brackets, then the rest."""
    end = 1 + leading_count(terms, "a count")
    return (terms[1:end], *terms[end:])


@pure
def Last(terms: Terms) -> Terms:
    """All but the last N terms in brackets, then those."""
    end = max(len(terms) - leading_count(terms, "a count"), 1)
    return (terms[1:end], *terms[end:])


@pure
def Lenw(terms: Terms) -> Terms:
    """The number of terms, then the argument."""
    return (len(terms), *terms)

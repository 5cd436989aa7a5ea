"""Refal-5λ's order of terms, and the functions that sort by it or drop repeats."""

from __future__ import annotations

from contextlib import suppress

from ..model.errors import NoMatch
from ..model.printing import Named, show
from ..model.symbols import is_bracketed, is_word, same_terms
from ..model.tree import CLOSE, OPEN, SEAL, UNSEAL, Terms, flatten
from .builtin import pure

# A closing bracket is least, which makes a prefix less than what goes on.
_END, _WORD, _FUNCTION, _CHARACTER, _NUMBER, _ROUND, _SEALED = range(7)
_BRACKETS = {id(CLOSE): _END, id(UNSEAL): _END, id(OPEN): _ROUND, id(SEAL): _SEALED}


def _rank(token: object) -> Terms:
    if type(token) is str:
        return _CHARACTER, token
    if type(token) in (int, float) and token == token:
        return _NUMBER, token, type(token) is float
    if is_word(token):
        return _WORD, str(token)
    if id(token) in _BRACKETS:
        return (_BRACKETS[id(token)],)
    if isinstance(token, Named):
        return _FUNCTION, token.name
    raise NoMatch(f"{show([token], 50)} has no place in the order of symbols")


def _key(term: object) -> Terms:
    """The key is flat, so that comparing two does not recurse."""
    if not is_bracketed(term):
        return _rank(term)
    return tuple([part for token in flatten((term,)) for part in _rank(token)])


def _sign(terms: Terms) -> str:
    if len(terms) != 2:
        raise NoMatch("the argument must be two terms")
    left, right = map(_key, terms)
    return "<" if left < right else ">" if left > right else "="


def _some(terms: Terms) -> Terms:
    if not terms:
        raise NoMatch("the argument must be at least one term")
    return terms


@pure
def SymbCompare(terms: Terms) -> str:
    """'<', '=' or '>'. Words are least, then functions, characters and numbers."""
    if len(terms) != 2 or any(map(is_bracketed, terms)):
        raise NoMatch("the argument must be two symbols")
    return _sign(terms)


@pure
def TermCompare(terms: Terms) -> str:
    """'<', '=' or '>'. A symbol is less than brackets, which compare term by term."""
    return _sign(terms)


@pure
def TermCompare_T(terms: Terms) -> Terms:
    """What `TermCompare` gives, and then both terms."""
    return (_sign(terms), *terms)


@pure
def Sort(terms: Terms) -> Terms:
    """The terms in the order of `TermCompare`, repeats and all."""
    return tuple(sorted(terms, key=_key))


@pure
def Min(terms: Terms) -> Terms:
    """The least term."""
    return (min(_some(terms), key=_key),)


@pure
def Max(terms: Terms) -> Terms:
    """The greatest term."""
    return (max(_some(terms), key=_key),)


def _likeness(token: object) -> int:
    """Give a number that equal symbols share."""
    if isinstance(token, Named):  # A closure may hold closures, to any depth.
        return hash(token.name)
    with suppress(TypeError):
        return hash(token)
    return 0


@pure
def Unique(terms: Terms) -> Terms:
    """The terms without repeats. The last occurrence of each stays."""
    seen: dict[int, list[object]] = {}
    kept = []
    for term in reversed(terms):
        alike = seen.setdefault(hash(tuple(map(_likeness, flatten((term,))))), [])
        if not any(same_terms((term,), (other,)) for other in alike):
            alike.append(term)
            kept.append(term)
    return tuple(reversed(kept))

"""Matching one pattern, with no function round it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..engine.machine import driver
from ..model.printing import show
from ..model.tree import Sentence
from ..model.values import Expr
from ..world.context import TimeLimit, check_time
from .diagnostics import check, definition_error, python_name
from .forms import Form
from .operands import Variable
from .sentences import LeftSide, Sentences, left_side

_KEEPS_SEARCH = (Form, LeftSide, Variable)


class Match(Mapping[str, Expr]):
    """The values of a pattern's variables, by variable or by name. It is always true."""

    __module__ = "refalpy"
    __slots__ = ("_bindings",)

    def __init__(self, bindings: dict[str, Expr]) -> None:
        self._bindings = bindings

    def __getitem__(self, key: Variable | str) -> Expr:
        name = key.name if isinstance(key, Variable) else key
        if isinstance(name, str) and name[1:2] == "_":
            name = f"{name[0]}.{name[2:]}"
        if name not in self._bindings:
            bound = ", ".join(map(python_name, self._bindings)) or "nothing"
            raise KeyError(f"{key!r} is not bound: this match binds {bound}")
        return self._bindings[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._bindings)

    def __len__(self) -> int:
        return len(self._bindings)

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        values = [f"{name} = {show(value, 60)}".rstrip() for name, value in self._bindings.items()]
        return f"<Match {'; '.join(values)}>" if values else "<Match>"

    def _repr_html_(self) -> str:
        from ..model.html import binding_pieces, listing

        return listing(binding_pieces(self.items()) or [("note", "a match, with no variables")])


def sentence_of(pattern: object) -> Sentence:
    """Give a sentence with no result. It stays on the pattern, as its compiled form stays on it."""
    if isinstance(pattern, _KEEPS_SEARCH) and pattern._search is not None:
        return pattern._search
    if isinstance(pattern, Sentences):
        raise definition_error(
            "match takes a pattern, not a sentence; add conditions by .when and .where"
        )
    sentence = left_side(pattern)._giving(())
    check([sentence])
    if isinstance(pattern, _KEEPS_SEARCH):
        pattern._search = sentence
    return sentence


def matches(pattern: object, /, *subject: object, timeout: float | None = None) -> Iterator[Match]:
    """Yield each way that the subject fits the pattern, in Refal's order.

    `timeout` bounds the seconds spent searching, over all the matches.

    >>> from refalpy import R
    >>> from refalpy.vars import e_1, e_2
    >>> [m[e_1].text for m in matches(R(e_1, "+", e_2), "a+b+c")]
    ['a', 'a+b']
    """
    found = map(Match, driver.search(sentence_of(pattern), subject))
    return found if timeout is None else _within(TimeLimit(timeout), found)


def _within(limit: TimeLimit, found: Iterator[Match]) -> Iterator[Match]:
    while True:
        with limit:
            check_time()
            one = next(found, None)
        if one is None:
            return
        yield one


def match(pattern: object, /, *subject: object, timeout: float | None = None) -> Match | None:
    """Give the first way that the subject fits the pattern, or `None`.

    >>> from refalpy import R
    >>> from refalpy.vars import e_1, e_2
    >>> match(R(e_1, "+", e_2), "a+b+c")
    <Match e.1 = 'a'; e.2 = 'b+c'>
    """
    if timeout is not None:
        with TimeLimit(timeout):
            return match(pattern, *subject)
    bindings = driver.first_match(sentence_of(pattern), subject)
    return None if bindings is None else Match(bindings)

"""What the library's functions are made with."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.host import text_of
from ..model.callees import HostFunction
from ..model.errors import NoMatch
from ..notation.primitives import Primitive

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..model.tree import Terms

DEFINED: dict[str, Builtin] = {}


class Builtin(Primitive):
    """A primitive whose body takes the whole argument as a plain tuple."""

    def __init__(self, name: str, body: Callable[[Terms], object], pure: bool) -> None:
        HostFunction.__init__(self, name)
        self.__name__ = self.native = name
        self.__doc__ = body.__doc__
        self.body = body
        self.pure = pure

    def __repr__(self) -> str:
        return f"<built-in {self.name}>"


def define(name: str, body: Callable[[Terms], object], *, pure: bool) -> Builtin:
    DEFINED[name] = Builtin(name, body, pure)
    return DEFINED[name]


def pure(body: Callable[[Terms], object]) -> Builtin:
    return define(body.__name__, body, pure=True)


def impure(body: Callable[[Terms], object]) -> Builtin:
    return define(body.__name__, body, pure=False)


def is_character(term: object, among: str) -> bool:
    return type(term) is str and term in among


def leading_text(terms: Terms) -> str:
    try:
        return text_of(terms, "")
    except NoMatch:
        return "".join(terms[: next(i for i, term in enumerate(terms) if type(term) is not str)])


def leading_count(terms: Terms, what: str) -> int:
    if not terms or type(terms[0]) is not int or terms[0] < 0:
        raise NoMatch(f"the argument must start with {what}")
    return terms[0]


def only_count(terms: Terms, what: str) -> int:
    if len(terms) != 1 or type(terms[0]) is not int or terms[0] < 0:
        raise NoMatch(f"the argument must be {what}")
    return terms[0]


def only_term(terms: Terms, what: str) -> Any:
    if len(terms) != 1:
        raise NoMatch(f"the argument must be {what}")
    return terms[0]

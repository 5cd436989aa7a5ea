"""What `.of(...)` makes of a type or a predicate."""

from __future__ import annotations

from types import MethodDescriptorType, UnionType

from ..model.hints import TYPE_CHECKING, Any
from ..model.picklable import Picklable
from ..model.symbols import Word
from ..model.tree import Restriction, Syntax, Var
from .diagnostics import definition_error

if TYPE_CHECKING:
    from collections.abc import Callable


class TermPredicate(Restriction, Picklable):
    """It keeps the types or the predicate that it was made of, since `accepts` may not pickle."""

    __slots__ = ("__weakref__", "test")

    def __init__(self, name: str, accepts: Callable[[Any], object], pure: bool, test: Any) -> None:
        super().__init__(name, accepts, pure)
        self.test = test


def restriction(test: Any) -> Restriction:
    from typing import Union, get_args, get_origin

    if get_origin(test) in (Union, UnionType):
        return _of_types(get_args(test))
    if isinstance(test, type | tuple):
        return _of_types(test if isinstance(test, tuple) else (test,))
    if isinstance(test, MethodDescriptorType):
        owner = test.__objclass__
        return TermPredicate(
            test.__qualname__, lambda term: isinstance(term, owner) and test(term), True, test
        )
    if not callable(test) or isinstance(test, Syntax) or get_origin(test):
        raise _neither(test)
    name = getattr(test, "__name__", type(test).__name__)
    return TermPredicate(name, test, getattr(test, "pure", False) is True, test)


def _of_types(kinds: tuple[Any, ...]) -> Restriction:
    for kind in kinds:
        if not isinstance(kind, type):
            raise _neither(kind)
    # True and False are words here, and not numbers.
    takes_bools = any(kind in (bool, Word, object) for kind in kinds)
    return TermPredicate(
        " | ".join(kind.__name__ for kind in kinds),
        lambda term: takes_bools if type(term) is bool else isinstance(term, kinds),
        pure=True,
        test=kinds,
    )


def refuse_lists(variable: Var) -> None:
    """Only a `P` pattern can meet a list."""
    for each in variable.restrictions:
        if isinstance(each, TermPredicate) and type(each.test) is tuple and list in each.test:
            raise definition_error(
                "no term is a list; bracketed terms are tuples, so write .of(tuple)"
            )


def _neither(test: object) -> Exception:
    return definition_error(
        f".of takes a type or a predicate, such as int or str.isdigit, and not {test!r}"
    )

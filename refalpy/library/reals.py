"""InteLib's real numbers, which are Python's floats."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ..engine.host import text_of
from ..model.errors import NoMatch
from .builtin import Builtin, define, is_character, pure
from .numbers import number_of, terms_of, two_numbers

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..model.tree import Terms


def _within_domain(function: Callable[..., Any], *operands: Any) -> Any:
    try:
        return function(*operands)
    except (ValueError, OverflowError):
        raise NoMatch("the answer is not a real number") from None


def _of_one_number(name: str, function: Callable[[float], float]) -> Builtin:
    def body(terms: Terms) -> object:
        return _within_domain(function, number_of(terms))

    body.__doc__ = f"Python's `math.{function.__name__}`."
    return define(name, body, pure=True)


Sqrt = _of_one_number("Sqrt", math.sqrt)
Exp = _of_one_number("Exp", math.exp)
Log = _of_one_number("Log", math.log)
Log10 = _of_one_number("Log10", math.log10)
Sin = _of_one_number("Sin", math.sin)
Cos = _of_one_number("Cos", math.cos)
Tan = _of_one_number("Tan", math.tan)
Asin = _of_one_number("Asin", math.asin)
Acos = _of_one_number("Acos", math.acos)
Atan = _of_one_number("Atan", math.atan)


@pure
def Real(terms: Terms) -> object:
    """A number, or characters that spell one, as a real."""
    spelled = bool(terms) and is_character(terms[-1], "0123456789.")
    return _within_domain(float, text_of(terms, "a spelling") if spelled else number_of(terms))


@pure
def Trunc(terms: Terms) -> Terms:
    """The whole part of a number."""
    return terms_of(_within_domain(math.trunc, number_of(terms)))


@pure
def Pow(terms: Terms) -> object:
    """The first number to the power of the second, as a real."""
    return _within_domain(math.pow, *two_numbers(terms))


@pure
def Pi(terms: Terms) -> float:
    """The number π."""
    return math.pi

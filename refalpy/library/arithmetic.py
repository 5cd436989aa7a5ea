"""Whole numbers of any length. With a real among the operands, the answer is a real."""

from __future__ import annotations

import math
import operator
from typing import TYPE_CHECKING, Any

from ..model.digits import from_decimal, to_decimal
from ..model.errors import NoMatch
from .builtin import impure, is_character, leading_text, only_count, pure
from .numbers import BASE, number_of, terms_of, two_numbers

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..model.tree import Terms

MOST_RANDOM_DIGITS = 1 << 20


def _apply(operation: Callable[[Any, Any], Any], terms: Terms) -> Any:
    try:
        return operation(*two_numbers(terms))
    except ZeroDivisionError:
        raise NoMatch("division by zero") from None
    except (OverflowError, ValueError):
        raise NoMatch("the answer is out of the range of real numbers") from None


def _divide(x: Any, y: Any) -> tuple[Any, Any]:
    """Truncate toward zero, where Python rounds down."""
    if type(x) is float or type(y) is float:
        return x / y, math.fmod(x, y)
    quotient, remainder = divmod(abs(x), abs(y))
    return -quotient if (x < 0) != (y < 0) else quotient, -remainder if x < 0 else remainder


@pure
def Add(terms: Terms) -> Terms:
    """The sum of two numbers."""
    return terms_of(_apply(operator.add, terms))


@pure
def Sub(terms: Terms) -> Terms:
    """The first number less the second."""
    return terms_of(_apply(operator.sub, terms))


@pure
def Mul(terms: Terms) -> Terms:
    """The product of two numbers."""
    return terms_of(_apply(operator.mul, terms))


@pure
def Div(terms: Terms) -> Terms:
    """The quotient, truncated toward zero."""
    return terms_of(_apply(_divide, terms)[0])


@pure
def Mod(terms: Terms) -> Terms:
    """The remainder, which has the dividend's sign."""
    return terms_of(_apply(_divide, terms)[1])


@pure
def Divmod(terms: Terms) -> Terms:
    """The quotient in brackets, then the remainder."""
    quotient, remainder = _apply(_divide, terms)
    return (
        terms_of(math.modf(quotient)[1] if type(quotient) is float else quotient),
        *terms_of(remainder),
    )


@pure
def Compare(terms: Terms) -> str:
    """'-', '0' or '+', as the first number is less than, equal to or greater than the second."""
    x, y = two_numbers(terms)
    return "-" if x < y else "+" if x > y else "0"


@pure
def Numb(terms: Terms) -> Terms:
    """The whole number that the characters start with, after blanks; 0 if there is none."""
    text = leading_text(terms).lstrip(" \t")
    unsigned = text[text.startswith(("+", "-")) :]
    size = from_decimal(unsigned[: len(unsigned) - len(unsigned.lstrip("0123456789"))] or "0")
    return terms_of(-size if text.startswith("-") else size)


@pure
def Symb(terms: Terms) -> str:
    """A number in decimal characters. A sign stays as it was given."""
    number = number_of(terms)
    spell = repr if type(number) is float else to_decimal
    if is_character(terms[0], "+-") and terms[1] >= 0:
        return f"{terms[0]}{spell(abs(number))}"
    return spell(number)


@impure
def Random(terms: Terms) -> Terms:
    """From 1 to N random macrodigits."""
    import random

    most = only_count(terms, "a count of macrodigits")
    if most > MOST_RANDOM_DIGITS:
        raise NoMatch(f"it gives at most {MOST_RANDOM_DIGITS:,} macrodigits")
    return tuple(random.randrange(BASE) for _ in range(random.randint(1, max(most, 1))))


@impure
def RandomDigit(terms: Terms) -> int:
    """A random number from 0 to N."""
    import random

    return random.randint(0, only_count(terms, "a macrodigit"))

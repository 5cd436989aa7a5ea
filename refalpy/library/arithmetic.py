"""Arithmetic on whole numbers of any length, and on InteLib's reals, which are Python's floats.

A whole number is an optional sign and then macrodigits. With a real among the operands, the answer
is a real.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable

from ..engine.host import text_of
from ..model.digits import from_decimal, to_decimal
from ..model.errors import NoMatch
from ..model.hints import Any, TypeVar
from ..model.tree import Terms
from .builtin import (
    DEPENDS_ON_RUN,
    Builtin,
    define,
    impure,
    is_character,
    leading_text,
    only_count,
    pure,
)

BASE = 1 << 32
_T = TypeVar("_T")


def _joined(digits: Terms) -> int:
    import struct

    if digits and operator.countOf(map(type, digits), int) == len(digits):
        try:
            return int.from_bytes(struct.pack(f">{len(digits)}I", *digits))
        except (struct.error, OverflowError):
            pass
    raise NoMatch("a number is an optional sign and then macrodigits")


def number_of(terms: Terms) -> Any:
    """Read an optional sign, and then macrodigits, or one `int` of any size, or one real."""
    signed = bool(terms) and is_character(terms[0], "+-")
    digits = terms[signed:]
    is_single = len(digits) == 1 and type(digits[0]) in (int, float)
    size = digits[0] if is_single else _joined(digits)
    return -size if signed and terms[0] == "-" else size


def terms_of(number: float) -> Terms:
    if isinstance(number, float) or 0 <= number < BASE:
        return (number,)
    import struct

    size = abs(number)
    count = (size.bit_length() + 31) // 32
    digits = struct.unpack(f">{count}I", size.to_bytes(4 * count))
    return ("-", *digits) if number < 0 else digits


def two_numbers(terms: Terms) -> tuple[float, float]:
    if len(terms) == 2 and type(terms[0]) is type(terms[1]) is int:
        return terms
    if len(terms) < 2:
        raise NoMatch("it takes two numbers")
    if type(terms[0]) is tuple:
        first, rest = terms[0], terms[1:]
    else:
        length = 1 + is_character(terms[0], "+-")
        first, rest = terms[:length], terms[length:]
    return number_of(first), number_of(
        rest[0] if len(rest) == 1 and type(rest[0]) is tuple else rest
    )


MOST_RANDOM_DIGITS = 1 << 20


def _apply(operation: Callable[[float, float], _T], terms: Terms) -> _T:
    try:
        return operation(*two_numbers(terms))
    except ZeroDivisionError:
        raise NoMatch("division by zero") from None
    except (OverflowError, ValueError):
        raise NoMatch("the answer is out of the range of real numbers") from None


def _divide(x: float, y: float) -> tuple[float, float]:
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


def _signed_count(terms: Terms, what: str) -> int:
    return only_count(terms[1:] if terms and is_character(terms[0], "+") else terms, what)


@impure(DEPENDS_ON_RUN)
def Random(terms: Terms) -> Terms:
    """From 1 to N random macrodigits."""
    import random

    most = _signed_count(terms, "a count of macrodigits")
    if most > MOST_RANDOM_DIGITS:
        raise NoMatch(f"it gives at most {MOST_RANDOM_DIGITS:,} macrodigits")
    return tuple(random.randrange(BASE) for _ in range(random.randint(1, max(most, 1))))


@impure(DEPENDS_ON_RUN)
def RandomDigit(terms: Terms) -> int:
    """A random number from 0 to N."""
    import random

    return random.randint(0, _signed_count(terms, "a macrodigit"))


def _within_domain(function: Callable[..., float], *operands: object) -> float:
    try:
        return function(*operands)
    except (ValueError, OverflowError):
        raise NoMatch("the answer is not a real number") from None


def _of_one_number(name: str, function: Callable[[float], float]) -> Builtin:
    def body(terms: Terms) -> object:
        return _within_domain(function, number_of(terms))

    body.__doc__ = f"Python's `math.{function.__name__}`."
    return define(name, body)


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

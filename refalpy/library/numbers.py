"""Between Python's numbers and Refal-5's signs and macrodigits."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..model.errors import NoMatch
from .builtin import is_character

if TYPE_CHECKING:
    from ..model.tree import Terms

BASE = 1 << 32


def number_of(terms: Terms) -> Any:
    """Read an optional sign, and then macrodigits, or one `int` of any size, or one real."""
    signed = bool(terms) and is_character(terms[0], "+-")
    digits = terms[signed:]
    if len(digits) == 1 and type(digits[0]) in (int, float):
        size = digits[0]
    elif digits and all(type(digit) is int and 0 <= digit < BASE for digit in digits):
        size = int.from_bytes(b"".join([digit.to_bytes(4) for digit in digits]))
    else:
        raise NoMatch("a number is an optional sign and then macrodigits")
    return -size if signed and terms[0] == "-" else size


def terms_of(number: Any) -> Terms:
    if type(number) is float or 0 <= number < BASE:
        return (number,)
    size = abs(number)
    data = size.to_bytes((size.bit_length() + 31) // 32 * 4)
    digits = [int.from_bytes(data[index : index + 4]) for index in range(0, len(data), 4)]
    return ("-", *digits) if number < 0 else tuple(digits)


def two_numbers(terms: Terms) -> tuple[Any, Any]:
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

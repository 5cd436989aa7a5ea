"""Schoolbook arithmetic on an array of macrodigits, `d`.

A number is a stretch of the array, from a start up to an end, with the highest digit first. The
product of two digits may wrap round in an `Int`, so its upper half is read with `upper_digit`.
"""

from __future__ import annotations

from ...host import let_python_run
from .layout import Int, Values, fallible, inline, native, unsigned_quotient

LOW_DIGIT = (1 << 32) - 1


@inline
def upper_digit(pair: Int) -> Int:
    return pair >> 32 & LOW_DIGIT


@inline
def order_of(d: Values, x: Int, x_end: Int, y: Int, y_end: Int) -> Int:
    """Give a number with the sign of x - y. Neither has a leading zero."""
    if x_end - x != y_end - y:
        return (x_end - x) - (y_end - y)
    while x < x_end and d[x] == d[y]:
        x += 1
        y += 1
    return d[x] - d[y] if x < x_end else 0


@native
def add_into(d: Values, x: Int, x_end: Int, y: Int, y_end: Int, sign: Int) -> None:
    """Add y, times 1 or -1, to an x that is no shorter. A carry out of x is lost."""
    carry: Int = 0
    while y_end > y:
        x_end -= 1
        y_end -= 1
        carry += d[x_end] + sign * d[y_end]
        d[x_end] = carry & LOW_DIGIT
        carry >>= 32
    while carry and x_end > x:
        x_end -= 1
        carry += d[x_end]
        d[x_end] = carry & LOW_DIGIT
        carry >>= 32


@inline
def scale(d: Values, x: Int, x_end: Int, factor: Int, carry: Int) -> Int:
    """Multiply x by a digit and add another. Give the digit that is carried out."""
    while x_end > x:
        x_end -= 1
        carry += d[x_end] * factor
        d[x_end] = carry & LOW_DIGIT
        carry = upper_digit(carry)
    return carry


@inline
def divide_by_digit(d: Values, x: Int, x_end: Int, divisor: Int) -> Int:
    """x becomes the quotient. Give the remainder."""
    rest: Int = 0
    while x < x_end:
        rest = rest << 32 | d[x]
        d[x] = unsigned_quotient(rest, divisor)
        rest -= d[x] * divisor
        x += 1
    return rest


@fallible
def after_row(row: Int, length: Int) -> None:
    """Ctrl-C is heard in the middle of a long product or quotient, as it is in Python's."""
    if length > 4096 or row & 4095 == 4095:
        let_python_run()


@native
def multiply_digits(d: Values, x: Int, x_end: Int, y: Int, y_end: Int, end: Int) -> None:
    """Put the product, which is as long as both together, before `end`. x is the longer."""
    length: Int = x_end - x
    row: Int
    k: Int
    for k in range(end - length, end):
        d[k] = 0
    for row in range(y_end - y):
        factor: Int = d[y_end - 1 - row]
        start: Int = end - row - length
        carry: Int = 0
        for k in range(length - 1, -1, -1):
            carry += d[start + k] + d[x + k] * factor
            d[start + k] = carry & LOW_DIGIT
            carry = upper_digit(carry)
        d[start - 1] = carry
        after_row(row, length)


@inline
def guess_digit(d: Values, x: Int, y: Int) -> Int:
    """Divide three digits by two. The whole quotient's digit is that, or rarely one less."""
    top: Int = d[x] << 32 | d[x + 1]
    digit: Int = min(unsigned_quotient(top, d[y]), LOW_DIGIT)
    rest: Int = top - digit * d[y]
    taken: Int = digit * d[y + 1]
    while upper_digit(taken) > rest or (
        upper_digit(taken) == rest and taken & LOW_DIGIT > d[x + 2]
    ):
        digit -= 1
        rest += d[y]
        taken -= d[y + 1]
    return digit


@native
def divide_digits(d: Values, x: Int, x_end: Int, y: Int, y_end: Int) -> None:
    """Knuth's algorithm D. x starts with a zero and is longer than y, which has two digits or more.

    x becomes the quotient and then the remainder, which is as long as y. y is spoilt.
    """
    length: Int = y_end - y
    factor: Int = 1
    shift: Int = 0
    while d[y] << shift <= LOW_DIGIT >> 1:
        shift += 1
    scale(d, x, x_end, factor << shift, 0)
    scale(d, y, y_end, factor << shift, 0)
    row: Int
    k: Int
    for row in range(x, x_end - length):
        digit: Int = guess_digit(d, row, y)
        borrow: Int = 0
        for k in range(length - 1, -1, -1):
            # Adding the complement of x's digit leaves the complement of the difference.
            borrow += d[y + k] * digit + (d[row + 1 + k] ^ LOW_DIGIT)
            d[row + 1 + k] = ~borrow & LOW_DIGIT
            borrow = upper_digit(borrow)
        if borrow > d[row]:
            digit -= 1
            add_into(d, row + 1, row + 1 + length, y, y_end, 1)
        d[row] = digit
        after_row(row, length)
    for k in range(x_end - 1, x_end - length, -1):
        d[k] = (d[k - 1] << 32 | d[k]) >> shift & LOW_DIGIT
    d[x_end - length] >>= shift

"""Instructions for Refal-5's numbers of any length: an optional sign, and then macrodigits.

Each reads its argument into the machine's array of digits, computes there, and allocates the
answer. Reals, wrong arguments and the work that Python's integers do faster go to `jump`: that is
the longest products, quotients and spellings, and in the source build everything long.
"""

from __future__ import annotations

from ...builtins import COMPARE, DIVIDE, DIVMOD, MODULO, MULTIPLY, SUBTRACT
from ..opcodes import NUMBER, OPENING, TAG
from .arena import allocate, next_free, pair_up
from .arithmetic_ops import are_macrodigits, character_data, compute_signed
from .calls import next_call
from .host_ops import become_new_nodes, become_symbol, replace_call
from .layout import (
    COMPILED,
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    enlarge,
    fallible,
    fallible_operation,
    inline,
    native,
    next_in_line,
    values_in,
)
from .library_ops import is_between, is_character
from .macrodigits import (
    add_into,
    divide_by_digit,
    divide_digits,
    multiply_digits,
    order_of,
    scale,
)
from .state import Machine

# Past so many digits in both factors, or in divisor and quotient, Python's methods repay the
# conversion.
MOST_SCHOOLBOOK = 500
MOST_SPELLED = 1000
READ = DIVMOD + 1  # Two more modes, for `Numb` and `Symb`.
SPELL = DIVMOD + 2
BILLION = 10**9  # Decimal digits go nine at a time.


@fallible
def digits_up_to(m: Machine, end: Int) -> Values:
    """Give the array, with room for so many digits. It may have moved."""
    if end > m.digits.count:
        enlarge(m.digits, end + end // 2)
    return values_in(m.digits)


@inline
def is_minus(node: Node) -> bool:
    return is_character(node, ord("-"))


@inline
def after_sign(node: Node, stop: Node) -> Node:
    has_sign: bool = node is not stop and (is_minus(node) or is_character(node, ord("+")))
    return node.next if has_sign else node


@fallible
def read_digits(m: Machine, node: Node, stop: Node, end: Int) -> Int:
    """Put a number's digits, less its leading zeros, from `end` on, and a zero before them.

    Give where they end, or 0 if the nodes are no number.
    """
    node = after_sign(node, stop)
    if node is stop:
        return 0
    while node is not stop and not node.data:
        node = node.next
    d: Values = digits_up_to(m, end + 1)
    room: Int = m.digits.count
    d[end - 1] = 0
    while node is not stop:
        if not are_macrodigits(node.data, 0):
            return 0
        if end == room:
            d = digits_up_to(m, end + 1)
            room = m.digits.count
        d[end] = node.data >> 3
        end += 1
        node = next_in_line(node)
    return end


@native
def write_number(m: Machine, start: Int, end: Int, negative: bool) -> None:
    d: Values = values_in(m.digits)
    while start < end and not d[start]:
        start += 1
    if start == end:
        allocate(m, 0)
    elif negative:
        allocate(m, character_data(ord("-")))
    node: Node = m.free
    k: Int
    for k in range(start, end):
        node.data = d[k] * 8
        node = next_free(m, node)
    m.free = node


# In the next three, x lies from 1 up to `y - 1`, and y from there up to `end`.


@fallible
def write_sum(m: Machine, y: Int, end: Int, x_negative: bool, y_negative: bool) -> None:
    d: Values = values_in(m.digits)
    sign: Int = 1 if x_negative == y_negative else -1
    if order_of(d, 1, y - 1, y, end) >= 0:
        add_into(d, 0, y - 1, y, end, sign)
        write_number(m, 0, y - 1, x_negative)
    else:
        add_into(d, y - 1, end, 1, y - 1, sign)
        write_number(m, y - 1, end, y_negative)


@fallible
def write_product(m: Machine, y: Int, end: Int, negative: bool) -> bool:
    if min(y - 2, end - y) > MOST_SCHOOLBOOK:
        return False
    m.stop -= (y - 2) * (end - y) >> 3
    d: Values = values_in(m.digits)
    if end - y == 1:
        d[0] = scale(d, 1, y - 1, d[y], 0)
        write_number(m, 0, y - 1, negative)
        return True
    product_end: Int = 2 * end - 2
    d = digits_up_to(m, product_end)
    if y - 2 > end - y:
        multiply_digits(d, 1, y - 1, y, end, product_end)
    else:
        multiply_digits(d, y, end, 1, y - 1, product_end)
    write_number(m, end, product_end, negative)
    return True


@fallible
def write_division(
    m: Machine, mode: Int, y: Int, end: Int, x_negative: bool, y_negative: bool
) -> bool:
    d: Values = values_in(m.digits)
    length: Int = end - y
    rest_end: Int = y - 1
    rest: Int = max(rest_end - length, 0)  # The quotient lies before the remainder.
    if not length or min(rest, length) > MOST_SCHOOLBOOK:
        return False
    m.stop -= rest * length >> 3
    if length == 1:
        rest, rest_end = rest_end, y
        d[rest] = divide_by_digit(d, 1, rest, d[y])
    elif rest:
        divide_digits(d, 0, rest_end, y, end)
    if mode == DIVMOD:
        opener: Node = allocate(m, 0)
        write_number(m, 0, rest, x_negative != y_negative)
        pair_up(opener, allocate(m, 0), OPENING)
    if mode == DIVIDE:
        write_number(m, 0, rest, x_negative != y_negative)
    else:
        write_number(m, rest, rest_end, x_negative)
    return True


@fallible
def write_order(m: Machine, y: Int, end: Int, x_negative: bool, y_negative: bool) -> None:
    order: Int = order_of(values_in(m.digits), 1, y - 1, y, end)
    if x_negative != y_negative and end > 2:  # Unless both are zero.
        order = 1
    if x_negative:
        order = -order
    allocate(m, character_data(ord("-") if order < 0 else ord("+") if order else ord("0")))


@native
def write_answer(m: Machine, r: Nodes, mode: Int) -> bool:
    first: Node = r[0].next
    if after_sign(first, r[1]) is r[1]:
        return False
    second: Node = after_sign(first, r[1]).next
    stop: Node = second
    if first.data & TAG == OPENING:
        stop = first.pair
        first, second = first.next, stop.next
    y: Int = read_digits(m, first, stop, 1) + 1
    stop = r[1]
    if second is not stop and second.data & TAG == OPENING and second.pair is stop.prev:
        second, stop = second.next, stop.prev
    end: Int = read_digits(m, second, stop, y) if y > 1 else 0
    if not end:
        return False
    m.stop -= end >> 2
    x_negative: bool = is_minus(first)
    y_negative: bool = is_minus(second)
    if mode == MULTIPLY:
        return write_product(m, y, end, x_negative != y_negative)
    if mode in (DIVIDE, MODULO, DIVMOD):
        return write_division(m, mode, y, end, x_negative, y_negative)
    if mode == COMPARE:
        write_order(m, y, end, x_negative, y_negative)
    else:
        write_sum(m, y, end, x_negative, y_negative != (mode == SUBTRACT))
    return True


@native
def write_value(m: Machine, r: Nodes) -> bool:
    """Do the work of `Numb`."""
    node: Node = r[0].next
    while node is not r[1] and (is_character(node, ord(" ")) or is_character(node, ord("\t"))):
        node = node.next
    negative: bool = is_minus(node)
    node = after_sign(node, r[1])
    stop: Node = node
    count: Int = 0
    while stop is not r[1] and is_between(stop.data, ord("0"), ord("9")):
        stop = next_in_line(stop)
        count += 1
    end: Int = count // 9 + 1
    if end > MOST_SPELLED:
        return False
    m.stop -= end + (end * end >> 4)
    d: Values = digits_up_to(m, end)
    start: Int = end
    group: Int = 0
    while count:
        group = group * 10 + (node.data >> 3) - ord("0")
        node = next_in_line(node)
        count -= 1
        if not count % 9:
            group = scale(d, start, end, BILLION, group)
            if group:
                start -= 1
                d[start] = group
            group = 0
    write_number(m, start, end, negative)
    return True


@fallible
def write_group(m: Machine, group: Int, least_width: Int) -> None:
    rest: Int = group
    first: Node = m.free
    while rest or least_width > 0:
        allocate(m, 0)
        rest //= 10
        least_width -= 1
    node: Node = m.free
    while node is not first:
        node = node.prev
        node.data = character_data(ord("0") + group % 10)
        group //= 10


@native
def write_spelling(m: Machine, r: Nodes) -> bool:
    """Do the work of `Symb`. The groups of decimal digits go after the number, the lowest first."""
    first: Node = r[0].next
    end: Int = read_digits(m, first, r[1], 1)
    if not end or end > MOST_SPELLED:
        return False
    m.stop -= end + (end * end >> 3)
    d: Values = digits_up_to(m, 3 * end)
    start: Int = 1
    top: Int = end
    while start < end or top == end:
        d[top] = divide_by_digit(d, start, end, BILLION)
        top += 1
        if not d[start]:
            start += 1
    if after_sign(first, r[1]) is not first:
        allocate(m, first.data)
    k: Int
    for k in range(top - 1, end - 1, -1):
        write_group(m, d[k], 1 if k == top - 1 else 9)
    return True


@native
def answer_on_digits(m: Machine, r: Nodes, mode: Int) -> bool:
    if m.steps >= m.max_steps:
        return False
    start: Node = m.free
    is_done: bool
    try:
        if mode == READ:
            is_done = write_value(m, r)
        else:
            is_done = write_spelling(m, r) if mode == SPELL else write_answer(m, r, mode)
    except BaseException:
        m.free = start
        raise
    if is_done:
        become_new_nodes(m, r, start)
    return is_done


@fallible_operation
def long_arithmetic(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The function of two numbers that `mode` names."""
    is_done: bool = answer_on_digits(m, r, i.mode) if COMPILED else compute_signed(m, r, i.mode)
    return next_call(m, r, 1) if is_done else i.jump


@fallible_operation
def read_number(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Numb`. Digits alone that make one macrodigit need no array."""
    number: Int = 0
    node: Node = r[0].next
    while node is not r[1]:
        number = number * 10 + (node.data >> 3) - ord("0")
        if not is_between(node.data, ord("0"), ord("9")) or number >> 32:
            return next_call(m, r, 1) if COMPILED and answer_on_digits(m, r, READ) else i.jump
        node = node.next
    become_symbol(m, r, number * 8)
    return next_call(m, r, 1)


@native
def spell_small(m: Machine, r: Nodes) -> bool:
    node: Node = r[0].next
    if node is not r[1].prev or node.data & TAG != NUMBER:
        return False
    replace_call(m, r, str(node.data >> 3))
    return True


@fallible_operation
def spell_number(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Symb`."""
    is_done: bool = (COMPILED and answer_on_digits(m, r, SPELL)) or spell_small(m, r)
    return next_call(m, r, 1) if is_done else i.jump

"""Instructions for Python's operators and for Refal-5's arithmetic.

Most compute on symbols in registers, without a call: each puts in `target` what it makes of `x` and
`y`, and counts `credit` steps. With unusual symbols it goes to `jump`, and the primitive is called.
"""

from __future__ import annotations

from ...builtins import ADD, COMPARE, DIVIDE, DIVMOD, MULTIPLY, SUBTRACT
from ..opcodes import BRACKET, CHARACTER, OPENING, SMALL, TAG, WORD
from .arena import allocate
from .calls import next_call
from .host_ops import become_new_nodes, become_symbol
from .layout import (
    Data,
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    hold,
    inline,
    native,
    operation,
)
from .macrodigits import LOW_DIGIT
from .match_ops import operand
from .state import Machine

FACTOR = 1 << 32  # Encoded numbers below this have a small product.

yes: Data = hold(True, WORD)
no: Data = hold(False, WORD)
MACRODIGITS = 8 << 32  # As encoded numbers.
NO_NUMBER = 1 << 62  # Every operand is smaller in size.


@operation
def operands(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The argument is two symbols, which go to registers 2 and 3."""
    first: Node = r[0].next
    last: Node = r[1].prev
    if first.next is not last or (first.data | last.data) & BRACKET:
        return i.jump
    v[2] = first.data
    v[3] = last.data
    return i.after


@operation
def answer(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The call becomes the symbol `subject`."""
    become_symbol(m, r, v[i.subject])
    return next_call(m, r, 1)


@inline
def give(m: Machine, v: Values, i: Instruction, data: Data) -> Instruction:
    v[i.target] = data
    m.steps += i.credit
    return i.after


@inline
def give_small(m: Machine, v: Values, i: Instruction, data: Data) -> Instruction:
    return give(m, v, i, data) if -8 * SMALL < data < 8 * SMALL else i.jump


@operation
def python_add(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    return i.jump if (x | y) & TAG else give_small(m, v, i, x + y)


@operation
def python_sub(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    return i.jump if (x | y) & TAG else give_small(m, v, i, x - y)


@operation
def python_mul(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    if (x | y) & TAG or not (-FACTOR < x < FACTOR and -FACTOR < y < FACTOR):
        return i.jump
    return give(m, v, i, (x >> 3) * y)


@inline
def can_divide(x: Data, y: Data) -> bool:
    return not (x | y) & TAG and x >= 0 and y > 0


@operation
def python_floordiv(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    return give(m, v, i, x // y * 8) if can_divide(x, y) else i.jump


@operation
def python_mod(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    return give(m, v, i, x % y) if can_divide(x, y) else i.jump


@inline
def give_if(m: Machine, v: Values, i: Instruction, wanted: Int) -> Instruction:
    """Compare two numbers or two characters. `wanted` has bits for less, equal and greater."""
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    if x & TAG != y & TAG or x & TAG > CHARACTER:
        return i.jump
    return give(m, v, i, yes if wanted & (4 if x < y else 2 if x == y else 1) else no)


@operation
def python_lt(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return give_if(m, v, i, 0b100)


@operation
def python_le(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return give_if(m, v, i, 0b110)


@operation
def python_gt(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return give_if(m, v, i, 0b001)


@operation
def python_ge(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return give_if(m, v, i, 0b011)


@operation
def python_eq(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return give_if(m, v, i, 0b010)


@operation
def python_ne(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return give_if(m, v, i, 0b101)


@operation
def only_operand(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The argument is one symbol, which goes to register 2."""
    if r[0].next is not r[1].prev:
        return i.jump
    v[2] = r[0].next.data
    return i.after


@inline
def give_macrodigit(m: Machine, v: Values, i: Instruction, data: Data) -> Instruction:
    return give(m, v, i, data) if 0 <= data < MACRODIGITS else i.jump


@inline
def are_macrodigits(x: Data, y: Data) -> bool:
    return not (x | y) & (TAG - MACRODIGITS)


@operation
def refal_add(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    return give_macrodigit(m, v, i, x + y) if are_macrodigits(x, y) else i.jump


@operation
def refal_sub(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    return give_macrodigit(m, v, i, x - y) if are_macrodigits(x, y) else i.jump


@operation
def refal_mul(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    # Two factors of more than 16 bits are too large anyway, and could overflow here.
    if not are_macrodigits(x, y) or min(x, y) >= 8 << 16:
        return i.jump
    return give_macrodigit(m, v, i, (x >> 3) * y)


@operation
def refal_div(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    return give(m, v, i, x // y * 8) if are_macrodigits(x, y) and y else i.jump


@operation
def refal_mod(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    return give(m, v, i, x % y) if are_macrodigits(x, y) and y else i.jump


@inline
def character_data(code: Int) -> Data:
    return code * 8 + CHARACTER


@operation
def refal_compare(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    y: Data = operand(v, i.y, i)
    if (x | y) & TAG:
        return i.jump
    return give(m, v, i, character_data(ord("-") if x < y else ord("+") if x > y else ord("0")))


@inline
def is_sign(node: Node) -> bool:
    return node.data == character_data(ord("-")) or node.data == character_data(ord("+"))


@inline
def number_between(node: Node, stop: Node) -> Int:
    if node is stop:
        return NO_NUMBER
    negative: bool = node.data == character_data(ord("-"))
    if is_sign(node):
        node = node.next
    size: Int = NO_NUMBER if node is stop else 0
    while node is not stop:
        if not are_macrodigits(node.data, 0) or size >> 30:
            return NO_NUMBER
        size = (size << 32) + (node.data >> 3)
        node = node.next
    return -size if negative and size != NO_NUMBER else size


@inline
def computed(x: Int, y: Int, mode: Int) -> Int:
    if mode in (ADD, SUBTRACT):
        return x - y if mode == SUBTRACT else x + y
    if mode == MULTIPLY:
        return x * y if not y or abs(x) < NO_NUMBER // abs(y) else NO_NUMBER
    if not y:
        return NO_NUMBER
    size: Int = abs(x) // abs(y) if mode == DIVIDE else abs(x) % abs(y)
    return -size if (x < 0) != (mode == DIVIDE and y < 0) else size


@native
def compute_signed(m: Machine, r: Nodes, mode: Int) -> bool:
    """Work on numbers of up to 62 bits. The source build does, to spare a call of the library."""
    first: Node = r[0].next
    if first is r[1] or first.next is r[1] or mode == DIVMOD:
        return False
    rest: Node = first.next.next if is_sign(first) else first.next
    x: Int
    if first.data & TAG == OPENING:
        rest = first.pair.next
        x = number_between(first.next, first.pair)
    else:
        x = number_between(first, rest)
    y: Int = NO_NUMBER if x == NO_NUMBER else number_between(rest, r[1])
    if y == NO_NUMBER:
        return False
    start: Node = m.free
    if mode == COMPARE:
        allocate(m, character_data(ord("-") if x < y else ord("+") if x > y else ord("0")))
    else:
        x = computed(x, y, mode)
        if x == NO_NUMBER:
            return False
        try:
            if x < 0:
                allocate(m, character_data(ord("-")))
            if abs(x) >> 32:
                allocate(m, (abs(x) >> 32) * 8)
            allocate(m, (abs(x) & LOW_DIGIT) * 8)
        except BaseException:
            m.free = start
            raise
    become_new_nodes(m, r, start)
    return True

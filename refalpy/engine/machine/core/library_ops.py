"""Instructions that do the work of Refal-5's simplest functions.

They serve the usual arguments, and send the others to `jump`, where the library's own code runs.
Those that compute in registers follow `arithmetic_ops`; the others work on the call's nodes.
"""

from __future__ import annotations

from typing import Any

from ....model.callees import ClosureBase
from ....model.symbols import Word
from .arena import join, other_end, pair_up, remove
from .arithmetic_ops import give
from .calls import enter, next_call
from .layout import (
    Data,
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    fallible_operation,
    held,
    inline,
    native,
    operation,
)
from .linking import routine_in
from .match_ops import operand
from .reading import read_terms
from .state import BRACKET, CHARACTER, NUMBER, OPENING, TAG, Machine, Routine
from .symbols import decode

MACRODIGITS = 8 << 32  # As encoded numbers.
ASCII = 8 * 128


@inline
def give_macrodigit(m: Machine, v: Values, i: Instruction, data: Data) -> Instruction:
    return give(m, v, i, data) if 0 <= data < MACRODIGITS else i.jump


@inline
def are_macrodigits(x: Data, y: Data) -> bool:
    return not (x | y) & (TAG - MACRODIGITS)


@operation
def add(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.b, i)
    y: Data = operand(v, i.c, i)
    return give_macrodigit(m, v, i, x + y) if are_macrodigits(x, y) else i.jump


@operation
def subtract(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.b, i)
    y: Data = operand(v, i.c, i)
    return give_macrodigit(m, v, i, x - y) if are_macrodigits(x, y) else i.jump


@operation
def multiply(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.b, i)
    y: Data = operand(v, i.c, i)
    # Two factors of more than 16 bits are too large anyway, and could overflow here.
    if not are_macrodigits(x, y) or min(x, y) >= 8 << 16:
        return i.jump
    return give_macrodigit(m, v, i, (x >> 3) * y)


@operation
def divide(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.b, i)
    y: Data = operand(v, i.c, i)
    return give(m, v, i, x // y * 8) if are_macrodigits(x, y) and y else i.jump


@operation
def modulo(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.b, i)
    y: Data = operand(v, i.c, i)
    return give(m, v, i, x % y) if are_macrodigits(x, y) and y else i.jump


@inline
def character_data(code: Int) -> Data:
    return code * 8 + CHARACTER


@operation
def compare(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.b, i)
    y: Data = operand(v, i.c, i)
    if (x | y) & TAG:
        return i.jump
    return give(m, v, i, character_data(ord("-") if x < y else ord("+") if x > y else ord("0")))


@operation
def to_character(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.b, i)
    return give(m, v, i, x + CHARACTER) if x & TAG == NUMBER and 0 <= x < 8 * 256 else i.jump


@operation
def to_code(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.b, i)
    return give(m, v, i, x - CHARACTER) if x & TAG == CHARACTER else i.jump


@operation
def only_operand(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The argument is one symbol, which goes to register 2."""
    if r[0].next is not r[1].prev:
        return i.jump
    v[2] = r[0].next.data
    return i.after


@inline
def two_letters(kind: Int, detail: Int) -> Int:
    return kind * 256 + detail


@inline
def usual_kind(data: Data) -> Int:
    """Give the two letters of `Type` for a node, or 0 where only the library knows them."""
    code: Int = data >> 3
    if data & TAG == NUMBER:
        return two_letters(ord("N"), ord("0"))
    if data & TAG == OPENING:
        return two_letters(ord("B"), ord("0"))
    if data & TAG != CHARACTER or data >= ASCII:
        return 0
    if ord("a") <= code | 32 <= ord("z"):
        return two_letters(ord("L"), ord("l") if code & 32 else ord("u"))
    if ord("0") <= code <= ord("9"):
        return two_letters(ord("D"), ord("0"))
    return two_letters(ord("P") if 32 <= code < 127 else ord("O"), ord("l"))


@native
def unusual_kind(m: Machine, i: Instruction, data: Data) -> Int:
    letters = held(i.data)((decode(data),))
    m.stop -= 10
    return two_letters(ord(letters[0]), ord(letters[1]))


@fallible_operation
def classify(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`a` and `a + 1` are the letters of `Type` for the symbol `b`."""
    kind: Int = usual_kind(v[i.b])
    if not kind:
        kind = unusual_kind(m, i, v[i.b])
    v[i.a + 1] = character_data(kind & 255)
    return give(m, v, i, character_data(kind >> 8))


@fallible_operation
def type_of_first(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Type`: the call's brackets become its two letters."""
    first: Node = r[0].next
    kind: Int = two_letters(ord("*"), ord("0")) if first is r[1] else usual_kind(first.data)
    if not kind:
        if first.data & BRACKET:
            return i.jump
        kind = unusual_kind(m, i, first.data)
    r[0].data = character_data(kind >> 8)
    r[1].data = character_data(kind & 255)
    if first is not r[1]:
        join(r[1].prev, r[1].next)
        join(r[0], r[1])
        join(r[1], first)
    return next_call(m, r, 1)


@operation
def count_terms(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Lenw`."""
    count: Int = 0
    node: Node = r[0].next
    while node is not r[1]:
        node = other_end(node).next
        count += 1
    m.stop -= count >> 1
    r[0].data = count * 8
    remove(m, r[1], r[1])
    return next_call(m, r, 1)


@operation
def split(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`First`, or with `a`, `Last`: the call's brackets go round the part before the split."""
    number: Node = r[0].next
    if number is r[1] or number.data & TAG != NUMBER or number.data < 0:
        return i.jump
    wanted: Int = number.data >> 3
    remove(m, number, number)
    count: Int = 0
    last: Node = r[1].prev if i.a else r[0]
    while count < wanted and (last is not r[0] if i.a else last.next is not r[1]):
        last = other_end(last).prev if i.a else other_end(last.next)
        count += 1
    m.stop -= count >> 1
    join(r[1].prev, r[1].next)
    join(r[1], last.next)
    join(last, r[1])
    pair_up(r[0], r[1], OPENING)
    return next_call(m, r, 1)


@native
def call_named(m: Machine, r: Nodes, i: Instruction) -> Instruction:
    first: Node = r[0].next
    if first is r[1]:
        return i.jump
    last: Node = other_end(first)
    name: Any = decode(first.data) if first is last else read_terms(m, first, last.next, tuple)[0]
    target = resolve_name(m, held(i.data), name)
    if target is None:
        return i.jump
    routine: Routine
    if type(target) is Routine:
        routine = target
        remove(m, first, last)
    else:
        routine = routine_in(m, target.function)
    return enter(m, routine.gate, 1)


@native
def resolve_name(m: Machine, mu: Any, name: Any) -> Any:
    """Give a routine, a closure or None. A run remembers what each word stood for."""
    if mu not in m.named:
        m.named[mu] = {}
    known: dict[Any, Any] = m.named[mu]
    if type(name) is Word and name in known:
        return known[name]
    target = mu.resolve(name)
    if target is None or isinstance(target, ClosureBase):
        return target
    target = routine_in(m, target)
    if type(name) is Word:
        known[name] = target
    return target


@fallible_operation
def call_by_name(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Mu`: the call becomes one of the function that its first term names."""
    return call_named(m, r, i)

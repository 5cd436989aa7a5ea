"""Instructions that do the work of Refal-5's functions on text and terms.

They serve the usual arguments, and send the others to `jump`, where the library's own code runs.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.callees import ClosureBase
from ....model.symbols import Word
from ...builtins import ANY_TEXT, FROM_END, OF_WORD, TO_CHARACTER, TO_LOWER, TO_UPPER
from ..opcodes import BRACKET, CHARACTER, NUMBER, OPENING, TAG, WORD
from .arena import join, other_end, pair_up, remove
from .arithmetic_ops import character_data, give
from .calls import enter, next_call
from .conversion import read_terms
from .host_ops import become_symbol, replace_call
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
from .state import Machine, Routine
from .symbols import adopt, decode

if TYPE_CHECKING:
    from ....model.callees import HostFunction

ASCII = 8 * 128


@operation
def to_character(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    return give(m, v, i, x + CHARACTER) if x & TAG == NUMBER and 0 <= x < 8 * 256 else i.jump


@operation
def to_code(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    x: Data = operand(v, i.x, i)
    return give(m, v, i, x - CHARACTER) if x & TAG == CHARACTER else i.jump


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
    """`target` and `target + 1` are the letters of `Type` for the symbol `x`."""
    kind: Int = usual_kind(v[i.x])
    if not kind:
        kind = unusual_kind(m, i, v[i.x])
    v[i.target + 1] = character_data(kind & 255)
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
    """`First`, or `Last`: the call's brackets go round the part before the split."""
    number: Node = r[0].next
    if number is r[1] or number.data & TAG != NUMBER or number.data < 0:
        return i.jump
    wanted: Int = number.data >> 3
    remove(m, number, number)
    count: Int = 0
    from_end: bool = i.mode == FROM_END
    last: Node = r[1].prev if from_end else r[0]
    while count < wanted and (last is not r[0] if from_end else last.next is not r[1]):
        last = other_end(last).prev if from_end else other_end(last.next)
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
def resolve_name(m: Machine, mu: HostFunction, name: object) -> Any:
    """Give a routine, a closure or None. A run remembers what each word stood for."""
    if mu not in m.named:
        m.named[mu] = {}
    known: dict[Any, Any] = m.named[mu]
    if type(name) is Word and name in known:
        return known[name]
    target = mu.resolve(name)
    if target is None or isinstance(target, ClosureBase):
        return target
    routine = routine_in(m, target)
    if type(name) is Word:
        known[name] = routine
    return routine


@fallible_operation
def call_by_name(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Mu`: the call becomes one of the function that its first term names."""
    return call_named(m, r, i)


@inline
def is_between(data: Data, low: Int, high: Int) -> bool:
    return data & TAG == CHARACTER and low <= data >> 3 <= high


@inline
def is_letter(data: Data) -> bool:
    return is_between(data, ord("a"), ord("z")) or is_between(data, ord("A"), ord("Z"))


@operation
def read_number(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Numb`, of digits alone that make one macrodigit."""
    number: Int = 0
    node: Node = r[0].next
    while node is not r[1]:
        number = number * 10 + (node.data >> 3) - ord("0")
        if not is_between(node.data, ord("0"), ord("9")) or number >> 32:
            return i.jump
        node = node.next
    become_symbol(m, r, number * 8)
    return next_call(m, r, 1)


@native
def spell_symbol(m: Machine, r: Nodes, tag: Int) -> bool:
    node: Node = r[0].next
    if node is not r[1].prev or node.data & TAG != tag:
        return False
    if tag == WORD and type(held(node.data)) is not Word:
        return False
    replace_call(m, r, held(node.data).name if tag == WORD else str(node.data >> 3))
    return True


@fallible_operation
def spell(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Symb` of a small number, or `Explode`."""
    return (
        next_call(m, r, 1) if spell_symbol(m, r, WORD if i.mode == OF_WORD else NUMBER) else i.jump
    )


@inline
def continues_name(data: Data) -> bool:
    if is_letter(data) or is_between(data, ord("0"), ord("9")):
        return True
    return data == character_data(ord("-")) or data == character_data(ord("_"))


@native
def make_word(m: Machine, r: Nodes, any_text: bool) -> bool:
    node: Node = r[0].next
    if not any_text and (node is r[1] or not is_letter(node.data)):
        return False
    while node is not r[1]:
        if not (node.data & TAG == CHARACTER if any_text else continues_name(node.data)):
            return False
        node = node.next
    word: Any = Word("".join(read_terms(m, r[0].next, r[1], tuple)))
    become_symbol(m, r, adopt(m, word))
    return True


@fallible_operation
def implode(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Implode` of a whole ASCII name, or `Implode_Ext`."""
    return next_call(m, r, 1) if make_word(m, r, i.mode == ANY_TEXT) else i.jump


@inline
def converted(data: Data, mode: Int) -> Data:
    if mode == TO_UPPER:
        return data - 8 * 32 if is_between(data, ord("a"), ord("z")) else data
    if mode == TO_LOWER:
        return data + 8 * 32 if is_between(data, ord("A"), ord("Z")) else data
    if mode == TO_CHARACTER:
        return data + CHARACTER if data & TAG == NUMBER else data
    return data - CHARACTER if data & TAG == CHARACTER else data


@operation
def convert_each(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """By `mode`: `Upper`, `Lower`, `Chr` or `Ord`, of ASCII and words."""
    node: Node = r[0].next
    while node is not r[1]:
        if node.data & TAG > WORD or (node.data & TAG < WORD and not 0 <= node.data < ASCII):
            return i.jump
        node = node.next
    node = r[0].next
    while node is not r[1]:
        if node.data & TAG != WORD:
            node.data = converted(node.data, i.mode)
        node = node.next
        m.stop -= 1
    remove(m, r[0], r[0])
    remove(m, r[1], r[1])
    return next_call(m, r, 1)

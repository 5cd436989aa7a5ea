"""Instructions for the library's functions on text. Unusual arguments go to `jump`."""

from __future__ import annotations

from typing import Any

from ....model.symbols import Word
from .arena import remove
from .calls import next_call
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
from .library_ops import ASCII, character_data
from .reading import read_terms
from .state import CHARACTER, NUMBER, TAG, WORD, Machine
from .symbols import adopt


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
    """`Symb` of a small number, or with `a`, `Explode`."""
    return next_call(m, r, 1) if spell_symbol(m, r, WORD if i.a else NUMBER) else i.jump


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
    """`Implode` of a whole ASCII name, or with `a`, `Implode_Ext`."""
    return next_call(m, r, 1) if make_word(m, r, i.a == 1) else i.jump


@inline
def converted(data: Data, way: Int) -> Data:
    if way == 0:
        return data - 8 * 32 if is_between(data, ord("a"), ord("z")) else data
    if way == 1:
        return data + 8 * 32 if is_between(data, ord("A"), ord("Z")) else data
    if way == 2:
        return data + CHARACTER if data & TAG == NUMBER else data
    return data - CHARACTER if data & TAG == CHARACTER else data


@operation
def convert_each(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """By `a`: `Upper`, `Lower`, `Chr` or `Ord`, of ASCII and words."""
    node: Node = r[0].next
    while node is not r[1]:
        if node.data & TAG > WORD or (node.data & TAG < WORD and not 0 <= node.data < ASCII):
            return i.jump
        node = node.next
    node = r[0].next
    while node is not r[1]:
        if node.data & TAG != WORD:
            node.data = converted(node.data, i.a)
        node = node.next
        m.stop -= 1
    remove(m, r[0], r[0])
    remove(m, r[1], r[1])
    return next_call(m, r, 1)

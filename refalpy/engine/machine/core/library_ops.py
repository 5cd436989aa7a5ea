"""Instructions that do the work of Refal-5's functions on text and terms.

They serve the usual arguments, and send the others to `jump`, where the library's own code runs.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.callees import Callee, ClosureBase
from ....model.symbols import Word
from ....world.environment import current_environment
from ...builtins import ANY_TEXT, FROM_END, TO_CHARACTER, TO_CODE, TO_UPPER
from ..opcodes import ATOM, BRACKET, CHARACTER, CLOSING, NUMBER, OPENING, TAG, WORD
from .arena import join, other_end, pair_up, remove
from .arithmetic_ops import are_macrodigits, character_data, give
from .calls import enter, enter_context, next_call
from .host_ops import become_symbol, end_of_text, replace_call
from .layout import (
    Data,
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    fallible,
    fallible_operation,
    held,
    inline,
    native,
    operation,
    text_between,
)
from .linking import routine_in
from .match_ops import operand
from .state import Machine, Routine
from .symbols import adopt, decode

if TYPE_CHECKING:
    from ....model.callees import HostFunction

ASCII = 8 * 128

known_words: Any = Word._known.data  # type: ignore[attr-defined]  # Weak references, by name.


@native
def environment_of(m: Machine) -> Any:
    enter_context(m)
    environment = m.context.environment
    return current_environment() if environment is None else environment


@inline
def is_between(data: Data, low: Int, high: Int) -> bool:
    return data & TAG == CHARACTER and low <= data >> 3 <= high


@inline
def is_character(node: Node, code: Int) -> bool:
    return node.data == character_data(code)


@inline
def is_letter(data: Data) -> bool:
    return is_between(data, ord("a"), ord("z")) or is_between(data, ord("A"), ord("Z"))


@inline
def continues_name(data: Data) -> bool:
    if is_letter(data) or is_between(data, ord("0"), ord("9")):
        return True
    return data == character_data(ord("-")) or data == character_data(ord("_"))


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
def kind_of_name(name: str) -> Int:
    """Give the two letters for a word, or 0 if they hang on a character outside ASCII."""
    is_name: bool = False
    for character in name:
        code: Int = ord(character)
        if code >= 128:
            return 0
        data: Data = character_data(code)
        is_name = continues_name(data) if is_name else is_letter(data)
        if not is_name:
            break
    return two_letters(ord("W"), ord("i") if is_name else ord("q"))


@native
def unusual_kind(m: Machine, i: Instruction, data: Data) -> Int:
    if data & TAG == WORD and type(held(data)) is Word:
        name = held(data).name
        kind: Int = kind_of_name(name) if type(name) is str else 0
        if kind:
            return kind
    elif data & TAG == CHARACTER:
        if environment_of(m)._codec.classic:
            return two_letters(ord("O"), ord("l"))
        character = decode(data)
        if character.isalpha():
            return two_letters(ord("L"), ord("u") if character.isupper() else ord("l"))
        return two_letters(ord("P") if character.isprintable() else ord("O"), ord("l"))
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
    name: Any
    if first is last:
        name = decode(first.data)
    elif first.data & TAG == OPENING and end_of_text(m, first.next, last) is last:
        name = text_between(first.next, last)
    else:
        return i.jump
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
    """Give a routine, a closure or None. A run remembers what each word or text stood for."""
    if type(name) is not Word and type(name) is not str:
        if isinstance(name, Callee):
            return routine_in(m, name)
        return name if isinstance(name, ClosureBase) else None
    if mu not in m.named:
        m.named[mu] = {}
    known: dict[Any, Any] = m.named[mu]
    routine = known.get(name)
    if routine is None and (target := mu.resolve(name)) is not None:
        routine = known[name] = routine_in(m, target)
    return routine


@fallible_operation
def call_by_name(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Mu`: the call becomes one of the function that its first term names."""
    return call_named(m, r, i)


@native
def spell_word(m: Machine, r: Nodes) -> bool:
    node: Node = r[0].next
    if node is not r[1].prev or node.data & TAG != WORD or type(held(node.data)) is not Word:
        return False
    replace_call(m, r, held(node.data).name)
    return True


@fallible_operation
def explode(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Explode`."""
    return next_call(m, r, 1) if spell_word(m, r) else i.jump


@native
def word_between(m: Machine, first: Node, stop: Node) -> Data:
    name = text_between(first, stop)
    m.stop -= len(name)
    reference = known_words.get(name)
    word = None if reference is None else reference()
    return adopt(m, Word(name) if word is None else word)


@native
def make_word(m: Machine, r: Nodes, any_text: bool) -> bool:
    first: Node = r[0].next
    stop: Node = end_of_text(m, first, r[1]) if any_text else first
    if not any_text and is_letter(first.data):
        while stop is not r[1] and (continues_name(stop.data) or is_character(stop, ord("$"))):
            stop = stop.next
    if stop is not r[1] and (any_text or is_between(stop.data, 128, 0x10FFFF)):
        return False
    word: Data = word_between(m, first, stop) if any_text or stop is not first else 0
    r[0].data = word
    if stop is not first:
        remove(m, first, stop.prev)
    remove(m, r[1], r[1])
    return True


@fallible_operation
def implode(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Implode` of an ASCII name, or `Implode_Ext`."""
    return next_call(m, r, 1) if make_word(m, r, i.mode == ANY_TEXT) else i.jump


@native
def recased(m: Machine, data: Data, mode: Int) -> Data:
    """Change the case of a character outside ASCII."""
    if environment_of(m)._codec.classic:
        return data
    changed = decode(data).upper() if mode == TO_UPPER else decode(data).lower()
    return character_data(ord(changed)) if len(changed) == 1 else data


@fallible
def converted(m: Machine, data: Data, mode: Int) -> Data:
    if mode == TO_CHARACTER:
        return data + CHARACTER if data & TAG == NUMBER else data
    if data & TAG != CHARACTER:
        return data
    if mode == TO_CODE:
        return data - CHARACTER
    if data >= ASCII:
        return recased(m, data, mode)
    if mode == TO_UPPER:
        return data - 8 * 32 if is_between(data, ord("a"), ord("z")) else data
    return data + 8 * 32 if is_between(data, ord("A"), ord("Z")) else data


@fallible
def is_plain_code(m: Machine, data: Data) -> bool:
    """Tell whether `Chr` leaves this alone, or gives the character with just that code."""
    if data & TAG != NUMBER or 0 <= data < 8 * 256:
        return data & TAG != ATOM
    return 0 <= data <= 8 * 0x10FFFF and not environment_of(m)._codec.classic


@native
def convert_nodes(m: Machine, r: Nodes, mode: Int) -> bool:
    node: Node = r[0].next
    while node is not r[1]:
        if node.data & TAG > CLOSING or (mode == TO_CHARACTER and not is_plain_code(m, node.data)):
            return False
        node = node.next
    node = r[0].next
    while node is not r[1]:
        if node.data & TAG <= CHARACTER:
            node.data = converted(m, node.data, mode)
        node = node.next
        m.stop -= 1
    remove(m, r[0], r[0])
    remove(m, r[1], r[1])
    return True


@fallible_operation
def convert_each(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """By `mode`: `Upper`, `Lower`, `Chr` or `Ord`."""
    return next_call(m, r, 1) if convert_nodes(m, r, i.mode) else i.jump


@operation
def count_steps(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Step`."""
    count: Int = m.steps + m.conditions
    if count >> 32 or m.steps >= m.max_steps:
        return i.jump
    become_symbol(m, r, count * 8)
    return next_call(m, r, 1)


@native
def spell_argument(m: Machine, r: Nodes) -> bool:
    node: Node = r[0].next
    if node is not r[1].prev or not are_macrodigits(node.data, 0) or m.steps >= m.max_steps:
        return False
    arguments = environment_of(m).arguments
    text = arguments[node.data >> 3] if node.data >> 3 < len(arguments) else ""
    if type(text) is not str or not text.isascii():
        return False
    replace_call(m, r, text)
    return True


@fallible_operation
def program_argument(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Arg`, where the argument is ASCII."""
    return next_call(m, r, 1) if spell_argument(m, r) else i.jump

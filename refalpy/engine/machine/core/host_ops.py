"""Instructions that call Python."""

from __future__ import annotations

from ....model.errors import LimitExceeded, NoMatch
from ....model.symbols import Word, plain_boolean
from ....model.tree import lower_notation
from ....model.values import Expr
from ...host import shaped_parameters
from ..opcodes import (
    BRACKET,
    CHARACTER,
    CLOSING,
    NUMBER,
    OPENING,
    PRINTED,
    TAG,
    TERMS,
    WHOLE,
    WHOLE_EXPR,
    WORD,
)
from .arena import incur, join, release, remove
from .calls import enter_context, next_call
from .conversion import read_terms, write_items, write_tokens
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
    next_in_line,
    operation,
    text_between,
)
from .state import Machine
from .symbols import adopt, decode

sympy_booleans = ("BooleanTrue", "BooleanFalse")


@inline
def end_of_text(m: Machine, node: Node, stop: Node) -> Node:
    """Give the first node that is no character, or else `stop`."""
    count: Int = 0
    while node is not stop and node.data & TAG == CHARACTER:
        node = next_in_line(node)
        count += 1
    m.stop -= count >> 2
    return node


@native
def printed_text(m: Machine, node: Node, stop: Node) -> str:
    """Give what `Prout` makes of the nodes, or None where only the library knows."""
    pieces: list[str] = []
    while node is not stop:
        following: Node = node.next
        tag: Int = node.data & TAG
        if tag == CHARACTER:
            following = end_of_text(m, node, stop)
            pieces.append(text_between(node, following))
        elif tag == NUMBER:
            pieces.append(f"{node.data >> 3} ")
        elif tag == WORD and type(held(node.data)) is Word:
            pieces.append(held(node.data).name + " ")
        elif tag in (OPENING, CLOSING):
            pieces.append("(" if tag == OPENING else ")")
        else:
            return None  # type: ignore[return-value]
        node = following
    m.stop -= len(pieces)
    return "".join(pieces)


@native
def invoke(m: Machine, r: Nodes, i: Instruction) -> object:
    callee, body = held(i.data)
    first: Node = r[0].next
    if i.shape == TERMS and first is not r[1] and not first.data & BRACKET:
        second: Node = first.next
        if second is r[1] and i.fewest <= 1 <= i.most:
            return body(decode(first.data))
        if second.next is r[1] and i.fewest <= 2 <= i.most:
            return body(decode(first.data), decode(second.data))
    if i.shape == PRINTED and (not i.fewest or (first is not r[1] and first.data & TAG == NUMBER)):
        text = printed_text(m, first.next if i.fewest else first, r[1])
        if text is not None:
            return body((first.data >> 3, text) if i.fewest else (text,))
    before: Int = m.stop
    terms = read_terms(m, first, r[1], Expr if i.shape == WHOLE_EXPR else tuple)
    incur(m, before - m.stop)  # The primitive may keep them, in the store or in a box.
    if i.shape in (WHOLE, WHOLE_EXPR, PRINTED):
        return body(terms)
    if i.shape == TERMS and i.fewest <= len(terms) <= i.most:
        return body(*terms)
    return body(*shaped_parameters(callee, terms))


@native
def run_primitive(m: Machine, r: Nodes, i: Instruction) -> bool:
    if m.steps >= m.max_steps:
        raise LimitExceeded("max_steps", m.max_steps)
    enter_context(m)
    m.stop -= 100  # A primitive written in C does not look at signals itself.
    try:
        m.returned = invoke(m, r, i)
    except NoMatch as refusal:
        m.refusal = refusal
        return False
    except BaseException:
        m.culprit = held(i.data)[0]
        raise
    return True


@fallible_operation
def host(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Run a primitive. It goes to `jump` if it refuses its argument."""
    return i.after if run_primitive(m, r, i) else i.jump


@inline
def become_symbol(m: Machine, r: Nodes, data: Data) -> None:
    r[0].data = data
    remove(m, r[0].next, r[1])


@inline
def put_new_nodes(m: Machine, first: Node, old_first: Node, old_last: Node) -> None:
    """Replace old nodes by what has been allocated from `first` on."""
    if m.free is first:
        remove(m, old_first, old_last)
    else:
        join(old_first.prev, first)
        join(m.free.prev, old_last.next)
        release(m, old_first, old_last)


@inline
def become_new_nodes(m: Machine, r: Nodes, first: Node) -> None:
    put_new_nodes(m, first, r[0], r[1])


@native
def replace_call(m: Machine, r: Nodes, returned: object) -> None:
    if type(returned) is int or type(returned) is bool:
        become_symbol(m, r, adopt(m, returned))
        return
    first: Node = m.free
    if returned is not None:
        if type(returned) is not str and type(returned).__name__ in sympy_booleans:
            returned = plain_boolean(returned, True)
        items = returned if type(returned) is tuple else (returned,)
        try:
            if not write_items(m, items, 0):
                m.free = first
                write_tokens(m, lower_notation(items, True))
        except BaseException:
            m.free = first
            raise
    become_new_nodes(m, r, first)


@fallible_operation
def deliver(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Put what a primitive gave in its call's place. Should memory run out, it is not run again."""
    replace_call(m, r, m.returned)
    m.returned = None
    return next_call(m, r, 1)


@operation
def echo(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """In place of `deliver`: the call becomes its argument, less a first symbol if `count` is 1."""
    m.returned = None
    remove(m, r[0], r[0].next if i.count else r[0])
    remove(m, r[1], r[1])
    return next_call(m, r, 1)

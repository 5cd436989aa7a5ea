"""The store, with its values left in the arena, so that burying and digging copy nothing."""

from __future__ import annotations

from typing import Any

from ...._environment import current_environment
from ...._symbols import Word
from .arena import OBJECT_COST, copy_nodes, incur, join, release, remove
from .calls import enter_context, next_call
from .host_ops import become_new_nodes, replace_call
from .layout import (
    NIL,
    Data,
    Instruction,
    Node,
    Nodes,
    Values,
    fallible_operation,
    held,
    inline,
    native,
)
from .library_ops import character_data
from .reading import read_terms
from .state import CHARACTER, TAG, WORD, Machine


class Parked:
    """A value whose nodes are out of the view field: those after `sign`, through `last`."""

    owner: Machine
    entry: Any
    sign: Node
    last: Node

    def terms(self) -> Any:
        """Give up the value to Python. Its machine may be busy, so it frees the nodes later."""
        self.owner.parked.discard(self)
        self.owner.given_up.append(self)
        self.entry = None
        return read_terms(self.owner, self.sign.next, NIL, tuple)


@native
def unpark_all(m: Machine, store_lives_on: bool) -> None:
    """The run is over."""
    parked: Parked
    for parked in list(m.parked if store_lives_on else ()):
        entry = parked.entry
        entry.stored = parked.terms()
    m.given_up.extend(m.parked)
    m.parked.clear()
    free_given_up(m)


@native
def free_given_up(m: Machine) -> None:
    while m.given_up:
        parked: Parked = m.given_up.pop()
        parked.entry = None
        release(m, parked.sign, parked.last)


@inline
def is_plain(data: Data) -> bool:
    return data & TAG <= CHARACTER or (data & TAG == WORD and type(held(data)) is Word)


@inline
def end_of_key(node: Node, stop: Node) -> Node:
    """Give the first '=' or `stop`; but `stop.next` if the key is more than plain symbols."""
    while node is not stop and node.data != character_data(ord("=")):
        if not is_plain(node.data):
            return stop.next
        node = node.next
    return node


@native
def store_of(m: Machine) -> Any:
    if m.store is None:
        enter_context(m)
        m.store = current_environment()._store
    free_given_up(m)
    return m.store


@native
def own_parked(m: Machine, entry: Any) -> Parked:
    """Give an entry's value if it lies in this machine, and else None."""
    stored = entry.stored
    parked: Parked = stored if type(stored) is Parked else None  # type: ignore[assignment]
    return parked if parked is not None and parked.owner is m else None  # type: ignore[return-value]


@native
def bury_call(m: Machine, r: Nodes, replacing: bool) -> bool:
    sign: Node = end_of_key(r[0].next, r[1])
    if sign is r[1] or sign is r[1].next:
        return False
    key = read_terms(m, r[0].next, sign, tuple)
    store = store_of(m)
    stack = store.stacks.get(key) if replacing else None
    parked: Parked
    if stack:
        entry = stack[len(stack) - 1]
        parked = own_parked(m, entry)
        if parked is None:
            entry.value = ()
        else:
            m.parked.remove(parked)
            parked.entry = None
            release(m, parked.sign, parked.last)
    else:
        entry = store.push(key, key, ())
        incur(m, 2 * OBJECT_COST + len(key))
    parked = Parked()
    parked.owner = m
    parked.entry = entry
    parked.sign = sign
    parked.last = r[1].prev
    join(sign.prev, r[1])
    parked.last.next = NIL
    remove(m, r[0], r[1])
    entry.stored = parked
    m.parked.add(parked)
    return True


@fallible_operation
def bury(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Br`, or with `a`, `Rp`. A key of more than plain symbols goes to `jump`."""
    return next_call(m, r, 1) if bury_call(m, r, i.a == 1) else i.jump


@native
def dig_call(m: Machine, r: Nodes, copying: bool) -> bool:
    if end_of_key(r[0].next, r[1]) is not r[1]:
        return False
    key = read_terms(m, r[0].next, r[1], tuple)
    stacks = store_of(m).stacks
    stack = stacks.get(key)
    if stack is None:
        remove(m, r[0], r[1])
        return True
    entry = stack[len(stack) - 1]
    parked: Parked = own_parked(m, entry)
    if parked is None:
        replace_call(m, r, entry.value)
    elif copying:
        first: Node = m.free
        copy_nodes(m, parked.sign.next, NIL)
        become_new_nodes(m, r, first)
    else:
        m.parked.remove(parked)
        parked.entry = None
        join(parked.last, r[1].next)
        join(r[1], parked.sign)
        remove(m, r[0], parked.sign)
    if not copying:
        stack.pop()
        if not stack:
            del stacks[key]
    return True


@fallible_operation
def dig(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Dg`, or with `a`, `Cp`."""
    return next_call(m, r, 1) if dig_call(m, r, i.a == 1) else i.jump

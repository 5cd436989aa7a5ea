"""The store, with its values left in the arena, so that burying and digging copy nothing.

Other threads are kept out by the store's lock. A finalizer or a signal handler is not, and may use
the store at any call of Python. So a value's nodes belong to whoever takes it out of `m.parked`.
"""

from __future__ import annotations

from typing import Any

from ....model.symbols import Word
from ....model.tree import CLOSE, OPEN
from ....world.store import blank_entry, store_lock
from ...builtins import COPY, REPLACE
from ..opcodes import BRACKET, CHARACTER, CLOSING, OPENING, TAG, WORD
from .arena import OBJECT_COST, copy_nodes, incur, join, release, remove
from .arithmetic_ops import character_data
from .calls import next_call
from .conversion import read_terms
from .host_ops import become_new_nodes, replace_call
from .layout import (
    COMPILED,
    NIL,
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
    is_only_thread,
    native,
    recycled,
)
from .library_ops import environment_of
from .state import Machine
from .symbols import decode


@recycled
class Parked:
    """A value whose nodes are out of the view field: those after `sign`, through `last`."""

    owner: Machine
    entry: Any
    value: Any  # Its terms, from when the nodes may no longer be read.
    sign: Node
    last: Node

    def terms(self) -> Any:
        """Give up the value to Python. Its machine may be busy, so it frees the nodes later."""
        m: Machine = self.owner
        with store_lock:
            if self.value is None:
                m.readers += 1
                try:
                    if claim(m, self):
                        m.given_up.append(self)
                    self.value = read_terms(m, self.sign.next, NIL, tuple)
                finally:
                    m.readers -= 1
                self.entry = None
            return self.value


@fallible
def claim(m: Machine, parked: Parked) -> bool:
    if parked not in m.parked:
        return False
    m.parked.remove(parked)
    return True


@native
def unpark_all(m: Machine, store_lives_on: bool) -> None:
    """The run is over."""
    parked: Parked
    with store_lock:
        while m.parked:
            parked = m.parked.pop()
            m.given_up.append(parked)
            entry = parked.entry
            if store_lives_on:
                entry.stored = parked.terms()
        free_given_up(m)


@native
def free_given_up(m: Machine) -> None:
    while m.given_up and not m.readers:
        parked: Parked = m.given_up.pop()
        if parked.value is None:
            parked.value = ()
        parked.entry = None
        release(m, parked.sign, parked.last)


@inline
def is_plain(data: Data) -> bool:
    return data & TAG <= CHARACTER or (data & TAG == WORD and type(held(data)) is Word)


@inline
def end_of_key(node: Node, stop: Node) -> Node:
    """Give the first '=' outside brackets, or `stop`; but `stop.next` if the key is more than
    plain symbols and round brackets."""
    depth: Int = 0
    while node is not stop and (depth or node.data != character_data(ord("="))):
        if not is_plain(node.data):
            if node.data & TAG not in (OPENING, CLOSING):
                return stop.next
            depth += -1 if node.data & 1 else 1
        node = node.next
    return node


@native
def index_key(m: Machine, node: Node, stop: Node) -> Any:
    """Give the key as the store indexes it: flat."""
    if node is not stop and node.next is stop:
        return (decode(node.data),)
    tokens: list[object] = []
    while node is not stop:
        tokens.append(
            (CLOSE if node.data & 1 else OPEN) if node.data & BRACKET else decode(node.data)
        )
        node = node.next
    m.stop -= len(tokens)
    return tuple(tokens)


@native
def push_entry(m: Machine, store: Any, key: Any, first: Node, sign: Node) -> Any:
    """Do what `Store.push` does, without a call of Python."""
    entry = blank_entry()
    entry.key = read_terms(m, first, sign, tuple) if len(key) > 1 and OPEN in key else key
    entry.stored = ()
    fresh: list[Any] = []
    stacks: dict[Any, Any] = store.stacks
    entry.age = store._age = store._age + 1
    stack: list[Any] = stacks.setdefault(key, fresh)
    stack.append(entry)
    incur(m, 2 * OBJECT_COST + len(key))
    return entry


@native
def store_of(m: Machine) -> Any:
    if m.store is None:
        m.store = environment_of(m)._store
    free_given_up(m)
    return m.store


@native
def own_parked(m: Machine, entry: Any) -> Parked:
    """Give an entry's value if it lies in this machine, and else None."""
    stored = entry.stored
    return stored if type(stored) is Parked and stored in m.parked else None  # type: ignore[return-value]


@native
def bury_call(m: Machine, r: Nodes, replacing: bool) -> bool:
    sign: Node = end_of_key(r[0].next, r[1])
    if sign is r[1] or sign is r[1].next:
        return False
    key = index_key(m, r[0].next, sign)
    store = store_of(m)
    parked: Parked = Parked()
    stack = store.stacks.get(key) if replacing else None
    if stack:
        entry = stack[-1]
        old: Parked = own_parked(m, entry)
        if old is not None and claim(m, old):
            m.given_up.append(old)
        else:
            entry.value = ()
    else:
        entry = push_entry(m, store, key, r[0].next, sign)
    parked.owner = m
    parked.entry = entry
    parked.value = None
    parked.sign = sign
    parked.last = r[1].prev
    join(sign.prev, r[1])
    parked.last.next = NIL
    remove(m, r[0], r[1])
    m.parked.add(parked)
    entry.stored = parked
    return True


@fallible_operation
def bury(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Br` or `Rp`. A key that holds an unusual symbol goes to `jump`."""
    return next_call(m, r, 1) if use_store(m, r, True, i.mode == REPLACE) else i.jump


@native
def dig_call(m: Machine, r: Nodes, copying: bool) -> bool:
    if end_of_key(r[0].next, r[1]) is not r[1]:
        return False
    key = index_key(m, r[0].next, r[1])
    store = store_of(m)
    stacks: dict[Any, Any] = store.stacks
    stack: list[Any] = stacks.get(key)  # type: ignore[assignment]
    if not stack:
        remove(m, r[0], r[1])
        return True
    entry = stack[-1]
    parked: Parked = own_parked(m, entry)
    if parked is not None and copying:
        first: Node = m.free
        copy_nodes(m, parked.sign.next, NIL)
        become_new_nodes(m, r, first)
    elif parked is not None and claim(m, parked):
        parked.value = ()
        parked.entry = None
        join(parked.last, r[1].next)
        join(r[1], parked.sign)
        remove(m, r[0], parked.sign)
    else:
        replace_call(m, r, entry.value)
    if copying:
        return True
    if stacks.get(key) is not stack or not stack or stack[-1] is not entry:
        store.remove(key, entry)  # A finalizer has been here.
    elif len(stack) == 1:
        del stacks[key]
    else:
        stack.pop()
    return True


@native
def use_store(m: Machine, r: Nodes, burying: bool, variant: bool) -> bool:
    if COMPILED and is_only_thread():  # Taking the lock is dear.
        return bury_call(m, r, variant) if burying else dig_call(m, r, variant)
    with store_lock:
        return bury_call(m, r, variant) if burying else dig_call(m, r, variant)


@fallible_operation
def dig(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`Dg` or `Cp`."""
    return next_call(m, r, 1) if use_store(m, r, False, i.mode == COPY) else i.jump

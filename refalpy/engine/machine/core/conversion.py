"""Nodes become Python values, and Python values become nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.printing import Named
from ....model.python_tree import PyValue
from ....model.symbols import Sealed, Word, is_enum_member, plain_boolean
from ....model.tree import (
    CLOSE,
    END,
    OPEN,
    SEAL,
    UNSEAL,
    Begin,
    Spliced,
    Syntax,
    flatten,
    unbalanced,
)
from ....model.values import Expr
from ..opcodes import BRACKET, CHARACTER, CLOSING, OPENING, SEALING, TAG
from .arena import allocate, next_free, pair_up
from .calls import push_call, reverse_calls
from .layout import NIL, Data, Int, Node, Nodes, Values, fallible, held, native, point, pop_tuple
from .linking import routine_in
from .state import Machine, Routine
from .symbols import adopt, decode

if TYPE_CHECKING:
    from collections.abc import Collection, Iterable

    from ....model.tree import Tokens
    from ..compiler.scope import Location

SHALLOW = 100  # Deeper data goes the slow way, through tokens, which needs no stack.
boolean_names = ("bool", "bool_")  # Those of NumPy's type.


@native
def read_terms(m: Machine, node: Node, stop: Node, kind: type[tuple[object, ...]]) -> Any:
    """Give the terms from `node` up to `stop`, in a tuple of the given class."""
    terms: list[object] = []
    starts: list[int] = []
    count: Int = 0
    while node is not stop:
        data: Data = node.data
        if not data & BRACKET:
            terms.append(decode(data))
        elif data & 1:
            terms.append(pop_tuple(terms, starts.pop(), tuple if data & TAG == CLOSING else Sealed))
        else:
            starts.append(len(terms))
        node = node.next
        count += 1
    m.stop -= count
    return pop_tuple(terms, 0, kind)


@native
def read_variable(
    m: Machine, r: Nodes, v: Values, where: Location, kind: type[tuple[object, ...]]
) -> Any:
    """Read a value that lies between two nodes, in a list of registers, or in a slice."""
    if type(where) is tuple:
        return read_terms(m, r[where[0]].next, r[where[1]], kind)
    terms: list[object] = []
    if type(where) is list:
        for register in where:
            terms.append(decode(v[register]))
    else:
        first: Int = where.register  # type: ignore[union-attr]
        sequence, low, high = held(v[first]), v[first + 1] >> 3, v[first + 2] >> 3
        for index in [slice(low, high)] if where.is_text else range(low, high):  # type: ignore[union-attr]
            terms.append(PyValue(sequence[index]))
    return pop_tuple(terms, 0, kind)


@native
def write_text(m: Machine, text: str) -> None:
    node: Node = m.free
    for character in text:
        code: Int = ord(character)
        node.data = code * 8 + CHARACTER
        node = next_free(m, node)
    m.free = node
    m.stop -= len(text) >> 2


@native
def write_items(m: Machine, items: Collection[object], depth: Int) -> bool:
    """Allocate values as a call's arguments are converted. False says that they are too deep or
    hold notation; the caller then takes back what was allocated."""
    if depth > SHALLOW:
        return False
    m.stop -= len(items)
    for item in items:
        if type(item) is str:
            write_text(m, item)
        elif type(item) is int or type(item) is Word or type(item) is bool:
            allocate(m, adopt(m, item))
        elif type(item) is tuple or type(item) is list:
            if not write_brackets(m, item, OPENING, depth):
                return False
        elif not write_other(m, item, depth):
            return False
    return True


@fallible
def write_brackets(m: Machine, items: Collection[object], tag: Int, depth: Int) -> bool:
    opener: Node = allocate(m, 0)
    if not write_items(m, items, depth + 1):
        return False
    pair_up(opener, allocate(m, 0), tag)
    return True


@native
def write_other(m: Machine, item: Any, depth: Int) -> bool:
    if isinstance(item, (str, list, tuple)) and not is_enum_member(item):
        if isinstance(item, str):
            write_text(m, str.__str__(item))
            return True
        if isinstance(item, Expr):
            return write_items(m, item, depth + 1)
        return write_brackets(m, item, SEALING if type(item) is Sealed else OPENING, depth)
    if isinstance(item, Syntax) and not isinstance(item, Named):
        return False
    allocate(m, adopt(m, plain_boolean(item) if type(item).__name__ in boolean_names else item))
    return True


@native
def write_tokens(m: Machine, tokens: Tokens) -> None:
    """Allocate an expression and push its calls: all of it, or none."""
    start: Node = m.free
    depth: Int = m.depth
    try:
        write_flat(m, tokens)
    except BaseException:
        m.free = start
        m.depth = depth
        raise
    reverse_calls(m, depth)


@native
def write_flat(m: Machine, tokens: Iterable[Any]) -> None:
    unclosed: Node = NIL
    callees: list[Any] = []
    node: Node
    for token in tokens:
        if token is OPEN or token is SEAL or type(token) is Begin:
            node = allocate(m, 0)
            point(node, unclosed, OPENING)
            unclosed = node
            if type(token) is Begin:
                callees.append(token.callee)
        elif token is CLOSE or token is UNSEAL or token is END:
            if unclosed is NIL:
                raise unbalanced()
            node = unclosed
            unclosed = node.pair
            if token is END:
                routine: Routine = routine_in(m, callees.pop())
                push_call(m, node, allocate(m, 0), routine.gate, 0)
            else:
                pair_up(node, allocate(m, 0), OPENING if token is CLOSE else SEALING)
        elif type(token) is Spliced:
            write_terms(m, token.terms)
        else:
            allocate(m, adopt(m, token))
    if unclosed is not NIL:
        raise unbalanced()


@native
def write_terms(m: Machine, terms: Collection[object]) -> None:
    """Allocate converted terms of any depth."""
    start: Node = m.free
    if not write_items(m, terms, 0):
        m.free = start
        write_flat(m, flatten(terms))

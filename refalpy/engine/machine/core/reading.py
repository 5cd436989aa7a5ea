"""Nodes become Python values."""

from __future__ import annotations

from typing import Any

from ....model.symbols import Sealed
from .layout import Data, Int, Node, Nodes, Values, native, pop_tuple
from .state import BRACKET, CLOSING, TAG, Machine
from .symbols import decode


@native
def read_terms(m: Machine, node: Node, stop: Node, kind: Any) -> Any:
    """Give the terms from `node` up to `stop`, in a tuple of the given class."""
    terms: list[Any] = []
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
def read_variable(m: Machine, r: Nodes, v: Values, where: Any, kind: Any) -> Any:
    """Read a value that lies between two registers' nodes, or in a list of registers."""
    if type(where) is tuple:
        return read_terms(m, r[where[0]].next, r[where[1]], kind)
    terms: list[Any] = []
    for register in where:
        terms.append(decode(v[register]))
    return pop_tuple(terms, 0, kind)

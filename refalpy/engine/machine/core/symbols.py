"""Symbols as a node's data, and when two are the same."""

from __future__ import annotations

from typing import Any

from ....model.printing import Named
from ....model.python_tree import PyValue
from ....model.symbols import same_symbol
from ..opcodes import ATOM, BRACKET, CHARACTER, NUMBER, PYTHON, SMALL, TAG, VALUE, WORD
from .arena import OBJECT_COST, keep
from .layout import (
    Data,
    Int,
    Node,
    clamped,
    equals_only_itself,
    fallible,
    held,
    hold,
    inline,
    native,
)
from .state import Machine


@fallible
def encode(symbol: Any) -> Data:
    if type(symbol) is int:
        number: Int = clamped(symbol)
        return number * 8 if -SMALL < number < SMALL else hold(symbol, ATOM)
    if type(symbol) is str:
        code: Int = ord(symbol)
        return code * 8 + CHARACTER
    if type(symbol) is bool or equals_only_itself(symbol) or isinstance(symbol, Named):
        return hold(symbol, WORD)
    return hold(symbol.value, VALUE) if type(symbol) is PyValue else hold(symbol, ATOM)


@fallible
def adopt(m: Machine, symbol: Any) -> Data:
    """Encode a symbol, and keep its object alive."""
    data: Data = encode(symbol)
    if data & TAG >= WORD and type(symbol) is not bool:
        keep(m, held(data), OBJECT_COST + (symbol.bit_length() >> 7 if type(symbol) is int else 0))
    return data


@fallible
def decode(data: Data) -> Any:
    if data & TAG == CHARACTER:
        return chr(data >> 3)
    if data & TAG == NUMBER:
        return data >> 3
    return PyValue(held(data)) if is_value(data) else held(data)


@inline
def is_value(data: Data) -> bool:
    return data & (PYTHON | TAG) == VALUE


@fallible
def value_in(data: Data) -> Any:
    """A host may put any term in a call, so this trusts nothing but the tag."""
    if is_value(data):
        return held(data)
    if data & BRACKET:
        raise TypeError("rules over Python's values take no Refal brackets")
    return decode(data)


@native
def same_atoms(left: Data, right: Data) -> bool:
    return same_symbol(decode(left), decode(right))


@fallible
def same_data(symbol: Data, other: Data) -> bool:
    if symbol == other:
        return True
    return symbol & TAG == ATOM and other & TAG == ATOM and same_atoms(symbol, other)


@fallible
def same_node(left: Node, right: Node) -> bool:
    if left.data & BRACKET:
        return left.data & TAG == right.data & TAG
    return same_data(left.data, right.data)

"""Instructions that pick, by an index, the sentences over Python's values that could fit."""

from __future__ import annotations

from typing import Any

from ....model.python_tree import MISSING
from ..opcodes import ARGUMENT, ATTRIBUTE, BY_CLASS, BY_CONSTANT, ITEM
from .layout import (
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    fallible_operation,
    has_usual_hash,
    held,
    is_instance_of,
    is_mapping_type,
    is_sequence_type,
    length_of,
    native,
)
from .match_ops import look_up
from .python_ops import own, value_under
from .state import Machine
from .symbols import value_in

unknown = object()  # What the index cannot safely look at.


@native
def value_along(r: Nodes, path: tuple[Any, ...]) -> Any:
    """Give MISSING where no pattern that goes this way can fit."""
    value: Any = MISSING
    step: tuple[Any, ...]
    for step in path:
        kind: Int = step[0]
        index: Int
        if kind == ARGUMENT:
            node: Node = r[0].next
            index = step[1]
            while index and node is not r[1]:
                node = node.next
                index -= 1
            value = MISSING if node is r[1] else value_in(node.data)
        elif kind == ATTRIBUTE:
            try:
                value = (
                    getattr(value, step[1], MISSING) if is_instance_of(value, step[2]) else MISSING
                )
            except Exception:  # A sentence that gets this far will raise it.
                return unknown
        elif kind == ITEM:
            if type(value) is not list and type(value) is not tuple:
                return unknown if is_sequence_type(value) else MISSING
            index = step[1]
            value = value[index] if index < length_of(value) else MISSING
        elif type(value) is dict:
            value = value_under(value, step[1], MISSING)
        else:
            return unknown if is_mapping_type(value) else MISSING
        if value is MISSING:
            break
    return value


@native
def keys_among(value: dict[object, object], table: dict[object, Any]) -> list[object]:
    found: list[object] = []
    for each in value if len(value) < len(table) else table:
        if each in value and each in table:
            found.append(each)
    return found


@native
def candidates(r: Nodes, node: Any) -> Any:
    """Walk the decision tree of `engine/indexing.py` to a list of sentences."""
    while type(node) is tuple:
        fields: tuple[Any, ...] = node
        kind: Int = fields[1]
        table: dict[object, Any] = fields[2]
        branch = fields[3]
        value = value_along(r, fields[0])
        if value is unknown:
            return branch.numbers
        if value is MISSING:
            node = MISSING
        elif kind == BY_CLASS:
            node = table.get(type(value))
            if node is None:
                node = branch.for_class(value)
        elif kind == BY_CONSTANT:
            if not has_usual_hash(value):
                return branch.numbers
            node = table.get(value, MISSING)
        elif type(value) is dict:
            keys: list[object] = keys_among(value, table)
            if len(keys) > 1:
                return branch.among(keys)
            value = keys[0] if keys else MISSING
            node = table.get(value, MISSING)
        elif is_mapping_type(value):
            return branch.numbers
        else:
            node = MISSING
        if node is None:
            node = branch.for_answer(value)
        elif node is MISSING:
            node = branch.otherwise
            if node is None:
                node = branch.for_nothing()
    return node


@fallible_operation
def select(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` lists the sentences that this index lets through. The next register counts them."""
    own(m, v, i.target, candidates(r, held(i.data)))
    v[i.target + 1] = 0
    return i.after


@fallible_operation
def next_sentence(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Go to the next sentence that `subject` lists, through a table as `switch` has."""
    numbers: list[int] = held(v[i.subject])
    tried: Int = v[i.subject + 1] >> 3
    if tried >= len(numbers):
        return i.jump
    v[i.subject + 1] += 8
    number: Int = numbers[tried]
    return look_up(i, number * 8)

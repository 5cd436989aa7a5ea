"""Instructions for sentences over Python's own values.

A register points to a value that `m.owners` owns, under the same number. So a long search lets go
of what it has passed. Before a value goes into a node or a saved frame, `keep_values` hands it over
to `m.kept`. An index is a number in a register, and a slice is three registers: the sequence and
two indexes. A callback may change any container at any time, so each fetch is checked.
"""

from __future__ import annotations

from typing import Any

from ....model.errors import LimitExceeded, NoMatch
from ....model.freeing import anchored
from ....model.python_tree import MISSING, make_list, make_tuple
from ....world.context import check_time
from ..opcodes import VALUE
from .arena import OBJECT_COST, allocate, keep
from .calls import enter_context, next_call
from .comparing import same_value, shape_for
from .host_ops import become_symbol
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
    hold,
    inline,
    is_instance_of,
    is_mapping_type,
    is_sequence_type,
    item_at,
    length_of,
    native,
    operation,
    replace_item,
)
from .match_ops import spend
from .state import Machine
from .symbols import value_in

CALL_COST = 20  # What a call of a user's code counts for, towards the next poll.


@fallible
def own(m: Machine, v: Values, register: Int, value: object) -> None:
    if register >= m.owned:
        while register >= len(m.owners):
            m.owners.append(None)
        m.owned = register + 1
    replace_item(m.owners, register, value)
    v[register] = hold(value, VALUE)


@fallible
def kept_value(m: Machine, value: object) -> Data:
    """Give the data of a node for a value, which a list may make large."""
    listed: Any = value
    keep(m, value, OBJECT_COST + (len(listed) >> 2 if type(value) is list else 0))
    return hold(value, VALUE)


@fallible_operation
def keep_values(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The values that registers own stay until no node or frame holds them. If this step `ends`
    with no call, and none is pending, nothing will take them from the registers."""
    if i.ends and m.depth == 1:
        return i.after
    register: Int
    for register in range(2, m.owned):
        value = m.owners[register]
        if value is not None:
            kept_value(m, value)
            m.owners[register] = None
    m.owned = 0
    return i.after


@inline
def index_in(v: Values, register: Int) -> Data:
    return v[register] if register else 0


@operation
def offset(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is the index `source` plus this number."""
    v[i.target] = index_in(v, i.source) + i.data
    return i.after


@fallible_operation
def advance(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Add this number to the index `target`, and go on at `jump` if there is one."""
    spend(m, 4)
    v[i.target] += i.data
    return i.after if i.jump is NIL else i.jump


@inline
def has_length(length: Data, i: Instruction) -> bool:
    return length == i.data if i.is_exact else length >= i.data


@operation
def has_room(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The index `source` is at least this far past the index `subject`, or exactly."""
    return i.after if has_length(index_in(v, i.source) - index_in(v, i.subject), i) else i.jump


@operation
def skip_slice(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """As `offset`, and then further in, by the length of the slice `y`."""
    length: Data = v[i.y + 2] - v[i.y + 1]
    v[i.target] = index_in(v, i.source) + i.data + (length if i.from_left else -length)
    return i.after


@fallible_operation
def is_sequence(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`source` is a sequence of at least this length, or exactly. `target` is its length."""
    value = value_in(v[i.source])
    if not is_sequence_type(value):
        return i.jump
    length: Int = length_of(value)
    if length >> 59:
        raise OverflowError("the sequence is too long to match")
    v[i.target] = length * 8
    return i.after if has_length(length * 8, i) else i.jump


@fallible_operation
def is_text(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """As `is_sequence`, for a string."""
    value = value_in(v[i.source])
    if not isinstance(value, str):
        return i.jump
    length: Int = len(value)
    v[i.target] = length * 8
    return i.after if has_length(length * 8, i) else i.jump


@fallible_operation
def item(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is the item of the sequence `source` at the index `y` plus this number."""
    index: Int = (index_in(v, i.y) + i.data) >> 3
    own(m, v, i.target, item_at(value_in(v[i.source]), index))
    return i.after


@fallible_operation
def attribute(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`source` has this attribute, and `target` is its value."""
    value = getattr(value_in(v[i.source]), held(i.data), MISSING)
    if value is MISSING:
        return i.jump
    own(m, v, i.target, value)
    return i.after


@fallible_operation
def is_mapping(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return i.after if is_mapping_type(value_in(v[i.subject])) else i.jump


@fallible
def value_under(mapping: Any, wanted: object, default: object) -> Any:
    """Like a `match` statement it asks by `get`, which adds nothing to a `defaultdict`."""
    if type(mapping) is dict:
        exact: dict[object, object] = mapping
        return exact.get(wanted, default)
    return mapping.get(wanted, default)


@fallible_operation
def key(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The mapping `source` has this key, or there is a default. `target` is the value."""
    wanted: tuple[object, object] = held(i.data)
    value = value_under(value_in(v[i.source]), wanted[0], wanted[1])
    if value is MISSING:
        return i.jump
    own(m, v, i.target, value)
    return i.after


@fallible_operation
def is_instance(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return i.after if is_instance_of(value_in(v[i.subject]), held(i.data)) else i.jump


@fallible_operation
def is_leaf(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return i.after if shape_for(value_in(v[i.subject])) is None else i.jump


@fallible_operation
def is_identical(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    return i.after if value_in(v[i.subject]) is held(i.data) else i.jump


@fallible_operation
def is_equal(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    value, wanted = value_in(v[i.subject]), held(i.data)
    if type(value) is str:
        if type(wanted) is str:
            text: str = value
            other: str = wanted
            is_alike: bool = text is other or (len(text) == len(other) and text == other)
            return i.after if is_alike else i.jump
        if type(wanted) is int:
            return i.jump
    return i.after if value == wanted else i.jump


@fallible_operation
def is_same(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`subject` is the same value as `x`, as a repeated variable asks."""
    return i.after if same_value(value_in(v[i.subject]), value_in(v[i.x])) else i.jump


@fallible
def before_callback(m: Machine) -> None:
    m.stop -= CALL_COST
    if m.is_timed:
        check_time()


@fallible_operation
def satisfies(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """This predicate gives a true value for `subject`."""
    before_callback(m)
    return i.after if held(i.data)(value_in(v[i.subject])) else i.jump


@native
def items_between(sequence: Any, low: Int, high: Int) -> list[object]:
    if type(sequence) is list and high <= len(sequence):
        whole: list[object] = sequence
        return whole[low:high]
    items: list[object] = []
    index: Int
    for index in range(low, high):
        items.append(sequence[index])
    return items


@fallible
def slice_items(v: Values, first: Int) -> list[object]:
    return items_between(value_in(v[first]), v[first + 1] >> 3, v[first + 2] >> 3)


@fallible
def slice_text(v: Values, first: Int) -> object:
    return value_in(v[first])[v[first + 1] >> 3 : v[first + 2] >> 3]


@native
def same_slices(m: Machine, v: Values, one: Int, other: Int) -> bool:
    length: Int = (v[one + 2] - v[one + 1]) >> 3
    if length != (v[other + 2] - v[other + 1]) >> 3:
        return False
    ours, theirs = value_in(v[one]), value_in(v[other])
    index: Int
    for index in range(length):
        m.stop -= 1
        if not same_value(ours[(v[one + 1] >> 3) + index], theirs[(v[other + 1] >> 3) + index]):
            return False
    return True


@fallible_operation
def same_items(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The slices `subject` and `x` hold the same values."""
    return i.after if same_slices(m, v, i.subject, i.x) else i.jump


@fallible_operation
def substring(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is the slice `source` of a string, as a string."""
    own(m, v, i.target, slice_text(v, i.source))
    return i.after


@native
def values_between(m: Machine, node: Node, stop: Node) -> list[object]:
    values: list[object] = []
    while node is not stop:
        values.append(value_in(node.data))
        node = node.next
    m.stop -= len(values)
    return values


@fallible_operation
def gather(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is a slice of the values in the nodes between `low` and `high`."""
    values: list[object] = values_between(m, r[i.low].next, r[i.high])
    own(m, v, i.target, values)
    v[i.target + 1] = 0
    v[i.target + 2] = len(values) * 8
    return i.after


@native
def write_values(m: Machine, values: list[object]) -> None:
    """Allocate a node for each value: all of them, or none."""
    first: Node = m.free
    try:
        for value in values:
            allocate(m, kept_value(m, value))
    except BaseException:
        m.free = first
        raise
    m.stop -= len(values)


@fallible_operation
def new_items(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """As `copy`, of the values of the slice `source`."""
    values: list[object] = slice_items(v, i.source)
    first: Node = m.free
    write_values(m, values)
    r[i.target] = NIL if i.marks_empty and m.free is first else first
    r[i.target + 1] = m.free.prev
    return i.after


@native
def values_at(m: Machine, v: Values, registers: list[int]) -> list[object]:
    """A negative number stands for a slice."""
    values: list[object] = []
    register: Int
    for register in registers:
        if register > 0:
            values.append(value_in(v[register]))
        else:
            values.extend(slice_items(v, -register))
    m.stop -= len(values) >> 2
    return values


@fallible_operation
def derive(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is an iterator over what this function makes of the values in these registers."""
    function, registers = held(i.data)
    own(m, v, i.target, iter(function(*values_at(m, v, registers))))
    return i.after


@native
def unpack_next(m: Machine, v: Values, first: Int, count: Int) -> bool:
    spend(m, CALL_COST)
    values = next(value_in(v[first]), None)
    index: Int
    for index in range(0 if values is None else count):
        own(m, v, first + 1 + index, values[index])  # type: ignore[index]
    return values is not None


@fallible_operation
def next_derived(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """The iterator `subject` has another tuple, whose values go to the registers after it."""
    return i.after if unpack_next(m, v, i.subject, i.count) else i.jump


@native
def called_with(function: Any, callee: Any, values: list[object]) -> object:
    if function is make_list:
        return values if COMPILED else anchored(values)
    if function is make_tuple:
        return tuple(values) if COMPILED else anchored(tuple(values))
    keywords: tuple[str, ...] = callee.keywords
    if not keywords:
        return function(*values)
    count: Int = len(values) - len(keywords)
    named = {}
    index: Int
    for index in range(len(keywords)):
        named[keywords[index]] = values[count + index]
    return function(*values[:count], **named)


@native
def value_of_call(m: Machine, v: Values, i: Instruction) -> object:
    recipe: tuple[Any, ...] = held(i.data)
    function = recipe[0]
    try:
        before_callback(m)
        if not i.x or function is make_list or function is make_tuple:
            return called_with(function, recipe[2], values_at(m, v, recipe[3]))
        if i.y:
            return function(value_in(v[i.x]), value_in(v[i.y]))
        return function(value_in(v[i.x]))
    except BaseException:
        m.culprit = recipe[1]
        raise


@fallible_operation
def call_python(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """`target` is the value of a `PythonCall`: of `x`, of `x` and `y`, or of listed registers."""
    own(m, v, i.target, value_of_call(m, v, i))
    return i.after


@native
def replace_by_value(m: Machine, r: Nodes, callee: Any) -> bool:
    if callee.is_step:
        enter_context(m)
    before_callback(m)
    try:
        value = called_with(callee.function, callee, values_between(m, r[0].next, r[1]))
    except NoMatch as refusal:
        m.refusal = refusal
        return False
    except BaseException:
        m.culprit = callee
        raise
    become_symbol(m, r, kept_value(m, value))
    return True


@fallible_operation
def finish_python(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """Make a call of a `PythonCall` that has waited its turn. It goes to `jump` on `NoMatch`."""
    if m.steps >= m.max_steps:
        raise LimitExceeded("max_steps", m.max_steps)
    return next_call(m, r, 1) if replace_by_value(m, r, held(i.data)) else i.jump

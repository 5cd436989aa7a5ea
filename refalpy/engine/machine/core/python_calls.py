"""The ways in from Python for rules over its own values: a call, and a match."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.tree import Syntax
from ...failures import changed_since_match, not_one_value, notation_as_value
from ..compiler.ops import FAST
from ..opcodes import VALUE
from .arena import allocate, remove
from .calls import enter, push_call
from .layout import (
    Instruction,
    Int,
    Node,
    Nodes,
    Values,
    fallible,
    fallible_operation,
    held,
    hold,
    is_subtype,
    native,
    nodes_in,
    values_in,
)
from .linking import routine_in, routine_of
from .python_ops import items_between, kept_value, slice_text, values_between
from .running import (
    adopt_environment,
    close_environment,
    fill_view,
    give_back,
    no_sentence,
    proceed,
    take_machine,
)
from .state import FOUND, STUCK, Machine, Routine
from .symbols import value_in

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ....world.environment import Environment

LONG_RUN = 256  # A longer run becomes a list only when it is read.


@fallible
def allocate_values(m: Machine, values: tuple[object, ...]) -> None:
    """The caller keeps the values alive."""
    for value in values:
        if is_subtype(value, Syntax):
            raise notation_as_value(value)
        allocate(m, hold(value, VALUE))


@fallible
def load_values(
    m: Machine, routine: Routine, bound: tuple[object, ...], values: tuple[object, ...]
) -> None:
    opener: Node = allocate(m, 0)
    allocate_values(m, bound)
    allocate_values(m, values)
    push_call(m, opener, allocate(m, 0), routine.gate, 0)
    fill_view(m, opener)


class Entry:
    """Calls `function`, a function over Python's values, with `bound` before the arguments."""

    _function: Any
    _bound: tuple[object, ...]
    _routine: Routine

    def __init__(self, function: Any, bound: Any = ()) -> None:
        self._function = function
        self._bound = tuple(bound)
        self._routine = None  # type: ignore[assignment]

    def __get__(self, instance: object, owner: object) -> Any:
        """A method is bound as an instance of the subclass's `_method_type`."""
        if instance is None or self._bound or not self._function.is_method:
            return self
        if self._routine is None:
            self._routine = routine_of(self._function, FAST)
        kind = self._method_type  # type: ignore[attr-defined]
        method: Entry = kind.__new__(kind)
        method._function, method._bound = self._function, (instance,)
        method._routine = self._routine
        return method

    def __call__(self, *values: object) -> Any:
        m: Machine = take_machine(None, FAST)
        # Both are held here, since another thread may initialise this object again.
        routine: Routine = self._routine
        bound: tuple[object, ...] = self._bound
        if routine is None:
            routine = self._routine = routine_in(m, self._function)
        load_values(m, routine, bound, values)
        try:
            proceed(m)
        finally:
            close_environment(m)
        if m.status == STUCK:
            raise no_sentence(m)
        if m.head.next is not m.tail.prev:
            raise not_one_value(routine.callee, values_between(m, m.head.next, m.tail))
        result = value_in(m.head.next.data)
        give_back(m)
        return result


@native
def call_entry(m: Machine, r: Nodes, i: Instruction) -> Instruction:
    first: Node = r[0].next
    if first is r[1] or not is_subtype(value_in(first.data), Entry):
        return i.jump
    entry: Entry = value_in(first.data)
    bound: tuple[object, ...] = entry._bound
    routine: Routine = routine_in(m, entry._function)
    if len(bound) > 1:
        return i.jump
    if bound:
        first.data = kept_value(m, bound[0])
    else:
        remove(m, first, first)
    return enter(m, routine.gate, 1)


@fallible_operation
def call_value(m: Machine, r: Nodes, v: Values, i: Instruction) -> Instruction:
    """If the first value is an `Entry`, the call becomes one of its function."""
    return call_entry(m, r, i)


class LongRun:
    """A run of a sequence that no one has read yet."""

    sequence: Any
    length: Int
    low: Int
    high: Int


class Found:
    """The values of a pattern's variables. `_positions` maps a variable or a name to its value."""

    _positions: dict[object, int]
    _values: list[object]
    _frame: Any  # Where a walk found it.
    _index: Int
    value: Any
    span: Any

    def __getitem__(self, variable: object) -> Any:
        position = self._positions.get(variable)
        if position is None:
            position = self._position_of(variable)  # type: ignore[attr-defined]
        value = self._values[position]
        if type(value) is LongRun:
            run: LongRun = value
            if len(run.sequence) != run.length:
                raise changed_since_match(variable)
            value = self._values[position] = items_between(run.sequence, run.low, run.high)
        return value


@native
def run_at(m: Machine, where: Any, may_wait: bool) -> Any:
    """Read a variable as a list of its values; but one that is text is a string."""
    r: Nodes = nodes_in(m.registers)
    v: Values = values_in(m.registers)
    if type(where) is tuple:
        return values_between(m, r[where[0]].next, r[where[1]])
    if type(where) is list:
        values: list[object] = []
        for register in where:
            values.append(value_in(v[register]))
        return values
    first: Int = where.register
    if where.is_text:
        return slice_text(v, first)
    sequence = value_in(v[first])
    if not may_wait or v[first + 2] - v[first + 1] <= 8 * LONG_RUN:
        return items_between(sequence, v[first + 1] >> 3, v[first + 2] >> 3)
    run: LongRun = LongRun()
    run.sequence, run.length = sequence, len(sequence)
    run.low, run.high = v[first + 1] >> 3, v[first + 2] >> 3
    return run


@native
def found_now(m: Machine, searcher: Any, value: object) -> Found:
    """Read the match at which the machine has stopped. One register holds one value."""
    kind = searcher.found_type
    made: Found = kind.__new__(kind)
    values: list[object] = []
    table: tuple[Any, ...] = held(m.at.data)
    for where in table[0]:
        if type(where) is int:
            values.append(value_in(values_in(m.registers)[where]))
        else:
            values.append(run_at(m, where, True))
    made._positions, made._values = searcher.positions, values
    made.value, made.span, made._frame = value, None, None
    return made


@fallible
def search_on(m: Machine) -> bool:
    """Run to the next match, and tell whether there is one."""
    if m.status == FOUND:
        m.at = m.at.jump
    proceed(m)
    if m.status == STUCK:
        raise no_sentence(m)
    return m.status == FOUND


@native
def start_search(searcher: Any, values: tuple[object, ...]) -> Machine:
    m: Machine = take_machine(None, FAST)
    load_values(m, routine_in(m, searcher), (), values)
    return m


def match_values(searcher: Any, values: tuple[object, ...]) -> Found | None:
    m: Machine = start_search(searcher, values)
    whole = values[0] if len(values) == 1 else list(values)
    try:
        made = found_now(m, searcher, whole) if search_on(m) else None
    finally:
        close_environment(m)
    give_back(m)
    return made


def search_values(
    searcher: Any, values: tuple[object, ...], environment: Environment | None
) -> Iterator[Found]:
    m: Machine = start_search(searcher, values)
    whole = values[0] if len(values) == 1 else list(values)
    adopt_environment(m, environment)
    try:
        while search_on(m):
            yield found_now(m, searcher, whole)
    except GeneratorExit:
        pass
    finally:
        close_environment(m)
    give_back(m)

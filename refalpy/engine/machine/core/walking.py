"""The walk over a Python value, for `find` and `rewrite`.

One machine serves a whole walk. Its view field is one call, which a searcher never changes, so each
place only puts its value in a node and starts the searcher again. The walk's own stack is a chain
of frames on the heap.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.freeing import anchored, freed_in_a_loop
from ...failures import holds_itself, never_settles, not_one_value
from ..compiler.ops import FAST
from ..opcodes import ONCE_DOWN, ONCE_UP, UNLIMITED, VALUE
from .arena import remove
from .calls import poll
from .comparing import is_scalar, parts_of, same_value, shape_for
from .layout import (
    COMPILED,
    Block,
    Int,
    Node,
    Nodes,
    Values,
    fallible,
    held,
    hold,
    inline,
    native,
    nodes_in,
    recycled,
    register_block,
    values_in,
)
from .linking import GOLDEN, routine_in
from .match_ops import spend
from .python_calls import Found, found_now, load_values, run_at, search_on
from .running import adopt_environment, close_environment, give_back, take_machine
from .state import RUNNING, Machine, Routine

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ....world.environment import Environment

# What each act counts for, in units of some ten nanoseconds.
VISIT_COST = 2
FRAME_COST = 30
REWRITE_COST = 100
# How much a rewrite may do at one place, besides an allowance for each value of its input.
PATIENCE = 150_000_000
PATIENCE_UNCOMPILED = 25_000_000
ALLOWANCE = 200
FEW_REWRITES = 16  # So few are no runaway, however long their guards take.
FEW_PARTS = 8
MOST_REMEMBERED = 4_000_000


@recycled
class Frame:
    """A value that the walk has opened."""

    parent: Frame
    position: Int  # Among the parts of the parent.
    value: Any
    shape: Any
    parts: list[object]
    keys: Any
    index: Int  # Of the next part.
    depth: Int  # Below the root, or below what a rule gave.
    landmark: Any  # The value of the ancestor whose depth is the last power of two.
    # Only `rewrite` uses the rest.
    is_new: bool  # Whether it is in what a rule gave, and not in the input.
    is_list: bool
    todo: list[object]  # What rules gave in the place of a part, the last first.
    done: list[object]
    # While runs are sought: the items before `left` are passed, and those from `right` are to come.
    buffer: list[object]
    left: Int
    right: Int
    fewest_left: Int


if not COMPILED:
    freed_in_a_loop("parent")(Frame)


@native
def open_frame(
    parent: Frame, value: object, shape: Any, parts: list[object], from_rule: bool
) -> Frame:
    frame: Frame = Frame.__new__(Frame)
    frame.parent, frame.value, frame.shape, frame.parts = parent, value, shape, parts
    frame.index = frame.depth = frame.position = 0
    frame.is_new, frame.is_list = from_rule, shape is not None and isinstance(value, list)
    frame.landmark = frame.keys = frame.todo = frame.buffer = None  # type: ignore[assignment]
    if parent is not None and not from_rule:
        frame.is_new = parent.is_new
        frame.depth, frame.position = parent.depth + 1, parent.index - 1
        # Brent's method: a path that goes round comes back to its landmark.
        if parent.landmark is value:
            raise holds_itself(value)
        frame.landmark = parent.landmark if frame.depth & parent.depth else value
    return frame


@fallible
def is_flat_tuple(value: object) -> bool:
    if type(value) is not tuple:
        return False
    items: tuple[object, ...] = value
    index: Int = len(items) if len(items) <= FEW_PARTS else -1
    while index > 0 and is_scalar(items[index - 1]):
        index -= 1
    return index == 0


@fallible
def is_flat(parts: list[object]) -> bool:
    """Tell whether these are a few scalars. Most containers are so, and few rules fit a scalar."""
    index: Int = len(parts) if len(parts) <= FEW_PARTS else -1
    while index > 0 and is_scalar(parts[index - 1]):
        index -= 1
    return index == 0


def path_of(found: Found) -> tuple[object, ...]:
    """Give the keys, indexes and names of fields that lead to the place of a match."""
    steps = []
    frame: Frame = found._frame
    index: Int = found._index
    while frame is not None and frame.parent is not None:
        if index >= 0:
            labels = frame.shape.names if frame.keys is None else frame.keys
            steps.append(index if labels is None else labels[index])
        index, frame = frame.position, frame.parent
    return tuple(reversed(steps))


class Prober:
    """Tries searchers at one place after another."""

    machine: Machine
    opener: Node
    closer: Node
    subject: Node  # The value; for a run, the list and the index are in the next two nodes.


@native
def new_prober(routine: Routine, bound: tuple[object, ...], m: Machine) -> Prober:
    prober: Prober = Prober()
    load_values(m, routine, bound, (None, None, None))
    m.depth -= 1
    prober.machine = m
    prober.opener, prober.closer = m.head.next, m.tail.prev
    prober.subject = prober.closer.prev.prev.prev
    return prober


@fallible
def fits_value(prober: Prober, routine: Routine, value: object) -> bool:
    m: Machine = prober.machine
    if prober.closer.next is not m.tail:  # The values of the last match's conditions.
        remove(m, prober.closer.next, m.tail.prev)
    if m.kept and not m.parked:
        m.kept.clear()
        m.debt = 0
    r: Nodes = nodes_in(m.registers)
    r[0], r[1] = prober.opener, prober.closer
    prober.subject.data = hold(value, VALUE)
    m.at, m.status = routine.gate, RUNNING
    return search_on(m)


@fallible
def fits_run(prober: Prober, routine: Routine, items: list[object], index: Int) -> bool:
    first = items[index]
    prober.subject.next.data = hold(items, VALUE)
    prober.subject.next.next.data = index * 8
    return fits_value(prober, routine, first)


@fallible
def end_of_run(m: Machine) -> Int:
    table: tuple[Any, ...] = held(m.at.data)
    register: Int = table[1]
    return values_in(m.registers)[register] >> 3


def find(searcher: Any, root: object, environment: Environment | None) -> Iterator[Found]:
    m: Machine = take_machine(None, FAST)
    routine: Routine = routine_in(m, searcher)
    prober: Prober = new_prober(routine, (), m)
    adopt_environment(m, environment)
    seeks_runs: bool = searcher.seeks_runs
    skips_scalars: bool = not searcher.fits_scalars
    frame: Frame = open_frame(None, root, None, [root], False)  # type: ignore[arg-type]
    made: Found
    start: Int
    try:
        while frame is not None:
            if frame.index >= len(frame.parts):
                frame = frame.parent
                continue
            value = frame.parts[frame.index]
            frame.index += 1
            if skips_scalars and is_scalar(value):
                continue
            spend(m, VISIT_COST)
            if not seeks_runs and fits_value(prober, routine, value):
                made = found_now(m, searcher, value)
                made._frame, made._index = frame, frame.index - 1
                yield made
            shape = None if skips_scalars and is_flat_tuple(value) else shape_for(value)
            if shape is None:
                continue
            parts: list[object] = parts_of(value, shape)
            if skips_scalars and not (seeks_runs and isinstance(value, list)) and is_flat(parts):
                continue
            frame = open_frame(frame, value, shape, parts, False)
            if isinstance(value, dict):
                frame.keys = list(value)
            start = 0
            while seeks_runs and frame.is_list and start < len(frame.parts):
                spend(m, VISIT_COST)
                is_found: bool = fits_run(prober, routine, frame.parts, start)
                while is_found and end_of_run(m) == start:
                    is_found = search_on(m)
                if not is_found:
                    start += 1
                    continue
                end: Int = end_of_run(m)
                made = found_now(m, searcher, frame.parts[start:end])
                made._frame, made._index, made.span = frame, -1, (start, end)
                start = end
                yield made
    except GeneratorExit:
        pass
    finally:
        close_environment(m)
    give_back(m)


class Rewriting:
    """The state of one `rewrite`."""

    prober: Prober
    for_values: Routine
    for_runs: Routine  # None if no sentence seeks a run.
    reach: Int  # The length of the longest run that can fit.
    mode: Int
    skips_scalars: bool
    # A hash table by address. It says, of a value, what that is once its parts are rewritten.
    slots: Block
    entries: list[object]
    remembered: Int
    # How the input has been got through, and what has been done since it last was.
    visited: Int
    is_patient: bool
    rewrites: Int
    spent_before: Int


@native
def forget_all(state: Rewriting, size: Int) -> None:
    state.slots = register_block(size)
    state.entries = []
    state.remembered = 0


@fallible
def slot_of(state: Rewriting, value: object) -> Int:
    """A slot is two words: an address, and where in `entries` the answer for it is."""
    slots: Values = values_in(state.slots)
    mask: Int = state.slots.count - 2
    address: Int = hold(value, 0)
    slot: Int = ((address >> 4) * GOLDEN >> 32) & mask
    while slots[slot] and slots[slot] != address:
        slot = (slot + 2) & mask
    return slot


@fallible
def recall(state: Rewriting, value: object) -> Any:
    entry: Int = values_in(state.slots)[slot_of(state, value) + 1]
    return state.entries[entry] if entry else None


@fallible
def fill_slot(state: Rewriting, entry: Int) -> None:
    value = state.entries[entry - 1]
    slot: Int = slot_of(state, value)
    values_in(state.slots)[slot] = hold(value, 0)
    values_in(state.slots)[slot + 1] = entry


@native
def remember(state: Rewriting, value: object, rewritten: object) -> None:
    index: Int
    if 2 * len(state.entries) >= state.slots.count:
        state.slots = register_block(4 * state.slots.count)
        for index in range(1, len(state.entries), 2):
            fill_slot(state, index)
    state.entries.append(value)
    state.entries.append(rewritten)
    fill_slot(state, len(state.entries) - 1)


@inline
def note_progress(state: Rewriting) -> None:
    state.visited += 1
    state.rewrites = 0


@native
def count_rewrite(state: Rewriting, values: list[object]) -> None:
    """Rules that never settle make no headway through the input, however much they do."""
    m: Machine = state.prober.machine
    cost: Int = REWRITE_COST
    for value in values:
        if type(value) is str or type(value) is bytes:
            cost += len(value) >> 2
        elif type(value) is int:
            size: Int = min(value.bit_length() >> 10, 1 << 20)
            cost += size * size
    m.steps += 1
    if not state.rewrites:
        state.spent_before = m.spent
    state.rewrites += 1
    m.stop -= cost
    if m.steps > m.stop:
        poll(m)
    patience: Int = (PATIENCE if COMPILED else PATIENCE_UNCOMPILED) + ALLOWANCE * state.visited
    is_runaway: bool = state.rewrites > FEW_REWRITES and m.spent - state.spent_before > patience
    if is_runaway and not state.is_patient:
        raise never_settles(m.steps, values)


@native
def result_now(m: Machine) -> list[object]:
    table: tuple[Any, ...] = held(m.at.data)
    return run_at(m, table[2], False)  # type: ignore[no-any-return]


@native
def settled(state: Rewriting, values: list[object], replaced: list[object]) -> list[object]:
    count_rewrite(state, values)
    shape = shape_for(replaced[0])
    if shape is None or shape.settle is None:
        return values
    return list(shape.settle(values, replaced))


@fallible
def rewritten_value(state: Rewriting, frame: Frame, value: object) -> list[object]:
    """Give what the first sentence that changes the value gives, or None."""
    if state.skips_scalars and is_scalar(value):
        return None  # type: ignore[return-value]
    m: Machine = state.prober.machine
    is_found: bool = fits_value(state.prober, state.for_values, value)
    while is_found:
        values: list[object] = result_now(m)
        if len(values) != 1 and not frame.is_list:
            raise not_one_value(None, values, frame.value)
        if len(values) != 1 or not same_value(values[0], value):
            return settled(state, values, [value])
        is_found = search_on(m)
    return None  # type: ignore[return-value]


@native
def same_lists(ours: list[object], theirs: list[object]) -> bool:
    index: Int = 0
    while len(ours) == len(theirs) > index and same_value(ours[index], theirs[index]):
        index += 1
    return len(ours) == len(theirs) == index


@fallible
def rewritten_run(state: Rewriting, frame: Frame, items: list[object], start: Int) -> list[object]:
    """The same for a run that starts here. `frame.right` is then where it ends."""
    m: Machine = state.prober.machine
    is_found: bool = fits_run(state.prober, state.for_runs, items, start)
    while is_found:
        end: Int = end_of_run(m)
        if end > start:
            values: list[object] = result_now(m)
            replaced: list[object] = items[start:end]
            if not same_lists(values, replaced):
                frame.right = end
                return settled(state, values, replaced)
        is_found = search_on(m)
    return None  # type: ignore[return-value]


@native
def insert_done(state: Rewriting, frame: Frame) -> None:
    """Put a rule's values before the items to come, and go back to where a new run may start."""
    buffer: list[object] = frame.buffer
    count: Int = len(frame.done)
    if frame.right - frame.left < count:
        room: Int = count + (len(buffer) >> 1)
        buffer[frame.left : frame.left] = [None] * room
        frame.right += room
    index: Int
    for index in range(count):
        buffer[frame.right - count + index] = frame.done[index]
    frame.right -= count
    back_to: Int = max(frame.left - state.reach + 1, 0)
    while frame.left > back_to:
        frame.left -= 1
        frame.right -= 1
        buffer[frame.right] = buffer[frame.left]


@native
def rewrite_runs(state: Rewriting, frame: Frame) -> bool:
    """Go on through a list whose items have been rewritten inside. Tell whether it is finished, or
    else leave in `todo` what a rule has given."""
    if frame.buffer is None:
        frame.buffer, frame.left, frame.right = frame.done, 0, 0
        frame.fewest_left = UNLIMITED
    else:
        insert_done(state, frame)
    buffer: list[object] = frame.buffer
    while frame.right < len(buffer):
        spend(state.prober.machine, VISIT_COST)
        if len(buffer) - frame.right < frame.fewest_left and not frame.is_new:
            frame.fewest_left = len(buffer) - frame.right
            note_progress(state)
        values: list[object] = rewritten_run(state, frame, buffer, frame.right)
        if values is None:
            buffer[frame.left] = buffer[frame.right]
            frame.left += 1
            frame.right += 1
        elif state.mode == ONCE_UP:
            frame.done = values
            insert_done(state, frame)
            for value in values:
                buffer[frame.left] = value
                frame.left += 1
                frame.right += 1
        else:
            values.reverse()
            frame.todo, frame.done = values, []
            return False
    del buffer[frame.left :]
    frame.done = buffer
    return True


@native
def rebuilt(state: Rewriting, frame: Frame) -> object:
    """Give the frame's value with its new parts, or itself if none has changed."""
    index: Int = 0
    count: Int = len(frame.parts) if len(frame.parts) == len(frame.done) else -1
    while index < count and frame.parts[index] is frame.done[index]:
        index += 1
    state.remembered += FRAME_COST + len(frame.parts)
    value = frame.value if index == count else frame.shape.rebuild(frame.value, frame.done)
    if not COMPILED and index != count:
        anchored(value)
    if state.mode != ONCE_UP and state.mode != ONCE_DOWN:
        if state.remembered > MOST_REMEMBERED + 2 * FRAME_COST * state.visited:
            forget_all(state, 64)
        remember(state, frame.value, value)
        if value is not frame.value:
            remember(state, value, value)
    return value


@fallible
def replace_on_the_way_down(state: Rewriting, frame: Frame) -> bool:
    values: list[object]
    if frame.is_list and state.for_runs is not None:
        values = rewritten_run(state, frame, frame.parts, frame.index)
    else:
        values = rewritten_value(state, frame, frame.parts[frame.index])
        frame.right = frame.index + 1
    if values is not None:
        frame.done.extend(values)
        frame.index = frame.right
    return values is not None


@fallible
def finish_part(state: Rewriting, frame: Frame, value: object) -> None:
    """The value's own parts are rewritten, so now the rules may take the whole of it."""
    values: list[object] = None  # type: ignore[assignment]
    if state.mode != ONCE_DOWN and not (frame.is_list and state.for_runs is not None):
        values = rewritten_value(state, frame, value)
    if values is None:
        frame.done.append(value)
    elif state.mode == ONCE_UP:
        frame.done.extend(values)
    else:
        values.reverse()
        if frame.todo:
            frame.todo.extend(values)
        else:
            frame.todo = values


@native
def rewrite_all(state: Rewriting, root: object) -> object:
    m: Machine = state.prober.machine
    frame: Frame = open_frame(None, root, None, [root], False)  # type: ignore[arg-type]
    frame.done = []
    while True:
        spend(m, VISIT_COST)
        from_rule: bool = bool(frame.todo)
        if not from_rule and not frame.is_new and frame.index < len(frame.parts):
            note_progress(state)
        if from_rule:
            value = frame.todo.pop()
        elif frame.index < len(frame.parts):
            if state.mode == ONCE_DOWN and replace_on_the_way_down(state, frame):
                continue
            value = frame.parts[frame.index]
            frame.index += 1
        elif frame.parent is None:
            return frame.done[0]
        else:
            seeks_runs: bool = frame.is_list and state.for_runs is not None
            if seeks_runs and state.mode != ONCE_DOWN and not rewrite_runs(state, frame):
                continue
            if not frame.is_new:
                note_progress(state)
            value = rebuilt(state, frame)
            frame = frame.parent
            finish_part(state, frame, value)
            continue
        shape = None if state.skips_scalars and is_flat_tuple(value) else shape_for(value)
        known = None if shape is None else recall(state, value)
        if shape is None or known is not None:
            finish_part(state, frame, value if shape is None else known)
            continue
        m.stop -= FRAME_COST
        parts: list[object] = parts_of(value, shape)
        if state.skips_scalars and not isinstance(value, list) and is_flat(parts):
            finish_part(state, frame, value)
        else:
            frame = open_frame(frame, value, shape, parts, from_rule)
            frame.done = []


def rewrite(
    for_values: Any,
    for_runs: Any,
    bound: tuple[object, ...],
    root: object,
    mode: int,
    max_steps: int | None,
) -> object:
    """Rewrite by two searchers that give results: one for single values, and one for lists."""
    m: Machine = take_machine(None, FAST)
    state: Rewriting = Rewriting()
    state.for_values = routine_in(m, for_values)
    state.for_runs = None if for_runs is None else routine_in(m, for_runs)  # type: ignore[assignment]
    state.reach = 1 if for_runs is None or mode == ONCE_UP else for_runs.reach or UNLIMITED
    state.prober = new_prober(state.for_values, bound, m)
    state.skips_scalars = not for_values.fits_scalars
    state.mode, state.visited, state.rewrites = mode, 0, 0
    state.is_patient = max_steps is not None
    if max_steps is not None:
        m.max_steps, m.stop = min(max_steps, UNLIMITED), -1
    forget_all(state, 64)
    try:
        result = rewrite_all(state, root)
    finally:
        close_environment(m)
    give_back(m)
    return result

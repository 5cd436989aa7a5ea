"""Starting machines, running them, and taking their results."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.callees import ClosureBase
from ....model.tree import END, Begin, lower_notation
from ....model.values import Expr
from ...failures import is_named_at_limit, name_the_call, recognition_impossible
from ..compiler.ops import FAST, Op
from ..opcodes import REGISTERS, UNLIMITED
from .arena import LEAST_ALLOWANCE, allocate, join, new_chunk, release
from .build_ops import is_longer
from .calls import between_steps, enter_context, leave_context, push_call
from .control_ops import is_waiting
from .conversion import read_terms, read_variable, write_items, write_tokens
from .layout import (
    COMPILED,
    DEFAULT_MAX_NODES,
    Block,
    Instruction,
    Int,
    Node,
    Nodes,
    execute,
    held,
    instruction_at,
    native,
    nodes_in,
    register_block,
    replace_item,
    stack_block,
    stack_in,
    values_in,
)
from .linking import assemble, routine_in
from .state import FOUND, MOVED, PAUSED, RUNNING, STUCK, Machine, Routine, epochs
from .store_ops import unpark_all
from .symbols import adopt
from .view import waiting_calls

if TYPE_CHECKING:
    from ....model.callees import RuleSet
    from ....model.tree import Tokens
    from ....world.environment import Environment

WAITING_SHOWN = 5
TOKENS_SHOWN = 200
READ_AT_ONCE = 32  # Nodes.
IDLE_MACHINES = 4
IDLE_NODES = 1 << 20


class Pool:
    """Machines whose memory is ready, so that a small call costs little. Only the compiled build
    keeps any, and there no other thread runs while one is taken or put back."""

    first: Machine
    count: Int


idle: Pool = Pool()
idle.first, idle.count = None, 0  # type: ignore[assignment]
fixed_code: Block = assemble([Op("finish"), Op("jump"), Op("halt")], 0)
instruction_at(fixed_code, 1).jump = instruction_at(fixed_code, 2)


@native
def new_machine(max_nodes: Int) -> Machine:
    m: Machine = Machine()
    m.max_nodes = max_nodes
    m.allocated = m.leaps = m.readers = 0
    m.is_lent = False
    m.chunks = []
    m.kept = []
    m.owners = []
    m.owned = 0
    m.routines = {}
    m.named = {}
    m.parked = set()
    m.given_up = []
    m.registers = register_block(REGISTERS)
    m.frames = register_block(REGISTERS)
    m.digits = register_block(16)
    m.pending = stack_block(32)
    m.stack = stack_in(m.pending)
    m.capacity = m.pending.count
    m.returned = m.culprit = m.refusal = m.on_poll = m.context = None
    m.free = new_chunk(m)
    m.head = allocate(m, 0)
    m.tail = allocate(m, 0)
    return m


@native
def take_machine(max_nodes: int | None, variant: Int) -> Machine:
    m: Machine
    if max_nodes is not None:
        m = new_machine(min(max_nodes, UNLIMITED))
    elif idle.count:
        m = idle.first
        idle.first, m.next_idle = m.next_idle, None  # type: ignore[assignment]
        idle.count -= 1
    else:
        m = new_machine(DEFAULT_MAX_NODES)
    m.variant = variant
    m.steps = m.copied = m.debt = m.unweighed = m.depth = m.frames_used = 0
    m.weight = m.weighing_due = m.is_growing = 0
    m.nesting = m.labelled = m.spent = m.conditions = 0
    m.status = RUNNING
    m.is_timed = False
    m.stop = 1000
    m.allowance = LEAST_ALLOWANCE + m.allocated // 2
    m.max_steps = m.pause_at = UNLIMITED
    m.epoch = epochs[0]
    m.environment = m.started = None
    m.at = instruction_at(fixed_code, 0)
    push_call(m, m.head, m.tail, instruction_at(fixed_code, 1), 0)
    return m


@native
def give_back(m: Machine) -> None:
    """Keep a machine for the next call. As Python objects its nodes would hold on to data."""
    reusable = COMPILED and m.max_nodes == DEFAULT_MAX_NODES and m.allocated <= IDLE_NODES
    if reusable and not (m.readers or m.is_lent) and idle.count < IDLE_MACHINES:
        if m.head.next is not m.tail:
            release(m, m.head.next, m.tail.prev)
        while m.owned > 2:  # The first two registers hold the call.
            m.owned -= 1
            replace_item(m.owners, m.owned, None)
        if m.kept:
            m.kept.clear()
        if m.routines:
            m.routines.clear()
            m.named.clear()
        m.epoch = m.current = None
        m.next_idle, idle.first = idle.first, m
        idle.count += 1


@native
def fill_view(m: Machine, first: Node) -> None:
    """What has been allocated from `first` on becomes the view field."""
    if m.free is first:
        join(m.head, m.tail)
    else:
        join(m.free.prev, m.tail)
        join(m.head, first)


@native
def load_tokens(m: Machine, tokens: Tokens) -> None:
    first: Node = m.free
    write_tokens(m, tokens)
    fill_view(m, first)


@native
def load_call(m: Machine, callee: Any, arguments: Any) -> None:
    opener: Node = allocate(m, 0)
    closure = isinstance(callee, ClosureBase)
    if closure:
        allocate(m, adopt(m, callee))
    if write_items(m, arguments, 0):
        routine: Routine = routine_in(m, callee.function if closure else callee)
        push_call(m, opener, allocate(m, 0), routine.gate, 0)
        fill_view(m, opener)
    else:
        m.free = opener
        head = (Begin(None), callee) if closure else (Begin(callee),)
        load_tokens(m, (*head, *lower_notation(arguments, False), END))


@native
def current_argument(m: Machine) -> Any:
    r: Nodes = nodes_in(m.registers)
    return read_terms(m, r[0].next, r[1], tuple)


@native
def proceed(m: Machine) -> None:
    """Run until the machine is done, stuck, or at the step where it was asked to pause."""
    m.culprit = m.store = None
    try:
        if m.environment is not None:  # Even a guard must not leave it, and its rights, behind.
            enter_context(m)
        m.status = MOVED
        while m.status == MOVED or (m.status == PAUSED and between_steps(m)):
            m.status = RUNNING
            execute(m)
    except Exception as error:
        if m.culprit is not None:
            name_the_call(error, m.culprit, current_argument(m))
        elif m.status == PAUSED and m.depth and not is_waiting(m.gate):
            routine: Routine = held(m.gate.data)
            if is_named_at_limit(routine.callee):
                name_the_call(error, routine.callee, current_argument(m))
        raise
    finally:
        leave_context(m)
        m.store = None


@native
def adopt_environment(m: Machine, environment: Environment | None) -> None:
    if environment is not None:
        m.environment = environment
        environment._users.add(m)


@native
def close_environment(m: Machine) -> None:
    if m.parked or m.given_up:
        unpark_all(m, not m.environment._is_implicit or len(m.environment._users) > 1)
    if m.environment is not None:
        environment, m.environment = m.environment, None
        environment._release(m)


@native
def no_sentence(m: Machine) -> Exception:
    argument = current_argument(m)
    waiting = waiting_calls(m, WAITING_SHOWN + 1, TOKENS_SHOWN)
    return recognition_impossible(m.culprit, argument, waiting, WAITING_SHOWN, m.refusal)


@native
def run_to_end(m: Machine) -> Any:
    try:
        proceed(m)
    finally:
        close_environment(m)
    if m.status == STUCK:
        raise no_sentence(m)
    return read_terms(m, m.head.next, m.tail, Expr)


def call_function(callee: Any, arguments: tuple[object, ...]) -> Any:
    m: Machine = take_machine(None, FAST)
    load_call(m, callee, arguments)
    result = run_to_end(m)
    give_back(m)
    return result


def evaluate(
    tokens: Tokens,
    max_steps: int | None = None,
    max_nodes: int | None = None,
    variant: int = FAST,
    stats: dict[str, object] | None = None,
) -> Any:
    """Evaluate an expression. `stats`, a dict, is given the run's counts however it ends.

    Until then it holds the run, whose `steps` another thread may read.
    """
    m: Machine = take_machine(max_nodes, variant)
    if stats is not None:
        stats["run"] = m
    if max_steps is not None:
        m.max_steps = min(max_steps, UNLIMITED)
        m.stop = -1
    try:
        load_tokens(m, tokens)
        result = run_to_end(m)
    finally:
        if stats is not None:
            del stats["run"]
            stats.update(steps=m.steps, copied=m.copied, nodes=m.allocated)
    give_back(m)
    return result


class Unread:
    """A long value of a match, still in the nodes of the machine that found it."""

    machine: Machine
    low: Node
    high: Node

    def read(self) -> Any:
        return read_terms(self.machine, self.low.next, self.high, Expr)


@native
def unread(m: Machine, low: Node, high: Node) -> Unread:
    value: Unread = Unread()
    value.machine, value.low, value.high = m, low, high
    m.is_lent = True
    return value


@native
def next_match(m: Machine, may_wait: bool) -> Any:
    proceed(m)
    if m.status == STUCK:
        raise no_sentence(m)
    if m.status != FOUND:
        return None
    at: Instruction = m.at
    m.at = at.jump
    bindings = {}
    r: Nodes = nodes_in(m.registers)
    for name, where, is_lasting in held(at.data):
        if may_wait and is_lasting and is_longer(r[where[0]].next, r[where[1]], READ_AT_ONCE):
            bindings[name] = unread(m, r[where[0]], r[where[1]])
        else:
            bindings[name] = read_variable(m, r, values_in(m.registers), where, Expr)
    return bindings


def first_match(searcher: RuleSet, arguments: tuple[object, ...]) -> Any:
    """This is no generator, so that a predicate's StopIteration comes out as it is."""
    m: Machine = take_machine(None, FAST)
    load_call(m, searcher, arguments)
    try:
        bindings = next_match(m, False)
    finally:
        close_environment(m)
    give_back(m)
    return bindings


def search(
    searcher: RuleSet, arguments: tuple[object, ...], environment: Environment | None
) -> Any:
    """Yield the bindings of each match that a `Searcher` finds."""
    m: Machine = take_machine(None, FAST)
    load_call(m, searcher, arguments)
    adopt_environment(m, environment)
    try:
        while (bindings := next_match(m, True)) is not None:
            yield bindings
    except GeneratorExit:
        pass
    finally:
        close_environment(m)
    give_back(m)

"""What a host can do with a stepped machine between its steps."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.values import Expr
from ..compiler.ops import HOOKS
from ..opcodes import UNLIMITED
from .calls import enter_context, leave_context, next_call
from .control_ops import is_waiting, resume
from .conversion import read_terms, read_variable, write_tokens
from .hook_ops import account
from .host_ops import put_new_nodes
from .layout import (
    COMPILED,
    NIL,
    Block,
    Instruction,
    Int,
    Node,
    Nodes,
    forget_registers,
    held,
    inline,
    native,
    node_at,
    nodes_in,
    values_in,
)
from .linking import routine_in
from .running import close_environment, load_tokens, no_sentence, proceed, take_machine
from .state import (
    BREAKPOINT,
    DONE,
    EVENT,
    FOUND,
    PAUSED,
    RUNNING,
    STUCK,
    Machine,
    Routine,
)
from .view import label_calls, read_tokens, token_at

if TYPE_CHECKING:
    from collections.abc import Callable

    from ....model.errors import NoMatch
    from ....model.tree import Tokens
    from ..compiler.scope import Location


class Stepped:
    """A machine that its host runs a little at a time. Each reader gives at most `most` tokens."""

    machine: Machine
    before: Node  # The neighbours of the call whose step is under way.
    beyond: Node
    unfit: Any  # The sentences of the function at which it is stuck.

    def __init__(self, max_nodes: int | None, variant: int) -> None:
        self.machine = take_machine(max_nodes, variant)
        self.machine.breakpoints = ()
        self.machine.profile = None
        self.machine.waits_at = {}
        self.machine.retry_at = NIL
        self.machine.current = self.machine.charged = None
        self.machine.watch = self.machine.charged_steps = self.machine.charged_copies = 0
        self.machine.deepest_watched = UNLIMITED

    def load(self, tokens: Tokens) -> None:
        load_tokens(self.machine, tokens)
        go_to_next_call(self.machine)

    def advance(self, pause_at: int | None, watch: int) -> Any:
        """Run on. Give "done", "stuck", "paused", or the description of an event or a match."""
        m: Machine = self.machine
        # With the same sentences, another try would only repeat the steps of their conditions.
        if m.status == STUCK and getattr(m.current, "sentences", m) is not self.unfit:
            routine: Routine = routine_in(m, m.current)
            m.at = routine.gate
            m.announced = True
            m.refusal = None
        m.pause_at = UNLIMITED if pause_at is None else min(pause_at, UNLIMITED)
        m.stop = m.steps - 1
        if not m.variant & HOOKS:  # No checkpoint will.
            m.announced = False
        m.watch = watch
        try:
            proceed(m)
        finally:
            settle(m)
        if m.status == STUCK:
            self.unfit = getattr(m.current, "sentences", None)
        if m.status == EVENT:
            return held(m.event.data)
        if m.status == FOUND:
            return "found", held(m.at.data)
        return "done" if m.status == DONE else "stuck" if m.status == STUCK else "paused"

    def pass_match(self) -> None:
        """Let the next `advance` search on from the match that it has found."""
        if self.machine.status == FOUND:
            self.machine.at = self.machine.at.jump
            self.machine.status = RUNNING

    def is_done(self) -> bool:
        return self.machine.status == DONE

    def is_at_breakpoint(self) -> bool:
        return self.machine.status == BREAKPOINT

    def is_between_calls(self) -> bool:
        """Tell whether the view field holds all that is left to do: no sentence is under way."""
        m: Machine = self.machine
        return not m.nesting and (m.status == BREAKPOINT or m.announced)

    def steps_ahead(self) -> int:
        """Count the steps that were done early, and wait for their turn to be counted."""
        depth: Int
        total: Int = 0
        for depth in range(self.machine.depth):
            total += self.machine.stack[depth].credit
        return total

    def value(self) -> Any:
        return read_terms(self.machine, self.machine.head.next, self.machine.tail, Expr)

    def close(self) -> None:
        close_environment(self.machine)

    def let_go(self) -> None:
        """End the machine's hold on Python's objects, at once. It cannot be used again."""
        m: Machine = self.machine
        chunk: Block
        index: Int
        for chunk in () if COMPILED else m.chunks:
            for index in range(chunk.count):
                node_at(chunk, index).data = 0
        forget_registers(m.registers, 0)
        forget_registers(m.frames, 0)
        m.kept.clear()

    def on_behalf(self, work: Callable[[], object]) -> None:
        """Do something as a part of this run, in its environment."""
        try:
            enter_context(self.machine)
            work()
        finally:
            leave_context(self.machine)

    def refuse(self, refusal: NoMatch) -> None:
        """Go on as if the primitive, in front of which it has stopped, had refused its argument."""
        self.machine.refusal = refusal
        self.machine.at = self.machine.at.jump
        self.machine.status = RUNNING

    def innermost_field(self, most: int) -> Any:
        """Give the tokens of the view field, or of the condition that is being evaluated, and the
        number of pending calls outside them."""
        m: Machine = self.machine
        if not m.nesting:
            return tokens_between(m, m.head, m.tail, most), 0
        depth: Int = m.depth - 1
        while not is_waiting(m.stack[depth].gate):
            depth -= 1
        gate: Instruction = m.stack[depth].gate
        low: Node = innermost_saved(m, gate, gate.jump.border)
        high: Node = innermost_saved(m, gate, gate.last)
        return tokens_between(m, low, high, most), depth

    def failure(self) -> Exception:
        return no_sentence(self.machine)

    def replace(self, tokens: Tokens) -> None:
        m: Machine = self.machine
        r: Nodes = nodes_in(m.registers)
        first: Node = m.free
        m.labelled = min(m.labelled, m.depth)
        write_tokens(m, tokens)
        put_new_nodes(m, first, r[0], m.last)
        m.returned = m.refusal = None
        go_to_next_call(m)

    def view(self, most: int) -> list[object]:
        return tokens_between(self.machine, self.machine.head, self.machine.tail, most)

    def call(self, most: int) -> list[object]:
        r: Nodes = nodes_in(self.machine.registers)
        if self.machine.status == DONE:  # An interrupt came just after the last step.
            return []
        label_calls(self.machine)
        return read_tokens(self.machine, r[0], r[1], most)

    def variable(self, where: Location, most: int) -> Any:
        m: Machine = self.machine
        r: Nodes = nodes_in(m.registers)
        if type(where) is tuple:
            return tokens_between(m, r[where[0]], r[where[1]], most)
        return read_variable(m, r, values_in(m.registers), where, tuple)

    def position(self, base: int, register: int) -> int:
        """Count the nodes after that of one register, and before that of another."""
        r: Nodes = nodes_in(self.machine.registers)
        node: Node = r[base]
        target: Node = r[register]
        count: Int = -1
        while node is not target:
            node = node.next
            count += 1
        return count

    def note_neighbours(self) -> None:
        self.before = nodes_in(self.machine.registers)[0].prev
        self.beyond = self.machine.last.next

    def result(self, most: int) -> list[object]:
        """Give what the last step put between the neighbours that were noted."""
        return tokens_between(self.machine, self.before, self.beyond, most)

    def surroundings(self, most: int) -> Any:
        """Give what is left of the call (nearest first) and right of it in its own field, and the
        call that waits for that field, if it is a condition's."""
        m: Machine = self.machine
        label_calls(m)
        low: Node = m.head
        high: Node = m.tail
        waiting = None
        if m.nesting:
            depth: Int = m.waits_at[m.nesting - 1]
            gate: Instruction = m.stack[depth].gate
            low = innermost_saved(m, gate, gate.jump.border)
            high = innermost_saved(m, gate, gate.last)
            waiting = read_tokens(m, m.stack[depth].open, m.stack[depth].close, most)
        before: list[object] = []
        node: Node = nodes_in(m.registers)[0].prev
        while node is not low and len(before) < most:
            before.append(token_at(m, node))
            node = node.prev
        return before, tokens_between(m, m.last, high, most), waiting


@inline
def innermost_saved(m: Machine, gate: Instruction, register: Int) -> Node:
    """Read a register of the innermost waiting sentence, whose `wait` is `gate`."""
    return nodes_in(m.frames)[m.frames_used - gate.size + register]


@native
def tokens_between(m: Machine, low: Node, high: Node, most: Int) -> list[object]:
    if low.next is high:
        return []
    if m.status != DONE:
        label_calls(m)
    return read_tokens(m, low.next, high.prev, most)


@native
def go_to_next_call(m: Machine) -> None:
    m.stop = -1
    next_call(m, nodes_in(m.registers), 0)
    settle(m)


@native
def settle(m: Machine) -> None:
    """Bring a machine that has stopped, for any reason, to where its call can be read."""
    r: Nodes = nodes_in(m.registers)
    m.labelled = min(m.labelled, m.depth)
    if m.profile is not None:
        account(m, m.charged, False)
    if m.status == RUNNING and m.retry_at is not NIL:
        m.free = m.retry_free
        m.at = m.retry_at
    if m.status != PAUSED:
        return
    gate: Instruction = m.gate
    m.retry_at = NIL
    m.status = RUNNING
    m.announced = False
    if is_waiting(gate):
        m.at = resume(m, r, values_in(m.registers), gate.jump)
        m.current = m.charged = held(gate.data)
        m.last = r[gate.last]
    elif m.depth:
        routine: Routine = held(gate.data)
        m.at = gate
        m.current = routine.callee
        m.last = r[1]
        m.announced = True
    else:
        m.status = DONE

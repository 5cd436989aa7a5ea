"""What a machine consists of, and the constants that its parts share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .layout import Block, Instruction, Int, Node, Stack

if TYPE_CHECKING:
    from collections.abc import Callable, Container


# Why a machine has stopped.
DONE = 0
PAUSED = 1
STUCK = 2
FOUND = 3
MOVED = 4  # The registers have moved, and the loop must read their address again.
EVENT = 5
BREAKPOINT = 6
RUNNING = 7  # It has not stopped of itself: an exception has left it in the middle of a step.


class Routine:
    """A callee as one variant of the machine runs it.

    Callers point to `gate`, which never moves. Its `jump` is the code, or, while there is none, an
    instruction that compiles it. So redefining a function reaches every caller.
    """

    callee: Any
    body: object
    own: Block
    code: Block
    gate: Instruction

    def forget(self) -> None:
        self.gate.jump = self.gate.after
        # Machines that run now may be inside the old code. Each holds the epoch it started in,
        # and so everything that has been retired since.
        epoch: list[Any] = []
        epochs[0] += [self.code, epoch]
        epochs[0] = epoch


epochs: list[Any] = [[]]


class Machine:
    """One view field, with its memory and its pending calls. One thread uses it at a time."""

    free: Node  # A list through `next` alone, never empty.
    steps: Int
    stop: Int  # Past this many steps the machine attends to signals and limits.
    spent: Int  # The steps and other work that have been counted towards polls.
    conditions: Int  # How many conditions and blocks have begun. Only `Step` counts them.
    stack: Stack
    depth: Int
    capacity: Int
    copied: Int
    leaps: Int  # How often a copy has found the next free node far away.

    head: Node  # The view field lies between `head` and `tail`.
    tail: Node
    at: Instruction
    gate: Instruction  # That of the call which a paused machine makes next.
    status: Int
    variant: Int
    max_steps: Int
    max_nodes: Int
    pause_at: Int

    registers: Block
    pending: Block
    frames: Block  # The registers of the sentences that wait for a condition.
    frames_used: Int
    digits: Block  # Where long numbers are worked on.
    chunks: list[Block]
    allocated: Int

    kept: list[object]  # The objects that nodes may point to.
    owners: list[object]  # The Python values that registers point to.
    owned: Int  # Those from this one on are None.
    debt: Int  # Roughly what has been added to `kept` since the last sweep, in nodes.
    allowance: Int
    unweighed: Int  # The debt that has been swept since the survivors were last weighed.
    weight: Int  # What they weighed then.
    weighing_due: Int  # How much may be unweighed.
    is_growing: Int  # Whether they had grown by much of that debt.
    routines: dict[
        object, Routine
    ]  # Those that were entered other than from code, which holds its own.
    named: dict[Any, Any]  # For each `Mu`, the routines that it has found by word.
    epoch: object
    next_idle: Machine
    environment: Any
    store: Any  # The environment's, once the run has used it.
    parked: set[Any]  # The store's values that lie in this machine's arena.
    given_up: list[Any]
    readers: Int  # How many of those are being read.
    is_lent: bool  # Whether a match may yet read its nodes.
    context: Any  # Its link in the chain of contexts, from its first call of Python until it stops.
    entered: Any  # The token that leaves that context.
    is_timed: bool
    started: float | None  # When the uncompiled machine first looked at the clock.

    returned: object  # What a primitive gave, until it is in the view field.
    culprit: Any  # The function that found no sentence.
    refusal: Any  # A primitive's `NoMatch`, or the place and the value of a block.

    current: Any  # The function whose call is in the first two registers.
    last: Node  # The end of that call, or of its latest condition.
    nesting: Int  # How many sentences wait for a condition.
    labelled: Int  # The calls below this on the stack have their labels.

    # Only the variants with hooks use the rest.
    watch: Int
    deepest_watched: Int
    event: Instruction
    breakpoints: Container[object]
    announced: bool  # Whether the host has already seen the call that begins next.
    retry_at: Instruction  # Where the allocation that is under way began.
    retry_free: Node
    waits_at: dict[int, int]  # For each nesting, where on the stack its sentence waits.
    profile: Any
    charged: object
    charged_steps: Int
    charged_copies: Int

    # Only the parallel driver uses these.
    horizon: Int  # `call_hook` stops only with at most so many calls pending.
    awaited: object
    trusted: Any
    on_poll: Callable[[], None] | None

"""What a worker does: evaluate a pure expression for a short while, and send back what is left."""

from __future__ import annotations

from math import inf
from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple

from ...model.errors import LimitExceeded
from ...world.context import TimeLimit, activate, active, deactivate
from ...world.environment import Environment, current_environment, is_allowed
from .slices import OutOfTime, Sliced

if TYPE_CHECKING:
    from ...model.tree import Tokens

# A running future cannot be cancelled, so none runs for long.
TURN_SECONDS = 0.25
PATIENCE = 2  # In turns, for a condition or a search that does not end.

DONE = "done"
UNFINISHED = "unfinished"
RAISED = "raised"  # The order was a primitive's call, and that raised `error`.
RETURNED = "returned"  # The run must make the call itself, and so meet any error in its own place.
NEEDS_PROGRAM = "needs program"


class RunSettings(NamedTuple):
    """What of a run's environment holds wherever its calls are made. A primitive that is declared
    pure may still run rules that ask for a right."""

    bytes: bool = False
    allow_files: bool = True
    allow_system: bool = True

    @classmethod
    def current(cls) -> RunSettings:
        if active.get() is None:
            return cls()
        rights = is_allowed("allow_files"), is_allowed("allow_system")
        return cls(current_environment().bytes, *rights)

    def environment(self) -> Environment:
        return Environment(**self._asdict())


class Outcome(NamedTuple):
    kind: str
    tokens: Tokens = ()
    steps: int = 0
    error: object = None
    conditions: int = 0


class _Clock:
    """Ends a turn that is held up inside one call's conditions, or inside one search."""

    def __init__(self, run: Sliced, seconds: float) -> None:
        self.run = run
        self.patience = PATIENCE * seconds
        self.end = perf_counter() + seconds
        self.last_free = perf_counter()
        self.steps = 0

    def __call__(self) -> None:
        machine = self.run.machine
        if machine.steps != self.steps and not machine.nesting:
            self.last_free, self.steps = perf_counter(), machine.steps
        if perf_counter() > max(self.last_free, self.end) + self.patience:
            raise OutOfTime


def evaluate_for_a_turn(
    tokens: Tokens, max_nodes: int, settings: RunSettings, seconds: float
) -> Outcome:
    # A forked worker is still inside the time limit of the run that happened to start it.
    inherited = activate(None)
    try:
        with TimeLimit(None if seconds == inf else seconds), settings.environment():
            return _turn(tokens, max_nodes)
    finally:
        deactivate(inherited)


def _turn(tokens: Tokens, max_nodes: int) -> Outcome:
    started = perf_counter()
    try:
        run = Sliced(tokens, max_nodes)
    except LimitExceeded:
        return Outcome(RETURNED)
    machine = run.machine
    # A large expression gets a longer turn, so that carrying it is not most of the work.
    clock = machine.on_poll = _Clock(run, TURN_SECONDS + 50 * (perf_counter() - started))
    try:
        while run.report == "paused":
            run.run_slice()
            if perf_counter() > clock.end and run.leave_conditions():
                break
    except Exception as error:
        is_own = not machine.steps and machine.culprit is getattr(tokens[0], "callee", run)
        return Outcome(RAISED, error=error) if is_own else Outcome(RETURNED)
    finally:
        machine.on_poll = None
    if run.report == "stuck":
        return Outcome(RETURNED)
    kind = DONE if run.report == "done" else UNFINISHED
    steps = machine.steps + run.stepped.steps_ahead()
    outcome = Outcome(kind, tuple(run.view()), steps, conditions=machine.conditions)
    run.stepped.let_go()
    return outcome

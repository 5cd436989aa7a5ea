"""Running an expression a step at a time, to show what the machine did."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from ... import Process, State
from ...model.errors import LimitExceeded
from ...runtime.process import require_machine
from ...world.context import TimeLimit, check_time
from ...world.environment import ProgramExit
from .rows import Ending, Field, Row, count, spell_call, spell_field, spell_step, spell_value
from .views import as_html, as_text

if TYPE_CHECKING:
    from ...model.printing import Piece
    from .stepper import Stepper

SHOWN = 50
MAX_STEPS = 5_000
MAX_NODES = 1_000_000
TIMEOUT = 5  # Seconds.
WIDTH = 90
NARROWEST = 20
LONGEST_REASON = 2_000


class Trace:
    """The record of a run. `steps` counts its steps, and `error` is what stopped it, if any."""

    def __init__(self, rows: list[Row], ending: Ending, error: BaseException | None) -> None:
        self._rows = rows
        self._ending = ending
        self.steps = rows[-1].number if rows else 0
        self.error = error

    def stepper(self) -> Stepper:
        """Show the same steps one at a time, without running anything again."""
        from .stepper import Stepper

        return Stepper(self)

    def _shortened(self) -> Trace:
        if len(self._rows) <= SHOWN:
            return self
        first, last = _split(SHOWN)
        return Trace(self._rows[:first] + self._rows[-last:], self._ending, self.error)

    def __repr__(self) -> str:
        return as_text(self._rows, self._ending)

    def _repr_html_(self) -> str:
        return as_html(self._rows, self._ending)


def _split(shown: int) -> tuple[int, int]:
    """Share the rows between the start of a run and its end, where a failure is."""
    last = max(shown // 5, 1)
    return shown - last, last


def _check(name: str, value: object, least: int) -> None:
    if not isinstance(value, int) or isinstance(value, bool):
        raise TypeError(f"{name} must be an int, not {value!r}")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, and is {value}")


def _last_field(process: Process, width: int) -> tuple[Field | None, list[Piece] | None]:
    """Give the field round the call that was not made, and the call that waits for that field."""
    if process._unloaded is not None or process.state is State.DONE:
        return None, None
    # `process.view` would read it all, and a runaway field is huge. One token more than can fit
    # is enough to have each cut marked.
    watched = process._watched
    before, after, waiting = watched.surroundings(width + 1)
    field = spell_field(before[::-1], watched.call(width + 1), after, width)
    return field, spell_call(waiting, width) if waiting else None


def _ending(process: Process, error: BaseException | None, width: int) -> Ending:
    after = f"after {count(process.steps, 'step')}"
    if error is None:
        return Ending(f"Done {after}", Field(spell_value(process.result, 4 * width), [], []))
    verb, reason, failed = "Failed", f"{type(error).__name__}: {error}", True
    if isinstance(error, LimitExceeded):
        verb, reason = "Stopped", str(error)
    elif isinstance(error, ProgramExit):
        verb, reason, failed = "Exited", str(error), error.code != 0
    if len(reason) > LONGEST_REASON:
        reason = reason[:LONGEST_REASON] + "… (cut; the trace's .error has it all)"
    field, waiting = _last_field(process, width)
    return Ending(f"{verb} {after}", field, reason, failed, waiting)


def trace(
    expression: object,
    *,
    shown: int = SHOWN,
    width: int = WIDTH,
    max_steps: int = MAX_STEPS,
    max_nodes: int | None = MAX_NODES,
    timeout: float | None = TIMEOUT,
    engine: str = "machine",
) -> Trace:
    """Evaluate an expression, and show the view field before each step.

    Of a run longer than `shown` steps, the start and the end are kept. A field is cut to about
    `width` characters round its leading call. A run that fails, or passes `max_steps`,
    `max_nodes` or `timeout` seconds, raises nothing: its trace ends with the reason. The only
    `engine` that can step is the list machine.

    >>> from refalpy.operators import add
    >>> trace(add[1, add[2, 3]])
    1  <add 1 «<add 2 3>»>
         primitive gives 5
    2  «<add 1 5>»
         primitive gives 6
    Done after 2 steps: 6
    """
    require_machine("trace", engine)
    _check("shown", shown, 1)
    _check("width", width, NARROWEST)
    _check("max_steps", max_steps, 0)
    first, last = _split(shown)
    start: list[Row] = []
    end: deque[Row] = deque(maxlen=last)
    error: BaseException | None = None
    limit = TimeLimit(timeout)
    process = Process(expression, max_nodes=max_nodes)
    try:
        with limit:
            while process.state is not State.DONE:
                if process.steps >= max_steps:
                    error = LimitExceeded("max_steps", max_steps)
                    break
                try:
                    check_time()
                    step = process._step(context=width)
                except Exception as raised:
                    error = raised
                    break
                if step is None:
                    error = process.error
                    break
                # Spelled at once, since a later step may change an object that this one holds.
                (start if len(start) < first else end).append(spell_step(step, width))
        return Trace([*start, *end], _ending(process, error, width), error)
    finally:
        process.close()

"""`trace` and `stepper`: running an expression a step at a time, to show what the machine did."""

from __future__ import annotations

from collections import deque
from dataclasses import replace

from ...model.errors import LimitExceeded
from ...model.html import value_pieces
from ...model.picklable import Stored
from ...model.printing import Piece
from ...runtime.process import Process, State, require_machine
from ...world.context import TimeLimit, check_time
from ...world.environment import ProgramExit
from ..common import TIMEOUT, count
from ..explain.mistakes import about_result, is_plain
from .listing import FAILED, listing
from .rows import Ending, Field, Row, spell_call, spell_field, spell_step
from .stepping import Stepper, step_through_match
from .views import as_html, as_pages, as_text
from .watching import Watched

SHOWN = 50
LISTED = 500  # The steps, from the first, for which the whole function is kept.
MAX_STEPS = 5_000
MAX_NODES = 1_000_000
WIDTH = 90
NARROWEST = 20
LONGEST_REASON = 2_000


class Trace(Stored):
    """The record of a run. `steps` counts its steps, and `error` is what stopped it, if any."""

    def __init__(self, rows: list[Row], ending: Ending, error: BaseException | None) -> None:
        self._rows = rows
        self._ending = ending
        self.steps = rows[-1].number if rows else 0
        self.error = error

    def stepper(self, *, predict: bool = False) -> Stepper:
        """Show the same steps one at a time, without running anything again."""
        return Stepper(self, predict)

    def _pages(self, predict: bool) -> list[dict[str, str]]:
        return as_pages(self._rows, self._ending, predict)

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
    stepped = process._stepped
    before, after, waiting = stepped.surroundings(width + 1)
    field = spell_field(before[::-1], stepped.call(width + 1), after, width)
    return field, spell_call(waiting, width) if waiting else None


def ending_of(process: Watched, error: BaseException | None, width: int) -> Ending:
    after = f"after {count(process.steps, 'step')}"
    if error is None:
        return Ending(f"Done {after}", Field(value_pieces(process._value, 4 * width), [], []))
    verb, reason, failed = "Failed", f"{type(error).__name__}: {error}", True
    if isinstance(error, LimitExceeded):
        verb, reason = "Stopped", str(error)
    elif isinstance(error, ProgramExit):
        verb, reason, failed = "Exited", str(error), error.code != 0
    if len(reason) > LONGEST_REASON:
        reason = reason[:LONGEST_REASON] + "… (cut; the trace's .error has it all)"
    field, waiting = _last_field(process, width)
    function = listing(process.failure(), FAILED)
    return Ending(f"{verb} {after}", field, reason, failed, waiting, function)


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
    return _trace("trace", expression, shown, width, max_steps, max_nodes, timeout)


def _trace(
    tool: str,
    expression: object,
    shown: int,
    width: int,
    max_steps: int,
    max_nodes: int | None,
    timeout: float | None,
) -> Trace:
    _check("shown", shown, 1)
    _check("width", width, NARROWEST)
    _check("max_steps", max_steps, 0)
    first, last = _split(shown)
    start: list[Row] = []
    end: deque[Row] = deque(maxlen=last)
    error: BaseException | None = None
    limit = TimeLimit(timeout)
    process = Watched(expression, max_nodes=max_nodes)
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
                choice = process.choice_for(step) if step.number <= max(shown, LISTED) else None
                (start if len(start) < first else end).append(spell_step(step, width, choice))
        ending = ending_of(process, error, width)
        if not process.steps and error is None and is_plain(expression):
            ending = replace(ending, reason=about_result(tool, expression))
        return Trace([*start, *end], ending, error)
    finally:
        process.close()


def stepper(
    expression: object,
    *subject: object,
    predict: bool = False,
    shown: int = LISTED,
    width: int = WIDTH,
    max_steps: int = MAX_STEPS,
    max_nodes: int | None = MAX_NODES,
    timeout: float | None = TIMEOUT,
    engine: str = "machine",
) -> Stepper:
    """Evaluate an expression, and give its steps to go back and forth through.

    Given a pattern and a subject, give the moves of the match instead. With `predict`, what each
    step does is hidden until it is asked for. The other arguments are those of `trace`.
    """
    require_machine("stepper", engine)
    if subject:
        return step_through_match(expression, subject, timeout, predict)
    record = _trace("stepper", expression, shown, width, max_steps, max_nodes, timeout)
    return record.stepper(predict=predict)

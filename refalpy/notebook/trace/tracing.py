"""`trace` and `stepper`: running an expression a step at a time, to show what the machine did."""

from __future__ import annotations

from collections import deque
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ...model.errors import LimitExceeded
from ...model.html import frame, note, value_pieces
from ...model.picklable import Stored
from ...model.printing import Piece
from ...runtime.process import Process, State, require_machine
from ...world.context import TimeLimit, check_time
from ...world.environment import ProgramExit
from ..common import TIMEOUT, count
from .rows import Ending, Field, Row, spell_call, spell_field, spell_step
from .views import as_html, as_pages, as_text

if TYPE_CHECKING:
    from .widget import StepperWidget

SHOWN = 50
MAX_STEPS = 5_000
MAX_NODES = 1_000_000
WIDTH = 90
NARROWEST = 20
LONGEST_REASON = 2_000
ADVICE = "Stepping needs the extra `notebook` of refalpy; this static view stands in."


class Trace(Stored):
    """The record of a run. `steps` counts its steps, and `error` is what stopped it, if any."""

    def __init__(self, rows: list[Row], ending: Ending, error: BaseException | None) -> None:
        self._rows = rows
        self._ending = ending
        self.steps = rows[-1].number if rows else 0
        self.error = error

    def stepper(self) -> Stepper:
        """Show the same steps one at a time, without running anything again."""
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
    stepped = process._stepped
    before, after, waiting = stepped.surroundings(width + 1)
    field = spell_field(before[::-1], stepped.call(width + 1), after, width)
    return field, spell_call(waiting, width) if waiting else None


def _ending(process: Process, error: BaseException | None, width: int) -> Ending:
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


class Stepper(Stored):
    """Shows as a widget in a notebook, and as its `trace` anywhere else."""

    def __init__(self, record: Trace) -> None:
        self.trace = record
        self._widget: StepperWidget | None = None

    @property
    def widget(self) -> StepperWidget:
        """The widget itself, to lay out among others. Its `position` counts pages from 0."""
        if self._widget is None:
            if not find_spec("anywidget"):
                raise ModuleNotFoundError(
                    "the stepper's widget needs the extra `notebook` of refalpy", name="anywidget"
                )
            from .widget import StepperWidget

            self._widget = StepperWidget(pages=as_pages(self.trace._rows, self.trace._ending))
        return self._widget

    def __repr__(self) -> str:
        return repr(self.trace._shortened())

    def _repr_html_(self) -> str:
        advice = "" if find_spec("anywidget") else frame(note(ADVICE))
        return self.trace._shortened()._repr_html_() + advice

    def _ipython_display_(self) -> None:
        from IPython import display

        publish: Any = display.publish_display_data
        html = self._repr_html_()
        if find_spec("anywidget"):
            # Two outputs, of which the widget hides the second once it runs. In one bundle the
            # widget would win even where it cannot load, as in an export that is read offline.
            publish(self.widget.bundle())
            html = f'<div class="rf-stand-in-{self.widget.key}">{html}</div>'
        publish({"text/html": html, "text/plain": repr(self)})


def stepper(
    expression: object,
    *,
    shown: int = 500,
    width: int = WIDTH,
    max_steps: int = MAX_STEPS,
    max_nodes: int | None = MAX_NODES,
    timeout: float | None = TIMEOUT,
    engine: str = "machine",
) -> Stepper:
    """Evaluate an expression, and give its steps to go back and forth through.

    The arguments are those of `trace`.
    """
    require_machine("stepper", engine)
    return trace(
        expression,
        shown=shown,
        width=width,
        max_steps=max_steps,
        max_nodes=max_nodes,
        timeout=timeout,
    ).stepper()

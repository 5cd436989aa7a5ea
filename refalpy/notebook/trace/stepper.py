"""A trace to step through, with a static view for wherever a widget cannot run."""

from __future__ import annotations

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ...model.html import frame, note
from ...runtime.process import require_machine
from .tracing import MAX_NODES, MAX_STEPS, TIMEOUT, WIDTH, Trace, trace
from .views import as_pages

if TYPE_CHECKING:
    from .widget import StepperWidget

ADVICE = "Stepping needs the extra `notebook` of refalpy; this static view stands in."


class Stepper:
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
    return Stepper(
        trace(
            expression,
            shown=shown,
            width=width,
            max_steps=max_steps,
            max_nodes=max_nodes,
            timeout=timeout,
        )
    )

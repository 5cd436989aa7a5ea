"""The stepper, over a run or over one match, with a static view for where no widget runs."""

from __future__ import annotations

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ...dsl import sentence_of
from ...engine.machine.recording import record_search
from ...model.html import frame, note
from ...model.picklable import Stored
from ...world.context import TimeLimit
from ..common import require_widgets, show_widget
from ..explain.blocks import Fold
from ..explain.explanation import Explanation, account_of, most_events, refuse_function, terms_for
from ..explain.replay import replay
from .views import hidden, search_pages

if TYPE_CHECKING:
    from .widget import StepperWidget

ADVICE = "Stepping needs the extra `notebook` of refalpy; this static view stands in."


def step_through_match(
    pattern: object, subject: tuple[object, ...], timeout: float | None, predict: bool
) -> Stepper:
    refuse_function("stepper", pattern)
    with TimeLimit(timeout):
        sentence = sentence_of(pattern)
        recording = record_search(sentence, terms_for(sentence, subject), most_events(False))
        blocks = account_of(recording, False)
    verdict = "".join(each.html() for each in blocks if not isinstance(each, Fold))
    return Stepper(Explanation(blocks), predict, search_pages(replay(recording), verdict, predict))


class Stepper(Stored):
    """Shows as a widget in a notebook, and as its `trace` anywhere else."""

    _predict = False
    _moves: list[dict[str, str]] | None = None  # Of a match, whose `trace` is its explanation.

    def __init__(
        self, record: Any, predict: bool = False, moves: list[dict[str, str]] | None = None
    ) -> None:
        self.trace, self._predict, self._moves = record, predict, moves
        self._widget: StepperWidget | None = None

    @property
    def widget(self) -> StepperWidget:
        """The widget itself, to lay out among others. Its `position` counts pages from 0."""
        if self._widget is None:
            require_widgets("the stepper's widget")
            from .widget import StepperWidget

            self._widget = StepperWidget(pages=self._moves or self.trace._pages(self._predict))
        return self._widget

    def _static(self) -> Any:
        return self.trace if self._moves else self.trace._shortened()

    def __repr__(self) -> str:
        return repr(self._static())

    def _repr_html_(self) -> str:
        advice = "" if find_spec("anywidget") else frame(note(ADVICE))
        html: str = self._static()._repr_html_()
        return (frame(hidden(html)) if self._predict else html) + advice

    def _ipython_display_(self) -> None:
        widget = self.widget if find_spec("anywidget") else None
        text = (
            "The answer is hidden; print this stepper to see it." if self._predict else repr(self)
        )
        show_widget(widget, self._repr_html_(), text)

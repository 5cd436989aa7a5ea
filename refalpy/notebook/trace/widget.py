"""The stepper's widget. It holds every page, so stepping never waits for the kernel."""

from __future__ import annotations

from typing import Any
from uuid import uuid4

import anywidget
import traitlets

from ...model.html import STYLE
from .views import asset


class StepperWidget(anywidget.AnyWidget):
    _esm = asset("stepper.js")
    _css = STYLE + asset("trace.css") + asset("stepper.css")

    pages = traitlets.List(traitlets.Dict()).tag(sync=True)
    position = traitlets.Int(0).tag(sync=True)
    key = traitlets.Unicode().tag(sync=True)  # Names the static view that the widget hides.

    def __init__(self, pages: list[dict[str, str]]) -> None:
        super().__init__(pages=pages, key=uuid4().hex)

    @traitlets.validate("position")
    def _keep_to_the_pages(self, proposal: Any) -> int:
        return max(0, min(int(proposal["value"]), len(self.pages) - 1))

    def bundle(self) -> dict[str, Any]:
        """Give the output that shows the widget, and nothing where widgets are not known."""
        bundle = self._repr_mimebundle_()
        assert bundle is not None
        return {**bundle[0], "text/plain": ""}

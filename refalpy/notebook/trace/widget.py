"""The stepper's widget. It holds every page, so stepping never waits for the kernel."""

from __future__ import annotations

from uuid import uuid4

import anywidget
import traitlets

from ..common import asset, page_style


class StepperWidget(anywidget.AnyWidget):
    _esm = asset("trace/stepper.js")
    _css = page_style() + asset("trace/stepper.css")

    pages = traitlets.List(traitlets.Dict()).tag(sync=True)
    position = traitlets.Int(0).tag(sync=True)
    key = traitlets.Unicode().tag(sync=True)  # Names the static view that the widget hides.

    def __init__(self, pages: list[dict[str, str]]) -> None:
        super().__init__(pages=pages, key=uuid4().hex)

    @traitlets.validate("position")
    def _keep_to_the_pages(self, proposal: dict[str, int]) -> int:
        return max(0, min(int(proposal["value"]), len(self.pages) - 1))

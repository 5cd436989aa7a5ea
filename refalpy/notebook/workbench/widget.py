"""The workbench's widget, whose questions the kernel answers."""

from __future__ import annotations

from typing import Any
from uuid import uuid4

import anywidget
import traitlets

from .answering import Answerer
from .scripts import editor_on_cdn, script, style


class WorkbenchWidget(anywidget.AnyWidget):
    _esm = script("workbench/widget.js")
    _css = style()

    state = traitlets.Dict().tag(sync=True)  # The mode, and the two texts of each mode.
    first = traitlets.Dict().tag(sync=True)  # The answer to show until the kernel gives one.
    editor = traitlets.Dict().tag(sync=True)
    key = traitlets.Unicode().tag(sync=True)  # Names the static view that the widget hides.

    def __init__(
        self, answerer: Answerer, state: dict[str, Any], first: dict[str, Any], online: bool
    ) -> None:
        editor = editor_on_cdn() if online else {}
        super().__init__(state=state, first=first, editor=editor, key=uuid4().hex)
        self._answerer = answerer
        self.on_msg(self._reply)

    def _reply(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        reply = {"id": message["id"], "error": "The kernel was interrupted."}
        try:
            reply = {"id": message["id"], "answer": self._answerer.answer(message["question"])}
        except Exception as error:  # A value's own `repr` may raise.
            reply["error"] = f"{type(error).__name__}: {error}"
        finally:
            self.send(reply)

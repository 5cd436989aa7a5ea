"""`workbench`, and the object that a notebook shows."""

from __future__ import annotations

from html import escape, unescape
from importlib.util import find_spec
from re import sub
from typing import TYPE_CHECKING

from ...model.frames import users_frame
from ...model.html import frame, note
from ..common import page_style, require_widgets, show_widget
from .answering import PATTERN, PROGRAM, PYTHON, Answerer
from .reading import INPUT, SOURCE, Given
from .spelling import texts_of

if TYPE_CHECKING:
    from .widget import WorkbenchWidget

USUAL = {
    PATTERN: ("e.1 s.x s.x e.2", "'bookkeeper'"),
    PROGRAM: (
        "Pal {\n  s.1 e.2 s.1 = <Pal e.2>;\n  s.1 = True;\n  = True;\n  e.1 = False;\n}",
        "<Pal 'level'>",
    ),
    PYTHON: ('P({"id": t_x, "tags": [e_, t_tag, e_]})', '{"id": 7, "tags": ["new", "urgent"]}'),
}
ADVICE = "Typing needs a running notebook, with the extra `notebook` of refalpy."


class Workbench:
    """Shows as a widget in a notebook, and as its first result anywhere else."""

    def __init__(self, mode: str, source: str, text: str, given: Given, online: bool) -> None:
        self._question = {"mode": mode, SOURCE: source, INPUT: text}
        self._answerer = Answerer(given)
        self._first = self._answerer.answer(self._question)
        self._online = online
        self._widget: WorkbenchWidget | None = None

    @property
    def widget(self) -> WorkbenchWidget:
        """The widget itself, to lay out among others."""
        if self._widget is None:
            require_widgets("the workbench")
            from .widget import WorkbenchWidget

            texts = {
                **USUAL,
                self._question["mode"]: (self._question[SOURCE], self._question[INPUT]),
            }
            state = {"mode": self._question["mode"], "texts": texts}
            self._widget = WorkbenchWidget(self._answerer, state, self._first, self._online)
        return self._widget

    def __repr__(self) -> str:
        status = unescape(sub(r"<[^>]*>", "", self._first["status"].replace("</div>", "\n")))
        return f"{self._question[SOURCE]}\n{self._question[INPUT]}\n{status.rstrip()}"

    def _repr_html_(self) -> str:
        texts = "".join(f"<pre>{escape(self._question[key])}</pre>" for key in (SOURCE, INPUT))
        first = self._first
        return frame(texts + first["status"] + first["details"] + note(ADVICE), page_style())

    def _ipython_display_(self) -> None:
        show_widget(self.widget if find_spec("anywidget") else None, self._repr_html_(), repr(self))


def workbench(start: object = None, /, *subject: object, online: bool = True) -> Workbench:
    """Give a notebook widget in which a pattern is matched, or a program run, as it is typed.

    It may start from a pattern and a subject, from a call `F[...]`, or from a function or sentences
    and an argument. A string is Refal source: a pattern, or a program and then the text of a call.
    With `online=False` it fetches no editor, and uses its own.

    >>> workbench("e.1 '+' e.2", "a+b+c")
    e.1 '+' e.2
    'a+b+c'
    ✓ 2 matches
    """
    caller = users_frame()
    given = Given(namespace={**caller.f_globals, **caller.f_locals})
    texts = (PATTERN, *USUAL[PATTERN]) if start is None else texts_of(start, subject, given)
    return Workbench(*texts, given, online)

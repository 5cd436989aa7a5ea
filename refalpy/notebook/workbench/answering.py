"""The workbench's questions and their answers. The widget and the site ask the same ones."""

from __future__ import annotations

import io
from collections.abc import Mapping
from contextlib import nullcontext, redirect_stdout
from dataclasses import replace
from html import escape
from typing import Any

from ...model.errors import LimitExceeded
from ...world.context import TimeLimit
from ...world.environment import Environment
from ..common import count
from ..explain.blocks import BAD, Line, say
from ..explain.mistakes import is_plain
from ..explain.pictures import Palette
from . import outcomes
from .marks import Fault, for_script, python_marks, refal_marks, underline
from .outcomes import Outcome, Search
from .reading import INPUT, SOURCE, Given, fault_of, interruptible, read_python, read_refal

MODES = PATTERN, PROGRAM, PYTHON = "pattern", "program", "python"
LONGEST_TEXT = 50_000
_FIELDS = {
    PATTERN: {SOURCE: "Pattern", INPUT: "Subject"},
    PROGRAM: {SOURCE: "Program", INPUT: "Call"},
    PYTHON: {SOURCE: "Python", INPUT: "Subject or call"},
}
_NO_CALL = (
    "There are no steps to show. End the first field with a pattern or a sentence, or write a call "
    "in the second with square brackets: f[...]."
)


class Answerer:
    """A question has `mode`, `source` and `input`, and may have `step` and `move`. With `inert`,
    the texts are only coloured. An answer's HTML has every value escaped."""

    def __init__(self, given: Given | None = None) -> None:
        self._given = given or Given()
        self._asked: tuple[object, ...] = ()
        self._answer: dict[str, Any] = {}
        self._search = -1, Search()  # The latest step whose search was asked for.

    def answer(self, question: Mapping[str, Any]) -> dict[str, Any]:
        asked = question["mode"], question["source"], question["input"], bool(question.get("inert"))
        if asked != self._asked or question.get("again"):
            self._asked = ()
            self._work(*asked)
            self._asked = asked
        answer = dict(self._answer)
        if (outcome := self._outcome) is None:
            return answer
        step = 0
        if outcome.ending is not None:
            last = len(outcome.steps)
            step = _within(question.get("step"), last, last if outcome.ending.failed else 0)
            label, html = outcome.step_page(step, self._palette)
            answer["step"] = {"at": step, "last": last, "label": label, "html": html}
        if self._search[0] != step:
            self._search = step, outcome.search_at(step)
        if told := (search := self._search[1]).told:
            move = _within(question.get("move"), len(told) - 1, search.usual())
            answer["move"] = {
                "at": move,
                "last": len(told) - 1,
                "label": f"Move {move + 1:,} of {len(told):,}",
                "html": search.page(move, self._palette, outcome.ending is not None),
            }
        return answer

    def _work(self, mode: str, source: str, text: str, is_inert: bool) -> None:
        texts, faults, printed = {SOURCE: source, INPUT: text}, list[Fault](), io.StringIO()
        self._palette = Palette()
        self._outcome: Outcome | None = None
        self._search = -1, Search()
        marker = python_marks if mode == PYTHON else refal_marks
        marks = {key: [*marker(texts[key][:LONGEST_TEXT], self._palette)] for key in texts}
        for key in texts:
            if len(texts[key]) > LONGEST_TEXT:
                faults.append(Fault(key, 0, 0, f"it has more than {LONGEST_TEXT:,} characters"))
        if not faults and not is_inert:
            # What is half typed, or has come by a link, must not reach files.
            world = Environment(
                stdin=io.StringIO(), stdout=printed, stderr=printed,
                allow_files=False, allow_system=False,
            )  # fmt: skip
            watch = interruptible() if mode == PYTHON else nullcontext()
            try:
                with world, redirect_stdout(printed), TimeLimit(outcomes.SECONDS), watch:
                    self._outcome = self._run(mode, source, text, faults)
            except LimitExceeded as error:
                self._outcome = Outcome(Line(say(outcomes.stopped(error)), BAD, "Stopped: "))
            except (Exception, SystemExit) as error:
                faults.append(fault_of(error))
        for fault in faults:
            if fault.line:
                marks[fault.field].append(underline(texts[fault.field], fault, marks[fault.field]))
        status = details = ""
        if self._outcome is not None:
            status = replace(self._outcome.headline, headline=True).html()
            details = self._outcome.details
        elif not is_inert:
            status = Line([], BAD, count(sum(f.is_error for f in faults), "error"), True).html()
        status += "".join(_fault_html(fault, _FIELDS[mode][fault.field]) for fault in faults)
        self._answer = {
            "marks": {key: for_script(texts[key], marks[key]) for key in texts},
            "invalid": sorted({fault.field for fault in faults if fault.is_error}),
            "status": status,
            "details": outcomes.output_html(printed.getvalue()) + details,
        }

    def _run(self, mode: str, source: str, text: str, faults: list[Fault]) -> Outcome | None:
        if mode == PYTHON:
            job = read_python(source, text, self._given)
        else:
            job = read_refal(mode == PROGRAM, source, text, self._given, faults)
        if any(fault.is_error for fault in faults):
            return None
        if job.subject is not None:
            return outcomes.match_outcome(job.what, job.subject, self._palette)
        if mode == PYTHON and is_plain(job.what):
            return outcomes.value_outcome(job.what, _NO_CALL * bool(text.strip()))
        return outcomes.run_outcome(job.what)


def _within(wanted: object, last: int, usual: int) -> int:
    return max(0, min(wanted, last)) if type(wanted) is int else usual


def _fault_html(fault: Fault, field: str) -> str:
    place = field + f", line {fault.line}" * bool(fault.line)
    place += f", column {fault.column}" * bool(fault.line and fault.column)
    lead = "" if fault.is_error else "Warning. "
    return f'<div class="rf-fault">{lead}<b>{place}:</b> {escape(fault.message[:2000])}</div>'

"""Matching or running what the workbench has read. A page is drawn only when it is asked for."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import islice
from typing import Any

from ...dsl import LeftSide, matches, sentence_of
from ...engine.machine import events
from ...engine.machine.events import Recording
from ...engine.machine.recording import record_search
from ...model.errors import LimitExceeded
from ...model.html import markup, note, value_pieces
from ...model.printing import join
from ...model.python_printing import variable_name
from ...model.python_repr import repr_pieces
from ...model.symbols import is_word
from ...model.tree import Sentence, Tokens, Var, flatten
from ...model.values import as_expr
from ...runtime.evaluation import plain_value
from ...runtime.process import State
from ...runtime.steps import Step
from ...world.context import TimeLimit
from ...world.environment import current_environment
from ..common import count
from ..explain.blocks import BAD, GOOD, Line, say
from ..explain.explanation import most_events, terms_for
from ..explain.mistakes import about_words
from ..explain.pictures import Palette, Span, chips, draw, move_html
from ..explain.replay import SearchStep, furthest_failure, replay
from ..explain.words import is_told, why_not
from ..trace.rows import Ending, spell_field, spell_step
from ..trace.tracing import WIDTH, ending_of
from ..trace.views import ending_page, step_page
from ..trace.watching import Choice, Watched
from .reading import MOST_NODES

SECONDS = 1.5  # For all that one change of the text sets off.
RECORDING_SECONDS = 0.5
MOST_STEPS = 300  # That the slider goes through. The run itself goes on.
MOST_LISTED = 50
MOST_COUNTED = 1000


def stopped(error: LimitExceeded) -> str:
    why = "it needs too much memory" if error.limit == "max_nodes" else "it takes too long"
    return f"{why}. Look for a recursion, a search or a loop that does not end."


@dataclass
class Search:
    steps: list[SearchStep] = field(default_factory=list)
    told: list[int] = field(default_factory=list)
    is_whole: bool = True

    @classmethod
    def of(cls, recording: Recording | None) -> Search:
        if recording is None:
            return cls()
        # What follows a gap in the record would be drawn with values missing.
        steps = replay(recording)[: len(recording.events) // 2 if recording.dropped else None]
        told = [index for index, step in enumerate(steps) if is_told(step)]
        return cls(steps, told, not (recording.dropped or recording.gave_up))

    def usual(self) -> int:
        """Give the move to show first: the one that decides, or else the best try."""
        for number, index in enumerate(self.told):
            step, sentence = self.steps[index], self.steps[index].event.matching.sentence
            is_last = step.progress[0] == len(sentence.conditions) and sentence.block is None
            if step.event.kind == events.MATCHED and is_last:
                return number
        best = furthest_failure([self.steps[index] for index in self.told])
        return self.told.index(self.steps.index(best)) if best else 0

    def page(self, number: int, palette: Palette, in_function: bool) -> str:
        html = move_html(self.steps, self.told[number], palette)
        path = ".".join(map(str, self.steps[self.told[number]].event.matching.path))
        is_cut = not self.is_whole and number == len(self.told) - 1
        return (
            note(f"Sentence {path}") * in_function + html + note("The record ends here.") * is_cut
        )


@dataclass
class Outcome:
    headline: Line
    details: str = ""
    search: Search = field(default_factory=Search)
    steps: list[tuple[Step, Choice | None]] = field(default_factory=list)
    ending: Ending | None = None
    failure: Choice | None = None
    total: int = 0

    def step_page(self, number: int, palette: Palette) -> tuple[str, str]:
        """Give a label and HTML."""
        assert self.ending is not None
        if number == len(self.steps):
            rest = self.total - len(self.steps)
            gap = note(f"Left out before this: {count(rest, 'step')}.") * (rest > 0)
            return "End", gap + ending_page(self.ending, palette)
        step, choice = self.steps[number]
        outer = next((each for each, _ in self.steps[number:] if not each.depth), None)
        around = spell_field(*outer._field, WIDTH) if outer else None
        html = step_page(spell_step(step, WIDTH, choice), around, palette)
        return f"Step {step.number:,} of {self.total:,}", html

    def search_at(self, number: int) -> Search:
        if self.ending is None:
            return self.search
        step, choice = self.steps[number] if number < len(self.steps) else (None, self.failure)
        return Search.of(choice.recording if choice and (step is None or step.path) else None)


def _named_throughout(sentence: Sentence) -> LeftSide:
    """Name the anonymous variables, so that the length of every part is known."""
    pattern = [
        Var(f"{token.kind}._ {at}", False, token.restrictions)
        if type(token) is Var and token.anonymous
        else token
        for at, token in enumerate(sentence.pattern)
    ]
    return LeftSide(tuple(pattern), sentence.conditions, sentence.place)


def _match_html(pattern: Tokens, subject: Tokens, found: Any, palette: Palette) -> str:
    values = {str(name): tuple(flatten(found[name])) for name in found}
    spans, at = [], 0
    for token in pattern:
        size = len(values[token.name]) if type(token) is Var else 1
        if type(token) is Var:
            spans.append(Span(at, at + size, token.name.partition(" ")[0]))
        at += size
    drawn = {token.name for token in pattern if type(token) is Var}
    if any(subject[a:b] != values.get(name, subject[a:b]) for a, b, name in spans):
        spans, drawn = [], set()  # A condition has bound a name anew.
    others = {n: markup(value_pieces(v, 60)) for n, v in values.items() if n not in drawn}
    return draw(subject, spans, None, palette) + f" and {chips(others, palette)}" * bool(others)


def match_outcome(pattern: object, subject: tuple[object, ...], palette: Palette) -> Outcome:
    sentence = sentence_of(pattern)
    terms = terms_for(sentence, subject)
    tracer = sys.gettrace()
    with TimeLimit(RECORDING_SECONDS):
        recording = record_search(sentence, terms, most_events(False), MOST_LISTED)
    sys.settrace(tracer)  # Python drops one that has raised, as it does to stop a loop.
    search, tokens = Search.of(recording), tuple(flatten(terms))
    named = None if sentence.on_values else _named_throughout(sentence)
    listed: list[str] = []
    total, error = 0, None
    try:
        ways = matches(pattern, *subject) if named is None else matches(named, as_expr(terms))
        for total, found in enumerate(islice(ways, MOST_COUNTED + 1), 1):
            if total <= MOST_LISTED and named is not None:
                listed.append(_match_html(named._pattern, tokens, found, palette))
            elif total <= MOST_LISTED:
                shown = {variable_name(str(n)): markup(repr_pieces(found[n], 80)) for n in found}
                listed.append(chips(shown, palette) or "no variables")
    except LimitExceeded as limit:
        error = limit
    details = "".join(f"<li><code>{each}</code></li>" for each in listed)
    details = f'<ol class="rf-matches" tabindex="0" aria-label="Matches">{details}</ol>' * bool(
        total
    )
    details += note(f"The first {MOST_LISTED} are listed.") * (total > MOST_LISTED)
    so_many = "More than " * (total > MOST_COUNTED) + f"{min(total, MOST_COUNTED):,} match"
    so_many += "es" * (total != 1)
    if error is not None:
        return Outcome(
            Line(say(stopped(error)), BAD, f"Stopped after {so_many}: "), details, search
        )
    if total:
        return Outcome(Line([], GOOD, so_many), details, search)
    if len(tokens) == 1 and not sentence.on_values and is_word(tokens[0]):
        word = join(value_pieces(tokens, 40))
        details = note(f"{word} is one word. Characters go in single quotes: '{word}'.")
    details += note(advice) if (advice := about_words(sentence.pattern)) else ""
    why = why_not(search.steps) if search.is_whole and search.steps else []
    return Outcome(Line(why, BAD, "No match. "), details, search)


def run_outcome(expression: object) -> Outcome:
    process = Watched(expression, max_nodes=MOST_NODES, environment=current_environment())
    steps: list[tuple[Step, Choice | None]] = []
    error: BaseException | None
    try:
        while len(steps) < MOST_STEPS and (step := process._step(context=WIDTH)):
            steps.append((step, process.choice_for(step)))
        if process.state is State.PAUSED:
            process.run()
        error = process.error
        if error is None and process._on_values:
            plain_value(process._head, process._value)
    except Exception as raised:
        error = raised
    ending = ending_of(process, error, WIDTH)
    said: Sequence[Any] = ending.field.before if error is None and ending.field else []
    if isinstance(error, LimitExceeded):
        ending = Ending(ending.verdict, ending.field, stopped(error), True, ending.waiting)
    lead = f"{ending.verdict}: "
    headline = Line(
        [*said] or say(ending.reason.partition("\n")[0]), BAD if ending.failed else GOOD, lead
    )
    idle = note("There is no call here. In Refal a call is written <F 1 2>.")
    details = idle * (not process.steps and error is None)
    return Outcome(headline, details, Search(), steps, ending, process.failure(), process.steps)


def value_outcome(value: object, remark: str) -> Outcome:
    shown = [] if value is None else repr_pieces(value, 2000)
    return Outcome(Line(shown, GOOD, "Done" + ": " * bool(shown)), note(remark) * bool(remark))


def output_html(text: str) -> str:
    cut = "\n…" * (len(text) > 4000)
    return f'<pre class="rf-output" aria-label="Output">{escape(text[:4000])}{cut}</pre>' * bool(
        text
    )

"""`explain`: what the machine did to match a pattern, or to choose a sentence."""

from __future__ import annotations

from itertools import takewhile

from ...dsl import Definition, sentence_of
from ...engine.failures import notation_as_value
from ...engine.machine import driver, events
from ...engine.machine.events import Recording
from ...engine.machine.recording import MOST_EVENTS, record_call, record_search
from ...library.box import Box
from ...model.callees import Callee, ClosureBase, HostFunction, RuleSet
from ...model.errors import LimitExceeded
from ...model.html import frame
from ...model.picklable import Stored
from ...model.printing import Piece, cut_to
from ...model.python_printing import variable_name
from ...model.python_tree import PythonCall, PyValue
from ...model.spelling import either_head
from ...model.tree import END, Begin, Sentence, Syntax, Terms, Tokens, flatten, partners
from ...model.values import Call, call_of
from ...notation.diagnostics import definition_error
from ...notation.lowering import ground, lower, lower_whole
from ...runtime.evaluation import is_over_values, tokens_to_run
from ...runtime.process import require_machine
from ...world.context import TimeLimit, check_time
from ..common import TIMEOUT, asset, count
from .blocks import BAD, FAINT, GOOD, Fold, Line, Part, Section, say
from .drawing import clipped, diagram, range_tree, spelled
from .mistakes import about_result, about_source, about_words, is_plain
from .replay import SearchStep, by_sentence, furthest_failure, replay
from .words import LINE, as_written, condition_is, story, title, value, words

_MOST_EVENTS = 4000
_MOST_SENTENCES = 16
_MOST_INDENT = 6
_MOST_CAUSES = 6
_GAVE_UP = "The search was stopped before it was decided."


class Explanation(Stored):
    """Reads as text by `str` and `repr`, and as HTML in a notebook."""

    def __init__(self, blocks: list[Part]) -> None:
        if any(block.is_cut() for block in blocks):
            blocks = [*blocks, Line(say("(Long values are cut at “…”.)"), FAINT)]
        self._blocks = blocks

    def __repr__(self) -> str:
        return "\n\n".join("\n".join(lines) for block in self._blocks if (lines := block.lines()))

    def _repr_html_(self) -> str:
        return frame("".join(block.html() for block in self._blocks), asset("explain/explain.css"))


def explain(
    pattern_or_call: object,
    /,
    *subject: object,
    timeout: float | None = TIMEOUT,
    engine: str = "machine",
    full: bool = False,
) -> Explanation:
    """Tell how a subject fits a pattern, or how a call `F[...]` finds its sentence.

    A `P` pattern and a call of a `@rules` function are told in Python's spelling.

    After `timeout` seconds it stops, and tells how far it got. The only `engine` that can tell
    is the list machine. With `full`, no step of a long search is left out.

    >>> from refalpy import R
    >>> from refalpy.vars import e_1, s_x
    >>> explain(R(e_1, s_x), "abc")
    ✓ Match: 'abc' fits e.1 s.x
    <BLANKLINE>
      'ab' 'c'
      └──┘ └─┘
      e.1  s.x
    ...
    """
    require_machine("explain", engine)
    try:
        with TimeLimit(timeout):
            return Explanation(_blocks(pattern_or_call, subject, full))
    except LimitExceeded as error:
        if error.limit != "timeout":
            raise
        lead = Line(say("matching did not begin"), "", "Undecided: ", True)
        return Explanation([lead, Line(say(f"Its time ran out before that: {error}."))])


def _blocks(pattern_or_call: object, subject: tuple[object, ...], full: bool) -> list[Part]:
    refuse_function("explain", pattern_or_call)
    if isinstance(pattern_or_call, Call) and is_over_values(pattern_or_call) and not subject:
        return _call(tokens_to_run(pattern_or_call), full)
    if isinstance(pattern_or_call, Call | tuple) and not subject:
        tokens = lower_whole(pattern_or_call, in_rule=False)
        if tokens and type(tokens[0]) is Begin and partners(tokens)[0] == len(tokens) - 1:
            advice = "explain takes a call of values, and variables belong in sentences"
            return _call(ground(tokens, advice), full)
    if not subject and is_plain(pattern_or_call):
        return [Line(say(about_result("explain", pattern_or_call)))]
    sentence = sentence_of(pattern_or_call)
    return account_of(
        record_search(sentence, terms_for(sentence, subject), most_events(full)), full
    )


def refuse_function(tool: str, given: object) -> None:
    if isinstance(given, Callee | ClosureBase | Definition | driver.core.Entry):
        raise definition_error(
            f"{tool} takes a call or a pattern; for a function F write {tool}(F[...])"
        )


def most_events(full: bool) -> int:
    return MOST_EVENTS if full else _MOST_EVENTS


def terms_for(sentence: Sentence, subject: tuple[object, ...]) -> Terms:
    if sentence.on_values:
        for each in subject:
            if issubclass(type(each), Syntax):
                raise notation_as_value(each)
        return tuple(map(PyValue, subject))
    advice = "a subject takes values and calls, and variables belong in the pattern"
    return _evaluated(ground(lower(subject, in_rule=False), advice))


def _evaluated(tokens: Tokens) -> Terms:
    return tuple(driver.evaluate(tokens, None, None))


def _why_stopped(recording: Recording) -> Line:
    """Ask straight after the recording, since drawing it takes time too."""
    try:
        check_time()
    except LimitExceeded as error:
        if recording.gave_up and not recording.events:
            raise
        return Line(say(f"{_GAVE_UP} Its time ran out: {error}."))
    return Line(say(f"{_GAVE_UP} It takes too many moves or steps, or too much memory."))


def account_of(recording: Recording, full: bool) -> list[Part]:
    stopped = _why_stopped(recording)
    steps = replay(recording)
    matching = steps[0].event.matching
    sentence = matching.sentence
    pattern = cut_to(either_head(sentence), LINE) or say("the empty pattern")
    subject = clipped(matching.subject) or say("the empty expression")
    blocks: list[Part]
    if recording.path is not None:
        blocks = [Line(say(subject, " fits ", pattern), GOOD, "Match: ", True)]
        blocks += _how(steps, recording)
    elif recording.gave_up:
        blocks = [Line(say(subject, " against ", pattern), "", "Undecided: ", True)]
        blocks.append(stopped)
    else:
        blocks = [Line(say(subject, " does not fit ", pattern), BAD, "No match: ", True)]
        if advice := about_source(sentence.pattern):
            return [*blocks, Line(say(advice))]
        blocks += _why_not(steps)
        if hasattr(sentence.place, "source") and (advice := about_words(sentence.pattern)):
            blocks.append(Line(say(advice)))
    if not sentence.on_values:  # There the search itself names each range, by its place.
        blocks.append(Fold("Range tree", range_tree(matching.plan)))
    return [*blocks, Fold("Search", story(steps, full))]


def _how(steps: list[SearchStep], recording: Recording | None) -> list[Part]:
    """Draw the last fit of the pattern and of each condition."""
    blocks: list[Part] = []
    fits = {step.progress[0]: step for step in steps if step.event.kind == events.MATCHED}
    gap = next((index for index, step in enumerate(steps) if step.dropped), 0)
    for stage, step in sorted(fits.items()):
        if stage:
            blocks.append(_condition(step, "holds"))
        drawn = diagram(step)
        if any(span.label for span in drawn.spans) and not step.is_test:
            blocks.append(drawn)
    if gap and recording is not None:
        # What was taken in the dropped events has no mark, so say every value as well.
        for name, terms in list(recording.bindings.items())[:_MOST_SENTENCES]:
            if steps[0].event.matching.sentence.on_values:
                name = variable_name(name)
            blocks.append(Line(say([("variable", name)], " is ", value(tuple(flatten(terms))))))
    return blocks


def _condition(step: SearchStep, verdict: str) -> Line:
    matching = step.event.matching
    assert matching.condition is not None
    return Line(say(f"Condition {matching.condition + 1} {verdict}: ", condition_is(step), "."))


def _why_not(steps: list[SearchStep]) -> list[Part]:
    failure = furthest_failure(steps)
    if failure is None:
        return []
    blocks: list[Part] = []
    if any(step.event.kind == events.LENGTHENED and not step.is_inner for step in steps):
        which = "Of those kept, none" if any(step.dropped for step in steps) else "None"
        blocks.append(Line(say(f"Every try fails. {which} gets further than this one:")))
    if failure.progress[0]:
        earlier = reversed(steps[: steps.index(failure)])
        fits = (s for s in earlier if s.event.kind == events.MATCHED and not s.progress[0])
        if fit := next(fits, None):
            blocks += _how([fit], None)
        if failure.event.kind == events.NO_VALUE:
            return [*blocks, Line(words(failure))]
        blocks.append(_condition(failure, "fails"))
        if failure.is_test:
            return [*blocks, Line(words(failure))]
    inner = takewhile(lambda step: step.is_inner, reversed(steps[: steps.index(failure)]))
    causes = [Line(words(step)) for step in inner if step.failed][:_MOST_CAUSES]
    cuts = [Line(words(step)) for step in steps if step.event.cut][:1]
    return [*blocks, diagram(failure), *reversed(causes), Line(words(failure)), *cuts]


def _call(tokens: Tokens, full: bool) -> list[Part]:
    callee = tokens[0].callee
    terms = _evaluated(tokens[1:-1])
    notes: list[Part] = []
    if any(token is END for token in tokens[1:-1]):
        first = say("The calls in the argument of ", spelled(tokens), " were evaluated first.")
        notes.append(Line(first, FAINT))
    call = spelled(call_of(callee, terms).tokens)
    if callee is None and terms:
        callee, terms = terms[0], terms[1:]
    if isinstance(callee, HostFunction):
        kind = "a box" if isinstance(callee, Box) else "a primitive, written in Python"
        if isinstance(callee, PythonCall):
            kind = "called as a plain Python function"
        about = say([("function", callee.name)], f" is {kind}, so it has no sentences to explain.")
        return [Line(call, headline=True), *notes, Line(about + say(" It was not run."))]
    if not isinstance(callee, RuleSet | ClosureBase):
        return [Line(say(call, " does not start with a function."), BAD, "No call: ", True), *notes]
    recording = record_call(callee, terms, most_events(full))
    stopped = _why_stopped(recording)
    function = callee.function if isinstance(callee, ClosureBase) else callee
    if isinstance(callee, ClosureBase):
        notes += _captured(callee)
    total = len(function.sentences)
    sections = _sections(recording, total, full)
    if recording.path is not None:
        result = spelled(recording.result, LINE) or say("nothing")
        lead = f"Sentence {recording.path[0]} of {total} applies: "
        headline = Line(say(call, " becomes ", result), GOOD, lead, True)
    elif recording.gave_up:
        headline = Line(call, "", "Undecided: ", True)
        notes.append(stopped)
    else:
        headline = Line(call, BAD, "No sentence applies: ", True)
        if not total:
            notes.append(Line(say([("function", function.name)], " has no sentences.")))
        if function.failing:
            notes.append(Line(say("The function is failing, so a condition that calls it fails.")))
    return [headline, *notes, *sections]


def _captured(closure: ClosureBase) -> list[Part]:
    said: list[Piece] = []
    for name, term in zip(closure.function.captured, closure.values, strict=True):
        held = spelled(term if name[0] in "ev" else (term,)) or say("nothing")
        said += say("; " * bool(said), [("variable", name)], " as ", held)
    return [Line(say("The closure holds ", cut_to(said, LINE), "."))] if said else []


def _sections(recording: Recording, total: int, full: bool) -> list[Part]:
    by_path = by_sentence(replay(recording))
    paths = list(by_path)
    half = _MOST_SENTENCES // 2
    shown = paths if full or len(paths) <= _MOST_SENTENCES else paths[:half] + paths[-half:]
    blocks: list[Part] = []
    for index, path in enumerate(shown):
        steps = by_path[path]
        if (index == half and len(shown) < len(paths)) or (
            steps[0].dropped and len(shown) == len(paths)
        ):
            blocks.append(Line(say("(The sentences between are left out.)"), FAINT))
        blocks.append(_section(path, steps, recording, path == paths[-1], full))
    if paths and not recording.gave_up and (rest := total - paths[-1][0]):
        why = "" if recording.path else "There is no way back out of a block. "
        untried = (
            f"{why}{count(rest, 'later sentence')} {'was' if rest == 1 else 'were'} not tried."
        )
        blocks.append(Line(say(untried), FAINT))
    return blocks


def _section(
    path: tuple[int, ...], steps: list[SearchStep], recording: Recording, last: bool, full: bool
) -> Section:
    sentence = steps[0].event.matching.sentence
    final = steps[-1]
    fits = final.event.kind == events.MATCHED and final.progress[0] == len(sentence.conditions)
    chosen = recording.path is not None and recording.path[: len(path)] == path
    blocks: list[Part]
    if last and recording.gave_up:
        mood, verdict, blocks = "", "is undecided", []
    elif chosen or fits:
        mood = GOOD if chosen else BAD
        verdict = "applies" if sentence.block is None else "leads into its block"
        blocks = _how(steps, recording if recording.path == path else None)
        if sentence.block is not None:
            ending = "." if chosen else ", and gives no result."
            subject = as_written(final.event.matching, sentence.result)
            blocks.append(Line(say("The block takes the value of ", subject, ending)))
    else:
        mood, verdict, blocks = BAD, "does not apply", _why_not(steps)
    # Where there was no way back, the reason for a failure says all that its steps would.
    searched = any(step.event.kind == events.LENGTHENED for step in steps)
    blocks.append(Fold("Search", story(steps, full), chosen, in_text=chosen or searched))
    number = ".".join(map(str, path if len(path) <= _MOST_INDENT else (*path[:2], "…", path[-1])))
    heading = Line(title(sentence), mood, f"Sentence {number} {verdict}: ")
    return Section(heading, blocks, min(len(path) - 1, _MOST_INDENT))

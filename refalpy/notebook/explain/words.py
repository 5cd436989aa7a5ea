"""Each step of a search, in words."""

from __future__ import annotations

from ...engine import ranges
from ...engine.machine import events
from ...engine.machine.events import Matching
from ...engine.ranges import Move
from ...model.printing import Piece, cut_to, join
from ...model.python_printing import result_pieces
from ...model.spelling import either_sentence
from ...model.symbols import is_word, same_symbol
from ...model.tree import OPEN, Sentence, Tokens
from ..common import count
from . import python_drawing, python_words
from .blocks import BACK, BAD, FAINT, GOOD, Story, StoryRow, say
from .conditions import with_values
from .drawing import clipped, end_terms, focus, hint_of, picture, spelled, wanted
from .replay import SearchStep, furthest_failure

LINE = 200
_MOST_ROWS = 40
_MOST_FOLDED = 500
_KINDS = {str: "character", int: "number", float: "real number"}


def value(tokens: Tokens, start: int = 0, stop: int | None = None) -> list[Piece]:
    return clipped(tokens, start, stop) or say("nothing")


def as_written(matching: Matching, tokens: Tokens) -> list[Piece]:
    """Spell a part of the matching's sentence."""
    return cut_to(result_pieces(tokens), 120) if matching.sentence.on_values else value(tokens)


def _end(move: Move) -> str:
    return "From the left, " if move.left else "From the right, "


def _took(step: SearchStep, move: Move) -> list[Piece]:
    event, plan = step.event, step.event.matching.plan
    what, found = wanted(plan, move), value(event.matching.subject, event.start, event.stop)
    if move.kind == ranges.CLOSED:
        return say(what, " is closed, and takes what is left: ", found, ".")
    if move.kind == ranges.BRACKETS:
        return say(_end(move), what, " finds its brackets. Their inside is a new range.")
    if move.kind == ranges.BIND:
        return say(_end(move), what, " takes ", found, ".")
    if move.kind == ranges.REPEAT:
        return say(_end(move), what, " is found again: ", found, ".")
    if move.kind != ranges.SEARCH:
        return say(_end(move), what, " is there.")
    hint = hint_of(plan, move)
    if step.way_back and hint:
        return say(
            "Back to ", what, ": it lengthens to the next ", hint, ", and holds ", found, "."
        )
    if step.way_back:
        return say("Back to ", what, ": it lengthens to ", found, ".")
    if hint:
        return say(what, " is open. It skips to its hint ", hint, ", and holds ", found, ".")
    return say(what, " is open. It starts as short as it can, with ", found, ".")


def _refused(step: SearchStep, move: Move, found: list[Piece]) -> list[Piece]:
    variable = step.event.matching.plan.pattern[move.start]
    tests = [("function", " and ".join(test.name for test in variable.restrictions))]
    name = [("variable", variable.name)]
    return say(name, " takes only what passes ", tests, ", and ", found, " does not.")


def _search_failed(step: SearchStep, move: Move) -> list[Piece]:
    event, plan = step.event, step.event.matching.plan
    subject, what, hint = event.matching.subject, wanted(plan, move), hint_of(plan, move)
    variable = plan.pattern[move.start]
    if not step.way_back:
        if variable.kind == "v" and event.start == event.stop:
            return say(what, " needs at least one term, and nothing is left.")
        if not hint:
            return _refused(step, move, value(subject, *end_terms(subject, *focus(step), True)))
        if event.start == event.stop:
            return say(what, " is open, but nothing is left to hold its hint ", hint, ".")
        start = end_terms(subject, *focus(step), True)[1] if variable.kind == "v" else event.start
        among = say(" after the first term of " if start > event.start else " among the terms of ")
        rest = value(subject, event.start, event.stop)
        return say(what, " is open, but its hint ", hint, " is not", among, rest, ".")
    if hint:
        return say("Back to ", what, ": there is no further ", hint, " to lengthen to.")
    if variable.restrictions and step.held is not None and step.held.stop < event.stop:
        following = value(subject, *end_terms(subject, step.held.stop, event.stop, True))
        return say("Back to ", what, ": it cannot lengthen. ", _refused(step, move, following))
    return say("Back to ", what, ": it can lengthen no further.")


def _failed(step: SearchStep, move: Move) -> list[Piece]:
    event, plan = step.event, step.event.matching.plan
    if move.kind == ranges.SEARCH:
        return _search_failed(step, move)
    start, stop = focus(step)
    subject, what = event.matching.subject, wanted(plan, move)
    found = value(subject, start, stop)
    if move.kind == ranges.EMPTY:
        inside = " inside the brackets" * (move not in plan.root.moves)
        return say(f"The pattern takes nothing more{inside}, but ", found, " is left over.")
    token = plan.pattern[move.start]
    if move.kind == ranges.CLOSED:
        if start == stop:
            return say(what, " needs at least one term, and nothing is left.")
        return _refused(step, move, found)
    but = say(", but finds ", found, ".") if start < stop else say(", but nothing is left.")
    if move.kind == ranges.BRACKETS:
        kind = "brackets" if token is OPEN else "sealed brackets"
        return say(_end(move), what, f" needs {kind}", but)
    if move.kind == ranges.BIND:
        if start == stop or (token.kind == "s" and stop - start > 1):
            return say(
                _end(move), what, " needs a ", "symbol" if token.kind == "s" else "term", but
            )
        return _refused(step, move, found)
    if move.kind == ranges.REPEAT:
        known = step.value_of(token.name)
        if known is None:
            passing = " and pass its test" * bool(token.restrictions)
            return say(_end(move), what, " must repeat its value" + passing, but)
        if len(known) == stop - start and all(map(same_symbol, known, subject[start:stop])):
            return _refused(step, move, found)
        needed, but = _contrasted(known, subject[start:stop], move.left, but)
        return say(_end(move), what, " must be ", needed, " again", but)
    needed, but = _contrasted(
        plan.pattern[move.start : move.stop], subject[start:stop], move.left, but
    )
    return say(_end(move), "the pattern needs ", needed, but)


def _kind(token: object) -> str:
    return "word" if is_word(token) else _KINDS.get(type(token), "")


def _contrasted(
    needed: Tokens, found: Tokens, left: bool, but: list[Piece]
) -> tuple[list[Piece], list[Piece]]:
    """Name the kinds of the first symbols that differ, since 1 and '1' look alike."""
    pairs = (
        zip(needed, found, strict=False) if left else zip(needed[::-1], found[::-1], strict=False)
    )
    pair = next((pair for pair in pairs if not same_symbol(*pair)), (None, None))
    kinds = [*map(_kind, pair)]
    if not all(kinds) or kinds[0] == kinds[1]:
        return value(needed), but
    if len(needed) == len(found) == 1:
        return say(f"the {kinds[0]} ", value(needed)), say(but[:1], f"the {kinds[1]} ", but[1:])
    first, second = (say(value((each,)), f" is a {_kind(each)}") for each in pair)
    return value(needed), say(but[:-1], ": ", first, ", and ", second, ".")


def _cut_short(step: SearchStep, cut: Move, later: Move) -> list[Piece]:
    event, plan = step.event, step.event.matching.plan
    if event.look is None:
        what, rest = wanted(plan, cut), wanted(plan, later)
    else:
        look = event.look  # Inside `either`, the moves count from the start of the alternative.
        start = look.start + later.start - cut.start
        what = python_drawing.written(step, look)
        rest = python_drawing.written(step, look._replace(start=start, stop=start + 1))
    if later.owner == cut.owner:
        why = say("a longer ", what, " would leave it only places that it has tried.")
    else:
        why = say("nothing that ", what, " takes can change that.")
    lead = say("Back to ", what, ": the search is cut short. From ", rest)
    return say(lead, " on, the pattern fits nowhere, and ", why)


def condition_is(step: SearchStep) -> list[Piece]:
    matching = step.event.matching
    assert matching.condition is not None
    source = with_values(step, matching.sentence.conditions[matching.condition].result)
    return say(source, " is ", value(matching.subject))


def words(step: SearchStep) -> list[Piece]:
    event, matching = step.event, step.event.matching
    if step.failed and step.is_test:
        passing = "a true value" if matching.sentence.on_values else [("word", "True")]
        return say("Only ", passing, " passes.")
    if event.cut is not None:
        return _cut_short(step, *event.cut)
    if event.look is not None:
        return python_words.words(step, event.look)
    if event.move is not None:
        return (_failed if step.failed else _took)(step, event.move)
    if matching.condition is None:
        return say("The pattern fits.")
    if matching.condition == len(matching.sentence.conditions):
        source = as_written(matching, matching.sentence.result)
        return say("The block gets no value, since a failing function fails in ", source, ".")
    name = f"Condition {matching.condition + 1}"
    if event.kind == events.MATCHED:
        return say(name, " holds.")
    if event.kind == events.NO_VALUE:
        source = with_values(step, matching.sentence.conditions[matching.condition].result)
        return say(name, ": ", source, " has no value, since a failing function fails.")
    if step.is_test:
        return say(name, ": ", condition_is(step), ".")
    pattern = spelled(matching.plan.pattern) or say("the empty pattern")
    if matching.sentence.on_values:
        pattern = as_written(matching, matching.plan.pattern)
    return say(name, ": ", condition_is(step), ", to fit ", pattern, ".")


def why_not(steps: list[SearchStep]) -> list[Piece]:
    """Say in one line why a sentence does not apply."""
    failure = furthest_failure(steps)
    if failure is None:
        return say("Its block gives no result.")
    searched = any(step.event.kind == events.LENGTHENED and not step.is_inner for step in steps)
    said = say("Every try fails. The best of them: " * searched)
    condition = failure.event.matching.condition
    if condition is None or failure.event.kind == events.NO_VALUE:
        return say(said, words(failure))
    said += say(f"Condition {condition + 1} fails: ", condition_is(failure), ".")
    is_plain = failure.is_test and join(value(failure.event.matching.subject)) == "False"
    return said if is_plain else say(said, " ", words(failure))


def title(sentence: Sentence) -> list[Piece]:
    if sentence.block is None:
        return cut_to(either_sentence(sentence), LINE)
    # The block's sentences have lines of their own.
    bare = Sentence(
        sentence.pattern, sentence.conditions, sentence.result, (), None, sentence.on_values
    )
    ending = ", …)" if sentence.on_values else "… }"
    return cut_to([*either_sentence(bare)[:-1], ("punctuation", ending)], LINE)


def mood_of(step: SearchStep) -> str:
    if step.event.kind == events.MATCHED:
        return GOOD
    return BAD if step.failed else BACK if step.way_back else ""


def _row(number: int, step: SearchStep) -> StoryRow:
    event, mood = step.event, mood_of(step)
    if event.look is not None and not step.is_test:
        return StoryRow(number, mood, words(step), python_drawing.picture(step, event.look), True)
    is_drawn = event.move is not None or event.kind == events.STARTED
    if step.is_test or event.matching.sentence.on_values or not is_drawn:
        return StoryRow(number, mood, words(step))
    drawn = picture(event.matching.subject, *focus(step))
    return StoryRow(number, mood, words(step), drawn, pointed=event.move is not None)


def is_told(step: SearchStep) -> bool:
    """Leave out what the headings say, and a check that would puzzle more than it tells."""
    event = step.event
    if event.kind == events.STARTED:
        return event.matching.condition is not None
    if event.look is not None:
        return python_words.is_told(step, event.look) and (step.failed or not step.is_test)
    if event.kind != events.TOOK or event.move is None:
        return True
    return event.move.kind != ranges.EMPTY and not step.is_test


def story(steps: list[SearchStep], full: bool) -> Story:
    told = [step for step in steps if is_told(step)]
    # Across a gap in the recording the count of steps is not known, so the later have no numbers.
    gap = next((index for index, step in enumerate(steps) if step.dropped), len(steps))
    known = sum(map(is_told, steps[:gap]))
    half = len(told) if full else _MOST_ROWS // 2
    if len(told) <= 2 * half and gap == len(steps):
        return Story([_row(number, step) for number, step in enumerate(told, 1)])
    head = min(half, known)
    tail = len(told) - half if gap == len(steps) else max(len(told) - half, known)
    missing = count(tail - head, "step") if gap == len(steps) else "Many steps"
    advice = "; full=True shows them" * (not full)
    note = f"({missing} {'is' if missing == '1 step' else 'are'} left out{advice}.)"
    can_fold = gap == len(steps) and tail - head <= _MOST_FOLDED
    return Story(
        [
            *(_row(index + 1, told[index]) for index in range(head)),
            StoryRow(None, FAINT, say(note)),
            *(_row((i + 1) * (i < known), told[i]) for i in range(tail, len(told))),
        ],
        [_row(index + 1, told[index]) for index in range(head, tail) if can_fold],
    )

"""Pictures of a match over Python's values. Such a subject may be huge and is not flat, so it is
the pattern that is drawn, with what its parts have taken."""

from __future__ import annotations

from typing import Any

from ...engine import ranges
from ...engine.machine.events import Look
from ...model.printing import CUT, Piece, cut_to, join, stretch
from ...model.python_printing import is_self, variable_name
from ...model.python_repr import repr_pieces
from ...model.python_tree import AnyOf, Capture, value_of
from ...model.tree import Var
from .blocks import Segment, say
from .replay import SearchStep, Taken

_WIDTH = 60
_LABEL = 30
_CONTEXT = 24


def token_of(step: SearchStep, look: Look) -> Any:
    """Give the first token of what a move matches, if it matches anything."""
    plan = step.event.matching.plan
    if not look.kind or look.start == look.stop:
        return None
    return plan.pattern[min(look.start, plan.pairs.get(look.start, look.start))]


def variable_of(step: SearchStep, look: Look) -> Var:
    token: Var | Capture = token_of(step, look)
    return token.variable if isinstance(token, Capture) else token


def variable_taken(taken: Taken) -> Var | None:
    """Give the variable that a move has matched, in whichever of the sentence's patterns."""
    look = taken.look
    if look is None or look.start >= look.stop:
        return None
    token = taken.matching.plan.pattern[look.start]
    return token.variable if type(token) is Capture else token if type(token) is Var else None


def written(step: SearchStep, look: Look) -> list[Piece]:
    if type(token_of(step, look)) in (Var, Capture):
        return [("variable", variable_name(variable_of(step, look).name))]
    return cut_to(stretch(step.pattern.pieces, *step.span_of(look)), _WIDTH)


def is_remainder(value: object) -> bool:
    """Tell what a dict's pattern or `unordered` hands on: the collection, and what is taken."""
    return isinstance(value, tuple) and type(value).__module__.startswith("refalpy.notation.")


def found_by(look: Look, width: int = _WIDTH) -> list[Piece]:
    if look.run is None:
        return repr_pieces(look.value[0] if is_remainder(look.value) else look.value, width)
    low, high = look.run
    try:
        items = [value_of(look.value[index]) for index in range(low, min(high, low + width))]
    except IndexError:  # A callback has shortened the sequence since.
        return [CUT]
    return repr_pieces("".join(items) if isinstance(look.value, str) else items, width)


def _between(pieces: list[Piece], start: int, stop: int) -> list[Piece]:
    if stop - start <= 3 * _CONTEXT:
        return stretch(pieces, start, stop)
    return [*stretch(pieces, start, start + _CONTEXT), CUT, *stretch(pieces, stop - _CONTEXT, stop)]


def segments(step: SearchStep, most: int) -> list[Segment]:
    """Draw the pattern, with the values of about `most` variables and the place of a failure."""
    pieces, marks = step.pattern.pieces, {}
    held = [taken.look for taken in step.own() if taken.look and _is_labelled(step, taken.look)]
    for look in held if len(held) <= most else held[: most // 2] + held[-most // 2 :]:
        start, stop = step.span_of(look)
        if look.kind == ranges.EDGE:
            stop = start + len(join(written(step, look)))
        marks[start, stop] = found_by(look, _LABEL), False
    if step.failed and step.event.look is not None:
        low, high = step.span_of(step.event.look)
        marks = {at: mark for at, mark in marks.items() if at[1] <= low or high <= at[0]}
        marks[low, high] = say("✗"), True
    drawn: list[Segment] = []
    position = 0
    for (start, stop), (label, fault) in sorted(marks.items()):
        if start >= position:
            drawn.append(Segment(_between(pieces, position, start)))
            drawn.append(Segment(_between(pieces, start, stop), label, fault))
            position = stop
    drawn.append(Segment(_between(pieces, position, len(join(pieces)))))
    return [segment for segment in drawn if segment.pieces]


def _is_labelled(step: SearchStep, look: Look) -> bool:
    token = token_of(step, look)
    if type(token) is AnyOf:
        return look.kind == ranges.ENTER
    return type(token) in (Var, Capture) and not is_unwritten(step, look)


def is_unwritten(step: SearchStep, look: Look) -> bool:
    """Tell a move that takes nothing, or whose variable the notation has added."""
    token = token_of(step, look)
    if type(token) is Var and token.anonymous:
        start, stop = step.span_of(look)
        return not join(stretch(step.pattern.pieces, start, stop)).startswith(token.kind + "_")
    return look.kind == ranges.EMPTY or is_self((token,))


def picture(step: SearchStep, look: Look) -> tuple[list[Piece], list[Piece], list[Piece]]:
    """Spell the pattern before, in and after what a move matches."""
    pieces, (start, stop) = step.pattern.pieces, step.span_of(look)
    before = stretch(pieces, max(start - _CONTEXT, 0), start)
    after = cut_to(stretch(pieces, stop, stop + _CONTEXT + 1), _CONTEXT)
    return [CUT] * (start > _CONTEXT) + before, cut_to(stretch(pieces, start, stop), _LABEL), after

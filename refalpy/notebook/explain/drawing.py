"""Pictures of a subject and of a range tree."""

from __future__ import annotations

from collections.abc import Iterable

from ...engine import ranges
from ...engine.machine import events
from ...engine.ranges import Move, Plan
from ...model.printing import CUT, SPACE, Piece, closes, escape, opens, spell
from ...model.python_tree import is_over_values
from ...model.spelling import either_pieces
from ...model.tree import Tokens, Var
from . import python_drawing
from .blocks import Diagram, Segment, Tree, say
from .replay import SearchStep

_MOST_TOKENS = 24
_MOST_CHARACTERS = 60
_MOST_IN_SPAN = 84  # As much as a line of the diagram holds.
_MOST_IN_PICTURE = 48
_MOST_SPANS = 40
_MOST_RANGES = 16
_MOST_MOVES = 10


def spelled(items: Tokens | list[object], width: int = _MOST_CHARACTERS) -> list[Piece]:
    # An object's repr may have several lines.
    return [(style, text.replace("\n", " ")) for style, text in either_pieces(items, width)]


def clipped(
    tokens: Tokens, start: int = 0, stop: int | None = None, width: int = _MOST_CHARACTERS
) -> list[Piece]:
    """Spell tokens. A long stretch keeps both its ends, since that is where matching works."""
    stop = len(tokens) if stop is None else stop
    whole = spelled(tokens[start : min(stop, start + width)], width)
    if is_over_values(tokens):
        return whole
    if stop - start <= 2 or (stop - start <= width and CUT not in whole):
        return whole
    for size in range(min(width // 3, (stop - start - 1) // 2), 0, -1):
        head, tail = (spelled(tokens[at : at + size], width // 3) for at in (start, stop - size))
        if CUT not in head + tail:
            break
    return [*head, SPACE, CUT, SPACE, *tail]


def end_terms(subject: Tokens, start: int, stop: int, left: bool, size: int = 1) -> tuple[int, int]:
    """Find the whole terms that hold `size` tokens at one end of a range, or all that there are."""
    depth = taken = 0
    for index in range(start, stop) if left else range(stop - 1, start - 1, -1):
        if taken >= size and not depth:
            break
        depth += opens(subject[index]) - closes(subject[index])
        taken += 1
    return (start, start + taken) if left else (stop - taken, stop)


def focus(step: SearchStep) -> tuple[int, int]:
    """Give the stretch of the subject that a step is about."""
    event, move = step.event, step.event.move
    if move is None:
        return 0, 0
    if not step.failed or move.kind in (ranges.CLOSED, ranges.SEARCH, ranges.EMPTY):
        return event.start, event.stop
    size = move.stop - move.start if move.kind == ranges.RUN else 1
    if move.kind == ranges.REPEAT:
        size = len(step.value_of(event.matching.plan.pattern[move.start].name) or ()) or 1
    return end_terms(event.matching.subject, event.start, event.stop, move.left, size)


def wanted(plan: Plan, move: Move) -> list[Piece]:
    if move.stop == move.start + 1 and type(token := plan.pattern[move.start]) is Var:
        return [("variable", token.name)]
    return clipped(plan.pattern, move.start, move.stop)


def diagram(step: SearchStep) -> Diagram:
    """Draw the subject, with the variables that have values and the place of a failure."""
    event = step.event
    if event.matching.sentence.on_values:
        return Diagram(python_drawing.segments(step, _MOST_SPANS // 2))
    plan, subject = event.matching.plan, event.matching.subject
    marks = [
        (taken.start, taken.stop, taken.move.start, [("variable", token.name)], False)
        for taken in step.own()
        if taken.move.kind != ranges.EMPTY and type(token := plan.pattern[taken.move.start]) is Var
    ]
    if event.kind == events.FAILED and event.move is not None:
        what = "left over" if event.move.kind == ranges.EMPTY else wanted(plan, event.move)
        marks.append((*focus(step), event.move.start, say("✗ ", what), True))
    marks.sort(key=lambda mark: mark[:3])
    spans: list[Segment] = []
    position = 0
    for start, stop, _, label, fault in marks:
        if position < start:
            spans.append(Segment(clipped(subject, position, start, _MOST_IN_SPAN)))
        spans.append(Segment(clipped(subject, start, stop, _MOST_IN_SPAN), label, fault))
        position = stop
    if position < len(subject):
        spans.append(Segment(clipped(subject, position, None, _MOST_IN_SPAN)))
    if len(spans) > _MOST_SPANS:
        half = _MOST_SPANS // 2
        faults = [
            part for span in spans[half:-half] if span.fault for part in (span, Segment([CUT]))
        ]
        spans[half:-half] = [Segment([CUT]), *faults]
    return Diagram(spans)


def picture(subject: Tokens, start: int, stop: int) -> tuple[list[Piece], list[Piece], list[Piece]]:
    """Spell the subject in three parts without changing its spelling, so that steps line up."""
    shown: Iterable[int] = range(len(subject))
    if len(subject) > _MOST_TOKENS and CUT in clipped(subject, width=_MOST_IN_PICTURE):
        near = {*range(start - 5, start + 5), *range(stop - 5, stop + 5)}
        shown = sorted(index for index in near if 0 <= index < len(subject))
    parts: tuple[list[Piece], list[Piece], list[Piece]] = ([], [], [])
    last = -1
    for index in shown:
        token = subject[index]
        part = parts[(index >= start) + (index >= stop)]
        # A quote or a space belongs to the span only if it has the span on both sides.
        border = parts[0] if index == start < stop else part
        if index == start == stop and type(token) is str:
            border = parts[0]
        if index > last + 1:
            border.append(CUT)
        else:
            border += between(subject[last] if index else None, token, index == 0)
        part += [("text", escape(token, "'"))] if type(token) is str else short(token)
        last = index
    if last + 1 < len(subject):
        parts[2].append(CUT)
    elif subject and type(subject[last]) is str:
        parts[2].append(("text", "'"))
    return parts


def short(token: object) -> list[Piece]:
    style, text = spell(token)
    return [(style, text)] if len(text) <= 16 else [(style, text[:15].replace("\n", " ")), CUT]


def between(previous: object, token: object, first: bool) -> list[Piece]:
    quote = [("text", "'")]
    if type(previous) is str and type(token) is str:
        return []
    space = [] if first or opens(previous) or closes(token) else [SPACE]
    return quote * (type(previous) is str) + space + quote * (type(token) is str)


def hint_of(plan: Plan, move: Move) -> list[Piece]:
    """Spell the hint that the machine uses. It has none where it must test each term."""
    if move.hint is None or plan.pattern[move.start].restrictions:
        return []
    inside = [*plan.pattern[move.stop : move.hint + 1]]
    if move.depth:
        closers = [plan.pattern[plan.pairs[i]] for i in range(move.hint - 1, move.stop - 1, -1)]
        inside += [...] * (plan.pairs[move.hint - 1] > move.hint + 1) + closers
    # This ellipsis stands for the rest of the pattern, and not for a value that was cut.
    return [("", "…") if piece == CUT else piece for piece in spelled(inside)]


def _planned(plan: Plan, move: Move) -> list[Piece]:
    if move.kind == ranges.EMPTY:
        return say("nothing more")
    if move.kind == ranges.CLOSED:
        return say(wanted(plan, move), " closed")
    if move.kind == ranges.SEARCH:
        hint = hint_of(plan, move)
        return say(wanted(plan, move), " open", *((", with the hint ", hint) if hint else ()))
    end = "left" if move.left else "right"
    what = "brackets" if move.kind == ranges.BRACKETS else wanted(plan, move)
    return say(what, " again" * (move.kind == ranges.REPEAT), " from the ", end)


def range_tree(plan: Plan) -> Tree:
    rows: list[tuple[list[Piece], list[Piece]]] = []
    pending = [(plan.root, "", "")]
    while pending and len(rows) < _MOST_RANGES:
        span, branch, trunk = pending.pop()
        moves: list[Piece] = []
        for move in span.moves[:_MOST_MOVES]:
            moves += say("; " * bool(moves), _planned(plan, move))
        if len(span.moves) > _MOST_MOVES:
            moves += say("; ", [CUT])
        pattern = clipped(plan.pattern, span.start, span.stop) or say("empty")
        rows.append(([("", branch), *pattern], moves))
        children = sorted(span.children, key=lambda child: -child.start)
        for index, child in enumerate(children):
            twig, below = ("├─ ", "│  ") if index else ("└─ ", "   ")
            pending.append((child, trunk + twig, trunk + below))
    if pending:
        rows.append(([CUT], say("further ranges are left out")))
    return Tree(rows)

"""A search a move at a time: the pattern and the subject, with a colour for each variable and a
cursor in both. A variable's name stands under its value, so the colour may be lost."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from ...engine import ranges
from ...engine.machine import events
from ...model.html import markup
from ...model.printing import CUT, Piece, join, stretch
from ...model.printing import escape as escape_character
from ...model.python_printing import variable_name
from ...model.python_repr import repr_pieces
from ...model.python_tree import value_of
from ...model.tree import Tokens, Var
from .blocks import SIGNS, inline, say
from .drawing import between, focus, short
from .python_drawing import found_by, variable_taken
from .python_words import place_of
from .replay import SearchStep
from .words import mood_of, words

COLOURS = 8
_MOST_TOKENS = 160
_NEAR = 12  # The tokens that a long subject keeps on each side of a border.
_MOST_ITEMS = 30
_CARET = '<span class="rf-cursor rf-between" title="cursor">&#8203;</span>'


class Palette(dict[str, int]):
    """Gives each variable the next colour when it is first seen, in either spelling."""

    def colour(self, name: str) -> str:
        if name[2:] in ("", "_"):
            return "rf-unnamed"
        return f"rf-v{self.setdefault(name[0] + name[2:], len(self)) % COLOURS}"

    def code(self, pieces: Iterable[Piece]) -> str:
        return "".join(
            f'<span class="rf-var {self.colour(_bare(text))}">{escape(text, False)}</span>'
            if style == "variable"
            else markup([(style, text)])
            for style, text in pieces
        )

    def held(self, name: str, html: str) -> str:
        value = html or '<span class="rf-note">∅</span>'
        label = f'<span class="rf-name">{escape(name)}</span>'
        return f'<span class="rf-held {self.colour(name)}"><span>{value}</span>{label}</span>'


def _bare(variable: str) -> str:
    return variable.partition("/*")[0].removesuffix("^").removesuffix(".fresh")


class Span(NamedTuple):
    start: int
    stop: int
    name: str


def _cursor(html: str) -> str:
    return f'<span class="rf-cursor">{html}</span>' if html else _CARET


def draw(
    tokens: Tokens, spans: Sequence[Span], cursor: tuple[int, int] | None, palette: Palette
) -> str:
    """Spell tokens with their spans, which are in order and do not overlap."""
    size = len(tokens)
    shown: Sequence[int] = range(size)
    if size > _MOST_TOKENS:
        borders = [0, size, *(cursor or ()), *(at for span in spans for at in span[:2])]
        near = {at + by for at in borders[: _MOST_TOKENS // 4] for by in range(-_NEAR, _NEAR)}
        shown = sorted(at for at in near if 0 <= at < size)

    def part(low: int, high: int, takes_caret: bool) -> str:
        """Each part has its own quotes."""
        sides: tuple[list[Piece], ...] = [], [], []
        start, stop = cursor or (size + 1, size + 1)
        last = low - 1
        for at in (at for at in shown if low <= at < high):
            token, side = tokens[at], sides[(at >= start) + (at >= stop)]
            before = tokens[last] if last >= low else None
            border = sides[0] if at == start and (start < stop or type(token) is str) else side
            if at > last + 1:
                border += [CUT]
            else:
                border += between(before, token, at == low)
            side += [("text", escape_character(token, "'"))] if type(token) is str else short(token)
            last = at
        if last + 1 < high:
            sides[2].append(CUT)
        elif high > low and type(tokens[last]) is str:
            sides[1 if start < high < stop else 2].append(("text", "'"))
        before_it, inside, after = map(palette.code, sides)
        return before_it + (_cursor(inside) if inside or takes_caret else "") + after

    parts: list[Span] = []
    for span in [*spans, Span(size, size, "")]:
        if (done := parts[-1].stop if parts else 0) < span.start:
            parts.append(Span(done, span.start, ""))
        parts += [span] * bool(span.name)
    # An empty cursor is in the empty span that it has made, else before what comes next.
    at = cursor[0] if cursor and cursor[0] == cursor[1] else -1
    holders = [each for each in parts if each.start == each.stop == at][-1:]
    holders += [each for each in parts if each.start <= at < each.stop]
    html = []
    for each in parts:
        inner = part(each.start, each.stop, bool(holders) and each is holders[0])
        html.append(palette.held(each.name, inner) if each.name else f"<span>{inner}</span>")
    return " ".join(html + [_CARET] * (at >= 0 and not holders))


def spans_of(step: SearchStep) -> list[Span]:
    pattern = step.event.matching.plan.pattern
    return [
        Span(taken.start, taken.stop, token.name)
        for taken in step.own()
        if taken.move.kind != ranges.EMPTY and type(token := pattern[taken.move.start]) is Var
    ]


def _over_terms(step: SearchStep, palette: Palette) -> tuple[str, str]:
    matching, move = step.event.matching, step.event.move
    pattern = matching.plan.pattern
    here = (move.start, move.start if move.kind == ranges.EMPTY else move.stop) if move else None
    return (
        draw(pattern, [], here, palette),
        draw(matching.subject, spans_of(step), focus(step) if move else None, palette),
    )


def _values_held(step: SearchStep) -> dict[str, str]:
    """Give the Python values that the variables of a step's pattern hold."""
    held = {}
    for taken in step.own():
        look, variable = taken.look, variable_taken(taken)
        if look and look.kind != ranges.EMPTY and variable and not variable.anonymous:
            held[variable_name(variable.name)] = markup(found_by(look))
    return held


def chips(values: Mapping[str, str], palette: Palette) -> str:
    return " ".join(palette.held(name, html) for name, html in values.items())


def _over_values(step: SearchStep, palette: Palette) -> tuple[str, str]:
    """A Python value is not flat, so the cursor is on the part that the move looks at."""
    matching, look, pieces = step.event.matching, step.event.look, step.pattern.pieces
    palette.code(pieces)
    if look is None:
        whole = [*map(value_of, matching.subject[:_MOST_ITEMS])]
        return palette.code(pieces), markup(repr_pieces(whole[0] if len(whole) == 1 else whole))
    start, stop = step.span_of(look)
    before, inside, after = (
        palette.code(stretch(pieces, *ends))
        for ends in ((0, start), (start, stop), (stop, len(join(pieces))))
    )
    place = place_of(matching, look)
    where = f'<span class="rf-note">{escape(join(place))} is </span>' if place else ""
    return before + _cursor(inside) + after, where + _looked_at(step)


def _looked_at(step: SearchStep) -> str:
    look = step.event.look
    assert look is not None
    if look.run is None:
        return _cursor(markup(found_by(look)))
    size, (low, high) = len(look.value), look.run
    runs = (0, low), (low, high), (high, size)
    before, inside, after = (
        found_by(look._replace(run=(max(a, b - _MOST_ITEMS) if b == low else a, b)))
        for a, b in runs
    )
    html = (
        [markup(before)] * (low > 0) + [_cursor(markup(inside))] + [markup(after)] * (high < size)
    )
    return " + ".join(html)


def _rows(step: SearchStep, palette: Palette, names: tuple[str, str]) -> list[tuple[str, str]]:
    on_values = step.event.matching.sentence.on_values
    pattern, subject = (_over_values if on_values else _over_terms)(step, palette)
    empty = '<span class="rf-note">empty</span>'
    rows = [(names[0], pattern or empty), (names[1], subject or empty)]
    if on_values and (held := _values_held(step)):
        rows.append(("So far", chips(held, palette)))
    return rows


def picture(steps: Sequence[SearchStep], index: int, palette: Palette) -> str:
    """In a condition, the sentence's own match stays in view."""
    step = steps[index]
    matching = step.event.matching
    rows = []
    if matching.condition is not None:
        for earlier in (steps[at] for at in range(index, -1, -1)):
            own = earlier.event.matching
            if (earlier.event.kind, own.path, own.condition) == (
                events.MATCHED,
                matching.path,
                None,
            ):
                rows = _rows(earlier, palette, ("Pattern", "Subject"))
                break
    if matching.condition is None:
        rows += _rows(step, palette, ("Pattern", "Subject"))
    elif not step.is_test and step.event.kind != events.NO_VALUE:
        rows += _rows(step, palette, ("Condition", "Its value"))
    kind = "rf-picture rf-fails" if step.failed else "rf-picture"
    table = "".join(f"<dt>{name}</dt><dd><code>{html}</code></dd>" for name, html in rows)
    return f'<dl class="{kind}">{table}</dl>'


def move_html(steps: Sequence[SearchStep], index: int, palette: Palette) -> str:
    step = steps[index]
    mood = mood_of(step)
    said = inline(say(f"{SIGNS[mood]} " if mood else "", words(step)))
    return f'{picture(steps, index, palette)}<div class="rf-said rf-{mood or "step"}">{said}</div>'

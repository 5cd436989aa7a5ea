"""A trace as text, as HTML, and as the pages of a stepper."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape

from ...model.html import frame, markup, note
from ...model.printing import CUT, Piece, join
from ..common import asset, count
from ..explain.pictures import Palette, move_html, picture
from ..explain.replay import SearchStep
from ..explain.words import is_told
from .listing import listing_html
from .rows import Ending, Field, Row

DEEPEST_INDENT = 8
MOST_MOVES = 500
CUT_NOTE = "… stands for what was cut; a larger width= shows more."


def _walk(rows: Sequence[Row]) -> Iterator[tuple[Row, str, bool]]:
    """Yield each row, the note on steps left out before it, and whether it opens a condition."""
    previous: Row | None = None
    for row in rows:
        missing = row.number - (previous.number if previous else 0) - 1
        gap = f"{count(missing, 'step')} left out; a larger shown= shows more." if missing else ""
        same = previous and (previous.depth, previous.waiting) == (row.depth, row.waiting)
        yield row, gap, row.depth > 0 and (bool(gap) or not same)
        previous = row


def _is_cut(rows: Sequence[Row], ending: Ending | None) -> bool:
    values = [value for row in rows for value in row.values()]
    if ending and ending.field:
        values += [ending.field.before, ending.field.call, ending.field.after, ending.waiting or []]
    return any(CUT in value for value in values)


def _inside(row: Row) -> str:
    return "in a condition of " if row.depth == 1 else f"{row.depth} conditions deep, in one of "


def _action(row: Row) -> tuple[str, list[Piece]]:
    return (f"{row.how}: ", row.sentence) if row.sentence else (f"{row.how} gives ", row.result)


def _field_text(field: Field) -> str:
    call = f"«{join(field.call)}»" if field.call else ""
    return join(field.before) + call + join(field.after)


def as_text(rows: Sequence[Row], ending: Ending) -> str:
    digits = len(str(rows[-1].number)) if rows else 0
    margin = " " * (digits + 2)
    lines: list[str] = []
    for row, gap, opening in _walk(rows):
        bars = "│ " * min(row.depth, DEEPEST_INDENT)
        if gap:
            lines.append(f"{margin}⋮ {gap}")
        if opening:
            lines.append(f"{margin}{bars[:-2]}┌ {_inside(row)}{join(row.waiting)}")
        words, pieces = _action(row)
        lines.append(f"{row.number:>{digits}}  {bars}{_field_text(row.field)}")
        lines.append(f"{margin}{bars}  {words}{join(pieces)}")
    field = f": {_field_text(ending.field)}" if ending.field else ""
    where = f", in a condition of {join(ending.waiting)}" if ending.waiting else ""
    lines.append(ending.verdict + field + where)
    lines += [f"  {line}" for line in ending.reason.splitlines()]
    if _is_cut(rows, ending):
        lines.append(CUT_NOTE)
    return "\n".join(lines)


def _code(pieces: list[Piece]) -> str:
    return f"<code>{markup(pieces)}</code>"


def _field_html(field: Field) -> str:
    # The guillemets stay where styles do not: in an untrusted notebook, or in copied text.
    call = f'<span class="rf-leading">«{markup(field.call)}»</span>' if field.call else ""
    return f'<code class="rf-field">{markup(field.before)}{call}{markup(field.after)}</code>'


def _ending_html(ending: Ending) -> str:
    field = f": {_field_html(ending.field)}" if ending.field else ""
    if ending.waiting:
        field += f", in a condition of {_code(ending.waiting)}"
    reason = f"<pre>{escape(ending.reason)}</pre>" if ending.reason else ""
    kind = "rf-ending rf-failed" if ending.failed else "rf-ending"
    return f'<div class="{kind}"><b>{escape(ending.verdict)}</b>{field}{reason}</div>'


def _nested(html: str, depth: int) -> str:
    depth = min(depth, DEEPEST_INDENT)
    return '<div class="rf-nested">' * depth + html + "</div>" * depth


def _line(number: object, html: str) -> str:
    return f'<div class="rf-count">{number}</div><div>{html}</div>'


def as_html(rows: Sequence[Row], ending: Ending) -> str:
    lines: list[str] = []
    for row, gap, opening in _walk(rows):
        if gap:
            lines.append(_line("⋮", note(gap)))
        words, pieces = _action(row)
        body = f'{_field_html(row.field)}<div class="rf-how">{words}{_code(pieces)}</div>'
        if opening:
            heading = f'<div class="rf-inside">{_inside(row)}{_code(row.waiting)}</div>'
            lines.append(_line("", _nested(heading, row.depth)))
        lines.append(_line(row.number, _nested(body, row.depth)))
    cut = note(CUT_NOTE) if _is_cut(rows, ending) else ""
    body = f'<div class="rf-trace">{"".join(lines)}</div>{_ending_html(ending)}{cut}'
    return frame(body, asset("trace/trace.css"))


def _facts(facts: list[tuple[str, str]]) -> str:
    table = "".join(f"<dt>{name}</dt><dd>{html}</dd>" for name, html in facts)
    return f'<dl class="rf-facts">{table}</dl>'


def hidden(html: str) -> str:
    return f'<details class="rf-answer"><summary>Show the answer</summary>{html}</details>'


def step_page(row: Row, outer: Field | None, palette: Palette, predict: bool = False) -> str:
    """`outer` is the view field while the row's condition is evaluated, if that is known."""
    question = [("View field", _field_html(row.field))]
    if row.depth:
        where = f'<span class="rf-inside">{_inside(row)}{_code(row.waiting)}</span>'
        question = (
            [("View field", _field_html(outer).replace("rf-leading", "rf-waits"))] if outer else []
        )
        question.append(("Condition", _nested(f"{_field_html(row.field)}<br>{where}", row.depth)))
    answer = [("Function", listing_html(row.function, palette))] if row.function else []
    if row.sentence:
        answer.append(("Applies", row.how + f": {_code(row.sentence)}" * (not row.function)))
        shown = "".join(
            f'<span class="rf-binding"><code>{palette.code([("variable", name)])} = '
            f"{markup(value)}</code></span> "
            for name, value in row.bindings
        )
        answer.append(("Bindings", shown or note("none")))
    else:
        answer.append(("Applies", "a primitive" if row.how == "primitive" else row.how))
    reading = f"{_code([*row.reading])} is " if row.reading else ""
    answer.append(("Gives", reading + _code(row.result)))
    cut = note(CUT_NOTE) if _is_cut([row], None) else ""
    if not predict:
        return _facts(question + answer) + cut
    unmarked = _facts([("Function", listing_html(row.function, palette, hidden=True))])
    unmarked = f'<div class="rf-question">{unmarked}</div>' * bool(row.function)
    return _facts(question) + unmarked + hidden(_facts(answer) + cut)


def ending_page(ending: Ending, palette: Palette) -> str:
    cut = note(CUT_NOTE) if _is_cut([], ending) else ""
    function = _facts([("Function", listing_html(ending.function, palette))])
    return _ending_html(ending) + function * bool(ending.function) + cut


def as_pages(rows: Sequence[Row], ending: Ending, predict: bool) -> list[dict[str, str]]:
    """Give a label and escaped HTML for each step, and for the ending."""
    # A call's step comes after those of its conditions, and has the field that stood meanwhile.
    outer, following = None if ending.waiting else ending.field, rows[-1].number if rows else 0
    fields: dict[int, Field | None] = {}
    for row in reversed(rows):
        outer = row.field if not row.depth else outer if row.number >= following - 1 else None
        fields[row.number], following = outer, row.number
    palette = Palette()
    pages = [
        {
            "label": f"Step {row.number:,} of {rows[-1].number:,}",
            "html": (note(gap) if gap else "")
            + step_page(row, fields[row.number], palette, predict),
        }
        for row, gap, _ in _walk(rows)
    ]
    last = ending_page(ending, palette)
    return [*pages, {"label": "End", "html": hidden(last) if predict else last}]


def search_pages(steps: Sequence[SearchStep], verdict: str, predict: bool) -> list[dict[str, str]]:
    """Give the same for the moves of a search. `verdict` is HTML."""
    told = [index for index, step in enumerate(steps) if is_told(step)]
    kept = told if len(told) <= MOST_MOVES else told[: MOST_MOVES - 100] + told[-100:]
    palette, numbers = Palette(), {index: number for number, index in enumerate(told, 1)}
    pages, previous = [], 0
    for index in kept:
        html = move_html(steps, index, palette)
        is_next = numbers[index] == numbers.get(previous, 0) + 1
        if not is_next or any(step.dropped for step in steps[previous + 1 : index + 1]):
            html = note("Moves are left out here.") + html
        elif predict:
            html = (
                f'<div class="rf-question">{picture(steps, previous, palette)}</div>{hidden(html)}'
            )
        pages.append({"label": f"Move {numbers[index]:,} of {len(told):,}", "html": html})
        previous = index
    return [*pages, {"label": "End", "html": hidden(verdict) if predict else verdict}]

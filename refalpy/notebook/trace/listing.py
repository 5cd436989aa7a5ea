"""A whole function, with what became of each sentence in one call."""

from __future__ import annotations

from collections.abc import Sequence

from ...model.printing import Piece
from ..explain.blocks import inline, say
from ..explain.pictures import Palette
from ..explain.replay import by_sentence, replay
from ..explain.words import title, why_not
from .watching import Choice

# A sentence's number, its state, its spelling, and why it failed.
Listed = tuple[str, str, list[Piece], list[Piece]]

APPLIES, WAITS, FAILED, UNTRIED = "applies", "waits", "failed", "untried"
_SIGNS = {APPLIES: "✓", WAITS: "▶", FAILED: "✗", UNTRIED: " "}
_LEFT_OUT: Listed = ("⋮", UNTRIED, [], [])
_MOST_SENTENCES = 60
_UNRECORDED = "It does not apply. The run is too long to record why; explain tells it for one call."


def listing(choice: Choice | None, state: str) -> list[Listed]:
    """`state` is that of the sentence on the choice's path."""
    if choice is None:
        return []
    # The first sentence has nothing before it to account for.
    is_plain = state != FAILED and set(choice.path) == {1}
    tried = {} if is_plain or not choice.recording else by_sentence(replay(choice.recording))
    rows: list[Listed] = []
    place, sentences = 0, choice.function.sentences  # A block's rows go in under its sentence.
    for depth, current in enumerate(choice.path[:_MOST_SENTENCES]):
        if current > len(sentences):  # A primitive has redefined the function.
            break
        first = max(min(current - _MOST_SENTENCES // 2, len(sentences) - _MOST_SENTENCES), 0)
        last = min(first + _MOST_SENTENCES, len(sentences))
        lines = [_LEFT_OUT] * (first > 0)
        for number in range(first + 1, last + 1):
            path = (*choice.path[:depth], number)
            has_block = number == current and len(path) < len(choice.path)
            verdict = FAILED if number < current else UNTRIED if number > current else state
            reason: list[Piece] = []
            if verdict == FAILED and not has_block:
                reason = why_not(tried[path]) if path in tried else say(_UNRECORDED)
            label = ".".join(map(str, path[-4:]))
            lines.append((label, verdict, title(sentences[number - 1]), reason))
        rows[place:place] = lines + [_LEFT_OUT] * (last < len(sentences))
        place += (first > 0) + current - first
        sentences = sentences[current - 1].block or ()
    return rows


def listing_html(rows: Sequence[Listed], palette: Palette, hidden: bool = False) -> str:
    """With `hidden`, nothing tells which sentence applies."""
    html = []
    for number, state, pieces, reason in rows:
        if hidden and "." in number:
            continue
        state, reason = (UNTRIED, []) if hidden else (state, reason)
        current = state in (APPLIES, WAITS)
        kind = "current" if current else "listed" if hidden else state
        html.append(
            f'<div class="rf-sentence rf-{kind}"{" aria-current=step" * current}>'
            f"<span>{number} {_SIGNS[state]}</span><code>{palette.code(pieces)}</code>"
            + (f'<span class="rf-why">{inline(reason)}</span>' if reason else "")
            + "</div>"
        )
    return "".join(html)

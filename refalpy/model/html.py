"""Coloured Refal as HTML. Colour only repeats what the notation says, so it may be lost."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

from .printing import CUT
from .spelling import either_pieces

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .printing import Piece

MOST_CHARACTERS = 4000

# Outside JupyterLab the theme is unknown, so the fallbacks are mid-tones that read on either.
# The class is doubled to outweigh JupyterLab's rule for inline code, which puts it on grey.
STYLE = """
.refal { color: var(--jp-content-font-color1, inherit); line-height: 1.5; text-align: left;
  --rf-faint: var(--jp-content-font-color2, #777);
  --rf-rule: var(--jp-border-color1, #aaa);
  --rf-good: var(--jp-success-color1, #2e8b3d);
  --rf-bad: var(--jp-mirror-editor-string-color, #d04437); }
div.refal pre, div.refal.refal code { color: inherit; background: none;
  font-family: var(--jp-code-font-family, monospace); font-size: var(--jp-code-font-size, 13px);
  line-height: 1.5; margin: 0; padding: 0; border: 0; white-space: pre-wrap;
  overflow-wrap: anywhere; font-variant-ligatures: none; }
.refal .rf-text { color: var(--jp-mirror-editor-string-color, #d04437); }
.refal .rf-number { color: var(--jp-mirror-editor-number-color, #2e8b3d); }
.refal .rf-word { color: var(--jp-warn-color0, #b5651d);
  color: color-mix(in srgb, #e07b00 70%, var(--jp-content-font-color0, #777)); }
.refal .rf-variable { color: var(--jp-mirror-editor-operator-color, #9b59d0); font-style: italic; }
.refal .rf-call, .refal .rf-function { font-weight: 600;
  color: var(--jp-content-link-color, #2f7bd6); }
.refal .rf-object { text-decoration: underline dotted; }
.refal .rf-note { color: var(--rf-faint); font-style: italic; }
"""


def markup(pieces: Iterable[Piece]) -> str:
    """Give a `span` of class `rf-STYLE` for each piece. Its place is in a `pre` or a `code`."""
    return "".join(
        f'<span class="rf-{style}">{escape(text, False)}</span>' if style else escape(text, False)
        for style, text in pieces
    )


def frame(inner_html: str, style: str = "") -> str:
    """Give the root element, with `STYLE` and any further rules, which start with `.refal`."""
    # MathJax would take the text between two dollars for a formula.
    classes = "refal tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}"><style>{STYLE}{style}</style>{inner_html}</div>'


def note(text: str) -> str:
    return f'<div class="rf-note">{escape(text, False)}</div>'


def listing(pieces: Iterable[Piece]) -> str:
    """Frame pieces as a block of code, cut where it is long."""
    kept: list[Piece] = []
    room = MOST_CHARACTERS
    remark = ""
    for style, text in pieces:
        kept.append((style, text[:room]))
        room -= len(text)
        if room < 0:
            kept.append(CUT)
            remark = note(f"Cut after {MOST_CHARACTERS:,} characters.")
            break
    return frame(f"<pre>{markup(kept)}</pre>{remark}")


def value_pieces(items: Sequence[Any], width: int = MOST_CHARACTERS) -> list[Piece]:
    """Spell terms or tokens, with a word for the empty expression, which would not be seen."""
    return either_pieces(items, width) or [("note", "empty")]


def binding_pieces(bindings: Iterable[tuple[str, Sequence[Any]]]) -> list[Piece]:
    """Spell a line for each variable. Each is cut alone, so that a long one hides no other."""
    pieces: list[Piece] = []
    for name, terms in bindings:
        value = value_pieces(terms, 400)
        pieces += [("", "\n")] * bool(pieces) + [("variable", name), ("punctuation", " = "), *value]
        if value[-1] is CUT:
            pieces.append(("note", " (cut)"))
    return pieces

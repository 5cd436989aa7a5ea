"""Expressions and sentences in their own language. Python's printer is loaded only if needed."""

from __future__ import annotations

from .hints import TYPE_CHECKING, Any
from .printing import Piece, expression_pieces, join, sentence_pieces
from .python_tree import is_over_values
from .tree import Sentence

if TYPE_CHECKING:
    from collections.abc import Sequence


def either_pieces(items: Sequence[Any], width: int | None = None) -> list[Piece]:
    """Spell an expression of a run as Refal, or as Python if it holds Python's values."""
    if not is_over_values(items):
        return expression_pieces(items, width)
    from .python_printing import field_pieces

    return field_pieces(items, width)


def show_either(items: Sequence[Any], width: int | None = None) -> str:
    return join(either_pieces(items, width))


def either_sentence(sentence: Sentence) -> list[Piece]:
    if not sentence.on_values:
        return sentence_pieces(sentence)
    from . import python_printing

    return python_printing.sentence_pieces(sentence)


def either_head(sentence: Sentence) -> list[Piece]:
    """Spell a sentence's pattern and conditions."""
    if not sentence.on_values:
        return sentence_pieces(Sentence(sentence.pattern, sentence.conditions, ()))[:-1]
    from .python_printing import head_pieces

    return head_pieces(sentence)

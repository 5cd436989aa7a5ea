"""An expression of a run in its own language. Python's printer is loaded only if it is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .printing import Piece, expression_pieces, join
from .python_tree import is_over_values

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

"""Refal-2's boxes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..model.errors import NoMatch
from .box import Box
from .builtin import impure

if TYPE_CHECKING:
    from ..model.tree import Terms


def _box(terms: Terms, alone: bool = False) -> Box:
    if not terms or not isinstance(terms[0], Box) or (alone and len(terms) > 1):
        raise NoMatch(f"the argument must {'be' if alone else 'start with'} a box")
    return terms[0]


@impure
def New(terms: Terms) -> Box:
    """A new box that holds the argument."""
    box = Box()
    box.body(terms)
    return box


@impure
def Gtr(terms: Terms) -> Terms:
    """Take a box's contents, and leave it empty."""
    return _box(terms, alone=True).body(())


@impure
def Rdr(terms: Terms) -> Terms:
    """A copy of a box's contents."""
    return tuple(_box(terms, alone=True)._terms)


@impure
def Ptr(terms: Terms) -> None:
    """Add to the end of a box's contents."""
    box, more = _box(terms), terms[1:]
    box._terms.extend(more)


@impure
def Wtr(terms: Terms) -> None:
    """Replace a box's contents."""
    _box(terms).body(terms[1:])


@impure
def Swr(terms: Terms) -> Terms:
    """Replace a box's contents, and give the old ones."""
    return _box(terms).body(terms[1:])

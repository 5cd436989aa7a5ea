"""Boxes, the one kind of symbol whose contents can change, and Refal-2's functions on them."""

from __future__ import annotations

from itertools import count

from ..model.awaiting import AwaitsNotation, with_notation
from ..model.callees import BoxBase
from ..model.errors import NoMatch
from ..model.hints import TYPE_CHECKING
from ..model.printing import show
from ..model.tree import Terms
from ..model.values import Expr, as_expr, convert
from .builtin import USES_BOX, impure

if TYPE_CHECKING:
    from ..dsl import Runnable
else:
    from ..model.picklable import Picklable as Runnable  # Until the notation comes.

_numbers = count(1)


class Box(AwaitsNotation, Runnable, BoxBase):
    """A symbol that holds an expression. Calling it swaps the argument with the contents.

    >>> counter = Box(1, name="Counter")
    >>> counter(2, 3), counter.contents
    (Expr((1,)), Expr((2, 3)))
    """

    __module__ = "refalpy"
    effect = "is a box"

    def __init__(self, *contents: object, name: str | None = None) -> None:
        super().__init__(name or f"Box{next(_numbers)}")
        self._terms = list(convert(contents))

    @property
    def contents(self) -> Expr:
        """What it holds. A value that is assigned is converted as a primitive's result is."""
        return as_expr(self._terms)

    @contents.setter
    def contents(self, value: object) -> None:
        self.body(convert(value if type(value) is tuple else () if value is None else (value,)))

    def body(self, terms: Terms) -> Terms:
        new = list(terms)  # First, so that no other thread can come between the halves of the swap.
        old, self._terms = self._terms, new
        return tuple(old)

    def _held(self) -> tuple[object, ...]:
        return (self._terms,)

    def __repr__(self) -> str:
        return f"<Box {self.name}: {show(self._terms, 60) or 'empty'}>"

    def _repr_html_(self) -> str:
        from ..model.html import listing, value_pieces

        name = [("note", "box "), ("function", self.name), ("punctuation", ": ")]
        return listing(name + value_pieces(self._terms))


@with_notation
def _become_runnable() -> None:
    from ..dsl import Runnable

    Box.__bases__ = (AwaitsNotation, Runnable, BoxBase)


def _box(terms: Terms, alone: bool = False) -> Box:
    if not terms or not isinstance(terms[0], Box) or (alone and len(terms) > 1):
        raise NoMatch(f"the argument must {'be' if alone else 'start with'} a box")
    return terms[0]


@impure(USES_BOX)
def New(terms: Terms) -> Box:
    """A new box that holds the argument."""
    box = Box()
    box.body(terms)
    return box


@impure(USES_BOX)
def Gtr(terms: Terms) -> Terms:
    """Take a box's contents, and leave it empty."""
    return _box(terms, alone=True).body(())


@impure(USES_BOX)
def Rdr(terms: Terms) -> Terms:
    """A copy of a box's contents."""
    return tuple(_box(terms, alone=True)._terms)


@impure(USES_BOX)
def Ptr(terms: Terms) -> None:
    """Add to the end of a box's contents."""
    box, more = _box(terms), terms[1:]
    box._terms.extend(more)


@impure(USES_BOX)
def Wtr(terms: Terms) -> None:
    """Replace a box's contents."""
    _box(terms).body(terms[1:])


@impure(USES_BOX)
def Swr(terms: Terms) -> Terms:
    """Replace a box's contents, and give the old ones."""
    return _box(terms).body(terms[1:])

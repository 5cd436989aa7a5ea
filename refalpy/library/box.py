"""Boxes: the one kind of symbol whose contents can change."""

from __future__ import annotations

from itertools import count
from typing import TYPE_CHECKING, Any

from ..model.callees import HostFunction
from ..model.printing import show
from ..model.values import Expr, as_expr, convert
from ..notation.functions import Runnable

if TYPE_CHECKING:
    from ..model.tree import Terms

_numbers = count(1)


class Box(Runnable, HostFunction):
    """A symbol that holds an expression. Calling it swaps the argument with the contents.

    >>> counter = Box(1, name="Counter")
    >>> counter(2, 3), counter.contents
    (Expr((1,)), Expr((2, 3)))
    """

    __module__ = "refalpy"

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

    def _held(self) -> tuple[Any, ...]:
        return (self._terms,)

    def __repr__(self) -> str:
        return f"<Box {self.name}: {show(self._terms, 60) or 'empty'}>"

    def _repr_html_(self) -> str:
        from ..model.html import listing, value_pieces

        name = [("note", "box "), ("function", self.name), ("punctuation", ": ")]
        return listing(name + value_pieces(self._terms))

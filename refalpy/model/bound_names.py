"""The variables that have values at a place in a sentence, for walks through blocks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

MOST_COPIED = 200


class BoundNames:
    """A set that never changes. Adding to a large one shares it, so that each sentence of a block
    does not pay for all that is bound outside."""

    __slots__ = ("_names", "_outer")

    def __init__(self, names: Iterable[str] = (), outer: BoundNames | None = None) -> None:
        self._names = frozenset(names)
        self._outer = outer

    def adding(self, names: Iterable[str]) -> BoundNames:
        if len(self._names) > MOST_COPIED:
            return BoundNames(names, self)
        return BoundNames(self._names.union(names), self._outer)

    def __contains__(self, name: object) -> bool:
        layer: BoundNames | None = self
        while layer is not None and name not in layer._names:
            layer = layer._outer
        return layer is not None

    def __iter__(self) -> Iterator[str]:
        names: set[str] = set()
        layer: BoundNames | None = self
        while layer is not None:
            names |= layer._names
            layer = layer._outer
        return iter(names)

"""Choosing which of the call's nodes go into the result."""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any
from .items import is_one_node
from .scope import ONE, Cell, Scope

if TYPE_CHECKING:
    from collections.abc import Container


def _holds_wanted(cells: list[Cell], scope: Scope, wanted: Container[Cell]) -> bool:
    pending = cells[:]
    while pending:
        cell = pending.pop()
        if type(cell.content) is Cell and cell.content in wanted:
            return True
        for view in scope.views.get(cell, ()):
            pending += view
    return False


def cells_for(items: list[Any], scope: Scope) -> list[Cell]:
    """Lay the call out as cells that do not overlap. A variable that was matched in place gives
    way to its parts, if the result wants those and not the whole."""
    whole = scope.all_cells()
    if not scope.views:
        return whole
    wanted = {item for item in items if type(item) is Cell}
    cells, pending = [], whole[::-1]
    while pending:
        cell = pending.pop()
        views = () if cell in wanted else scope.views.get(cell, ())
        view = next((view for view in views if _holds_wanted(view, scope, wanted)), None)
        if view is None:
            cells.append(cell)
        else:
            pending += view[::-1]
    return cells


def already_holds(cell: Cell, item: Any) -> bool:
    content = cell.content
    return content is item or (
        type(content) is type(item) and type(item) in (int, str) and content == item
    )


def choose_sources(items: list[Any], cells: list[Cell], reuse: bool) -> dict[int, int]:
    """Map positions of items to those of the cells that become them.

    Both lists start and end with the node beside the call. The last use of a variable takes its
    cell. With `reuse`, those stretches then grow over the single nodes next to them, since a node
    that stays beside its neighbour needs no link.
    """
    occurrences: dict[Cell, list[int]] = {}
    cell: Cell
    index: int
    for index, cell in enumerate(cells):
        if type(cell.content) is Cell:
            occurrences.setdefault(cell.content, []).append(index)
    sources = {}
    last = len(items) - 1
    for index in range(last - 1, 0, -1):
        if type(items[index]) is Cell and occurrences.get(items[index]):
            sources[index] = occurrences[items[index]].pop()
    variables = list(reversed(sources))
    sources[0], sources[last] = 0, len(cells) - 1
    if reuse:
        SpareNodes(items, cells, sources).give_out(variables)
    return sources


class SpareNodes:
    """The cells of one node that no item has taken yet."""

    def __init__(self, items: list[Any], cells: list[Cell], sources: dict[int, int]) -> None:
        self.items = items
        self.cells = cells
        self.sources = sources
        self.spare: set[int] = {at for at in range(1, len(cells) - 1) if cells[at].size == ONE}
        self.wants: list[bool] = [is_one_node(item) for item in items]  # False at both ends.

    def give_out(self, variables: list[int]) -> None:
        spare = self.spare
        self.grow_round(variables, True)
        self.grow_round(variables, False)
        self.grow_round([0, len(self.items) - 1], False)
        # Any node that is left saves allocating one and freeing one.
        for index in range(len(self.items)):
            if spare and self.wants[index] and index not in self.sources:
                self.sources[index] = min(spare) if len(spare) < 64 else next(iter(spare))
                spare.remove(self.sources[index])
                self.grow(index, 1, False)

    def grow_round(self, anchors: list[int], unchanged: bool) -> None:
        for anchor in anchors:
            self.grow(anchor, -1, unchanged)
            self.grow(anchor, 1, unchanged)

    def grow(self, index: int, step: int, unchanged: bool) -> None:
        """With `unchanged`, take only nodes that hold their items already."""
        cell: int = self.sources[index]
        index += step
        while self.spare and 0 < index < len(self.wants) and self.wants[index]:
            cell += step
            if index in self.sources:
                if self.sources[index] != cell:
                    break
            elif cell in self.spare and (
                not unchanged or already_holds(self.cells[cell], self.items[index])
            ):
                self.sources[index] = cell
                self.spare.remove(cell)
            else:
                break
            index += step

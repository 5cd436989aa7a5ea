"""Replacing a call by a result: read, allocate, and only then relink."""

from __future__ import annotations

from itertools import pairwise

from ....model.hints import TYPE_CHECKING, Any
from ....model.tree import Begin
from .items import allocate, call_ops, is_one_node, is_symbol, may_be_empty, pair_op, pairs_of
from .ops import REUSE, Op
from .reuse import already_holds, cells_for, choose_sources
from .scope import ANY, SOME, Cell, Gap, Scope, with_symbol

if TYPE_CHECKING:
    from .ops import Code


class Piece:
    """Neighbours in the result that are linked already: cells `start` to `stop`, or new nodes."""

    __slots__ = ("first", "last", "maybe_empty", "start", "stop")

    def __init__(self, maybe_empty: bool, start: int = -1, first: int = -1, last: int = -1) -> None:
        self.maybe_empty = maybe_empty
        self.start = self.stop = start
        self.first = first
        self.last = last


class Rewriter:
    def __init__(self, items: list[Any], scope: Scope, variant: int, out: Code) -> None:
        cells = cells_for(items, scope)
        outside = Cell(Gap(), cells[0].left, SOME), Cell(scope.end, Gap(), SOME)
        self.cells: list[Cell] = [outside[0], *cells, outside[1]]
        self.items: list[Any] = [outside[0], *items, outside[1]]
        self.reuse: bool = bool(variant & REUSE)
        self.sources: dict[int, int] = choose_sources(self.items, self.cells, self.reuse)
        self.scope = scope
        self.out = out  # What reads and allocates goes straight here.
        self.changes: Code = []
        self.nodes: dict[int, int] = {}  # The register of each item that is one node.

    def rewrite(self, credit: int) -> None:
        pieces = self.pieces()
        cuts = self.cuts(pieces) if self.reuse else set()
        self.free_unused({pieces[index].stop for index in cuts})
        pairs = pairs_of(self.items)
        self.fill_nodes(pairs)
        self.link(pieces, cuts)
        calls = call_ops(self.items, pairs, self.nodes, 1)
        if calls and credit:
            self.changes.append(Op("credit", credit))
        self.out += self.changes + (calls or [Op("finish", 1 + credit)])

    def cell(self, index: int) -> Cell:
        return self.cells[index]

    def pieces(self) -> list[Piece]:
        piece = Piece(True, 0)
        pieces = [piece]
        new: list[int] = []
        for index in range(len(self.items)):
            source: int = self.sources.get(index, -1)
            if source < 0:
                new.append(index)
                continue
            if new or piece.stop != source:
                if new:
                    pieces += self.new_pieces(new)
                piece, new = Piece(True, source), []
                pieces.append(piece)
            piece.stop += 1
            if self.cell(source).size != ANY:
                piece.maybe_empty = False
            if is_one_node(self.items[index]):
                self.nodes[index] = self.scope.after[self.cell(source).left]
        return pieces

    def new_pieces(self, indexes: list[int]) -> list[Piece]:
        apart = all(map(may_be_empty, [self.items[index] for index in indexes]))
        pieces = []
        for index in indexes:
            first, last = allocate(self.items[index], self.scope, self.out)
            self.nodes[index] = first
            pieces.append(Piece(apart, first=first, last=last))
            if apart:
                self.out[-1]["marks_empty"] = True  # type: ignore[index]
        return pieces if apart else [Piece(False, first=pieces[0].first, last=pieces[-1].last)]

    def cuts(self, pieces: list[Piece]) -> set[int]:
        """Find the pieces that reach the next one once the unused nodes after them are cut out."""
        one: Piece
        other: Piece
        starts = sorted([one.start for one in pieces if one.start >= 0])
        following = dict(pairwise(starts))
        cuts = set()
        for index in range(len(pieces) - 1):
            one, other = pieces[index], pieces[index + 1]
            if following.get(one.start) == other.start and self.has_node(one.stop, other.start):
                cuts.add(index)
        if not cuts:
            return cuts
        # Pieces that are joined by cuts are linked as one, so the outer two must have a node.
        for index in sorted(cuts):
            if pieces[index].maybe_empty and index - 1 not in cuts:
                cuts.remove(index)
        for index in sorted(cuts, reverse=True):
            if pieces[index + 1].maybe_empty and index + 1 not in cuts:
                cuts.remove(index)
        return cuts

    def has_node(self, start: int, stop: int) -> bool:
        while start < stop and self.cell(start).size == ANY:
            start += 1
        return start < stop

    def ends(self, start: int, stop: int) -> tuple[int, int]:
        left, right = self.cell(start).left, self.cell(stop - 1).right
        if self.has_node(start, stop):
            return self.scope.node_after(left, self.out), self.scope.node_before(right, self.out)
        borders = self.scope.borders(left, right, self.out)
        first = self.scope.reserve(2)
        self.out.append(Op("take", first, *borders))
        return first, first + 1

    def free_unused(self, cut_starts: set[int]) -> None:
        used = sorted(self.sources.values())
        unused = [(one + 1, other) for one, other in pairwise(used) if one + 1 < other]
        # A cut reads the links beside it, which freeing other nodes may spoil. The last stretch
        # goes first, so that the free list keeps the nodes in their order.
        for name in ("cut", "discard"):
            for start, stop in reversed(unused):
                if (start in cut_starts) == (name == "cut"):
                    self.changes.append(Op(name, *self.ends(start, stop)))

    def fill_nodes(self, pairs: list[tuple[int, int]]) -> None:
        sources = self.sources
        for index, source in sources.items():
            item = self.items[index]
            if is_symbol(item) and not already_holds(self.cell(source), item):
                self.changes.append(with_symbol("put", self.nodes[index], item))
        for start, stop in pairs:
            if type(self.items[start]) is not Begin and not self.is_paired(start, stop):
                self.changes.append(pair_op(self.items[start], self.nodes[start], self.nodes[stop]))

    def is_paired(self, start: int, stop: int) -> bool:
        """Tell whether two items take brackets of the right kind, which are a pair already."""
        if start not in self.sources:
            return False
        opener = self.cell(self.sources[start])
        closer = self.cell(self.sources[stop]) if stop in self.sources else None
        return opener.content is self.items[start] and opener.partner is closer

    def link(self, pieces: list[Piece], cuts: set[int]) -> None:
        for index in range(len(pieces) - 1):
            if index in cuts:
                continue
            one: Piece = pieces[index]
            other: Piece = pieces[index + 1]
            if one.last < 0:
                one.last = self.scope.node_before(self.cell(one.stop - 1).right, self.out)
            if other.first < 0 and other.maybe_empty:
                other.first, other.last = self.ends(other.start, other.stop)
            elif other.first < 0:
                other.first = self.scope.node_after(self.cell(other.start).left, self.out)
            self.changes.append(
                Op("append" if other.maybe_empty else "link", one.last, other.first)
            )

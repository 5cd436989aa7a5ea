"""The moves of a range tree become operations."""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any
from ....model.tree import OPEN, Tokens, Var
from ... import ranges
from ...ranges import Move, Plan
from ..opcodes import OPENING, SEALING
from .ops import HINT, Label, Op
from .scope import ANY, ONE, SOME, Cell, Gap, Scope, Value, is_exact, with_symbol

if TYPE_CHECKING:
    from collections.abc import Callable

    from .ops import Code


class Cuts:
    """Ends the searches that the plan says are in vain. Each search that may cut another has a
    register, which holds 1 from when it opens until the pattern matches."""

    def __init__(self, scope: Scope, out: Code) -> None:
        self.scope = scope
        self.out = out
        self.registers: dict[Move, int] = {}

    def opening(self, search: Move) -> None:
        if search in self.registers:
            self.out.append(Op("constant", self.registers[search], symbol=1))
        for later in search.cut_by:
            if later not in self.registers:
                self.registers[later] = self.scope.reserve()
                self.out.append(Op("constant", self.registers[later], symbol=0))

    def lengthening(self, search: Move, way_out: Callable[[Move, Move], Label]) -> None:
        for later in search.cut_by:
            jump = way_out(search, later)
            self.out.append(Op("match_register", self.registers[later], symbol=0, jump=jump))

    def matched(self) -> None:
        self.out += [Op("constant", register, symbol=0) for register in self.registers.values()]


class Matcher:
    """Matches a pattern with the nodes between two gaps, and binds its variables in the scope."""

    def __init__(self, scope: Scope, pattern: Tokens, variant: int, out: Code) -> None:
        self.scope = scope
        self.pattern = pattern
        self.variant = variant
        self.out = out
        self.plan: Plan = Plan(pattern, scope.bound)
        self.gaps: dict[int, Gap] = {}
        self.cells: dict[int, Cell] = {}
        self.cuts: Cuts = Cuts(scope, out)

    def match(self, left: Gap, right: Gap) -> list[Cell]:
        low, high = self.scope.borders(left, right, self.out)
        self.gaps = {0: left, len(self.pattern): right}
        move: Move
        for move in self.plan.moves:
            if self.pattern:
                low = self.scope.before[self.gap(move.low)]
                high = self.scope.after[self.gap(move.high)]
            self.make(move, low, high)
        self.cuts.matched()
        return [self.cells[index] for index in sorted(self.cells)]

    def make(self, move: Move, low: int, high: int) -> None:
        kind = move.kind
        if kind == ranges.CLOSED:
            self.closed(move, low, high)
        elif kind == ranges.BIND:
            self.bind(move, low, high)
        elif kind == ranges.SYMBOL:
            self.symbol(move, low, high)
        elif kind == ranges.BRACKETS:
            self.brackets(move, low, high)
        elif kind == ranges.EMPTY:
            self.test(Op("empty", low, high))
        elif kind == ranges.SEARCH:
            self.search(move, low, high)
        elif kind == ranges.REPEAT:
            self.repeat(move, low, high)
        else:
            assert kind == ranges.RUN
            self.run(move, low, high)

    def gap(self, position: int) -> Gap:
        gap = self.gaps.get(position)
        if gap is None:
            gap = self.gaps[position] = Gap()
        return gap

    def cell(self, start: int, stop: int, size: int) -> Cell:
        cell = Cell(self.gap(start), self.gap(stop), size)
        self.cells[start] = cell
        return cell

    def test(self, op: Op) -> None:
        op.jump = self.scope.fail
        self.out.append(op)

    def take_node(self, move: Move, low: int, high: int) -> int:
        node = self.scope.reserve(2)
        self.test(Op("left" if move.left else "right", node, low, high))
        return node

    def narrow(self, move: Move, near: int | None, far: int) -> None:
        """Note the ends of what a move took. The far one is its range's new border."""
        first, last = (near, far) if move.left else (far, near)
        if first is not None:
            self.scope.after[self.gap(move.start)] = first
        if last is not None:
            self.scope.before[self.gap(move.stop)] = last

    def expect(self, node: int, symbol: Any) -> None:
        if is_exact(symbol):
            self.test(Op("exactly", node, symbol=symbol))
        else:
            self.out.append(with_symbol("match_symbol", node, symbol, self.scope.fail))

    def symbol(self, move: Move, low: int, high: int) -> None:
        symbol = self.pattern[move.start]
        node = self.take_node(move, low, high)
        self.expect(node, symbol)
        self.narrow(move, node, node)
        cell = self.cell(move.start, move.stop, ONE)
        if is_exact(symbol):
            cell.content = symbol

    def run(self, move: Move, low: int, high: int) -> None:
        symbols = self.pattern[move.start : move.stop]
        far = self.scope.reserve()
        payload = symbols[:: 1 if move.left else -1]
        self.test(Op("match_run", far, low, high, move.left, payload=payload))
        self.narrow(move, None, far)
        self.cell(move.start, move.stop, SOME)

    def brackets(self, move: Move, low: int, high: int) -> None:
        near = self.take_node(move, low, high)
        tag = OPENING if self.pattern[move.start] is OPEN else SEALING
        self.test(Op("brackets", near, tag + (not move.left)))
        opener = self.bracket(move.start, near if move.left else near + 1)
        opener.partner = self.bracket(move.stop - 1, near + 1 if move.left else near)

    def bracket(self, index: int, node: int) -> Cell:
        cell = self.scope.node_cell(self.gap(index), self.gap(index + 1), node)
        cell.content, self.cells[index] = self.pattern[index], cell
        return cell

    def bind(self, move: Move, low: int, high: int) -> None:
        variable = self.pattern[move.start]
        near = self.take_node(move, low, high)
        if variable.kind == "s":
            self.test(Op("symbol", near))
            self.narrow(move, near, near)
            cell = self.cell(move.start, move.stop, ONE)
            cell.content = Value(near + 1)
            if not variable.anonymous:
                self.scope.bound[variable.name] = (cell.content,)
        else:
            self.test(Op("term", near))
            self.narrow(move, near, near + 1)
            self.define(move, variable)
        self.restrict(variable, move, low, high)

    def define(self, move: Move, variable: Var) -> None:
        cell = self.cell(move.start, move.stop, ANY if variable.kind == "e" else SOME)
        cell.content, cell.is_term = cell, variable.kind == "t"
        scope, closed = self.scope, move.kind == ranges.CLOSED
        if move.left:
            last = scope.after[cell.right] if closed else scope.before[cell.right]
            cell.ends = (scope.before[cell.left], False), (last, not closed)
        else:
            cell.ends = (scope.after[cell.left], True), (scope.after[cell.right], False)
        if not variable.anonymous:
            self.scope.bound[variable.name] = cell

    def restrict(self, variable: Var, move: Move, low: int, high: int) -> None:
        if not variable.restrictions:
            return
        if move.kind != ranges.CLOSED:
            # Not through the scope: the far gap's other node may be the range's own border.
            border = self.scope.reserve()
            if move.left:
                self.out.append(Op("fetch_next", border, self.scope.before[self.gap(move.stop)]))
            else:
                self.out.append(
                    Op("fetch_previous", border, self.scope.after[self.gap(move.start)])
                )
            low, high = (low, border) if move.left else (border, high)
        for restriction in variable.restrictions:
            self.test(Op("restrict", low, high, payload=restriction))

    def repeat(self, move: Move, low: int, high: int) -> None:
        variable = self.pattern[move.start]
        value = self.scope.bound[variable.name]
        if isinstance(value, Cell):
            before, after = self.own_borders(value)
            pair = self.scope.reserve(2)
            self.out.append(Op("alias", pair, after))
            self.test(Op("repeat_left" if move.left else "repeat_right", pair, low, high, before))
            self.narrow(move, None, pair + 1)
            cell = self.cell(move.start, move.stop, value.size)
            cell.content = value
        else:
            assert isinstance(value, tuple)
            far = low if move.left else high
            for symbol in value if move.left else value[::-1]:
                far = self.take_node(move, *((far, high) if move.left else (low, far)))
                self.expect(far, symbol)
            self.narrow(move, far if len(value) == 1 else None, far)
            cell = self.cell(move.start, move.stop, ONE if len(value) == 1 else ANY)
            if len(value) == 1:
                cell.content = value[0]
        self.restrict(variable, move, low, high)

    def own_borders(self, cell: Cell) -> tuple[int, int]:
        """Give a variable's borders, which mid-match the scope may know wrongly: a range that is
        not yet found empty has one gap for both its ends."""
        before, after = self.scope.reserve(2), self.scope.registers - 1
        (first, first_inside), (last, last_inside) = cell.ends
        if first_inside:
            self.out.append(Op("fetch_previous", before, first))
        if last_inside:
            self.out.append(Op("fetch_next", after, last))
        return before if first_inside else first, after if last_inside else last

    def closed(self, move: Move, low: int, high: int) -> None:
        variable = self.pattern[move.start]
        if variable.kind == "v":
            self.take_node(move, low, high)
        self.define(move, variable)
        self.restrict(variable, move, low, high)

    def search(self, move: Move, low: int, high: int) -> None:
        variable, scope = self.pattern[move.start], self.scope
        last = scope.reserve(2)
        again, ready = Label(), Label()
        self.cuts.opening(move)
        self.out += [
            Op("open_empty", last, low, jump=again if variable.kind == "v" else ready),
            again,
        ]
        self.cuts.lengthening(move, self.cut_short)
        self.test(Op("lengthen", last, high))
        for restriction in variable.restrictions:
            # A term that fails would be in every longer value too, so the search is over.
            following = scope.reserve()
            self.out.append(Op("fetch_next", following, last))
            self.test(Op("restrict", last + 1, following, payload=restriction))
        self.out.append(ready)
        if self.variant & HINT and move.hint is not None and not variable.restrictions:
            hint = self.pattern[move.hint]
            if type(hint) is Var:
                (hint,) = scope.bound[hint.name]  # type: ignore[misc]
            seek = with_symbol("seek", last, hint, scope.fail)
            seek["high"], seek["depth"] = high, move.depth
            self.out.append(seek)
        scope.fail = again
        self.narrow(move, None, last)
        self.define(move, variable)

    def cut_short(self, search: Move, later: Move) -> Label:
        return self.scope.fail

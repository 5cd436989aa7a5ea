"""Planning: a pattern becomes a range tree, and the moves that match it.

A range is a stretch of the pattern whose two borders in the subject are known. A move takes a token
off one end of a range. Brackets give the range a child. Only when no range allows a move does the
leftmost e-variable open, which is what gives Refal-5's order of matches.
"""

from __future__ import annotations

from heapq import heappop, heappush

from ..model.hints import TYPE_CHECKING
from ..model.python_tree import AnyOf, Capture, Derived, NoneOf, Repeat, bound_variables
from ..model.tree import OPEN, SEAL, Token, Tokens, Var, partners

if TYPE_CHECKING:
    from collections.abc import Container

SYMBOL = "symbol"
RUN = "run"  # Many symbols in a row.
BRACKETS = "brackets"
BIND = "bind"  # An s- or t-variable gets its value.
REPEAT = "repeat"  # A variable that has a value must recur.
CLOSED = "closed"  # An e-variable takes all that is left of its range.
SEARCH = "search"  # An open e-variable starts as short as it can, and lengthens on each way back.
EMPTY = "empty"
# Only patterns over Python's values have these. There a `Repeat` too is matched by a SEARCH.
ENTER = "enter"  # A postponed view is applied to the value that BRACKETS took for it.
EDGE = "edge"  # One end of a `Capture`, which takes no value.

LONG_RUN = 32
FURTHEST_CUT = 8  # How many searches back one search may cut. Those may then cut others.


class Range:
    """Pattern positions `start` to `stop`; moves narrow `low` and `high` towards each other."""

    __slots__ = ("children", "high", "low", "moves", "postponed", "start", "stop", "stuck")

    def __init__(self, start: int, stop: int) -> None:
        self.start = self.low = start
        self.stop = self.high = stop
        self.moves: list[Move] = []
        self.children: list[Range] = []
        self.stuck: bool = False
        self.postponed: Move | None = None  # The move that took its value, until it is entered.


class Move:
    """Takes tokens `start` to `stop` from the left or right of what is then `low` to `high`.

    A search may have a `hint`: the position of the symbol, or of the s-variable with a value, that
    must follow the open variable inside `depth` brackets. It is `cut_by` those later searches
    that show, by running out with no match of the pattern, that to lengthen it cannot help.
    """

    __slots__ = ("cut_by", "depth", "high", "hint", "kind", "left", "low", "owner", "start", "stop")

    def __init__(self, kind: str, left: bool, start: int, stop: int, low: int, high: int) -> None:
        self.kind = kind
        self.left = left
        self.start = start
        self.stop = stop
        self.low = low
        self.high = high
        self.hint: int | None = None
        self.depth: int = 0
        self.owner: int = 0  # Where its range starts.
        self.cut_by: tuple[Move, ...] = ()


def is_postponed(token: object) -> bool:
    """A view that makes a choice must wait until it is leftmost, as an open variable does. One that
    forbids must wait for the variables that it names."""
    return type(token) in (AnyOf, NoneOf) or (type(token) is Derived and token.searches)


class Plan:
    """The range tree of a pattern, and its moves in the order that they are made."""

    def __init__(self, pattern: Tokens, bound: Container[str] = ()) -> None:
        self.pattern = pattern
        self.pairs: dict[int, int] = partners(pattern)
        self.root = Range(0, len(pattern))
        self.moves: list[Move] = []
        known, fresh = set(), set()
        for token in pattern:
            variable = token.variable if type(token) is Capture else token
            if type(variable) is Var:
                if variable.fresh:
                    fresh.add(variable.name)
                elif variable.name in bound:
                    known.add(variable.name)
        known -= fresh
        self._known: set[str] = known.copy()
        self._ready: list[Range] = [self.root]
        self._searches: int = 0
        self._waiting: dict[str, list[Range]] = {}
        self._stuck: list[tuple[int, int, Range]] = []
        while self._ready or self._stuck:
            if self._ready:
                self._narrow(self._ready.pop())
            else:
                low, _, leftmost = heappop(self._stuck)
                if leftmost.stuck and leftmost.low == low:
                    if leftmost.postponed:
                        self._enter(leftmost)
                    else:
                        self._search(leftmost)
        if self._searches > 1:
            _Pruner(self, known).prune()

    def _narrow(self, span: Range) -> None:
        pattern = self.pattern
        if span.postponed:
            self._wait_to_enter(span)
            return
        while span.low < span.high:
            left = not self._is_open(span.low)
            if not left and span.high - span.low == 1:
                self._move(span, CLOSED, True, 1)
                return
            if not left and self._is_open(span.high - 1):
                span.stuck = True
                heappush(self._stuck, (span.low, len(self.moves), span))
                for end in (span.low, span.high - 1):
                    self._waiting.setdefault(getattr(pattern[end], "name", ""), []).append(span)
                return
            index = span.low if left else span.high - 1
            token = pattern[index]
            if index in self.pairs:
                other = self.pairs[index]
                opener = pattern[min(index, other)]
                if type(opener) is Capture:
                    self._move(span, EDGE, left, 1)
                    if not span.low <= other < span.high:
                        self._learn(opener.variable)
                    continue
                move = self._move(span, BRACKETS, left, abs(other - index) + 1)
                inside = Range(move.start + 1, move.stop - 1)
                inside.postponed = move if is_postponed(opener) else None
                span.children.append(inside)
                # The inside goes first: that is where sentences most often differ.
                self._ready += [span, inside]
                return
            if type(token) is Var:
                self._move(span, REPEAT if token.name in self._known else BIND, left, 1)
            else:
                length = self._symbols_from(span, index, 1 if left else -1)
                if length >= LONG_RUN:
                    self._move(span, RUN, left, length)
                else:
                    for _ in range(length):
                        self._move(span, SYMBOL, left, 1)
        self._move(span, EMPTY, True, 0)

    def _is_open(self, index: int) -> bool:
        token = self.pattern[index]
        if type(token) is Var:
            return token.long and token.name not in self._known
        return index in self.pairs and type(self.pattern[min(index, self.pairs[index])]) is Repeat

    def _wait_to_enter(self, span: Range) -> None:
        span.stuck = True
        if type(self.pattern[span.start - 1]) is not NoneOf:
            heappush(self._stuck, (span.low, len(self.moves), span))
            return
        named = {token.name for token in self.pattern[span.start : span.stop] if type(token) is Var}
        coming = named & {each.name for each in bound_variables(self.pattern)}
        if coming <= self._known:
            self._enter(span)
        else:
            self._waiting.setdefault(min(coming - self._known), []).append(span)

    def _enter(self, span: Range) -> None:
        """The patterns inside `AnyOf` and `NoneOf` get plans of their own."""
        taken, span.postponed, span.stuck = span.postponed, None, False
        assert taken is not None
        move = Move(ENTER, True, taken.start, taken.stop, taken.start, taken.stop)
        move.owner = taken.owner
        self.moves.append(move)
        if type(self.pattern[move.start]) is Derived:
            self._ready.append(span)
        else:
            for variable in bound_variables(self.pattern[move.start : move.stop]):
                self._learn(variable)

    def _symbols_from(self, span: Range, index: int, direction: int) -> int:
        end: int = index
        while span.low <= end < span.high and not issubclass(type(self.pattern[end]), Token):
            end += direction
        return abs(end - index)

    def _search(self, span: Range) -> None:
        span.stuck = False
        self._searches += 1
        move = self._move(span, SEARCH, True, self.pairs.get(span.low, span.low) - span.low + 1)
        self._ready.append(span)
        if (index := span.low) == span.high:
            return
        while self.pattern[index] is OPEN or self.pattern[index] is SEAL:
            index += 1
        token = self.pattern[index]
        if not isinstance(token, Token) or (
            type(token) is Var and token.kind == "s" and token.name in self._known
        ):
            move.hint, move.depth = index, index - span.low

    def _move(self, span: Range, kind: str, left: bool, length: int) -> Move:
        start = span.low if left else span.high - length
        move = Move(kind, left, start, start + length, span.low, span.high)
        move.owner = span.start
        span.moves.append(move)
        self.moves.append(move)
        if left:
            span.low += length
        else:
            span.high -= length
        if kind in (BIND, CLOSED, SEARCH) and type(self.pattern[start]) is Var:
            self._learn(self.pattern[start])
        return move

    def _learn(self, variable: Var) -> None:
        if not variable.anonymous:
            self._known.add(variable.name)
            for other in self._waiting.pop(variable.name, ()):
                if other.stuck:
                    other.stuck = False
                    self._ready.append(other)


class _Pruner:
    """Finds the lengthenings that cannot help.

    Say a search has run out, and the pattern has not matched since it opened. Going back to an
    earlier search is then in vain if the moves between the two change nothing that the rest reads.
    They may push the later search's start to the right, if its value matters to no move: it then
    tries only ends that it has tried. No call of an impure predicate may be left out.
    """

    def __init__(self, plan: Plan, known: set[str]) -> None:
        self.pattern, self.moves = plan.pattern, plan.moves
        # By the number of each move: the variables that it binds, and the ranges that it changes.
        self.changes: list[set[str | int]] = []
        self.last_read: dict[str | int, int] = {}
        self.last_impure = -1
        for number, move in enumerate(self.moves):
            variables, names = self.named_by(move, plan.pairs)
            ranges = {move.start + 1} if move.kind == ENTER else {move.owner}
            if move.kind == BRACKETS:
                ranges.add(move.start + 1)
            self.changes.append({*ranges, *(names - known)})
            self.last_read |= dict.fromkeys([*ranges, *names], number)
            if move.kind == EDGE:  # The other edge needs to know where this one is.
                edge = -1 - min(move.start, plan.pairs[move.start])
                self.changes[-1].add(edge)
                self.last_read[edge] = number
            if move.kind != EDGE and move.stop - move.start == 1:
                known |= names
            if any(not test.pure for each in variables for test in each.restrictions):
                self.last_impure = number

    def named_by(self, move: Move, pairs: dict[int, int]) -> tuple[list[Var], set[str]]:
        tokens = self.pattern[move.start : move.stop]
        if move.kind == EDGE:
            tokens = (self.pattern[min(move.start, pairs[move.start])],)
        elif move.kind == BRACKETS or (move.kind == ENTER and type(tokens[0]) is Derived):
            tokens = tokens[:1]  # The inside has moves of its own.
        variables = [each.variable if type(each) is Capture else each for each in tokens]
        variables = [each for each in variables if type(each) is Var]
        names = {name for each in tokens if type(each) is Derived for name in each.inputs}
        return variables, names | {each.name for each in variables if not each.anonymous}

    def prune(self) -> None:
        for number, move in enumerate(self.moves):
            if move.kind == SEARCH:
                for earlier in self.cut_searches(number):
                    earlier.cut_by += (move,)

    def cut_searches(self, last: int) -> list[Move]:
        later = self.moves[last]
        variable = self.pattern[later.start]
        may_shift = type(variable) is Var and not variable.restrictions
        may_shift = may_shift and self.last_read.get(variable.name, last) == last
        found: list[Move] = []
        strides: set[object] = set()  # The variables whose lengths say how far the start shifts.
        for number in range(last - 1, self.last_impure, -1):
            move, changed = self.moves[number], self.changes[number]
            if move.owner == later.owner and move.kind != ENTER:
                token = self.pattern[move.start]
                is_backward = move.kind == SEARCH and type(token) is Repeat
                if not (may_shift and move.left) or is_backward:
                    break
                changed = changed - {later.owner}
                if move.kind == REPEAT and token.long:
                    strides.add(token.name)
            if any(self.last_read[each] >= last or each in strides for each in changed):
                break
            if move.kind == SEARCH:
                found.append(move)
                # A search further back would start this one again, further to the left.
                if move.owner == later.owner or len(found) == FURTHEST_CUT:
                    break
        return found

"""Planning: a pattern becomes a range tree, and the moves that match it.

A range is a stretch of the pattern whose two borders in the subject are known. A move takes a token
off one end of a range. Brackets give the range a child. Only when no range allows a move does the
leftmost e-variable open, which is what gives Refal-5's order of matches.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import TYPE_CHECKING, Any

from ..model.tree import OPEN, SEAL, Marker, Token, Tokens, Var, partners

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

LONG_RUN = 32


class Range:
    """Pattern positions `start` to `stop`; moves narrow `low` and `high` towards each other."""

    __slots__ = ("children", "high", "low", "moves", "start", "stop", "stuck")

    def __init__(self, start: int, stop: int) -> None:
        self.start = self.low = start
        self.stop = self.high = stop
        self.moves: list[Move] = []
        self.children: list[Range] = []
        self.stuck = False


class Move:
    """Takes tokens `start` to `stop` from the left or right of what is then `low` to `high`.

    A search may have a `hint`: the position of the symbol, or of the s-variable with a value, that
    must follow the open variable inside `depth` brackets.
    """

    __slots__ = ("depth", "high", "hint", "kind", "left", "low", "start", "stop")

    def __init__(self, kind: str, left: bool, start: int, stop: int, low: int, high: int) -> None:
        self.kind = kind
        self.left = left
        self.start = start
        self.stop = stop
        self.low = low
        self.high = high
        self.hint: int | None = None
        self.depth = 0


class Plan:
    """The range tree of a pattern, and its moves in the order that they are made."""

    def __init__(self, pattern: Tokens, bound: Container[str] = ()) -> None:
        self.pattern = pattern
        self.pairs = partners(pattern)
        self.root = Range(0, len(pattern))
        self.moves: list[Move] = []
        variables = [token for token in pattern if type(token) is Var]
        fresh = {var.name for var in variables if var.fresh}
        self._known = {var.name for var in variables if var.name in bound} - fresh
        self._ready = [self.root]
        self._waiting: dict[str, list[Range]] = {}
        self._stuck: list[tuple[int, int, Range]] = []
        while self._ready or self._stuck:
            if self._ready:
                self._narrow(self._ready.pop())
            else:
                low, _, leftmost = heappop(self._stuck)
                if leftmost.stuck and leftmost.low == low:
                    self._search(leftmost)

    def _narrow(self, span: Range) -> None:
        pattern = self.pattern
        while span.low < span.high:
            left = not self._is_open(pattern[span.low])
            if not left and span.high - span.low == 1:
                self._move(span, CLOSED, True, 1)
                return
            if not left and self._is_open(pattern[span.high - 1]):
                span.stuck = True
                heappush(self._stuck, (span.low, len(self.moves), span))
                for end in (span.low, span.high - 1):
                    self._waiting.setdefault(pattern[end].name, []).append(span)
                return
            index = span.low if left else span.high - 1
            token = pattern[index]
            if type(token) is Marker:
                move = self._move(span, BRACKETS, left, abs(self.pairs[index] - index) + 1)
                inside = Range(move.start + 1, move.stop - 1)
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

    def _is_open(self, token: Any) -> bool:
        return type(token) is Var and token.long and token.name not in self._known

    def _symbols_from(self, span: Range, index: int, direction: int) -> int:
        end = index
        while span.low <= end < span.high and not isinstance(self.pattern[end], Token):
            end += direction
        return abs(end - index)

    def _search(self, span: Range) -> None:
        span.stuck = False
        move = self._move(span, SEARCH, True, 1)
        index = span.low
        while self.pattern[index] is OPEN or self.pattern[index] is SEAL:
            index += 1
        token = self.pattern[index]
        if not isinstance(token, Token) or (
            type(token) is Var and token.kind == "s" and token.name in self._known
        ):
            move.hint, move.depth = index, index - span.low
        self._ready.append(span)

    def _move(self, span: Range, kind: str, left: bool, length: int) -> Move:
        start = span.low if left else span.high - length
        move = Move(kind, left, start, start + length, span.low, span.high)
        span.moves.append(move)
        self.moves.append(move)
        if left:
            span.low += length
        else:
            span.high -= length
        if kind in (BIND, CLOSED, SEARCH) and not self.pattern[start].anonymous:
            name = self.pattern[start].name
            self._known.add(name)
            for other in self._waiting.pop(name, ()):
                if other.stuck:
                    other.stuck = False
                    self._ready.append(other)
        return move

"""A sequence that changes at its ends without being copied, while its old versions stay whole.

After a pop, the slot that a push would fill belongs to the old version. So the new terms start a
chunk of their own. The chunks lie in two linked stacks, one from each end, which versions share.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from ....model.freeing import anchored, freed_in_a_loop

if TYPE_CHECKING:
    from .run import Run
    from .terms import Range

# A range of a list, the stack under it or None, and the number of terms in both.
Stack: TypeAlias = tuple[list[Any], int, int, Any, int]

TERMS_TO_A_LOOK = 32  # So many can be copied in the time of one look at the ends.
_COPIED: Stack = [], 0, 0, None, 0  # The back, once the front is one list with all the terms.


def stacked(chunk: Range, under: Stack | None) -> Stack:
    vector, low, high = chunk
    return vector, low, high, under, high - low + (under[4] if under else 0)


def _chunks(stack: Stack | None) -> list[Range]:
    chunks = []
    while stack:
        chunks.append(stack[:3])
        stack = stack[3]
    return chunks


def _halved(chunks: list[Range]) -> tuple[Stack, Stack]:
    """Share two chunks or more between the stacks."""
    front: Any = None
    back: Any = None
    for chunk in reversed(chunks[: len(chunks) // 2]):
        front = anchored(stacked(chunk, front))
    for chunk in chunks[len(chunks) // 2 :]:
        back = anchored(stacked(chunk, back))
    return front, back


@freed_in_a_loop("stacks")
class Chunked:
    """Stands for a vector. Any range of it may be held, and terms near its ends may be indexed."""

    __slots__ = ("looks", "run", "size", "stacks")

    def __init__(self, run: Run, front: Stack, back: Stack) -> None:
        self.run = run
        self.stacks = front, back  # Replaced as one, since another thread may read a stored value.
        self.size = front[4] + back[4]
        self.looks = 0

    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice:
            return [self[each] for each in range(index.start, index.stop)]
        stack, back = self.stacks
        is_front = index < stack[4]
        if not is_front:
            stack, index = back, self.size - 1 - index
        passed = 0
        while index >= stack[2] - stack[1]:
            index -= stack[2] - stack[1]
            stack = stack[3]
            passed += 1
        if passed > 8:  # One end is being read through the other's stack.
            self.stacks = _halved(self.chunks())
        return stack[0][stack[1] + index if is_front else stack[2] - 1 - index]

    def chunks(self) -> list[Range]:
        front, back = self.stacks
        return _chunks(front) + _chunks(back)[::-1]

    def leaves(self, low: int, high: int) -> list[Range]:
        vector, low, high = whole = self.trimmed(low, high)
        return [whole] if type(vector) is list else vector.chunks()

    def trimmed(self, low: int, high: int) -> Range:
        """Give a range as one of a list, or else as the whole of a `Chunked`."""
        front: Any
        back: Any
        (front, back), right = self.stacks, self.size - high
        if back is _COPIED:
            return front[0], low, high
        if not low and not right:
            return self, 0, high
        if low == high:
            return [], 0, 0
        while True:
            while front and low >= front[2] - front[1]:
                low -= front[2] - front[1]
                front = front[3]
            while back and right >= back[2] - back[1]:
                right -= back[2] - back[1]
                back = back[3]
            if front and back:
                break
            only = front or back
            if not only[3]:
                return only[0], only[1] + low, only[2] - right
            front, back = _halved(_chunks(front) or _chunks(back)[::-1])
        if low:
            front = front[0], front[1] + low, front[2], front[3], front[4] - low
        if right:
            back = back[0], back[1], back[2] - right, back[3], back[4] - right
        rest = Chunked(self.run, front, back)
        rest.looks = self.looks
        return rest, 0, rest.size

    def ends(self, low: int, high: int) -> Range:
        """Give a range whose ends can be indexed. A long scan is worth a copy."""
        front, back = self.stacks
        if low >= front[2] - front[1] or self.size - high >= back[2] - back[1]:
            return self.trimmed(low, high)
        self.looks += 1
        if self.looks * TERMS_TO_A_LOOK > self.size + 16 * TERMS_TO_A_LOOK:
            return self.force(low, high)
        return self, low, high

    def force(self, low: int, high: int) -> Range:
        """Give a range as one of a list. The copy then serves all the ranges of this vector."""
        if self.stacks[1] is _COPIED:
            return self.stacks[0][0], low, high
        self.looks += (high - low) // TERMS_TO_A_LOOK + 1
        is_most = 2 * self.looks * TERMS_TO_A_LOOK > self.size  # Read by now, in one go or many.
        terms: list[Any] = []
        for vector, start, stop in self.chunks() if is_most else self.leaves(low, high):
            terms += vector[start:stop]
        self.run.charge(len(terms) // 3)
        if not is_most:
            return terms, 0, high - low
        self.stacks = stacked((terms, 0, self.size), None), _COPIED
        return terms, low, high

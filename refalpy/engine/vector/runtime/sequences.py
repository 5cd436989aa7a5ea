"""Joining, comparing and searching ranges.

No range ever sees its vector change. But the room past a vector's end, and the `FREE` slots before
its start, belong to whichever range gets there first: those are the margins.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.errors import LimitExceeded
from ....world.context import check_time
from .terms import NOTHING, PLAIN, Many, Range, Seal, Stopped, bring_out, items_of

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ....model.tree import Restriction
    from .run import Run

FREE = object()
EDGE = object()  # Comes before a margin.
SHORT = 48  # Copying so few terms costs less than remembering to.


class Deferred:
    """Stands for the vector of a concatenation that no match has yet looked into."""

    __slots__ = ("first", "run", "second")

    def __init__(self, run: Run, first: Range, second: Range | None) -> None:
        self.run = run
        self.first = first
        self.second = second  # None once `first` is the whole.

    def force(self) -> Range:
        if self.second is not None:
            self.first, self.second = _gather(self.run, _leaves([self.second, self.first])), None
        return self.first


def _leaves(pending: list[Range]) -> list[Range]:
    leaves: list[Range] = []
    while pending:
        part = pending.pop()
        if type(part[0]) is list:
            leaves.append(part)
        else:
            first, second = part[0].first, part[0].second
            pending += (first,) if second is None else (second, first)
    return leaves


def read_only(whole: Range) -> list[Any]:
    """As `items_of`, but it writes in no margin, so the range may be another thread's."""
    items: list[Any] = []
    for vector, low, high in _leaves([whole[0].inside if type(whole[0]) is Seal else whole]):
        items += vector[low:high]
    return items


def _gather(run: Run, leaves: list[Range]) -> Range:
    """Copy the other ranges into the margins of the longest, or else all into a new vector."""
    lengths = [high - low for _, low, high in leaves]
    longest = lengths.index(max(lengths))
    before: list[Any] = []
    after: list[Any] = []
    for index, (vector, low, high) in enumerate(leaves):
        if index != longest:
            (before if index < longest else after).extend(vector[low:high])
    vector, low, high = leaves[longest]
    size = len(before) + high - low + len(after)
    fits_left = not before or (low > len(before) and vector[low - 1] is FREE)
    if fits_left and (not after or _can_append(vector, low, high)):
        vector[low - len(before) : low] = before
        vector += after
        run.charge((len(before) + len(after)) // 3)
        return vector, low - len(before), high + len(after)
    run.charge(size // 3)
    whole = [*before, *vector[low:high], *after]
    return _with_margin(whole, size // 2) if before else (whole, 0, size)


def _with_margin(terms: list[Any], margin: int) -> Range:
    vector = [FREE] * (1 + margin)
    vector[0] = EDGE
    vector += terms
    return vector, 1 + margin, len(vector)


def _outgrows(vector: list[Any], low: int) -> bool:
    """Tell, once for each vector, that a range has used up its margin and earned a wider one."""
    if low and vector[0] is EDGE and (low == 1 or vector[low - 1] is FREE):
        vector[0] = None
        return True
    return False


def _can_append(vector: list[Any], low: int, high: int) -> bool:
    # A queue must now and then leave behind what it has dropped.
    return high == len(vector) and low <= 2 * (high - low) + SHORT


def join(run: Run, first: Range, second: Range) -> Range:
    vector, low, high = first
    other, start, stop = second
    if low == high:
        return second
    if start == stop:
        return first
    if type(vector) is not list and vector.second is None:
        return join(run, vector.first, second)
    if type(other) is not list and other.second is None:
        return join(run, first, other.first)
    size = high - low + stop - start
    if size > run.max_nodes:
        raise LimitExceeded("max_nodes", run.max_nodes)
    if type(vector) is list and type(other) is list:
        if vector is other and high == start:
            return vector, low, stop
        if high - low <= stop - start:
            if high - low <= SHORT and start > high - low and other[start - 1] is FREE:
                other[stop - size : start] = vector[low:high]
                return other, stop - size, stop
            if high - low <= SHORT and (size <= 2 * SHORT or _outgrows(other, start)):
                margin = min(size, run.max_nodes - size)
                return _with_margin(vector[low:high] + other[start:stop], margin)
        elif stop - start <= SHORT and _can_append(vector, low, high):
            vector += other[start:stop]
            return vector, low, low + size
        if size <= 2 * SHORT:
            return vector[low:high] + other[start:stop], 0, size
    return Deferred(run, kept(*first), kept(*second)), 0, size


def push_right(run: Run, vector: Any, low: int, high: int, term: Any) -> Range:
    if type(vector) is list:
        if high < len(vector):
            if vector[high] is term:
                return vector, low, high + 1
        elif high < run.max_nodes and (not low or low <= 2 * (high - low) + SHORT):
            vector.append(term)
            return vector, low, high + 1
    return join(run, (vector, low, high), ([term], 0, 1))


def push_left(run: Run, term: Any, vector: Any, low: int, high: int) -> Range:
    if type(vector) is list and low:
        if vector[low - 1] is FREE:
            vector[low - 1] = term
        if vector[low - 1] is term:
            return vector, low - 1, high
    return join(run, ([term], 0, 1), (vector, low, high))


def concat(run: Run, *parts: Any) -> Range:
    """Join ranges, and lists of terms, outwards from the longest, whose margins may then serve."""
    ranges = [part if type(part) is tuple else (part, 0, len(part)) for part in parts]
    lengths = [high - low for _, low, high in ranges]
    longest = lengths.index(max(lengths))
    whole: Range = ranges[longest]
    for part in reversed(ranges[:longest]):
        whole = join(run, part, whole)
    for part in ranges[longest + 1 :]:
        whole = join(run, whole, part)
    return whole


def kept(vector: Any, low: int, high: int) -> Range:
    """Give a range to keep. One that is tiny beside its vector moves out, so that may be freed."""
    if type(vector) is list and (high - low) ** 2 + SHORT * 4 < len(vector):
        return (vector[low:high], 0, high - low) if low < high else NOTHING
    return vector, low, high


def spread(term: Any) -> Range:
    return term.inside if type(term) is Many else ([term], 0, 1)


def held(vector: Any, low: int, high: int) -> Any:
    """Give a range as one item for `surround`."""
    return vector[low] if high - low == 1 else Many((vector, low, high))


def surround(run: Run, before: list[Any], middle: Range, after: list[Any]) -> Range:
    """Put a result between what a loop has gathered: terms and `Many`, those after it reversed."""
    parts: list[Any] = []
    for items in before, [Many(middle)], after[::-1]:
        if Many not in map(type, items):
            parts.append(items)
            continue
        parts.append([])
        for item in items:
            if type(item) is not Many:
                parts[-1].append(item)
            elif item.inside[2] - item.inside[1] <= SHORT:
                parts[-1] += items_of(item.inside)
            else:
                parts += item.inside, []
    return concat(run, *parts)


def length_of(term: Any) -> int:
    return term.inside[2] - term.inside[1] if type(term) is Many else 1


def same_terms(one: Any, other: Any) -> bool:
    """Compare two terms. What they share is not looked into, nor is any pair looked into twice."""
    if type(one) is not tuple or type(other) is not tuple:
        return bool(one == other)
    pending = [(one, other)]
    seen = set()
    while pending:
        one, other = pending.pop()
        if one[2] - one[1] != other[2] - other[1]:
            return False
        if one[0] is other[0] and one[1] == other[1]:
            continue
        if type(one[0]) is Seal:
            pending.append((one[0].inside, other[0].inside))
            continue
        ours, theirs = items_of(one), items_of(other)
        if tuple not in map(type, ours):
            if ours != theirs:
                return False
            continue
        for a, b in zip(ours, theirs, strict=True):
            if a is b:
                continue
            if type(a) is not tuple or type(b) is not tuple:
                if a != b:
                    return False
            elif (id(a), id(b)) not in seen:
                seen.add((id(a), id(b)))
                pending.append((a, b))
    return True


def seek(vector: list[Any], low: int, high: int, symbol: Any) -> Iterator[int]:
    """Yield each position that holds the symbol."""
    while low < high:
        if type(symbol) in PLAIN:  # Others may raise a ValueError of their own.
            try:
                low = vector.index(symbol, low, high)
            except ValueError:
                return
        if vector[low] == symbol:
            yield low
        low += 1


def seek_inside(vector: list[Any], low: int, high: int, symbol: Any) -> Iterator[int]:
    """Yield each position of a bracketed term that may start with the symbol."""
    for position in range(low, high):
        term = vector[position]
        if type(term) is tuple:
            inside, start, stop = term
            if type(inside) is not list or (start < stop and inside[start] == symbol):
                yield position


def accepts(run: Run, restriction: Restriction, whole: Range) -> bool:
    for term in bring_out(items_of(whole)):
        try:
            is_accepted = bool(restriction.accepts(term))
        except StopIteration as error:
            raise Stopped(error) from None
        if run.is_timed:
            check_time()
        if not is_accepted:
            return False
    return True

"""Joining, comparing and searching ranges.

No range ever sees its vector change. But the room past a vector's end, and the `FREE` slots before
its start, belong to whichever range gets there first: those are the margins.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.errors import LimitExceeded
from ....model.freeing import anchored, freed_in_a_loop
from ....world.context import check_time
from .chunks import Chunked, stacked
from .terms import NOTHING, PLAIN, Link, Many, Range, Seal, Stopped, bring_out, items_of

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ....model.tree import Restriction
    from .run import Run

FREE = object()
EDGE = object()  # Comes before a margin.
SHORT = 48  # Copying so few terms costs less than remembering to.
TINY = 8  # So few are likely to be a record, which will not grow and needs no margin.


@freed_in_a_loop("first", "second")
class Deferred:
    """Stands for the vector of a concatenation that no match has yet looked into."""

    __slots__ = ("first", "run", "second")

    def __init__(self, run: Run, first: Range, second: Range | None) -> None:
        self.run = run
        self.first = first
        self.second = second  # None once `first` is the whole.

    def force(self, low: int, high: int) -> Range:
        """Give it as a range of a list. Unlike a `Chunked`, it is only ever held whole."""
        if self.second is not None:
            self.first, self.second = _gather(self.run, _leaves([self.second, self.first])), None
        return self.first

    ends = force


def _leaves(pending: list[Range]) -> list[Range]:
    leaves: list[Range] = []
    while pending:
        part = pending.pop()
        if type(part[0]) is list:
            leaves.append(part)
        elif type(part[0]) is not Deferred:
            leaves += part[0].leaves(part[1], part[2])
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
    size = high - low + stop - start
    if size > run.max_nodes:
        raise LimitExceeded("max_nodes", run.max_nodes)
    if type(vector) is list and type(other) is list:
        if vector is other and high == start:
            return vector, low, stop
        if high - low <= stop - start:
            if high - low <= SHORT:
                if start > high - low and other[start - 1] is FREE:
                    other[stop - size : start] = vector[low:high]
                    return other, stop - size, stop
                if size <= 2 * SHORT or _outgrows(other, start):
                    margin = min(size, run.max_nodes - size)
                    return _with_margin(vector[low:high] + other[start:stop], margin)
                if start:
                    return _in_two_chunks(run, first, kept(*second))
        elif stop - start <= SHORT:
            if _can_append(vector, low, high):
                vector += other[start:stop]
                return vector, low, low + size
            if size > 2 * SHORT and high < len(vector):
                return _in_two_chunks(run, kept(*first), second)
        if size <= 2 * SHORT:
            return vector[low:high] + other[start:stop], 0, size
    elif type(vector) is Link:
        return join(run, vector.inside, second)
    elif type(other) is Link:
        return join(run, first, other.inside)
    elif type(vector) is Deferred and vector.second is None:
        return join(run, vector.first, second)
    elif type(other) is Deferred and other.second is None:
        return join(run, first, other.first)
    elif type(other) is Chunked and type(vector) is list and high - low <= SHORT:
        return _onto_front(run, first, other.trimmed(start, stop))
    elif type(vector) is Chunked and type(other) is list and stop - start <= SHORT:
        return _onto_back(run, vector.trimmed(low, high), second)
    elif Chunked in (type(vector), type(other)):
        # A few terms of a long value are as short as any others.
        if type(vector) is Chunked and high - low <= SHORT:
            return join(run, (vector[low:high], 0, high - low), second)
        if type(other) is Chunked and stop - start <= SHORT:
            return join(run, first, (other[start:stop], 0, stop - start))
    return Deferred(run, kept(*first), kept(*second)), 0, size


def _in_two_chunks(run: Run, first: Range, second: Range) -> Range:
    """The short one is copied, so that it keeps no large vector alive."""
    (vector, low, high), (other, start, stop) = first, second
    if high - low <= SHORT:
        vector, low, high = vector[low:high], 0, high - low
    else:
        other, start, stop = other[start:stop], 0, stop - start
    front, back = (vector, low, high, None, high - low), (other, start, stop, None, stop - start)
    return Chunked(run, front, back), 0, high - low + stop - start


def _onto_front(run: Run, short: Range, long: Range) -> Range:
    """Put terms in a copy of the first chunk if that is short, and else in a new one."""
    chunked = long[0]
    if type(chunked) is list:
        return join(run, short, long)
    terms, (front, back) = short[0][short[1] : short[2]], chunked.stacks
    vector, low, high, under, _ = front
    if high - low <= SHORT:
        front = stacked((terms + vector[low:high], 0, len(terms) + high - low), under)
    else:
        front = stacked((terms, 0, len(terms)), anchored(front))
    return Chunked(run, front, back), 0, long[2] + len(terms)


def _onto_back(run: Run, long: Range, short: Range) -> Range:
    chunked = long[0]
    if type(chunked) is list:
        return join(run, long, short)
    terms, (front, back) = short[0][short[1] : short[2]], chunked.stacks
    vector, low, high, under, _ = back
    if _can_append(vector, low, high):
        vector += terms
        back = stacked((vector, low, len(vector)), under)
    elif high - low <= SHORT:
        back = stacked((vector[low:high] + terms, 0, high - low + len(terms)), under)
    else:
        back = stacked((terms, 0, len(terms)), anchored(back))
    return Chunked(run, front, back), 0, long[2] + len(terms)


def push_right(run: Run, vector: Any, low: int, high: int, term: Any) -> Range:
    if type(vector) is list:
        if high < len(vector):
            if vector[high] is term:
                return vector, low, high + 1
        elif high < run.max_nodes and (not low or low <= 2 * (high - low) + SHORT):
            vector.append(term)
            return vector, low, high + 1
    elif type(vector) is Chunked and not low and high < run.max_nodes:
        front, (top, start, stop, under, size) = vector.stacks
        popped = vector.size - high
        if 0 <= (left := stop - start - popped) < SHORT:  # A stack's usual step, in one go.
            back = [*top[start : start + left], term], 0, left + 1, under, size - popped + 1
            return Chunked(run, front, back), 0, high + 1
    return join(run, (vector, low, high), ([term], 0, 1))


def push_left(run: Run, term: Any, vector: Any, low: int, high: int) -> Range:
    if type(vector) is list:
        if low:
            if vector[low - 1] is FREE:
                vector[low - 1] = term
            if vector[low - 1] is term:
                return vector, low - 1, high
        if high - low < TINY:
            return [term, *vector[low:high]], 0, high - low + 1
    elif type(vector) is Chunked and high == vector.size < run.max_nodes:
        (top, start, stop, under, size), back = vector.stacks
        if 0 <= (left := stop - start - low) < SHORT:
            front = [term, *top[start + low : stop]], 0, left + 1, under, size - low + 1
            return Chunked(run, front, back), 0, high - low + 1
    return join(run, ([term], 0, 1), (vector, low, high))


def concat(run: Run, *parts: Any) -> Range:
    """Join ranges, and lists of terms, outwards from the longest, whose margins may then serve."""
    terms: list[Any] = []
    for part in parts:
        if type(part) is not tuple:
            terms += part
        elif part[2] - part[1] < TINY and type(part[0]) is list:
            terms += part[0][part[1] : part[2]]
        else:
            break
    else:
        if len(terms) <= run.max_nodes:
            return terms, 0, len(terms)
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
    if type(vector) is Chunked and 2 * (high - low) < vector.size:
        vector, low, high = vector.trimmed(low, high)
        return kept(vector, low, high)
    return vector, low, high


def spread(term: Any) -> Range:
    return term.inside if type(term) is Many else ([term], 0, 1)


def held(vector: Any, low: int, high: int) -> Any:
    """Give a range as one item for `surround`."""
    return vector[low] if high - low == 1 else Many((vector, low, high))


def surround(run: Run, before: list[Any], middle: Range, after: list[Any]) -> Range:
    """Put a result between what a loop has gathered: terms and `Many`, those after it reversed."""
    if not after and Many not in map(type, before):
        return join(run, (before, 0, len(before)), middle)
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

"""What the code of sentences over Python's own values calls.

Each value is held as a `PyValue`, in a variable too, so that the census never counts a user's data.
A run is a stretch of a vector or of a user's sequence, and these functions take either.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.python_tree import MISSING as MISSING
from ....model.python_tree import PyValue, value_of
from ....model.shapes import shape_of as shape_of
from ....world.context import check_time
from ...machine.driver import core

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from .run import Run

same_value = core.are_same_values


def values_in(sequence: Any, low: int, high: int) -> list[object]:
    return [value_of(sequence[index]) for index in range(low, high)]


def terms_of(values: Iterable[object]) -> list[PyValue]:
    return list(map(PyValue, values))


def derived(tuples: Iterable[tuple[object, ...]]) -> Iterator[list[PyValue]]:
    return map(terms_of, tuples)


def same_items(one: Any, low: int, high: int, other: Any, start: int, stop: int) -> bool:
    if high - low != stop - start:
        return False
    for index in range(high - low):
        if not same_value(value_of(one[low + index]), value_of(other[start + index])):
            return False
    return True


def satisfies(run: Run, predicate: Callable[[Any], object], value: object) -> object:
    if run.is_timed:
        check_time()
    return predicate(value)

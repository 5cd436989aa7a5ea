"""Which of Python's own values may be looked at early, or cross to a worker and back.

A rule gives back the user's own objects, as they are when its turn comes. A worker could do
neither, so it gets only scalars, which never change and whose identity means nothing.
"""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, Any

from ...model.python_tree import PyValue

if TYPE_CHECKING:
    from collections.abc import Iterable

_SCALARS = frozenset((type(None), bool, int, float, str, bytes))


def is_scalar(value: object) -> bool:
    return type(value) in _SCALARS and value == value  # A NaN is known only by its identity.


def has_only_scalars(tokens: Iterable[object]) -> bool:
    return all(is_scalar(each.value) for each in tokens if type(each) is PyValue)


def first_object(tokens: Iterable[object], most: float = inf) -> type | None:
    """Look through lists, tuples and dicts, and give the class of a value that is no scalar: one
    that may have an identity, and code of its own. After `most` values, any container counts."""
    pending: list[Any] = [each.value for each in tokens if type(each) is PyValue]
    seen = set()
    for value in pending:
        if is_scalar(value) or id(value) in seen:
            continue
        if type(value) not in (list, tuple, dict) or len(pending) + len(value) > most:
            return type(value)
        seen.add(id(value))
        pending += [*value, *value.values()] if type(value) is dict else value
    return None

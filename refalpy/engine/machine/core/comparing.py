"""Opening Python's values, and telling whether two are the same."""

from __future__ import annotations

from typing import Any

from ....model.python_tree import MISSING
from ....model.shapes import known_shapes, shape_of
from ...host import let_python_run
from .layout import Int, fallible, inline, native

UNREMEMBERED = 200  # Pairs. Only a longer comparison looks out for shared parts and for cycles.

shapes: dict[type, Any] = known_shapes


@inline
def is_scalar(value: object) -> bool:
    """These are the leaves of most data. `searchers.py` lists them too."""
    if type(value) is str or type(value) is int or type(value) is float:
        return True
    return value is None or value is True or value is False


@fallible
def shape_for(value: object) -> Any:
    if is_scalar(value):
        return None
    kind = type(value)
    shape = shapes.get(kind, MISSING)
    return shape_of(kind) if shape is MISSING else shape


@native
def attributes_of(value: object, names: tuple[str, ...]) -> list[object]:
    parts: list[object] = []
    for name in names:
        parts.append(getattr(value, name, MISSING))
    return parts


@native
def parts_of(value: Any, shape: Any) -> list[object]:
    """Give a new list."""
    if type(value) is list or type(value) is tuple:
        return list(value)
    if type(value) is dict:
        exact: dict[object, object] = value
        return list(exact.values())
    names = shape.names
    return list(shape.parts(value)) if names is None else attributes_of(value, names)


@native
def equal_leaves(one: Any, other: Any) -> bool:
    """A value whose `==` has no truth value, such as an array, equals only itself."""
    if type(one) is str or type(one) is int:
        return bool(one == other)
    if hasattr(one, "__array_ufunc__") and getattr(one, "shape", ()) != ():
        return False
    answer = one == other
    try:
        return bool(answer)
    except (TypeError, ValueError):
        return False


@native
def add_pairs(pending: list[object], one: Any, other: Any, shape: Any) -> bool:
    """Add the pairs of parts that must be the same, or tell that the two already differ."""
    if shape.names is not None:
        for name in shape.compared:
            pending.append(getattr(one, name, MISSING))
            pending.append(getattr(other, name, MISSING))
        return True
    if isinstance(one, dict):
        for name, part in list(one.items()):
            pending.append(part)
            pending.append(other.get(name, MISSING))
        return len(one) == len(other)
    ours: list[object] = parts_of(one, shape)
    theirs: list[object] = parts_of(other, shape)
    index: Int
    for index in range(len(ours) if len(ours) == len(theirs) else 0):
        pending.append(ours[index])
        pending.append(theirs[index])
    return len(ours) == len(theirs)


@native
def same_parts(one: object, other: object) -> bool:
    """Compare breadth first, so that a difference near the root is found at once."""
    pending: list[object] = [one, other]
    seen = None
    index: Int = 0
    while index < len(pending):
        one, other = pending[index], pending[index + 1]
        index += 2
        if one is other:
            continue
        if type(one) is not type(other):
            return False
        shape = shape_for(one)
        if shape is None:
            if not equal_leaves(one, other):
                return False
            continue
        if index > 2 * UNREMEMBERED:
            let_python_run()
            seen = seen or set()
            if (pair_id := (id(one), id(other))) in seen:
                continue
            seen.add(pair_id)
        if not add_pairs(pending, one, other, shape):
            return False
    return True


@fallible
def same_value(one: object, other: object) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if type(one) is str:
        text: str = one
        other_text: str = other  # type: ignore[assignment]
        return text == other_text
    return equal_leaves(one, other) if shape_for(one) is None else same_parts(one, other)


def are_same_values(one: object, other: object) -> bool:
    """Tell whether a repeated variable would take both."""
    return same_value(one, other)

"""Which of Python's values the walk opens, what their parts are, and how they are rebuilt."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .python_tree import MISSING

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

_MOST_KNOWN = 10_000  # Classes. A program may make them without end.


class Shape:
    """How to open the values of one class. As it stands, it is a sequence of its items."""

    # If the parts are attributes, their names. One that is not set is the part MISSING.
    names: tuple[str, ...] | None = None
    # The attributes that decide whether two values are the same, if `names` is given.
    compared: tuple[str, ...] = ()
    # What `rewrite` passes a rule's values through, with the values that they replace.
    settle: Callable[[list[Any], list[Any]], list[Any]] | None = None

    def parts(self, value: Any) -> Sequence[object]:
        if self.names is None:
            return list(value)
        return [getattr(value, name, MISSING) for name in self.names]

    def rebuild(self, value: Any, parts: list[object]) -> object:
        """Give a new value with these parts. It may keep the list."""
        return parts if type(value) is list else type(value)(parts)


class DictShape(Shape):
    """The parts are the values, and a path names them by their keys."""

    def parts(self, value: Any) -> Sequence[object]:
        return list(value.values())

    def rebuild(self, value: Any, parts: list[object]) -> object:
        return dict(zip(value, parts, strict=True))


class _Dataclass(Shape):
    def __init__(self, kind: Any) -> None:
        from dataclasses import fields

        self.names = tuple(field.name for field in fields(kind))
        self.compared = tuple(field.name for field in fields(kind) if field.compare)

    def rebuild(self, value: Any, parts: list[object]) -> object:
        return type(value)(*parts)


# The engines read this table themselves, and ask `shape_of` for a class that it lacks.
known_shapes: dict[type, Shape | None] = {}


def shape_of(kind: type) -> Shape | None:
    """Give None for the class of a leaf."""
    if kind not in known_shapes:
        if len(known_shapes) > _MOST_KNOWN:
            known_shapes.clear()
        shape = known_shapes[kind] = _find_shape(kind)
        return shape
    return known_shapes.get(kind)


def _find_shape(kind: type) -> Shape | None:
    if hasattr(kind, "__dataclass_fields__"):
        return _Dataclass(kind)
    if kind is dict:
        return DictShape()
    return Shape() if kind is list or kind is tuple else None

"""What a shape is, and the shapes of lists, dicts and tuples."""

from __future__ import annotations

from .hints import TYPE_CHECKING, Any, TypeVar
from .python_tree import MISSING

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence

_Value = TypeVar("_Value")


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
        if type(value) is list:
            return parts
        new = _copy(value)
        new[:] = parts
        return new

    def updated(self, value: Any, changes: Mapping[str, object]) -> object:
        """Give a copy in which some of the parts in `names` are changed."""
        names = self.names or ()
        for name in changes:
            if name not in names:
                raise TypeError(
                    f"update: {type(value).__name__} has no field {name!r}; "
                    f"its fields are: {', '.join(names) or 'none'}"
                )
        parts = [changes.get(name, getattr(value, name, MISSING)) for name in names]
        return self.rebuild(value, parts)


class DictShape(Shape):
    """The parts are the values, and a path names them by their keys."""

    def parts(self, value: Any) -> Sequence[object]:
        return list(value.values())

    def rebuild(self, value: Any, parts: list[object]) -> object:
        if len(value) != len(parts):
            raise RuntimeError("a dict changed size while it was being rewritten")
        if type(value) is dict:
            return dict(zip(value, parts, strict=True))
        pairs = zip(value.items(), parts, strict=True)
        return self.updated(value, {key: part for (key, old), part in pairs if part is not old})

    def updated(self, value: Any, changes: Mapping[str, object]) -> object:
        new = _copy(value)
        for key, part in changes.items():  # Not `update`, which in a Counter adds.
            new[key] = part
        return new


class TupleShape(Shape):
    def __init__(self, kind: type) -> None:
        names = getattr(kind, "_fields", None)
        if isinstance(names, tuple) and hasattr(kind, "_make"):
            self.names = self.compared = names

    def rebuild(self, value: Any, parts: list[object]) -> object:
        kind = type(value)
        if kind is tuple:
            return tuple(parts)
        if hasattr(kind, "n_sequence_fields"):  # As `struct_time`, which has hidden fields.
            return kind(parts, value.__reduce__()[1][1])
        try:
            new = tuple.__new__(kind, parts)
        except TypeError:  # The class is written in C.
            return kind(parts)
        if getattr(value, "__dict__", None):
            vars(new).update(vars(value))
            forget_cached(new)
        return new


def forget_cached(value: object) -> None:
    """Drop what a copy's `cached_property`s computed from the original's parts."""
    from functools import cached_property

    state = getattr(value, "__dict__", {})
    for name in list(state):
        if isinstance(getattr(type(value), name, None), cached_property):
            del state[name]


def _copy(value: _Value) -> _Value:
    from copy import copy

    new = copy(value)
    if new is value:
        raise TypeError(
            f"cannot change a part of a {type(value).__name__}, which gives itself as its copy; "
            "say how to rebuild it with refalpy.patterns.register"
        )
    forget_cached(new)
    return new


def copy_with(value: object, changes: Mapping[str, object]) -> object:
    """Copy without the constructor, and set attributes even if the class is frozen."""
    new = _copy(value)
    for name, part in changes.items():
        if part is not MISSING:
            object.__setattr__(new, name, part)
    return new

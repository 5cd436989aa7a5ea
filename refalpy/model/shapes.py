"""Which of Python's values the walk opens, what their parts are, and how they are rebuilt."""

from __future__ import annotations

import sys
from types import FunctionType

from .container_shapes import DictShape, Shape, TupleShape, copy_with
from .hints import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Mapping, Sequence

_Value = TypeVar("_Value")
_MOST_KNOWN = 10_000  # Classes. A program may make them without end.


class _Registered(Shape):
    def __init__(
        self, parts: Callable[[Any], Sequence[object]], rebuild: Callable[[Any, list[Any]], object]
    ) -> None:
        self._parts = parts
        self._rebuild = rebuild

    def parts(self, value: Any) -> Sequence[object]:
        return self._parts(value)

    def rebuild(self, value: Any, parts: list[object]) -> object:
        return self._rebuild(value, parts)


# The engines read this table themselves, and ask `shape_of` for a class that it lacks.
known_shapes: dict[type, Shape | None] = {}
_registered: dict[type, Shape] = {}


def shape_of(kind: type) -> Shape | None:
    """Give None for the class of a leaf."""
    try:
        return known_shapes[kind]
    except KeyError:
        if len(known_shapes) > _MOST_KNOWN:
            known_shapes.clear()
    shape = known_shapes[kind] = _find_shape(kind)
    return shape


def _derives(kind: type, module: str, name: str) -> bool:
    """A module that nobody has imported has no instances, so it is never imported here."""
    return getattr(sys.modules.get(module), name, None) in kind.__mro__


def _find_shape(kind: type[Any]) -> Shape | None:
    for base in kind.__mro__:
        if base in _registered:
            return _registered[base]
    if _derives(kind, "enum", "Enum"):
        return None
    if issubclass(kind, list):
        return Shape()
    if issubclass(kind, tuple):
        return TupleShape(kind)
    if issubclass(kind, dict):
        return DictShape()
    if _derives(kind, "_ast", "AST"):
        from .ast_shapes import NodeShape

        return NodeShape(kind)
    if _derives(kind, "pydantic.main", "BaseModel") and hasattr(kind, "model_copy"):
        from .record_shapes import ModelShape

        return ModelShape(kind)
    if hasattr(kind, "__dataclass_fields__") or hasattr(kind, "__attrs_attrs__"):
        from .record_shapes import RecordShape

        return RecordShape(kind)
    return None


def register(
    cls: type[_Value],
    parts: Callable[[_Value], Sequence[object]],
    rebuild: Callable[[_Value, list[Any]], object],
) -> None:
    """Let `find` and `rewrite` open the values of a class, and of its subclasses.

    `parts(value)` gives a sequence, and `rebuild(value, parts)` a new value. Two values of one
    class are the same if their parts are, so the parts should hold all that tells them apart.
    """
    if not isinstance(cls, type):
        raise TypeError(f"register takes a class first, not {cls!r}")
    if not callable(parts) or not callable(rebuild):
        raise TypeError("register takes two functions: parts(value) and rebuild(value, parts)")
    if cls in (object, str, int, float, bool, type(None), list, tuple, dict):
        raise TypeError(f"register cannot change how {cls.__name__} is opened; register a subclass")
    _registered[cls] = _Registered(parts, rebuild)
    known_shapes.clear()


def updated(value: object, changes: Mapping[str, object]) -> object:
    """Give a copy with these fields, or a dict's keys, changed, and the others kept."""
    shape = shape_of(type(value))
    if shape is not None and (shape.names is not None or isinstance(shape, DictShape)):
        return shape.updated(value, changes)
    for name in changes:
        if not hasattr(value, name):
            raise TypeError(f"update: {type(value).__name__} has no field {name!r}")
    return copy_with(value, changes)


def field_names(cls: type) -> frozenset[str] | None:
    """Give the attributes that an instance can be expected to have, or None if it may have any."""
    names: set[str] = set()
    pending = [cls]
    while pending:
        kind = pending.pop()
        shape = shape_of(kind)
        if shape is None or shape.names is None:
            return None
        if _derives(kind, "pydantic.main", "BaseModel"):
            if "model_extra" in shape.names:
                return None
        elif hasattr(kind, "__getattr__"):
            return None
        names.update(shape.names, dir(kind), getattr(kind, "_attributes", ()))
        names.update(getattr(kind, "__private_attributes__", ()))
        names.update(_assigned_in_methods(kind))
        pending += type.__subclasses__(kind)
    return frozenset(names)


def _assigned_in_methods(kind: type) -> Iterator[str]:
    """Find the attributes that are no fields, such as those that `__post_init__` sets."""
    from dis import get_instructions

    for base in kind.__mro__:
        if base.__module__.partition(".")[0] == "pydantic":
            continue
        for member in vars(base).values():
            if isinstance(member, FunctionType):
                code = member.__code__
                if "__setattr__" in code.co_names or "setattr" in code.co_names:
                    yield from (each for each in code.co_consts if isinstance(each, str))
                yield from (op.argval for op in get_instructions(code) if op.opname == "STORE_ATTR")

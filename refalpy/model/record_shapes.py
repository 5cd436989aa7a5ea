"""The shapes of dataclasses, attrs classes and pydantic models."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from .container_shapes import Shape, copy_with, forget_cached
from .python_tree import MISSING

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence


class _Field(NamedTuple):
    name: str
    parameter: str | None  # Of the constructor, if that takes the field.
    is_compared: bool
    is_converted: bool = False


def _fields_of(kind: Any) -> list[_Field]:
    nearest = next(
        (
            vars(base)
            for base in kind.__mro__
            if "__attrs_attrs__" in vars(base) or "__dataclass_fields__" in vars(base)
        ),
        None,
    )
    if nearest is None:  # The marks came from a metaclass's `__getattr__`.
        return []
    if "__attrs_attrs__" in nearest:
        return [
            _Field(
                each.name,
                (getattr(each, "alias", None) or each.name.lstrip("_")) if each.init else None,
                bool(each.eq),
                each.converter is not None,
            )
            for each in kind.__attrs_attrs__
        ]
    from dataclasses import fields

    return [_Field(f.name, f.name if f.init else None, f.compare) for f in fields(kind)]


def _are_equal(one: object, other: object) -> bool | None:
    try:
        return one is other or bool(one == other)
    except (TypeError, ValueError, RecursionError):
        return None


class RecordShape(Shape):
    """A dataclass or an attrs class. Its constructor rebuilds it, and so checks the new parts and
    derives other fields from them. If that takes anything but the fields, the value is copied."""

    names: tuple[str, ...]

    def __init__(self, kind: type[Any]) -> None:
        self._kind = kind
        self._fields = fields = _fields_of(kind)
        self.names = tuple(field.name for field in fields)
        self.compared = tuple(field.name for field in fields if field.is_compared)
        taken = tuple(field.parameter for field in fields if field.parameter)
        code = getattr(kind.__init__, "__code__", None)
        if code is None or code.co_posonlyargcount > 1:
            self._can_construct = self._is_plain = False
            return
        parameters = code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount]
        self._can_construct = set(parameters) == set(taken)
        self._is_plain = (
            parameters == taken
            and code.co_argcount - 1 == len(taken) == len(fields)
            and not any(field.is_converted for field in fields)
        )

    def rebuild(self, value: Any, parts: list[object]) -> object:
        if self._is_plain:
            return self._kind(*parts)
        if not self._can_construct:
            return copy_with(value, dict(zip(self.names, parts, strict=True)))
        new = self._construct(parts)
        for field, part in zip(self._fields, parts, strict=True):
            if field.parameter is None:
                is_kept = part is not MISSING and not self._is_derived(field.name, value, new)
            else:  # What has been through a converter must not go through it twice.
                is_kept = field.is_converted and part is getattr(value, field.name)
            if is_kept:
                object.__setattr__(new, field.name, part)
        return new

    def _construct(self, parts: Sequence[object]) -> object:
        pairs = zip(self._fields, parts, strict=True)
        return self._kind(**{field.parameter: part for field, part in pairs if field.parameter})

    def _is_derived(self, name: str, value: object, new: object) -> bool:
        """Tell a field that follows from the others from one that was set after construction."""
        old, fresh = getattr(value, name, MISSING), getattr(new, name, MISSING)
        if fresh is MISSING or _are_equal(old, fresh):
            return False
        again = getattr(self._construct(self.parts(value)), name, MISSING)
        # Two that cannot be compared, as arrays, are taken for derived: stale is worse than reset.
        return _are_equal(old, again) is not False

    def updated(self, value: Any, changes: Mapping[str, object]) -> object:
        new = super().updated(value, changes)
        for field in self._fields:
            if field.parameter is None and field.name in changes:
                object.__setattr__(new, field.name, changes[field.name])
        return new


class ModelShape(Shape):
    """A pydantic model. Its parts are past validation, so it is copied as by `model_copy`. If it
    allows extra fields, their dict is one more part."""

    names: tuple[str, ...]

    def __init__(self, kind: Any) -> None:
        extra = ("model_extra",) if kind.model_config.get("extra") == "allow" else ()
        self.names = self.compared = (*kind.model_fields, *extra)

    def rebuild(self, value: Any, parts: list[object]) -> object:
        triples = zip(self.names, self.parts(value), parts, strict=True)
        changes: dict[str, Any] = {name: part for name, old, part in triples if part is not old}
        extra = changes.pop("model_extra", None)
        new = value.model_copy(update=changes)
        if extra is not None:
            new.model_fields_set.difference_update(new.model_extra)
            new.model_fields_set.update(extra)
            object.__setattr__(new, "__pydantic_extra__", dict(extra))
        forget_cached(new)
        return new

    def updated(self, value: Any, changes: Mapping[str, object]) -> object:
        extra = {name: part for name, part in changes.items() if name not in self.names}
        if extra and "model_extra" in self.names:
            changes = {name: part for name, part in changes.items() if name not in extra}
            changes = {**changes, "model_extra": value.model_extra | extra}
        new: Any = super().updated(value, changes)
        new.model_fields_set.update(changes.keys() - {"model_extra"})
        return new

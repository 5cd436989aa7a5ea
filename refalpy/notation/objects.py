"""Instances in patterns and in results: `obj`, `classes` and `update`."""

from __future__ import annotations

from inspect import signature
from types import ModuleType, UnionType
from typing import TYPE_CHECKING, Any, Union, get_args, get_origin

from ..model import shapes
from ..model.picklable import Parcelled
from ..model.python_tree import AllOf, AnyOf, Fields, PythonCall
from ..model.tree import CLOSE
from .diagnostics import definition_error
from .pieces import Piece, one
from .python_lowering import call_of, single

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

# The bit of a class's flags by which `case int(x)` matches the whole subject.
_MATCHES_ITSELF = 1 << 22


def _positional_names(kind: type, count: int) -> tuple[str, ...] | None:
    """Name the attributes that so many positional patterns match. None is the value itself."""
    names = getattr(kind, "__match_args__", None) if count else ()
    if names is not None and (type(names) is not tuple or not all(type(n) is str for n in names)):
        raise definition_error(f"{kind.__name__}.__match_args__ must be a tuple of strings")
    allowed = int(bool(kind.__flags__ & _MATCHES_ITSELF)) if names is None else len(names)
    if count > allowed:
        listed = f" ({', '.join(names)})" if names else ""
        raise definition_error(
            f"{kind.__name__} takes {allowed} positional pattern{'s' * (allowed != 1)}{listed}, "
            f"and here has {count}; name the fields, as in obj({kind.__name__}, field=p)"
        )
    return None if names is None else names[:count]


def _parameter_names(kind: type) -> Iterable[str]:
    try:
        return signature(kind).parameters
    except ValueError:
        return ()


class Instance(Piece):
    """`obj(cls, ...)`."""

    __slots__ = ("_kinds", "_named", "_positional")

    def __init__(self, kind: Any, positional: tuple[object, ...], named: dict[str, object]) -> None:
        is_union = get_origin(kind) in (Union, UnionType)
        self._kinds: tuple[type, ...] = (
            get_args(kind) if is_union else kind if type(kind) is tuple else (kind,)
        )
        if not self._kinds or not all(isinstance(each, type) for each in self._kinds):
            raise definition_error(f"obj takes a class or a union of classes first, not {kind!r}")
        self._positional, self._named = positional, named

    @property
    def _classes(self) -> str:
        return " | ".join(kind.__name__ for kind in self._kinds)

    @property
    def _name(self) -> str:  # type: ignore[override]
        return f"obj({self._classes}, ...)"

    def _check_names(self, in_result: bool) -> None:
        known = [shapes.field_names(kind) for kind in self._kinds] if self._named else []
        fields = {name for names in known for name in names or ()}
        for name in self._named if None not in known else ():
            if name not in fields and not (in_result and name in _parameter_names(self._kinds[0])):
                from difflib import get_close_matches

                public = sorted(each for each in fields if not each.startswith("_"))
                near = get_close_matches(name, public, 1)
                hint = (
                    f"did you mean `{near[0]}`?"
                    if near
                    else f"it has {', '.join(public) or 'none'}"
                )
                raise definition_error(f"{self._classes} has no field `{name}`; {hint}")

    def _in_pattern(self) -> Iterator[object]:
        self._check_names(in_result=False)
        parts = [one(each, "a field") for each in (*self._positional, *self._named.values())]
        groups: dict[tuple[str, ...] | None, list[type]] = {}
        for kind in self._kinds:
            groups.setdefault(_positional_names(kind, len(self._positional)), []).append(kind)
        yield from [AnyOf()] * (len(groups) > 1)
        for names, kinds in groups.items():
            for name in self._named.keys() & (names or ()):
                raise definition_error(f"{self._name} has two patterns for `{name}`; drop one")
            fields = Fields(tuple(kinds), (*(names or ()), *self._named))
            if names is None:
                yield from (AllOf(), fields, *parts[1:], CLOSE, parts[0], CLOSE)
            else:
                yield from (fields, *parts, CLOSE)
        yield from [CLOSE] * (len(groups) > 1)

    def _in_result(self) -> Iterable[object]:
        if len(self._kinds) > 1:
            raise definition_error(
                f"a result must say which of {self._classes} to build; to keep the class of what "
                "fitted, bind it as `t_x @ obj(...)` and write update(t_x, field=...)"
            )
        self._check_names(in_result=True)
        callee = PythonCall(self._kinds[0], self._classes, tuple(self._named))
        return call_of(callee, (*self._positional, *self._named.values()), callee.keywords)


class Constructor(Piece):
    """`N.Add`, which is of use only once it is called."""

    __slots__ = ("_kind", "_name")

    def __init__(self, kind: type) -> None:
        self._kind, self._name = kind, kind.__name__

    def __call__(self, /, *positional: object, **named: object) -> Instance:
        return Instance(self._kind, positional, named)

    def _in_pattern(self) -> Iterable[object]:
        raise definition_error(
            f".{self._name} of classes(...) needs parentheses: write .{self._name}(...) for an "
            f"instance, or plain {self._name} for the class itself"
        )

    _in_result = _in_pattern


class Classes(Parcelled):
    """What `classes` gives: each attribute is short for `obj` with the class of that name."""

    def __init__(self, sources: tuple[type | ModuleType, ...]) -> None:
        self._modules = [each for each in sources if isinstance(each, ModuleType)]
        self._classes: dict[str, type] = {}
        for each in sources:
            if not isinstance(each, type | ModuleType):
                raise definition_error(f"classes takes classes and modules, and not {each!r}")
            if isinstance(each, type) and self._classes.setdefault(each.__name__, each) is not each:
                raise definition_error(f"two classes are called {each.__name__}; use obj for one")

    def __getattr__(self, name: str) -> Constructor:
        if name.startswith("__") or name in ("_modules", "_classes"):
            raise AttributeError(name)
        for kind in (self._classes.get(name), *(getattr(m, name, None) for m in self._modules)):
            if isinstance(kind, type):
                return Constructor(kind)
        raise AttributeError(f"{self!r} has no class {name!r}; add it to the call of classes")

    def __dir__(self) -> list[str]:
        held = [item for module in self._modules for item in vars(module).items()]
        return [*self._classes, *(name for name, value in held if isinstance(value, type))]

    def __repr__(self) -> str:
        return f"classes({', '.join([*self._classes, *(m.__name__ for m in self._modules)])})"


def update_value(value: object, /, **changes: object) -> object:
    return shapes.updated(value, changes)


class Updated(Piece):
    """`update(value, ...)`."""

    __slots__ = ("_changes", "_value")
    _name = "update(...)"

    def __init__(self, value: object, changes: dict[str, object]) -> None:
        self._value, self._changes = value, changes

    def _in_result(self) -> Iterable[object]:
        callee = PythonCall(update_value, "update", tuple(self._changes))
        return call_of(callee, (*single(self._value), *self._changes.values()), callee.keywords)

"""What matching one pattern gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..engine.machine.driver import core
from ..model.hints import Any, TypeVar
from ..model.printing import show
from ..model.values import Expr
from ..world.context import TimeLimit, check_time
from .diagnostics import python_name
from .operands import VariableBase

_Match = TypeVar("_Match")


class Match(Mapping[str, Expr]):
    """The values of a pattern's variables, by variable or by name. It is always true."""

    __module__ = "refalpy"
    __slots__ = ("_bindings",)

    def __init__(self, bindings: dict[str, Any]) -> None:
        self._bindings = bindings

    def __getitem__(self, key: VariableBase | str) -> Expr:
        name = key.name if isinstance(key, VariableBase) else key
        if isinstance(name, str) and name[1:2] == "_":
            name = f"{name[0]}.{name[2:]}"
        if name not in self._bindings:
            bound = ", ".join(map(python_name, self._bindings)) or "nothing"
            raise KeyError(f"{key!r} is not bound: this match binds {bound}")
        value = self._bindings[name]
        if type(value) is core.Unread:
            value = self._bindings[name] = value.read()
        return value  # type: ignore[no-any-return]

    def __getstate__(self) -> object:
        return None, {"_bindings": dict(self)}

    def __iter__(self) -> Iterator[str]:
        return iter(self._bindings)

    def __len__(self) -> int:
        return len(self._bindings)

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        values = [f"{name} = {show(value, 60)}".rstrip() for name, value in self.items()]
        return f"<Match {'; '.join(values)}>" if values else "<Match>"

    def _repr_html_(self) -> str:
        from ..model.html import binding_pieces, listing

        return listing(binding_pieces(self.items()) or [("note", "a match, with no variables")])


def within(limit: TimeLimit, found: Iterator[_Match]) -> Iterator[_Match]:
    while True:
        with limit:
            check_time()
            one = next(found, None)
        if one is None:
            return
        yield one

"""The built-in functions by name, for the linker."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..model.callees import Callee
from .builtin import DEFINED
from .meta import NUMBERS, Scope

BUILTIN_NAMES = frozenset(NUMBERS)
EXTRA_NAMES = frozenset(DEFINED) - BUILTIN_NAMES  # The package has defined them all by now.


class _ModuleScope(Scope):
    def __init__(
        self, find: Callable[[str], Callee | None], names: Callable[[], Iterable[str]]
    ) -> None:
        super().__init__()
        self._finder = find
        self._lister = names

    def _names(self) -> Iterable[str]:
        return self._lister()

    def _own(self, name: str) -> Callee | None:
        return self._finder(name)


def scoped_functions(
    find: Callable[[str], Callee | None], names: Callable[[], Iterable[str]]
) -> dict[str, Callee]:
    scope = _ModuleScope(find, names)
    return {"Mu": scope.Mu, "Residue": scope.Residue, "Up": scope.Up}


def builtin(name: str) -> Callee | None:
    """Give a built-in function other than those of `scoped_functions`."""
    return DEFINED.get(name)

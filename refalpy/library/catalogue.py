"""The built-in functions by name, for the linker."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..model.callees import Callee
from .builtin import DEFINED, FAMILY_OF, ON_REQUEST
from .meta import NUMBERS, Scope

BUILTIN_NAMES = frozenset(NUMBERS)
# The package has defined them all by now.
EXTRA_NAMES = frozenset(DEFINED) - BUILTIN_NAMES - FAMILY_OF.keys()

_LIBRARIES = {
    "LibraryEx": """Apply Fetch Map Reduce MapAccum Pipe UnBracket DelAccumulator Inc Dec ArgList
        LoadFile SaveFile AppendFile LoadBytes SaveBytes AppendBytes Trim Trim-L Trim-R TermCompare
        TermCompare-T Sort Min Max OneOf Unique TryLoadExpr LoadExpr""",
    "Library": """SymbCompare Open-Auto ReadBytes WriteBytes FTell FSeek RenameFile Platform
        DirectorySeparator PathSeparator IsDirectorySeparator""",
    "SimpleRefal": ON_REQUEST["simple"] + " Seq",
    "Processes": ON_REQUEST["processes"],
}
# The supplied libraries. A function that is in no family is in `source/supplied.ref`.
LIBRARIES = {library: names.split() for library, names in _LIBRARIES.items()}
LIBRARY_OF = {name: library for library, names in LIBRARIES.items() for name in names}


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
    if name in FAMILY_OF:
        __import__(f"{__package__}.{FAMILY_OF[name]}")
    return DEFINED.get(name)

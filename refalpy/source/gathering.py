"""Finding the modules that a program's externs need: by `*$FROM` lines, and among the libraries."""

from __future__ import annotations

import os
from collections.abc import Callable, Container, Iterable

from ..library.catalogue import BUILTIN_NAMES, LIBRARIES, LIBRARY_OF
from ..model.errors import SourceError
from .files import is_file, places_to_look, real_path
from .linker import bind
from .module import SUFFIXES, Module, Options

_STARTS = frozenset({"GO", "Go"})


def read_all(paths: Iterable[str | os.PathLike[str]], options: Options) -> list[Module]:
    """A `SourceError` holds the errors of all the files."""
    from .parser import read_any

    modules: list[Module] = []
    faults = []
    for path in paths:
        try:
            modules += read_any(path, options)
        except SourceError as error:
            faults += error.diagnostics
    if faults:
        raise SourceError(faults)
    return modules


def gather(
    given: list[Module],
    options: Options,
    outside: Container[str] = (),
    read: Callable[[list[str], Options], list[Module]] = read_all,
) -> list[Module]:
    """Give a program's modules, unlinked. `outside` has the names that Python supplies."""
    program = _Gathering(given, outside)
    program.follow(options, read)
    program.advise()
    program.supply(options.bare)
    return program.modules


class _Gathering:
    """A name means a given module's entry, else a found one's, else a library's."""

    def __init__(self, given: list[Module], outside: Container[str]) -> None:
        self.modules: list[Module] = []
        self._outside = outside
        self._entries: set[str] = set()
        self._wanted: set[str] = set()
        self._hidden: set[str] = set()
        self._known = list(given)
        self._spare: list[Module] = []  # Found, but with no entry that is wanted so far.
        self._absent: dict[Module, list[str]] = {}
        for module in given:
            if not module.was_found:
                self._join(module)
        self._hidden = self._entries | _STARTS if self._entries & _STARTS else set(self._entries)
        for module in given:  # Two compiled files may each have brought the same module along.
            if module.was_found:
                module.entries = [name for name in module.entries if name not in self]
                if not self._hidden.issuperset(module.entries):
                    self._join(module)

    def __contains__(self, name: object) -> bool:
        return name in self._entries or name in self._outside

    def _join(self, module: Module) -> None:
        if module.was_found:
            hidden = self._hidden
            module.entries = [n for n in module.entries if not (n in hidden or n in self._outside)]
        self.modules.append(module)
        self._entries.update(module.entries)
        self._wanted.difference_update(module.entries)
        self._wanted.update([name for name in module.wanted() if name not in self])

    def follow(self, options: Options, read: Callable[[list[str], Options], list[Module]]) -> None:
        seen: set[str] = set()
        for module in self._known:  # The list grows as it is read.
            for name, file in module.needs() if self._wanted else ():
                if not self._wanted:
                    return
                seen = seen or {real_path(each.file) for each in self._known if each.sources}
                suffixes = ("",) if name.endswith(SUFFIXES) else SUFFIXES
                path = next(filter(is_file, places_to_look(name, suffixes, file, options)), None)
                if path is None:
                    self._absent.setdefault(module, []).append(name)
                elif real_path(path) not in seen:
                    seen.add(real_path(path))
                    self._offer(read([path], options))

    def _offer(self, found: list[Module]) -> None:
        for module in found:
            module.was_found = True
        self._known += found
        self._spare += found
        while useful := [m for m in self._spare if not self._wanted.isdisjoint(m.entries)]:
            self._spare.remove(useful[0])
            self._join(useful[0])

    def supply(self, bare: bool) -> None:
        for module in self.modules:
            for library in module.included_libraries:
                from .supplied import supply

                names = LIBRARIES[library]
                taken = [name for name in names if name in self]
                if library in module.dialect.libraries:  # It was not asked for as a whole.
                    taken += [n for n in names if all(n not in s.text for s in module.sources)]
                if used := {*supply(library, module, taken, bare)} & module.externs.keys():
                    bind(module, {module.externs.pop(n): module.functions[n] for n in used})
        for library, names in LIBRARIES.items():
            lacking = self._wanted.intersection(names)
            if (
                lacking
                and any(not lacking.isdisjoint(module.wanted()) for module in self.modules)
                and any(library in module.libraries() for module in self._known)
            ):
                from .supplied import supplied_module

                self._join(supplied_module(library, self, bare))

    def advise(self) -> None:
        """Note what only the search knows of why a name is missing."""
        for module in self.modules if self._wanted else ():
            absent = [name for name in self._absent.get(module, ()) if name not in LIBRARIES]
            for name in self._wanted.intersection(module.externs):
                if holders := [each for each in self._spare if name in each.functions]:
                    place = holders[0].functions[name].place
                    module.advice[name] = f"{name} at {place} needs $ENTRY before it"
                elif self._spare and (close := self._close_to(name)):
                    module.advice[name] = close
                elif absent:
                    module.advice[name] = (
                        f"$FROM names {', '.join(absent)}, which is not beside this file, in the "
                        "current folder or on the search path (-I, REFALPY_PATH, search_path=)"
                    )
            for missing in absent:
                for name in _declared_after(missing, module) & self._wanted & module.externs.keys():
                    library = LIBRARY_OF.get(name, "Library")
                    if name in BUILTIN_NAMES or library in module.libraries() - {"Library"}:
                        module.doubtful[name] = missing

    def _close_to(self, name: str) -> str:
        from .diagnostics import did_you_mean

        return did_you_mean(name, [entry for each in self._spare for entry in each.entries])


def _declared_after(missing: str, module: Module) -> set[str]:
    """By custom, the `$EXTERN` under a `$FROM` line lists what comes from that module."""
    import re

    declaration = rf"FROM[ \t]+{re.escape(missing)}\W*?\n\s*\$EXT\w+([^;]*);"
    lists = [found for source in module.sources for found in re.findall(declaration, source.text)]
    return set(re.findall(r"[\w-]+", " ".join(lists)))

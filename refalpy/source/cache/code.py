"""Loading a program through the cache, and keeping the code that the machine compiles for it."""

from __future__ import annotations

import marshal
import os
import sys
from collections.abc import Callable, Sequence

from ...engine.machine.driver import compiled
from ..files import MAGIC, Answer, Record
from ..linker import Program, link
from ..module import Module, Options
from .constants import Constants
from .folder import Entry, digest

PACKAGE = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
# Whatever can shape the code, or the way it is kept.
BUILD_FOLDERS = (
    *("model", "engine", "engine/machine", "engine/machine/compiler", "engine/machine/core"),
    *("library", "source", "source/cache"),
)


def _build() -> list[object]:
    """No edit leaves a file's time of change as it was, so the files need not be read."""
    files = [
        (file.name, (status := file.stat()).st_size, status.st_mtime_ns, status.st_ctime_ns)
        for folder in BUILD_FOLDERS
        for file in os.scandir(os.path.join(PACKAGE, folder))
        if file.is_file()
    ]
    return [sys.version, sys.byteorder, sys.getfilesystemencoding(), compiled, sorted(files)]


def _fingerprint(answer: Answer) -> object:
    if isinstance(answer, OSError):
        return ("error", answer.errno)
    return digest(answer) if isinstance(answer, bytes) else answer


class CachedCode:
    """One program's code for one variant of the machine, which calls `find`, `add` and `discard`.

    A stretch of code is named by its path: the number of its function among the constants, then
    that of each `later` on the way to it. `load` must ask about files only through `files.py`.
    """

    def __init__(self, load: Callable[[], Program], variant: int) -> None:
        self.variant = variant
        self._load = load
        self._record = Record()
        self._constants = Constants(self, lambda: self._parse()._modules)
        self._stretches: dict[tuple[int, ...], tuple[object, tuple[int, ...]]] = {}
        self._entry: Entry | None = None
        self._has_grown = False

    def program(self, folder: str, paths: Sequence[str], options: Options) -> Program:
        """`paths` and `options` are all that `load` depends on, besides what it asks of files."""
        try:
            places = [os.path.realpath(path) for path in paths]
            key = ascii([_build(), self.variant, tuple(options), list(paths), places])
        except OSError:  # The package lies in an archive.
            return self._load()
        self._entry = Entry(folder, key.encode())
        if (contents := self._entry.read()) is not None:
            asked, described, descriptions, functions, stretches = marshal.loads(contents)
            if all(_fingerprint(self._record.answer(*question)) == was for question, was in asked):
                modules = [Module(file) for file, _, _ in described]
                for module, (_, classic, entries) in zip(modules, described, strict=True):
                    module.classic, module.entries = classic, entries
                self._constants.restore(modules, descriptions, functions)
                self._stretches = stretches
                return link(modules)
            self._record.asked.clear()
        program = self._parse()
        read = [each for each in self._record.asked.values() if isinstance(each, bytes)]
        # In a compiled file, names and places do not tell nested functions and blocks apart.
        # And warnings come from the source, but are due at each run.
        if not any(each.startswith(MAGIC) for each in read) and not program._warnings:
            self._constants.adopt(program._modules)
        return program

    def _parse(self) -> Program:
        with self._record:  # A file may have changed since the run began, but its record has not.
            return self._load()

    def find(self, path: tuple[int, ...]) -> tuple[object, list[object]] | None:
        found = self._stretches.get(path)
        return found and (found[0], [*map(self._constants.__getitem__, found[1])])

    def add(self, path: tuple[int, ...], rows: object, constants: list[object]) -> list[object]:
        """Give the constants to use, in which a nested function is the one that other code has."""
        known = self._constants
        numbers = tuple([known.number_of(constant, path[0]) for constant in constants])
        self._stretches[path] = rows, numbers
        self._has_grown = True
        return [*map(known.__getitem__, numbers)]

    def discard(self) -> None:
        if self._entry is not None:
            self._entry.remove()
            self._entry = None

    def save(self) -> None:
        if self._entry is not None and self._has_grown and self._constants.are_described:
            modules = self._constants.modules
            contents = (
                [(question, _fingerprint(each)) for question, each in self._record.asked.items()],
                [(module.file, module.classic, module.entries) for module in modules],
                self._constants.descriptions,
                sum(len(module.functions) for module in modules),
                self._stretches,
            )
            self._entry.write(marshal.dumps(contents))

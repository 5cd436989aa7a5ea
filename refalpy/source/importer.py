"""The import hook for `.ref` files."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from types import ModuleType

from .gathering import gather
from .linker import attributes_of, link, warn_of
from .module import Module, Options
from .parser import read_module


class Importer:
    """Both the finder and the loader."""

    def __init__(self, options: Options, externs: Mapping[str, Callable[..., object]]) -> None:
        self._options = options
        self._externs = externs

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        for folder in sys.path if path is None else path:
            for suffix in (".ref", ".REF", ".sref", ".SREF"):
                file = os.path.abspath(os.path.join(folder, name.rpartition(".")[2] + suffix))
                if os.path.isfile(file):
                    return spec_from_file_location(name, file, loader=self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, target: ModuleType) -> None:
        assert target.__spec__ is not None and target.__spec__.origin is not None
        module = read_module(target.__spec__.origin, self._options)
        entries = {name: module.functions[name] for name in module.entries}
        # The entries are there before anything else is imported, so modules may need each other.
        attributes = attributes_of(entries)
        vars(target).update(attributes, __all__=[n for n in attributes if n.isidentifier()])
        externs = {**self._imported_by(module, target.__spec__.parent), **self._externs}
        warn_of(link(gather([module], self._options, externs), externs))

    def _imported_by(self, module: Module, package: str | None) -> dict[str, Callable[..., object]]:
        """Look for the externs in the modules that `*$FROM name` comments name."""
        found: dict[str, Callable[..., object]] = {}
        wanted = [name for name in module.externs if name not in self._externs]
        for needed, _ in module.needs():
            if wanted and (imported := _import(needed.removesuffix(".ref"), package)):
                offered = vars(imported)
                for name in wanted:
                    value = offered.get(name, offered.get(name.replace("-", "_")))
                    if callable(value):
                        found[name] = value
                wanted = [name for name in wanted if name not in found]
        return found


def _import(name: str, package: str | None) -> ModuleType | None:
    """A name that is no module's may still be a file's, or a supplied library's."""
    if name.startswith(".") or "/" in name or "\\" in name:
        return None
    for full in [f"{package}.{name}", name] if package else [name]:
        try:
            return import_module(full)
        except ModuleNotFoundError as error:
            if not f"{full}.".startswith(f"{error.name}."):
                raise
    return None

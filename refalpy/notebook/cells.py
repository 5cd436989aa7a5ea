"""Refal source that shares its names with a notebook's Python."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..library.catalogue import BUILTIN_NAMES
from ..model.callees import Callee
from ..model.errors import DefinitionError
from ..notation.functions import Definition, Function
from ..notation.redefining import announce
from ..source.diagnostics import Diagnostic, did_you_mean, in_order
from ..source.lint import warnings_of
from ..source.module import Options
from ..source.session import Session

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ..source.module import Module


def _in_python(name: str) -> str:
    return name.replace("-", "_")


class Cells(Session):
    """A name means what the namespace holds, whichever language put it there last."""

    def __init__(self, namespace: dict[str, Any], is_cell: Callable[[str], bool]) -> None:
        super().__init__(Options(), self._value)
        self._namespace = namespace
        self._is_cell = is_cell  # Tells a cell of Python from a module, by the name of its file.

    def run(self, text: str, file: str, options: Options) -> list[Diagnostic]:
        """Define a cell's functions, and give its warnings. A `SourceError` changes nothing."""
        module = self.define(text, file, options)
        for name, function in module.functions.items():
            # `a-b` is `a_b` to Python, unless a function has that very name.
            if "-" not in name or _in_python(name) not in self.functions:
                self._namespace[_in_python(name)] = function
                announce(self._namespace, [_in_python(name)])
        return in_order([*self._unknown(module, options), *warnings_of(module)])

    def unlink(self) -> None:
        """Have each function look its callees up again when it is next used.

        A direct link, unlike a function that forwards, adds no step to a run or a trace.
        """
        for function, read in list(self._readers.items()):
            assert isinstance(function, Function)
            if function._read_first is not read:  # `F | ...` has given it other sentences.
                del self._readers[function]
            elif function._read is None:
                function._install(read, function._added)

    def _relink(self) -> None:
        self.unlink()

    def _value(self, name: str) -> object:
        held = self._namespace.get(_in_python(name))
        return None if "-" in name and held is self.functions.get(_in_python(name)) else held

    def _find(self, name: str) -> Callee | None:
        offered = self._offered(name)
        return self.functions.get(name) if offered is None else offered

    def _names(self) -> list[str]:
        names = super()._names()
        for name, value in list(self._namespace.items()):
            if not callable(value) or name.startswith("_"):  # IPython keeps outputs in `_1`, ...
                continue
            if not str(getattr(value, "__module__", "")).startswith(("IPython", "ipykernel")):
                with suppress(DefinitionError):  # Not every callable can be a primitive.
                    self._find(name)
                    names += {name: None, name.replace("_", "-"): None}
        return names

    def _superseded(self, name: str) -> Callee | None:
        """Take over a function of the notebook's own, but never an imported one or an alias."""
        held = self._value(name)
        if isinstance(held, Definition):
            held = held.function
        if (
            isinstance(held, Function)
            and held.name in (name, _in_python(name))
            and held.place is not None
            and self._is_cell(held.place.file)
        ):
            return held
        return self.functions.get(name)

    def _unknown(self, module: Module, options: Options) -> Iterator[Diagnostic]:
        scope = self._scope_for(options)
        for name, extern in module.externs.items():
            if self._lookup(name, scope) is None:
                known = [key for key, value in self._namespace.items() if callable(value)]
                hint = did_you_mean(name, [*known, *BUILTIN_NAMES])
                hint = hint or "define it in any cell, in Refal or in Python, before it is called"
                assert extern.place is not None
                message = f"the function {name} is not defined yet"
                yield Diagnostic(extern.place, message, hint, is_error=False)

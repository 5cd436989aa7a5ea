"""The libraries that come with refalpy, as functions that a module can hold.

A word names a function of some module, so each holder gets copies made around its own `Mu`. To
the linker, the cache and the stored formats they are then ordinary functions.
"""

from __future__ import annotations

import os
from collections.abc import Container, Mapping

from ..library.catalogue import LIBRARIES, builtin
from ..library.meta import Scope
from ..model.callees import Callee, RuleSet
from ..model.errors import Place
from ..model.tree import END, Begin, Lambda, Sentence, Var, all_tokens
from .module import Module, Options
from .names import SymbolTable
from .parser import read_definitions


def _in_refal(file: str, scoped: dict[str, Callee], bare: bool) -> SymbolTable:
    names = SymbolTable(file, Options(bare=bare))
    names.module.scoped = scoped
    path = os.path.join(os.path.dirname(__file__), "supplied.ref")
    read_definitions(__spec__.loader.get_data(path).decode(), names)  # type: ignore[union-attr]
    return names


def _with_helpers(functions: list[RuleSet]) -> list[RuleSet]:
    found = dict.fromkeys(functions)
    pending = list(found)
    for function in pending:  # The list grows as it is read.
        for token in all_tokens(function.sentences):
            callee = token.callee if type(token) is Begin else None
            if type(token) is Lambda:
                pending.append(token.template)
            elif isinstance(callee, RuleSet) and callee not in found:
                found[callee] = None
                pending.append(callee)
    return list(found)


def supply(library: str, holder: Module, taken: Container[str], bare: bool = False) -> list[str]:
    """Add a library's functions to a module, but for those `taken`, and give their names."""
    wanted = [n for n in LIBRARIES[library] if n not in taken and n not in holder.functions]
    if not wanted:
        return []
    names = _in_refal(f"<{library}>", holder.scoped, bare)
    argument = Var("e.X")
    public = []
    for name in wanted:
        function = names.module.functions.get(name)
        if not isinstance(function, RuleSet):  # A module's own functions are made of sentences.
            function = names.function_type(name)
            call = Begin(builtin(name)), argument, END
            function._sentences = (Sentence((argument,), (), call),)
            function.place = Place(names.module.file, 0)
        public.append(function)
    for function in _with_helpers(public):
        while function.name in holder.functions:
            function.name += "-"
        holder.functions[function.name] = function
    if any(function.name in names.module.functions for function in public):
        holder.sources += names.module.sources
    return [function.name for function in public]


def supplied_module(library: str, taken: Container[str], bare: bool) -> Module:
    module = Module(f"<{library}>")
    module.entries, module.was_found = supply(library, module, taken, bare), True
    return module


# The last that was made, so that `library.Map(...)` in a loop compiles nothing again.
_latest: list[tuple[Mapping[str, object], dict[str, Callee]]] = []


def for_notation(names: Mapping[str, object]) -> dict[str, Callee]:
    """Give the functions in Refal, for a Python module with these globals."""
    for known, functions in _latest[:]:
        if known is names:
            return functions
    scope = Scope(lambda: names, lambda: functions)
    functions = _in_refal("<LibraryEx>", {"Mu": scope.Mu}, False).module.functions
    _latest[:] = [(names, functions)]
    return functions

"""IRINA: Refal modules become one Python module in the notation."""

from __future__ import annotations

from typing import NamedTuple

from ...dsl import Function
from ..gathering import gather
from ..linker import link
from ..module import Module, Options
from .directives import Directives
from .writer import ModuleWriter

__all__ = ["Translation", "translate"]


class Translation(NamedTuple):
    """A Python module's text, its name if a directive gives one, and what to tell the user."""

    text: str
    module_name: str | None
    notes: list[str]


def translate(modules: list[Module], options: Options) -> Translation:
    """Link modules and translate them. Faults in links and in directives raise `SourceError`."""
    declared = {each.value for each in Directives(modules)["DECLARE_EXTERNAL_FUNCTION"]}
    modules = gather(modules, options, declared)
    directives = Directives(modules)
    notes = list(directives.notes)
    entries = {name for module in modules for name in module.entries}
    externals: dict[str, Function] = {}
    for directive in directives["DECLARE_EXTERNAL_FUNCTION"]:
        name = directive.value
        if name in directive.module.functions:
            raise directive.error(f"this file defines {name} itself")
        if name in entries:
            notes.append(f"{directive.place}: {name} is not external: another file supplies it")
        else:
            externals.setdefault(name, Function(name))
    notes += map(str, link(modules, externals)._warnings)
    writer = ModuleWriter(modules, externals, directives, options)
    return Translation(writer.text(), directives.module_name, notes + writer.names.notes)

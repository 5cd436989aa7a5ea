"""`disassemble --engine vector`: the Python that a program becomes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.vector.units import entry_of, reachable
from ..model.callees import RuleSet
from ..source.linker import library_function, link

if TYPE_CHECKING:
    from ..source.module import Module


def generated_listing(modules: list[Module]) -> str:
    """Start from the entries, then from what they do not call directly. Nothing comes twice."""
    # Formats are inferred across modules, so they are linked. A missing function stays a name.
    missing: dict[str, Any] = {
        name: extern
        for module in modules
        for name, extern in module.externs.items()
        if library_function(name, module) is None
    }
    link(modules, missing)
    entries = [module.functions[name] for module in modules for name in module.entries]
    others = [function for module in modules for function in module.functions.values()]
    sources: dict[object, str] = {}
    listed: set[RuleSet] = set()
    for function in (*entries, *others):
        if isinstance(function, RuleSet) and function not in listed:
            for variant in reachable(entry_of(function)):
                sources[variant] = variant.source
                listed.add(variant.function)
    return "\n\n\n".join(sources.values())

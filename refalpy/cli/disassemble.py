"""`refalpy disassemble`: list a program's instructions, or the Python generated for it."""

from __future__ import annotations

from typing import Any

from ..model.callees import RuleSet
from ..source.gathering import gather
from ..source.linker import library_function, link
from ..source.module import Module
from ..source.rasl import disassemble
from .config import Config
from .console import print_output
from .files import find_files, read_unlinked


def execute(config: Config) -> int:
    modules = read_unlinked(find_files(config.files), config)
    if config.engine == "vector":
        listing = _generated_python(gather(modules, config.source_options()))
    else:
        listing = disassemble(modules, optimised=config.optimised)
    print_output(listing.rstrip("\n"))
    return 0


def _generated_python(modules: list[Module]) -> str:
    """Start from the entries, then from what they do not call directly. Nothing comes twice."""
    from ..engine.vector.codegen.units import entry_of, reachable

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

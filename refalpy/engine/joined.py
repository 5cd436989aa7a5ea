"""Imports the planner and the compiler's busiest modules from their compiled build, if it fits.

`tools/build_compiler.py` joins them into one module, which then stands for each of them. It holds
the texts that it was made from, so once one is edited they all run as source.
"""

from __future__ import annotations

import os
import sys
from importlib.machinery import PathFinder, SourceFileLoader

TYPE_CHECKING = False  # The build reads this file by itself.
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType

BUILD = "refalpy.engine._compiler"
_OF_COMPILER = "scope patterns items inlining reuse results sharing fusing liveness sentences"
# Each comes after those that it imports. `ops` stays out, since a run of cached code needs it.
MODULES = (
    "refalpy.engine.ranges",
    *[f"refalpy.engine.machine.compiler.{name}" for name in _OF_COMPILER.split()],
)

_choice: dict[str, ModuleType | None] = {}  # Made once, since the two kinds cannot be mixed.


def fitting_build() -> ModuleType | None:
    if os.environ.get("REFALPY_PURE", "0") not in ("", "0"):
        return None
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    try:
        __import__(BUILD)
        for name in MODULES:
            with open(os.path.join(root, *name.split(".")) + ".py", "rb") as file:
                if file.read() != sys.modules[BUILD].SOURCES.get(name):
                    return None
    except Exception:  # There is none, or it is so stale that it fails.
        return None
    return sys.modules[BUILD]


class JoinedImporter(SourceFileLoader):
    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in MODULES else None
        if spec and spec.origin and type(spec.loader) is SourceFileLoader:
            spec.loader = cls(name, spec.origin)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        build = _choice[BUILD] if _choice else _choice.setdefault(BUILD, fitting_build())
        if build is None:
            super().exec_module(module)
        else:
            sys.modules[self.name] = build

"""All that the core offers. The compiled module has the same names."""

from . import build_ops, library_ops  # noqa: F401  Importing an operation defines it.
from .inspecting import Stepped
from .layout import COMPILED, DEFAULT_MAX_NODES, NODE_SIZE
from .running import call_function, evaluate, first_match, search
from .weighing import weigh

__all__ = [
    "COMPILED",
    "DEFAULT_MAX_NODES",
    "NODE_SIZE",
    "Stepped",
    "call_function",
    "evaluate",
    "first_match",
    "search",
    "weigh",
]

"""All that the core offers. The compiled module has the same names."""

# Importing an operation defines it.
from . import build_ops, index_ops, number_ops  # noqa: F401
from .comparing import are_same_values
from .inspecting import Stepped
from .layout import COMPILED, DEFAULT_MAX_NODES, NODE_SIZE
from .python_calls import Entry, Found, match_values, search_values
from .running import Unread, call_function, evaluate, first_match, search
from .walking import find, path_of, rewrite
from .weighing import weigh

__all__ = [
    "COMPILED",
    "DEFAULT_MAX_NODES",
    "NODE_SIZE",
    "Entry",
    "Found",
    "Stepped",
    "Unread",
    "are_same_values",
    "call_function",
    "evaluate",
    "find",
    "first_match",
    "match_values",
    "path_of",
    "rewrite",
    "search",
    "search_values",
    "weigh",
]

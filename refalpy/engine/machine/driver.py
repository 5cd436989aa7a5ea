"""The way into the machine, in whichever build there is."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .compiler.routines import searcher_for
from .slow_build import is_chosen

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ..._callees import Callee, Enclosed
    from ..._tree import Sentence, Terms
    from ..._values import Expr

if TYPE_CHECKING or is_chosen:
    from .core import interface as core
else:
    try:
        from . import _core as core
    except ImportError:
        from .core import interface as core

__all__ = ["DEFAULT_MAX_NODES", "NODE_SIZE", "call", "compiled", "core", "evaluate", "search"]

compiled: bool = core.COMPILED
NODE_SIZE: int = core.NODE_SIZE
DEFAULT_MAX_NODES: int = core.DEFAULT_MAX_NODES

call: Callable[[Callee | Enclosed, Terms], Expr] = core.call_function
evaluate: Callable[..., Expr] = core.evaluate


def search(sentence: Sentence, arguments: Terms) -> Iterator[dict[str, Expr]]:
    return core.search(searcher_for(sentence), arguments)  # type: ignore[no-any-return]

"""The way into the machine, in whichever build there is."""

from __future__ import annotations

from ...model.hints import TYPE_CHECKING
from ...world.context import active
from ..searchers import searcher_for
from .slow_build import is_chosen

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ...model.callees import Callee, ClosureBase
    from ...model.tree import Sentence, Terms
    from ...model.values import Expr
    from ...world.environment import Environment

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

call: Callable[[Callee | ClosureBase, Terms], Expr] = core.call_function
evaluate: Callable[..., Expr] = core.evaluate


def first_match(sentence: Sentence, arguments: Terms) -> dict[str, Expr] | None:
    return core.first_match(searcher_for(sentence), arguments)  # type: ignore[no-any-return]


def search(sentence: Sentence, arguments: Terms) -> Iterator[dict[str, Expr]]:
    return core.search(searcher_for(sentence), arguments, lasting_environment())  # type: ignore[no-any-return]


def lasting_environment() -> Environment | None:
    """A search keeps the environment in which it is made, wherever it is then advanced."""
    context = active.get()
    while context is not None and context.environment is None:
        context = context.outer
    return context.environment if context else None

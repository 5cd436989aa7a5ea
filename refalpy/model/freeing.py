"""Freeing deep data where Python cannot.

Python frees nested objects by recursion in C, and breaks off when its stack runs low. In
WebAssembly it cannot see the stack that matters, so a few thousand levels end the process. There a
chain is cut at intervals: by an object that hands its contents to a loop, or by an extra reference.
Elsewhere nothing here has any effect.
"""

from __future__ import annotations

import sys

from .hints import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from collections.abc import Callable

_T = TypeVar("_T")

STACK_IS_UNGUARDED = sys.platform == "emscripten"
SAFE_DEPTH = 200
CUT_CHANCE = 1 / 16  # A fixed interval might fall in step with a program, and miss one chain.

_chance: Callable[[], float]
if STACK_IS_UNGUARDED:
    from random import Random

    _chance = Random(0).random


def is_cut_due() -> bool:
    return STACK_IS_UNGUARDED and _chance() < CUT_CHANCE


_dropped: list[object] = []


def freed_in_a_loop(*attributes: str) -> Callable[[type[_T]], type[_T]]:
    """Have a class's instances pass these attributes, when they die, to the outermost that does."""

    def let_go(self: object) -> None:
        is_outermost = not _dropped
        _dropped.append(None)  # The first stays until the loop ends, and so tells that it runs.
        for name in attributes:
            _dropped.append(getattr(self, name, None))
            object.__setattr__(self, name, None)
        if is_outermost:
            try:
                while len(_dropped) > 1:
                    _dropped.pop()
            finally:
                del _dropped[:1]

    def decorate(kind: Any) -> Any:
        if STACK_IS_UNGUARDED:
            kind.__del__ = let_go
        return kind

    return decorate


class _Anchors:
    """Extra references to containers, oldest first. What is newer may hold what is older."""

    def __init__(self) -> None:
        self.held: list[object] = []
        self.sweep_at = 0

    def add(self, container: object) -> None:
        if len(self.held) >= self.sweep_at:
            self.sweep()
        self.held.append(container)

    def sweep(self) -> None:
        """Drop those that nothing else holds. Each takes along only what lies above the next."""
        pending, self.held, used = self.held, [], []
        self.sweep_at = sys.maxsize
        container: object = []
        unshared = sys.getrefcount(container)
        try:
            while pending:
                container = pending.pop()
                if sys.getrefcount(container) > unshared:
                    used.append(container)
        finally:
            self.held[:0] = [*pending, *reversed(used)]
            self.sweep_at = 2 * len(self.held) + 16


_anchors = _Anchors()


def anchored(container: _T) -> _T:
    """Take a new container that may be one level of many, and can have no finalizer."""
    if is_cut_due():
        _anchors.add(container)
    return container


def is_too_deep_for_c(value: object) -> bool:
    """Tell whether to compare it with `==` might overflow the stack, and not raise an error."""
    level = [value] if STACK_IS_UNGUARDED else []
    for _ in range(SAFE_DEPTH):
        level = [*{id(each): each for each in level if isinstance(each, tuple)}.values()]
        if not level:
            return False
        level = [item for each in level for item in each]  # type: ignore[attr-defined]
    return True

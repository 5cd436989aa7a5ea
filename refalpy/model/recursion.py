"""Recursion on the heap, for walks over blocks, which may nest deeper than Python's stack."""

from __future__ import annotations

from collections.abc import Generator

from .hints import Any, TypeAlias, TypeVar

_T = TypeVar("_T")

Deep: TypeAlias = "Generator[Any, Any, _T]"


def recurse(walk: Deep[_T]) -> _T:
    """Run a generator that writes a recursive call as `result = yield inner(...)`."""
    stack: list[Deep[Any]] = [walk]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    return result  # type: ignore[no-any-return]

"""The seam by which the library gets the notation's operators, without importing the notation.

A run of cached code calls built-in functions and never writes a rule, and the notation would add a
fifth to its start-up. Whatever hands a built-in function or a box to Python imports it first.
"""

from __future__ import annotations

from collections.abc import Callable

_waiting: list[Callable[[], None]] = []
_has_come = False


class AwaitsNotation:
    """The first base of a class whose other bases change. Python wants the first one to stay."""


def with_notation(complete: Callable[[], None]) -> None:
    """Call this once the notation is imported. Threads may make it be called twice."""
    _waiting.append(complete)
    if _has_come:
        complete()


def notation_has_come() -> None:
    global _has_come
    _has_come = True
    for complete in _waiting:
        complete()

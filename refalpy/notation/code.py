"""Python source as a pattern, and as a result."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..model.python_tree import Fields, is_run
from .code_patterns import pattern_of
from .code_results import result_of
from .code_syntax import Misplaced, parse_items, refusal
from .diagnostics import definition_error, here
from .pieces import Piece

if TYPE_CHECKING:
    from collections.abc import Iterator


class Code(Piece):
    """One expression, or a run of statements."""

    __slots__ = ("_is_run", "_items", "_name", "_patterns", "_place", "source")

    def __init__(self, source: str) -> None:
        if not isinstance(source, str):
            raise definition_error(f"code takes Python source as a string, not {source!r}")
        self.source, self._name = source, f"code({source!r})"
        self._place = place = here()
        self._items = parse_items(source, place)
        try:
            self._patterns = [pattern_of(item) for item in self._items]
        except Misplaced as error:
            raise refusal(source, str(error), place) from None
        except RecursionError:
            raise refusal(source, "it is nested too deeply", place) from None
        self._is_run = len(self._items) != 1 or is_run(self._patterns[0][0])

    def __reduce__(self) -> tuple[Any, ...]:
        return Code, (self.source,)

    def _in_pattern(self) -> Iterator[object]:
        for index, tokens in enumerate(self._patterns):
            if type(tokens[0]) is Fields:
                tokens[0].written = self.source, index, len(self._items)
            yield from tokens

    def _in_result(self) -> Iterator[object]:
        for index, item in enumerate(self._items):
            yield from result_of(item, (self.source, index, len(self._items)), str(self._place))

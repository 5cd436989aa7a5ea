"""Functions that stop at each match and give no result: for `match`, `find` and `rewrite`."""

from __future__ import annotations

from ..model.callees import RuleSet, definitions
from ..model.hints import TYPE_CHECKING
from ..model.python_tree import (
    AllOf,
    Capture,
    Fields,
    Items,
    Keys,
    bound_variables,
    children,
    is_run,
    length_bounds,
)
from ..model.tree import partners

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..model.tree import Sentence


class Searcher(RuleSet):
    """Its sentences report each of their matches. The attributes are for Python's values only."""

    failing = True  # To find no match is no error, even in a block.
    names: tuple[str, ...] = ()  # The variables that it reports.
    is_for_walk = False
    seeks_runs = False  # Whether, in a walk, it matches the start of what is left of a list.
    reach: int | None = None  # The length of the longest run that can fit.
    fits_scalars = True  # Whether it may fit a string, a number, a boolean or None.
    gives_result = False  # Whether it reports the value of a sentence's result.
    # The notation sets these: the subclass of the core's `Found` that a match is made of, and the
    # position in `names` of each key that it may be asked for.
    found_type: type
    positions: dict[object, int]

    def __init__(self, name: str, sentences: Sequence[Sentence]) -> None:
        super().__init__(name)
        self._sentences = tuple(sentences)
        self.on_values = not sentences or sentences[0].on_values
        self.place = sentences[0].place if sentences else None


def searcher_for(sentence: Sentence) -> Searcher:
    if sentence.searcher is None:
        sentence.searcher = _reporting(sentence)
    return sentence.searcher  # type: ignore[no-any-return]


def _reporting(sentence: Sentence) -> Searcher:
    searcher = Searcher("match", [sentence])
    patterns = [tokens for is_pattern, tokens in sentence.parts() if is_pattern]
    names = (variable.name for pattern in patterns for variable in bound_variables(pattern))
    searcher.names = tuple(dict.fromkeys(names))
    return searcher


def finder_for(sentence: Sentence) -> Searcher:
    """Make a searcher for the core's `find`."""
    searcher = _reporting(sentence)
    searcher.is_for_walk, searcher.seeks_runs = True, _is_for_runs(sentence, 0)
    searcher.fits_scalars = not searcher.seeks_runs and _fits_scalars(sentence, 0)
    return searcher


def _is_for_runs(sentence: Sentence, start: int) -> bool:
    pattern = sentence.pattern
    items = children(pattern, partners(pattern), start, len(pattern))
    return len(items) != 1 or is_run(pattern[items[0]]) or type(pattern[start]) is Capture


def _fits_scalars(sentence: Sentence, start: int) -> bool:
    """Judge by the first item of a pattern for one value, and say yes in any doubt."""
    pattern = sentence.pattern
    parts = [start]
    if type(pattern[start]) is AllOf:
        pairs = partners(pattern)
        parts = children(pattern, pairs, start + 1, pairs[start])
    return not any(_needs_more(pattern[each]) for each in parts)


def _needs_more(token: object) -> bool:
    if type(token) is not Fields:
        return type(token) is Items or type(token) is Keys
    scalars = (object, str, int, float, bool, type(None))
    return all(type(each) is type and each not in scalars for each in token.types)


class Rewriters:
    """A function's searchers for the core's `rewrite`. In a list all its sentences compete by
    position, and elsewhere only those for one value apply."""

    def __init__(self, function: RuleSet) -> None:
        self._function = function
        sentences, start = function.sentences, int(function.is_method)
        single = [each for each in sentences if not _is_for_runs(each, start)]
        self.for_values = self._searcher(single)
        self.for_values.fits_scalars = any(_fits_scalars(each, start) for each in single)
        self.for_runs = None
        if len(single) < len(sentences):
            self.for_runs = self._searcher(sentences)
            self.for_runs.seeks_runs = True
            patterns = [each.pattern for each in sentences]
            most = [length_bounds(each, partners(each), start, len(each))[1] for each in patterns]
            self.for_runs.reach = None if None in most else max(1, *filter(None, most), 1)

    def _searcher(self, sentences: Sequence[Sentence]) -> Searcher:
        searcher = Searcher(self._function.name, sentences)
        searcher.is_for_walk = searcher.gives_result = True
        searcher.is_method = self._function.is_method
        return searcher

    def forget(self) -> None:
        self._function._compiled.pop(Rewriters, None)


def rewriters_of(function: RuleSet) -> Rewriters:
    with definitions:
        if Rewriters not in function._compiled:
            function._compiled[Rewriters] = Rewriters(function)
        return function._compiled[Rewriters]  # type: ignore[no-any-return]

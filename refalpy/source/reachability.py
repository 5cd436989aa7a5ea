"""Finding sentences that an earlier one always beats. It may miss one, but is never wrong."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from ..model.tree import CLOSE, OPEN, SEAL, UNSEAL, Lambda, Marker, Sentence, Tokens, Var

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

# A pattern with each symbol as a key, and each variable as its kind and its name.
_Shape: TypeAlias = tuple[Any, ...]

_EFFORT = 2_000  # Steps of search for one sentence, besides a few for each of its tokens.
_MOST_RIVALS = 200
_KEYED_TOKENS = 40


class _Slot:
    """A variable. One that has a value from outside the sentence is `fixed`."""

    __slots__ = ("fixed", "kind")

    def __init__(self, kind: str, fixed: bool) -> None:
        self.kind = kind
        self.fixed = fixed


def unreachable(sentences: Sequence[Sentence]) -> Iterator[tuple[Sentence, Sentence]]:
    """Yield each such sentence with the one that beats it, in blocks and nested functions too."""
    pending: list[tuple[Sequence[Sentence], frozenset[str]]] = [(sentences, frozenset())]
    while pending:
        body, outer = pending.pop()
        if len(body) > 1:
            yield from _in_body(body, outer)
        for sentence in body:
            bound = outer
            for is_pattern, tokens in sentence.parts():
                if is_pattern:
                    bound |= {t.name for t in tokens if type(t) is Var and not t.anonymous}
                else:
                    pending += [(t.template.sentences, bound) for t in tokens if type(t) is Lambda]
            if sentence.block:
                pending.append((sentence.block, bound))


def _in_body(
    body: Sequence[Sentence], outer: frozenset[str]
) -> Iterator[tuple[Sentence, Sentence]]:
    fixed = {name: _Slot(name[0], True) for name in outer}
    # Earlier patterns by their leading constants, so that a long table is not compared in pairs.
    earlier: dict[_Shape, list[tuple[Sentence, _Shape, set[Any]]]] = {}
    for sentence in body:
        shape = _shape(sentence.pattern, fixed)
        constants = {item for item in shape if type(item) is not _Slot}
        lead = shape[:_KEYED_TOKENS]
        lead = lead[: next((n for n, item in enumerate(lead) if type(item) is _Slot), None)]
        rivals = (rival for n in range(len(lead) + 1) for rival in earlier.get(lead[:n], ()))
        subject = _Subject(shape)
        for rival, pattern, needed in rivals:
            if needed <= constants and subject.is_covered_by(pattern):
                yield sentence, rival
                break
        else:
            # A condition may fail, while a block gives no way back.
            if not sentence.conditions and len(earlier.setdefault(lead, [])) < _MOST_RIVALS:
                earlier[lead].append((sentence, shape, constants))


def _shape(pattern: Tokens, fixed: dict[str, _Slot]) -> _Shape:
    slots = {t.name: _Slot(t.kind, False) for t in pattern if type(t) is Var and t.fresh}
    shape: list[Any] = []
    for token in pattern:
        if type(token) is not Var:
            shape.append(token if type(token) is Marker else (type(token), token))
        elif token.anonymous:
            shape.append(_Slot(token.kind, False))
        else:
            slot = fixed.get(token.name) or _Slot(token.kind, False)
            shape.append(slots.setdefault(token.name, slot))
    return tuple(shape)


class _Subject:
    """A pattern taken as data, in which a variable is something unknown of its kind."""

    def __init__(self, shape: _Shape) -> None:
        self._shape = (*shape, None)
        self._effort = _EFFORT + 4 * len(shape)
        self._ends: dict[int, int] = {}
        opened = []
        for index, item in enumerate(shape):
            if item is OPEN or item is SEAL:
                opened.append(index)
            elif item is CLOSE or item is UNSEAL:
                self._ends[opened.pop()] = index

    def _after(self, at: int) -> int | None:
        """Give the end of what starts at `at`, unless a bracket or the pattern ends there."""
        item = self._shape[at]
        return None if item in (None, CLOSE, UNSEAL) else self._ends.get(at, at) + 1

    def is_covered_by(self, pattern: _Shape) -> bool:
        shape, pattern = self._shape, (*pattern, None)
        values: dict[_Slot, tuple[int, int]] = {}
        open_variables: list[tuple[int, int]] = []  # Each with how many values came before it.
        index = at = 0
        while index < len(pattern):
            self._effort -= 1
            if self._effort < 0:
                return False
            item = pattern[index]
            if type(item) is not _Slot or item.fixed:
                end = at + 1 if shape[at] == item else None
            elif item in values:
                value = shape[slice(*values[item])]
                end = at + len(value) if shape[at : at + len(value)] == value else None
            elif item.kind == "e":
                open_variables.append((index, len(values)))
                values[item] = at, (end := at)
            elif (end := self._after(at) if self._fits(item.kind, shape[at]) else None) is not None:
                values[item] = at, end
            while end is None:
                if not open_variables:
                    return False
                index, count = open_variables[-1]
                while len(values) > count + 1:
                    values.popitem()
                start, stop = values[pattern[index]]
                if (end := self._after(stop)) is None:
                    open_variables.pop()
                else:
                    values[pattern[index]] = start, end
            index, at = index + 1, end
        return True

    @staticmethod
    def _fits(kind: str, item: object) -> bool:
        if type(item) is _Slot:
            return item.kind in ("s", kind)
        return kind == "t" or type(item) is tuple

"""The patterns that are made of other patterns: alternatives, repeats, any order, and text."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from ..model.python_tree import (
    ANYTHING,
    SEQUENCE_FLAG,
    AnyOf,
    Characters,
    Derived,
    Items,
    NoneOf,
    Repeat,
)
from ..model.tree import CLOSE
from .diagnostics import definition_error
from .operands import VariableBase
from .pieces import Piece, is_run, one
from .python_callees import pure_call
from .python_lowering import call_of

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator


class Either(Piece):
    __slots__ = ("sides",)
    _name = "either(...)"

    def __init__(self, sides: tuple[object, ...]) -> None:
        if not sides:
            raise definition_error("either(...) needs the patterns to choose from")
        self.sides: list[object] = []
        for side in sides:
            is_nested = type(side) is Either
            self.sides += side.sides if is_nested else [one(side, "each side of either(...)")]  # type: ignore[attr-defined]

    def _in_pattern(self) -> Iterable[object]:
        return AnyOf(), *self.sides, CLOSE


class OtherThan(Piece):
    __slots__ = ("_pattern",)
    _name = "other_than(...)"

    def __init__(self, pattern: object) -> None:
        self._pattern = one(pattern, "what other_than(...) forbids")

    def _in_pattern(self) -> Iterable[object]:
        return NoneOf(), self._pattern, CLOSE


class Repeated(Piece):
    __slots__ = ("_least", "_most", "_pattern")
    _name = "repeat(...)"
    _is_run = True

    def __init__(self, pattern: object, least: int, most: int | None) -> None:
        if type(least) is not int or (most is not None and type(most) is not int):
            raise definition_error(
                "min and max of repeat are whole numbers; to repeat several items, "
                "write repeat(P(p, q))"
            )
        if least < 0 or (most is not None and most < least):
            raise definition_error(f"repeat needs 0 <= min <= max, and has min={least}, max={most}")
        for item in getattr(pattern, "_items", [pattern]) if is_run(pattern) else ():
            one(item, "each item of what is repeated")
        self._pattern, self._least, self._most = pattern, least, most

    def _in_pattern(self) -> Iterable[object]:
        return Repeat(self._least, self._most), self._pattern, CLOSE


class _Left(NamedTuple):
    """The items of a collection, and the indexes of those that earlier patterns took."""

    items: list[object]
    taken: tuple[int, ...]


@dataclass(frozen=True)
class Collected:
    """Gives the items of a sequence or a set that has `size` of them, or with `has_rest` more."""

    size: int
    has_rest: bool

    def __call__(self, value: Any) -> list[tuple[_Left]]:
        if not (type(value).__flags__ & SEQUENCE_FLAG or isinstance(value, Set)):
            return []
        fits = len(value) >= self.size if self.has_rest else len(value) == self.size
        return [(_Left(list(value), ()),)] if fits else []


def pick_item(left: _Left) -> Iterator[tuple[object, _Left]]:
    for index, item in enumerate(left.items):
        if index not in left.taken:
            yield item, _Left(left.items, (*left.taken, index))


def items_left(left: _Left) -> list[tuple[list[object]]]:
    return [([item for index, item in enumerate(left.items) if index not in left.taken],)]


class Unordered(Piece):
    """It is `unordered(pick(p, pick(q, rest([e_rest]))))`, so a wrong pick is dropped at once."""

    __slots__ = ("_rest", "_sought")
    _name = "unordered(...)"

    def __init__(self, patterns: tuple[object, ...]) -> None:
        self._sought = [each for each in patterns if not is_run(each)]
        self._rest = [each for each in patterns if is_run(each)]
        if len(self._rest) > 1:
            raise definition_error("unordered(...) takes one run at most, for the items left over")

    def _in_pattern(self) -> Iterator[object]:
        yield Derived("unordered", Collected(len(self._sought), bool(self._rest)))
        for pattern in self._sought:
            yield from (Derived("pick", pick_item, searches=True), pattern)
        if all(isinstance(each, VariableBase) and repr(each) == "e_" for each in self._rest):
            yield ANYTHING
        else:
            yield from (Derived("rest", items_left), Items(), *self._rest, CLOSE, CLOSE)
        yield from [CLOSE] * (1 + len(self._sought))


def join_text(*parts: str) -> str:
    return "".join(parts)


JOIN_TEXT = pure_call(join_text, "text")


class Text(Piece):
    __slots__ = ("_parts",)
    _parts: list[object]
    _name = "text(...)"

    def __init__(self, parts: Iterable[object]) -> None:
        self._parts = [p for part in parts for p in (part._parts if type(part) is Text else [part])]

    def _in_pattern(self) -> Iterable[object]:
        for index, part in enumerate(self._parts):
            sides = part.sides if type(part) is Either else []
            if any(type(s) is Text or (isinstance(s, str) and len(s) != 1) for s in sides):
                # Alternatives are of one value each, so these become alternatives of whole strings.
                before, after = self._parts[:index], self._parts[index + 1 :]
                return (Either(tuple(Text([*before, side, *after]) for side in sides)),)
        return Characters(), *self._parts, CLOSE

    def _in_result(self) -> Iterable[object]:
        return call_of(JOIN_TEXT, tuple(self._parts))

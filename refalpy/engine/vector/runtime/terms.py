"""Terms as the vector engine holds them, and their way in from Python and out again.

A range is `(vector, low, high)`, and a bracketed term is just such a tuple. A symbol is a
character, an `int`, a `Word`, or a `Foreign`, so that `==` is Refal's own comparison. Sentences
over Python's values have only `PyValue`s.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from ....model.freeing import anchored, freed_in_a_loop, is_cut_due
from ....model.printing import Named
from ....model.python_tree import PyValue
from ....model.symbols import Sealed, Word, plain_boolean, same_symbol
from ....model.tree import Syntax

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from ....model.callees import RuleSet
    from ....model.tree import Terms

Range: TypeAlias = tuple[Any, int, int]

PLAIN = frozenset((str, int, Word))
FENCE = object()  # Ends a vector that runs share, so that none takes the room after it.
NOTHING: Range = ([FENCE], 0, 0)


class Foreign:
    """Any other symbol."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        try:
            return self is other or (
                isinstance(other, Foreign)
                and self.value is not _UNSEEN
                and same_symbol(self.value, other.value)
            )
        except StopIteration as error:
            raise Stopped(error) from None


_UNSEEN = object()
TRUE, FALSE = Foreign(True), Foreign(False)


@freed_in_a_loop("captured")
class LazyClosure(Foreign):
    """One that this engine made. It gets a `value` when Python first sees it."""

    __slots__ = ("captured", "function")

    def __init__(self, function: RuleSet, captured: Any) -> None:
        self.value = _UNSEEN
        self.function = function
        self.captured = captured


@freed_in_a_loop("inside")
class Seal:
    """A term in sealed brackets is `(seal, 0, -1)`: too short for any pattern in round ones."""

    __slots__ = ("inside",)

    def __init__(self, inside: Range) -> None:
        self.inside = inside


@freed_in_a_loop("inside")
class Link:
    """Stands for the vector of a bracketed term, and only cuts the chain when that is freed."""

    __slots__ = ("inside",)

    def __init__(self, inside: Range) -> None:
        self.inside = inside

    def __getitem__(self, index: int) -> Any:
        return self.inside[0][self.inside[1] + index]

    def force(self, low: int, high: int) -> Range:
        return self.inside

    ends = force

    def leaves(self, low: int, high: int) -> list[Range]:
        return [self.inside]


def linked(term: Range) -> Range:
    """Take a new bracketed term, which may be one level of many."""
    return (Link(term), 0, term[2] - term[1]) if is_cut_due() and type(term[0]) is list else term


class Many:
    """What stands for the result of arithmetic on the rare occasion that it is not one term."""

    __slots__ = ("inside",)

    def __init__(self, inside: Range) -> None:
        self.inside = inside


class NotData(Exception):
    """There is notation among the terms."""


class Stopped(Exception):
    """Carries a callback's `StopIteration` through the generators, which would mistake it."""


def symbol_in(symbol: Any) -> Any:
    if type(symbol) in PLAIN or type(symbol) is PyValue:
        return symbol
    symbol = plain_boolean(symbol)
    if type(symbol) is bool:
        return TRUE if symbol else FALSE
    if isinstance(symbol, Syntax) and not isinstance(symbol, Named):
        raise NotData
    return Foreign(symbol)


def bring_in(terms: Terms) -> Range:
    """Convert terms of any depth. A bracket that is shared stays shared."""
    if PLAIN.issuperset(map(type, terms)):
        return list(terms), 0, len(terms)
    done: dict[int, Any] = {}
    stack: list[tuple[Any, Iterator[Any], list[Any]]] = [(terms, iter(terms), [])]
    while True:
        source, rest, vector = stack[-1]
        for term in rest:
            if type(term) is not tuple and type(term) is not Sealed:
                vector.append(symbol_in(term))
            elif id(term) in done:
                vector.append(done[id(term)])
            else:
                stack.append((term, iter(term), []))
                break
        else:
            stack.pop()
            whole = vector, 0, len(vector)
            if not stack:
                return whole
            done[id(source)] = (Seal(whole), 0, -1) if type(source) is Sealed else linked(whole)
            stack[-1][2].append(done[id(source)])


def items_of(whole: Range) -> list[Any]:
    vector, low, high = whole
    if type(vector) is Seal:
        vector, low, high = vector.inside
    if type(vector) is not list:
        vector, low, high = vector.force(low, high)
    return vector[low:high]  # type: ignore[no-any-return]


def bring_out(items: Iterable[Any], read: Callable[[Range], list[Any]] = items_of) -> Terms:
    """The way back, as deep and as shared."""
    items = tuple(items)
    if PLAIN.issuperset(map(type, items)):
        return items
    done: dict[int, Any] = {}
    stack: list[tuple[Any, Iterator[Any], list[Any]]] = [(None, iter(items), [])]
    while True:
        source, rest, terms = stack[-1]
        for item in rest:
            if type(item) in PLAIN or type(item) is PyValue:
                terms.append(item)
            elif type(item) is not tuple and item.value is not _UNSEEN:
                terms.append(item.value)
            elif id(item) in done:
                terms.append(done[id(item)])
            else:
                inside = read(item) if type(item) is tuple else item.captured
                stack.append((item, iter(inside), []))
                break
        else:
            stack.pop()
            if not stack:
                return tuple(terms)
            made: Any = tuple(terms)
            if type(source) is LazyClosure:
                made = source.value = source.function._close(made)
            elif type(source[0]) is Seal:
                made = Sealed(made)
            done[id(source)] = made if type(source) is LazyClosure else anchored(made)
            stack[-1][2].append(made)

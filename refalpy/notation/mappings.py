"""A dict as a pattern: constant keys, keys that are patterns, and the keys that are left."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from ..model.python_tree import ANYTHING, MAPPING_FLAG, MISSING, AllOf, Derived, Keys
from ..model.symbols import Atom
from ..model.tree import CLOSE, Syntax
from .diagnostics import definition_error
from .hidden import held_by
from .operands import VariableBase
from .pieces import Piece, one

if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping


class Defaulted(Piece):
    """`optional(pattern, default)`."""

    __slots__ = ("default", "pattern")
    _name = "optional(...)"

    def __init__(self, pattern: object, default: object) -> None:
        self.pattern, self.default = pattern, default

    def _in_pattern(self) -> Iterator[object]:
        raise definition_error(
            "optional(...) stands under a constant key, as in {key: optional(p, default)}; "
            "for an item that may be missing write repeat(p, max=1)"
        )


class _Left(NamedTuple):
    """A mapping, less the keys that earlier entries of the pattern took."""

    mapping: Mapping[object, object]
    taken: tuple[object, ...]


def _left_of(value: Any, constants: tuple[object, ...]) -> _Left | None:
    if type(value) is _Left:
        return value
    return _Left(value, constants) if type(value).__flags__ & MAPPING_FLAG else None


@dataclass(frozen=True)
class Entries:
    """Gives each key that is left, its value, and what is left after it."""

    constants: tuple[object, ...]

    def __call__(self, value: object, key: object) -> Iterator[tuple[object, ...]]:
        if (left := _left_of(value, self.constants)) is None:
            return
        try:
            hash(key)
        except TypeError:
            return
        taken = set(left.taken)
        for each in list(left.mapping) if key is MISSING else [key]:
            if each not in taken and (found := left.mapping.get(each, MISSING)) is not MISSING:
                yield each, found, _Left(left.mapping, (*left.taken, each))


@dataclass(frozen=True)
class Others:
    """Gives a dict of the keys that are left, or else insists that none is."""

    constants: tuple[object, ...]
    are_allowed: bool

    def __call__(self, value: object) -> list[tuple[object, ...]]:
        if (left := _left_of(value, self.constants)) is None:
            return []
        if not self.are_allowed:
            return [()] * (len(left.mapping) == sum(key in left.mapping for key in left.taken))
        others = dict(left.mapping)
        for key in left.taken:
            others.pop(key, None)
        return [(others,)]


def holds_notation(value: object) -> bool:
    return any(issubclass(type(part), Syntax) for part in held_by(value))


def mapping_pattern(written: dict[object, object]) -> Iterator[object]:
    """Give `AllOf(Keys(...), key(k, v, key(k, v, others(rest))))`, less what is not needed."""
    entries = [(key, one(value, "what a key holds")) for key, value in written.items()]
    constant: dict[object, object] = {}
    sought = []
    for key, value in entries:
        if holds_notation(key):
            sought.append((one(key, "a key"), value))
        elif key is not ...:
            constant[key.value if type(key) is Atom else key] = value
    keys, has_more = tuple(constant), bool(sought) or ... in written
    values = constant.values()
    yield from [AllOf()] * has_more
    yield Keys(keys, tuple(v.default if type(v) is Defaulted else MISSING for v in values))
    yield from [each.pattern if type(each) is Defaulted else each for each in values]
    yield CLOSE
    for key, value in sought:
        # A key that is known is looked up. No variable has the empty name.
        is_plain = isinstance(key, VariableBase) and not key.tokens[0].fresh
        name = key.tokens[0].name if is_plain else ""  # type: ignore[attr-defined]
        yield from (Derived("key", Entries(keys), True, (name,)), key, value)
    if ... in written:
        rest = written[...]
        yield Derived("others", Others(keys, rest is not None))
        yield from (CLOSE,) if rest is None else (rest, CLOSE)
    elif sought:
        yield ANYTHING
    yield from [CLOSE] * (len(sought) + has_more)

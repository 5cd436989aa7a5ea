"""What matching a `P` pattern gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..engine.machine.driver import core
from ..model.picklable import restored_by
from ..model.python_repr import brief, repr_pieces
from .diagnostics import python_name
from .matching import Match
from .operands import VariableBase

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..engine.searchers import Searcher
    from ..model.printing import Piece

    _Match = Match
else:
    _Match = Mapping  # The compiled `Found` cannot share a layout with `Match`.


@Match.register
class ValueMatch(core.Found, _Match):
    """The user's own objects, by variable or by name. A run is a list. It is always true.

    `value` is the value that fitted, or the list of a run's items. From `find`, `path` has the
    keys, indexes and names of fields that lead to it; for a run they lead to its list, and `span`
    is where in that list it starts and stops.
    """

    __slots__ = ()

    @property
    def path(self) -> tuple[Any, ...]:
        frame = self._frame or ()  # A match that was pickled has its path here.
        return frame if type(frame) is tuple else core.path_of(self)

    def __reduce__(self) -> tuple[object, ...]:
        return restored_by("value_match", dict(self), self.value, self.span, self.path)

    def _position_of(self, key: object) -> int:
        name = key.tokens[0].name if isinstance(key, VariableBase) else None
        if name not in self._positions:
            bound = ", ".join(map(python_name, self)) or "nothing"
            raise KeyError(f"{key!r} is not bound: this match binds {bound}")
        return self._positions[name]

    def __iter__(self) -> Iterator[str]:
        return (key for key in self._positions if type(key) is str and key[1] == ".")

    def __len__(self) -> int:
        return len(self._values)

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        values = [f"{python_name(name)}={brief(value, 60)}" for name, value in self.items()]
        return f"<Match {', '.join(values)}>" if values else "<Match>"

    def _repr_html_(self) -> str:
        from ..model.html import listing

        pieces: list[Piece] = []
        for name, value in self.items():
            pieces += [("", "\n")] * bool(pieces) + [("variable", python_name(name))]
            pieces += [("punctuation", " = "), *repr_pieces(value, 400)]
        return listing(pieces or [("note", "a match, with no variables")])


def match_of(bindings: dict[str, object]) -> ValueMatch:
    """Make a match of values that have been read already."""
    made = ValueMatch.__new__(ValueMatch)
    made._values, made.value, made.span = [*bindings.values()], None, None
    made._positions = {
        key: at for at, name in enumerate(bindings) for key in (name, python_name(name))
    }
    return made


def reporting_matches(searcher: Searcher, variable: Callable[[str], VariableBase]) -> Searcher:
    """Tell a searcher what to make its matches of, and the keys that they will be asked for."""
    searcher.found_type = ValueMatch
    searcher.positions = {
        key: position
        for position, name in enumerate(searcher.names)
        for key in (name, python_name(name), variable(name))
    }
    return searcher

"""Orders and outcomes on their way to a worker and back.

Between threads they go as they are. Only an executor that pickles them makes them pack: then the
program is named by its digest, and a symbol that must stay the same object goes by its number.
"""

from __future__ import annotations

import hashlib
import io
import os
import pickle
import sys
from collections import Counter
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ...model.locks import cached_property
from ...model.printing import Named
from ...model.python_tree import PyValue
from ...model.symbols import Word
from ...model.tree import Marker, Token
from ...world.context import seconds_left
from .python_values import first_object
from .work import NEEDS_PROGRAM, RETURNED, Outcome, RunSettings, evaluate_for_a_turn

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...model.tree import Tokens

PROGRAMS_KEPT = 16
_BY_VALUE = frozenset((str, int, bool, float, Word, Marker, PyValue, type(None)))

_programs: dict[bytes, list[Any]] = {}  # Those that this process has been sent, oldest first.


def _dumps(value: object, known: Sequence[object] = ()) -> bytes:
    numbers = {id(each): number for number, each in enumerate(known)}
    try:
        Pickler: Any = import_module("cloudpickle").Pickler
    except ImportError:
        Pickler = pickle.Pickler

    class Numbering(Pickler):  # type: ignore[misc]
        def persistent_id(self, each: object) -> int | None:
            return numbers.get(id(each))

    file = io.BytesIO()
    (Numbering if known else Pickler)(file, pickle.HIGHEST_PROTOCOL).dump(value)
    return file.getvalue()


def _loads(data: bytes, known: Sequence[object] = ()) -> Any:
    class Numbering(pickle.Unpickler):
        def persistent_load(self, number: int) -> object:
            return known[number]

    return Numbering(io.BytesIO(data)).load()


def objects_among(tokens: Sequence[Any]) -> list[Any]:
    found = {id(each): each for each in tokens if type(each) not in _BY_VALUE}
    return [each for each in found.values() if not isinstance(each, Token)]


class SentProgram:
    """A pure function, with the functions and the objects that its calls can reach."""

    def __init__(self, members: list[Any]) -> None:
        self.members = members
        self.carriers = 0  # How many orders have taken it along.

    @cached_property
    def packed(self) -> tuple[bytes, bytes]:
        data = _dumps(self.members)
        return hashlib.sha256(data).digest(), data


class Order:
    """A callable for the executor."""

    def __init__(
        self,
        program: SentProgram,
        carries: bool,
        tokens: Tokens,
        max_nodes: int,
        settings: RunSettings,
    ) -> None:
        self.program = program
        self.carries = carries
        self.tokens = tokens
        self.settings = max_nodes, settings, seconds_left()
        self.objects: list[Any] = []
        self.problem: Exception | None = None
        self._packed: Any = None

    def __reduce__(self) -> tuple[object, ...]:
        if self._packed is None:
            try:
                digest, data = self.program.packed
                members = {id(each) for each in self.program.members}
                found = objects_among(self.tokens)
                self.objects = [each for each in found if id(each) not in members]
                objects = _dumps(self.objects, self.program.members)
                tokens = _dumps(self.tokens, self.known())
                self._packed = digest, data if self.carries else b"", objects, tokens, self.settings
            except Exception as error:
                self.problem, self._packed = error, ()
        # The random bytes keep an executor that remembers results from taking two orders for one.
        return tuple, ((*self._packed, os.urandom(8)),)

    def known(self) -> list[Any]:
        return [*self.program.members, *self.objects]

    def outcome_of(self, reply: Any) -> Outcome:
        if isinstance(reply, Outcome):
            return reply
        try:
            return Outcome(*_loads(reply, self.known()))
        except Exception as error:
            return Outcome(RETURNED, error=error)


def _kind_of_shared_object(tokens: Tokens, known: Sequence[Any]) -> str:
    """Find an object, such as a global sentinel, that the run may hold too and knows by identity.
    One that nothing but the result refers to is new, and its copy will do as well."""
    counts = Counter(map(id, tokens))
    numbered = set(map(id, known))
    probes = [object(), *objects_among(tokens)]
    others = [sys.getrefcount(each) - counts[id(each)] for each in probes]
    for each, references in zip(probes, others, strict=True):
        by_identity = type(each).__eq__ is object.__eq__ and not isinstance(each, Named)
        is_shared = by_identity and references > others[0] and id(each) not in numbered
        if is_shared and _loads(_dumps(each)) is not each:  # A class, for one, is pickled by name.
            return type(each).__name__
    return ""


def fill(order: Any) -> Outcome | bytes:
    """The function that is submitted. It is given an `Order`, or the tuple that one packs into."""
    if isinstance(order, Order):
        return evaluate_for_a_turn(order.tokens, *order.settings)
    if len(order) == 1:
        return _dumps((RETURNED,))
    try:
        digest, data, objects, tokens, settings, _ = order
        members = _programs.get(digest)
        if members is None:
            if not data:
                return _dumps((NEEDS_PROGRAM,))
            members = _programs[digest] = _loads(data)
            for old in list(_programs)[:-PROGRAMS_KEPT]:
                _programs.pop(old, None)
        known = [*members, *_loads(objects, members)]
        outcome = evaluate_for_a_turn(_loads(tokens, known), *settings)
        if shared := _kind_of_shared_object(outcome.tokens, known):
            problem = f"a copy of the {shared} in its result would not equal it"
            return _dumps((RETURNED, (), 0, problem))
        if kind := first_object(outcome.tokens):
            problem = f"the {kind.__name__} in its result would come back as a copy"
            return _dumps((RETURNED, (), 0, problem))
        return _dumps(tuple(outcome), known)
    except Exception as error:
        return _dumps((RETURNED, (), 0, f"{type(error).__name__}: {error}"))

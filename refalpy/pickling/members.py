"""The members of a bundle: as plain data and back, their identity, and reading them.

A member is made empty from its head, and filled from its state once all exist, so cycles cost
nothing. To change what is written, raise VERSION and go on reading the old states.
"""

from __future__ import annotations

import io
import os
import pickle
import sys
from collections.abc import Iterable
from functools import partial
from itertools import count
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

from ..dsl import Closure, Function, Primitive
from ..library.box import Box
from ..library.meta import Scope, Scoped
from ..model.callees import Callee, HostFunction, definitions, interned
from ..model.errors import NoMatch, Place
from ..model.locks import fork_safe_lock
from ..model.picklable import Picklable
from ..model.tree import (
    CLOSE,
    END,
    OPEN,
    SEAL,
    UNSEAL,
    Begin,
    Condition,
    Lambda,
    Marker,
    Sentence,
    Tokens,
    Var,
    flatten,
)
from ..model.values import Call, Expr, call_of, nest
from ..notation.restrictions import TermPredicate, restriction
from ..python_rules import RuleFunction, ValueFunction

VERSION = 1

Head: TypeAlias = tuple[str, str, bytes]  # The kind, the name and the token; either may be empty.
State: TypeAlias = tuple[Any, ...]


class Parcel(Picklable):
    """A member that only carries a part of a rule over Python's values."""

    def __init__(self, contents: object) -> None:
        self.contents = contents


# The first that fits counts.
_KINDS: dict[str, type] = {
    "sentence": Sentence,
    "function": Function,
    "rules": ValueFunction,
    "parcel": Parcel,
    "closure": Closure,
    "box": Box,
    "scoped": Scoped,
    "primitive": Primitive,
    "scope": Scope,
    "restriction": TermPredicate,
}
MEMBERS = tuple(_KINDS.values())
_IDENTITY = ("__name__", "__qualname__", "__doc__")
_MARKERS = {marker.text: marker for marker in (OPEN, CLOSE, SEAL, UNSEAL, END)}
_WRITTEN_MARKERS = {marker: (text,) for text, marker in _MARKERS.items()}


def kind_of(member: object) -> str:
    return next(kind for kind, cls in _KINDS.items() if isinstance(member, cls))


def _written(token: object) -> object:
    """No symbol is a plain tuple, so tuples are free to stand for the other tokens."""
    if type(token) is Marker:
        return _WRITTEN_MARKERS[token]
    if type(token) is Begin:
        return "<", token.callee
    if type(token) is Var:
        return "variable", token.name, token.fresh, token.restrictions
    return ("anonymous", token.template) if type(token) is Lambda else token


def _read(token: object) -> object:
    if type(token) is not tuple:
        return token
    if len(token) == 1:
        return _MARKERS[token[0]]
    return {"<": Begin, "variable": Var, "anonymous": Lambda}[token[0]](*token[1:])


def _write_all(items: Tokens) -> list[object]:
    return list(map(_written, flatten(items)))


def _read_all(tokens: list[object]) -> Tokens:
    return tuple(map(_read, tokens))


def _where(member: Any) -> tuple[str, int, int] | None:
    place = member.place
    return None if place is None else (place.file, place.line, place.column)


def forward(name: str, found: Callee | None, argument: Expr) -> Call:
    """The body of a function that a cell named before it was defined."""
    if found is None:
        raise NoMatch(f"the function {name} is not defined")
    return call_of(found, argument)


forward.__module__ = "refalpy.pickling"


def state_of(kind: str, member: Any) -> State:
    if kind == "sentence":
        parts = [_write_all(tokens) for _, tokens in member.parts()]
        return _where(member), parts, member.block, *[True] * member.on_values
    if kind == "rules":
        identity = {name: vars(member)[name] for name in _IDENTITY if name in vars(member)}
        return _where(member), identity, member.failing, member.is_method, member.sentences
    if kind == "parcel":
        return (member.contents,)
    if kind == "function":
        doc = vars(member).get("__doc__")
        return _where(member), doc, member.failing, member.captured, member.sentences
    if kind == "closure":
        return member.function, _write_all(member.values)
    if kind == "box":
        return _where(member), _write_all(member._terms)
    if kind == "primitive":
        body = member.body
        if member._stands_for is not None:  # Its own body holds a whole session.
            body = partial(forward, member.name, member._stands_for())
        most = None if member.most == sys.maxsize else member.most
        takes = member.shapes, member.fewest, most
        return _where(member), vars(member).get("__doc__"), member.failing, member.pure, takes, body
    if kind == "scoped":
        return (member.scope,)
    if kind == "scope":
        return member._snapshot(), member.Mu, member.Residue, member.Up
    return member.name, member.pure, member.test


def empty(kind: str, name: str) -> Any:
    if kind == "function":
        return Function(name)
    if kind == "rules":
        function = ValueFunction(name)
        function.entry = RuleFunction(function)
        return function
    if kind == "box":
        return Box(name=name)
    if kind == "scoped":
        return Scoped(name, Scope())
    member: Any = object.__new__(_KINDS[kind])
    if kind == "primitive":
        HostFunction.__init__(member, name)
        member.__name__ = name
    return member


def fill(kind: str, member: Any, state: State) -> None:
    if kind in ("sentence", "function", "rules", "box", "primitive"):
        member.place, state = state[0] and Place(*state[0]), state[1:]
    if kind == "sentence":
        parts = list(map(_read_all, state[0]))
        conditions = tuple(map(Condition, parts[1:-1:2], parts[2:-1:2]))
        Sentence.__init__(
            member, parts[0], conditions, parts[-1], state[1], member.place, *state[2:]
        )
    elif kind == "rules":
        identity, member.failing, member.is_method, member._sentences = state
        for each in member, member.entry:
            vars(each).update(identity)
    elif kind == "parcel":
        (member.contents,) = state
    elif kind == "function":
        member.__doc__, member.failing, member.captured, member._sentences = state
    elif kind == "closure":
        member.function, member.values = state[0], nest(_read_all(state[1]))
    elif kind == "box":
        member._terms = list(nest(_read_all(state[0])))
    elif kind == "primitive":
        member.__doc__, member.failing, member.pure, takes, member.body = state
        member.shapes, member.fewest, most = takes
        member.most = sys.maxsize if most is None else most
    elif kind == "scoped":
        (member.scope,) = state
    elif kind == "scope":
        names, member.Mu, member.Residue, member.Up = state
        member._tables = (lambda: names,)
    else:
        name, pure, test = state
        TermPredicate.__init__(member, name, restriction(test).accepts, pure, test)


# A random token makes a function that is pickled by value one object in each process.
_HAVE_TOKENS = ("function", "rules", "primitive", "scoped")
# These can change with no redefinition: a body's globals may, and so may the names that Mu sees.
MAY_DRIFT = ("primitive", "scope", "restriction", "rules")

# The digest of each such member when it was last pickled. A copy has None: what its body does to
# its own globals in a worker must not part it from the original.
_digests: WeakKeyDictionary[object, bytes | None] = WeakKeyDictionary()
_serials: WeakKeyDictionary[object, int] = WeakKeyDictionary()
_numbers = count()


def serial(member: object) -> int:
    """Unlike an `id`, it never passes to another object."""
    return _serials.setdefault(member, next(_numbers))


def is_original(member: object) -> bool:
    return _digests.get(member, b"") is not None


def note_digest(member: object, digest: bytes, unchanged: Iterable[object]) -> None:
    """Take a change for a redefinition, or a worker would go on using the copy that it has.

    `unchanged` are those that the pickle under way has already written: they keep their tokens.
    """
    with definitions:
        if _digests.get(member, digest) != digest:
            tokens = [(getattr(each, "_token", b""), each) for each in unchanged]
            kept: dict[bytes, Any] = {t: each for t, each in tokens if interned.get(t) is each}
            interned.clear()
            interned.update(kept)
        _digests[member] = digest


def token_of(kind: str, member: Any) -> bytes:
    if kind not in _HAVE_TOKENS:
        return b""
    with definitions:
        if interned.get(member._token) is not member:
            adopt("", member, os.urandom(16))
        token: bytes = member._token
        return token


def adopt(kind: str, member: Any, token: bytes) -> None:
    if kind in MAY_DRIFT:
        _digests[member] = None
    if token:
        member._token, interned[token] = token, member


# Threads that open the same function at once must get one object.
_opening = fork_safe_lock()


class Reader(pickle.Unpickler):
    """Reads the parts of one bundle, in the order in which they were written."""

    def __init__(self, version: int) -> None:
        if version > VERSION:
            raise pickle.UnpicklingError(
                f"this pickle has refalpy's format {version}, and this release reads formats "
                f"up to {VERSION}; upgrade refalpy"
            )
        self._file = io.BytesIO()
        self._members: list[object] = []
        self._classes: tuple[type, ...] = ()
        super().__init__(self._file)

    def persistent_load(self, number: int) -> object:
        return self._members[number] if number >= 0 else self._classes[~number]

    def read(
        self, heads: list[Head], states: bytes, wanted: int, classes: tuple[type, ...]
    ) -> object:
        self._classes = classes
        self._file.__init__(states)  # type: ignore[misc]
        with _opening:
            live = [interned.get(token) for _, _, token in heads]
            members = [
                empty(kind, name) if known is None else known
                for (kind, name, _), known in zip(heads, live, strict=True)
            ]
            self._members += members
            # A live member's state is read too, since later states share what it holds.
            read = [self.load() for _ in heads]
            fresh = [index for index, known in enumerate(live) if known is None]
            for index in fresh:
                fill(heads[index][0], members[index], read[index])
            for index in fresh:  # Only now, so that a failure leaves nothing half made behind.
                adopt(heads[index][0], members[index], heads[index][2])
        return self._members[wanted]

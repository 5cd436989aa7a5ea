"""The members of a bundle as plain data, and back.

A member is made empty from its head, and filled from its state once all exist, so cycles cost
nothing. To change what is written, raise VERSION and go on reading the old states.
"""

from __future__ import annotations

import sys
from functools import partial
from typing import Any, TypeAlias

from ..library.box import Box
from ..library.meta import Scope, Scoped
from ..model.callees import HostFunction
from ..model.errors import Place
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
    Var,
    flatten,
)
from ..model.values import nest
from ..notation.functions import Closure, Function
from ..notation.primitives import Primitive
from ..notation.restrictions import TermPredicate, restriction

VERSION = 1

Head: TypeAlias = tuple[str, str, bytes]  # The kind, the name and the token; either may be empty.
State: TypeAlias = tuple[Any, ...]

# The first that fits counts.
_KINDS: dict[str, Any] = {
    "sentence": Sentence,
    "function": Function,
    "closure": Closure,
    "box": Box,
    "scoped": Scoped,
    "primitive": Primitive,
    "scope": Scope,
    "restriction": TermPredicate,
}
MEMBERS = tuple(_KINDS.values())
_MARKERS = {marker.text: marker for marker in (OPEN, CLOSE, SEAL, UNSEAL, END)}
_WRITTEN_MARKERS = {marker: (text,) for text, marker in _MARKERS.items()}


def kind_of(member: object) -> str:
    return next(kind for kind, cls in _KINDS.items() if isinstance(member, cls))


def _written(token: Any) -> Any:
    """No symbol is a plain tuple, so tuples are free to stand for the other tokens."""
    if type(token) is Marker:
        return _WRITTEN_MARKERS[token]
    if type(token) is Begin:
        return "<", token.callee
    if type(token) is Var:
        return "variable", token.name, token.fresh, token.restrictions
    return ("anonymous", token.template) if type(token) is Lambda else token


def _read(token: Any) -> Any:
    if type(token) is not tuple:
        return token
    if len(token) == 1:
        return _MARKERS[token[0]]
    return {"<": Begin, "variable": Var, "anonymous": Lambda}[token[0]](*token[1:])


def _write_all(items: Any) -> list[Any]:
    return list(map(_written, flatten(items)))


def _read_all(tokens: list[Any]) -> tuple[Any, ...]:
    return tuple(map(_read, tokens))


def _where(member: Any) -> tuple[str, int, int] | None:
    place = member.place
    return None if place is None else (place.file, place.line, place.column)


def state_of(kind: str, member: Any) -> State:
    if kind == "sentence":
        return _where(member), [_write_all(tokens) for _, tokens in member.parts()], member.block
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
            from . import forward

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
    if kind == "box":
        return Box(name=name)
    if kind == "scoped":
        return Scoped(name, Scope())
    member = object.__new__(_KINDS[kind])
    if kind == "primitive":
        HostFunction.__init__(member, name)
        member.__name__ = name
    return member


def fill(kind: str, member: Any, state: State) -> None:
    if kind in ("sentence", "function", "box", "primitive"):
        member.place, state = state[0] and Place(*state[0]), state[1:]
    if kind == "sentence":
        parts = list(map(_read_all, state[0]))
        conditions = tuple(map(Condition, parts[1:-1:2], parts[2:-1:2]))
        Sentence.__init__(member, parts[0], conditions, parts[-1], state[1], member.place)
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

"""Tokens, by which a function that travels by value is still one object in each process."""

from __future__ import annotations

import os
from itertools import count
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from ..model.callees import definitions, interned

if TYPE_CHECKING:
    from collections.abc import Iterable

_HAVE_TOKENS = ("function", "primitive", "scoped")
# These can change with no redefinition: a body's globals may, and so may the names that Mu sees.
MAY_DRIFT = ("primitive", "scope", "restriction")

# The digest of each such member when it was last pickled. A copy has None: what its body does to
# its own globals in a worker must not part it from the original.
_digests: WeakKeyDictionary[Any, bytes | None] = WeakKeyDictionary()
_serials: WeakKeyDictionary[Any, int] = WeakKeyDictionary()
_numbers = count()


def serial(member: object) -> int:
    """Unlike an `id`, it never passes to another object."""
    return _serials.setdefault(member, next(_numbers))


def is_original(member: object) -> bool:
    return _digests.get(member, b"") is not None


def note_digest(member: object, digest: bytes, unchanged: Iterable[Any]) -> None:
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

"""Burying and digging."""

from __future__ import annotations

from ..model.errors import NoMatch
from ..model.tree import Terms
from ..world.environment import current_environment
from ..world.store import first_sign, store_lock
from .builtin import USES_STORE, impure


def _key_and_value(terms: Terms) -> tuple[Terms, Terms]:
    sign = first_sign(terms)
    if sign == len(terms):
        raise NoMatch("the argument must be a key, '=' and a value")
    return terms[:sign], terms[sign + 1 :]


@impure(USES_STORE)
def Br(terms: Terms) -> None:
    """Bury `key '=' value` on top of the store."""
    current_environment()._store.bury(*_key_and_value(terms))


@impure(USES_STORE)
def Dg(terms: Terms) -> Terms:
    """Take out the newest value of a key, or nothing."""
    return current_environment()._store.find(terms, True)


@impure(USES_STORE)
def Cp(terms: Terms) -> Terms:
    """A copy of the newest value of a key, or nothing."""
    return current_environment()._store.find(terms, False)


@impure(USES_STORE)
def Rp(terms: Terms) -> None:
    """Replace the newest value of a key, or bury a first one."""
    current_environment()._store.replace(*_key_and_value(terms))


@impure(USES_STORE)
def Dgall(terms: Terms) -> Terms:
    """Take out every entry, each in brackets, newest first."""
    store = current_environment()._store
    with store_lock:
        entries = store.entries()
        store.clear()
    return entries

"""The store of `Br` and `Dg`: a stack of `key '=' value`, indexed by key."""

from __future__ import annotations

from types import MethodType

from ..model.callees import Holder
from ..model.hints import Any
from ..model.locks import fork_safe_lock
from ..model.picklable import Stored
from ..model.printing import Named
from ..model.symbols import Word, same_terms
from ..model.tree import Marker, Terms, flatten

_PLAIN = {str, int, Word}

# Threads may share an environment, so each operation on a store holds this lock.
store_lock = fork_safe_lock()


def first_sign(terms: Terms) -> int:
    """Give the position of the first '=' outside brackets, or the length."""
    for index, term in enumerate(terms):
        if type(term) is str and term == "=":
            return index
    return len(terms)


def _index_key(key: Terms) -> Terms:
    if _PLAIN.issuperset(map(type, key)):
        return key
    # Flat, since a deep tuple cannot be hashed; and other objects may have no hash at all.
    return tuple(
        token if type(token) in _PLAIN or isinstance(token, Marker | Named) else None
        for token in flatten(key)
    )


class Entry(Holder, Stored):
    """`key` reaches to the first '='. The newer of two entries has the greater `age`.

    An engine may keep the value in its own form: `stored` is then an object that gives `terms()`.
    """

    __slots__ = ("age", "key", "stored")

    def __init__(self, age: int, key: Terms, value: Terms) -> None:
        self.age = age
        self.key = key
        self.stored: Any = value

    @property
    def value(self) -> Terms:
        with store_lock:
            stored = self.stored
            if not isinstance(stored, tuple):
                self.stored = stored = stored.terms()
            return stored  # type: ignore[no-any-return]

    @value.setter
    def value(self, terms: Terms) -> None:
        with store_lock:
            self.value  # The engine must learn that its form is no longer wanted.
            self.stored = terms

    def __getstate__(self) -> object:
        return None, {"age": self.age, "key": self.key, "stored": self.value}

    def _held(self) -> tuple[object, ...]:
        return self.key, self.stored


blank_entry = MethodType(object.__new__, Entry)  # For an engine that fills it in itself.


class Store(Holder, Stored):
    def __init__(self) -> None:
        # A key of characters, numbers and words is its own index, and shares it with no other.
        self.stacks: dict[Terms, list[Entry]] = {}
        self._age = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.stacks = state["stacks"]
        self._age = next(state["_ages"]) if "_ages" in state else state["_age"]  # First release.

    def bury(self, key: Terms, value: Terms) -> None:
        self.push(_index_key(key), key, value)

    def push(self, index_key: Terms, key: Terms, value: Terms) -> Entry:
        with store_lock:
            self._age += 1
            entry = Entry(self._age, key, value)
            self.stacks.setdefault(index_key, []).append(entry)
            return entry

    def find(self, key: Terms, remove: bool) -> Terms:
        """Give what follows `key '='` in the newest entry that starts so. The key may hold '='."""
        sign = first_sign(key)
        rest = (*key[sign + 1 :], "=") if sign < len(key) else ()
        with store_lock:
            entry = self.newest(key[:sign], rest, remove)
            return entry.value[len(rest) :] if entry else ()

    def newest(self, key: Terms, value_start: Terms, remove: bool) -> Entry | None:
        index_key = _index_key(key)
        with store_lock:
            # A key's `__eq__` may itself use the store, and a reversed iterator bears that.
            for entry in reversed(self.stacks.get(index_key, [])):
                if same_terms(entry.key, key) and (
                    not value_start or same_terms(entry.value[: len(value_start)], value_start)
                ):
                    if remove:
                        self.remove(index_key, entry)
                    return entry
        return None

    def remove(self, index_key: Terms, entry: Entry) -> None:
        """The caller holds the lock."""
        stack = self.stacks.get(index_key, [])
        for index in range(len(stack) - 1, -1, -1):
            if stack[index] is entry:
                del stack[index]
                break
        if not stack:
            self.stacks.pop(index_key, None)

    def replace(self, key: Terms, value: Terms) -> None:
        with store_lock:
            entry = self.newest(key, (), False)
            if entry is None:
                self.bury(key, value)
            else:
                entry.value = value

    def entries(self) -> Terms:
        """Give each entry in brackets, newest first."""
        with store_lock:
            ordered = sorted(self._held(), key=lambda entry: -entry.age)
            return tuple((*entry.key, "=", *entry.value) for entry in ordered)

    def clear(self) -> None:
        with store_lock:
            self.stacks.clear()

    def _held(self) -> list[Entry]:
        with store_lock:
            return [entry for stack in list(self.stacks.values()) for entry in stack]

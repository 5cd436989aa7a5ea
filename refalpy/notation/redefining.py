"""Callers follow a global name when it is defined again.

The old function is never changed, since another name may keep it. Its callers are told instead,
and each looks at the name when it is next used, by which time Python has bound it.
"""

from __future__ import annotations

from types import CodeType
from weakref import WeakSet, WeakValueDictionary, ref

from ..engine.machine.driver import core
from ..model.callees import Callee, definitions
from ..model.hints import TYPE_CHECKING, Any, TypeAlias, cast
from ..model.tree import Begin, Sentence, Syntax, all_tokens
from .diagnostics import CodePlace

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from .functions import FunctionBase

Namespace: TypeAlias = dict[str, Any]

# The links to each name, by the id of its namespace. The links keep both alive.
_links: WeakValueDictionary[tuple[int, str], WeakSet[Link]] = WeakValueDictionary()


def callee_in(value: object) -> Callee | None:
    """Give the function that a global stands for: itself, or that of `F | ...` or `@rules`."""
    # A global may be a lazy proxy, which `isinstance` would wake.
    if issubclass(type(value), Syntax) and hasattr(type(value), "_rules"):
        value = getattr(value, "function", None)
    elif issubclass(type(value), core.Entry):
        value = cast(core.Entry, value)._function
    return cast(Callee, value) if issubclass(type(value), Callee) else None


class Link:
    """A caller's sentences hold `written`, which a global name held when they were made."""

    def __init__(
        self, caller: FunctionBase, namespace: Namespace, name: str, written: Callee
    ) -> None:
        self.caller = ref(caller)
        self.namespace = namespace
        self.name = name
        self.written = self.meant = written
        self.places: list[CodePlace] = []  # The statements that wrote it, outside any body.
        self.is_stale = False
        with definitions:
            self._peers = _links.setdefault((id(namespace), name), WeakSet())
            self._peers.add(self)

    def update(self) -> bool:
        """Take the latest definition, and tell whether it is a new one."""
        was_stale, self.is_stale = self.is_stale, False
        latest = callee_in(self.namespace.get(self.name))
        if not was_stale or latest is None or latest is self.meant:
            return False
        self.meant = latest
        return True

    def was_named(self) -> bool:
        """Tell whether each statement used this name, and no other that keeps the old function."""
        return all(
            self.name in names
            and not any(callee_in(self.namespace.get(name)) is self.written for name in names)
            for names in map(_names_loaded, self.places)
        )


def _names_loaded(place: CodePlace) -> set[str]:
    """Give the global names that the code read between its last assignment and the place."""
    from dis import get_instructions

    names: set[str] = set()
    for instruction in get_instructions(place.code):
        if instruction.offset > place.offset:
            break
        if instruction.opname == "STORE_NAME":
            names.clear()
        elif instruction.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            names.add(instruction.argval)
        elif isinstance(instruction.argval, CodeType):
            names.update(instruction.argval.co_names)
    return names


def names_of(callee: Callee) -> set[str]:
    """Give the global names that a definition is likely to be bound to."""
    return {callee.name.replace("-", "_"), getattr(callee, "__qualname__", callee.name)}


def named_in(
    sentences: Iterable[Sentence], namespace: Namespace, used: Iterable[str] = ()
) -> Iterator[tuple[str, Callee]]:
    """Yield the global functions that the sentences hold or their code `used`, after the name."""
    tokens = (token.callee if type(token) is Begin else token for token in all_tokens(sentences))
    callees = {token for token in tokens if isinstance(token, Callee)}
    for name in set(used).union(*map(names_of, callees)):
        callee = callee_in(namespace.get(name))
        if callee is not None and (callee in callees or name in used):
            yield name, callee


def announce(namespace: Namespace, names: Iterable[str]) -> None:
    """Tell those who call through these names that a new definition is on its way."""
    with definitions:
        for name in names:
            for link in list(_links.get((id(namespace), name), ())):
                caller = link.caller()
                if caller is not None and not link.is_stale:
                    link.is_stale = True
                    caller._install(caller._read_first, caller._added)


def successor(function: FunctionBase, namespace: Namespace) -> Callee | None:
    """Give the definition that has taken a global function's own name, if one has."""
    name = getattr(function, "__qualname__", function.name.replace("-", "_"))
    latest = callee_in(namespace.get(name))
    return None if latest is function else latest


def substituted(sentences: tuple[Sentence, ...], new: dict[Callee, Callee]) -> tuple[Sentence, ...]:
    if not new:
        return sentences
    from ..model.replacing import replaced

    return replaced(sentences, new.get)


def following(caller: FunctionBase, sentences: tuple[Sentence, ...]) -> tuple[Sentence, ...]:
    """Put the latest definitions into sentences that were written outside any body.

    Only a global function follows: one that a loop has made and put away keeps its own callees.
    """
    new = {}
    for link in caller._links.values():
        if link.is_stale:
            is_global = any(callee_in(held) is caller for held in list(link.namespace.values()))
            if is_global and successor(caller, link.namespace) is None and link.was_named():
                link.update()
            link.is_stale = False
        if link.meant is not link.written:
            new[link.written] = link.meant
    return substituted(sentences, new)

"""How a function keeps its sentences, and reads them from a decorated body."""

from __future__ import annotations

import sys
from _thread import _local
from collections.abc import Callable, Sequence

from ..model.callees import Callee, RuleSet, definitions
from ..model.errors import Place
from ..model.frames import users_frame
from ..model.printing import function_pieces, join
from ..model.tree import Sentence
from .diagnostics import CodePlace, check, definition_error, here, plain_operands
from .redefining import (
    Link,
    announce,
    callee_in,
    following,
    named_in,
    names_of,
    substituted,
    successor,
)
from .sentences import SentenceList

# Holds `bodies`, those that this thread is reading. A forked child loses other threads' marks.
_reading = _local()


def take_identity(wrapper: object, wrapped: object) -> None:
    """Let `help`, doctest and pickle find a decorated function under its own name."""
    for attribute in ("__module__", "__name__", "__qualname__", "__doc__"):
        if hasattr(wrapped, attribute):
            setattr(wrapper, attribute, getattr(wrapped, attribute))


def announce_definition(defined: Callee, body: object) -> None:
    """Tell the callers of the global that a decorator may be about to replace."""
    qualified = getattr(body, "__qualname__", "")
    if "." not in qualified:
        for namespace in users_frame().f_globals, getattr(body, "__globals__", {}):
            announce(namespace, names_of(defined))
            old = callee_in(namespace.get(qualified))
            if isinstance(old, FunctionBase) and getattr(old, "__qualname__", None) == qualified:
                old._is_replaced = True


def _is_being_imported(module: str) -> bool:
    return getattr(getattr(sys.modules.get(module), "__spec__", None), "_initializing", False)


def place_of(body: object) -> Place:
    code = getattr(body, "__code__", None)
    return Place(code.co_filename, code.co_firstlineno) if code else here()


class FunctionBase(RuleSet):
    """Holds the sentences of a `Function`, and its links to the globals that they call."""

    _is_replaced = False  # Whether a later decorator has defined its global name again.
    _as_imported = False  # Whether importing its module elsewhere would give these sentences.

    def __init__(self, name: str, *, failing: bool = False) -> None:
        if not isinstance(name, str) or not name:
            raise definition_error(
                'a function needs a name: write Function("Name"), or decorate by @function'
            )
        super().__init__(name)
        self.__name__ = name
        self.failing = failing
        self.place = here()
        # The sentences are those that `_read_first` gives, then `_added`.
        self._read_first: Callable[[], tuple[Sentence, ...]] = tuple
        self._added = SentenceList()
        self._links: dict[tuple[str, Callee], Link] = {}  # The globals that `_added` calls.

    def _extend(self, more: SentenceList) -> None:
        check(more._finished())
        with definitions:
            if self._read is None and not self._links and not isinstance(self._read_first, Body):
                known = self._sentences
                self._install(lambda: known, more)
            else:
                self._added._require_closed()
                self._install(self._read_first, self._added._followed_by(more))
            self._link(more._finished())

    def _link(self, sentences: Sequence[Sentence]) -> None:
        frame = users_frame()
        for key in named_in(sentences, frame.f_globals):
            if key[1] is not self:
                if key not in self._links:
                    self._links[key] = Link(self, frame.f_globals, *key)
                self._links[key].places.append(CodePlace(frame))

    def _install(self, read_first: Callable[[], tuple[Sentence, ...]], added: SentenceList) -> None:
        with definitions:
            self._read_first, self._added = read_first, added
            self._as_imported = self._as_imported and _is_being_imported(self.__module__)
            super()._redefine(lambda: read_first() + following(self, added._finished()))

    def _redefine(self, read: Callable[[], tuple[Sentence, ...]]) -> None:
        with definitions:
            self._links = {}
            self._install(read, SentenceList())

    def __str__(self) -> str:
        return join(function_pieces(self.name, self.sentences, self.failing))

    def __repr__(self) -> str:
        return f"Function({self.name!r})"

    def _repr_html_(self) -> str | None:
        from ..model.html import listing

        try:
            return listing(function_pieces(self.name, self.sentences, self.failing))
        except NameError:  # The body may name a function that a later cell defines.
            return None


class Body:
    """Reads the sentences of a decorated function, and again once a callee's name has moved on."""

    def __init__(self, body: Callable[..., object], defined: FunctionBase) -> None:
        self._body = body
        self._defined = defined
        self._namespace = getattr(body, "__globals__", None) or users_frame().f_globals
        self._names = getattr(getattr(body, "__code__", None), "co_names", ())
        self._sentences: tuple[Sentence, ...] | None = None
        self._links: list[Link] = []

    def __call__(self) -> tuple[Sentence, ...]:
        defined, namespace = self._defined, self._namespace
        latest = successor(defined, namespace)
        # A function that has lost its own name was kept on purpose, and stays as it is.
        if sum(link.update() for link in self._links) and latest is None:
            self._sentences = None
        if self._sentences is None:
            sentences = self._read()
            if latest is not None and defined._is_replaced:
                sentences = substituted(sentences, {latest: defined})
            named = named_in(sentences, namespace, self._names)
            self._links = [Link(defined, namespace, *key) for key in named if key[1] is not defined]
            self._sentences = sentences
        return self._sentences

    def _read(self) -> tuple[Sentence, ...]:
        name = self._defined.name
        reading = vars(_reading).setdefault("bodies", set())
        if self in reading:
            raise definition_error(
                f"{name}(...) runs {name} before it has sentences; write {name}[...]"
            )
        reading.add(self)
        try:
            return self._written()
        except TypeError as error:
            if (mistake := plain_operands(error, self._body)) is not None:
                raise mistake from None
            raise
        finally:
            reading.remove(self)

    def _written(self) -> tuple[Sentence, ...]:
        """Run the body, and check what it gives."""
        raise NotImplementedError

"""What a call can name, as the engines see it. The notation adds the operators."""

from __future__ import annotations

import sys
from weakref import WeakValueDictionary

from .freeing import freed_in_a_loop
from .hints import TYPE_CHECKING, Any
from .locks import fork_safe_lock
from .printing import Named
from .tree import Begin, Sentence, Terms, Tokens

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .errors import Place

# Held while sentences are read, replaced or compiled, so that threads see a function whole.
definitions = fork_safe_lock()
# The callees that have been pickled by value or unpickled, by token.
interned: WeakValueDictionary[bytes, Callee] = WeakValueDictionary()


class Callee(Named):
    """A symbol that can be called."""

    name: str
    failing = False
    place: Place | None = None
    _token = b""

    def __init__(self, name: str) -> None:
        self.name = name
        # What each engine has made of it. Every value has a `forget` method.
        self._compiled: dict[object, Any] = {}


class RuleSet(Callee):
    """A function made of sentences. A closure's function also names what it captures."""

    captured: tuple[str, ...] = ()
    on_values = False  # Whether its sentences are over Python's own values.
    is_method = False  # Whether each of its patterns then starts with a variable for `self`.
    _sentences: tuple[Sentence, ...] = ()
    _read: Callable[[], tuple[Sentence, ...]] | None = None
    # The `CachedCode` that keeps its instructions between processes, and its number there.
    _cache: object = None
    _number = 0

    @property
    def sentences(self) -> tuple[Sentence, ...]:
        if self._read is not None:
            with definitions:
                if self._read is not None:
                    self._sentences = self._read()
                    self._read = None
        return self._sentences

    def _redefine(self, read: Callable[[], tuple[Sentence, ...]]) -> None:
        """Replace the sentences by those that `read` gives when they are first needed."""
        with definitions:
            self._read = read
            if self._token and interned.get(self._token) is self:
                interned.clear()  # Its callers now mean something else too, and they are not known.
            for compiled in list(self._compiled.values()):
                compiled.forget()

    def capturing(self, names: tuple[str, ...]) -> RuleSet:
        lifted = type(self)(self.name)
        lifted.place, lifted.failing = self.place, self.failing
        lifted._sentences, lifted.captured = self.sentences, names
        return lifted

    def _close(self, values: Terms) -> ClosureBase:
        return ClosureBase(self, values)


@freed_in_a_loop("values")
class ClosureBase(Named):
    """A function with the values that it captured: a term each, an e-variable's in brackets."""

    __slots__ = ("function", "values")

    def __init__(self, function: RuleSet, values: Terms) -> None:
        self.function = function
        self.values = values

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.function.name


class HostFunction(Callee):
    """A function written in Python.

    `shapes` has a letter for each parameter: "t" takes a term, "s" bracketed text, "e" a bracketed
    expression. "S" and "E" take the whole argument as text or as an `Expr`. "T" takes it as a plain
    tuple.
    """

    body: Callable[..., Any]
    shapes = "T"
    fewest = 0
    most = sys.maxsize
    pure = False
    effect = "is a primitive that is not declared pure"  # Why it is impure, if it is.
    native = ""  # The name under which an engine may do the work itself.
    calls_back = False  # Whether it calls the function that its argument names.

    def resolve(self, name: object) -> Callee | ClosureBase | None:
        """Find the function that a term names, for those that call back."""
        return None


class Holder:
    """An object with terms inside, which count towards the memory of a run."""

    __slots__ = ()

    def _held(self) -> Sequence[object]:
        raise NotImplementedError


class BoxBase(HostFunction, Holder):
    """A box, as the engines see it: a call swaps its argument with the terms that it holds."""


def is_callback(callee: object) -> bool:
    """Tell a user's primitive, which may take any time, from the library's and from a box."""
    if not isinstance(callee, HostFunction):
        return False
    is_native = callee.native and not getattr(callee, "is_step", False)
    return not (is_native or callee.calls_back or isinstance(callee, BoxBase))


def can_fail(tokens: Tokens) -> bool:
    """Tell whether a condition with this result catches the failure of a failing function."""
    for token in tokens:
        if type(token) is Begin:
            callee = token.callee
            if callee is None or callee.failing or getattr(callee, "calls_back", False):
                return True
    return False

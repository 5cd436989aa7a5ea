"""Functions made of sentences: named, anonymous, and closed over variables."""

from __future__ import annotations

import os
import sys
from _thread import _local
from typing import TYPE_CHECKING, Any, NoReturn, Self, overload

from ..engine.machine import driver
from ..model.callees import Callee, ClosureBase, RuleSet, definitions
from ..model.errors import Place
from ..model.picklable import Picklable, restored_by
from ..model.printing import function_pieces, join, show
from ..model.tree import Lambda, Sentence, Terms, Tokens
from .diagnostics import Instruction, check, definition_error, here, users_frame
from .lowering import NotAnExpression, Notation, ground
from .operands import Angle, Operand, Target
from .redefining import Link, announce, following, named_in, names_of, substituted, successor
from .sentences import Block, Incomparable, Rules, Sentences, Side, gather

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..model.values import Expr

# Holds `bodies`, those that this thread is reading. A forked child loses other threads' marks.
_reading = _local()


class Runnable(Side, Target, Picklable):
    """A symbol that Python can call."""

    __slots__ = ()

    def __call__(self, *argument: object) -> Expr:
        """`F(...)` runs a call.

        >>> from refalpy.operators import add
        >>> add(1, 2)
        Expr((3,))
        """
        return driver.call(self, argument)  # type: ignore[arg-type]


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
            old = namespace.get(qualified)
            if isinstance(old, Function) and getattr(old, "__qualname__", None) == qualified:
                old._is_replaced = True


def _is_being_imported(module: str) -> bool:
    return getattr(getattr(sys.modules.get(module), "__spec__", None), "_initializing", False)


def place_of(body: object) -> Place:
    code = getattr(body, "__code__", None)
    return Place(code.co_filename, code.co_firstlineno) if code else here()


class Function(Runnable, RuleSet):
    """A Refal function. With `failing`, finding no sentence fails the condition that called it."""

    __module__ = "refalpy"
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
        self._added = Sentences()
        self._links: dict[tuple[str, Callee], Link] = {}  # The globals that `_added` calls.

    def define(self, *rules: Rules) -> Self:
        """Replace the sentences: the named form of `F | ...`.

        >>> from refalpy import R
        >>> print(Function("Not").define(R(n) ^ 1 - n for n in (0, 1)))
        Not {
          0 = 1;
          1 = 0;
        }
        """
        Definition(self, Sentences()) | gather(rules)
        return self

    def extend(self, *rules: Rules) -> Self:
        """Add sentences at the end: the named form of `F |= ...`.

        >>> from refalpy import R
        >>> Function("F").extend(R(0) ^ 1).extend(R(1) ^ 2)(1).value
        2
        """
        more = gather(rules)
        check(more._finished())
        with definitions:
            if self._read is None and not self._links and not isinstance(self._read_first, _Body):
                known = self._sentences
                self._install(lambda: known, more)
            else:
                self._added._require_closed()
                self._install(self._read_first, self._added | more)
            self._link(more._finished())
        return self

    def _link(self, sentences: Sequence[Sentence]) -> None:
        frame = users_frame()
        for key in named_in(sentences, frame.f_globals):
            if key[1] is not self:
                if key not in self._links:
                    self._links[key] = Link(self, frame.f_globals, *key)
                self._links[key].places.append(Instruction(frame))

    def __or__(self, rules: Sentences) -> Definition:
        """`F | ...` replaces the sentences.

        >>> from refalpy import R
        >>> Not = Function("Not")
        >>> _ = Not | R(0) ^ 1 | R(1) ^ 0
        >>> Not(0).value
        1
        """
        return Definition(self, Sentences()) | rules

    def __ior__(self, rules: Rules) -> Self:
        """`F |= ...` adds sentences at the end.

        >>> from refalpy import R
        >>> F = Function("F")
        >>> F |= R(0) ^ 1
        >>> F |= R(1) ^ 2
        >>> F(0).value, F(1).value
        (1, 2)
        """
        return self.extend(rules)

    def _install(self, read_first: Callable[[], tuple[Sentence, ...]], added: Sentences) -> None:
        with definitions:
            self._read_first, self._added = read_first, added
            self._as_imported = self._as_imported and _is_being_imported(self.__module__)
            super()._redefine(lambda: read_first() + following(self, added._finished()))

    def _redefine(self, read: Callable[[], tuple[Sentence, ...]]) -> None:
        with definitions:
            self._links = {}
            self._install(read, Sentences())

    def _close(self, values: Terms) -> Closure:
        return Closure(self, values)

    def __str__(self) -> str:
        return join(function_pieces(self.name, self.sentences))

    def __repr__(self) -> str:
        return f"Function({self.name!r})"

    def _repr_html_(self) -> str | None:
        from ..model.html import listing

        try:
            return listing(function_pieces(self.name, self.sentences))
        except NameError:  # The body may name a function that a later cell defines.
            return None


class Closure(Runnable, ClosureBase):
    """An anonymous function, with the values of the variables that it captured."""

    __module__ = "refalpy"
    __slots__ = ()

    def __str__(self) -> str:
        return str(self.function)

    def __repr__(self) -> str:
        return f"<closure {self.name} of {show(self.values, 60)}>"

    def _repr_html_(self) -> str:
        from ..model.html import binding_pieces, listing

        held = zip(self.function.captured, self.values, strict=True)
        values = binding_pieces((n, term if n[0] in "ev" else (term,)) for n, term in held)
        where = [("note", "\nwhere\n")] * bool(values)
        return listing(function_pieces(self.name, self.function.sentences) + where + values)


class Definition(Target, Incomparable, Notation, Picklable):
    """What `F | ...` gives, so that the next `|` can go on. It also stands for `F`."""

    __slots__ = ("_rules", "function", "tokens")

    def __init__(self, function: Function, rules: Sentences) -> None:
        self.function = function
        self.tokens = (function,)
        self._rules = rules

    def __or__(self, more: Sentences | AnonymousFunction) -> Definition:
        rules = self._rules | more
        new = rules._since(self._rules._links)
        check(new)
        with definitions:
            if self._rules._links is None and self._rules._open is None:
                self.function._links = {}
            self.function._install(tuple, rules)
            self.function._link(new)
        return Definition(self.function, rules)

    def __ior__(self, rules: Rules) -> Self:  # type: ignore[misc]
        more = gather([rules])
        self.function.extend(more)
        self._rules |= more
        return self

    def __gt__(self, other: object) -> Operand:
        return super().__gt__(other) if isinstance(other, Angle) else self._compared(other)

    def __call__(self, *argument: object) -> Expr:
        return driver.call(self.function, argument)

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("last", self.function)

    def __str__(self) -> str:
        return str(self.function)

    def __repr__(self) -> str:
        return f"{self.function.name} {{ {self._rules!r} }}"

    def _repr_html_(self) -> str | None:
        return None if self._rules._open else self.function._repr_html_()


class _Body:
    """Reads the sentences of a decorated function, and again once a callee's name has moved on."""

    def __init__(self, body: Callable[[], object], defined: Function) -> None:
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
            rules = self._body()
            if rules is None:
                raise definition_error(f"{name} must return its sentences", self._defined.place)
            sentences = gather([rules], self._defined.place)._finished()
        finally:
            reading.remove(self)
        check(sentences)
        return sentences


@overload
def function(
    body: Callable[[], object], /, *, name: str | None = None, failing: bool = False
) -> Function: ...
@overload
def function(
    *, name: str | None = None, failing: bool = False
) -> Callable[[Callable[[], object]], Function]: ...
def function(body: Any = None, /, *, name: str | None = None, failing: bool = False) -> Any:
    """Make a `Function` of a body that returns its sentences, and is read at first use.

    `name` is what Refal calls it, where that is not the name of the body.

    >>> from refalpy import R
    >>> from refalpy.vars import s_n
    >>> @function
    ... def Fact():
    ...     return R(0) ^ 1 | R(s_n) ^ s_n * Fact[s_n - 1]
    >>> Fact(5).value
    120
    """
    if body is None:
        return lambda body: function(body, name=name, failing=failing)
    if not callable(body):
        raise definition_error('@function decorates a def; for a name alone write Function("Name")')
    defined = Function(name or str(getattr(body, "__name__", type(body).__name__)), failing=failing)
    defined.place = place_of(body)
    if hasattr(body, "__code__") and not hasattr(body, "__self__"):
        required = body.__code__.co_argcount - len(body.__defaults__ or ())
        if required:
            raise definition_error(
                f"{defined.name} must take no parameters, since its patterns take the argument; "
                "for a function written in Python use @primitive",
                defined.place,
            )
    take_identity(defined, body)
    defined._redefine(_Body(body, defined))
    defined._as_imported = True
    announce_definition(defined, body)
    return defined


class AnonymousFunction(Side, Target, Block, Picklable):
    """`RWITH | ...`: a block after `&` and `|`, and a closure in a result."""

    __slots__ = ("_failing", "_place", "_rules", "_tokens")

    def __init__(self, rules: Sentences, place: Place, failing: bool = False) -> None:
        self._rules = rules
        self._place = place
        self._failing = failing
        self._tokens: Tokens = ()

    @property
    def tokens(self) -> Tokens:  # type: ignore[override]
        if not self._tokens:
            name = f"{{{os.path.basename(self._place.file)}:{self._place.line}}}"
            template = Function(name, failing=self._failing)
            template.place, template._sentences = self._place, self._rules._finished()
            self._tokens = (Lambda(template),)
        return self._tokens

    def __or__(self, more: Sentences | AnonymousFunction) -> AnonymousFunction:
        return AnonymousFunction(self._rules | more, self._place, self._failing)

    def __call__(self, *argument: object) -> Expr:
        return driver.call(ground(self.tokens, "")[0], argument)

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("last", self.tokens[0].template)

    def __repr__(self) -> str:
        return f"{{ {self._rules!r} }}"

    def _repr_html_(self) -> str | None:
        from ..model.html import listing

        return None if self._rules._open else listing(function_pieces("{", self._rules._finished()))


def anonymous(*rules: Rules, failing: bool = False) -> AnonymousFunction:
    """The named form of `RWITH | ...`.

    >>> from refalpy import R
    >>> anonymous(R(0) ^ 1, R(1) ^ 0)
    { 0 = 1; 1 = 0; }
    """
    return AnonymousFunction(gather(rules), here(), failing)


class With(NotAnExpression):
    """The type of `RWITH`."""

    __slots__ = ()
    _complaint = "RWITH and its sentences need their own parentheses: (RWITH | pattern ^ result)"

    def __or__(self, rules: Sentences) -> AnonymousFunction:
        """`(RWITH | ...)` is a block after a condition's subject, and a closure in a result.

        >>> from refalpy import R
        >>> from refalpy.vars import s_n, s_x
        >>> R(s_n) ^ (RWITH | R(s_x) ^ s_x + s_n)
        s.n = { s.x = <add s.x s.n>; };
        """
        return AnonymousFunction(Sentences() | rules, here())

    def __call__(self, *rules: object) -> NoReturn:
        raise definition_error(
            "write (RWITH | sentence | sentence), or anonymous(sentence, sentence)"
        )

    def __repr__(self) -> str:
        return "RWITH"


RWITH = With()

"""What lies under variables and calls: Python's refusals, and the halves of `R<F, x>R`."""

from __future__ import annotations

from _thread import _local

from ..model.callees import Callee
from ..model.errors import DefinitionError
from ..model.hints import TYPE_CHECKING, Any, NoReturn
from ..model.printing import show
from ..model.tree import END, Begin, Syntax, Terms, Tokens
from .diagnostics import AND_OR, definition_error, here, spell_variable
from .hidden import VariableName
from .lowering import Mark, NotAnExpression, lower

_IN_A_PRIMITIVE = (
    "do that in a @primitive F, and write F[...], or after P in a lambda that names the variable"
)


# Holds `mark`, the last half of a call that this thread made.
_latest = _local()


_ANGLE = object()


class _NoAttribute(DefinitionError, AttributeError):
    """Also an `AttributeError`, so that `hasattr` still answers."""


class _NotIterable(DefinitionError, TypeError):
    """Also a `TypeError`, which is how Python tells what cannot be iterated."""


class Symbolic:
    """Turns Python's bare `TypeError` and `AttributeError` into mistakes with a hint."""

    __slots__ = ()

    def _cannot(self, what: str, hint: str = _IN_A_PRIMITIVE) -> DefinitionError:
        return definition_error(f"{self!r} has no value until a rule runs, so {what}; {hint}")

    def _attribute_hint(self, name: str) -> str:
        return _IN_A_PRIMITIVE

    if not TYPE_CHECKING:  # A type checker should go on refusing all of these.

        def __getattr__(self, name: str) -> NoReturn:
            # An unset `tokens` must not reach repr, which reads it.
            if name.startswith("_") or name == "tokens":
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            raise _NoAttribute(
                f"{self!r} has no value until a rule runs, so it has no .{name}; "
                + self._attribute_hint(name),
                here(),
            )

        def __len__(self) -> NoReturn:
            raise self._cannot(
                "len() cannot take it",
                "count in a @primitive, `def Len(terms: Expr): return len(terms)`, "
                "and write Len[...]; after P, write a lambda that names the variable",
            )

        def __index__(self) -> NoReturn:
            raise self._cannot("it is no number for int(), float(), range() or an index")

        def __contains__(self, item: object) -> NoReturn:
            raise self._cannot(
                "`in` cannot search it",
                "search with a pattern, R(e_, item, e_), or after P in a lambda",
            )

        def _no_operator(self, *others: object) -> NoReturn:
            raise self._cannot("of Python's arithmetic it takes only + - * / // %")

        __divmod__ = __rdivmod__ = __matmul__ = __rmatmul__ = __round__ = _no_operator

        def __or__(self, other: object) -> Any:
            if isinstance(other, Syntax) and not isinstance(other, Symbolic):
                return NotImplemented  # A sentence knows better what went wrong.
            raise definition_error(AND_OR)

        __ror__ = __or__


class VariableBase(Symbolic):
    """What a variable tells about itself."""

    __slots__ = ()
    tokens: Tokens

    @property
    def name(self) -> str:
        """The name in Refal's spelling, such as "e.1". A rule takes it only as `str(v.name)`."""
        return VariableName(self.tokens[0].name, self.tokens[0].name)

    def __call__(self, *argument: object) -> NoReturn:
        raise definition_error(f"{self!r} has no value yet; write the call as {self!r}[...]")

    if not TYPE_CHECKING:

        def __iter__(self) -> NoReturn:
            raise _NotIterable(
                f"{self!r} has no value until a rule runs, so `*` and `for` cannot take it; an e_ "
                "variable is spliced as it stands, as in [t_x, e_rest]",
                here(),
            )

        def keys(self) -> NoReturn:
            raise self._cannot(
                "`**` and .keys() cannot take it",
                f"after P write {{key: value, ...: {self!r}}} for the other keys, or a lambda",
            )

    def _attribute_hint(self, name: str) -> str:
        hint = super()._attribute_hint(name)
        if name.startswith("is") and hasattr(str, name):
            return f"write {self!r}.of(str.{name}) in the pattern, or {hint}"
        return hint

    def __format__(self, spec: str = "") -> NoReturn:
        raise self._cannot(
            "str(), % and f-strings would give only its name",
            f'join text as R({self!r}, "!"), or format it in a @primitive, or after P in a lambda; '
            "repr() gives the name",
        )

    __str__ = __format__

    def __repr__(self) -> str:
        return spell_variable(self.tokens[0])


def call_start(target: object) -> Tokens:
    tokens = (target,) if isinstance(target, Callee) else lower((target,))
    if len(tokens) == 1 and isinstance(tokens[0], Callee):
        return (Begin(tokens[0]),)
    return (Begin(None), *tokens)


class Angle(NotAnExpression):
    """`R`, as the comparisons see it."""

    __slots__ = ()


class _Half(Mark):
    """One comparison with `R`.

    Python reads `R<F>R` as `R<F and F>R`: it tests the left half for truth, then drops it. So a
    half remembers the one made just before it, and the two are a chain if that one was tested.
    pytest's assertions make both halves before they test the first, so lowering decides.
    """

    __slots__ = ("_before", "_place", "_right", "_tested")

    def __init__(self, left: object, right: object) -> None:
        self._place = here()
        self._right = right
        self._tested = False
        before: _Half | None = getattr(_latest, "mark", None)
        if before is not None and before._right is left and before._place.leads_to(self._place):
            self._before: _Half | None = before
        else:
            self._before = None
        _latest.mark = self

    def __bool__(self) -> bool:
        self._tested = True
        return True

    def __repr__(self) -> str:
        opening, inside, closes = self._chain()
        return show((*opening, *lower(inside), *(END,) * closes))


class OpeningHalf(_Half):
    """`R<F`."""

    __slots__ = ("_head",)

    def __init__(self, target: object, head: bool) -> None:
        super().__init__(OpeningHalf, target)
        self._head = head

    def _chain(self) -> tuple[Tokens, Terms, int]:
        return call_start(self._right), (), 0


class ClosingHalf(_Half):
    """`x>R`."""

    __slots__ = ("_item",)

    def __init__(self, item: object) -> None:
        super().__init__(_ANGLE if isinstance(item, Angle) else item, _ANGLE)
        self._item = item

    def _first(self) -> tuple[_Half, int]:
        half: _Half = self
        links = 0
        while half._before is not None and half._before._tested:
            half, links = half._before, links + 1
        return half, links

    @property
    def _head(self) -> bool:  # type: ignore[override]
        first = self._first()[0]
        return isinstance(first, OpeningHalf) and first._head

    def _chain(self) -> tuple[Tokens, Terms, int]:
        first, links = self._first()
        if isinstance(first, ClosingHalf):
            return (), (first._item,), links + 1
        return first._chain()[0], (), links

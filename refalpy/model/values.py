"""Expressions and calls as Python sees them."""

from __future__ import annotations

from .digits import to_decimal
from .errors import ShapeError
from .freeing import STACK_IS_UNGUARDED, anchored, is_too_deep_for_c
from .hints import TYPE_CHECKING, Any, SupportsIndex
from .picklable import restored_by
from .printing import CUT, expression_pieces, show
from .python_tree import is_over_values, value_of
from .spelling import show_either
from .symbols import Sealed, is_bracketed, is_enum_member, plain_boolean, same_symbol, same_terms
from .tree import (
    CLOSE,
    END,
    OPEN,
    SEAL,
    UNSEAL,
    Begin,
    Spliced,
    Syntax,
    Terms,
    Token,
    Tokens,
    flatten,
    partners,
)

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from .callees import Callee


class Expr(tuple[Any, ...]):
    """A tuple of terms. `Expr(items)` converts each item as an argument of a call is converted.

    >>> Expr(["ab", [1, 2]])
    Expr(('a', 'b', (1, 2)))
    """

    __module__ = "refalpy"
    __slots__ = ()

    def __new__(cls, items: Iterable[Any] = ()) -> Expr:
        return tuple.__new__(cls, convert(items))

    @property
    def value(self) -> Any:
        """The only term."""
        if len(self) != 1:
            hint = "use .text" if self and all(type(t) is str for t in self) else "index it"
            found = f"{len(self)}: {show(self, 80)}; {hint}" if self else "none"
            raise ShapeError(f".value needs exactly one term, and this expression has {found}")
        return self[0]

    @property
    def text(self) -> str:
        """The characters, as a `str`."""
        try:
            return "".join(self)
        except TypeError:
            index = next(i for i, term in enumerate(self) if not isinstance(term, str))
            raise ShapeError(
                f".text needs characters only, and term {index} is {show([self[index]], 80)}; "
                "str() gives any expression in Refal notation"
            ) from None

    def __bool__(self) -> bool:
        return len(self) > 1 or (len(self) == 1 and self[0] is not False)

    def __getitem__(self, index: Any) -> Any:
        found = tuple.__getitem__(self, index)
        return as_expr(found) if isinstance(index, slice) else found

    # A plain tuple would gain brackets in the next call, so `+` and `*` give an Expr.
    def __add__(self, other: tuple[Any, ...]) -> Expr:
        return Expr((self, _joined(other))) if _is_terms(other) else NotImplemented

    def __radd__(self, other: tuple[Any, ...]) -> Expr:
        return Expr((_joined(other), self)) if _is_terms(other) else NotImplemented

    def __mul__(self, count: SupportsIndex) -> Expr:
        return NotImplemented if isinstance(count, Syntax) else as_expr(tuple.__mul__(self, count))

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple):
            return NotImplemented
        if STACK_IS_UNGUARDED and is_too_deep_for_c(self):
            return same_terms(self, other)
        try:
            return tuple.__eq__(self, other)
        except RecursionError:
            return same_terms(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        # A tuple hashes its items on the C stack, which deep data would overflow.
        return hash(_reduce_brackets(self, lambda terms, _: _Hashed(hash(tuple(terms)))))

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("expression", tuple(flatten(self)))

    def __str__(self) -> str:
        return show(self)

    def __repr__(self) -> str:
        parts = ["Expr(("]
        counts = [0]
        for token in (*flatten(self), CLOSE):
            if token is CLOSE or token is UNSEAL:
                parts.append("," * (counts.pop() == 1) + (")" if token is CLOSE else "))"))
                continue
            parts.append(", " * (counts[-1] > 0))
            counts[-1] += 1
            if token is OPEN or token is SEAL:
                parts.append("(" if token is OPEN else "Sealed((")
                counts.append(0)
            elif isinstance(token, Token):
                return f"Expr({self})"
            else:
                parts.append(to_decimal(token) if type(token) is int else repr(token))
        return "".join(parts) + ")"

    def _repr_html_(self) -> str:
        from .html import listing, value_pieces

        return listing(value_pieces(self))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """A notebook saves this text beside the HTML, so it too is cut."""
        from .html import MOST_CHARACTERS

        if CUT in expression_pieces(self, MOST_CHARACTERS):
            printer.text(f"<Expr, cut: {show(self, MOST_CHARACTERS)}>")
        else:
            printer.text(repr(self))


def as_expr(terms: Iterable[Any]) -> Expr:
    """Wrap terms that are already converted."""
    return tuple.__new__(Expr, terms)


def _is_terms(other: object) -> bool:
    """Tell a tuple of terms from `(R<F, x>R)`, which is a tuple only to Python."""
    return isinstance(other, Expr) or (
        isinstance(other, tuple) and not any(isinstance(item, Syntax) for item in other)
    )


def _joined(items: tuple[Any, ...]) -> Expr:
    return items if isinstance(items, Expr) else Expr(items)


class _Hashed:
    def __init__(self, value: int) -> None:
        self._value = value

    def __hash__(self) -> int:
        return self._value


def _reduce_brackets(terms: Terms, build: Callable[[list[Any], Terms], Any]) -> Any:
    """Rebuild terms from the inside out. A bracket that is shared is built once."""
    done: dict[int, Any] = {}
    stack: list[tuple[Terms, Iterator[Any], list[Any]]] = [(terms, iter(terms), [])]
    while stack:
        source, rest, built = stack[-1]
        for term in rest:
            if not is_bracketed(term):
                built.append(term)
            elif id(term) in done:
                built.append(done[id(term)])
            else:
                stack.append((term, iter(term), []))
                break
        else:
            stack.pop()
            done[id(source)] = build(built, source)
            if stack:
                stack[-1][2].append(done[id(source)])
    return done[id(terms)]


def convert(items: Iterable[Any]) -> Terms:
    """Turn Python values into terms: text into characters, lists into tuples, and so on."""
    stack: list[tuple[Any, Iterator[Any], list[Any]]] = [((), iter(items), [])]
    inside: set[int] = set()
    while True:
        source, rest, terms = stack[-1]
        for item in rest:
            if not isinstance(item, (str, list, tuple)) or is_enum_member(item):
                terms.append(item if type(item) is int else plain_boolean(item))
            elif isinstance(item, (str, Expr)):
                terms.extend(item)
            elif id(item) in inside:
                raise holds_itself()
            else:
                inside.add(id(item))
                stack.append((item, iter(item), []))
                break
        else:
            stack.pop()
            if not stack:
                return tuple(terms)
            inside.discard(id(source))
            term = Sealed(terms) if type(source) is Sealed else tuple(terms)
            stack[-1][2].append(anchored(term) if STACK_IS_UNGUARDED else term)


def holds_itself() -> ShapeError:
    return ShapeError("a list that holds itself has no expression; pass Atom(the_list) instead")


def nest(tokens: Tokens) -> Terms:
    """Turn tokens into terms, where each outermost call is one `Call`."""
    stack: list[list[Any]] = [[]]
    pairs: dict[int, int] = {}
    index = 0
    while index < len(tokens):
        token = tokens[index]
        if token is OPEN or token is SEAL:
            stack.append([])
        elif token is CLOSE or token is UNSEAL:
            inner = stack.pop()
            stack[-1].append(anchored(tuple(inner) if token is CLOSE else Sealed(inner)))
        elif type(token) is Begin:
            pairs = pairs or partners(tokens)
            stack[-1].append(Call(tokens[index : pairs[index] + 1]))
            index = pairs[index]
        elif type(token) is Spliced:
            stack[-1].extend(token.terms)
        else:
            stack[-1].append(token)
        index += 1
    return tuple(stack[0])


class Call(Syntax):
    """A call that has not been evaluated. `F[...]` writes one, and errors report one."""

    __module__ = "refalpy"
    __slots__ = ("tokens",)

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens

    @property
    def function(self) -> Any:
        """What is called, or `None` if the call is empty."""
        callee = self.tokens[0].callee
        if is_over_values(self.tokens):  # The engines know these functions by other objects.
            return getattr(callee, "entry", None) or getattr(callee, "target", callee)
        return callee or next(iter(nest(self.tokens[1:-1])), None)

    @property
    def argument(self) -> Expr:
        """Its terms; but of a call over Python's values, a plain tuple of those."""
        terms = nest(self.tokens[1:-1])[self.tokens[0].callee is None :]
        if is_over_values(self.tokens):
            return tuple(map(value_of, terms))  # type: ignore[return-value]
        return as_expr(terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Call):
            return NotImplemented
        ours, theirs = list(flatten(self.tokens)), list(flatten(other.tokens))
        return len(ours) == len(theirs) and all(map(same_symbol, ours, theirs))

    def __hash__(self) -> int:
        return hash(self.tokens[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (tuple(flatten(self.tokens)),)

    def __repr__(self) -> str:
        return show_either(self.tokens)

    def _repr_html_(self) -> str:
        from .html import listing, value_pieces

        return listing(value_pieces(self.tokens))


def call_of(callee: Callee | None, terms: Terms) -> Call:
    return Call((Begin(callee), Spliced(terms), END))

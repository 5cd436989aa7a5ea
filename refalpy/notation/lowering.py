"""Lowering: the Python values and marked items that the operators leave become flat tokens."""

from __future__ import annotations

from ..model.hints import TYPE_CHECKING, Any, NoReturn
from ..model.symbols import Sealed, is_enum_member, plain_boolean
from ..model.tree import (
    CLOSE,
    END,
    OPEN,
    SEAL,
    UNSEAL,
    Begin,
    Lambda,
    Marker,
    Spliced,
    Syntax,
    Terms,
    Token,
    Tokens,
    Var,
    flatten,
)
from ..model.values import Expr, holds_itself
from .diagnostics import CodePlace, check, definition_error, python_name
from .hidden import SIMPLE, VariableName, attribute_error, held_by, hint_for
from .omissions import complaint_about, with_defaults

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

_NESTED_TUPLE = (
    "a nested tuple cannot hold a variable or a call, because Python drops the parentheses of "
    "(e_1) and F[(a, b)]; write brackets as [...]"
)
_SEQUENCES = (str, list, tuple)


class Notation(Syntax):
    """An object of the notation."""

    __slots__ = ()
    __array_ufunc__ = None  # An array must leave its operators with us to us.
    _head = False  # Written after `R|`, so that a tuple which starts with it is a form.
    _brackets_when_nested = False


class NotAnExpression(Notation):
    """Notation that no expression can hold."""

    __slots__ = ()
    _complaint: str

    @property
    def tokens(self) -> NoReturn:  # type: ignore[override]
        raise definition_error(self._complaint)


class Mark(Notation):
    """What one comparison with `R` leaves: a piece of a call in angle brackets."""

    __slots__ = ()
    _place: CodePlace

    def _chain(self) -> tuple[Tokens, Terms, int]:
        """Give the tokens that open a call, the items after them, and how many calls close."""
        raise NotImplementedError

    @property
    def tokens(self) -> Tokens:  # type: ignore[override]
        return lower_whole(self)


def is_headed(items: Sequence[Any]) -> bool:
    return bool(items) and isinstance(items[0], Notation) and items[0]._head


def _unmarked(items: Sequence[Any], headed: bool, one_call: bool = False) -> Iterator[Any]:
    """Yield the items, with tokens in place of marks, which must pair off among themselves."""
    opened: list[Mark] = []
    for index, item in enumerate(items):
        starts_form = headed and index == 0
        if not isinstance(item, Mark):
            if starts_form:
                yield from item.tokens
            else:
                yield item
            continue
        opening, inside, closes = item._chain()
        bracketed = item._head and not starts_form
        if bracketed and not closes:
            raise definition_error(
                "a form needs its own parentheses: write (R|R<F, x>R)", item._place
            )
        if opening:
            opened.append(item)
        if closes > len(opened):
            raise definition_error(
                "`>R` has no call to close: `R<` opens one only before a function or a variable "
                "(for a Python function use @primitive), inside the same parentheses",
                item._place,
            )
        del opened[len(opened) - closes :]
        if closes and not opened and index < len(items) - 1:
            _refuse_more(item, one_call)
        yield from (OPEN,) * bracketed + opening
        yield from [(each,) if isinstance(each, Mark) else each for each in inside]
        yield from (END,) * closes + (CLOSE,) * bracketed
    if opened:
        raise definition_error(
            "`R<` is not closed: end the call with `>R` inside the same parentheses, as in "
            "(R<F, x>R), or write F[x], which also takes operators",
            opened[-1]._place,
        )


def _refuse_more(closing: Mark, one_call: bool) -> None:
    if closing._place.ends_tuple():
        raise definition_error(
            "(R<F, x>R) is a tuple to Python, so `+` joins two of them and `*` repeats one; "
            "write F[x] + G[y] for arithmetic, or R(F[x], G[y]) for a sequence",
            closing._place,
        )
    if one_call:
        raise definition_error(_NESTED_TUPLE, closing._place)


def _is_active(token: object) -> bool:
    return type(token) is Var or type(token) is Begin


def is_constant(tokens: Tokens) -> bool:
    return not any(map(_is_active, tokens))


def refuse_hidden_notation(symbol: Any) -> None:
    for item in held_by(symbol):
        if error := attribute_error(item):
            raise error
        expression = isinstance(item, Notation) and not isinstance(item, NotAnExpression)
        if expression and not is_constant(item.tokens):
            raise definition_error(
                f"{type(symbol).__name__} is one symbol, so {item!r} inside it would never get a "
                f"value; {hint_for(symbol)}"
            )


def lower(items: Sequence[Any], *, headed: bool = False, in_rule: bool = True) -> Tokens:
    """Lower a sequence of items. With `headed`, the first one's `R|` starts the whole sequence."""
    tokens: list[Any] = []
    inside: set[int] = set()
    # What is left, where it came from, what closes it, and whether it must be plain data.
    stack: list[tuple[Iterator[Any], object, Marker | None, bool]]
    stack = [(_unmarked(items, headed), None, None, False)]
    while stack:
        rest, source, closer, plain = stack[-1]
        for item in rest:
            if type(item) is VariableName and in_rule:
                refuse_hidden_notation(item)
            if isinstance(item, Syntax):
                if plain and not is_constant(item.tokens):
                    raise definition_error(_NESTED_TUPLE)
                nested = isinstance(item, Notation) and item._brackets_when_nested
                tokens += (OPEN, *item.tokens, CLOSE) if nested else item.tokens
            elif not isinstance(item, _SEQUENCES) or is_enum_member(item):
                if plain and _is_active(item):
                    raise definition_error(_NESTED_TUPLE)
                if in_rule and type(item) not in SIMPLE and not isinstance(item, Token):
                    refuse_hidden_notation(item)
                tokens.append(plain_boolean(item))
            elif isinstance(item, str):
                tokens += item
            elif isinstance(item, Expr):
                tokens.append(Spliced(item))
            elif id(item) in inside:
                raise holds_itself()
            else:
                inside.add(id(item))
                bare = type(item) is tuple
                if bare and is_headed(item):
                    tokens.append(OPEN)
                    stack.append((_unmarked(item, True), item, CLOSE, plain))
                elif bare and item and isinstance(item[0], Mark):
                    stack.append((_unmarked(item, False, one_call=True), item, None, plain))
                else:
                    opener, ender = (SEAL, UNSEAL) if type(item) is Sealed else (OPEN, CLOSE)
                    tokens.append(opener)
                    stack.append((_unmarked(item, False), item, ender, plain or (bare and in_rule)))
                break
        else:
            stack.pop()
            inside.discard(id(source))
            if closer is not None:
                tokens.append(closer)
    return tuple(tokens)


def lower_whole(written: object, *, in_rule: bool = True) -> Tokens:
    """Lower a whole pattern or result, where a form or a tuple is a sequence and not brackets."""
    if isinstance(written, Syntax) and not isinstance(written, Mark):
        return written.tokens
    items = written if type(written) is tuple else (written,)
    return lower(items, headed=is_headed(items), in_rule=in_rule)


def lower_side(written: object) -> Tokens:
    """Lower a pattern or a result for a sentence, which carries nothing whole."""
    return tuple(flatten(lower_whole(written)))


def lower_result(written: object) -> Tokens:
    """Lower a result, or the subject of a condition."""
    return with_defaults(lower_side(written))


def count_terms(tokens: Tokens) -> int:
    """Count terms as they are written: a variable or a call is one."""
    count = depth = 0
    for token in tokens:
        if type(token) is Marker and token is not OPEN and token is not SEAL:
            depth -= 1
            continue
        if not depth:
            count += len(token.terms) if type(token) is Spliced else 1
        depth += type(token) is Marker or type(token) is Begin
    return count


def ground(tokens: Tokens, advice: str) -> Tokens:
    """Make tokens ready to run outside any sentence, where no variable has a value."""
    tokens = with_defaults(tokens)
    for token in tokens:
        if type(token) is Var:
            name = python_name(token.name)
            raise definition_error(complaint_about(token) or f"{name} has no value here: {advice}")
        if type(token) is Lambda:
            check(token.template.sentences)
    return tuple([token.template if type(token) is Lambda else token for token in tokens])


def lower_for_engine(items: Terms, from_primitive: bool) -> Tokens:
    if from_primitive:
        whole = items[0] if len(items) == 1 and isinstance(items[0], Syntax) else tuple(items)
        advice = "a primitive returns values and calls, but no variables"
        return ground(lower_whole(whole, in_rule=False), advice)
    advice = "F(...) runs a call now; in a rule, write the call as F[...]"
    return ground(lower(items, in_rule=False), advice)

"""`R`, which writes expressions."""

from __future__ import annotations

from typing import Any, NoReturn

from ..model.callees import Callee, ClosureBase
from ..model.picklable import restored_by
from ..model.printing import show
from ..model.symbols import Sealed
from ..model.tree import END, Begin, Sentence, Tokens, flatten
from .diagnostics import definition_error
from .lowering import lower
from .operands import Angle, Closing, Opening, Operand, Target, WrittenCall


class Form(Operand):
    """A sequence of terms. Inside another expression it is one bracketed term."""

    __slots__ = ("_head", "_search", "tokens")
    _brackets_when_nested = True

    def __init__(self, tokens: Tokens, head: bool = False) -> None:
        self.tokens = tokens
        self._head = head
        self._search: Sentence | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("notation", "form", tuple(flatten(self.tokens)), self._head)

    def __repr__(self) -> str:
        return show(self.tokens)

    def _repr_html_(self) -> str:
        from ..model.html import listing, value_pieces

        return listing(value_pieces(self.tokens))


class SealedTerm(Operand):
    __slots__ = ("tokens",)

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens

    def __repr__(self) -> str:
        return show(self.tokens)


class FormConstructor(Angle):
    """The type of `R`."""

    __slots__ = ("_starts_form",)
    _complaint = (
        "R stands alone here: a call in angle brackets needs its own parentheses, as in "
        "`pattern ^ (R<F, x>R)`, and so does a form, (R|a, b); the empty expression is R() or ~R"
    )

    def __init__(self, starts_form: bool = False) -> None:
        self._starts_form = starts_form

    def __call__(self, *items: object) -> Form:
        """`R(...)` is a sequence of terms, in which a list is a bracketed term.

        >>> R(1, "ab", [2, []])
        1 'ab' (2 ())
        """
        return Form(lower(items))

    def sealed(self, tag: object, *items: object) -> SealedTerm:
        """A term in sealed brackets, which only sealed brackets with the same tag match.

        >>> from refalpy import W
        >>> R.sealed(W.Point, 1, 2)
        [Point 1 2]
        """
        if isinstance(tag, str | list | tuple | Operand):
            raise definition_error(
                "the tag of sealed brackets is a word or a function: R.sealed(W.Tag, ...)"
            )
        return SealedTerm(lower([Sealed((tag, *items))]))

    def call(self, *items: object) -> WrittenCall:
        """A call of whatever its first term turns out to be.

        >>> from refalpy.vars import e_1
        >>> R.call(e_1, 2)
        <e.1 2>
        """
        return WrittenCall((Begin(None), *lower(items), END))

    def __invert__(self) -> Form:
        """`~R` is the empty expression.

        >>> R(1, ~R)
        1 ()
        """
        return Form(())

    def __or__(self, first: object) -> Form:
        """`(R|a, b)` is `R(a, b)`.

        >>> R(0) ^ (R|1, (R|2, 3))
        0 = 1 (2 3);
        """
        if first is R:
            # Python reads `R|R<F` as `(R|R) < F`.
            return _FORM_WITH_CALL  # type: ignore[return-value]
        return Form(lower((first,)), head=True)

    def __lt__(self, other: object) -> Operand:
        """`(R<F, x>R)` is `F[x]`. Python also sends `3>R` here, as `R<3`.

        >>> from refalpy import Function
        >>> F = Function("F")
        >>> R(R<F, 1, R<F>R>R)
        <F 1 <F>>
        """
        if isinstance(other, Target | Callee | ClosureBase):
            return Opening(other, self._starts_form)
        return Closing(other)

    def __gt__(self, other: object) -> Operand:
        """The second half of `x>R>R`, which ends two calls.

        >>> from refalpy import Function
        >>> F = Function("F")
        >>> R(R<F, R<F, 1>R>R)
        <F <F 1>>
        """
        if other is not R:
            raise definition_error("the angle is the wrong way round: a call is (R<F, x>R)")
        return Closing(self)

    def _alone(self, other: object) -> NoReturn:
        raise definition_error(self._complaint)

    __xor__ = __rxor__ = __and__ = __rand__ = _alone

    def __getitem__(self, items: object) -> NoReturn:
        raise definition_error(
            "R takes parentheses: write R(a, b), or R([a, b]) for a bracketed term"
        )

    def __repr__(self) -> str:
        return "R"


R = FormConstructor()
_FORM_WITH_CALL = FormConstructor(starts_form=True)

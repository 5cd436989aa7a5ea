"""Variables and calls, in both spellings, and Python's operators on them."""

from __future__ import annotations

from _thread import _local
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

from ..model.callees import Callee
from ..model.picklable import restored_by
from ..model.printing import show
from ..model.tree import CLOSE, END, OPEN, Begin, Sentence, Syntax, Terms, Tokens, Var, flatten
from ..model.values import Call
from .diagnostics import AND_OR, definition_error, here, spell_variable
from .hidden import VariableName
from .lowering import Mark, NotAnExpression, Notation, count_terms, is_headed, lower, lower_whole
from .restrictions import restriction
from .sentences import Side
from .symbolic import Symbolic

if TYPE_CHECKING:
    from collections.abc import Callable
    from types import UnionType

# Holds `mark`, the last half of a call that this thread made.
_latest = _local()


class Angle(NotAnExpression):
    """`R`, as the comparisons see it."""

    __slots__ = ()


class Closes:
    """Something that may follow `R<`, so that it must tell `x>R` from `R<x` itself."""

    __slots__ = ()

    def __gt__(self, other: object) -> Operand:
        """`x>R` ends a call in angle brackets.

        >>> from refalpy import R, Function
        >>> F = Function("F")
        >>> R(R<F, F>R)
        <F &F>
        """
        return Closing(self) if isinstance(other, Angle) else NotImplemented


class Target(Closes):
    """Whatever can be called."""

    __slots__ = ()
    __iter__: ClassVar[None] = None  # Else Python would iterate through `__getitem__` for ever.

    def call(self, *argument: object) -> WrittenCall:
        """Write a call: the named form of `F[...]`.

        >>> from refalpy import Function
        >>> Function("F").call(1, [2])
        <F 1 (2)>
        """
        return WrittenCall((*call_start(self), *lower(argument), END))

    def __getitem__(self, argument: object) -> WrittenCall:
        """`F[...]` writes a call, and does not run it.

        >>> from refalpy import Function
        >>> F = Function("F")
        >>> F[1, F["ab"]], F[()]
        (<F 1 <F 'ab'>>, <F>)
        """
        if type(argument) is slice:
            raise definition_error(
                "[...] writes a call and takes no slice; take parts apart with a pattern"
            )
        if type(argument) is not tuple:
            return self.call(argument)
        if len(argument) > 1 and is_headed(argument):
            raise definition_error(
                "Python cannot tell F[(R|a, b)] from F[(R|a), b]; "
                "write brackets as [...]: F[[a, b]] or F[[a], b]"
            )
        return self.call(*argument)


def call_start(target: object) -> Tokens:
    tokens = (target,) if isinstance(target, Callee) else lower((target,))
    if len(tokens) == 1 and isinstance(tokens[0], Callee):
        return (Begin(tokens[0]),)
    return (Begin(None), *tokens)


def _operator(name: str) -> Callee:
    from .. import operators  # They are primitives, and primitives are built on this module.

    found: Callee = getattr(operators, name)
    return found


def _operand(written: object) -> Tokens:
    if is_headed((written,)):
        raise definition_error("`R|` binds before a comparison: write (R|(s_x < s_y))")
    if isinstance(written, Notation) and written._brackets_when_nested:
        return written.tokens  # `e_1 == R()` asks whether e_1 is empty.
    if type(written) is tuple and is_headed(written):
        return lower_whole(written)
    return lower((written,))


def _arithmetic(name: str, *operands: object) -> WrittenCall:
    tokens: list[Any] = [Begin(_operator(name))]
    for operand in operands:
        if isinstance(operand, Notation) and operand._brackets_when_nested:
            raise definition_error("a form takes no arithmetic; write R(a, b) to join a and b")
        folded = _operand(operand)
        if count_terms(folded) != 1:
            raise definition_error(
                f"an operand is one term, and {show(folded, 40) or 'nothing'} is not; "
                "write R(a, b) to join a and b"
            )
        if type(folded[0]) is Var and folded[0].long:
            # Unchecked, two terms on one side and none on the other would pass for two operands.
            folded = (Begin(_operator("operand")), *folded, END)
        tokens += folded
    return WrittenCall((*tokens, END))


def _comparison(name: str, left: object, right: object) -> WrittenCall:
    sides = [_operand(left), _operand(right)]
    if any(count_terms(side) != 1 or (type(side[0]) is Var and side[0].long) for side in sides):
        # Without brackets, nothing would say where the left side ends.
        sides = [(OPEN, *side, CLOSE) for side in sides]
    call = WrittenCall((Begin(_operator(name)), *sides[0], *sides[1], END))
    # `error.call == F[1]` has an answer now, while `if F[1] == 2` is a slip for `F(1)`.
    comparable = name in ("eq", "ne") and isinstance(right, Syntax)
    if comparable and not any(type(token) is Var for token in call.tokens):
        call._truth = (Call(sides[0]) == Call(sides[1])) == (name == "eq")
    return call


class Operand(Side, Closes, Notation):
    """Python's operators on it write calls of the primitives in `refalpy.operators`."""

    __slots__ = ()

    def __add__(self, other: object) -> WrittenCall:
        """
        >>> from refalpy.vars import s_n
        >>> s_n + 1, 1 + s_n
        (<add s.n 1>, <add 1 s.n>)
        """
        return _arithmetic("add", self, other)

    def __sub__(self, other: object) -> WrittenCall:
        """
        >>> from refalpy.vars import s_n
        >>> s_n - 1, 1 - s_n
        (<sub s.n 1>, <sub 1 s.n>)
        """
        return _arithmetic("sub", self, other)

    def __mul__(self, other: object) -> WrittenCall:
        """
        >>> from refalpy.vars import s_n
        >>> s_n * 2, 2 * s_n
        (<mul s.n 2>, <mul 2 s.n>)
        """
        return _arithmetic("mul", self, other)

    def __truediv__(self, other: object) -> WrittenCall:
        """
        >>> from refalpy.vars import s_n
        >>> s_n / 2, 2 / s_n
        (<truediv s.n 2>, <truediv 2 s.n>)
        """
        return _arithmetic("truediv", self, other)

    def __floordiv__(self, other: object) -> WrittenCall:
        """
        >>> from refalpy.vars import s_n
        >>> s_n // 2, 2 // s_n
        (<floordiv s.n 2>, <floordiv 2 s.n>)
        """
        return _arithmetic("floordiv", self, other)

    def __mod__(self, other: object) -> WrittenCall:
        """
        >>> from refalpy.vars import s_n
        >>> s_n % 2, 2 % s_n
        (<mod s.n 2>, <mod 2 s.n>)
        """
        return _arithmetic("mod", self, other)

    def __neg__(self) -> WrittenCall:
        """
        >>> from refalpy.vars import s_n
        >>> -s_n
        <neg s.n>
        """
        return _arithmetic("neg", self)

    def __radd__(self, other: object) -> WrittenCall:
        return _arithmetic("add", other, self)

    def __rsub__(self, other: object) -> WrittenCall:
        return _arithmetic("sub", other, self)

    def __rmul__(self, other: object) -> WrittenCall:
        return _arithmetic("mul", other, self)

    def __rtruediv__(self, other: object) -> WrittenCall:
        return _arithmetic("truediv", other, self)

    def __rfloordiv__(self, other: object) -> WrittenCall:
        return _arithmetic("floordiv", other, self)

    def __rmod__(self, other: object) -> WrittenCall:
        return _arithmetic("mod", other, self)

    def __lt__(self, other: object) -> Operand:
        """
        >>> from refalpy.vars import s_n
        >>> s_n < 0
        <lt s.n 0>
        """
        return _comparison("lt", self, other)

    def __le__(self, other: object) -> Operand:
        """
        >>> from refalpy.vars import s_n
        >>> s_n <= 0
        <le s.n 0>
        """
        return _comparison("le", self, other)

    def __gt__(self, other: object) -> Operand:
        """A comparison, except that `x>R` ends a call in angle brackets.

        >>> from refalpy.vars import s_n
        >>> s_n > 0
        <gt s.n 0>
        """
        return Closing(self) if isinstance(other, Angle) else _comparison("gt", self, other)

    def __ge__(self, other: object) -> Operand:
        """
        >>> from refalpy.vars import s_n
        >>> s_n >= 0
        <ge s.n 0>
        """
        return _comparison("ge", self, other)

    def __eq__(self, other: object) -> Operand:  # type: ignore[override]
        """
        >>> from refalpy.vars import e_1, s_n
        >>> s_n == 0, e_1 == "ab"
        (<eq s.n 0>, <eq (e.1) ('ab')>)
        """
        return _comparison("eq", self, other)

    def __ne__(self, other: object) -> Operand:  # type: ignore[override]
        """
        >>> from refalpy.vars import s_n
        >>> s_n != 0
        <ne s.n 0>
        """
        return _comparison("ne", self, other)

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise definition_error(
            f"{self!r} has no truth value until a rule runs, so `0 < s_n < 9`, `and`, `or`, `not`, "
            "`in` and `if` cannot take it; write .when(0 < s_n).when(s_n < 9), "
            "or F(...) to run a call now"
        )


class WrittenCall(Symbolic, Operand, Target, Call):  # type: ignore[misc]
    """A call as the notation writes it."""

    __slots__ = ("_truth",)

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        # For `==` and `!=` between pieces of notation: whether they are written alike.
        self._truth: bool | None = None

    __hash__ = Call.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("notation", "call", tuple(flatten(self.tokens)))

    def __bool__(self) -> bool:
        return super().__bool__() if self._truth is None else self._truth

    def __and__(self, subject: object) -> NoReturn:
        raise definition_error(f"a pattern cannot hold a call: {AND_OR}")

    def _attribute_mend(self, name: str) -> str:
        return "F(...) runs a call now; in a rule, " + super()._attribute_mend(name)


class Variable(Symbolic, Operand, Target):
    """A variable. `refalpy.vars` has one for every name."""

    __module__ = "refalpy"
    __slots__ = ("_search", "tokens")

    def __init__(self, token: Var) -> None:
        self.tokens = (token,)
        self._search: Sentence | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("notation", "variable", self.tokens)

    @property
    def name(self) -> str:
        """The name in Refal's spelling, such as "e.1". A rule takes it only as `str(v.name)`."""
        return VariableName(self.tokens[0].name, self.tokens[0].name)

    @property
    def fresh(self) -> Variable:
        """In a pattern, binds the name anew, whatever value it had.

        >>> from refalpy.vars import s_n
        >>> s_n.where(s_n + 1, s_n.fresh) ^ s_n
        s.n, <add s.n 1> : s.n^ = s.n;
        """
        return Variable(Var(self.tokens[0].name, True, self.tokens[0].restrictions))

    def of(
        self, test: Callable[[Any], object] | UnionType | tuple[type, ...] | type, *more: NoReturn
    ) -> Variable:
        """In a pattern, takes only terms of a type, or those that a predicate accepts.

        >>> from refalpy.vars import e_digits
        >>> e_digits.of(str.isdigit)
        e_digits.of(str.isdigit)
        """
        if more:
            raise definition_error(
                ".of takes one test; write .of(int | float) for either of two types, "
                "and .of(first).of(second) for both of two tests"
            )
        token = self.tokens[0]
        return Variable(Var(token.name, token.fresh, (*token.restrictions, restriction(test))))

    def __call__(self, *argument: object) -> NoReturn:
        raise definition_error(f"{self!r} has no value yet; write the call as {self!r}[...]")

    def _attribute_mend(self, name: str) -> str:
        mend = super()._attribute_mend(name)
        if name.startswith("is") and hasattr(str, name):
            return f"write {self!r}.of(str.{name}) in the pattern, or {mend}"
        return mend

    def __format__(self, spec: str = "") -> NoReturn:
        raise self._cannot(
            "str(), % and f-strings would give only its name",
            f'join text as R({self!r}, "!"), or format it in a @primitive; repr() gives the name',
        )

    __str__ = __format__

    def __repr__(self) -> str:
        return spell_variable(self.tokens[0])


_variables: dict[str, Variable] = {}


def variable(name: str) -> Variable:
    """Give the variable with a name in either spelling, for rules that a program builds.

    >>> variable("e.1") is variable("e_1")
    True
    """
    if not isinstance(name, str) or len(name) < 2 or name[0] not in "stev" or name[1] not in "._":
        raise definition_error(f"{name!r} is no variable's name; start it with s_, t_, e_ or v_")
    name = f"{name[0]}.{name[2:] or '_'}"
    return _variables.setdefault(name, Variable(Var(name)))


class _Half(Mark, Operand):
    """One comparison with `R`.

    Python reads `R<F>R` as `R<F and F>R`: it tests the left half for truth, then drops it. So a
    half remembers the one made just before it, and the two are a chain if that one was tested.
    pytest's assertions make both halves before they test the first, so the answer waits for a fold.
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


_ANGLE = object()


class Opening(_Half):
    """`R<F`."""

    __slots__ = ("_head",)

    def __init__(self, target: object, head: bool) -> None:
        super().__init__(Opening, target)
        self._head = head

    def _chain(self) -> tuple[Tokens, Terms, int]:
        return call_start(self._right), (), 0


class Closing(_Half):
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
        return isinstance(first, Opening) and first._head

    def _chain(self) -> tuple[Tokens, Terms, int]:
        first, links = self._first()
        if isinstance(first, Closing):
            return (), (first._item,), links + 1
        return first._chain()[0], (), links

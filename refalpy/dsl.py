"""The notation: Refal's sentences as Python expressions. `docs/notation.md` is the reference.

    F | ... | ...               `|` gives a function its sentences     Function, Sentences, With
    pattern ^ result            `^` makes a sentence                   Side
    pattern & subject | ...     `&` adds a condition or a block        Side
    R(a, b) or (R|a, b)         `,` joins terms, in a Python tuple     FormConstructor
    F[x] or (R<F, x>R)          `<` and `>` write a call               Target, FormConstructor
    s_n + 1, s_n < 0            the other operators call primitives    Operand
    P(a, b), t_x @ pattern      the same, over Python's own values     ValueForm, Variable

The overloads are all here. The lowering and the bookkeeping under them are in `notation/`.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from types import ModuleType, UnionType

from .engine.machine import driver
from .engine.searchers import Searcher, finder_for, searcher_for
from .model.awaiting import notation_has_come
from .model.callees import Callee, ClosureBase, definitions
from .model.errors import DefinitionError, Place, ShapeError
from .model.hints import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, TypeAlias, overload
from .model.picklable import Parcelled, Picklable, parcelled, restored_by
from .model.printing import function_pieces, join, show
from .model.spelling import either_head
from .model.symbols import Sealed
from .model.tree import END, Begin, Condition, Lambda, Sentence, Syntax, Terms, Tokens, Var, flatten
from .model.values import Call, Expr
from .notation.arithmetic import BODIES, COUNT_HINT, lower_arithmetic, lower_compared
from .notation.diagnostics import AND_OR, check, definition_error, here
from .notation.functions import Body, FunctionBase, announce_definition, place_of, take_identity
from .notation.lowering import NotAnExpression, Notation, ground, is_headed, lower, lower_result
from .notation.matching import Match, within
from .notation.operands import Angle, ClosingHalf, OpeningHalf, Symbolic, VariableBase, call_start
from .notation.pieces import Applied, Bound, Piece, is_run
from .notation.primitives import PrimitiveBase
from .notation.restrictions import restriction
from .notation.sentences import BlockBase, Incomparable, SentenceList, lower_pattern, lower_test
from .world.context import TimeLimit

if TYPE_CHECKING:
    from .notation.python_matching import ValueMatch

__all__ = [
    "RWITH",
    "AnonymousFunction",
    "Closure",
    "Definition",
    "Form",
    "Function",
    "LeftSide",
    "Match",
    "P",
    "Primitive",
    "R",
    "Rules",
    "Sentences",
    "ValueCall",
    "ValueForm",
    "ValueSide",
    "Variable",
    "WrittenCall",
    "anonymous",
    "function",
    "match",
    "matches",
    "primitive",
    "variable",
]


class Side:
    """Whatever can stand on either side of `^` and `&`."""

    __slots__ = ()

    def then(self, *result: object) -> Sentences:
        """End the sentence with its result: the named form of `^`.

        >>> from refalpy.vars import s_1, s_2
        >>> R(s_1, s_2).then(s_2, s_1)
        s.1 s.2 = s.2 s.1;
        """
        left = left_side(self)
        return left ^ left._whole(result)

    def where(self, subject: object, pattern: object) -> LeftSide:
        """Add a condition: the named form of `& subject | pattern`.

        >>> from refalpy.vars import e_1, s_x
        >>> R(e_1).where(e_1, R(s_x, s_x)) ^ s_x
        e.1, e.1 : s.x s.x = s.x;
        """
        left = left_side(self)
        return left._adding(left._condition(subject, pattern))

    def when(self, *test: object) -> LeftSide:
        """Add a condition that `test` gives `True`, and not merely a truthy value.

        >>> from refalpy.vars import s_n
        >>> R(s_n).when(s_n < 0) ^ -s_n
        s.n, <lt s.n 0> : True = <neg s.n>;
        """
        if any(isinstance(each, Sentences) for each in test):
            raise definition_error(AND_OR)
        left = left_side(self)
        return left._adding(left._guard(left._whole(test)))

    def unless(self, subject: object, pattern: object) -> LeftSide:
        raise definition_error(
            ".unless is for a pattern that starts with P; with R, write a sentence for the "
            "exception first, or test it in a function"
        )

    def block(self, subject: object, *rules: Rules) -> Sentences:
        """End the sentence with a block: the named form of `& subject | (RWITH | ...)`.

        >>> from refalpy.vars import e_, s_n
        >>> R(s_n).block(s_n % 2, R(0) ^ "even", R(e_) ^ "odd")
        s.n, <mod s.n 2> : { 0 = 'even'; e._ = 'odd'; };
        """
        return (self & subject)._with_block(gather(rules)._finished())

    def __xor__(self, result: object) -> Sentences:
        """`pattern ^ result` is a sentence.

        >>> R(0) ^ 1
        0 = 1;
        """
        left = left_side(self)
        return Sentences((left._giving(left._result(result)), None))

    def __rxor__(self, pattern: object) -> Sentences:
        return left_side(pattern) ^ self

    def __and__(self, subject: object) -> Sentences:
        """`pattern & subject` leaves the sentence open: after `|` comes what the subject must fit.

        >>> from refalpy.vars import s_n
        >>> R(s_n) & s_n % 2 | R(0) ^ "even"
        s.n, <mod s.n 2> : 0 = 'even';
        """
        left = left_side(self)
        return Sentences(None, left._giving(left._result(subject)))

    def __rand__(self, pattern: object) -> Sentences:
        return left_side(pattern) & self


class LeftSide(Side, NotAnExpression):
    """A pattern with its conditions."""

    __slots__ = ("_conditions", "_pattern", "_place", "_search")
    _complaint = "a pattern with a condition cannot stand in an expression; put .when(...) last"
    _on_values = False

    def __init__(
        self, pattern: Tokens, conditions: tuple[Condition, ...], place: Place | None
    ) -> None:
        self._pattern = pattern
        self._conditions = conditions
        self._place = place
        self._search: Sentence | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._pattern, self._conditions, self._place)

    def _whole(self, items: tuple[object, ...]) -> object:
        return items[0] if len(items) == 1 else items

    def _result(self, written: object) -> Tokens:
        return lower_result(written)

    def _condition(self, subject: object, pattern: object) -> Condition:
        return Condition(lower_result(subject), lower_pattern(pattern))

    def _guard(self, test: object) -> Condition:
        return Condition(lower_test(test), (True,))

    def _adding(self, *conditions: Condition) -> Self:
        return type(self)(self._pattern, self._conditions + conditions, self._place)

    def _giving(self, result: Tokens, block: tuple[Sentence, ...] | None = None) -> Sentence:
        return Sentence(
            self._pattern, self._conditions, result, block, self._place, self._on_values
        )

    def __repr__(self) -> str:
        return join(either_head(self._giving(())))

    def _repr_html_(self) -> str:
        from .model.html import listing

        return listing(either_head(self._giving(())))


def _for_values() -> ModuleType:
    """A program of `R` sentences never needs this module."""
    from .notation import python_lowering

    return python_lowering


class ValueSide(Side):
    """A pattern that starts with `P`, with any conditions. All its sentence is Python's values."""

    __slots__ = ()
    _searcher: Searcher | None  # What `match` has compiled it to.

    if TYPE_CHECKING:

        def where(self, subject: object, pattern: object) -> ValueLeftSide: ...
        def when(self, *test: object) -> ValueLeftSide: ...

    def unless(self, subject: object, pattern: object) -> ValueLeftSide:
        """Add a condition that holds where the subject does not fit the pattern.

        >>> from refalpy.vars import e_, t_x, t_y
        >>> absent = P(t_x, t_y).unless(t_y, [e_, t_x, e_])
        >>> bool(match(absent, 1, [2, 3])), bool(match(absent, 2, [2, 3]))
        (True, False)
        """
        return self._left_side()._adding(_for_values().lower_exception(subject, pattern))

    def _left_side(self) -> ValueLeftSide:
        raise NotImplementedError


class ValueLeftSide(Parcelled, ValueSide, LeftSide):
    __slots__ = ("_finder", "_searcher")
    _on_values = True

    def __init__(
        self, pattern: Tokens, conditions: tuple[Condition, ...], place: Place | None
    ) -> None:
        super().__init__(pattern, conditions, place)
        self._searcher = None
        self._finder: Searcher | None = None

    def _left_side(self) -> ValueLeftSide:
        return self

    def _whole(self, items: tuple[object, ...]) -> object:
        return items[0] if len(items) == 1 else ValueForm(items)

    def _result(self, written: object) -> Tokens:
        return _for_values().lower_result(written)  # type: ignore[no-any-return]

    def _condition(self, subject: object, pattern: object) -> Condition:
        return Condition(self._result(subject), _for_values().lower_pattern(pattern))

    def _guard(self, test: object) -> Condition:
        return _for_values().lower_guard(test)  # type: ignore[no-any-return]


class ValueForm(ValueSide, Piece):
    """A run of Python's values. Inside a list, a call or another run, its items are spliced."""

    __slots__ = ("_is_run", "_items", "_left", "_place", "_searcher")
    _name = "P(...)"
    _complaint = (
        "P(...) stands in a sentence that does not start with P; one sentence is all P or all R, "
        "so write `P(pattern) ^ result`"
    )

    def __init__(self, items: tuple[object, ...]) -> None:
        self._items, self._place = items, here()
        self._is_run = len(items) != 1 or is_run(items[0])
        self._left: ValueLeftSide | None = None
        self._searcher = None

    def _in_pattern(self) -> Iterable[object]:
        return self._items

    _in_result = _in_pattern

    def _left_side(self) -> ValueLeftSide:
        if self._left is None:
            self._left = ValueLeftSide(_for_values().lower_pattern(self), (), self._place)
        return self._left

    def __reduce__(self) -> tuple[Any, ...]:
        return ValueForm, (self._items,)

    def __repr__(self) -> str:
        return join(_for_values().form_pieces(self))

    def _repr_html_(self) -> str:
        from .model.html import listing

        return listing(_for_values().form_pieces(self))


class ValueFormConstructor(NotAnExpression):
    """The type of `P`."""

    __slots__ = ()
    _complaint = "P takes parentheses: write P(a, b), P([a, b]) for a list, or P() for no value"

    def __call__(self, *items: object) -> ValueForm:
        """`P(...)` starts a pattern or a sentence in which nothing is converted.

        Each item is one Python value. A list or a tuple matches any sequence, and a dict any
        mapping with its keys. In a result, `P(a, b)` is a run of values, and `P()` none.

        >>> from refalpy.vars import e_, t_x
        >>> match(P({"tags": [e_, t_x]}), {"id": 7, "tags": ("new", "urgent")})[t_x]
        'urgent'
        """
        return ValueForm(items)

    def _alone(self, other: object) -> NoReturn:
        raise definition_error(self._complaint)

    __getitem__ = __or__ = __xor__ = __rxor__ = __and__ = _alone

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("constant", "P.P")

    def __repr__(self) -> str:
        return "P"


P = ValueFormConstructor()


def left_side(written: object) -> LeftSide:
    if isinstance(written, LeftSide):
        return written
    if isinstance(written, ValueSide):
        return written._left_side()
    return LeftSide(lower_pattern(written), (), here())


class Sentences(SentenceList):
    """What `^` and `&` give, and `|` joins."""

    __slots__ = ()

    def __or__(self, more: object) -> Sentences:
        """`|` starts the next sentence, or goes on with one that `&` left open.

        >>> R(0) ^ 1 | R(1) ^ 0
        0 = 1; 1 = 0;
        """
        if isinstance(more, BlockBase):
            return self._with_block(more._rules._finished())
        if not isinstance(more, Sentences):
            raise not_a_sentence(more)
        return self._followed_by(more)

    def __ror__(self, earlier: object) -> NoReturn:
        # In `P ^ a < b | Q ^ c`, it is `b` that arrives here.
        raise not_a_sentence(earlier, also="; a comparison before `|` needs parentheses")

    def __xor__(self, other: object) -> NoReturn:
        raise definition_error(
            "a `|` is missing: write `pattern ^ result | pattern ^ result` for two sentences, "
            "and `pattern & subject | pattern ^ result` for a condition"
        )

    __and__ = __xor__
    __gt__ = Incomparable._compared


Rules: TypeAlias = Sentences | Iterable[Sentences]


def not_a_sentence(written: object, place: Place | None = None, also: str = "") -> Exception:
    if isinstance(written, NotAnExpression) and not isinstance(written, LeftSide):
        return definition_error(written._complaint, place)
    if isinstance(written, Syntax | tuple | list):
        return definition_error(
            "this pattern has no result; write `pattern ^ result`" + also, place
        )
    return definition_error(
        f"{show([written], 40)} is not a sentence; write `R(pattern) ^ result`, with the R(...), "
        "since Python itself works out `^` between two plain values" + also,
        place,
    )


def gather(rules: Iterable[object], place: Place | None = None) -> Sentences:
    """Join whole sentences, given one by one or in collections."""
    joined = Sentences()
    for rule in rules:
        for each in (
            rule if isinstance(rule, Iterable) and not isinstance(rule, str | Syntax) else (rule,)
        ):
            if not isinstance(each, Sentences | BlockBase):
                raise not_a_sentence(each, place)
            joined |= each
            joined._require_closed()
    return joined


class Closes:
    """Something that may follow `R<`, so that it must tell `x>R` from `R<x` itself."""

    __slots__ = ()

    def __gt__(self, other: object) -> Operand:
        """`x>R` ends a call in angle brackets.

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

        >>> Function("F").call(1, [2])
        <F 1 (2)>
        """
        return WrittenCall._of(self, argument, lambda: (*call_start(self), *lower(argument), END))

    def __getitem__(self, argument: object) -> WrittenCall:
        """`F[...]` writes a call, and does not run it.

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


def _arithmetic(name: str, reflected: bool = False) -> Callable[[Operand, object], WrittenCall]:
    def method(self: Operand, other: object) -> WrittenCall:
        operands = (other, self) if reflected else (self, other)
        return WrittenCall._of(
            name, operands, lambda: lower_arithmetic(_OPERATORS, name, *operands)
        )

    return method


def _python_only(name: str, reflected: bool = False) -> Callable[..., WrittenCall]:
    def method(self: Operand, *other: object) -> WrittenCall:
        def refuse() -> NoReturn:
            raise definition_error(
                f"{self!r} has no value until a rule runs, so of Python's arithmetic it takes only "
                "+ - * / // % in an R sentence; do that in a @primitive F, and write F[...]"
            )

        return WrittenCall._of(name, (*other, self) if reflected else (self, *other), refuse)

    return method


def _comparison(name: str) -> Callable[[Operand, object], Operand]:
    def method(self: Operand, other: object) -> Operand:
        sides: list[Tokens] = []

        def for_terms() -> Tokens:
            sides[:] = lower_compared(self, other)
            return Begin(_OPERATORS[name]), *sides[0], *sides[1], END

        call = WrittenCall._of(name, (self, other), for_terms)
        # `error.call == F[1]` has an answer now, while `if F[1] == 2` is a mistake for `F(1)`.
        comparable = sides and name in ("eq", "ne") and isinstance(other, Syntax)
        if comparable and not any(type(token) is Var for token in call.tokens):
            call._truth = (Call(sides[0]) == Call(sides[1])) == (name == "eq")
        return call

    return method


class Operand(Side, Closes, Notation):
    """Python's operators on it write calls of the primitives in `refalpy.operators`.

    >>> from refalpy.vars import e_1, s_n
    >>> s_n + 1, 1 - s_n, s_n * 2, 2 / s_n, s_n // 2, s_n % 2, -s_n
    (<add s.n 1>, <sub 1 s.n>, <mul s.n 2>, <truediv 2 s.n>, <floordiv s.n 2>, <mod s.n 2>,
     <neg s.n>)
    >>> s_n < 0, s_n <= 0, s_n >= 0, s_n != 0, s_n == 0, e_1 == "ab"
    (<lt s.n 0>, <le s.n 0>, <ge s.n 0>, <ne s.n 0>, <eq s.n 0>, <eq (e.1) ('ab')>)

    In a `P` sentence they are Python's own, and `**`, `<<`, `>>`, `~` and `abs` work too.

    >>> from refalpy import rewrite
    >>> rewrite(P(s_n.of(int)) ^ "n=" * s_n**2, [1, 2], once="up")
    ['n=', 'n=n=n=n=']
    """

    __slots__ = ()

    __add__, __radd__ = _arithmetic("add"), _arithmetic("add", reflected=True)
    __sub__, __rsub__ = _arithmetic("sub"), _arithmetic("sub", reflected=True)
    __mul__, __rmul__ = _arithmetic("mul"), _arithmetic("mul", reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("truediv"), _arithmetic("truediv", reflected=True)
    __floordiv__, __rfloordiv__ = _arithmetic("floordiv"), _arithmetic("floordiv", reflected=True)
    __mod__, __rmod__ = _arithmetic("mod"), _arithmetic("mod", reflected=True)
    __lt__, __le__, __ge__ = _comparison("lt"), _comparison("le"), _comparison("ge")
    __eq__, __ne__ = _comparison("eq"), _comparison("ne")  # type: ignore[assignment]
    __pow__, __rpow__ = _python_only("pow"), _python_only("pow", reflected=True)
    __lshift__, __rlshift__ = _python_only("lshift"), _python_only("lshift", reflected=True)
    __rshift__, __rrshift__ = _python_only("rshift"), _python_only("rshift", reflected=True)
    __abs__, __invert__ = _python_only("abs"), _python_only("invert")

    def __neg__(self) -> WrittenCall:
        return WrittenCall._of("neg", (self,), lambda: lower_arithmetic(_OPERATORS, "neg", self))

    def __gt__(self, other: object) -> Operand:
        """A comparison, except that `x>R` ends a call in angle brackets.

        >>> from refalpy.vars import s_n
        >>> s_n > 0
        <gt s.n 0>
        """
        return Closing(self) if isinstance(other, Angle) else _comparison("gt")(self, other)

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise definition_error(
            f"{self!r} has no truth value until a rule runs, so `0 < s_n < 9`, `and`, `or`, `not`, "
            "`in` and `if` cannot take it; write .when(0 < s_n).when(s_n < 9), "
            "or F(...) to run a call now; after P, a guard may be a lambda that names its variables"
        )


class WrittenCall(Symbolic, Operand, Target, Call):  # type: ignore[misc]
    """A call as the notation writes it. `tokens` are for `R`, and `_written` is for `P`."""

    __slots__ = ("_for_terms", "_truth", "_written")
    # Until there are tokens: what gives them, or why there can be none.
    _for_terms: Callable[[], Tokens] | Exception | None

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self._written: Applied | None = None
        # For `==` and `!=` between pieces of notation: whether they are written alike.
        self._truth: bool | None = None

    @classmethod
    def _of(
        cls,
        target: object,
        operands: tuple[object, ...],
        for_terms: Callable[[], Tokens],
        keywords: tuple[str, ...] = (),
    ) -> Self:
        """No one knows yet whether its sentence is `P` or `R`, so what `R` refuses must wait."""
        kind: Any = cls
        for index, each in enumerate(operands if type(target) is str else ()):
            if type(each) is WrittenCall and each._written:
                # Holding a call would hold its tokens, and a long sum would take quadratic memory.
                operands = (*operands[:index], each._written, *operands[index + 1 :])
            elif isinstance(each, (ValueCall, Piece)):
                kind = ValueCall
        call = object.__new__(kind)
        call._truth, call._for_terms = None, for_terms
        call._written = tuple.__new__(Applied, (target, operands, keywords))
        # What a `@rules` function is called with may be huge, and is seldom meant for `R`.
        if kind is WrittenCall:
            try:
                call.tokens, call._for_terms = for_terms(), None
            except (DefinitionError, ShapeError) as refusal:
                call._for_terms = refusal.with_traceback(None)
        return call  # type: ignore[no-any-return]

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name != "tokens":
                return super().__getattr__(name)
            waiting = [self]
            for call in waiting:  # The innermost go first, so that lowering does not recurse.
                inner = call._written.operands
                waiting += [each for each in inner if type(each) is ValueCall and each._for_terms]
            for call in reversed(waiting):
                if isinstance(call._for_terms, Exception):
                    raise call._for_terms.__copy__()
                if call._for_terms is not None:
                    call.tokens, call._for_terms = call._for_terms(), None
            return self.tokens

    def _suits_r(self) -> bool:
        return self._written is None or (type(self) is WrittenCall and self._for_terms is None)

    def __hash__(self) -> int:
        return Call.__hash__(self) if self._suits_r() else id(self)

    def __repr__(self) -> str:
        return super().__repr__() if self._suits_r() else _for_values().spelling(self)

    def __reduce__(self) -> tuple[Any, ...]:
        if not self._suits_r():
            return parcelled(self)
        return restored_by("notation", "call", tuple(flatten(self.tokens)))

    def __bool__(self) -> bool:
        return super().__bool__() if self._truth is None else self._truth

    def __and__(self, subject: object) -> NoReturn:
        raise definition_error(f"a pattern cannot hold a call: {AND_OR}")

    def _attribute_hint(self, name: str) -> str:
        return "F(...) runs a call now; in a rule, " + super()._attribute_hint(name)


class ValueCall(WrittenCall):
    """A call of a `@rules` function, or an operator on one. Its value is one of Python's."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        from .model.html import listing

        return listing([("", repr(self))])


class Variable(VariableBase, Operand, Target):
    """A variable. `refalpy.vars` has one for every name."""

    __module__ = "refalpy"
    __slots__ = ("_search", "tokens")

    def __init__(self, token: Var) -> None:
        self.tokens = (token,)
        self._search: Sentence | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("notation", "variable", self.tokens)

    def __matmul__(self, pattern: object) -> Bound:
        """In a `P` pattern, `t_x @ p` and `e_x @ p` match what `p` does, and bind it.

        >>> from refalpy.vars import t_, t_x
        >>> match(P([t_x @ ("push", t_), t_]), [("push", 1), ("pop",)])[t_x]
        ('push', 1)
        """
        return Bound(self, pattern)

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
        from .model.html import listing, value_pieces

        return listing(value_pieces(self.tokens))


class SealedTerm(Operand):
    __slots__ = ("tokens",)

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens

    def __repr__(self) -> str:
        return show(self.tokens)


class Opening(OpeningHalf, Operand):
    """`R<F`."""

    __slots__ = ()


class Closing(ClosingHalf, Operand):
    """`x>R`."""

    __slots__ = ()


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

        >>> F = Function("F")
        >>> R(R<F, 1, R<F>R>R)
        <F 1 <F>>
        """
        if isinstance(other, Target | Callee | ClosureBase):
            return Opening(other, self._starts_form)
        return Closing(other)

    def __gt__(self, other: object) -> Operand:
        """The second half of `x>R>R`, which ends two calls.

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


class Runnable(Side, Target, Picklable):
    """A symbol that Python can call."""

    __slots__: tuple[()] = ()

    def __call__(self, *argument: object) -> Expr:
        """`F(...)` runs a call.

        >>> from refalpy.operators import add
        >>> add(1, 2)
        Expr((3,))
        """
        return driver.call(self, argument)  # type: ignore[arg-type]


class Function(Runnable, FunctionBase):
    """A Refal function. With `failing`, finding no sentence fails the condition that called it."""

    __module__ = "refalpy"

    def define(self, *rules: Rules) -> Self:
        """Replace the sentences: the named form of `F | ...`.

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

        >>> Function("F").extend(R(0) ^ 1).extend(R(1) ^ 2)(1).value
        2
        """
        self._extend(gather(rules))
        return self

    def __or__(self, rules: Sentences) -> Definition:
        """`F | ...` replaces the sentences.

        >>> Not = Function("Not")
        >>> _ = Not | R(0) ^ 1 | R(1) ^ 0
        >>> Not(0).value
        1
        """
        return Definition(self, Sentences()) | rules

    def __ior__(self, rules: Rules) -> Self:
        """`F |= ...` adds sentences at the end.

        >>> F = Function("F")
        >>> F |= R(0) ^ 1
        >>> F |= R(1) ^ 2
        >>> F(0).value, F(1).value
        (1, 2)
        """
        return self.extend(rules)

    def _close(self, values: Terms) -> Closure:
        return Closure(self, values)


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


class _ReturningBody(Body):
    def _written(self) -> tuple[Sentence, ...]:
        rules, defined = self._body(), self._defined
        if rules is None:
            raise definition_error(f"{defined.name} must return its sentences", defined.place)
        sentences = gather([rules], defined.place)._finished()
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
    defined._redefine(_ReturningBody(body, defined))
    defined._as_imported = True
    announce_definition(defined, body)
    return defined


class Closure(Runnable, ClosureBase):
    """An anonymous function, with the values of the variables that it captured."""

    __module__ = "refalpy"
    __slots__ = ()

    def __str__(self) -> str:
        return str(self.function)

    def __repr__(self) -> str:
        return f"<closure {self.name} of {show(self.values, 60)}>"

    def _repr_html_(self) -> str:
        from .model.html import binding_pieces, listing

        held = zip(self.function.captured, self.values, strict=True)
        values = binding_pieces((n, term if n[0] in "ev" else (term,)) for n, term in held)
        where = [("note", "\nwhere\n")] * bool(values)
        rules = function_pieces(self.name, self.function.sentences, self.function.failing)
        return listing(rules + where + values)


class AnonymousFunction(Side, Target, BlockBase, Picklable):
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
        return f"{'$FAILING ' * self._failing}{{ {self._rules!r} }}"

    def _repr_html_(self) -> str | None:
        from .model.html import listing

        if self._rules._open:
            return None
        return listing(function_pieces("{", self._rules._finished(), self._failing))


def anonymous(*rules: Rules, failing: bool = False) -> AnonymousFunction:
    """The named form of `RWITH | ...`.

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


class Primitive(Runnable, PrimitiveBase):
    """A Python function that rules can call. `body` is the function itself."""

    __module__ = "refalpy"


@overload
def primitive(
    body: Callable[..., object],
    /,
    *,
    name: str | None = None,
    pure: bool = False,
    failing: bool = False,
) -> Primitive: ...
@overload
def primitive(
    *, name: str | None = None, pure: bool = False, failing: bool = False
) -> Callable[[Callable[..., object]], Primitive]: ...
def primitive(
    body: Any = None, /, *, name: str | None = None, pure: bool = False, failing: bool = False
) -> Any:
    """Let rules call a Python function, which takes one term for each parameter.

    A parameter annotated `str` or `Expr` takes the whole argument if it is the only one, and else
    one bracketed term. `pure` promises no side effects. With `failing`, raising `NoMatch` fails
    the condition that made the call.

    >>> @primitive(pure=True)
    ... def Upper(text: str) -> str:
    ...     return text.upper()
    >>> Upper("abc").text
    'ABC'
    """
    if body is None:
        return lambda body: primitive(body, name=name, pure=pure, failing=failing)
    defined = Primitive(body, name=name, pure=pure, failing=failing)
    announce_definition(defined, body)
    return defined


class _Operator(Primitive):
    count_hint = COUNT_HINT

    def __init__(self, name: str, native: str, body: Callable[..., object]) -> None:
        body.__module__, body.__name__, body.__qualname__ = "refalpy.operators", name, name
        super().__init__(body, pure=True)
        self.native = native
        self.place = None  # The mistake is in the user's rule, so an error must not point here.
        self._arithmetic = name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "neg")


_OPERATORS: dict[str, Primitive] = {name: _Operator(name, *row) for name, row in BODIES.items()}


def sentence_of(pattern: object) -> Sentence:
    """Give a sentence with no result. It stays on the pattern, as its compiled form stays on it."""
    if isinstance(pattern, ValueSide):
        from .notation.python_scopes import finished

        left = pattern._left_side()
        left._search = left._search or finished([left._giving(())])[0]
        return left._search
    if isinstance(pattern, Form | LeftSide | Variable) and pattern._search is not None:
        return pattern._search
    if isinstance(pattern, Sentences):
        raise definition_error(
            "match takes a pattern, not a sentence; add conditions by .when and .where"
        )
    sentence = left_side(pattern)._giving(())
    check([sentence])
    if isinstance(pattern, Form | LeftSide | Variable):
        pattern._search = sentence
    return sentence


def searcher_of(pattern: ValueSide, for_walk: bool = False) -> Searcher:
    left = pattern._left_side()
    searcher = left._finder if for_walk else pattern._searcher
    if searcher is None:
        from .notation.python_matching import reporting_matches

        searcher = (finder_for if for_walk else searcher_for)(sentence_of(left))
        reporting_matches(searcher, variable)
        if for_walk:
            left._finder = searcher
        else:
            pattern._searcher = searcher  # type: ignore[misc]
    return searcher


@overload
def matches(
    pattern: ValueSide, /, *subject: object, timeout: float | None = None
) -> Iterator[ValueMatch]: ...
@overload
def matches(
    pattern: object, /, *subject: object, timeout: float | None = None
) -> Iterator[Match]: ...
def matches(pattern: object, /, *subject: object, timeout: float | None = None) -> Iterator[Any]:
    """Yield each way that the subject fits the pattern, in Refal's order.

    `timeout` bounds the seconds spent searching, over all the matches.

    >>> from refalpy.vars import e_1, e_2
    >>> [m[e_1].text for m in matches(R(e_1, "+", e_2), "a+b+c")]
    ['a', 'a+b']
    """
    found: Iterator[Any]
    if isinstance(pattern, ValueSide):
        found = driver.core.search_values(
            searcher_of(pattern), subject, driver.lasting_environment()
        )
    else:
        found = map(Match, driver.search(sentence_of(pattern), subject))
    return found if timeout is None else within(TimeLimit(timeout), found)


_match_values = driver.core.match_values


@overload
def match(
    pattern: ValueSide, /, *subject: object, timeout: float | None = None
) -> ValueMatch | None: ...
@overload
def match(pattern: object, /, *subject: object, timeout: float | None = None) -> Match | None: ...
def match(pattern: object, /, *subject: object, timeout: float | None = None) -> object:
    """Give the first way that the subject fits the pattern, or `None`.

    >>> from refalpy.vars import e_1, e_2
    >>> match(R(e_1, "+", e_2), "a+b+c")
    <Match e.1 = 'a'; e.2 = 'b+c'>
    """
    if timeout is not None:
        with TimeLimit(timeout):
            return match(pattern, *subject)
    if isinstance(pattern, ValueSide):
        return _match_values(pattern._searcher or searcher_of(pattern), subject)
    bindings = driver.first_match(sentence_of(pattern), subject)
    return None if bindings is None else Match(bindings)


notation_has_come()

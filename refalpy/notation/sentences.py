"""The operators `^`, `&` and `|`, which join patterns and results into sentences."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NoReturn, TypeAlias

from ..model.checks import pattern_faults
from ..model.printing import join, sentence_pieces, show
from ..model.symbols import Word
from ..model.tree import Begin, Condition, Sentence, Syntax, Tokens
from .diagnostics import AND_OR, PATTERN_SLIPS, definition_error, here
from .lowering import NotAnExpression, Notation, count_terms, is_constant, lower_result, lower_side

if TYPE_CHECKING:
    from ..model.errors import Place

# Sentences, last first, as nested pairs: adding one copies nothing.
_Links: TypeAlias = "tuple[Sentence, _Links] | None"


def _pattern(written: object) -> Tokens:
    tokens = lower_side(written)
    for kind, _ in pattern_faults(tokens):
        raise definition_error(PATTERN_SLIPS[kind])
    return tokens


def _whole(items: tuple[object, ...]) -> object:
    return items[0] if len(items) == 1 else items


def left_side(written: object) -> LeftSide:
    return written if isinstance(written, LeftSide) else LeftSide(_pattern(written), (), here())


class Side:
    """Whatever can stand on either side of `^` and `&`."""

    __slots__ = ()

    def then(self, *result: object) -> Sentences:
        """End the sentence with its result: the named form of `^`.

        >>> from refalpy import R
        >>> from refalpy.vars import s_1, s_2
        >>> R(s_1, s_2).then(s_2, s_1)
        s.1 s.2 = s.2 s.1;
        """
        return self ^ _whole(result)

    def where(self, subject: object, pattern: object) -> LeftSide:
        """Add a condition: the named form of `& subject | pattern`.

        >>> from refalpy import R
        >>> from refalpy.vars import e_1, s_x
        >>> R(e_1).where(e_1, R(s_x, s_x)) ^ s_x
        e.1, e.1 : s.x s.x = s.x;
        """
        return left_side(self)._adding(Condition(lower_result(subject), _pattern(pattern)))

    def when(self, *test: object) -> LeftSide:
        """Add a condition that `test` gives `True`, and not merely a truthy value.

        >>> from refalpy import R
        >>> from refalpy.vars import s_n
        >>> R(s_n).when(s_n < 0) ^ -s_n
        s.n, <lt s.n 0> : True = <neg s.n>;
        """
        if any(isinstance(each, Sentences) for each in test):
            raise definition_error(AND_OR)
        tokens = lower_result(_whole(test))
        if is_constant(tokens):
            # `t_u.name == "x"` has to give a plain bool, so only the code shows what was meant.
            named = "; a variable's .name is its own name, and not an attribute of its value"
            raise definition_error(
                f".when({show(tokens, 40)}) tests a constant, which Python worked out before any "
                "match; write a call, such as Test[s_1] with Test a @primitive, or s_1.of(test)"
                + named
                * ("name" in here().code.co_names)
            )
        if count_terms(tokens) > 1:
            raise definition_error(".when takes one test; write .when(first).when(second)")
        if type(tokens[0]) is Begin and getattr(tokens[0].callee, "_arithmetic", False):
            raise definition_error(
                f"only True passes .when, and {show(tokens, 40)} is arithmetic; "
                "compare it, as in .when(s_n % 2 != 0)"
            )
        return left_side(self)._adding(Condition(tokens, (True,)))

    def block(self, subject: object, *rules: Rules) -> Sentences:
        """End the sentence with a block: the named form of `& subject | (RWITH | ...)`.

        >>> from refalpy import R
        >>> from refalpy.vars import e_, s_n
        >>> R(s_n).block(s_n % 2, R(0) ^ "even", R(e_) ^ "odd")
        s.n, <mod s.n 2> : { 0 = 'even'; e._ = 'odd'; };
        """
        return (self & subject)._with_block(gather(rules)._finished())

    def __xor__(self, result: object) -> Sentences:
        """`pattern ^ result` is a sentence.

        >>> from refalpy import R
        >>> R(0) ^ 1
        0 = 1;
        """
        return _sentence(self, result)

    def __rxor__(self, pattern: object) -> Sentences:
        return _sentence(pattern, self)

    def __and__(self, subject: object) -> Sentences:
        """`pattern & subject` leaves the sentence open: after `|` comes what the subject must fit.

        >>> from refalpy import R
        >>> from refalpy.vars import s_n
        >>> R(s_n) & s_n % 2 | R(0) ^ "even"
        s.n, <mod s.n 2> : 0 = 'even';
        """
        return _open_sentence(self, subject)

    def __rand__(self, pattern: object) -> Sentences:
        return _open_sentence(pattern, self)


def _sentence(pattern: object, result: object) -> Sentences:
    return Sentences((left_side(pattern)._giving(lower_result(result)), None))


def _open_sentence(pattern: object, subject: object) -> Sentences:
    return Sentences(None, left_side(pattern)._giving(lower_result(subject)))


Word._sentence = staticmethod(_sentence)
Word._open_sentence = staticmethod(_open_sentence)


class LeftSide(Side, NotAnExpression):
    """A pattern with its conditions."""

    __slots__ = ("_conditions", "_pattern", "_place", "_search")
    _complaint = "a pattern with a condition cannot stand in an expression; put .when(...) last"

    def __init__(
        self, pattern: Tokens, conditions: tuple[Condition, ...], place: Place | None
    ) -> None:
        self._pattern = pattern
        self._conditions = conditions
        self._place = place
        self._search: Sentence | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return LeftSide, (self._pattern, self._conditions, self._place)

    def _adding(self, *conditions: Condition) -> LeftSide:
        return LeftSide(self._pattern, self._conditions + conditions, self._place)

    def _giving(self, result: Tokens, block: tuple[Sentence, ...] | None = None) -> Sentence:
        return Sentence(self._pattern, self._conditions, result, block, self._place)

    def __repr__(self) -> str:
        return join(sentence_pieces(self._giving(()))[:-1])

    def _repr_html_(self) -> str:
        from ..model.html import listing

        return listing(sentence_pieces(self._giving(()))[:-1])


def _left_of(sentence: Sentence) -> LeftSide:
    return LeftSide(sentence.pattern, sentence.conditions, sentence.place)


def _continued(opened: Sentence, rest: LeftSide) -> LeftSide:
    return _left_of(opened)._adding(Condition(opened.result, rest._pattern), *rest._conditions)


class Incomparable:
    """Comparisons bind less tightly than `^` and `|`, so a bare one gets a sentence as operand."""

    __slots__ = ()

    def _compared(self, other: object) -> NoReturn:
        raise definition_error(
            "a comparison in a sentence needs parentheses: write `pattern ^ (s_x < s_y)`"
        )

    __lt__ = __le__ = __ge__ = __eq__ = __ne__ = _compared
    __hash__ = object.__hash__


class Block(Notation):
    """Sentences in braces, as `|` sees them."""

    __slots__ = ()
    _rules: Sentences


class Sentences(Incomparable, NotAnExpression):
    """Sentences in order. The last may be open, waiting for the pattern of its condition."""

    __slots__ = ("_links", "_open")
    _complaint = (
        "a sentence cannot stand in an expression; check the parentheses of (R|...) and of "
        "comparisons, or write (RWITH | sentence) for an anonymous function"
    )

    def __init__(self, links: _Links = None, opened: Sentence | None = None) -> None:
        self._links = links
        self._open = opened

    def __or__(self, more: object) -> Sentences:
        """`|` starts the next sentence, or goes on with one that `&` left open.

        >>> from refalpy import R
        >>> R(0) ^ 1 | R(1) ^ 0
        0 = 1; 1 = 0;
        """
        if isinstance(more, Block):
            return self._with_block(more._rules._finished())
        if not isinstance(more, Sentences):
            raise not_a_sentence(more)
        links, opened = self._links, self._open
        for sentence in more._since(None):
            if opened is not None:
                left = _continued(opened, _left_of(sentence))
                sentence, opened = left._giving(sentence.result, sentence.block), None
            links = (sentence, links)
        if opened is not None and more._open is not None:
            return Sentences(
                links, _continued(opened, _left_of(more._open))._giving(more._open.result)
            )
        return Sentences(links, opened or more._open)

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

    def _with_block(self, block: tuple[Sentence, ...]) -> Sentences:
        if self._open is None:
            raise definition_error(
                "a block needs a subject: write `pattern & subject | (RWITH | ...)`"
            )
        return Sentences((_left_of(self._open)._giving(self._open.result, block), self._links))

    def _since(self, earlier: _Links) -> list[Sentence]:
        found = []
        links = self._links
        while links is not earlier and links is not None:
            sentence, links = links
            found.append(sentence)
        return found[::-1]

    def _require_closed(self) -> None:
        if self._open is not None:
            raise definition_error(
                "this sentence is left open by `&`; go on with `| pattern ^ result` or with "
                "`| (RWITH | ...)`",
                self._open.place,
            )

    def _finished(self) -> tuple[Sentence, ...]:
        self._require_closed()
        return tuple(self._since(None))

    def __repr__(self) -> str:
        parts = [join(sentence_pieces(sentence)) + ";" for sentence in self._since(None)]
        if self._open is not None:
            parts.append(f"{_left_of(self._open)!r}, {show(self._open.result)} : …")
        return " ".join(parts)

    def _repr_html_(self) -> str | None:
        from ..model.html import listing

        if self._open is not None:
            return None
        lines = ([*sentence_pieces(each), ("punctuation", ";\n")] for each in self._since(None))
        return listing(piece for line in lines for piece in line)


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
        for each in rule if isinstance(rule, Iterable) and not isinstance(rule, str) else (rule,):
            if not isinstance(each, Sentences | Block):
                raise not_a_sentence(each, place)
            joined |= each
            joined._require_closed()
    return joined

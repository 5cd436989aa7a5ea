"""Lists of sentences, and the lowering of the patterns and tests in them."""

from __future__ import annotations

from ..model.checks import pattern_faults
from ..model.hints import TYPE_CHECKING, NoReturn, Self, TypeAlias
from ..model.printing import join, show
from ..model.spelling import either_head, either_sentence
from ..model.tree import Begin, Condition, Sentence, Tokens, Var
from .diagnostics import MIXED, PATTERN_ERRORS, definition_error, here
from .lowering import NotAnExpression, Notation, count_terms, is_constant, lower_result, lower_side
from .restrictions import refuse_lists

if TYPE_CHECKING:
    from ..dsl import Sentences
    from ..model.callees import RuleSet

# Sentences, last first, as nested pairs: adding one copies nothing.
_Links: TypeAlias = "tuple[Sentence, _Links] | None"


def lower_pattern(written: object) -> Tokens:
    tokens = lower_side(written)
    for kind, _ in pattern_faults(tokens):
        raise definition_error(PATTERN_ERRORS[kind])
    for token in tokens:
        if type(token) is Var and token.restrictions:
            refuse_lists(token)
    return tokens


def lower_test(test: object) -> Tokens:
    tokens = lower_result(test)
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
    return tokens


def _continued(opened: Sentence | None, rest: Sentence) -> Sentence:
    """Make the pattern of `rest` that of the condition which `&` left open, if there is one."""
    if opened is None:
        return rest
    if opened.on_values != rest.on_values:
        raise definition_error(MIXED[opened.on_values], rest.place)
    conditions = (*opened.conditions, Condition(opened.result, rest.pattern), *rest.conditions)
    return Sentence(
        opened.pattern, conditions, rest.result, rest.block, opened.place, rest.on_values
    )


class Incomparable:
    """Comparisons bind less tightly than `^` and `|`, so a bare one gets a sentence as operand."""

    __slots__ = ()

    def _compared(self, other: object) -> NoReturn:
        raise definition_error(
            "a comparison in a sentence needs parentheses: write `pattern ^ (s_x < s_y)`"
        )

    __lt__ = __le__ = __ge__ = __eq__ = __ne__ = _compared
    __hash__ = object.__hash__


class BlockBase(Notation):
    """Sentences in braces, as `|` sees them."""

    __slots__ = ()
    _rules: Sentences


class SentenceList(Incomparable, NotAnExpression):
    """Sentences in order. The last may be open, waiting for the pattern of its condition."""

    __slots__ = ("_function", "_links", "_open")
    _complaint = (
        "a sentence cannot stand in an expression; check the parentheses of (R|...) and of "
        "comparisons, or write (RWITH | sentence) for an anonymous function"
    )

    def __init__(self, links: _Links = None, opened: Sentence | None = None) -> None:
        self._links = links
        self._open = opened
        self._function: RuleSet | None = None  # What `rewrite` has made of them.

    def _followed_by(self, more: SentenceList) -> Self:
        links, opened = self._links, self._open
        for sentence in more._since(None):
            links, opened = (_continued(opened, sentence), links), None
        return type(self)(links, _continued(opened, more._open) if more._open else opened)

    def _with_block(self, block: tuple[Sentence, ...]) -> Self:
        if self._open is None:
            raise definition_error(
                "a block needs a subject: write `pattern & subject | (RWITH | ...)`"
            )
        last = self._open
        ended = Sentence(
            last.pattern, last.conditions, last.result, block, last.place, last.on_values
        )
        return type(self)((ended, self._links))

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
        parts = [join(either_sentence(sentence)) + ";" for sentence in self._since(None)]
        if (opened := self._open) is not None:
            subject = " & …" if opened.on_values else f", {show(opened.result)} : …"
            parts.append(join(either_head(opened)) + subject)
        if any(sentence.on_values for sentence in self._since(None)):
            return " | ".join(part.removesuffix(";") for part in parts)
        return " ".join(parts)

    def _repr_html_(self) -> str | None:
        from ..model.html import listing

        if self._open is not None:
            return None
        lines = (
            [*either_sentence(each), ("punctuation", "\n" if each.on_values else ";\n")]
            for each in self._since(None)
        )
        return listing(piece for line in lines for piece in line)

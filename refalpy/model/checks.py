"""What can be wrong with a rule tree. Each front end words the faults in its own spelling."""

from __future__ import annotations

from .bound_names import BoundNames
from .hints import TYPE_CHECKING, Any
from .python_tree import bound_variables
from .tree import Begin, Lambda, Sentence, Tokens, Var

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence

CALL_IN_PATTERN = "call in a pattern"
FUNCTION_IN_PATTERN = "anonymous function in a pattern"
UNBOUND = "unbound variable"
ANONYMOUS_IN_RESULT = "anonymous variable in a result"
FRESH_IN_RESULT = "fresh variable in a result"
RESTRICTION_IN_RESULT = "restriction in a result"
OTHER_KIND = "sentence over another kind of values"


class Fault:
    """A misplaced `token` of `sentence`. `bound` names the variables that have values there."""

    __slots__ = ("bound", "kind", "sentence", "token")

    def __init__(self, kind: str, token: Any, sentence: Sentence, bound: BoundNames) -> None:
        self.kind = kind
        self.token = token
        self.sentence = sentence
        self.bound = bound


def pattern_faults(pattern: Tokens) -> Iterator[tuple[str, Any]]:
    for token in pattern:
        if type(token) is Begin:
            yield CALL_IN_PATTERN, token
        elif type(token) is Lambda:
            yield FUNCTION_IN_PATTERN, token


def _result_faults(result: Tokens, bound: BoundNames) -> Iterator[tuple[str, Any]]:
    for token in result:
        if type(token) is not Var:
            continue
        if token.anonymous:
            yield ANONYMOUS_IN_RESULT, token
        elif token.name not in bound:
            yield UNBOUND, token
        elif token.fresh:
            yield FRESH_IN_RESULT, token
        elif token.restrictions:
            yield RESTRICTION_IN_RESULT, token


def faults(
    sentences: Sequence[Sentence], outer: Iterable[str] = (), on_values: bool | None = None
) -> Iterator[Fault]:
    """Yield every fault, through blocks and anonymous functions of any depth.

    `on_values` says which kind all the sentences must be of. By default it is that of the first.
    """
    if on_values is None:
        on_values = bool(sentences) and sentences[0].on_values
    bound = BoundNames(outer)
    pending = [(sentence, bound) for sentence in reversed(sentences)]
    while pending:
        sentence, bound = pending.pop()
        if sentence.on_values != on_values:
            yield Fault(OTHER_KIND, None, sentence, bound)
        inner: list[tuple[Sentence, BoundNames]] = []
        for is_pattern, tokens in sentence.parts():
            for kind, token in (
                pattern_faults(tokens) if is_pattern else _result_faults(tokens, bound)
            ):
                yield Fault(kind, token, sentence, bound)
            if is_pattern:
                binding = bound_variables(tokens, repeated=True) if on_values else tokens
                names = {var.name for var in binding if type(var) is Var and not var.anonymous}
                bound = bound.adding(names)
            else:
                for token in tokens:
                    if type(token) is Lambda:
                        inner.extend((each, bound) for each in token.template.sentences)
        inner.extend((each, bound) for each in sentence.block or ())
        pending.extend(reversed(inner))

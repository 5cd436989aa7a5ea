"""`find` and `rewrite`: rules tried at every place in a Python value."""

from __future__ import annotations

from collections.abc import Iterator, MappingView
from typing import TYPE_CHECKING, Any, Literal

from ..dsl import Sentences, ValueSide, searcher_of
from ..engine.machine import driver
from ..engine.machine.opcodes import ONCE_DOWN, ONCE_UP, UNTIL_SETTLED
from ..engine.searchers import rewriters_of
from ..model.python_tree import Fields
from ..model.shapes import shape_of
from ..model.tree import Sentence, Syntax
from ..notation.diagnostics import definition_error
from ..notation.matching import within
from ..notation.python_scopes import finished
from ..python_rules import RuleFunction, ValueFunction, sentences_in
from ..world.context import TimeLimit
from .evaluation import check_limit

if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..notation.python_matching import ValueMatch

_MODES = {None: UNTIL_SETTLED, "up": ONCE_UP, "down": ONCE_DOWN}


def _check_subject(value: object, order: str) -> None:
    if isinstance(value, Syntax):
        raise definition_error(f"{value!r} is notation, and no value; the order is {order}")
    if isinstance(value, Iterator | MappingView) and shape_of(type(value)) is None:
        raise definition_error(
            f"the walk does not open a {type(value).__name__}; write list(...) round it"
        )


def _refuse_source(sentences: Iterable[Sentence]) -> None:
    """The subject is text, in which rules that all hold `code` could find nothing."""
    has_code = [any(type(t) is Fields and t.written for t in each.pattern) for each in sentences]
    if has_code and all(has_code):
        raise definition_error("code(...) matches ast nodes, and not text; pass ast.parse(source)")


def find(
    pattern: ValueSide, value: object, /, *, timeout: float | None = None
) -> Iterator[ValueMatch]:
    """Yield a match for each place in the value that fits, outermost first and in order.

    A pattern of several items, or of one sequence variable or `repeat`, is sought as a run in
    every list. `timeout` bounds the seconds spent searching, over all the matches.

    >>> from refalpy import P
    >>> from refalpy.vars import t_x
    >>> [(m.path, m[t_x]) for m in find(P({"id": t_x}), {"id": 1, "parts": [{"id": 2}]})]
    [((), 1), (('parts', 0), 2)]
    """
    _check_subject(value, "find(pattern, value)")
    if not isinstance(pattern, ValueSide):
        what = "a sentence" if isinstance(pattern, Sentences) else f"a {type(pattern).__name__}"
        raise definition_error(
            f"find takes a pattern that starts with P, and not {what}; write find(P(...), value)"
        )
    searcher = searcher_of(pattern, for_walk=True)
    if isinstance(value, str | bytes):
        _refuse_source(searcher.sentences)
    found: Iterator[Any] = driver.core.find(searcher, value, driver.lasting_environment())
    return found if timeout is None else within(TimeLimit(timeout), found)


def _function_of(rules: object) -> ValueFunction:
    """Sentences keep their function, so that they are compiled once."""
    if isinstance(rules, Sentences) and rules._function is not None:
        return rules._function  # type: ignore[return-value]
    if callable(rules):
        raise definition_error(
            f"rewrite takes a @rules function or P sentences, and not {rules!r}; to use a plain "
            "function, write `P(t_x) ^ (lambda t_x: ...)`"
        )
    function = ValueFunction("rewrite")
    function._sentences = finished(sentences_in(list(rules) if type(rules) is tuple else rules))
    if isinstance(rules, Sentences):
        rules._function = function
    return function


def rewrite(
    rules: RuleFunction | Sentences | Iterable[Sentences],
    value: object,
    /,
    *,
    once: Literal["up", "down"] | None = None,
    max_steps: int | None = None,
    timeout: float | None = None,
) -> Any:
    """Rewrite every place in the value, parts first, until no sentence fits. The input is kept.

    `once="up"` makes one pass from the leaves. `once="down"` makes one from the root, and does not
    look into what it has replaced. Rules that never settle raise `LimitExceeded`, by a built-in
    budget unless `max_steps` is given; so does passing `timeout`, in seconds.

    >>> from refalpy import P
    >>> from refalpy.vars import t_x
    >>> rewrite(P(t_x, t_x) ^ t_x, {"path": ["a", "a", "b", "b", "b"]})
    {'path': ['a', 'b']}
    """
    if timeout is not None:
        with TimeLimit(timeout):
            return rewrite(rules, value, once=once, max_steps=max_steps)
    if isinstance(value, RuleFunction) and not isinstance(rules, RuleFunction | Sentences):
        raise definition_error("the rules come first: the order is rewrite(rules, value)")
    _check_subject(value, "rewrite(rules, value)")
    check_limit("max_steps", max_steps)
    if once not in (None, "up", "down"):
        raise ValueError(f'once must be "up", "down" or None, not {once!r}')
    bound: tuple[object, ...] = ()
    if isinstance(rules, RuleFunction):
        function, bound = rules._function, rules._bound
    else:
        function = _function_of(rules)
    if function.is_method and not bound:
        raise definition_error(
            f"{function.name} is a method; write rewrite(instance.{function.name}, value)"
        )
    if isinstance(value, str | bytes):
        _refuse_source(function.sentences)
    found = rewriters_of(function)
    return driver.core.rewrite(
        found.for_values, found.for_runs, bound, value, _MODES[once], max_steps
    )

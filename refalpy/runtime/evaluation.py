"""Evaluating a written expression, under limits."""

from __future__ import annotations

from ..dsl import ValueCall, ValueForm
from ..engine.failures import not_one_value
from ..engine.machine import driver
from ..model import python_tree
from ..model.callees import RuleSet
from ..model.hints import TYPE_CHECKING, Any, overload
from ..model.python_tree import value_of
from ..model.tree import flatten
from ..model.values import Call
from ..notation.lowering import ground, lower_whole
from ..world.context import TimeLimit
from .engines import engine_named

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..model.tree import Tokens
    from ..model.values import Expr


def check_limit(name: str, limit: object) -> None:
    if limit is None:
        return
    if not isinstance(limit, int) or isinstance(limit, bool):
        raise TypeError(f"{name} must be an int or None, not {limit!r}")
    if limit < 0:
        raise ValueError(f"{name} cannot be negative, and is {limit}")


def is_over_values(expression: object) -> bool:
    """Tell an expression whose result is one of Python's values, and not an `Expr`."""
    if type(expression) is Call:  # As an error or a process reports it.
        return python_tree.is_over_values(expression.tokens)
    return isinstance(expression, ValueCall | ValueForm)


def plain_value(tokens: Tokens, terms: Expr) -> Any:
    """Give the value that the tokens of such an expression came to."""
    if len(terms) != 1:
        raise not_one_value(getattr(tokens[0], "callee", None) if tokens else None, terms)
    return value_of(terms[0])


def tokens_to_run(expression: object) -> Tokens:
    if type(expression) is Call and is_over_values(expression):
        return tuple(flatten(expression.tokens))
    if is_over_values(expression):
        from ..notation.python_lowering import lower_to_run

        return lower_to_run(expression)
    advice = "evaluate takes values and calls, and variables belong in sentences"
    return ground(lower_whole(expression, in_rule=False), advice)


@overload
def evaluate(
    expression: ValueCall | ValueForm,
    *,
    max_steps: int | None = None,
    max_nodes: int | None = None,
    engine: str = "machine",
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Any: ...
@overload
def evaluate(
    expression: object,
    *,
    max_steps: int | None = None,
    max_nodes: int | None = None,
    engine: str = "machine",
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Expr: ...
def evaluate(
    expression: object,
    *,
    max_steps: int | None = None,
    max_nodes: int | None = None,
    engine: str = "machine",
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Any:
    """Evaluate the calls in an expression, which is written as a sentence's result is.

    Passing `max_steps`, `max_nodes` or `timeout`, in seconds, raises `LimitExceeded`. Left at
    `None`, nodes have the default limit and the others none. The `engine` is "machine" or "vector".
    With an `executor`, large pure calls are evaluated on it ahead of their turn. A call of a
    `@rules` function gives its plain value.

    >>> from refalpy import R
    >>> from refalpy.operators import add
    >>> evaluate(R(add[1, 2], [add[3, 4]]), max_steps=10)
    Expr((3, (7,)))
    """
    if timeout is not None:
        with TimeLimit(timeout):
            return evaluate(
                expression,
                max_steps=max_steps,
                max_nodes=max_nodes,
                engine=engine,
                executor=executor,
            )
    check_limit("max_steps", max_steps)
    check_limit("max_nodes", max_nodes)
    chosen, tokens = engine_named(engine), tokens_to_run(expression)
    terms = _run(chosen, tokens, executor, max_steps, max_nodes)
    return plain_value(tokens, terms) if is_over_values(expression) else terms


def _run(
    chosen: Any,
    tokens: Tokens,
    executor: Executor | None,
    max_steps: int | None,
    max_nodes: int | None,
) -> Expr:
    if executor is None:
        return chosen.evaluate(tokens, max_steps, max_nodes)  # type: ignore[no-any-return]
    if (
        isinstance(executor, type)
        or not hasattr(executor, "submit")
        or hasattr(executor, "get_executor")
    ):
        hint = "; pass client.get_executor()" * hasattr(executor, "get_executor")
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {executor!r}{hint}")
    if chosen is not driver:
        raise ValueError('only engine="machine" can spread calls over an executor')
    from ..engine.parallel import driver as parallel

    return parallel.evaluate(tokens, executor, max_steps, max_nodes)


def generated_code(function: object) -> str:
    """Give the Python that the vector engine runs for a function, and for those that it calls."""
    function = function._function if isinstance(function, driver.core.Entry) else function
    rules = function if isinstance(function, RuleSet) else getattr(function, "function", None)
    if not isinstance(rules, RuleSet):
        raise TypeError(f"code is generated for a function made of sentences, not for {function!r}")
    return str(engine_named("vector").source_of(rules))

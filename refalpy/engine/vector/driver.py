"""The way into the vector engine."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...model.errors import LimitExceeded
from ...model.values import Expr, as_expr
from ...world.context import Context, activate, deactivate
from ..failures import recognition_impossible
from .codegen.units import entry_of, reachable
from .codegen.writer import MOST_DEPTH
from .runtime.run import Run, Stuck
from .runtime.terms import Stopped, bring_out, items_of

if TYPE_CHECKING:
    from ...model.callees import RuleSet
    from ...model.tree import Tokens

DEFAULT_MAX_NODES = 30_000_000


def evaluate(
    tokens: Tokens,
    max_steps: int | None = None,
    max_nodes: int | None = None,
    stats: dict[str, Any] | None = None,
) -> Expr:
    """As the list machine's. Here nothing counts nodes, so `stats` is given the steps alone."""
    run = Run(
        1 << 62 if max_steps is None else max_steps,
        DEFAULT_MAX_NODES if max_nodes is None else max_nodes,
        entry_of,
    )
    stats = {} if stats is None else stats
    stats["run"], context = run, Context(run, None)
    entered = activate(context)
    # Runs inside primitives share Python's stack, so each takes little of it.
    depth = MOST_DEPTH - 10 if context.outer and isinstance(context.outer.run, Run) else 0
    try:
        result = run.deep(run.evaluate(tokens, depth))
        if run.steps > run.max_steps:
            raise LimitExceeded("max_steps", run.max_steps)
        return as_expr(bring_out(items_of(result)))
    except Stopped as stopped:
        error = stopped.args[0]
    except RuntimeError as raised:
        if not _hides_a_stop(raised):
            raise
        error = raised.__cause__
    except Stuck as stuck:
        refusal = stuck.refusal
        if isinstance(refusal, tuple):
            refusal = refusal[0], bring_out(items_of(refusal[1]))
        error = recognition_impossible(
            stuck.callee, bring_out(items_of(stuck.argument)), (), 0, refusal
        )
    finally:
        deactivate(entered)
        context.run = None
        run.waiting.clear()
        run.store = run.value = None
        del stats["run"]
        stats["steps"] = run.steps
        if context.environment is not None:
            context.environment._release(run)
    raise error


def _hides_a_stop(error: RuntimeError) -> bool:
    """Tell whether one of this engine's generators made the error of a user's `StopIteration`."""
    cause = error.__cause__
    if not isinstance(cause, StopIteration) or cause.__traceback__ is None:
        return False
    names = cause.__traceback__.tb_frame.f_globals
    return names.get("GENERATED") is True or names.get("__name__") == Run.__module__


def source_of(function: RuleSet) -> str:
    return "\n\n\n".join(variant.source for variant in reachable(entry_of(function))) + "\n"

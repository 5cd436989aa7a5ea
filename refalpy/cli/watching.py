"""`run --trace` and `run --profile`, which need a process in place of a plain run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..model.values import Call
from ..runtime.process import Process
from ..runtime.steps import ALL
from ..world.context import check_time
from ..world.environment import current_environment
from .streams import escape_bytes

if TYPE_CHECKING:
    from ..model.tree import Tokens
    from ..model.values import Expr
    from .settings import Settings

TOKENS_SHOWN = 60  # Of a call and of its result. No more is read, however long they are.


def evaluate_watched(
    tokens: Tokens, settings: Settings, stats: dict[str, Any], reports: list[str]
) -> Expr:
    """End as `driver.evaluate` does, and fill `stats` as it does. The profile joins `reports`."""
    world = current_environment()
    process = Process(
        Call(tokens), max_nodes=settings.max_nodes, environment=world, profile=settings.profile
    )
    stats["run"] = machine = process._watched.machine
    if settings.max_steps is not None:
        machine.max_steps = min(settings.max_steps, ALL)
    try:
        if settings.trace:
            while (step := process._step(context=TOKENS_SHOWN)) is not None:
                line = f"{step.number:6}  {step}\n"
                # As the program writes: in order with its output, and ended by a closed pipe.
                world._write("stderr", escape_bytes(line) if settings.bytes else line)
                check_time()  # The machine looks at the clock only within a long stretch.
        else:
            process.run()
        if process.error is not None:
            raise process.error
        return process.result
    finally:
        del stats["run"]
        stats.update(steps=machine.steps, copied=machine.copied, nodes=machine.allocated)
        if settings.profile:
            reports.append(repr(process.profile))

"""Evaluating under the command's settings. `run`, `eval` and `repl` all come through here."""

from __future__ import annotations

import sys
import time
import warnings
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from .. import Environment, ProgramExit
from ..engine.machine.compiler.ops import ABBREVIATING, FAST
from ..model.errors import RecognitionImpossible
from ..model.tree import END, Begin
from ..runtime.evaluation import engine_named
from ..world.context import TimeLimit
from ..world.environment import current_environment
from .endings import CommandError
from .streams import (
    CommandEnvironment,
    escape_bytes,
    print_error,
    standard_input,
    standard_output,
    unbuffered,
)

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from ..model.callees import Callee
    from ..model.tree import Tokens
    from ..model.values import Expr
    from ..source.module import Module
    from .settings import Settings


def environment(program: str, settings: Settings) -> Environment:
    if settings.bytes and settings.data_encoding:
        raise CommandError("--data-encoding does not go with a program compiled with --bytes")
    kind = CommandEnvironment
    if not settings.trace and sys.stderr.isatty():  # A trace shows its own progress.
        from .progress import TerminalEnvironment

        kind = TerminalEnvironment
    return kind(
        stdin=standard_input(),
        stdout=standard_output(),
        stderr=unbuffered(sys.stderr),
        arguments=(program, *settings.arguments),
        allow_files=settings.allow_files,
        allow_system=settings.allow_system,
        bytes=settings.bytes,
        encoding=settings.data_encoding,
    )


def start(
    function: Callee, program: str, settings: Settings, modules: Sequence[Module] = ()
) -> int:
    """Run a program from its first function, and give its exit code."""
    try:
        with environment(program, settings):
            evaluate((Begin(function), END), settings, modules)
    except ProgramExit as stop:
        return exit_code(stop)
    return 0


def exit_code(stop: ProgramExit) -> int:
    return stop.code % 256  # As C's `exit` has it; Python would make 255 of a long number.


def evaluate(
    tokens: Tokens,
    settings: Settings,
    modules: Sequence[Module],
    typed: Mapping[str, str] | None = None,
) -> Expr:
    """A failure is shown in the source: that of `modules`, and what was `typed` at the prompt."""
    stats: dict[str, Any] = {}
    reports: list[str] = []  # They wait until the progress line is gone.
    progress = getattr(current_environment(), "showing_progress", nullcontext)
    engine = engine_named(settings.engine)
    started = time.perf_counter()
    try:
        with progress(stats), warnings.catch_warnings(), TimeLimit(settings.timeout):
            warnings.showwarning = _show_warning
            if settings.trace or settings.profile:
                from .watching import evaluate_watched

                return evaluate_watched(tokens, settings, stats, reports)
            if settings.jobs:
                from .jobs import evaluate_spread

                return evaluate_spread(tokens, settings, stats)
            # The command prints only the outline of a call that fails.
            options = {"variant": FAST | ABBREVIATING} if settings.engine == "machine" else {}
            value: Expr = engine.evaluate(
                tokens, settings.max_steps, settings.max_nodes, stats=stats, **options
            )
            return value
    except RecognitionImpossible as error:
        from .quoting import quote_source

        error.args = (quote_source(error, modules, settings, typed or {}),)
        raise
    finally:
        seconds = time.perf_counter() - started
        for report in reports:
            print_error(report)
        if settings.stats and stats:
            _print_stats(stats, seconds)


def _show_warning(message: Warning | str, *place: object, **more: object) -> None:
    # As the program writes, so that the progress line gives way.
    world = current_environment()
    world._write("stderr", world._codec.from_host(f"refalpy: warning: {message}\n"))


def _print_stats(stats: dict[str, int], seconds: float) -> None:
    labels = {"steps": "steps", "copied": "nodes copied", "nodes": "nodes allocated"}
    # Only the list machine counts nodes.
    lines = [f"{label}: {stats[key]}" for key, label in labels.items() if key in stats]
    print_error("\n".join([*lines, f"seconds: {seconds:.3f}"]))


def print_result(result: Expr, settings: Settings) -> None:
    if result != ():
        text = escape_bytes(str(result)) if settings.bytes else str(result)
        world = current_environment()
        text = text.encode("utf-8", "backslashreplace").decode()
        world._write("stdout", world._codec.from_host(text) + "\n")

"""Evaluating as the options ask. `run`, `eval` and `repl` all come through here."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable, Mapping, Sequence

from ..engine.machine.compiler.ops import ABBREVIATING, FAST
from ..model.errors import RecognitionImpossible
from ..model.hints import TYPE_CHECKING, Any
from ..model.tree import Tokens
from ..model.values import Call, Expr
from ..runtime.engines import engine_named
from ..source.module import Module
from ..world.context import TimeLimit, check_time
from ..world.environment import ProgramExit, current_environment
from .config import Config
from .console import (
    CommandEnvironment,
    CommandError,
    PoolError,
    escape_bytes,
    print_error,
    standard_error,
    standard_input,
    standard_output,
)

if TYPE_CHECKING:
    from concurrent.futures import Future

    from .pool import Pool

VARIANT = FAST | ABBREVIATING  # The command prints only the outline of a call that fails.
TOKENS_SHOWN = 60  # Of a call and of its result. No more is read, however long they are.
MOST_ON_WINDOWS = 61  # `ProcessPoolExecutor` refuses more.


def environment(program: str, config: Config) -> CommandEnvironment:
    if config.bytes and config.data_encoding:
        raise CommandError("--data-encoding does not go with a program compiled with --bytes")
    kind = CommandEnvironment
    if not config.trace and sys.stderr.isatty():  # A trace shows its own progress.
        from .progress import TerminalEnvironment

        kind = TerminalEnvironment
    return kind(
        stdin=standard_input(),
        stdout=standard_output(),
        stderr=standard_error(),
        arguments=(program, *config.arguments),
        allow_files=config.allow_files,
        allow_system=config.allow_system,
        bytes=config.bytes,
        encoding=config.data_encoding,
    )


def start(
    tokens: Tokens,
    program: str,
    config: Config,
    modules: Sequence[Module],
    typed: Mapping[str, str],
) -> int:
    """Run a program, and give its exit code. The result is printed if the input was `typed`."""
    try:
        with environment(program, config):
            result = evaluate(tokens, config, modules, typed)
            if typed:
                print_result(result, config)
    except ProgramExit as stop:
        return stop.code % 256  # As C's `exit` has it; Python would make 255 of a long number.
    return 0


def evaluate(
    tokens: Tokens, config: Config, modules: Sequence[Module], typed: Mapping[str, str]
) -> Expr:
    """A failure is shown in the source: that of `modules`, and what was `typed` at the prompt."""
    stats: dict[str, Any] = {}
    reports: list[str] = []  # They wait until the progress line is gone.
    world = current_environment()
    assert isinstance(world, CommandEnvironment)
    engine = engine_named(config.engine)
    started = time.perf_counter()
    try:
        with world.showing_progress(stats), warnings.catch_warnings(), TimeLimit(config.timeout):
            warnings.showwarning = _show_warning
            if config.trace or config.profile:
                return _evaluate_by_steps(tokens, config, stats, reports)
            if config.jobs:
                return _evaluate_in_parallel(tokens, config, stats)
            options = {"variant": VARIANT} if config.engine == "machine" else {}
            value: Expr = engine.evaluate(
                tokens, config.max_steps, config.max_nodes, stats=stats, **options
            )
            return value
    except RecognitionImpossible as error:
        from .quoting import quote_source

        error.args = (quote_source(error, modules, config, typed),)
        raise
    finally:
        seconds = time.perf_counter() - started
        for report in reports:
            print_error(report)
        if config.stats and stats:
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


def print_result(result: Expr, config: Config) -> None:
    if result != ():
        text = escape_bytes(str(result)) if config.bytes else str(result)
        world = current_environment()
        text = text.encode("utf-8", "backslashreplace").decode()
        world._write("stdout", world._codec.from_host(text) + "\n")


def _evaluate_by_steps(
    tokens: Tokens, config: Config, stats: dict[str, Any], reports: list[str]
) -> Expr:
    """End as `driver.evaluate` does, and fill `stats` as it does. The profile joins `reports`."""
    from ..engine.machine.opcodes import UNLIMITED
    from ..runtime.process import Process

    world = current_environment()
    process = Process(
        Call(tokens), max_nodes=config.max_nodes, environment=world, profile=config.profile
    )
    stats["run"] = machine = process._stepped.machine
    if config.max_steps is not None:
        machine.max_steps = min(config.max_steps, UNLIMITED)
    try:
        if config.trace:
            while (step := process._step(context=TOKENS_SHOWN)) is not None:
                line = f"{step.number:6}  {step}\n"
                # As the program writes: in order with its output, and ended by a closed pipe.
                world._write("stderr", escape_bytes(line) if config.bytes else line)
                check_time()  # The machine reads the clock only during a long run of steps.
        else:
            process.run()
        if process.error is not None:
            raise process.error
        return process.view
    finally:
        del stats["run"]
        stats.update(steps=machine.steps, copied=machine.copied, nodes=machine.allocated)
        if config.profile:
            reports.append(repr(process.profile))


class _LazyPool:
    """A program with no call to run in parallel does not even import `concurrent.futures`."""

    def __init__(self, workers: int) -> None:
        if sys.platform == "win32":
            workers = min(workers, MOST_ON_WINDOWS)
        self._max_workers = workers  # The engine looks for it under the standard pools' name.
        self.pool: Pool | None = None

    def submit(self, function: Callable[..., object], /, *args: object) -> Future[object]:
        if self.pool is None:
            from .pool import Pool

            self.pool = Pool(self._max_workers)
        return self.pool.submit(function, *args)


def _evaluate_in_parallel(tokens: Tokens, config: Config, stats: dict[str, Any]) -> Expr:
    from ..engine.parallel import driver
    from ..engine.parallel.tasks import WorkerLost

    executor: Any = _LazyPool(config.jobs)
    try:
        return driver.evaluate(tokens, executor, config.max_steps, config.max_nodes, stats)
    except WorkerLost as error:
        raise PoolError(str(error)) from error
    finally:
        if executor.pool is not None:
            executor.pool.end()

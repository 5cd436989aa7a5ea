"""The calls that have been given to the executor."""

from __future__ import annotations

import sys
import warnings
from typing import TYPE_CHECKING, Any

from ...model.errors import RefalError
from ...model.python_tree import value_of
from ...model.symbols import Word
from ...model.tree import Begin, Marker
from ...world.context import seconds_left
from .python_values import is_scalar
from .work import DONE, NEEDS_PROGRAM, RAISED, RETURNED, TURN_SECONDS, UNFINISHED, RunSettings

if TYPE_CHECKING:
    from collections.abc import Sequence
    from concurrent.futures import Executor, Future

    from ...model.callees import Callee
    from ...model.tree import Tokens
    from ..purity import CallGraph
    from .transport import Order, SentProgram

UNKNOWN_WORKERS = 16  # `Executor` has no way to ask.
LAST_WAIT_SECONDS = 4 * TURN_SECONDS
_PLAIN = frozenset((str, int, Word, Marker, Begin))


class WorkerLost(RefalError):
    """The executor could not finish a call: a worker died, or it was shut down."""

    __module__ = "refalpy"


def key_of(tokens: Sequence[Any]) -> tuple[object, ...]:
    """Equal for calls that are the same in every way, for as long as their tokens are kept."""
    if _PLAIN.issuperset(map(type, tokens)):
        return tuple(tokens)
    return tuple(each if type(each) in _PLAIN else _key_of_object(each) for each in tokens)


def _key_of_object(symbol: object) -> tuple[object, ...]:
    value = value_of(symbol)
    if type(value) is float and value == value:
        return type(symbol), value.hex()
    return (type(symbol), type(value), value) if is_scalar(value) else (type(symbol), id(value))


def _levels_to_the_user() -> int:
    frame: Any = sys._getframe(1)
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("refalpy."):
        frame, level = frame.f_back, level + 1
    return level


class Task:
    """A call, and the furthest that it has been evaluated: to `tokens`, in `steps`."""

    def __init__(self, call: Tokens) -> None:
        self.call = self.tokens = call
        self.steps = self.conditions = 0
        self.kind = UNFINISHED
        self.error: Any = None
        self.future: Future[Any] | None = None
        self.order: Order | None = None


class Tasks:
    def __init__(self, executor: Executor, graph: CallGraph, run: Any) -> None:
        self.executor = executor
        self.graph = graph
        self.run = run  # The sequential machine, whose limits the workers share.
        self.settings = RunSettings.current()
        self.workers: int = getattr(executor, "_max_workers", UNKNOWN_WORKERS)
        self.by_key: dict[tuple[object, ...], Task] = {}
        self.busy: dict[Future[Any], Task] = {}
        self.local: set[Callee] = set()  # Functions whose calls cannot be sent.
        self._programs: dict[Callee, SentProgram] = {}
        self._lacking: list[Task] = []  # Their worker had not been sent the program.
        self._abandoned: list[Future[Any]] = []

    def __len__(self) -> int:
        return len(self.busy) + len(self._lacking)

    def is_under_way(self, task: Task) -> bool:
        return task.future is not None or task in self._lacking

    def ship(self, call: Tokens) -> Task:
        task = self.by_key[key_of(call)] = Task(call)
        self._submit(task, False)
        return task

    def _program(self, callee: Callee) -> SentProgram:
        from .transport import SentProgram, objects_among

        if callee not in self._programs:
            callees = list(self.graph.reached(callee))
            symbols = [each for inner in callees for each in self.graph.facts(inner).symbols]
            self._programs[callee] = SentProgram(objects_among([*callees, *symbols]))
        return self._programs[callee]

    def _submit(self, task: Task, is_asked_for: bool) -> None:
        from .transport import Order, fill  # A run with nothing to send is spared these imports.

        program = self._program(task.call[0].callee)
        carries = is_asked_for or program.carriers < self.workers
        program.carriers += carries
        share = max(self.run.max_nodes - self.run.allocated, 0) // self.workers
        task.order = Order(program, carries, task.tokens, share, self.settings)
        try:
            task.future = self.executor.submit(fill, task.order)
        except Exception as error:
            raise WorkerLost(f"the executor takes no work: {error}") from error
        self.busy[task.future] = task

    def collect(self, timeout: float) -> bool:
        """Take in what the workers have finished, and tell whether there was any."""
        finished = [future for future in self.busy if future.done()]
        if not finished and timeout:
            from concurrent.futures import FIRST_COMPLETED, wait

            finished = list(wait(self.busy, timeout, FIRST_COMPLETED).done)
            # A process pool of Python 3.11 that breaks after a cancellation fails no futures.
            if not finished and getattr(self.executor, "_broken", False):
                raise WorkerLost("a worker was lost, and the executor is broken")
        for future in finished:
            task = self.busy.pop(future)
            task.future = None
            self._take_in(task, future)
        # One at a time, since each that carries the program may be the last that has to.
        if self._lacking:
            carrying = any(task.order and task.order.carries for task in self.busy.values())
            lacking, self._lacking = self._lacking, []
            for index, task in enumerate(lacking):
                self._submit(task, index == 0 and not carrying)
        return bool(finished)

    def _take_in(self, task: Task, future: Future[Any]) -> None:
        callee, order = task.call[0].callee, task.order
        assert order is not None
        try:
            outcome = order.outcome_of(future.result())
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise WorkerLost(f"a worker was lost in a call of {callee.name} ({cause})") from error
        if outcome.kind == NEEDS_PROGRAM:
            self._lacking.append(task)
            return
        task.kind = outcome.kind
        if outcome.kind in (DONE, UNFINISHED):
            task.tokens, task.steps = outcome.tokens, task.steps + outcome.steps
            task.conditions += outcome.conditions
        elif outcome.kind == RAISED and not task.steps:
            task.error = outcome.error
        else:
            task.kind = RETURNED
            if (problem := order.problem or outcome.error) and callee not in self.local:
                self.local.add(callee)
                message = f"calls of {callee.name} stay local, since one cannot be sent: {problem}"
                warnings.warn(message, RuntimeWarning, stacklevel=_levels_to_the_user())
        # While the workers have enough, what is left goes back whole. Else it is split here.
        within_limit = self.run.steps + task.steps <= self.run.max_steps
        if task.kind == UNFINISHED and within_limit and len(self) >= self.workers:
            self._submit(task, False)

    def withdraw(self, task: Task) -> bool:
        """Take a task back, unless a worker has begun it."""
        if task.future is not None:
            if not task.future.cancel():
                return False
            del self.busy[task.future]
            task.future = None
        elif task in self._lacking:
            self._lacking.remove(task)
        return True

    def drop(self, key: tuple[object, ...]) -> None:
        task = self.by_key.pop(key)
        if not self.withdraw(task) and task.future is not None:
            del self.busy[task.future]
            self._abandoned = [*(each for each in self._abandoned if not each.done()), task.future]
            task.future = None

    def close(self) -> None:
        """Cancel what has not begun, and let the rest end its turn if there is time."""
        for key in list(self.by_key):
            self.drop(key)
        if self._abandoned:
            from concurrent.futures import wait

            wait(self._abandoned, min(LAST_WAIT_SECONDS, seconds_left()))

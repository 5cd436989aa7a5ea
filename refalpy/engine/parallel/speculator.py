"""Looking ahead of the run, on a copy of its expression, for pure calls that are worth a worker.

It makes no impure call. What it cannot know it replaces by one symbol, `UNKNOWN`, and goes
on. So it may guess wrong, and then some work is wasted; the run's result never depends on it.
"""

from __future__ import annotations

from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple

from ...model.callees import HostFunction, is_callback
from ...model.errors import LimitExceeded
from ...model.python_tree import PythonCall
from ..builtins import CALL_BY_NAME, native_of
from ..machine.opcodes import UNLIMITED
from .python_values import first_object, has_only_scalars
from .slices import OutOfTime, Sliced
from .tasks import key_of
from .work import DONE, UNFINISHED

if TYPE_CHECKING:
    from ...model.callees import Callee
    from ...model.tree import Tokens
    from ..purity import CallGraph
    from .tasks import Tasks

UNKNOWN = object()
SMALL_STEPS = 60_000  # A call that takes fewer is cheaper to make than to send.
STEPS_TO_A_TOKEN = 30  # Nor is one worth sending that does little with a large argument.
SMALL_SECONDS = 0.002
MOST_BLIND_STEPS = 300  # Into calls that are impure, or that hold UNKNOWN, since the last find.
MOST_VALUES = 10_000  # It looks through no larger Python data.


class Expected(NamedTuple):
    """A call that the run should come to, with that many calls pending."""

    key: tuple[object, ...]
    callee: Callee
    depth: int


class Speculator:
    def __init__(self, graph: CallGraph, tasks: Tasks, quick: set[Callee]) -> None:
        self.graph = graph
        self.tasks = tasks
        self.quick = quick  # The callbacks that have proved not to be worth a worker.
        self.expected: list[Expected] = []
        self._callbacks: dict[Callee, list[Callee] | None] = {}
        self._probed: dict[tuple[object, ...], tuple[Tokens, Tokens | None]] = {}

    def explore(self, tokens: Tokens, base: int, seconds: float, skip_first: bool) -> bool:
        """Renew `expected`, and tell whether anything new was sent. With `skip_first`, the run is
        busy with the first call. `base` counts its pending calls outside these tokens."""
        self._found: list[Expected] = []
        self._earlier, self._probed = self._probed, {}
        self._is_ahead = skip_first  # Of a large call, that is: the first is the run's own.
        self._blind_steps = self._impure_steps = self._sent = 0
        self._deadline = perf_counter() + seconds
        self._seconds = seconds
        is_whole = False
        try:
            with self.tasks.settings.environment():
                is_whole = self._walk(tokens, base, skip_first)
        except (OutOfTime, LimitExceeded):
            pass
        seen = {each.key for each in self._found}
        unseen = [each for each in self.expected if each.key not in seen]
        # What a short exploration did not get to may still come.
        for each in unseen if is_whole and not base else ():
            if each.key in self.tasks.by_key:
                self.tasks.drop(each.key)
        self.expected = self._found + [each for each in unseen if each.key in self.tasks.by_key]
        return self._sent > 0

    def _check_time(self) -> None:
        if perf_counter() > self._deadline:
            raise OutOfTime

    def _walk(self, tokens: Tokens, base: int, skip_first: bool) -> bool:
        copy = Sliced(tokens, self.tasks.run.max_nodes, stops=True)
        copy.machine.horizon, copy.machine.on_poll = UNLIMITED, self._check_time
        most_tasks = max(32, 4 * self.tasks.workers)
        while copy.report != "done" and len(self.tasks) < most_tasks:
            self._check_time()
            try:
                copy.run(SMALL_STEPS)
            except OutOfTime:
                raise
            except Exception:  # The run will meet it, unless it came of a guess.
                return False
            if copy.report == "stuck":
                self._is_ahead = True  # The run may be at that call for long.
                copy.replace((UNKNOWN,), 0)
            elif copy.has_arrived:
                value = (UNKNOWN,) if skip_first else self._value_of(copy, base)
                skip_first = False
                if value is not None:
                    copy.replace(value, 0)
        return copy.report == "done"

    def _callbacks_of(self, callee: Callee) -> list[Callee] | None:
        """Give those that a pure function reaches, or None for an impure one."""
        if callee not in self._callbacks:
            try:
                pure = bool(self.graph.purity(callee))
            except Exception:  # An error, which the run reports if it ever gets there.
                pure = False
            reached = self.graph.reached(callee) if pure else ()
            self._callbacks[callee] = [*filter(is_callback, reached)] if pure else None
        return self._callbacks[callee]

    def _value_of(self, copy: Sliced, base: int) -> Tokens | None:
        """Give what to put in the call's place, or None to step into it."""
        callee = copy.machine.current
        if callee is None or native_of(callee) is CALL_BY_NAME:
            return None
        callbacks = self._callbacks_of(callee)
        is_primitive = isinstance(callee, HostFunction)
        is_slow = callbacks is None or not self.quick.issuperset(callbacks)
        must_stay = False
        if getattr(callee, "on_values", False) or isinstance(callee, PythonCall):
            reached = [callee] if callbacks is None else self.graph.reached(callee)
            seen = [*copy.call(), *(x for each in reached for x in self.graph.facts(each).symbols)]
            must_stay = not has_only_scalars(seen)
            if must_stay and (is_primitive or first_object(seen, MOST_VALUES)):
                self._is_ahead = True
                return (UNKNOWN,)
        if not is_primitive and (is_slow or must_stay or callee.captured):
            self._impure_steps += 1
            if (
                self._impure_steps <= MOST_BLIND_STEPS
                and not self.graph.facts(callee).has_impure_test
            ):
                return None
            self._impure_steps, self._is_ahead = 0, True
            return (UNKNOWN,)
        if callbacks is None:
            return (UNKNOWN,)
        call = tuple(copy.call())
        if any(token is UNKNOWN for token in call):
            self._blind_steps += 1
            return (UNKNOWN,) if is_primitive or self._blind_steps > MOST_BLIND_STEPS else None
        key = key_of(call)
        task = self.tasks.by_key.get(key)
        if task is None:
            value = None if is_slow else self._probe(key, call)
            if value is not None:
                return value
            if not self._is_ahead or callee in self.tasks.local:
                self._is_ahead = True
                return (UNKNOWN,)
            task = self.tasks.ship(call)
            self._sent += 1
            self._deadline = max(self._deadline, perf_counter() + self._seconds)
        self._blind_steps = self._impure_steps = 0
        self._found.append(Expected(key, callee, base + copy.machine.depth))
        if task.kind in (DONE, UNFINISHED) and task.steps and not self.tasks.is_under_way(task):
            return task.tokens
        self._is_ahead = True
        return (UNKNOWN,)

    def _probe(self, key: tuple[object, ...], call: Tokens) -> Tokens | None:
        """Give a small call's value, or None for a large one."""
        known = self._probed.get(key) or self._earlier.get(key)
        if known is None:
            known = call, self._try(call)
        self._probed[key] = known
        return known[1]

    def _try(self, call: Tokens) -> Tokens | None:
        try:
            trial = Sliced(call, self.tasks.run.max_nodes)
            trial.machine.on_poll = self._check_time
            steps = max(SMALL_STEPS, STEPS_TO_A_TOKEN * len(call))
            trial.run(200)
            end = perf_counter() + SMALL_SECONDS * steps / SMALL_STEPS
            while trial.report == "paused" and trial.machine.steps < steps:
                if trial.machine.steps > 200 and perf_counter() > end:
                    break
                trial.run(min(trial.machine.steps + 1, steps // 8))
        except OutOfTime:
            raise
        except Exception:
            return (UNKNOWN,)
        if trial.report == "stuck":
            return (UNKNOWN,)
        return tuple(trial.view()) if trial.report == "done" else None

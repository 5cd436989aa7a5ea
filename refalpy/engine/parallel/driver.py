"""The sequential run, which now and then scans ahead and takes what the workers found."""

from __future__ import annotations

from collections import Counter
from contextvars import copy_context
from threading import Timer
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ...model.callees import is_callback
from ...model.errors import LimitExceeded
from ...model.values import Expr
from ...world.context import check_time
from ..machine.driver import DEFAULT_MAX_NODES
from ..machine.opcodes import UNLIMITED
from ..purity import CallGraph
from .python_values import has_only_scalars
from .slices import Sliced
from .speculator import Speculator
from .tasks import Tasks, key_of
from .work import RAISED

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ...model.callees import Callee
    from ...model.tree import Tokens

FIRST_SCAN_SECONDS = 0.02
SCAN_SECONDS = 0.01  # How long the speculator goes on without a find.
SHARE_OF_TIME = 0.01  # What scans that find nothing may cost.
TOKEN_SECONDS = 1e-6
SLOW_CALLBACK_SECONDS = 0.002
QUICK_CALLS = 8  # After so many in a row, a callback is left to the machine.
MOST_MISSES = 200


def evaluate(
    tokens: Tokens,
    executor: Executor,
    max_steps: int | None = None,
    max_nodes: int | None = None,
    stats: dict[str, Any] | None = None,
) -> Expr:
    """As the list machine's. The counts of nodes in `stats` leave out the workers'."""
    run = Sliced(
        tokens, DEFAULT_MAX_NODES if max_nodes is None else min(max_nodes, UNLIMITED), stops=True
    )
    machine = run.machine
    machine.max_steps = UNLIMITED if max_steps is None else min(max_steps, UNLIMITED)
    stats = {} if stats is None else stats
    stats["run"] = machine
    leader = _Leader(run, executor)
    try:
        leader.lead()
        if machine.steps > machine.max_steps:
            raise LimitExceeded("max_steps", machine.max_steps)
        if run.report == "stuck":
            machine.labelled = 0
            raise run.stepped.failure()
        return run.stepped.value()  # type: ignore[no-any-return]
    finally:
        del stats["run"]
        stats.update(steps=machine.steps, copied=machine.copied, nodes=machine.allocated)
        try:
            run.stepped.close()
        finally:
            leader.tasks.close()


class _Leader:
    def __init__(self, run: Sliced, executor: Executor) -> None:
        self.run = run
        self.machine = run.machine
        self.quick: set[Callee] = set()
        self.machine.trusted = self.quick
        self.quick_calls: Counter[Callee] = Counter()
        graph = CallGraph()
        self.tasks = Tasks(executor, graph, self.machine)
        self.speculator = Speculator(graph, self.tasks, self.quick)
        self.scanned = perf_counter()
        self.next_scan = self.scanned + FIRST_SCAN_SECONDS
        self.misses = 0
        self.problem: BaseException | None = None

    def lead(self) -> None:
        run, machine, speculator = self.run, self.machine, self.speculator
        while run.report == "paused":
            check_time()
            upcoming = speculator.expected[0] if speculator.expected else None
            machine.horizon, machine.awaited = (
                (upcoming.depth, upcoming.callee) if upcoming else (-1, None)
            )
            run.run_slice()
            if not run.has_arrived and run.report == "paused":
                self.between_slices()
            if run.has_arrived:
                self.arrive()

    def between_slices(self) -> None:
        if self.run.seconds_a_step > SLOW_CALLBACK_SECONDS / 10:
            self.quick.clear()
            self.quick_calls.clear()
        self.tasks.collect(0)
        if self.is_time_to_scan() and self.machine.steps <= self.machine.max_steps:
            self.run.leave_conditions()
            if self.run.report == "paused":
                self.scan(False)

    def is_time_to_scan(self) -> bool:
        return len(self.tasks) < 2 * self.tasks.workers and perf_counter() >= self.next_scan

    def scan(self, skip_first: bool, is_idle: bool = False) -> None:
        """Scan for calls to send. Unless the run is idle anyway, scans must pay for themselves."""
        started = perf_counter()
        allowed = max(SHARE_OF_TIME * (started - self.scanned), SCAN_SECONDS * (1 + 9 * is_idle))
        most = int(allowed / TOKEN_SECONDS)
        self.machine.labelled = 0
        tokens, base = self.run.stepped.innermost_field(most)
        found = False
        if len(tokens) < most:
            found = self.speculator.explore(tuple(tokens), base, allowed, skip_first)
            self.scanned = perf_counter()
        now = perf_counter()
        busy = found or is_idle or len(self.tasks) > 0
        self.next_scan = now + (now - started) * (4 if busy else 1 / SHARE_OF_TIME)

    def arrive(self) -> None:
        callee, speculator = self.machine.current, self.speculator
        if any(each.callee is callee for each in speculator.expected):
            longest = max(len(each.key) for each in speculator.expected)
            key = key_of(self.run.call(longest + 1))
            if key in self.tasks.by_key and self.take(key):
                return
            self.misses += 1
            if self.misses > MOST_MISSES and speculator.expected:
                self.forget(speculator.expected[0].key)
        if is_callback(callee) and callee not in self.quick:
            self.call_back(callee)

    def forget(self, key: tuple[object, ...]) -> None:
        """The run has passed an expected call, and so all that should have come before it."""
        expected, self.misses = self.speculator.expected, 0
        keys = [each.key for each in expected]
        passed = keys.index(key) + 1 if key in keys else 0
        del expected[:passed]
        for each in {key, *keys[:passed]} - set(keys[passed:]):
            if each in self.tasks.by_key:
                self.tasks.drop(each)

    def take(self, key: tuple[object, ...]) -> bool:
        """Put a task's result in the place of the leading call, if it has got anywhere."""
        task = self.tasks.by_key[key]
        is_news = True
        while not self.tasks.withdraw(task):
            check_time()
            if is_news and self.is_time_to_scan():
                self.scan(False, is_idle=True)
                is_news = False
            is_news |= self.tasks.collect(0.02)
        check_time()  # A worker that ran out of time knows only its own share of the limit.
        self.forget(key)
        if key in self.tasks.by_key and not has_only_scalars(task.tokens):
            self.tasks.drop(key)  # An equal call must build lists of its own.
        if task.kind == RAISED and self.machine.steps < self.machine.max_steps:
            raise task.error
        if task.steps:
            self.machine.conditions += task.conditions
            self.run.replace(task.tokens, task.steps)
            self.next_scan = min(self.next_scan, perf_counter() + FIRST_SCAN_SECONDS)
        return task.steps > 0

    def call_back(self, callee: Callee) -> None:
        """Make a callback's call here, and should it prove slow, look ahead meanwhile."""
        timer = Timer(SLOW_CALLBACK_SECONDS, copy_context().run, [self.scan_meanwhile])
        call = Sliced(tuple(self.run.call()), self.machine.max_nodes)
        if self.machine.steps >= self.machine.max_steps:
            raise LimitExceeded("max_steps", self.machine.max_steps)
        started = perf_counter()
        timer.start()
        try:
            # The run's own machine must stand still for the scan, so another makes the call.
            self.run.stepped.on_behalf(lambda: call.run(1))
        finally:
            is_quick = perf_counter() - started < SLOW_CALLBACK_SECONDS
            timer.cancel()
            timer.join()
        if self.problem is not None:
            raise self.problem
        self.quick_calls[callee] = self.quick_calls[callee] + 1 if is_quick else 0
        if self.quick_calls[callee] >= QUICK_CALLS:
            self.quick.add(callee)
        if call.report == "stuck":
            self.run.stepped.refuse(call.machine.refusal)
        else:
            self.run.replace(tuple(call.view()), 1)

    def scan_meanwhile(self) -> None:
        try:
            self.tasks.collect(0)
            if len(self.tasks) < 2 * self.tasks.workers:
                self.scan(True, is_idle=True)
        except BaseException as error:
            self.problem = error

"""What the parallel tests share: a program, an executor that keeps records, and a run's outcome."""

import io
import os
import threading
from concurrent.futures import Executor
from typing import NamedTuple

import pytest

import refalpy
from refalpy import Environment, loads, primitive
from refalpy.engine.machine import driver as sequential
from refalpy.engine.parallel import driver
from refalpy.runtime.evaluation import tokens_to_run

PATIENCE = 20  # Only so that a broken engine cannot hang the suite.
heavy = pytest.mark.skipif(not refalpy.compiled, reason="the compiled build's run covers it")

# With the constants of conftest.py, <Fib 12> is large and <Fib 3> is small.
RULES = """
Fib { 0 = 0; 1 = 1; s.N = <Add <Fib <Sub s.N 1>> <Fib <Sub s.N 2>>>; }
After { 0 e.X = e.X; s.N e.X = <After <Sub s.N 1> e.X>; }
Infinite { e.X = <Infinite e.X>; }
Zero { 0 = ; }
"""


def place():
    return f"{os.getpid()}/{threading.get_ident()}"


class Recording(Executor):
    """Passes work on to a real executor."""

    def __init__(self, inner):
        self.inner = inner
        self._max_workers = getattr(inner, "_max_workers", 2)
        self.orders, self.futures = [], []
        self.replied = threading.Event()

    def submit(self, function, order):
        future = self.inner.submit(function, order)
        self.orders.append(order)
        self.futures.append(future)
        future.add_done_callback(lambda _: self.replied.set())
        return future

    def gate(self):
        """A slow pure call that holds the run until a worker has answered, so there is no race."""

        @primitive(pure=True)
        def Gate() -> None:
            assert self.replied.wait(PATIENCE), "nothing was spread"

        return Gate

    def steps_made(self):
        finished = [
            order.outcome_of(future.result())
            for order, future in zip(self.orders, self.futures, strict=True)
            if future.done() and not future.cancelled()
        ]
        return sum(outcome.steps for outcome in finished)

    def is_idle(self):
        return all(future.done() for future in self.futures)


class Ending(NamedTuple):
    value: object
    error: tuple | None
    printed: str
    steps: int


def tokens_of(expression, rules="", **externs):
    declared = f"$EXTERN {', '.join(externs)};" if externs else ""
    source = f"{declared} {RULES} {rules} $ENTRY Go {{ = {expression}; }}"
    return tokens_to_run(loads(source, externs=externs).Go[()])


def ending(tokens, executor=None, **limits):
    printed, stats = io.StringIO(), {}
    value = error = None
    try:
        with Environment(stdout=printed):
            if executor is None:
                value = sequential.evaluate(tokens, **limits, stats=stats)
            else:
                value = driver.evaluate(tokens, executor, **limits, stats=stats)
    except Exception as raised:
        error = type(raised), str(raised)
    return Ending(value, error, printed.getvalue(), stats["steps"])


def behind_gate(executor, expression, rules="", **externs):
    return tokens_of(f"<Gate> {expression}", rules, Gate=executor.gate(), **externs)


def as_sequential(executor, tokens, **limits):
    """Give the ending, which must be the same with the executor and without."""
    spread = ending(tokens, executor, **limits)
    executor.replied.set()
    assert spread == ending(tokens, **limits)
    assert executor.orders
    return spread

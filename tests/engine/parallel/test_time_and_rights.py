"""A run's time limit and its withheld rights hold in the workers."""

import multiprocessing
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, wait

import pytest
from parallel_runs import PATIENCE, Recording, behind_gate, ending, tokens_of

from refalpy import Environment, LimitExceeded, RefalError, loads, primitive
from refalpy.engine.parallel import driver, tasks
from refalpy.world.context import TimeLimit


class Silent(Executor):
    """Begins every call, and finishes none."""

    def submit(self, function, order):
        future = Future()
        future.set_running_or_notify_cancel()
        return future


def test_the_time_limit_ends_the_wait_for_a_worker(monkeypatch):
    monkeypatch.setattr(tasks, "LAST_WAIT_SECONDS", 10**6)
    pool = Recording(Silent())

    @primitive(pure=True)
    def Gate() -> None:
        while not pool.orders:
            time.sleep(0.01)

    with TimeLimit(0.5):
        error = ending(tokens_of("<Gate> <Fib 12> <Fib 13>", Gate=Gate), pool).error
    assert error[0] is LimitExceeded and "0.5 seconds" in error[1]


def test_the_time_limit_stops_rules_that_a_primitive_runs_in_a_worker(threads):
    endless = loads("$ENTRY Loop { = <Loop> }").Loop

    @primitive(pure=True)
    def Spin(n: int) -> None:
        endless()

    with TimeLimit(0.5):
        error = ending(tokens_of("<Spin 1> <Spin 2> <Spin 3>", Spin=Spin), threads).error
    assert error[0] is LimitExceeded and "0.5 seconds" in error[1]
    assert threads.orders and not wait(threads.futures, PATIENCE).not_done


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_worker_does_not_keep_an_earlier_time_limit():
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as inner:
        with TimeLimit(0):
            inner.submit(int).result()
        pool = Recording(inner)
        assert ending(behind_gate(pool, "<Fib 12> <Fib 13>"), pool).value == (144, 233)
        assert pool.steps_made() > 0


@primitive(pure=True)
def Refused(name: str) -> int:
    """Count 1 if the right is withheld."""
    try:
        loads(f"$ENTRY Go {{ = <{name}> }}").Go()
    except RefalError as error:
        return int("withheld" in str(error))
    return 0


@pytest.mark.parametrize("kind", ["thread_pool", "process_pool"])
@pytest.mark.parametrize(
    ("right", "call"), [("allow_files", "ExistFile 'absent'"), ("allow_system", "System 'exit 0'")]
)
def test_a_withheld_right_stays_withheld_in_a_worker(request, kind, right, call):
    pool = Recording(request.getfixturevalue(kind))
    quoted = call.replace("'", "\\'")
    tokens = behind_gate(pool, f"<Refused '{quoted}'>", Refused=Refused)
    with Environment(**{right: False}):
        assert driver.evaluate(tokens, pool) == (1,)
    assert pool.steps_made() == 1

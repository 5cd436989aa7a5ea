"""Limits, errors, dead workers and Ctrl-C: a clear exception, and nothing left running."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, wait

import pytest
from parallel_runs import PATIENCE, Recording, as_sequential, behind_gate, ending, heavy, tokens_of

from refalpy import LimitExceeded, RecognitionImpossible, WorkerLost, primitive
from refalpy.engine.parallel import driver, tasks, work

ENDLESS = " ".join(f"<Infinite {n}>" for n in range(8))


@pytest.fixture(autouse=True)
def short_turns(monkeypatch):
    monkeypatch.setattr(work, "TURN_SECONDS", 0.05)
    monkeypatch.setattr(tasks, "LAST_WAIT_SECONDS", PATIENCE)


@pytest.mark.parametrize("spare", [0, -1, -1000, -4000])
def test_steps_are_limited_for_the_run_as_a_whole(threads, spare):
    tokens = behind_gate(threads, "<Prout <Fib 12>> <Prout <Fib 13>> <Fib 14>")
    threads.replied.set()
    needed = ending(tokens).steps
    threads.replied.clear()
    parallel = ending(tokens, threads, max_steps=needed + spare)
    assert parallel[:3] == ending(tokens, max_steps=needed + spare)[:3]
    assert (parallel.error is None) == (spare == 0)


@pytest.mark.parametrize("count", [1, 20])
def test_nodes_are_limited_for_the_run_as_a_whole(threads, count):
    rules = "Fill { 0 e.X = e.X; s.N e.X = <Fill <Sub s.N 1> e.X 'abcd'> }"
    calls = " ".join(f"<Fill {500 + n}>" for n in range(count))
    parallel = ending(behind_gate(threads, calls, rules), threads, max_nodes=20_000)
    assert (parallel.error and parallel.error[0]) == (LimitExceeded if count > 1 else None)
    assert threads.steps_made() > 0


def test_an_error_cancels_what_is_pending(threads):
    tokens = behind_gate(threads, f"<Zero 1> {ENDLESS}")
    assert as_sequential(threads, tokens).error[0] is RecognitionImpossible
    assert any(future.cancelled() for future in threads.futures)
    assert threads.is_idle()


def test_ctrl_c_cancels_what_is_pending(threads):
    @primitive
    def Interrupt() -> None:
        signal.raise_signal(signal.SIGINT)

    tokens = behind_gate(threads, f"<Interrupt> {ENDLESS}", Interrupt=Interrupt)
    # A suite that runs in the background inherits SIGINT as ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            ending(tokens, threads)
    finally:
        signal.signal(signal.SIGINT, before)
    assert any(future.cancelled() for future in threads.futures)
    assert threads.is_idle()
    assert not any(isinstance(each, threading.Timer) for each in threading.enumerate())


def test_an_executor_that_was_shut_down(threads, monkeypatch):
    # On a busy machine the first scan could run out of time, and the run end before a second.
    monkeypatch.setattr(driver, "SCAN_SECONDS", PATIENCE)
    threads.inner.shutdown()
    kind, message = ending(tokens_of("<Fib 17>"), threads).error
    assert kind is WorkerLost
    assert "takes no work" in message


@heavy
@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_killed_worker():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        worker, executor = pool.submit(os.getpid).result(PATIENCE), Recording(pool)

        @primitive(pure=True)
        def Sleep(number: int) -> None:
            time.sleep(PATIENCE)

        @primitive(pure=True)
        def Kill() -> None:
            deadline = time.monotonic() + PATIENCE
            while not executor.futures and time.monotonic() < deadline:
                time.sleep(0.005)
            os.kill(worker, signal.SIGKILL)
            wait(executor.futures[:1], PATIENCE)

        tokens = tokens_of("<Kill> <Sleep 1> <Prout 'never'>", Kill=Kill, Sleep=Sleep)
        end = ending(tokens, executor)
    assert (end.error[0], end.printed) == (WorkerLost, "")
    assert "Sleep" in end.error[1]
    assert executor.is_idle()

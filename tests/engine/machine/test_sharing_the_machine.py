"""Threads, re-entry, redefinition during a run, and the lives of Python's objects."""

import runpy
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import refalpy
from refalpy import RWITH, Function, R, W, function, matches, primitive
from refalpy.engine.machine import driver
from refalpy.vars import e_1, e_2, s_1, s_2, s_f, s_n


def fibonacci():
    Fib = Function("Fib")
    return Fib.define(R(0) ^ 0, R(1) ^ 1, R(s_n) ^ Fib[s_n - 1] + Fib[s_n - 2])


def test_threads_evaluate_one_function_at_once():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            for _ in range(5):
                Fib = fibonacci()
                assert list(pool.map(Fib, [15] * 8)) == [(610,)] * 8
    finally:
        sys.setswitchinterval(interval)


def test_a_primitive_enters_the_function_that_called_it():
    Back = primitive(lambda n: Sum(n - 1))
    Sum = Function("Sum").define(R(0) ^ 0, R(s_n) ^ s_n + Back[s_n])
    assert Sum(50).value == 1275


def test_searches_interleave():
    one, other = (matches(R(e_1, s_1, e_2), text) for text in ("abc", "xyz"))
    assert [a[s_1].text + b[s_1].text for a, b in zip(one, other, strict=True)] == [
        "ax",
        "by",
        "cz",
    ]


def test_a_function_may_be_redefined_while_it_waits():
    @primitive
    def Redefine():
        Waiter.define(R() ^ W.New)
        return Waiter()

    Waiter = Function("Waiter").define(R() & Redefine[()] | e_1 ^ R(W.Old, 2.5, e_1))
    assert Waiter() == (W.Old, 2.5, W.New)
    assert Waiter() == (W.New,)


class Thing:
    pass


def test_a_long_run_lets_go_of_dead_objects_and_keeps_live_ones():
    alive = weakref.WeakSet()
    most = 0

    @primitive
    def Make():
        nonlocal most
        alive.add(thing := Thing())
        most = max(most, len(alive))
        return thing

    @function
    def Churn():
        return (
            R(0, s_f, s_1, s_2) ^ R(s_f[()], s_1)
            | R(s_n, s_f, s_1, s_2) ^ Churn[s_n - 1, s_f, s_1, Make[()]]
        )

    @function
    def Start():
        return R(s_1) & Make[()] | s_2 ^ Churn[20_000, RWITH | R() ^ s_2, Make[()], s_1]

    captured, carried = refalpy.evaluate(Start[0], max_nodes=10**6)
    assert captured in alive and carried in alive and captured is not carried
    assert most < 3000


@pytest.mark.skipif(not refalpy.compiled, reason="there is no compiled build")
def test_the_compiled_build_is_that_of_these_sources():
    build_core = runpy.run_path(str(Path(__file__).parents[3] / "tools" / "build_core.py"))
    assert build_core["digest"]() == driver.core.DIGEST, "run: python setup.py build_ext --inplace"
    assert driver.NODE_SIZE == 24

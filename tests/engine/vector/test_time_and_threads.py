"""Time limits, what callbacks raise and give, and threads that share a store."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import count

import pytest
from vectors import run

from refalpy import Environment, Function, LimitExceeded, R, evaluate, loads, primitive
from refalpy.vars import e_1, e_2, s_n, s_x
from refalpy.world import context as _context


@pytest.fixture
def limit(monkeypatch):
    """Twelve looks at the clock use it up."""
    monkeypatch.setattr(_context, "monotonic", count().__next__)
    return _context.TimeLimit(12)


SLOW = {
    "loop": "F { e.1 = <F e.1> }",
    "descent": "F { e.1, <F e.1> : e.2 = e.2 }",
    "search": "F { e.1 e.2 e.3 e.4 e.5 e.6 s.X 'b' s.X e.1 e.2 e.3 e.4 e.5 e.7 = }",
    "search for symbols": "F { e.1 'a' e.2 'a' e.3 'a' e.4 'a' e.5 '!' e.1 e.2 e.3 e.4 e.6 = }",
    "search with a condition": "F { e.1 e.2 e.3 e.4 e.5 e.6, e.6 : '!' = }",
}


@pytest.mark.parametrize("name", SLOW)
def test_a_time_limit_stops_any_run(name, limit):
    program = loads(f"{SLOW[name]} $ENTRY Go {{ e.1 = <F e.1> }}")
    with pytest.raises(LimitExceeded) as raised, limit:
        run(program.Go["a" * 300])
    assert raised.value.value == 12


def test_a_time_limit_stops_numbers_that_grow(limit):
    Square = Function("Square")
    Square.define(R(s_n) ^ Square[s_n * s_n])
    with pytest.raises(LimitExceeded), limit:
        run(Square[3])


def test_the_time_is_checked_after_each_callback(limit):
    seen = []
    note = primitive(lambda term: seen.append(term) or True)
    for call in (
        Function("All").define(R(e_1.of(lambda term: not seen.append(term))) ^ 1)["a" * 100],
        R(*[note[n] for n in range(100)]),
    ):
        seen.clear()
        with pytest.raises(LimitExceeded), _context.TimeLimit(12):
            run(call)
        assert 0 < len(seen) <= 13


def test_a_run_within_its_time_gives_its_value():
    Find = Function("Find").define(R(e_1, s_x, s_x, e_2) ^ s_x)
    with _context.TimeLimit(1000):
        assert run(Find["abc" * 100 + "dd"]).value == "d"


class Unequal:
    def __eq__(self, other):
        raise StopIteration


@pytest.mark.parametrize("depth", [0, 200])
@pytest.mark.parametrize(
    "pattern",
    [
        R(s_x.of(lambda _: next(iter([])))),
        R(e_1.of(lambda _: next(iter([]))), s_x, e_2, s_x),
        R(e_1, Unequal(), e_2),
    ],
)
def test_a_callbacks_stop_iteration_comes_out(pattern, depth):
    Test = Function("Test").define(pattern ^ 1, R(e_1) ^ 0)
    Down = Function("Down")
    Down.define(R(0, e_1) ^ R(Test[e_1], Test[e_1, 1, 1]), R(s_n, e_1) ^ R([Down[s_n - 1, e_1]]))
    with pytest.raises(StopIteration):
        run(Down[depth, Unequal()])


def test_other_libraries_booleans_are_booleans():
    numpy, sympy = pytest.importorskip("numpy"), pytest.importorskip("sympy")
    Sign = Function("Sign").define(R(s_x).when(s_x > 0) ^ "+", R(s_x) ^ "-")
    assert str(run(R(Sign[numpy.float64(5)], Sign[sympy.Integer(5)], Sign[sympy.S(-5)]))) == "'++-'"
    Is = Function("Is").define(R([True]) ^ 1, R(e_1) ^ 0)
    assert run(Is[primitive(lambda: [numpy.True_])[()]]).value == 1
    assert run(Is[[numpy.True_]]).value == 1
    assert run(R(sympy.true)).value is sympy.true


SHARING = """
$ENTRY Go { 0 s.Me = ; s.N s.Me = <Br 'k=' s.Me> <Dg 'k'> <Own s.Me <Cp 'v'> s.Me s.Me>
                                  <Rp 'v=' <Text>> <Go <- s.N 1> s.Me>; }
$ENTRY Begin { = <Br 'v=' <Text>> }
Own { s.Me 'a' e.Text 'z' s.Me s.Me = }
Text { = 'a' <Symb 1234> 'z' }
"""


def test_threads_that_share_a_store_lose_nothing():
    program, interval = loads(SHARING), sys.getswitchinterval()
    engines = ["vector", "vector", "vector", "machine"]
    sys.setswitchinterval(1e-6)
    try:
        with Environment(), ThreadPoolExecutor(4) as pool:
            run(program.Begin[()])
            futures = [
                pool.submit(copy_context().run, evaluate, program.Go[1000, me], engine=engine)
                for me, engine in enumerate(engines)
            ]
            dug = sorted(term for future in futures for term in future.result())
    finally:
        sys.setswitchinterval(interval)
    assert dug == sorted([*range(4)] * 1000)

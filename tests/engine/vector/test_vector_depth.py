"""Deep recursion and deep data need neither Python's stack nor a change to its settings."""

import gc
import sys
import threading

import pytest
from vectors import heavy, run

from refalpy import RWITH, Function, R, RecognitionImpossible, W, function, primitive
from refalpy.vars import e_1, s_f, s_m, s_n, t_1, t_2

NESTING = 100_000


def settings():
    collector = gc.isenabled(), gc.get_threshold(), gc.get_freeze_count() > 0
    return sys.getrecursionlimit(), sys.getswitchinterval(), threading.stack_size(), collector


seen = []


@primitive
def Bottom(term):
    seen.append(settings())
    return (term,)


@pytest.fixture(autouse=True)
def settings_stay_as_they_were():
    before = settings()
    seen.clear()
    yield
    assert {*seen, settings()} == {before}


@function
def Count():
    return R(0) ^ Bottom[0] | R(s_n) ^ Count[s_n - 1] + 1


@function
def InCondition():
    return R(0) ^ Bottom[0] | R(s_n) & InCondition[s_n - 1] | s_m ^ s_m + 1


@function
def InClosure():
    return R(0, s_f) ^ s_f[0] | R(s_n, s_f) ^ InClosure[s_n - 1, RWITH | R(s_m) ^ s_f[s_m] + 1]


@pytest.mark.parametrize(
    ("counter", "depth", "rest"),
    [
        pytest.param(Count, 1_000_000, (), marks=heavy),
        (InCondition, 50_000, ()),
        (InClosure, 50_000, (Bottom,)),
    ],
)
def test_deep_recursion(counter, depth, rest):
    assert run(counter[depth, *rest]).value == depth
    assert len(seen) == 1


@function
def Nest():
    return R(0, t_1) ^ t_1 | R(s_n, t_1) ^ Nest[s_n - 1, [t_1]]


def depth_of(term):
    depth = 0
    while type(term) is tuple:
        term, depth = term[0], depth + 1
    return depth


@heavy
def test_deep_data_is_built_converted_compared_walked_and_freed():
    Walk = Function("Walk")
    Walk.define(R([t_1]) ^ R([Walk[t_1]]), R(t_1) ^ t_1)
    Both = Function("Both").define(R(t_1, t_1) ^ R(t_1, W.Same), R(t_1, t_2) ^ False)
    Check = Function("Check").define(R(t_1) ^ Both[Walk[t_1], Bottom[t_1]])
    result = run(Check[Nest[NESTING, "x"]])
    assert (depth_of(result[0]), result[1], len(seen)) == (NESTING, W.Same, 1)


@heavy
def test_a_failure_on_deep_data_is_reported_briefly():
    with pytest.raises(RecognitionImpossible) as raised:
        run(Function("Never")[Nest[NESTING, "x"]])
    assert len(str(raised.value)) < 1000
    assert depth_of(raised.value.call.argument.value) == NESTING


def test_a_long_chain_of_closures_reaches_python():
    Chain = Function("Chain")
    Chain.define(R(0, s_f) ^ s_f, R(s_n, s_f) ^ Chain[s_n - 1, RWITH | R(e_1) ^ s_f[e_1]])
    assert run(run(Chain[10_000, Bottom]).value[7]).value == 7


def test_a_rule_may_hold_deep_data():
    term = ["x"]
    for _ in range(1500):
        term = [term]
    Deep = Function("Deep").define(R(term) ^ R([term]))
    assert depth_of(run(Deep[term]).value) == 1502

"""With an executor, rules over Python's values still give the user's own objects."""

import threading
import time

import pytest
from parallel_runs import PATIENCE, Recording

from refalpy import Function, P, R, evaluate, primitive, purity, rules
from refalpy.library import Prout
from refalpy.patterns import obj, text
from refalpy.vars import e_1, e_rest, s_a, t_, t_x

SENTINEL = object()


@rules
def fib():
    yield P(s_a).when(s_a < 2) ^ s_a
    yield P(s_a) ^ fib[s_a - 1] + fib[s_a - 2]


@rules
def after():
    yield P(0, t_x) ^ t_x
    yield P(s_a, t_x) ^ after[s_a - 1, t_x]


@rules
def listed():
    yield P(s_a) ^ [fib[s_a]]


@primitive(pure=True)
def sentinel(_):
    return SENTINEL


@rules
def marked():
    yield P(s_a) ^ [sentinel[fib[s_a]]]


@pytest.fixture(params=["thread_pool", "process_pool"])
def executor(request):
    return Recording(request.getfixturevalue(request.param))


def test_calls_on_scalars_are_spread_and_build_their_own_lists(executor):
    gate = executor.gate()
    _, one, other, third = evaluate(
        P([gate[()], listed[14], listed[14], listed[14]]), executor=executor
    )
    assert one == other == third == [377]
    assert len({id(one), id(other), id(third)}) == 3
    assert executor.steps_made()


def test_calls_on_objects_stay_local(executor):
    values = [[1], (2, 3), {"a": []}, SENTINEL, float("nan")]
    found = evaluate(P([after[2000, each] for each in values]), executor=executor)
    assert list(map(id, found)) == list(map(id, values))
    assert not executor.orders


def test_a_call_sees_what_an_earlier_one_changed(executor):
    data = [1]

    @primitive
    def change(row):
        time.sleep(0.05)  # The run looks ahead meanwhile.
        row[0] = 15

    @rules
    def first():
        yield P([t_x]) ^ fib[t_x]

    assert evaluate(P([change[data], first[data]]), executor=executor) == [None, 610]


def test_an_object_in_a_workers_result_is_never_a_copy(process_pool):
    executor = Recording(process_pool)
    with pytest.warns(RuntimeWarning, match="the object in its result would come back as a copy"):
        _, found = evaluate(P([executor.gate()[()], sentinel[1]]), executor=executor)
    assert found is SENTINEL


def test_a_lambda_runs_only_in_its_turn(executor):
    seen = []

    @rules
    def noted():
        yield P(t_x) ^ (lambda t_x: seen.append(t_x))

    evaluate(P([executor.gate()[()], noted[1], fib[14], noted[2]]), executor=executor)
    assert seen == [1, 2]


def test_slow_primitives_overlap(thread_pool):
    others = threading.Event()

    @primitive(pure=True)
    def fetch(number):
        if number:
            others.set()
        assert others.wait(PATIENCE)
        return number * number

    @rules
    def fetch_all():
        yield P([t_x, e_rest]) ^ P(fetch[t_x], fetch_all[[e_rest]])
        yield P([]) ^ P()

    assert evaluate(P([fetch_all[[0, 1, 2, 3]]]), executor=thread_pool) == [0, 1, 4, 9]


class Scaler:
    @rules
    def reads(self):
        yield P(s_a) ^ s_a * self.factor


def function_of(sentence):
    return rules(lambda: iter([sentence]), name="f")


def test_pure_rules():
    assert str(purity(listed)) == "listed is pure"
    assert purity(function_of(P(text(e_1, "!")) ^ {"a": (text(e_1), marked[1])}))
    assert purity(Function("F").define(R(s_a) ^ fib[s_a]))


Say = Function("Say").define(R(s_a) ^ Prout[s_a])
UNKNOWN = "Python code that is not known to be pure"


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (function_of(P(t_x) ^ (lambda t_x: 0)), f"calls <lambda>, {UNKNOWN}"),
        (function_of(P(t_) ^ obj(Scaler)), f"calls Scaler, {UNKNOWN}"),
        (function_of(P([e_1.of(callable) @ t_]) ^ 0), "has a restriction, callable, not known"),
        (function_of(P(t_x) ^ primitive(abs)[t_x]), "calls abs, which is a primitive that is not"),
        (function_of(P(t_x) ^ Say[t_x]), "calls Say, which calls Prout, which reads or writes"),
        (function_of(P(t_x) ^ t_x[0]), "makes an indirect call"),
        (Scaler().reads, "reads self.factor, which may change"),
        (Function("F").define(R() ^ Scaler().reads[1]), "calls reads, which reads self.factor"),
    ],
)
def test_the_reason_for_impurity(function, reason):
    assert f"is impure: it {reason}" in str(purity(function))

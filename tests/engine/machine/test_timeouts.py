"""`timeout=` ends what no other limit would. Each of these runs would otherwise take for ever."""

import time
import warnings

import pytest

import refalpy
from refalpy import Function, LimitExceeded, Process, R, State, evaluate, match, matches, primitive
from refalpy.engine.machine import slow_build
from refalpy.vars import e_, e_1, e_2, e_3, e_4, e_5, e_6, s_n, s_x

# The condition keeps the planner from cutting the search short.
ENDLESS = R(e_1, e_2, e_3, e_4, e_5, e_6, s_x, e_).where(R(e_1, e_2, e_3, e_4, e_5), R(0))
TEXT = "a" * 300
Search = Function("Search").define(ENDLESS ^ 1)
Loop = Function("Loop")
Loop | R(e_1) ^ Loop[e_1]
Nap = primitive(lambda: time.sleep(0.02))
Naps = Function("Naps")
Naps | R() ^ R(Nap[()], Naps[()])
Inner = primitive(lambda: Loop())


@pytest.mark.parametrize("engine", ["machine", "vector"])
@pytest.mark.parametrize("call", [Search[TEXT], Loop[1], Naps[()], Inner[()]])
def test_evaluate_stops(call, engine):
    with pytest.raises(LimitExceeded, match=r"0\.05 seconds") as caught:
        evaluate(call, timeout=0.05, engine=engine)
    assert (caught.value.limit, caught.value.value) == ("timeout", 0.05)


def test_match_and_matches_stop():
    with pytest.raises(LimitExceeded):
        match(ENDLESS, TEXT, timeout=0.05)
    with pytest.raises(LimitExceeded):
        next(matches(ENDLESS, TEXT, timeout=0.05))
    with pytest.raises(LimitExceeded):
        for _ in matches(R(e_1, e_2, e_3, e_4, e_5, e_6), TEXT, timeout=0.05):
            pass
    with pytest.raises(LimitExceeded):
        match(R(e_1.of(lambda _: time.sleep(0.02) or True)), TEXT * 100, timeout=0.05)


def test_a_limit_that_is_not_reached_changes_nothing():
    assert match(R(e_1, "b"), "ab", timeout=60)[e_1].text == "a"
    assert len(list(matches(R(e_1, e_2), "ab", timeout=60))) == 3


def test_an_inner_limit_cannot_outlast_the_outer_one():
    Patient = primitive(lambda: evaluate(Loop[1], timeout=1000))
    with pytest.raises(LimitExceeded, match=r"0\.05 seconds"):
        evaluate(Patient[()], timeout=0.05)


def test_a_process_goes_on_after_its_timeout():
    slow = R(e_1, s_x.of(lambda c: time.sleep(0.002) or c == "b"), e_)
    process = Process(Function("Slow").define(slow ^ e_1)["a" * 30 + "b"])
    with pytest.raises(LimitExceeded):
        process.run(timeout=0.01)
    assert process.state is State.PAUSED
    assert (process.run(), process.result.text) == (State.DONE, "a" * 30)


@pytest.mark.parametrize(
    ("timeout", "error"),
    [("1", TypeError), (True, TypeError), (-1, ValueError), (float("nan"), ValueError)],
)
def test_a_bad_timeout_is_refused(timeout, error):
    with pytest.raises(error, match="timeout"):
        matches(R(e_), "a", timeout=timeout)


def test_a_long_run_warns_once_and_only_if_the_machine_is_not_compiled(monkeypatch):
    monkeypatch.setattr(slow_build, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(slow_build, "_is_warning_due", True)
    Down = Function("Down")
    Down | R(0) ^ 0 | R(s_n) ^ Down[s_n - 1]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Down(60_000), Down(60_000)
    assert sum("not compiled" in str(each.message) for each in caught) == (not refalpy.compiled)

"""Limits, Ctrl-C and failures stop a run, say why, and leave the library working."""

import _thread
import signal
import threading

import pytest

import refalpy
from refalpy import (
    RWITH,
    Function,
    LimitExceeded,
    R,
    RecognitionImpossible,
    evaluate,
    function,
    match,
    primitive,
)
from refalpy.engine.machine import driver
from refalpy.vars import e_1, e_2, e_3, e_4, e_5, e_6, e_7, s_1, s_f, s_n


@function
def Spin():
    return R(e_1) ^ Spin[e_1]


@function
def Grow():
    return R(e_1) ^ Grow[e_1, e_1]


@function
def Descend():
    return R(e_1) ^ R(Descend[e_1], 1)


@function
def Ask():
    return R(e_1) & Ask[e_1] | e_2 ^ e_2


@function
def Enclose():
    return R(s_f) ^ Enclose[RWITH | R() ^ s_f]


@function
def Search():
    return R(e_1, e_2, e_3, e_4, e_5, e_6, "!", e_1, e_2, e_3, e_4, e_5, e_7) ^ True


@function(failing=True)
def Flounder():
    return R(e_1, s_1, e_2) & Flounder[e_1, e_2] | e_3 ^ e_3


@function
def Down():
    return R(0) ^ "done" | R(s_n) ^ Down[s_n - 1]


@pytest.mark.parametrize("runaway", [Grow, Descend, Ask, Enclose])
def test_runaway_rules_meet_the_memory_limit(runaway):
    with pytest.raises(LimitExceeded, match="20,000 nodes") as raised:
        evaluate(runaway[1], max_nodes=20_000)
    assert raised.value.limit == "max_nodes"
    assert Down(3).text == "done"


@pytest.mark.skipif(not refalpy.compiled, reason="the source build takes a minute to get there")
def test_there_is_a_memory_limit_by_default():
    with pytest.raises(LimitExceeded) as raised:
        Grow(1)
    assert raised.value.value == driver.DEFAULT_MAX_NODES == 30_000_000


@pytest.mark.parametrize("runaway", [Spin, Ask])
def test_runaway_rules_meet_the_step_limit(runaway):
    with pytest.raises(LimitExceeded, match="1,000 steps"):
        evaluate(runaway[1], max_steps=1000)


def test_no_primitive_runs_past_the_step_limit():
    seen = []
    Note = primitive(lambda n: seen.append(n))
    with pytest.raises(LimitExceeded):
        evaluate(R(Note[1], Note[2], Note[3]), max_steps=2)
    assert seen == [1, 2]


def test_the_node_limit_is_exact():
    assert evaluate(R("abc", [1]), max_nodes=6) == ("a", "b", "c", (1,))
    with pytest.raises(LimitExceeded):
        evaluate(R("abc", [1]), max_nodes=5)


@pytest.mark.parametrize(
    "endless",
    [
        lambda: Spin(1),
        lambda: Search("a" * 2000),
        lambda: Flounder("a" * 40),
        lambda: match(R(e_1, e_2, e_3, e_4, e_5, "!", e_1, e_2, e_3, e_4, e_6), "a" * 2000),
    ],
    ids=["steps", "search", "failures", "match"],
)
def test_ctrl_c_stops_any_run(endless):
    # The timer's thread gets its turn only if the machine gives up the interpreter's lock.
    # A background job starts with SIGINT ignored, and would never be interrupted.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.05, _thread.interrupt_main).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            endless()
    finally:
        signal.signal(signal.SIGINT, previous)
    assert Down(3).text == "done"


def test_a_failure_shows_the_call_its_definition_and_who_waits():
    Inner = Function("Inner").define(R(1) ^ 1)
    Middle = Function("Middle").define(R(s_n) & R(Down[0], Inner[s_n], Down[1]) | e_1 ^ e_1)
    Outer = Function("Outer").define(R(s_n) ^ R(Spin["a", [Middle[s_n]], Down[2]], Down[3]))
    with pytest.raises(RecognitionImpossible) as raised:
        Outer(7)
    assert raised.value.call == Inner[7]
    assert raised.value.waiting == ("<Middle 7>", "<Spin 'a' (<Middle 7>) <Down 2>>")
    assert f"Inner is defined at {__file__}:" in str(raised.value)


def test_a_failure_cuts_a_long_call_and_a_long_wait():
    Dive = Function("Dive")
    Dive.define(R(s_n).when(s_n > 0) ^ Spin[Dive[s_n - 1]], R(0) ^ Down["x" * 5000])
    with pytest.raises(RecognitionImpossible) as raised:
        Dive(1000)
    assert len(raised.value.call.argument) == 5000
    assert len(str(raised.value)) < 1500 and "more calls wait" in str(raised.value)


@pytest.mark.parametrize("engine", ["machine", "vector"])
@pytest.mark.parametrize("tail", [R(0) ^ 1, RWITH | R(0) ^ 1])
def test_a_failed_call_is_whole_after_a_condition_has_read_a_long_value(tail, engine):
    Picky = Function("Picky").define(R(e_1, s_1) & R([e_1]) | tail)
    with pytest.raises(RecognitionImpossible) as raised:
        evaluate(Picky["a" * 500, "z"], engine=engine)
    assert raised.value.call.argument.text == "a" * 500 + "z"


@pytest.mark.parametrize("subject", [s_n, s_n + 0, Function("Same").define(R(e_1) ^ e_1)[s_n]])
def test_a_failure_in_a_block_shows_its_value(subject):
    Committed = Function("Committed")
    Committed | R(s_n) & subject | (RWITH | R(0) ^ 1) | R(e_1) ^ 2
    with pytest.raises(RecognitionImpossible, match=r"a block at .*py:\d+ has no sentence for 5"):
        Committed(5)

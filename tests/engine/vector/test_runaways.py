"""Limits and Ctrl-C stop any run, and what is dead takes no memory."""

import _thread
import gc
import signal
import threading
import tracemalloc
import weakref

import pytest
from vectors import run, value_of

from refalpy import Environment, Function, LimitExceeded, R, loads, primitive
from refalpy.vars import e_1, s_n

RUNAWAYS = {
    "doubling": "F { e.1 = <F e.1 e.1> }",
    "growing right": "F { e.1 = <F e.1 1> }",
    "growing left": "F { e.1 = <F 1 e.1> }",
    "nesting": "F { e.1 = <F (e.1)> }",
    "data round a call": "F { e.1 = <F e.1> 1 }",
    "descent": "F { e.1 = (<F e.1>) }",
    "conditions": "F { e.1, <F e.1> : e.2 = e.2 }",
    "closures": "F { s.1 = <F { = s.1 }> }",
    "Mu": "F { e.1 = <Mu F e.1> 1 }",
    "store": "F { e.1 = <Br 'k=' e.1> <F e.1> }",
    "box": "$SWAP B; F { e.1 = <Ptr &B 1 2 3> <F e.1> }",
    "number": "F { e.1 = <F <Mul (e.1) 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0>> }",
    "growing in brackets": "F { (e.1) = <F (e.1 1)>; s.1 = <F ()> }",
}
LOOPS = {
    "itself": "F { e.1 = <F e.1> }",
    "mutual": "F { e.1 = <G (e.1) 2> } G { (e.1) s.2 = <F e.1> }",
    "Mu": "F { e.1 = <Mu F e.1> }",
    "closure": "F { s.1 = <{ s.2 = <F s.1> } 2> }",
    "queue": "F { s.1 e.2 = <F e.2 s.1> }",
}


def start(definitions, argument="1"):
    return loads(f"{definitions} $ENTRY Go {{ = <F {argument}> }}").Go[()]


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_meets_the_memory_limit(name):
    # The step limit is only there so that a fault does not take the computer's memory.
    with Environment(), pytest.raises(LimitExceeded, match="2,000 nodes"):
        run(start(RUNAWAYS[name]), max_nodes=2000, max_steps=300_000)
    assert value_of("<Add 1 2>") == "3"


@pytest.mark.parametrize("name", ["nesting", "descent", "conditions", "closures", "numbers"])
def test_a_runaway_takes_little_more_than_its_limit(name):
    Keep = Function("Keep")
    Keep.define(R(e_1, s_n) ^ Keep[e_1, s_n, s_n * 4_000_000_000])
    call = Keep[1] if name == "numbers" else start(RUNAWAYS[name])
    with pytest.raises(LimitExceeded):
        run(call, max_steps=500)  # Compiling is not counted.
    gc.collect()  # Garbage of other tests, freed meanwhile, would hide growth.
    tracemalloc.start()
    try:
        with pytest.raises(LimitExceeded, match="nodes"):
            run(call, max_nodes=40_000, max_steps=20_000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.5 * 24 * 40_000


def test_there_is_a_memory_limit_by_default():
    with pytest.raises(LimitExceeded, match="30,000,000 nodes"):
        run(start(RUNAWAYS["doubling"]))


@pytest.mark.parametrize("text", [*LOOPS.values(), RUNAWAYS["conditions"], RUNAWAYS["descent"]])
def test_a_runaway_meets_the_step_limit(text):
    with pytest.raises(LimitExceeded, match="1,000 steps"):
        run(start(text), max_steps=1000)


def test_no_primitive_runs_past_the_step_limit():
    seen = []
    program = loads("$EXTERN N; $ENTRY Go { = <N 1> <N 2> <N 3> }", externs={"N": seen.append})
    with pytest.raises(LimitExceeded):
        run(program.Go[()], max_steps=3)
    assert seen == [1, 2]


@pytest.mark.parametrize("name", LOOPS)
def test_an_endless_tail_loop_runs_in_constant_space(name):
    call = start(LOOPS[name])
    with pytest.raises(LimitExceeded):
        run(call, max_steps=500)  # Compiling is not counted.
    gc.collect()  # Garbage of other tests, freed meanwhile, would hide growth.
    tracemalloc.start()
    try:
        with pytest.raises(LimitExceeded, match="steps"):
            run(call, max_steps=20_000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 100_000  # One pointer a step would be more.


@pytest.fixture
def interruptible():
    # A shell starts a background job with SIGINT ignored, and the run would then never end.
    old = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, old)


SEARCH = "F { e.1 e.2 e.3 e.4 e.5 e.6 '!' e.1 e.2 e.3 e.4 e.5 e.7 = }"


@pytest.mark.parametrize("text", [LOOPS["itself"], LOOPS["mutual"], SEARCH])
def test_ctrl_c_stops_any_run(text, interruptible):
    begun = primitive(lambda: threading.Timer(0.02, _thread.interrupt_main).start())
    go = f"$EXTERN Begun; {text} $ENTRY Go {{ e.1 = <Begun> <F e.1> }}"
    with pytest.raises(KeyboardInterrupt):
        run(loads(go, externs={"Begun": begun}).Go["a" * 2000])
    assert value_of("<Add 1 2>") == "3"


class Thing:
    pass


KEEPERS = {
    "in a loop": "Keep { e.X = <Wait 30000 e.X> }",
    "in brackets": "Keep { e.X = <Wait 30000 (e.X)> }",
    "in a closure": "Keep { e.X = <Wait 30000 { = e.X }> }",
    "in the store": "Keep { e.X = <Br 'k=' e.X> <Wait 30000> }",
}


@pytest.mark.parametrize("name", KEEPERS)
@pytest.mark.parametrize("depth", [0, 200])
def test_a_small_live_range_frees_a_huge_dead_vector(name, depth):
    alive = weakref.WeakSet()

    def make():
        alive.update(things := tuple(Thing() for _ in range(5000)))
        return things

    text = """
    $EXTERN Make, Alive;
    $ENTRY Go { 0 = <Cut <Make>>; s.N, <Go <Sub s.N 1>> : s.Alive = s.Alive; }
    Cut { e.X, <First 3 e.X> : (e.Few) e.Rest = <Keep e.Few> }
    Wait { 0 e.X = <Alive>; s.N e.X = <Wait <Sub s.N 1> e.X>; }
    """
    program = loads(text + KEEPERS[name], externs={"Make": make, "Alive": lambda: len(alive)})
    with Environment():
        assert run(program.Go[depth]).value <= 3

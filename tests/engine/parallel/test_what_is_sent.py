"""Which calls go to the executor, and which run at the same time."""

from threading import Barrier, Event

import pytest
from parallel_runs import PATIENCE, as_sequential, behind_gate, ending, tokens_of

from refalpy import evaluate, loads, primitive
from refalpy.engine.parallel import speculator as speculator


def meeting(parties):
    barrier = Barrier(parties, timeout=PATIENCE)

    @primitive(pure=True)
    def Meet(number: int) -> int:
        barrier.wait()
        return number

    return Meet


@pytest.mark.parametrize("leader", ["<Await>", "<Poll <Begun>>"], ids=["blocking", "busy"])
def test_in_the_papers_example_i_and_j_lead(threads, leader):
    begun, overlapped = Event(), []

    def wait():
        overlapped.append(begun.wait(PATIENCE))

    rules = f"""
        I {{ = {leader} <Prout 'I'> 'i' }}      Poll {{ 0 = <Poll <Begun>>; 1 = <Await> }}
        F {{ e.X = <Prout 'F'> e.X }}  G {{ e.X = (e.X) }}  A {{ e.X = (e.X) }}
        B {{ = <Prout 'B'> 'b' }}      C {{ = <Prout 'C'> 'c' }}"""
    externs = {
        "J": primitive(lambda: begun.set() or "j", name="J", pure=True),
        "Await": primitive(wait),
        "Begun": primitive(lambda: int(begun.is_set()), name="Begun"),
    }
    tokens = tokens_of("<G <F <I> <J>>> <A <B> <C>>", rules, **externs)
    end = ending(tokens, threads, max_steps=10**7)
    assert (str(end.value), end.printed.split()) == ("('ij') ('bc')", ["I", "F", "B", "C"])
    assert overlapped == [True]


def test_a_map_over_callbacks_runs_them_at_once(threads):
    rules = "$EXTERN Meet; $ENTRY Map { s.X e.Y = <Meet s.X> <Map e.Y>; = ; }"
    Map = loads(rules, externs={"Meet": meeting(3)}).Map
    assert list(evaluate(Map[1, 2, 3], executor=threads)) == [1, 2, 3]


def test_calls_that_appear_during_the_run_are_spread(threads):
    rules = "Later { s.N = <Meet s.N> <Meet <Add s.N 1>> }"
    tokens = tokens_of("<Br 'k=' <Fib 10>> <Later <Dg 'k'>>", rules, Meet=meeting(2))
    assert ending(tokens, threads)[:2] == ((55, 56), None)


def test_one_recursive_call_is_split(threads):
    assert list(as_sequential(threads, tokens_of("<Fib 17>")).value) == [1597]


def test_small_calls_stay_local(threads, monkeypatch):
    monkeypatch.setattr(speculator, "SMALL_STEPS", 60_000)
    tokens = tokens_of(" ".join(f"<Fib {n}>" for n in range(12)))
    assert ending(tokens, threads) == ending(tokens)
    assert threads.orders == []


def test_impure_calls_stay_local_and_are_made_once(threads):
    noted = []
    Note = primitive(lambda n: noted.append(n), name="Note")
    tokens = behind_gate(
        threads, "<Loud 12> <Loud 13>", "Loud { s.N = <Note <Fib s.N>> }", Note=Note
    )
    assert ending(tokens, threads).error is None
    assert noted == [144, 233]
    assert {order.tokens[0].callee.name for order in threads.orders} <= {"Fib", "Add"}


def test_what_is_no_executor_or_cannot_spread_is_refused(threads):
    with pytest.raises(TypeError, match="Executor"):
        evaluate(1, executor=4)
    with pytest.raises(ValueError, match="machine"):
        evaluate(1, executor=threads, engine="vector")

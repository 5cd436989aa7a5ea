"""On threads, spawned processes and Dask, a run ends as a sequential one does."""

import time

import pytest
from parallel_runs import RULES, as_sequential, behind_gate, ending, place

from refalpy import LimitExceeded, NoMatch, RecognitionImpossible, loads, primitive
from refalpy.runtime.evaluation import tokens_to_run

# A call that stayed local for want of pickling would pass these tests for the wrong reason.
pytestmark = pytest.mark.filterwarnings("error:calls of .* stay local")


def test_result_steps_and_order_of_effects(executor):
    expression = "<Prout <Fib 12>> <Br 'k=' <Fib 13>> <Prout <Step> <Dg 'k'>> (<Fib 14>)"
    end = as_sequential(executor, behind_gate(executor, expression))
    assert (str(end.value), end.printed.split()[::2]) == ("(377)", ["144", "233"])
    assert executor.steps_made() > 0


def test_a_workers_result_is_used(executor):
    Where = primitive(place, name="Where", pure=True)
    end = ending(behind_gate(executor, "<Where>", Where=Where), executor)
    assert end.error is None
    assert end.value.text != place()


def test_the_first_failure_in_order_is_raised_after_the_effects_before_it(executor):
    rules = "Bad { s.N = <Zero <Fib s.N>> }"
    tokens = behind_gate(executor, "<Prout 'a'> <Bad 14> <Prout 'b'> <Bad 12>", rules)
    end = as_sequential(executor, tokens)
    assert (end.error[0], end.printed) == (RecognitionImpossible, "a\n")
    assert "<Zero 377>" in end.error[1]


@pytest.mark.parametrize("error", [KeyError, NoMatch])
def test_a_primitives_exception(executor, error):
    @primitive(pure=True)
    def Refuse(number: int) -> None:
        raise error(f"not {number}")

    tokens = behind_gate(executor, "<Prout 'a'> <Refuse 1> <Prout 'b'> <Refuse 2>", Refuse=Refuse)
    end = as_sequential(executor, tokens)
    assert (end.error[0], end.printed) == (
        {NoMatch: RecognitionImpossible}.get(error, error),
        "a\n",
    )
    assert "not 1" in end.error[1]


def test_a_failing_primitive_fails_only_its_condition(executor):
    @primitive(pure=True, failing=True)
    def Even(number: int) -> int:
        time.sleep(0.005)
        if number % 2:
            raise NoMatch
        return number

    rules = "Kind { s.N, <Even s.N> : s.M = 'e'; s.N = 'o' }"
    expression = "<Even 0> <Kind 1> <Kind 2> <Prout <Kind 3>> <Even 5>"
    end = as_sequential(executor, behind_gate(executor, expression, rules, Even=Even))
    assert (end.error[0], end.printed) == (RecognitionImpossible, "o\n")


def test_objects_come_back_as_the_same_objects(executor):
    class Thing:
        pass

    thing = Thing()
    rules = "$ENTRY Both { s.X = <Gate> <After 900 s.X (s.X) &Fib> &Fib }"
    program = loads(f"$EXTERN Gate; {RULES} {rules}", externs={"Gate": executor.gate()})
    tokens = tokens_to_run(program.Both[thing])
    first, (second,), sent, kept = as_sequential(executor, tokens).value
    assert first is second is thing
    assert sent is kept
    assert executor.steps_made() > 0


def test_an_endless_call_stops_at_the_limit_and_nothing_after_it_prints(executor):
    tokens = behind_gate(executor, "<Fib 12> <Infinite> <Prout 'never'>")
    end = ending(tokens, executor, max_steps=5000)
    assert (end.error[0], end.printed) == (LimitExceeded, "")

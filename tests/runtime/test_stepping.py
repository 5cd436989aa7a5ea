"""Running a little at a time, and what a step reports."""

import io
import random

import pytest
from reference import Stuck, TooCostly
from strategies import write_program
from test_against_reference import assert_same, run_reference

import refalpy
from refalpy import Environment, Process, R, RefalError, State, loads, primitive
from refalpy.library import Br, Prout
from refalpy.model.values import call_of
from refalpy.vars import e_2, s_1

program = loads("""
$ENTRY Pal { s.1 e.2 s.1 = <Pal e.2>; = True; s.1 = True; e.1 = False; }
$ENTRY Judge {
  = Empty;
  e.Word, <Pal e.Word> : { False = No; True = <Lenw e.Word>; };
}
$ENTRY Twice { e.X = e.X e.X; }
$ENTRY Fib { 0 = 0; 1 = 1; s.N = <+ <Fib <- s.N 1>> <Fib <- s.N 2>>>; }
""")
Pal, Judge, Twice, Fib = program.Pal, program.Judge, program.Twice, program.Fib


def test_the_example_of_the_design():
    p = Process(Pal["abba"])
    assert p.run(steps=1) is State.PAUSED
    assert (p.steps, str(p.leading)) == (1, "<Pal 'bb'>")
    step = p.step()
    assert (step.call, step.result, step.sentence, step.sentences) == (Pal["bb"], (Pal[()],), 1, 4)
    assert (step.bindings[s_1].text, step.bindings[e_2]) == ("b", ())
    assert (p.run(), p.result.value) == (State.DONE, True)
    assert (p.step(), p.leading, p.run(), p.steps) == (None, None, State.DONE, 3)


def test_steps_inside_a_condition_are_nested_and_come_first():
    p = Process(R(1, [Judge["aa"]]))
    steps = list(iter(p.step, None))
    assert [(str(s.call), s.depth, s.path) for s in steps] == [
        ("<Pal 'aa'>", 1, (1,)),
        ("<Pal>", 1, (2,)),
        ("<Judge 'aa'>", 0, (2, 2)),
        ("<Lenw 'aa'>", 0, ()),
    ]
    assert steps[-1].sentence is None and str(p.result) == "1 (2 'aa')"


def test_the_view_field_hides_the_value_of_a_condition():
    p = Process(R(Judge["aa"], 2))
    p.run(steps=1)
    assert (str(p.view), str(p.leading)) == ("<Judge 'aa'> 2", "<Pal>")


def test_a_breakpoint_pauses_before_each_call():
    p = Process(Fib[3])
    p.breakpoints.add(Fib)
    seen = []
    while p.run() is State.PAUSED:
        seen.append(p.leading.argument.value)
    assert seen == [2, 1, 0, 1] and p.result == (2,)
    p = Process(Judge["abc"])
    assert p.run(until=Pal) is State.PAUSED and p.leading == Pal["abc"] and p.steps == 0


def test_an_expression_without_calls_is_done_at_once():
    assert Process(R()).state is State.DONE and Process("ab").result.text == "ab"
    with pytest.raises(RefalError, match="PAUSED"):
        Process(Pal[()]).result


def test_each_process_has_its_own_store_and_the_streams_round_it():
    with Environment(stdout=(out := io.StringIO())):
        one, other = Process(R(Br["k=", 1], Prout["hi"])), Process(Br["k=", 2])
    one.run(), other.run()
    assert (str(one.store), str(other.store), out.getvalue()) == ("('k=' 1)", "('k=' 2)", "hi\n")


def test_a_process_cannot_be_run_from_its_own_step():
    p = Process(primitive(lambda: p.run())[()])
    with pytest.raises(RefalError, match="middle of a step"):
        p.run()


def test_a_profile_counts_calls_steps_and_copies():
    p = Process(R(Twice[Judge["abba"]], Fib[5]), profile=True)
    p.run()
    assert p.profile[Fib] == (15, 15, 0) and p.profile["Sub"].steps == 14
    assert p.profile[Judge] == (1, 1, 4) and p.profile[Twice].copied == 5
    assert sum(counts.steps for counts in p.profile.values()) == p.steps
    assert repr(p.profile).splitlines()[1].split() == ["15", "15", "0", "Fib"]


@pytest.mark.parametrize("seed", range(120 if refalpy.compiled else 30))
def test_stepping_agrees_with_the_reference(seed):
    chance = random.Random(seed)
    written = write_program(chance)
    for argument in written.arguments[:3]:
        expected, steps = run_reference(written.functions[-1], argument)
        if isinstance(expected, TooCostly) or steps > 200:
            continue
        p = Process(call_of(written.functions[-1], argument))
        while p.state is State.PAUSED:
            before = p.steps
            assert str(p.view) and p.leading is not None
            p.run(steps=2) if chance.random() < 0.3 else p._step(chance.choice([None, 3]))
            assert p.steps - before in ((1, 2) if p.state is State.PAUSED else (0, 1, 2))
        assert p.steps == steps
        if isinstance(expected, Stuck):
            assert_same(p.leading.argument, expected.argument)
        else:
            assert_same(p.result, expected)

"""Traces, processes and errors of rules over Python's values."""

from dataclasses import dataclass

import pytest

from refalpy import (
    LimitExceeded,
    P,
    Process,
    R,
    RecognitionImpossible,
    ShapeError,
    State,
    evaluate,
    explain,
    function,
    primitive,
    rewrite,
    rules,
    trace,
)
from refalpy.notebook.trace.views import as_pages
from refalpy.patterns import classes, text
from refalpy.vars import e_1, s_a, t_x, t_y


@dataclass(frozen=True)
class Add:
    left: object
    right: object


N = classes(Add)


@primitive
def double(number):
    return 2 * number


@rules
def total():
    yield P(N.Add(t_x, t_y)) ^ total[t_x] + total[t_y]
    yield P(s_a.of(int)) ^ s_a


@rules
def doubled():
    yield P(t_x, t_y).when(total[t_x] > 0) ^ {"k": [double[t_x], double[t_y]]}


def test_a_trace_is_in_pythons_spelling():
    assert str(trace(total[Add(1, 2)])).splitlines() == [
        "1  «total(Add(left=1, right=2))»",
        "     sentence 1 of 2: P(Add(t_x, t_y)) ^ total[t_x] + total[t_y]",
        "2  «total(1)» + total(2)",
        "     sentence 2 of 2: P(s_a.of(int)) ^ s_a",
        "3  «1» + total(2)",
        "     the check for one value gives 1",
        "4  1 + «total(2)»",
        "     sentence 2 of 2: P(s_a.of(int)) ^ s_a",
        "5  «1 + 2»",
        "     Python gives 3",
        "Done after 5 steps: 3",
    ]


def test_conditions_and_values_that_wait_to_be_built():
    told = str(trace(doubled[1, 2]))
    assert "┌ in a condition of doubled(1, 2)\n1  │ «total(1)» > 0" in told
    assert "{'k': [2, «double(2)»]}" in told
    assert told.endswith("steps: {'k': [2, 4]}")


def test_each_language_keeps_its_spelling():
    @function
    def Twice():
        return R(s_a) ^ (total[s_a], s_a)

    @rules
    def outer():
        yield P(t_x) ^ [Twice[t_x]]

    assert "«<total 3>» 3" in str(trace(Twice[3]))
    assert "[«Twice(3)»]\n     Python gives Expr((3, 3))" in str(trace(outer[3]))


def test_a_deep_run_is_cut_round_its_call():
    deep = 1
    for _ in range(100_000):
        deep = Add(deep, 1)
    record = trace(total[deep], max_steps=300, shown=4, width=40)
    assert isinstance(record.error, LimitExceeded)
    fields = [line for line in str(record).splitlines() if "«" in line]
    assert len(fields) == 5
    assert all("«total(Add(left=" in line and len(line) < 80 for line in fields)


def test_the_stepper_shows_bindings_as_text():
    @rules
    def tail():
        yield P(text("<", e_1)) ^ e_1

    record = trace(tail["<<b>"])
    html = as_pages(record._rows, record._ending, False)[0]["html"] + record._repr_html_()
    assert ">e_1</span> = " in html and "'&lt;b&gt;'" in html and "'<b>'" not in html


def test_a_step_holds_the_users_own_objects():
    tree = Add(Add(1, 2), 3)
    process = Process(total[tree])
    step = process.step()
    assert step.call.function is total and step.call.argument[0] is tree
    assert step.bindings[t_x] is tree.left and step.bindings["t_y"] == 3
    assert str(step).endswith("→ total(Add(left=1, right=2)) + total(3)  (sentence 1 of 2)")
    process.step()
    assert process.step().result == (1,)
    assert process.run() is State.DONE and process.result == 6


def test_a_process_is_repaired_with_a_plain_value():
    process = Process(total[Add("a", Add("b", "c"))])
    for value in ["x"], ["y"], ["z"]:
        assert process.run() is State.NO_MATCH
        process.replace(value)
    assert process.run() is State.DONE and process.result == ["x", "y", "z"]


def test_python_must_get_one_value():
    @rules
    def both():
        yield P(t_x) ^ P(t_x, t_x)

    process = Process(both[1])
    process.run()
    assert process.view == (1, 1)
    with pytest.raises(ShapeError, match="both gives 2 values"):
        _ = process.result


def test_breakpoints_and_profiles_know_functions_as_their_users_do():
    process = Process(doubled[1, 2], profile=True)
    process.run(until=total)
    assert str(process.leading) == "total(1)"
    process.run(until=double)
    assert process.leading.function is double
    process.run()
    assert (process.profile[total].calls, process.profile[double].calls) == (1, 2)
    assert str(process.profile).count("double\n") == 1


@pytest.mark.parametrize("engine", ["machine", "vector"])
def test_a_failure_names_its_call_and_those_that_wait(engine):
    with pytest.raises(RecognitionImpossible) as caught:
        evaluate(total[Add(1, "x")], engine=engine)
    error = caught.value
    assert str(error).startswith("no sentence of total fits total('x')\n")
    assert error.waiting == (("1 + total('x')",) if engine == "machine" else ())
    assert (error.call.function, error.call.argument) == (total, ("x",))
    assert "s_a needs an instance of int" in str(explain(error.call))
    with pytest.raises(RecognitionImpossible):
        evaluate(error.call)


def test_a_failure_survives_any_value():
    class Broken:
        def __repr__(self):
            raise KeyError

    loop = [Broken()]
    loop += [loop, "a" * 10**6]
    with pytest.raises(RecognitionImpossible) as caught:
        total(loop)
    line = str(caught.value).splitlines()[0]
    assert "([<Broken object, whose repr raises KeyError>, ..., 'aaa" in line and len(line) < 450


def test_a_callbacks_exception_names_the_call():
    with pytest.raises(TypeError) as caught:
        rules(lambda: iter([P(t_x) ^ t_x + 1]), name="more")("a")
    assert caught.value.__notes__ == ["in the call more('a')"]


def test_a_limit_names_the_call_that_was_next():
    @rules
    def climb():
        yield P(s_a) ^ climb[s_a + 1]

    with pytest.raises(LimitExceeded) as caught:
        evaluate(climb[0], max_steps=10)
    assert caught.value.__notes__ == ["in the call climb(11)"]


def test_rules_that_never_settle_show_what_they_give():
    with pytest.raises(LimitExceeded) as caught:
        rewrite(P(s_a.of(str)) ^ s_a + "ab" * 1000, "")
    assert "the latest rewrite gave 'abab" in str(caught.value)
    assert 'once="up"' in str(caught.value)

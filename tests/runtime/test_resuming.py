"""A step that fails changes nothing, and the host can remove the cause and resume."""

import gc
import weakref

import pytest

from refalpy import (
    Box,
    Function,
    LimitExceeded,
    Process,
    R,
    RecognitionImpossible,
    State,
    W,
    evaluate,
    loads,
    primitive,
)
from refalpy.library import Gtr, New, Ptr, Rdr, Swr, Wtr
from refalpy.vars import e_1, s_1, s_b, s_n

GROWING = """
$EXTERN Note;
$ENTRY Go { = <Grow 3 'ab'>; }
Grow {
  0 e.X = { s.Y = e.X s.Y e.X; } : s.F = <s.F '!'> 'long text' <Note e.X>;
  s.N e.1 s.2 e.3, <Note s.2 e.1 e.3> e.3 : 'b' e.4, (e.4 e.1) : t.5
    = t.5 <Grow <- s.N 1> e.1 (s.2) e.3 s.2>;
}
"""


def test_each_allocation_fails_in_turn():
    notes = []
    Go = loads(GROWING, externs={"Note": lambda *terms: notes.append(terms) or terms * 2}).Go
    whole = Process(Go[()])
    views = [str(whole.view)]
    while whole.step():
        views.append(str(whole.view))
    expected_notes, notes[:] = notes[:], []

    p = Process(Go[()], max_nodes=0)
    failures = 0
    while p.run() is State.OUT_OF_MEMORY:
        assert isinstance(p.error, LimitExceeded)
        assert str(p.view) == views[p.steps]
        p.max_nodes += 1
        failures += 1
    assert (str(p.result), p.steps, notes) == (str(whole.result), whole.steps, expected_notes)
    assert failures == p.max_nodes > 100
    # Nothing leaked on the way: a run that never failed needs as much.
    assert Process(Go[()], max_nodes=p.max_nodes).run() is State.DONE
    assert Process(Go[()], max_nodes=p.max_nodes - 1).run() is State.OUT_OF_MEMORY


def test_the_leading_call_can_be_replaced_wherever_memory_ran_out():
    Go = loads(GROWING, externs={"Note": lambda *terms: terms}).Go
    for limit in range(2, 70):
        p = Process(R("[", Go[()], "]"), max_nodes=limit + 2)
        assert p.run() is State.OUT_OF_MEMORY
        p.max_nodes = 1000
        while p.state is not State.DONE:
            p.replace(W.Gone)
            p.run(steps=1)
        assert (p.result[0], p.result[-1]) == ("[", "]") and W.Gone in p.result


def test_a_call_that_fits_no_sentence_can_be_replaced_or_defined():
    Same = Function("Same").define(R(e_1) ^ e_1)
    Picky = Function("Picky").define(R(s_1) & Same[s_1] | 0 ^ W.Zero)
    p = Process(R([Picky[1]], Picky[2]))
    assert p.run() is State.NO_MATCH and isinstance(p.error, RecognitionImpossible)
    assert (str(p.view), p.leading, p.step()) == ("(<Picky 1>) <Picky 2>", Picky[1], None)
    p.replace(R("x", Picky[0]))
    assert p.run() is State.NO_MATCH and str(p.view) == "('x' Zero) <Picky 2>"
    Picky |= R(2) ^ W.Two
    assert p.run() is State.DONE and str(p.result) == "('x' Zero) Two"


def test_an_exception_leaves_the_call_to_be_made_again():
    answers = [7, ValueError("not yet")]

    @primitive
    def Flaky(n):
        if isinstance(answer := answers.pop(), Exception):
            raise answer
        return answer

    Ask = Function("Ask").define(R(s_n) & Flaky[s_n] | e_1 ^ R(s_n, e_1))
    p = Process(R(Ask[1], "z"))
    with pytest.raises(ValueError, match="not yet"):
        p.run()
    assert (p.state, p.steps, str(p.view), p.leading) == (State.PAUSED, 0, "<Ask 1> 'z'", Flaky[1])
    assert p.run() is State.DONE and p.result == (1, 7, "z")


def test_boxes_from_rules_and_from_python():
    box = New("ab").value
    assert isinstance(box, Box) and box.contents.text == "ab"
    assert evaluate(R(Ptr[box, 1], [Rdr[box]], [Swr[box, 2]], [Gtr[box]], [Rdr[box]])) == (
        ("a", "b", 1),
        ("a", "b", 1),
        (2,),
        (),
    )
    box.contents = "xy"
    assert evaluate(R([box[1]], Wtr[box, Rdr[box], 2])) == (("x", "y"),) and box.contents == (1, 2)
    with pytest.raises(RecognitionImpossible, match="box"):
        Rdr(1)


def test_unreachable_boxes_are_freed_during_a_run_cycles_included():
    alive = weakref.WeakSet()
    Watch = primitive(lambda box: alive.add(box))
    Count = primitive(lambda: (gc.collect(), len(alive))[1])
    Churn = Function("Churn")
    Churn.define(
        R(0) ^ Count[()],
        R(s_n) & New[()] | s_b ^ R(Watch[s_b], s_b[s_b], Churn[s_n - 1]),
    )
    assert evaluate(Churn[3000], max_nodes=10**6).value < 1200
    gc.collect()
    assert not alive

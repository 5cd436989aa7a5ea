"""The examples of Romanenko's paper on Refal-2 and its host language."""

import pytest

from refalpy import (
    Expr,
    LimitExceeded,
    NoMatch,
    Process,
    R,
    RecognitionImpossible,
    RefalError,
    State,
    evaluate,
    loads,
    primitive,
)
from refalpy.library import APPLY, Br, Dg


@primitive(pure=True)
def CPFM(terms: Expr) -> tuple:
    return tuple(
        "-" if term == "+" else list(CPFM(Expr(term))) if type(term) is tuple else term
        for term in terms
    )


@primitive(pure=True)
def CREL(x, y) -> tuple:
    if type(x) is not str or type(y) is not str:
        raise NoMatch
    return "<" if x < y else "=" if x == y else ">", x, y


@primitive(pure=True)
def BMATCH(text: str) -> Expr:
    levels = [[]]
    for character in text:
        if character == "(":
            levels.append([])
        elif character != ")":
            levels[-1].append(character)
        elif len(levels) > 1:
            levels[-2].append(levels.pop())
        else:
            raise NoMatch
    if len(levels) > 1:
        raise NoMatch
    return Expr(levels[0])


program = loads("""
$ENTRY FUNC1 { e.X = (e.X); }
$ENTRY FUNC2 { s.1 e.X = <FUNC2 e.X> s.1; = ; }
$ENTRY Tally { s.N, <Dg 'sum'> : s.Sum = <Br 'sum=' <+ s.Sum s.N>> Added; }
$ENTRY Flood { e.X = <Flood e.X e.X>; }
""")


@primitive
def TWOKD(terms: Expr) -> object:
    if "+" not in terms:
        raise NoMatch
    sign = terms.index("+")
    return program.FUNC1[terms[:sign]], program.FUNC2[terms[sign + 1 :]]


def test_cpfm():
    assert str(CPFM("a+", ["+", ["b+"]])) == "'a-' ('-' ('b-'))"


def test_crel():
    assert [CREL(pair).text for pair in ("ab", "bb", "cb")] == ["<ab", "=bb", ">cb"]
    assert Process(CREL["a", 1]).run() is State.NO_MATCH


def test_bmatch():
    assert str(BMATCH("a(b(c))()")) == "'a' ('b' ('c')) ()"
    for unbalanced in "(a", "a)":
        with pytest.raises(RecognitionImpossible):
            BMATCH(unbalanced)


def test_twokd_leaves_two_calls_in_the_view_field():
    p = Process(TWOKD["ab+c+d"])
    assert str(p.step().result) == str(p.view) == "<FUNC1 'ab'> <FUNC2 'c+d'>"
    assert p.run() is State.DONE and str(p.result) == "('ab') 'd+c'"


def test_apply():
    done = evaluate(R(Br["sum=", 1], APPLY[program.Tally, 5], Dg["sum"]))
    assert str(done) == "'N' Added 6"
    assert str(APPLY(program.FUNC2, "a", [1])) == "'R' &FUNC2 (1)"
    assert evaluate(APPLY[program.Flood, 1], max_nodes=1000).text == "S"


@pytest.mark.parametrize("engine", ["machine", "vector"])
def test_apply_in_source_keeps_the_limits_of_its_run(engine):
    looping = loads("""
        $EXTERN APPLY;
        $ENTRY Try { e.X = <APPLY e.X>; }
        $ENTRY Loop { = <Loop>; }
        $ENTRY Nest { = <APPLY &Nest>; }
    """)
    assert str(evaluate(looping.Try[program.FUNC1, 1], engine=engine)) == "'N' (1)"
    with pytest.raises(LimitExceeded, match=r"1,?000"):
        evaluate(looping.Try[looping.Loop], max_steps=1000, engine=engine)
    assert evaluate(looping.Nest[()], engine=engine).text == "N" * 50 + "S"


def test_a_process_takes_a_new_call_and_keeps_its_store_and_counts():
    p = Process(Br["sum=", 1], profile=True)
    with pytest.raises(RefalError, match="only paused"):
        p.load(program.Tally[5])
    assert p.timer == 0 and p.run() is State.DONE
    p.load(program.FUNC2[[1]])
    assert p.run() is State.NO_MATCH
    p.timer = 100.0
    p.load(R(program.Tally[5], Dg["sum"]))
    assert p.state is State.PAUSED and p.error is None and p.steps == 1
    assert p.run() is State.DONE and str(p.result) == "Added 6"
    assert p.steps == 6 and p.timer > 100


def test_two_processes_take_turns():
    one, other = Process(program.FUNC2["ab"]), Process(program.FUNC2["xyz"])
    seen = []
    while State.PAUSED in (one.state, other.state):
        for p in one, other:
            if p.step():
                seen.append(str(p.view))
    assert seen == [
        "<FUNC2 'b'> 'a'",
        "<FUNC2 'yz'> 'x'",
        "<FUNC2> 'ba'",
        "<FUNC2 'z'> 'yx'",
        "'ba'",
        "<FUNC2> 'zyx'",
        "'zyx'",
    ]

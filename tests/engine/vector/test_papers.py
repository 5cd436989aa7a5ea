"""The examples with which the papers on array representations of Refal argue."""

import pytest
from vectors import run, value_of

from refalpy import W, evaluate, loads

PAPERS = loads("""
$ENTRY SUBST {
  t.T = ;
  t.T s.X e.Y = <LOOKUP t.T s.X> <SUBST t.T e.Y>;
  t.T (e.X) e.Y = (<SUBST t.T e.X>) <SUBST t.T e.Y>;
}
LOOKUP { (e.A (s.X e.V) e.B) s.X = e.V; (e.T) s.X = s.X; }

$ENTRY LR { e.X = <LEFT e.X> <RIGHT e.X>; }
LEFT { t.A e.P = (e.P); }
RIGHT { e.Q t.B = (e.Q); }
$ENTRY LR4 { e.X, e.X : t.A e.P, e.X : e.Q t.B = (e.P) (e.Q); }

$ENTRY TT { () t.X = t.X; ('*' e.A) t.X = <TT (e.A) (t.X t.X)>; }
$ENTRY Same { t.X t.X = True; t.X t.Y = False; }

$ENTRY FA {
  t.T s.S, t.T : (e.L (s.S () e.V) e.R) = s.S;
  t.T s.S e.P, t.T : (e.L (s.S e.V) e.R) = <FA2 t.T (e.V) e.P>;
}
FA2 {
  t.T (e.L (s.X s.Q) e.R) s.X e.P = <FA t.T s.Q e.P> <FA2 t.T (e.R) s.X e.P>;
  e.1 = ;
}

$ENTRY Alpha { t.X e.1 = 'a' <Alpha e.1>; = ; }
$ENTRY Rev { t.X e.1 = <Rev e.1> t.X; = ; }
""")
TABLE = [[W.A, W.X, W.X, W.X], [W.B, W.Y, W.Y, W.Y]]
# Strings of 0 and 1 that end in 1 or in 01.
AUTOMATON = [
    [W.S, ["0", W.S], ["1", W.S], ["0", W.Zero], ["1", W.One]],
    [W.Zero, ["1", W.Both]],
    [W.One, []],
    [W.Both, []],
]


@pytest.mark.parametrize("engine", ["machine", "vector"])
@pytest.mark.parametrize(
    ("call", "result"),
    [
        (
            PAPERS.SUBST[TABLE, W.A, W.B, W.C, [W.A, W.C, W.B], [], W.B],
            "X X X Y Y Y C (X X X C Y Y Y) () Y Y Y",
        ),
        (PAPERS.LR[W.A, W.B, W.C, W.D], "(B C D) (A B C)"),
        (PAPERS.LR4[W.A, W.B, W.C, W.D], "(B C D) (A B C)"),
        (PAPERS.TT[["**"], W.A], "((A A) (A A))"),
        (PAPERS.FA[AUTOMATON, W.S, "1101"], "One Both"),
        (PAPERS.FA[AUTOMATON, W.S, "011"], "One"),
        (PAPERS.Alpha["bc", [1], "de"], "'aaaaa'"),
        (PAPERS.Rev["ab", [1, 2], "c"], "'c' (1 2) 'ba'"),
    ],
)
def test_the_result(call, result, engine):
    assert str(evaluate(call, engine=engine)) == result


def test_tt_shares_its_halves_in_the_run_and_in_the_result():
    tree = PAPERS.TT[["*" * 1000], W.A]
    assert run(PAPERS.Same[tree, tree], max_nodes=100_000).value is True
    term, depth = run(tree, max_nodes=100_000)[0], 0
    while term is not W.A:
        shared = term[0] is term[1]  # Out of the assertion, which would spell 2**1000 leaves.
        assert shared
        term, depth = term[0], depth + 1
    assert depth == 1000


def test_subst_does_not_copy_its_table():
    table = [*TABLE, *([n, n] for n in range(2000))]
    text = [W.A]
    for _ in range(1000):  # Each level waits with the table in hand.
        text = [text, W.B]
    assert str(run(PAPERS.SUBST[table, text], max_nodes=200_000)).count("Y") == 3000


def test_alpha_and_rev_on_long_text():
    text = "refal" * 10_000
    assert run(PAPERS.Alpha[text]).text == "a" * len(text)
    assert run(PAPERS.Rev[text]).text == text[::-1]


def test_a_length_is_taken_without_making_the_concatenation():
    grow = "Grow { 0 e.X, <Lenw e.X> : s.N e.Y = s.N; s.N e.X = <Grow <Sub s.N 1> e.X e.X>; }"
    assert value_of("<Grow 20 'x'>", grow) == str(2**20)

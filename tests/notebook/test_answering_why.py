"""The stepper and `explain` say why, in the learner's own terms."""

import pickle

import pytest
from pages import cursors, text_of

from refalpy import RWITH, Function, P, R, W, explain, loads, primitive, rules, stepper, trace
from refalpy.vars import e_, e_1, e_2, s_n, s_x, s_y, t_x, t_y

Sort = Function("Sort")
Sort | R(e_1, s_x, s_y, e_2).when(s_x > s_y) ^ Sort[e_1, s_y, s_x, e_2] | R(e_1) ^ e_1
Pal = loads("$ENTRY Pal { s.1 e.2 s.1 = <Pal e.2>; = True; s.1 = True; (e.1) = No }").Pal


def pages(view):
    return [page["html"] for page in view.widget.pages]


@pytest.mark.parametrize(
    ("pattern", "subject", "said"),
    [
        (R(s_n).when(s_n > 10), [3], "3 > 10 is False"),
        (
            R(s_x, s_y).when((s_x + s_y) * 2 == s_x - (s_y - 1)),
            [1, 2],
            "(1 + 2) * 2 == 1 - (2 - 1) is",
        ),
        (R(s_n).when(-s_n % 2 == 0), [3], "-3 % 2 == 0 is False"),
        (R(e_1).when(e_1 == "ab"), ["xy"], "'xy' == 'ab' is False"),
        (R(s_x).when(s_x < "a"), ["b"], "'b' < 'a' is False"),
        (R(e_1).where(Pal[e_1, "a"], W.No), ["a"], "<Pal 'a' 'a'> is True"),
        (R(s_n).where(s_n * s_n, 4), [3], "3 * 3 is 9"),
        (P(t_x, t_y).when(t_x + 1 > t_y), [1, 5], "1 + 1 > 5 is False"),
        (P([e_1]).when(lambda e_1: len(e_1) > 2), [[7]], "with e_1 as [7], is False"),
        (R(1), ["1"], "needs the number 1, but finds the character '1'"),
        (R("A"), [W.A], "needs the character 'A', but finds the word A"),
        (R(1), [1.0], "needs the number 1, but finds the real number 1.0"),
        (R([e_1], e_1), [[1, 2], 1, "2"], "2 is a number, and '2' is a character"),
        (R("a"), ["b"], "needs 'a', but finds 'b'."),
        (P(1), ["1"], "needs 1, of class int, but finds '1', of class str"),
    ],
)
def test_values_and_kinds_are_named(pattern, subject, said):
    assert said in str(explain(pattern, *subject))


def test_a_condition_in_source_keeps_its_spelling():
    Big = loads("$ENTRY Big { s.n, <Compare s.n 10> : '+' = }").Big
    assert "<Compare 3 10> is '-'" in str(explain(Big[3]))


def test_a_long_search_opens_in_full():
    arguments = R(e_1, s_x, s_x, e_2), *range(30), 29
    cut, full = explain(*arguments), explain(*arguments, full=True)
    move = "s.x takes 15."
    assert move not in str(cut) and move in str(full) and "left out" not in str(full)
    assert move in text_of(cut._repr_html_().partition("steps between</summary>")[2])
    assert "s.x takes 700." in str(
        explain(R(e_1, s_x, s_x, e_2), *range(1400), full=True, timeout=None)
    )


def test_the_stepper_shows_the_whole_function_and_why_each_earlier_sentence_failed():
    first, last, _ = map(text_of, pages(stepper(Pal["aba"])))
    assert "1 ✓s.1 e.2 s.1 = <Pal e.2> 2 = True 3 s.1 = True 4 (e.1) = No" in first
    assert "1 ✗s.1 e.2 s.1 = <Pal e.2> From the right, s.1 must be 'b' again, but nothing" in last
    assert "2 ✗= True The pattern takes nothing more, but 'b' is left over. 3 ✓" in last


def test_a_failed_call_has_a_reason_for_every_sentence():
    end = text_of(pages(stepper(Pal["xaby"]))[-1])
    assert end.count("✗") == 4 and "(e.1) needs brackets" in end


def test_the_sentences_of_a_block_are_listed_under_it():
    Odd = Function("Odd") | R(s_n) & s_n % 2 | (RWITH | R(0) ^ False | R(1) ^ True)
    page = text_of(pages(stepper(Odd[3]))[1])
    assert "1.1 ✗0 = False From the left, the pattern needs 0, but finds 1. 1.2 ✓1 = True" in page


def test_a_condition_is_shown_beside_the_view_field():
    test, call, *_ = map(text_of, pages(stepper(R("x", Sort[1, 2]))))
    assert "View field 'x' «<Sort 1 2>» Condition «<gt 1 2>»" in test
    assert "1 ▶e.1" in test and "Gives 1 > 2 is False" in test
    assert "Condition 1 fails: 1 > 2 is False. 2 ✓" in call


def test_reasons_cost_no_second_run_of_a_condition():
    asked = []
    Ask = primitive(lambda n: asked.append(n) or False)
    F = Function("F") | R(e_, s_n, e_).when(Ask[s_n]) ^ 1 | R(e_) ^ 0
    assert "is False" in text_of(pages(stepper(F[1, 2]))[2]) and asked == [1, 2]


def test_rules_over_values_have_reasons_too():
    @rules
    def size():
        yield P([]) ^ 0
        yield P(t_x) ^ 1

    assert "needs 0 items, but [5] has 1" in text_of(pages(stepper(size[[5]]))[0])


def test_a_long_run_says_that_it_kept_no_reasons():
    Count = loads("$ENTRY F { e.1 s.x s.x e.2 = ; 0 e.1 = ; s.n e.1 = <F <- s.n 1> e.1> }").F
    shown = pages(stepper(Count[100, *range(200, 300)]))
    assert "too long to record" in shown[-2] and "too long to record" not in shown[0]


def test_stepping_through_a_match():
    view = stepper(R(e_1, s_x, s_x, e_2), "book")
    moves = pages(view)
    assert [cursors(move) for move in moves[:4]] == [
        ["e.1", "|"],
        ["s.x", "b"],
        ["s.x", "o"],
        ["e.1", "b"],
    ]
    assert "'b'{e.1} 'o'{s.x} 'o'{s.x} 'k'{e.2} ✓ The pattern fits." in text_of(moves[-2])
    assert "Match: " in moves[-1] and repr(view) == repr(explain(R(e_1, s_x, s_x, e_2), "book"))
    assert cursors(pages(stepper(P({"a": [t_x]}), {"a": [7]}))[-3]) == ["t_x", "7"]
    view._widget = None
    assert pages(pickle.loads(pickle.dumps(view))) == moves


@pytest.mark.parametrize(
    ("view", "answers"),
    [
        (lambda **how: stepper(Pal["aba"], **how), ["✓", "✗", "Gives", "Done"]),
        (lambda **how: trace(Pal["aba"]).stepper(**how), ["✓", "Gives"]),
        (lambda **how: stepper(R(e_, s_x, s_x), "abb", **how), ["takes", "fits", "Match"]),
    ],
)
def test_a_prediction_hides_the_answer(view, answers):
    hidden = view(predict=True)
    asked = "".join(
        each.partition("<details")[0] for each in [*pages(hidden), hidden._repr_html_()]
    )
    for answer in answers:
        assert answer in text_of("".join(pages(view()))) and answer not in text_of(asked)
        assert answer in text_of("".join(pages(hidden)))

"""Variables, restrictions, `match` and `matches`."""

import pytest

from refalpy import Function, R, Sealed, W, Word, match, matches, primitive, variable
from refalpy.dsl import sentence_of
from refalpy.vars import e_, e_1, e_2, e_3, s_, s_1, s_2, t_1, v_1, v_2

SUBJECTS = {"nothing": (), "symbol": (1,), "brackets": ([1],), "two": (1, [2])}


@pytest.mark.parametrize(
    ("pattern", "taken"),
    [
        (s_1, "symbol"),
        (t_1, "symbol brackets"),
        (v_1, "symbol brackets two"),
        (e_1, "nothing symbol brackets two"),
    ],
)
def test_what_each_kind_takes(pattern, taken):
    assert [name for name, terms in SUBJECTS.items() if match(pattern, *terms)] == taken.split()


def test_the_leftmost_variable_is_lengthened_last():
    found = [(m[e_1].text, m[e_2].text) for m in matches(R(e_1, e_2, e_3), "ab")]
    assert found == [("", ""), ("", "a"), ("", "ab"), ("a", ""), ("a", "b"), ("ab", "")]


def test_v_variables_are_never_empty():
    assert [m[v_1].text for m in matches(R(v_1, v_2), "abc")] == ["a", "ab"]


def test_a_repeated_variable_takes_equal_values():
    assert match(R(e_1, e_1), "abab")[e_1].text == "ab"
    assert match(R(t_1, t_1), [1, [2]], [1, [3]]) is None


def test_anonymous_variables_are_all_different():
    assert dict(match(R(s_, s_, e_), "ab")) == {}


def test_the_kind_is_part_of_the_name():
    assert dict(match(R(s_1, e_1), 1, 2)) == {"s.1": (1,), "e.1": (2,)}
    assert variable("e.1") is e_1


@pytest.mark.parametrize(
    ("test", "taken"),
    [
        (int, [7]),
        (bool, [True]),
        (Word, [True, W.A]),
        (str, ["5", "x"]),
        (tuple, [(1,)]),
        (int | float, [7, 2.5]),
        ((int, float), [7, 2.5]),
        (str.isdigit, ["5"]),
        (lambda term: term == 2.5, [2.5]),
        (primitive(lambda term: term == 7), [7]),
        (Function("IsA").define(W.A ^ True | e_ ^ False), [W.A]),
    ],
)
def test_a_restriction(test, taken):
    found = matches(R(e_, t_1.of(test), e_), 7, True, W.A, "5x", 2.5, [1])
    assert [m[t_1].value for m in found] == taken


def test_a_restriction_on_a_long_variable_tests_each_term():
    found = matches(R(v_1.of(str.isdigit), e_), "12a3")
    assert [m[v_1].text for m in found] == ["1", "12"]


def test_restrictions_add_up_and_leave_the_variable_as_it_was():
    found = matches(R(e_, s_1.of(int).of(lambda n: n > 1), e_), "a", 1, 2)
    assert [m[s_1].value for m in found] == [2]
    assert match(s_1, "a")


def test_a_pattern_may_have_conditions():
    pattern = R(e_, s_1, e_).when(s_1 % 2 == 1).where(s_1 * s_1, s_2)
    assert [m[s_2].value for m in matches(pattern, 1, 2, 3)] == [1, 9]


def test_matches_are_found_as_they_are_asked_for():
    seen = []
    found = matches(R(e_, s_1.of(lambda term: seen.append(term) or True), e_), "abc")
    assert next(found)[s_1].text == "a"
    assert seen == ["a"]


def test_a_match_is_a_mapping_that_is_true_even_when_empty():
    m = match(R(s_1, e_2), "abc")
    assert m[e_2] == m["e_2"] == m["e.2"] == ("b", "c")
    assert e_2 in m and e_3 not in m
    with pytest.raises(KeyError, match="e_3 is not bound"):
        m[e_3]
    assert match("ab", "ab")


def test_sealed_brackets_match_only_their_like():
    point = Sealed((W.Point, 1, 2))
    assert match(R.sealed(W.Point, e_1), point)[e_1] == (1, 2)
    assert match(R.sealed(W.Line, e_1), point) is None
    assert match(R([e_1]), point) is None


@pytest.mark.parametrize("pattern", [R(e_1, 1), R(s_1).when(s_1 > 0), s_1.of(int)])
def test_a_pattern_that_is_reused_is_read_once(pattern):
    assert sentence_of(pattern) is sentence_of(pattern)

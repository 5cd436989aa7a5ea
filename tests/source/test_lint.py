"""Warnings of sentences that can never be reached."""

import random
from itertools import product

import pytest

from refalpy import RecognitionImpossible, loads
from refalpy.source.lint import check_file, unreachable
from refalpy.source.module import Options


@pytest.fixture
def check(tmp_path):
    def diagnostics(text):
        (tmp_path / "a.ref").write_text(text)
        return check_file(str(tmp_path / "a.ref"), Options())[1]

    return diagnostics


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("e.1 = ; 1 = ; = ", 2),
        ("A 'b' = ; A 'b' = ", 1),
        ("t.1 e.2 = ; (e.1) s.2 = ; s.1 = ; e.1 = ", 2),
        ("e.1 'a' e.2 = ; s.1 'ba' e.3 = ; ('a') = ", 1),
        ("e.1 e.1 = ; s.1 e.2 s.1 e.2 = ; e._ e._ = ", 1),
        ("s.1 = ; t.1 = ; e.1 = ", 0),
        ("1 = ; 1.0 = ; True = ; '1' = ", 0),
        ("e.1, e.1 : 1 = ; e.1 = ", 0),
        ("e.1, e.1 : { 1 = }; e.1 = ", 1),
        ("s.1, 2 : { s.1 = ; s.2 = }", 0),
        ("s.1, 2 : { s.1 = ; s.1^ = ; s.1 = }", 1),
        ("s.1 = { s.1 = ; 1 = ; s.2 = ; 2 = }", 1),
        ("(e.1) = ; [F] = ; [F 1] = ; [F e.1] = ; [F s.1] = ", 1),
    ],
)
def test_warnings(body, count, check):
    assert [each.is_error for each in check(f"F {{ {body} }}")] == [False] * count


def test_errors_and_warnings_come_together_without_linking(check):
    found = check("$EXTERN X;\nF {\n e.1 = <X>;\n 1 = ;\n}\nG { e.1 = ); 1 = }")
    assert [(each.line, each.is_error) for each in found] == [(4, False), (6, True)]
    assert "4:2: warning: this sentence can never be reached" in str(found[0])
    assert "line 3" in str(found[0])


def test_a_dotless_program_is_noticed(check):
    assert "--dotless" in str(check("F { s1 e2 = e2 }")[0])
    assert check("F { s1 e.2 = e.2 }") == []


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ("sa ex = <F ex> sa; = ", "--dotless"),
        ("= { s1 = s1 }", "--dotless"),
        ("sFirst eRest = eRest", "a variable is written e.Rest"),
        ("s.1 = s1", "1:11: warning: s1 is a word, in a sentence that binds s.1"),
        ("e.Rest eRest = ", "write e.Rest"),
        ("s.1, 1 : { 1 = s1 }", "binds s.1"),
        ("s.1 = { = s1 s1 }", "binds s.1"),
        ("s.1 = 1 : s.2 = s1", "binds s.1"),
    ],
)
def test_a_missing_dot_is_warned_of_once(body, advice, check):
    (warning,) = check(f"F {{ {body} }}")
    assert not warning.is_error
    assert advice in str(warning)


@pytest.mark.parametrize(
    "body", ['s.1 = "s1"', '"s1" = "s1"', "s.1 = ; (e.2) = s1", "to = from; end = end", 's.1 = ""']
)
def test_a_word_that_is_meant_is_left_alone(body, check):
    assert check(f"F {{ {body} }}") == []


def test_no_sentence_that_is_warned_of_ever_answers():
    chance = random.Random(1)
    parts = ["1", "2", "s.1", "s.2", "t.1", "e.1", "e.2", "e._", "(e.1)", "(s.1)", "()"]
    subjects = [s for n in range(4) for s in product([1, 2, (), (1,)], repeat=n)]
    warned = 0
    for _ in range(25):
        patterns = [" ".join(chance.choices(parts, k=chance.randint(1, 3))) for _ in range(8)]
        body = "; ".join(f"{pattern} = {n}" for n, pattern in enumerate(patterns))
        function = loads(f"$ENTRY F {{ {body} }}").F
        dead = {sentence.result[0] for sentence, _ in unreachable(function.sentences)}
        warned += len(dead)
        for subject in subjects:
            try:
                answer = function(*subject).value
            except RecognitionImpossible:
                continue
            assert answer not in dead, body
    assert warned > 25

"""What a failed run says."""

import pytest

from refalpy import RecognitionImpossible, loads

CLOSURE = "F { s.K = <{ A = s.K } B> }"
APPLY = "F { e.X = <e.X> }"
FAILURES = [
    (CLOSURE, "<F 1>", "no sentence of {F:1} fits"),
    (APPLY, "<F Add 1>", "Add is a word: write &Add for the function, or call it with Mu"),
    (APPLY, "<F 7 1>", "<7 1> does not start with a function\n  a function as a value is"),
    (APPLY, "<F (A) 1>", "&Name"),
    (APPLY, "<F>", "<> does not start with a function"),
    ("F { s.1 = s.1 : 2 = }", "<F 1>", "F cannot finish <F 1>\n  an assignment or a block at"),
    ("F { s.1, s.1 : { 2 = } }", "<F 1>", "has no match for 1, and no way back"),
    ("", "<Mu>", "the argument is empty"),
    ("", "<Mu 'Add' 1 2>", "goes in brackets, as in ('Add')"),
    ("", "<Mu Gone>", "no function is named Gone; a function of another module must be an $ENTRY"),
    ("", "<Mu ('Gone')>", "no function is named 'Gone';"),
    ("", "<Mu 1>", "the first term must be a function, a word, or characters in brackets"),
]


@pytest.mark.parametrize(("definition", "call", "words"), FAILURES)
def test_a_failure_is_explained(command, write, definition, call, words):
    write("a.ref", f"$ENTRY Go {{ = {call} }}\n{definition}")
    code, _, err = plain = command("run", "a")
    assert code == 101
    assert words in err
    for option in "--trace", "--profile":
        stepped = command("run", option, "a")
        assert stepped.code == 101
        assert stepped.err.endswith(plain.err)


@pytest.mark.parametrize(("definition", "call", "words"), FAILURES)
def test_the_prompt_outlives_a_failure(command, definition, call, words):
    code, out, err = command("repl", stdin=f"{definition}\n{call}\n<Add 2 2>\n")
    assert (code, out) == (0, "4\n")
    assert words in err


def test_a_closure_is_quoted(command, write):
    write("a.ref", f"$ENTRY Go {{ = <F 1> }}\n{CLOSURE}")
    assert f"2 | {CLOSURE}" in command("run", "a").err


def test_an_empty_call_has_no_function():
    with pytest.raises(RecognitionImpossible) as caught:
        loads(f"$ENTRY {APPLY}").F()
    assert caught.value.call.function is None


@pytest.mark.parametrize(("data", "code"), [("some, data\n", 1), ("\0\1", 1), ("", 0)])
def test_a_data_file_before_the_dashes(command, write, data, code):
    outcome = command("run", write("a.ref", "$ENTRY Go { = }"), write("d.txt", data))
    assert outcome.code == code
    assert outcome.err.endswith("; the program's own arguments go after --\n")


def test_a_faulty_module_is_not_taken_for_data(command, write):
    write("a.ref", "$ENTRY Go { = e.1 }"), write("b.ref", "F {"), write("c.txt", "G { = }")
    assert "go after --" not in command("run", "a", "b", "c.txt").err

"""Simple Refal, and the spellings that let a printed function load again."""

import io
from pathlib import Path

import pytest

from refalpy import Environment, Function, R, SourceError, W, anonymous, evaluate, load, loads
from refalpy.vars import e_, e_1, s_1, v_, v_1


def simple(text):
    return loads(text, simple=True)


@pytest.mark.parametrize(
    ("spelled", "wanted"),
    [
        ('#A # B "c d"', 'A B "c d"'),
        ("F", "&F"),
        (r"'\a\b\f\v'", str(loads(r"$ENTRY F { = '\x07\x08\x0c\x0b' }").F())),
        (r"'\101\d66\D67\x44\X45' '\60'", "'ABCDE0'"),
        ("1 // 2\n 3", "1 3"),
    ],
)
def test_spellings(spelled, wanted):
    assert str(simple(f"$FORWARD F; $ENTRY F {{ = {spelled}; }}").F()) == wanted


def test_a_star_starts_no_comment():
    with pytest.raises(SourceError, match="`//`"):
        simple("* no comment\nF { = ; }")


def test_a_bare_name_in_a_pattern_is_a_function():
    program = simple("$ENUM A; Is { A = 1; #A = 2; } $ENTRY F { = <Is A> <Is #A>; }")
    assert program.F() == (1, 2)
    with pytest.raises(SourceError, match="the word is #B"):
        simple("F { = B; }")


def test_its_library_and_library_ex_need_no_declaration(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program = simple("""
        Tail { (s.Key e.Rest) = e.Rest; }
        $ENTRY F { e.Rows = <Map Tail e.Rows> <Map { (s.Key e.Rest) = <Inc s.Key>; } e.Rows>; }
        $ENTRY Copy { = <WriteLine <ReadLine>> <FClose <FWriteLine <FOpen 'w' 'f'> 'x'>>; }
    """)
    assert str(program.F([1, "a"], [5])) == "'a' 2 6"
    with Environment(stdin=io.StringIO("in\n"), stdout=(out := io.StringIO())):
        program.Copy()
    assert out.getvalue() == "in\n" and Path("f").read_text() == "x\n"


def test_it_links_with_refal_5_both_ways(tmp_path):
    files = {
        "main.ref": "*$FROM middle\n$EXTERN M; $ENTRY F { = <M Word> }",
        "middle.sref": '//FROM last\n$EXTERN L; $INCLUDE "part";',
        "part.srefi": "$ENTRY M { #Word = <Apply L #Other>; }",
        "last.ref": "$ENTRY L { Other = Done }",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert str(load(tmp_path / "main.ref").F()) == "Done"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("%%\nint x;\n%%", "native code"),
        ("F {\n%%\nreturn 1;\n%%\n}", "native code"),
        ("F { = $SCOPEID }", "Refal-5λ's own"),
        ("$META F;", "Refal-5λ's own"),
        ("$EASTEREGG F;", "Refal-5λ's own"),
        ("$FORWARD F;", ".sref"),
    ],
)
def test_what_other_dialects_have_is_named(text, said):
    with pytest.raises(SourceError) as caught:
        loads(text)
    assert said in str(caught.value) and len(caught.value.diagnostics) == 1


@pytest.mark.parametrize("text", ["F { e.-x = }", "F { v.X = }", "F { = -5 }", "$FAILING F { = }"])
def test_classic_refuses(text):
    loads(text)
    with pytest.raises(SourceError):
        loads(text, classic=True)


@pytest.mark.parametrize("engine", ["machine", "vector"])
def test_a_printed_function_loads_again_as_the_same(engine):
    Half = Function("Half", failing=True) | R(-2) ^ -(2**40) | R(v_1, "x", v_) ^ R([v_1])
    inner = anonymous(R(7) ^ W.Seven, failing=True)
    Try = (
        Function("Try")
        | R(e_1) & Half[e_1] | R(v_1) ^ R(v_1)
        | R(e_1) & R(inner) | R(s_1) & s_1[e_1] | R(v_1) ^ R(v_1)
        | R(e_) ^ -1
    )  # fmt: skip
    text = f"{Half}\n$ENTRY {Try}"
    assert "$FAILING Half" in text and "v.1 'x' v._" in text and "-1099511627776" in text
    again = loads(text).Try
    for argument, wanted in (-2, "-1099511627776"), ("xaxb", "('xa')"), ("ax", "-1"), (7, "Seven"):
        assert str(evaluate(again[argument], engine=engine)) == str(Try(argument)) == wanted

"""The generated Python can be read, takes any size of program, and holds names only as text."""

import ast
import re

import pytest
from vectors import heavy, run, value_of

from refalpy import Function, R, Word, generated_code, loads, primitive
from refalpy.vars import e_1, s_1


def formats(function):
    pattern = r"^# Takes (.*), and (?:gives )?(.*)\.\ndef R_([A-Za-z]+)"
    found = re.findall(pattern, generated_code(function), re.MULTILINE)
    return {(name, takes, gives) for takes, gives, name in found}


def test_an_accumulator_is_passed_apart_from_the_rest():
    program = loads("$ENTRY Rev { (e.Acc) t.X e.Rest = <Rev (t.X e.Acc) e.Rest>; (e.Acc) = e.Acc }")
    assert ("Rev", "t e", "e") in formats(program.Rev)


def test_a_parser_hands_back_its_unread_rest_apart():
    program = loads("""
    $ENTRY Count { e.X, <Token () e.X> : (e.T) e.Rest, <Lenw e.T> : s.N e.Y = s.N }
    Token { (e.T) ' ' e.R = (e.T) e.R; (e.T) s.C e.R = <Token (e.T s.C) e.R>; (e.T) = (e.T) }
    """)
    assert {("Count", "e", "t"), ("Token", "t e", "t e")} <= formats(program.Count)
    assert run(program.Count["abc de"]).value == 3


def test_only_sentences_have_generated_code():
    with pytest.raises(TypeError, match="made of sentences"):
        generated_code(primitive(lambda: None))


@heavy
def test_five_thousand_sentences():
    sentences = "".join(f"{n} = {n + 1};" for n in range(5000))
    assert value_of("<F 0> <F 2500> <F 4999>", f"F {{ {sentences} }}") == "1 2501 5000"


@heavy
def test_a_megabyte_literal():
    text = "0123456789abcdef" * 65536
    Long = Function("Long").define(R(s_1) ^ R(text, s_1))
    same = run(Long["!"]).text == text + "!"  # Out of the assertion, which would look for a diff.
    assert same
    assert len(generated_code(Long)) < 10_000


def test_a_long_literal_in_a_pattern():
    text = "0123456789" * 2000
    Long = Function("Long").define(R(text, s_1) ^ s_1, R(e_1) ^ False)
    assert run(R(Long[text, 1], Long[text[:-1], "x", 1])) == (1, False)


@heavy
def test_nine_hundred_chained_assignments():
    chain = "".join(f"= <Add s.{n} 1> : s.{n + 1} " for n in range(900))
    assert value_of("<F 0>", f"F {{ s.0 {chain} = s.1 s.900 }}") == "1 900"


def test_thirty_open_variables():
    pattern = " ',' ".join(f"e.{n}" for n in range(31))
    fields = " ',' ".join(map(str, range(32)))
    # The condition sends the search back through the last of them.
    function = f"F {{ {pattern}, e.30 : s.Last = e.0 (e.29) s.Last; e.X = None }}"
    assert value_of(f"<F {fields}> <F 1 ',' 2>", function) == "0 (29 ',' 30) 31 None"


HOSTILE = [
    "x\nMARK()",
    "x\rMARK()",
    "x\x0cMARK()\u2028MARK()",
    "'); MARK(); ('",
    '"""; MARK(); """',
    "{MARK()}\\",
    "\x00\ud800",
    "return ",
    "run",
    "ﬁ²",
    "",
]


@pytest.mark.parametrize("text", HOSTILE, ids=ascii)
def test_names_words_and_literals_stay_text(text):
    class Odd:
        def __repr__(self):
            return text

    word, odd = Word(text), Odd()
    Host = primitive(lambda term: term, name=text)
    Inner = Function(text or "_").define(R(word, text, odd, e_1) ^ R(Host[word], text, odd, e_1))
    Outer = Function(text or "_").define(R(e_1) ^ R([Inner[word, text, odd, e_1]], Inner))
    assert run(Outer[1]) == ((word, *text, odd, 1), Inner)
    tree = ast.parse(generated_code(Outer))
    assert {type(node) for node in tree.body} == {ast.FunctionDef}
    assert "MARK" not in {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}

"""Names, comments, size and depth in the module that is written."""

import ast
import os
import subprocess
import sys
from functools import cache

import pytest
from translating import ROOT, imported, ruff_complaints, run, translation

from refalpy import Word, loads

LONG = "Long" * 40
NAMES = [
    *["class", "print", "R", "W", "function", "Rules", "I", "e_1", "part_1", "__name__", "Add"],
    *["a-b", "a_b", "a__b", "ﬁ", "fi", "Имя", "名" * 60, "x01", "x1", "x10", "x9", "AB", "Ab"],
    *[LONG, LONG + "er"],
]
TEXT = r"\"\"\" \\ \' \n\r\x00\x1b {x} #" + "\u2028\u202e名"
COMMENTS = [
    *["coding: utf-16", "noqa", "ruff: noqa", "type: int", "fmt: off", "x # NOQA: E1", '"""', ""],
    *["a\rraise SystemExit", "a\0\x0c\x85\u2028\u202e\\", "word noqa " * 40, "名" * 200, "\t "],
]
# Each has an entry Go, whose result the translation must repeat.
SOURCES = {
    "names": "".join(f"$ENTRY {name} {{ e.1 = {n} e.1; }}\n" for n, name in enumerate(NAMES))
    + "$ENTRY Go { = "
    + " ".join(f"<{name}> <Mu {name}> &{name} {name}" for name in NAMES)
    + "; }",
    "variables": "$ENTRY Go { = <F "
    + " ".join(map(str, range(len(NAMES))))
    + ">; } F { "
    + " ".join(f"s.{name}" for name in NAMES)
    + " = "
    + " ".join(f"s.{name}" for name in NAMES[::-1])
    + "; }",
    "text": f"""$ENTRY Go {{ = '{TEXT}' "{TEXT}" ('{TEXT * 20}') "{TEXT * 20}" "" True None; }}"""
    + "".join(f"\n* {comment}" for comment in COMMENTS),
    "words": "$ENTRY Go { = " + " ".join(f'("{"-" * n}")' for n in range(60, 100)) + "; }",
    "brackets": "$ENTRY Go { = <F " + "(<F " * 300 + ">)" * 300 + ">; } F { e.X = e.X; }",
    "blocks": "$ENTRY Go { = 0" + " : s.N^ = <+ s.N 1>" * 250 + "; }",
    "closures": "$ENTRY Go { = " + "<{ = " * 120 + "A" + "; }>" * 120 + "; }",
    "conditions": "$ENTRY Go { , 0 : s.N" + ", <+ s.N 1> : s.N^" * 150 + " = s.N; }",
    "wide block": "$ENTRY Go { , 98 : {" + "".join(f"{n} = A{n};" for n in range(99)) + "}; }",
    "odd calls": "$ENTRY Go { = <<G> 1> <&F 2> <T 0> <T 1>; } G { = &F; } F { e.X = (e.X); }"
    "T { s.N, <Is s.N> : True = Yes; 2, : {}; 3 = <(A)> {}; s.N = No; } Is { 1 = True; 0 = ; }",
}


@cache
def text_of(name):
    return translation(SOURCES[name]).text


@pytest.mark.parametrize("name", SOURCES)
def test_the_result_is_that_of_the_source(name):
    assert str(imported(text_of(name)).Go()) == str(loads(SOURCES[name]).Go())


def test_the_translations_pass_ruff(tmp_path):
    texts = [*map(text_of, SOURCES), translation(*CLASHING).text, translation(COMMENTED).text]
    assert max(len(line) for text in texts for line in text.split("\n")) <= 100
    assert ruff_complaints(tmp_path, texts) == ""


def test_comments_and_file_names_add_no_code():
    def code(text):
        return [ast.dump(each) for each in ast.parse(text.encode(), type_comments=True).body[1:]]

    comments = "".join(f"* {comment}\n" for comment in COMMENTS)
    file = 'a"""\nraise SystemExit #\\\udc80.ref'
    plain = translation("F { = ; }", "").text
    assert code(translation((file, f"{comments}F {{\n{comments} = ; }}"), "").text) == code(plain)


def test_a_name_that_python_can_spell_keeps_its_spelling():
    module = imported(text_of("names"))
    assert (module.a_b.name, module.fi.name, module.class_.name) == ("a_b", "fi", "class")


CLASHING = [
    "$EXTERN Other; $ENTRY Go { = <Add 1 2> <Mu Local> <Other>; } Add { e.X = Own; } Local { = 1 }",
    ("lib.ref", "$ENTRY Other { = <Add 1 2> <Mu Local> <Mu Add 2 2>; } Local { = 2; }"),
]


def test_each_file_keeps_its_own_names():
    assert imported(translation(*CLASHING).text).Go() == (Word("Own"), 1, 3, 2, 4)


COMMENTED = """\
* About the file.

* About F.
F {
* Before one.
  1 = A;  /* Beside one. */
  2, 2 : {
    /* In the block. */
    2 = B;
  };
  3 = C
      /* Inside three. */ D;
}
/* About G,
 * at length. */
G { = ; }
* At the end.
"""


def test_comments_stay_with_what_they_describe():
    lines = [line.strip() for line in translation(COMMENTED).text.split("\n")]

    def after(comment):
        return lines[lines.index(f"# {comment}") + 1 :]

    assert after("About the file.")[1].startswith("from refalpy")
    assert after("About F.")[1] == "def F() -> Rules:"
    assert after("Before one.")[:2] == ["# Beside one.", "R(1) ^ W.A"]
    assert after("In the block.")[0] == "| R(2) ^ W.B"
    assert after("Inside three.")[0] == "| R(3) ^ R(W.C, W.D)"
    assert after("About G,")[:3] == ["# at length.", "@function", "def G() -> Rules:"]
    assert after("At the end.") == [""]


def test_five_thousand_sentences():
    source = "$ENTRY F {" + "".join(f"{n} = A;" for n in range(5000)) + "}"
    sentences = imported(translation(source).text).F.sentences
    assert [sentence.pattern for sentence in sentences] == [(n,) for n in range(5000)]


def test_a_literal_of_a_megabyte():
    text = "0123456 " * 2**17
    (sentence,) = imported(translation(f"$ENTRY F {{ = '{text}'; }}").text).F.sentences
    assert "".join(sentence.result) == text


def test_a_script_starts_go_with_its_arguments_and_bytes(tmp_path):
    source = "$ENTRY Go { = <Prout <Lenw <Card>> <Arg 1> 'я'> <Exit 3>; }"
    (tmp_path / "script.py").write_text(translation(source, bytes=True).text, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, str(tmp_path / "script.py"), "x"],
        input="я\n".encode(),
        capture_output=True,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        check=False,
    )
    assert (done.stdout.strip(), done.returncode) == ("2 яxя".encode(), 3)


def test_importing_starts_nothing(capsys):
    module = imported(translation("$ENTRY Go { = <Prout 'hello'>; }").text)
    assert capsys.readouterr().out == ""
    assert run(module.Go) == ("hello\n", 0)

"""IRINA's directives, each in its Python sense."""

import enum
import sys
import types

import pytest
from translating import imported, ruff_complaints, translated, translation

from refalpy import RefalError, SourceError, W, Word, primitive

HOSTED = """
/*%%% DECLARE_USED_MODULE = 'first_host'; DECLARE_USED_MODULE = 'second_host'; */
/*%%% DECLARE_EXTERNAL_FUNCTION = Host-Twice; DECLARE_EXTERNAL_SYMBOL = Red */
$EXTERN Host-Twice;
$ENTRY F { Red = <Host-Twice 2> <Mu Host-Twice 3>; e.X = Red; }
"""
UNHOSTED = """
/*%%% DECLARE_EXTERNAL_FUNCTION = Twice; DECLARE_EXTERNAL_SYMBOL = Red; */
$EXTERN Twice;
$ENTRY F { = <Twice 2> Red; }
"""
NAMED = """
/*%%%.
  MODULE_NAME = shapes;
  DECLARE_PUBLIC_FUNCTION = Hidden-One;
  DECLARE_PUBLIC_SYMBOL = "a symbol";
  DECLARE_PUBLIC_SYMBOL = "x+y";
  DECLARE_PUBLIC_SYMBOL = ";";
  DECLARE_CHAR '+' = _plus_;
  DECLARE_NAME ";" = SEMICOLON;
  DECLARE_NAME Swap = swap;
  DECLARE_NAME e.a_b = rest;
  DECLARE_NAME s.1 = s_first;
*/
Hidden-One { = "a symbol" "x+y" ";"; }
$ENTRY Swap { s.1 (e.a_b) e.a-b = e.a-b e.a_b s.1; }
"""


def test_public_things_get_the_declared_names():
    made = translation(NAMED)
    module = imported(made.text)
    assert made.module_name == "shapes"
    assert set(module.__all__) == {"Hidden_One", "SEMICOLON", "a_32_symbol", "swap", "x_plus_y"}
    assert module.Hidden_One() == (module.a_32_symbol, module.x_plus_y, module.SEMICOLON)
    assert module.SEMICOLON is Word(";")
    assert module.swap("a", ["b"], "c").text == "cba"
    assert "R(s_first, [rest], " in made.text
    assert '"a symbol" is called a_32_symbol in Python' in made.notes
    assert "%%%" not in made.text


def test_used_modules_supply_what_is_external(monkeypatch):
    red = enum.Enum("Colour", "RED").RED
    monkeypatch.setitem(sys.modules, "first_host", types.ModuleType("first_host"))
    monkeypatch.setitem(sys.modules, "second_host", types.ModuleType("second_host"))
    sys.modules["first_host"].Red = red
    with pytest.raises(ImportError, match="cannot find Host_Twice in first_host, second_host"):
        translated(HOSTED)
    sys.modules["second_host"].Host_Twice = lambda n: 2 * n
    module = translated(HOSTED)
    assert (module.F(red), module.F(W.Red).value) == ((4, 6), red)


def test_without_a_used_module_the_host_assigns_what_is_external():
    with pytest.raises(RefalError, match=r"assign a function to translated\.Twice"):
        translated(UNHOSTED).F()
    module = translated(UNHOSTED)
    module.Twice = primitive(lambda n: 2 * n)
    assert module.F() == (4, W.Red)


def test_another_file_may_supply_an_external_function():
    made = translation(UNHOSTED, ("other.ref", "$ENTRY Twice { s.N = s.N s.N; }"))
    assert imported(made.text).F() == (2, 2, W.Red)
    assert made.notes == ["main.ref:2: Twice is not external: another file supplies it"]


def test_directives_without_a_python_sense_are_noted():
    made = translation(
        "/*%%% CXX_FILE_PATH = 'a.cxx'; HXX_FILE_PATH = 'a.hxx';\nINIT_FUNCTION_NAME = init; */"
    )
    assert made.module_name is None
    assert [note.partition(" has no sense in Python")[0] for note in made.notes] == [
        "main.ref:1: CXX_FILE_PATH",
        "main.ref:1: HXX_FILE_PATH",
        "main.ref:2: INIT_FUNCTION_NAME",
    ]


@pytest.mark.parametrize("comment", ["*%%% a title", "/*%%%%%% a title %%%%%%*/"])
def test_other_comments_with_percent_signs_are_comments(comment):
    assert "a title" in translation(comment).text


@pytest.mark.parametrize(
    ("directive", "message"),
    [
        ("MODULE_NAM = a", "did you mean MODULE_NAME"),
        ("MODULE_NAME a", "write MODULE_NAME = name;"),
        ("MODULE_NAME = '../a'", "cannot name a Python module"),
        ("DECLARE_USED_MODULE = 'a; b'", "cannot name a Python module"),
        ("DECLARE_NAME F = class", "is not a Python name"),
        ("DECLARE_NAME F = 'a()'", "is not a Python name"),
        ("DECLARE_NAME F = R", "is not a Python name"),
        ("DECLARE_NAME F = a; DECLARE_NAME F = b", "already named a"),
        ("DECLARE_NAME F = a; DECLARE_NAME e.1 = a", "a already names something else"),
        ("DECLARE_CHAR 'ab' = c", "give one character"),
        ("DECLARE_CHAR 'a' = '.'", "cannot be part of a Python name"),
        ("DECLARE_PUBLIC_FUNCTION = G", "no file defines G"),
        ("DECLARE_EXTERNAL_FUNCTION = F", "defines F itself"),
    ],
)
def test_a_bad_directive_is_an_error_that_shows_its_line(directive, message):
    with pytest.raises(SourceError, match=message) as caught:
        translation(f"F {{ = ; }}\n/*%%%\n {directive}; */")
    assert caught.value.line == 3
    assert directive in str(caught.value)


def test_an_extern_that_nothing_supplies_is_an_error():
    with pytest.raises(SourceError, match="no module has the entry function G"):
        translation("$EXTERN G; $ENTRY F { = <G>; }")


def test_the_translations_pass_ruff(tmp_path):
    texts = [translation(text).text for text in (HOSTED, UNHOSTED, NAMED, "")]
    assert ruff_complaints(tmp_path, texts) == ""

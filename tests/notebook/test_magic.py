"""`%%refal`, in a real IPython shell."""

import sys

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from refalpy import RecognitionImpossible, SourceError, loads


class Notebook:
    def __init__(self, shell):
        self.shell = shell

    def attempt(self, cell):
        return self.shell.run_cell(cell, store_history=True)

    def __call__(self, cell):
        outcome = self.attempt(cell)
        outcome.raise_error()
        return outcome.result

    def refal(self, source, options=""):
        self(f"%%refal {options}\n{source}")


@pytest.fixture
def nb(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # The shell replaces it.
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    notebook = Notebook(shell)
    notebook("%load_ext refalpy\nfrom refalpy import *\nfrom refalpy.vars import e_1, s_1")
    yield notebook
    InteractiveShell.clear_instance()


def test_every_function_lands_in_the_namespace(nb, capsys):
    nb.refal("$ENTRY Say-Twice { e.X = <Local e.X> e.X; } Local { e.X = <Upper e.X>; }")
    assert capsys.readouterr() == ("", "")
    assert nb("Say_Twice('a').text, Local('b').text") == ("Aa", "B")


@pytest.mark.parametrize(
    "definition",
    [
        "def Add_N(n): return n + {}",
        "@primitive\ndef Add_N(n): return n + {}",
        "@function\ndef Add_N(): return R(s_1) ^ s_1 + {}",
        "Add_N = Function('Add_N') | R(s_1) ^ s_1 + {}",
    ],
)
def test_python_may_define_a_callee_later_and_again(nb, definition):
    nb.refal("F { s.1 = <Add-N s.1> <Mu Add-N s.1>; }")
    nb(definition.format(1))
    assert nb("F(10)") == (11, 11)
    assert nb(definition.format(2) + "\nF(10)") == (12, 12)


def test_a_call_of_python_takes_one_step(nb):
    nb.refal("F { = <G>; }")
    nb("def G(): return 7")
    assert nb("evaluate(F[()], max_steps=2).value") == 7


def test_a_python_function_is_one_symbol(nb):
    nb("def G(): return 7")
    nb.refal("Give { = &G; } Is { &G = True; s.Other = False; }")
    assert nb("Is(Give()).value") is True


def test_running_a_cell_again_updates_its_callers(nb):
    nb.refal("G { = 1; }")
    nb.refal("F { = <G>; }")
    nb("H = Function('H') | R() ^ G[()]\nheld = G")
    assert nb("F() + H() + held()") == (1, 1, 1)
    nb.refal("G { = 2; }")
    assert nb("F() + H() + held()") == (2, 2, 2)


@pytest.mark.parametrize(
    "definition", ["@function\ndef G(): return R() ^ 1", "G = Function('G') | R() ^ 1"]
)
def test_the_two_languages_take_a_name_from_each_other(nb, definition):
    nb(definition + "\nH = Function('H') | R() ^ G[()]")
    nb.refal("F { = <G>; }")
    assert nb("F() + H()") == (1, 1)
    nb.refal("G { = 2; }")
    assert nb("F() + H()") == (2, 2)
    nb("def G(): return 3")
    assert nb("F()") == (3,)
    nb.refal("G { = 4; }")
    assert nb("F() + H()") == (4, 4)


def test_python_rebinds_a_name_with_a_hyphen(nb):
    nb.refal("F { = <A-b>; } A-b { = 1; }")
    assert nb("def A_b(): return 2\nF()") == (2,)


@pytest.mark.parametrize(
    "cells", [("A-b { = 1; }", "A_b { = 2; }"), ("A_b { = 2; }", "A-b { = 1; }")]
)
def test_a_hyphen_and_an_underscore_stay_apart_in_refal(nb, cells):
    for cell in (*cells, "F { = <A-b> <A_b>; }"):
        nb.refal(cell)
    assert nb("F() + A_b()") == (1, 2, 2)


def test_an_imported_or_aliased_function_is_left_alone(nb):
    library = loads("$ENTRY G { = 1; }")
    nb.shell.user_ns["G"] = library.G
    nb("Own = Function('Own') | R() ^ 1\nAlias = Own")
    nb.refal("G { = 2; } Alias { = 2; }")
    assert library.G() + nb("Own() + G() + Alias()") == (1, 1, 2, 2)


@pytest.mark.parametrize("before", ["", "F(1)\n"])
def test_the_notation_can_extend_and_replace_a_cells_function(nb, before):
    nb.refal("F { 1 = 10; }")
    nb(before + "F |= R(2) ^ 20")
    nb.refal("Other { = ; }")
    assert nb("F(1) + F(2)") == (10, 20)
    nb("F | R(1) ^ 30")
    nb.refal("Other { = ; }")
    assert nb("F(1)") == (30,)
    nb.refal("F { 1 = 40; }")
    assert nb("F(1)") == (40,)


def test_a_box_is_emptied_and_stays_the_same_box(nb):
    nb.refal("$SWAP Memo;")
    nb("Memo(1)\nPeek = Function('Peek') | R() ^ Memo[()]")
    nb.refal("$SWAP Memo;")
    assert nb("Memo(2), Peek()") == ((), (2,))


def test_only_a_refal_function_hides_a_built_in_one(nb):
    nb("from typing import Type\nUpper = Function('Upper') | R(e_1) ^ '!'")
    nb.refal("F { = <Type> <Upper 'a'>; }")
    assert nb("F().text") == "*0!"


def test_an_error_shows_the_diagnostic_alone_and_changes_nothing(nb, capsys):
    nb.refal("F { = 1; }")
    outcome = nb.attempt("%%refal\nF { = 2; }\nNew { e.Rest = e.Rst; }")
    assert isinstance(outcome.error_in_exec, SourceError)
    assert capsys.readouterr().out.splitlines() == [
        "In[3]:3:16: error: the variable e.Rst is not bound by a pattern before it",
        "  New { e.Rest = e.Rst; }",
        "                 ^",
        "  did you mean e.Rest?",
    ]
    assert nb("F().value, 'New' in globals()") == (1, False)


def test_an_unknown_function_is_a_warning_until_it_is_called(nb, capsys):
    nb("def shout(text: str): return text.upper()")
    nb.refal("F { = <shuot 'a'>; }")
    warning = capsys.readouterr().err
    assert "In[3]:2:8: warning: the function shuot is not defined yet" in warning
    assert "did you mean shout?" in warning
    with pytest.raises(RecognitionImpossible, match="shuot is not defined"):
        nb("F()")


def test_a_sentence_that_is_never_reached_is_a_warning(nb, capsys):
    nb.refal("F {\n  e.1 = 1;\n  s.1 = 2;\n}")
    assert "In[2]:4:3: warning: this sentence can never be reached" in capsys.readouterr().err


def test_options_hold_for_one_cell(nb, capsys):
    nb.refal("F { s1 e2 = e2 s1; }", "--dotless --classic")
    nb.refal("G { = e2 'é'; }")
    nb.refal("H { = 'é'; }", "--bytes")
    assert nb("F('abc').text, str(G()), len(H())") == ("bca", "e2 'é'", 2)
    with pytest.raises(SourceError, match="classic"):
        nb.refal("F { = &F; }", "--classic")
    nb.refal("F { = <Sqrt 4>; }", "--classic")
    assert "Sqrt is not defined" in capsys.readouterr().err
    nb.refal("F { = <Sqrt 4>; }")
    assert nb("F().value") == 2.0


def test_an_unknown_option_is_refused(nb, capsys):
    assert not nb.attempt("%%refal --dotles\nF { = 1; }").success
    assert "no option --dotles; it takes --classic, --dotless" in capsys.readouterr().err
    assert nb("'F' in globals()") is False


def test_reloading_the_extension_keeps_the_callers(nb):
    nb.refal("G { = 1; }")
    nb("held = G\n%reload_ext refalpy")
    nb.refal("G { = 2; }")
    assert nb("held()") == (2,)


def test_a_body_follows_its_callee_from_either_language(nb):
    nb("@primitive\ndef A(): return 1\n@function\ndef B(): return R() ^ A[()]")
    assert nb("B()") == (1,)
    nb.refal("A { = 2; }")
    assert nb("B()") == (2,)
    assert nb("@function\ndef A(): return R() ^ 3\nB()") == (3,)

"""How programs get LibraryEx and Library, and that their own functions win."""

import pickle
import runpy

import pytest

from refalpy import RecognitionImpossible, load, loads
from refalpy.source.module import Options
from refalpy.source.session import Session

INCLUDE = '$INCLUDE "LibraryEx";\n'
FROM = "*$FROM LibraryEx\n$EXTERN Map, Sort, Inc, Pipe;\n"
USE = """
$ENTRY Twice { s.X = s.X s.X }
$ENTRY Go { = <Prout <Map <Pipe Inc (Map &Twice)> <Sort 3 1>> <Map Twice 'a'>> }
"""


@pytest.mark.parametrize("head", [INCLUDE, FROM])
def test_a_library_runs_in_every_way(command, write, head, capsys):
    write("main.ref", head + USE)
    wanted = 0, "2 2 4 4 aa\n", ""
    for flags in [], [], ["--engine", "vector"], ["--jobs", "2"], ["--bytes"]:
        assert command("run", *flags, "main.ref") == wanted
    assert command("check", "main.ref") == command("compile", "main.ref") == (0, "", "")
    assert command("run", "main.rasl") == wanted
    assert command("disassemble", "--engine", "vector", "main.ref").code == 0
    assert command("translate", "main.ref", "-o", "translated.py") == (0, "", "")
    runpy.run_path("translated.py")["Go"]()
    pickle.loads(pickle.dumps(load("main.ref"))).Go()
    assert capsys.readouterr().out == wanted[1] * 2


def test_a_failure_inside_a_library_reads_the_same_from_the_cache(command, write):
    write("main.ref", INCLUDE + "$ENTRY Go { = <UnBracket 1> }")
    first = command("run", "main")
    assert first.code == 101 and "UnBracket" in first.err and command("run", "main") == first


def test_a_word_names_a_local_function_only_after_include():
    text = "Local { s.X = (s.X) } $ENTRY F { = <Map Local 1> }"
    assert str(loads(INCLUDE + text).F()) == "(1)"
    with pytest.raises(RecognitionImpossible, match="Local"):
        loads(FROM + text).F()


@pytest.mark.parametrize("head", [INCLUDE, FROM])
def test_the_programs_own_function_or_module_wins(write, head):
    use = "$ENTRY F { = <Inc 1> <Map &Inc 5> }"
    assert str(loads(head + use + "Inc { s.X = Own } Apply { = }").F()) == "Own Own"
    write("main.ref", head + use), write("other.ref", "$ENTRY Inc { s.X = Other }")
    assert str(load("main.ref", "other.ref").F()) == "Other Other"
    assert str(load("main.ref", externs={"Inc": lambda n: -n}).F()) == "-1 -5"
    write("LibraryEx.ref", "$ENTRY Inc { s.X = Theirs } $ENTRY Map { e.X = Mapped }")
    assert str(load("main.ref").F()) == "Theirs Mapped"


def test_an_own_include_file_wins(write):
    write("LibraryEx.refi", "Inc { s.X = Included }")
    assert str(loads(INCLUDE + "$ENTRY F { = <Inc 1> }").F()) == "Included"


@pytest.mark.parametrize("head", ["$EXTERN SymbCompare;", '$INCLUDE "Library";'])
def test_librarys_extras_need_only_a_declaration(head):
    assert loads(head + "$ENTRY F { = <SymbCompare A 1> }").F().text == "<"


@pytest.mark.parametrize("head", [INCLUDE, FROM])
def test_a_session_gets_a_library_when_asked(head):
    session = Session(Options())
    session.define(head + "Local { s.X = (s.X) }", "first")
    session.define("F { = <Map Local <Sort 2 1>> }", "second")
    assert str(session.functions["F"]()) == "(1) (2)"


def test_a_library_loads_only_when_asked_for(python, write):
    write("plain.ref", "$ENTRY Go { = }"), write("sorts.ref", FROM + "$ENTRY Go { = <Sort> }")
    script = "import sys, refalpy.cli as c; c.main(sys.argv[1:]); print(*sys.modules)"
    plain, sorts = (
        python("-c", script, "run", name).communicate()[0].split() for name in ("plain", "sorts")
    )
    for module in b"refalpy.library.ordering", b"refalpy.source.supplied":
        assert module in sorts and module not in plain

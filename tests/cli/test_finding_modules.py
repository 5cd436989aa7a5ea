"""`*$FROM` lines, the search path, and what is said when a module is missing."""

import os
import runpy
import sys
from pathlib import Path

import pytest

import refalpy
from refalpy import SourceError, load, loads

MAIN = "*$FROM lib\n$EXTERN Hi;\n$ENTRY Go { = <Prout <Hi>> }\n"


def library(says="hi", name="Hi"):
    return f"$ENTRY {name} {{ = '{says}' }}\n"


@pytest.fixture
def project(write):
    write("app/main.ref", MAIN)
    write("app/lib.ref", library())


def test_every_verb_follows_from_lines(command, project, capsys):
    assert command("run", "app/main.ref") == command("run", "app/main") == (0, "hi\n", "")
    assert command("run", "--engine", "vector", "app/main").out == "hi\n"
    assert command("eval", "<Hi>", "app/main").out == "'hi'\n"
    assert command("check", "app/main") == (0, "", "")
    assert command("compile", "app/main", "-o", "whole.rasl").code == 0
    assert command("translate", "app/main", "-o", "whole.py").code == 0
    assert list(load("app/main.ref")) == ["Go", "Hi"]
    os.remove("app/lib.ref")
    assert command("run", "whole.rasl").out == "hi\n"
    runpy.run_path("whole.py")["Go"]()
    assert capsys.readouterr().out == "hi\n"


def test_modules_are_followed_through_folders_and_circles(command, write):
    write("main.ref", MAIN.replace("lib", "parts/first") + "$ENTRY Back { = 'back' }")
    write("parts/first.ref", "*$FROM second\n$EXTERN Two; $ENTRY Hi { = <Two> }")
    write("parts/second.ref", "*$FROM main\n*$FROM first\n$EXTERN Back; $ENTRY Two { = <Back> }")
    assert command("run", "main") == (0, "back\n", "")


def test_a_module_that_only_a_word_needs_is_found(command, write):
    write("main.ref", MAIN.replace("<Hi>", "<Mu Hi>"))
    write("lib.ref", library())
    assert command("run", "main").out == "hi\n"


def test_what_is_given_wins_and_nothing_else_is_read(command, project, write):
    write("app/lib.ref", "not Refal at all")
    write("other.ref", library("given"))
    assert command("run", "app/main+other") == (0, "given\n", "")
    assert list(load("app/main.ref", externs={"Hi": lambda: "python"})) == ["Go"]
    checked = command("check", "app/main")
    assert checked.code == 1 and checked.err.startswith(os.path.join("app", "lib.ref:1:"))


def test_a_found_module_does_not_take_the_start(command, project, write):
    write("app/lib.ref", library() + "$ENTRY GO { = <Prout 'its own test'> }")
    assert command("run", "app/main").out == "hi\n"


def test_modules_compiled_apart_still_link(command, project, write):
    write("other.ref", library("other"))
    for name in "app/main", "app/lib", "other":
        assert command("compile", name).code == 0
    assert command("run", "app/main.rasl", "app/lib.rasl") == (0, "hi\n", "")
    assert command("run", "app/main.rasl", "other.rasl") == (0, "other\n", "")


def test_the_order_of_the_search(command, write, monkeypatch):
    write("app/main.ref", MAIN)
    monkeypatch.setenv("REFALPY_PATH", os.pathsep.join(["nowhere", "", "variable"]))
    for folder in "variable", "second", "first", ".", "app":  # The cache must notice each.
        write(f"{folder}/lib.ref", library(folder))
        flags = [
            word for each in ("first", "second") if Path(each).exists() for word in ("-I", each)
        ]
        assert command("run", *flags, "app/main") == (0, folder + "\n", "")
        assert command("run", *flags, "app/main").out == folder + "\n"


@pytest.mark.parametrize("given", ["far", Path("far"), ["none", Path("far")]])
def test_the_search_path_serves_modules_and_includes(write, given):
    write("far/lib.ref", '$INCLUDE "part";')
    write("far/part.refi", library())
    assert loads(MAIN, search_path=given).Hi().text == "hi"
    assert loads('$INCLUDE "part";', search_path=given).Hi().text == "hi"


def test_a_comment_that_names_no_file_is_no_error_by_itself(command, project, write):
    write("app/main.ref", "*$FROM nowhere\n*$FROM\n*$FROM \0\n*$FROM /\n" + MAIN)
    assert command("run", "app/main") == (0, "hi\n", "")


def test_the_import_hook_finds_folders_libraries_and_simple_refal(write, monkeypatch, tmp_path):
    write("parts/lib.ref", library())
    write(
        "hooked.sref",
        "//FROM parts/lib\n//FROM no_such_module\n$EXTERN Hi; $ENTRY F { = <Map Upper <Hi>>; }",
    )
    monkeypatch.syspath_prepend(tmp_path)
    refalpy.source.install()
    try:
        assert __import__("hooked").F().text == "HI"
    finally:
        refalpy.source.uninstall()
        sys.modules.pop("hooked", None)


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"main.ref": MAIN}, "$FROM names lib, which is not beside this file"),
        ({"main.ref": MAIN, "lib.ref": "Hi { = }"}, "Hi at lib.ref:1 needs $ENTRY"),
        ({"main.ref": MAIN.replace("lib", "lib;"), "lib.ref": "$ENTRY Hii { = }"}, "mean Hii?"),
        ({"main.ref": MAIN[1:]}, "write *$FROM"),
        ({"main.ref": "$ENTRY Go { = <Map> }"}, 'write $INCLUDE "LibraryEx";'),
        ({"main.ref": "$EXTERN Map; $ENTRY Go { = <Map> }"}, 'write $INCLUDE "LibraryEx";'),
    ],
)
def test_a_missing_function_says_why(write, files, said):
    for name, text in files.items():
        write(name, text)
    with pytest.raises(SourceError) as caught:
        load("main.ref")
    assert said in str(caught.value)


@pytest.mark.parametrize("joined", ["a+nosuch+b", "nosuch+a+b", "a+b+nosuch"])
def test_the_missing_part_of_a_list_is_named(command, write, joined):
    write("a.ref", ""), write("b.ref", "")
    assert command("run", joined).err.startswith("refalpy: nosuch: no such file")


def test_a_supplied_library_is_not_a_file(command, project):
    assert "write *$FROM LibraryEx" in command("run", "app/main+LibraryEx").err
    assert "there is no folder far" in command("run", "-I", "far", "app/main").err


@pytest.mark.parametrize("verb", ["run", "check", "compile", "translate"])
@pytest.mark.parametrize("name", ["main.rsl", "MAIN.RSL"])
@pytest.mark.parametrize("start", [b"MAIN\0", b"\0\0"])
def test_refal_5s_compiled_code_gets_one_message(command, verb, name, start):
    Path(name).write_bytes(start + bytes(range(256)) * 9)
    code, _, err = command(verb, name)
    assert code == 1 and "Refal-5's compiled code" in err and len(err.splitlines()) == 2


POWER = "$EXTERN Pow; $ENTRY Go { = <Prout <Pow 2 3>> }"


def test_an_extern_that_falls_back_on_intelib_is_warned_of(command, write):
    write("main.ref", POWER)
    for verb in "run", "run", "check", "compile", "translate":
        code, _, err = command(verb, "main.ref")
        assert code == 0 and "main.ref:1:36: warning: no module has the entry Pow" in err
    with pytest.warns(UserWarning, match="InteLib's built-in Pow") as caught:
        loads(POWER)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_no_warning_where_nothing_was_forgotten(command, write):
    loads(POWER.replace("$EXTERN Pow;", "$EXTERN Prout;"))
    loads(POWER, externs={"Pow": pow})
    write("main.ref", POWER), write("own.ref", "$ENTRY Pow { e.X = 'own' }")
    assert command("run", "main+own") == (0, "own\n", "")
    assert command("check", "main", "own") == (0, "", "")


@pytest.mark.parametrize("name", ["Sort", "Upper"])
def test_a_missing_module_whose_function_refalpy_has_is_warned_of(command, write, name):
    rest = f"*$FROM LibraryEx\n$EXTERN Inc;\n$ENTRY Go {{ = <{name} <Inc 1>> }}"
    write("main.ref", f"*$FROM Gone\n$EXTERN {name};\n{rest}")
    for verb in "run", "run", "check":
        code, _, err = command(verb, "main")
        assert code == 0 and err.count("warning: there is no module Gone") == 1 and name in err
    write("main.ref", f"*$FROM Gone\n{rest}$EXTERN {name};")
    assert command("run", "main") == (0, "", "")

"""What the functions of LibraryEx, Library and Simple Refal's library give."""

import io
import os
from pathlib import Path

import pytest

from refalpy import Environment, Function, ProgramExit, R, RefalError, W, evaluate, library, loads
from refalpy.library.catalogue import LIBRARY_OF
from refalpy.vars import s_X

HEAD = """$INCLUDE "LibraryEx"; $INCLUDE "Library"; $INCLUDE "SimpleRefal";
Wrap { e.X = (e.X) }
Count { s.N t.X = <Inc s.N> t.X s.N }
"""
Doubled = Function("Doubled") | R(s_X) ^ R(s_X, s_X)


@pytest.fixture(params=["machine", "vector"])
def value(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def value(expression, **settings):
        with Environment(**settings):
            call = loads(f"{HEAD} $ENTRY F {{ = {expression} }}").F[()]
            return str(evaluate(call, engine=request.param))

    return value


@pytest.mark.parametrize(
    ("call", "wanted"),
    [
        ("<Apply Wrap 1 2> <Fetch 1 2 &Wrap> <Apply ((Wrap 1) 2) 3>", "(1 2) (1 2) (1 2 3)"),
        ("<Map { s.X = s.X 0 } 1 2> <Map Wrap>", "1 0 2 0"),
        ("<Map (Add 10) 1 2>", "11 12"),
        ("<Reduce Sub 10 1 2> <Reduce Add 7>", "7 7"),
        ("<MapAccum Count 0 A B>", "2 A 0 B 1"),
        ("<Fetch 1 <Pipe Inc Wrap>> <Fetch 1 2 <Pipe>> <Fetch 1 <Seq Inc Inc>>", "(2) 1 2 3"),
        ("<UnBracket (1 2)> <DelAccumulator (0) 3>", "1 2 3"),
        ("<Inc 4294967295> <Dec 0> <Dec 1 0>", "1 0 '-' 1 4294967295"),
        (r"(<Trim ' \ta b\r\n'>) (<Trim-L ' a '>) (<Trim-R ' a '>)", "('a b') ('a ') (' a')"),
        ("<SymbCompare Z &Wrap> <SymbCompare &Wrap 'a'> <SymbCompare 'z' 0>", "'<<<'"),
        ("<SymbCompare 10 9> <SymbCompare Ab Ab> <SymbCompare &Wrap &Count>", "'>=>'"),
        ("<TermCompare 9 ()> <TermCompare (1) (1 0)> <TermCompare (2) (1 5)>", "'<<>'"),
        ("<TermCompare-T (A) (A)>", "'=' (A) (A)"),
        ("<Sort (1) 2 'a' B 2 ()>", "B 'a' 2 2 () (1)"),
        ("<Min 3 1 2> <Max 3 (0) 2>", "1 (0)"),
        ("<OneOf (1) 1 (1)> <OneOf 1 '1'>", "True False"),
        ("<Unique 1 (2) 1 3 (2) '1'>", "1 3 (2) '1'"),
        ("<StrFromInt 42> <IntFromStr '12a'> <IntFromStr 'a1'>", "'42' Success 12 'a' Fails 'a1'"),
        ("<IsDirectorySeparator <DirectorySeparator>> <IsDirectorySeparator 'a'>", "True False"),
        (
            "<SaveFile ('f') ('a') ()> <AppendFile ('f') ('b')> <LoadFile 'f'>",
            "('a') () ('b')",
        ),
        ("<SaveBytes ('f') 0 'a'> <AppendBytes ('f') 255> <LoadBytes 'f'>", "0 97 255"),
        (r"<SaveBytes ('f') 'a\nb'> <LoadFile 'f'>", "('a') ('b')"),
        (
            "<SaveBytes ('f') 1 2 3 4> <Open-Auto ('rb') 'f'> : s.F = <ReadBytes s.F 1> "
            "<FSeek s.F END '-' 2> (<FTell s.F>) <ReadBytes s.F 9> (<ReadBytes s.F 9>)",
            "1 (2) 3 4 ()",
        ),
        (
            "<Open-Auto 'w' 'f'> : s.F = <WriteBytes s.F 7> <Close s.F> "
            "<RenameFile ('f') ('g')> <RenameFile ('f') ('g')> <LoadBytes 'g'>",
            "True False 7",
        ),
        (
            "<FClose <FWriteLine <FOpen 'w' 'f'> 'ab'>> <FReadLine <FOpen 'r' 'f'>> : s._ e.X=e.X",
            "'ab'",
        ),
        (
            r"<SaveFile ('f') ('* no') ('A (12 \'b\') !')> <TryLoadExpr 'f'> <LoadExpr 'f'>",
            "Success A (12 'b') '!' A (12 'b') '!'",
        ),
        (
            "<SaveFile ('f') () (' )')> <TryLoadExpr 'f'>",
            "Fails (2 2) 'this `)` closes nothing'",
        ),
    ],
)
def test_results(value, call, wanted):
    assert value(call) == wanted


def test_the_system(value):
    assert value("<ArgList>", arguments=["p", "a", "", "b"]) == "('p') ('a')"
    platform = "Windows" if os.name == "nt" else "POSIX"
    assert value("<Platform> <PathSeparator>") == f"{platform} '{os.pathsep}'"


def test_load_expr_reports_a_fault_and_exits(value):
    Path("f").write_text("A (")
    errors = io.StringIO()
    with pytest.raises(ProgramExit) as caught:
        value("<LoadExpr 'f'>", stderr=errors)
    assert caught.value.code == 1 and errors.getvalue() == "f:1:3:this `(` is never closed\n"


@pytest.mark.parametrize(
    "call",
    [
        *(f"<{name} 'f'>" for name in ("LoadFile", "LoadBytes", "LoadExpr", "TryLoadExpr")),
        *(f"<{verb}{what} ('f')>" for verb in ("Save", "Append") for what in ("File", "Bytes")),
        *("<Open-Auto 'w' 'f'>", "<FOpen 'w' 'f'>", "<RenameFile ('f') ('g')>"),
        *("<ReadBytes 1 1>", "<WriteBytes 1 1>", "<FTell 1>", "<FSeek 1 END '+' 0>"),
    ],
)
def test_files_can_be_withheld(value, call):
    Path("f").write_text("kept")
    with pytest.raises(RefalError, match="withh"):
        value(call, allow_files=False)
    assert Path("f").read_text() == "kept"


@pytest.mark.parametrize(
    "call",
    ["<Min>", "<SymbCompare () 1>", "<SaveBytes ('f') 256>", "<SaveFile ('f') 'a'>", "<FTell 3>"],
)
def test_a_bad_argument_fails_and_writes_nothing(value, call):
    with pytest.raises(RefalError):
        value(call)
    assert not Path("f").exists()


@pytest.mark.parametrize("engine", ["machine", "vector"])
def test_long_and_deep_data(engine):
    many = range(100_000)
    assert evaluate(library.Reduce[library.Max, 0, library.Unique[*many]], engine=engine) == (
        99_999,
    )
    deep = []
    for _ in range(20_000):
        deep = [deep]
    assert len(evaluate(library.Unique[library.Sort[deep, 1, deep]], engine=engine)) == 2


def test_the_notation_has_them_all_but_a_star_import_has_none():
    from refalpy.library import Map, Trim_L

    assert Map(W.Doubled, "ab").text == Map(Doubled, "ab").text == "aabb"
    assert Trim_L(" a").text == "a"
    for name in LIBRARY_OF:
        assert getattr(library, name.replace("-", "_")).name == name
        assert name not in library.__all__


def test_mu_finds_none_that_was_not_asked_for():
    assert library.Sort(2, 1) == (1, 2)
    with pytest.raises(RefalError, match="no function is named Sort"):
        loads("$ENTRY F { = <Mu Sort 2 1> }").F()

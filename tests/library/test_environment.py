"""Streams, arguments, files and rights belong to a run."""

import io
import sys
from pathlib import Path

import pytest

import refalpy
from refalpy import (
    Environment,
    Function,
    LimitExceeded,
    ProgramExit,
    R,
    RecognitionImpossible,
    W,
    evaluate,
    library,
    primitive,
)
from refalpy.library import Arg, Br, Card, Dg, Exit, Get, Open, Prout, Putout, System
from refalpy.vars import e_1

DATA = b"caf\xc3\xa9 \xff\xfe\r.\n\x00\xed\xa0\x80\n"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_output_follows_sys_stdout(monkeypatch):
    for text in ("one", "two"):
        monkeypatch.setattr(sys, "stdout", io.StringIO())
        Prout(text, 1, W.A, [2])
        assert sys.stdout.getvalue() == f"{text}1 A (2 )\n"


@pytest.mark.parametrize("classic", [False, True])
@pytest.mark.parametrize(
    "wrap", [lambda raw: raw, lambda raw: io.TextIOWrapper(raw, "utf-8", newline="\n")]
)
def test_every_byte_passes_through(classic, wrap):
    written = io.BytesIO()
    with Environment(stdin=wrap(io.BytesIO(DATA)), stdout=(out := wrap(written)), bytes=classic):
        evaluate(R(Prout[Card[()]], Prout[Card[()]]))
    assert written.getvalue() == DATA and not out.closed


@pytest.mark.parametrize(("classic", "length"), [(False, 9), (True, 10)])
def test_a_file_is_read_as_characters_or_as_bytes(classic, length):
    Path("data").write_bytes(DATA)
    with Environment(bytes=classic, arguments=["program", "é"]):
        Open("r", 1, "data")
        assert len(Get(1)) == length
        assert len(Arg(1)) == 1 + classic


Spin = Function("Spin")
Spin.define(R() ^ Spin[()])


@pytest.mark.parametrize(
    ("ending", "error"),
    [
        (Exit[3], ProgramExit),
        (Function("Never")[()], RecognitionImpossible),
        (Spin[()], LimitExceeded),
        (primitive(lambda: 1 / 0)[()], ZeroDivisionError),
    ],
)
def test_files_are_flushed_on_every_way_out(ending, error):
    with pytest.raises(error) as raised:
        evaluate(R(Open["w", 1, "out"], Putout[1, "kept"], ending), max_steps=100)
    assert Path("out").read_text() == "kept\n"
    assert not isinstance(raised.value, SystemExit)


def test_a_run_inside_a_primitive_shares_the_store_and_the_rights():
    Inner = primitive(lambda: Dg("k"))
    assert evaluate(R(Br["k=", 5], Inner[()])) == (5,)
    with Environment(allow_files=False), pytest.raises(RecognitionImpossible, match="withheld"):
        primitive(lambda: library.ExistFile("x"))()


@pytest.mark.parametrize(
    ("right", "name", "argument"),
    [
        ("allow_files", "Open", ("w", 1, "f")),
        ("allow_files", "Putout", (1, "x")),
        ("allow_files", "Get", (1,)),
        ("allow_files", "Sysfun", (2, "f", [80])),
        ("allow_files", "Sysfun", (1, "f")),
        ("allow_files", "RemoveFile", ("f",)),
        ("allow_files", "Mu", (W.Open, "w", 1, "f")),
        ("allow_files", "System", ("echo > f",)),
        ("allow_system", "System", ("echo > f",)),
        ("allow_system", "GetEnv", ("HOME",)),
    ],
)
def test_functions_can_be_withheld(right, name, argument):
    with Environment(**{right: False}), pytest.raises(RecognitionImpossible, match="withheld"):
        getattr(library, name)(*argument)
    assert list(Path().iterdir()) == []


def test_a_command_writes_to_the_runs_stream_in_order():
    with Environment(stdout=(out := io.StringIO())):
        assert evaluate(R(Prout["one"], System["echo two; exit 3"], Prout["three"])) == (3,)
    assert out.getvalue() == "one\ntwo\nthree\n"


def test_a_store_that_grows_without_end_meets_the_limit():
    Hoard = Function("Hoard")
    Hoard.define(R(e_1) ^ R(Br["k=", e_1], Hoard[e_1]))
    with pytest.raises(LimitExceeded, match="nodes"):
        evaluate(Hoard["x" * 50], max_nodes=10_000, max_steps=100_000)


@pytest.mark.parametrize("text", ["'open", "(a", "a)", "4294967296", "'\\q'"])
def test_sysfun_refuses_malformed_text(text):
    Path("f").write_text(text)
    with pytest.raises(RecognitionImpossible, match="'f'"):
        library.Sysfun(1, "f")


def test_an_inner_environment_cannot_give_back_a_right():
    with Environment(allow_files=False), Environment():
        process = refalpy.Process(library.ExistFile["x"])
        with pytest.raises(RecognitionImpossible, match="withheld"):
            library.ExistFile("x")
    assert process.run() is refalpy.State.NO_MATCH

"""The data's encoding, the time limit, warnings, and what Windows does differently."""

import errno
import io
import sys

import pytest

from refalpy.cli import main, running

ECHO = "$ENTRY Go { = <Prout <Upper <Card>>>; }"
LOOP = "$ENTRY Go { = <Go>; }"
SEARCH = f"""$ENTRY Go {{ = <F '{"a" * 300}'>; }}
F {{ e.1 e.2 e.3 e.4 e.5 s.X 'b' s.X e.1 e.2 e.3 e.4 e.6 = ; }}"""


def test_data_from_windows(command, write):
    for encoding in "utf-8-sig", "utf-16":
        assert command("run", write("a.ref", ECHO), stdin="я\r\n".encode(encoding)).out == "Я\n"
        assert command("repl", stdin="<Card>\r\nя\r\n".encode(encoding)).out == "'я'\n"


def test_the_datas_encoding_is_apart_from_the_sources(command):
    out, words = io.BytesIO(), ("eval", "<Prout <Card>> <Putout 0 'ю'> 'ю'")
    outcome = command(*words, "--data-encoding", "cp1251", stdin=b"\xff\n", stdout=out)
    assert (outcome.code, outcome.err) == (0, "ю\n")
    assert command("eval", "<Card>", "--encoding", "cp1251", stdin="я\n").out == "'я'\n"
    written = command(*words, "--data-encoding", "cp1251", stdin=b"\xff\n").out
    assert written.encode("utf-8", "surrogateescape") == "я\n'ю'\n".encode("cp1251")


def test_the_command_goes_on_from_where_python_has_read(command):
    def after_input(words):
        input()
        return main(words)

    assert command("eval", "<Card>", stdin="1\n2\n", through=after_input).out == "'2'\n"


@pytest.mark.parametrize(
    "options",
    [
        ["--data-encoding", "nonesuch"],
        ["--data-encoding", "cp1251", "--bytes"],
        ["--timeout", "nan"],
        ["--timeout", "-1"],
        ["--timeout", "soon"],
    ],
)
def test_wrong_options(command, options):
    outcome = command("eval", "1", *options)
    assert outcome.code == 2 and options[0] in outcome.err.splitlines()[-1]


@pytest.mark.parametrize("source", [LOOP, SEARCH], ids=["loop", "search"])
@pytest.mark.parametrize(
    "options", [[], ["--trace"], ["--profile"], ["--jobs", "1"], ["--engine", "vector"]]
)
def test_timeout(command, write, source, options):
    outcome = command("run", write("a.ref", source), "--timeout", "0.05", *options)
    assert outcome.code == 102
    assert "0.05 seconds" in outcome.err and outcome.err.endswith("raise --timeout\n")


def test_each_entry_has_its_own_time(command, write):
    outcome = command("repl", write("a.ref", LOOP), "--timeout", "0.2", stdin="<Go>\n<Add 1 2>\n")
    assert (outcome.code, outcome.out, outcome.err.count("--timeout")) == (0, "3\n", 1)


@pytest.mark.parametrize("options", [[], ["--jobs", "1"]])
def test_a_slow_build_is_reported_in_one_line(python, write, monkeypatch, options):
    monkeypatch.setenv("REFALPY_PURE", "1")
    script = (
        "import sys, refalpy.cli, refalpy.engine.machine.slow_build as build;"
        "build.PATIENCE_SECONDS = 0; sys.exit(refalpy.cli.main())"
    )
    source = "$ENTRY Go { = <F 20000>; } F { 0 = ; s.N = <F <Sub s.N 1>>; }"
    words = "run", write("a.ref", source), "--timeout", "600"  # A timed run looks up more often.
    _, err = python("-c", script, *words, *options).communicate()
    [line] = err.decode().splitlines()
    assert line.startswith("refalpy: warning: ") and "not compiled" in line


def test_windows_has_its_own_word_for_a_closed_pipe(command, monkeypatch):
    class Closed(io.BytesIO):
        def write(self, data):
            raise OSError(errno.EINVAL, "Invalid argument")

    assert command("eval", "<Prout 1>", stdout=Closed()).code == 1
    monkeypatch.setattr(sys, "platform", "win32")
    assert command("eval", "<Prout 1>", stdout=Closed()) == (141, "", "")


def test_windows_takes_few_workers(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert running._LazyPool(100)._max_workers == 61

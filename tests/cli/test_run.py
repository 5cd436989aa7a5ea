"""`refalpy run`: finding the files, the program's streams, and each way that a run ends."""

import contextlib
import errno
import gc
import io
import os
import sys
from pathlib import Path

import pytest

import refalpy
from refalpy.cli import main, run_main

ROOT = Path(__file__).parent.parent.parent
PROGRAMS = ROOT / "tests" / "refal5" / "programs"
MAIN = "$EXTERN Greet; $ENTRY Go { = <Greet <Arg 1>>; }"
LIBRARY = "$ENTRY Greet { e.Name = <Prout 'Hello, ' e.Name>; }"
COPY = """$ENTRY Go { = <Copy <Card>>; }
Copy { 0 = ; e.Line = <Prout e.Line> <Copy <Card>>; }"""
ENDLESS = "$ENTRY Go { = <Prout 'started'> <Grow>; } Grow { e.X = <Grow e.X A>; }"


@pytest.mark.parametrize("name", sorted(path.stem for path in PROGRAMS.glob("*.out")))
@pytest.mark.parametrize("form", ["source", "compiled"])
def test_the_shared_programs(command, name, form):
    def part(suffix):
        path = PROGRAMS / f"{name}.{suffix}"
        return path.read_text(encoding="utf-8") if path.exists() else ""

    files = [PROGRAMS / f"{name}.ref", *PROGRAMS.glob(f"{name}+*.ref")]
    if form == "compiled":
        assert command("compile", *files, "-o", "program.rasl") == (0, "", "")
        files = ["program"]
    code, out, _ = command("run", *files, stdin=part("in"))
    assert (code, out) == (int(part("exit").replace("fails", "101") or 0), part("out"))


def test_the_example(command):
    text = "To be, or not to be:\n\nthat is — вопрос\nnot to"
    expected = "be: 1\nis: 3\nnot: 1 4\nor: 1\nthat: 3\nto: 1 4\nвопрос: 3\n"
    assert command("run", ROOT / "examples" / "concordance", stdin=text) == (0, expected, "")


@pytest.mark.parametrize(
    ("main", "library", "names"),
    [
        ("main.ref", "lib.ref", "main.ref lib.ref"),
        ("main.ref", "lib.ref", "main+lib"),
        ("main.ref", "lib.ref", "main.ref+lib.ref lib"),
        ("MAIN.REF", "LIB.REF", "MAIN+LIB"),
        ("src/main.ref", "src/lib.ref", "src/main+lib"),
        ("c++/main.ref", "a+b.ref", "c++/main+a+b"),
        ("main.ref", "main/lib.txt", "main main/lib.txt"),
        ("main.ref", "lib.ref", "main --classic lib"),
    ],
)
def test_ways_to_name_the_files(command, write, main, library, names):
    write(main, MAIN), write(library, LIBRARY)
    assert command("run", *names.split(), "--", "you") == (0, "Hello, you\n", "")


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["mian.ref"], "mian.ref: no such file; did you mean main.ref?"),
        (["main+absent"], "absent: no such file"),
        (["main", "30"], "30: no such file; the program's own arguments go after --"),
        (["folder"], "folder is a directory; name the files in it"),
        ([""], "'': no such file"),
    ],
)
def test_a_file_that_is_not_there(command, write, names, message):
    write("main.ref", MAIN), write("folder/lib.ref", LIBRARY)
    assert command("run", *names) == (1, "", f"refalpy: {message}\n")


@pytest.mark.parametrize("options", [[], ["--max-steps", "99"]])
def test_everything_after_the_dashes_is_the_programs(command, write, options):
    write("a.ref", "$ENTRY Go { = <Prout (<Arg 0>) (<Arg 1>) (<Arg 2>) (<Arg 3>)>; }")
    outcome = command("run", *options, "a", "--", "--stats", "--", "é")
    assert outcome == (0, "(a.ref)(--stats)(--)(é)\n", "")


@pytest.mark.parametrize(("options", "end"), [([], "\n"), (["--bytes"], "\r\n")])
def test_data_keeps_every_byte(command, write, options, end):
    data = bytes(range(256)) + f"{end}я\n".encode()
    outcome = command("run", *options, write("copy.ref", COPY), stdin=data)
    assert outcome.out.encode("utf-8", "surrogateescape") == data


def test_options_for_source(command, write):
    write("old.ref", "$ENTRY Go { = <F 'я'>; } F { sX = <Prout sX>; }", "cp1251")
    assert command("run", "old", "--dotless", "--encoding", "cp1251") == (0, "я\n", "")
    write("new.ref", "$ENTRY Go { = <{ = <Prout Done>; }>; }")
    assert [command("run", "new", *option).code for option in ([], ["--classic"])] == [0, 1]


def test_a_compiled_program_remembers_bytes(command, write):
    write("a.ref", "$ENTRY Go { = <Prout <Lenw 'я' <Card>>>; }")
    command("compile", "--bytes", "a")
    assert command("run", "a.rasl", stdin="ю\n") == (0, "4 яю\n", "")


@pytest.mark.parametrize(("number", "code"), [("0", 0), ("7", 7), ("'-' 1", 255), ("258", 2)])
def test_the_programs_exit_code(command, write, number, code):
    write("a.ref", f"$ENTRY Go {{ = <Open 'w' 1 'log'> <Putout 1 'kept'> <Exit {number}>; }}")
    assert command("run", "a") == (code, "", "")
    assert Path("log").read_text() == "kept\n"


@pytest.mark.parametrize(
    ("source", "words"),
    [("$ENTRY Go { = e.X; }", "a.ref:1:15"), (MAIN, "Greet"), (LIBRARY, "Go")],
)
def test_errors_in_source(command, write, source, words):
    code, out, err = command("run", write("a.ref", source))
    assert (code, out) == (1, "")
    assert words in err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_failed_match_shows_the_call_and_the_lines(command, write, encoding):
    source = "$ENTRY Go { = <Prout <F 'я'>>; }\r\nF {\r\n  s.X, s.X : { A = ; };\r\n}"
    code, _, err = command("run", write("a.ref", source, encoding))
    assert code == 101
    assert "<F 'я'>" in err
    assert "F is defined at a.ref:2\n    2 | F {\n" in err
    assert "\n    3 | s.X, s.X : { A = ; };\n" in err
    assert "a.ref:1 calls F\n    1 | $ENTRY Go { = <Prout <F 'я'>>; }\n" in err


def test_a_built_in_function_fails_at_the_line_that_calls_it(command, write):
    code, _, err = command("run", write("a.ref", "$ENTRY Go {\n  = <Div 1 0>;\n}"))
    assert code == 101
    assert "a.ref:2 calls Div\n    2 | = <Div 1 0>;\n" in err


@pytest.mark.parametrize("change", [os.remove, lambda name: Path(name).write_text("* edited")])
def test_a_compiled_program_quotes_no_source_that_has_changed(command, write, change):
    command("compile", write("a.ref", "$ENTRY Go { A = ; }"))
    change("a.ref")
    code, _, err = command("run", "a.rasl")
    assert (code, err.splitlines()[-1]) == (101, "  Go is defined at a.ref:1")


def test_a_failure_that_dotless_would_cure_says_so(command, write):
    code, _, err = command("run", write("a.ref", "$ENTRY Go { = <F 'ab'>; } F { e1 = e1; }"))
    assert (code, "--dotless" in err) == (101, True)


@pytest.mark.parametrize("option", ["--max-steps", "--max-nodes"])
def test_limits_and_stats(command, write, option):
    code, out, err = command("run", write("a.ref", ENDLESS), option, "500", "--stats")
    assert (code, out) == (102, "started\n")
    assert err.startswith("steps: ")
    assert err.endswith(f"raise {option}\n")


@pytest.mark.parametrize(
    ("option", "call"), [("--no-files", "<Open 'w' 1 'made'>"), ("--no-system", "<GetEnv 'HOME'>")]
)
def test_withheld_functions(command, write, option, call):
    write("a.ref", f"$ENTRY Go {{ = {call}; }}")
    assert command("run", "a", option).code == 101
    assert not Path("made").exists()
    assert command("run", "a").code == 0


class Failing(io.BytesIO):
    def __init__(self, error):
        super().__init__()
        self.error = error

    def write(self, data):
        raise self.error


@pytest.mark.parametrize("words", ["run a", "eval 1", "disassemble a", "translate a", "run -h"])
def test_output_that_cannot_be_written(command, write, words):
    write("a.ref", "$ENTRY Go { = <Prout 1>; }")
    assert command(*words.split(), stdout=Failing(BrokenPipeError())) == (141, "", "")
    code, _, err = command(*words.split(), stdout=Failing(OSError(errno.ENOSPC, "Disk full")))
    assert code == 1
    assert "Disk full" in err


@pytest.mark.parametrize("words", ["run a", "disassemble a"])
def test_a_raw_stream_that_takes_a_little_at_a_time(command, write, words):
    class Slow(io.RawIOBase):
        taken = b""

        def write(self, data):
            self.taken += data[:3]
            return len(data[:3])

    write("a.ref", "$ENTRY Go { = <Prout 'all of it'>; }")
    assert command(*words.split(), stdout=(slow := Slow())).code == 0
    assert slow.taken.decode() == command(*words.split()).out


def test_a_host_keeps_its_streams_and_its_collector(write):
    write("a.ref", "$ENTRY Go { = <Prout 'я'>; }")
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert [main(["run", "a"]), main(["eval", "1"])] == [0, 0]
    assert out.getvalue() == "я\n1\n"
    assert gc.isenabled()
    assert gc.get_freeze_count() == 0


def test_run_main_reports_as_run_does(command, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["script.py", "one"])
    program = refalpy.loads("$ENTRY Go { = <Prout <Arg 0> ' ' <Arg 1>> <Go 1>; }")
    code, out, err = command(through=lambda _: run_main(program.Go))
    assert (code, out) == (101, "script.py one\n")
    assert "<Go 1>" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "usage: refalpy"),
        ("rnu a", "did you mean run?"),
        ("a.ref", "did you mean `refalpy run a.ref`?"),
        ("--stats run a", "options go after the command"),
        ("run", "FILE"),
        ("run a -x", "no option -x; the program's own arguments go after --"),
        ("run a --max-steps=-1", "0 or more"),
        ("run a --encoding hex", "not a known text encoding"),
    ],
)
def test_usage_errors(command, words, message):
    code, out, err = command(*words.split())
    assert (code, out) == (2, "")
    assert message in err


def test_version(command):
    code, out, _ = command("--version")
    assert (code, out.split()[0], "compiled" in out) == (0, "refalpy", refalpy.compiled)

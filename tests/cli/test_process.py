"""What only a real process shows: its imports, pipes, signals and terminal."""

import os
import select
import signal
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")
PATIENCE = 30  # Only so that a broken command cannot hang the suite.


def test_a_plain_run_imports_only_what_it_needs(python, write):
    write("a.ref", "$ENTRY Go { = <Prout <Card>> <Exit 3>; }")
    process = python("-X", "importtime", "-m", "refalpy", "run", "a", "--", "-x")
    out, err = process.communicate(b"\xff\r\xd1\x8f\n", PATIENCE)
    assert (process.returncode, out) == (3, b"\xff\r\xd1\x8f\n")
    imported = {line.split()[-1] for line in err.decode().splitlines()}
    assert "refalpy.cli.run" in imported
    unwanted = {"argparse", "difflib", "refalpy.source.rasl", "refalpy.source.translate"}
    unwanted |= {"refalpy.cli.progress", "refalpy.cli.pool", "refalpy.cli.quoting"}
    unwanted |= {"refalpy.runtime.process", "refalpy.engine.parallel"}
    assert imported & unwanted == set()


def test_a_closed_pipe_ends_a_trace(python, write):
    process = python("-m", "refalpy", "run", "--trace", write("a.ref", "$ENTRY Go { = <Go>; }"))
    assert b"<Go>" in process.stderr.readline()
    process.stderr.close()
    assert process.wait(PATIENCE) == 141


def test_a_closed_pipe_ends_quietly(python, write):
    process = python("-m", "refalpy", "run", write("a.ref", "$ENTRY Go { = <Prout 'yes'> <Go>; }"))
    assert process.stdout.readline() == b"yes\n"
    process.stdout.close()
    assert (process.wait(PATIENCE), process.stderr.read()) == (141, b"")


@pytest.mark.parametrize(
    ("name", "code", "message"), [("SIGINT", 130, b"refalpy: interrupted\n"), ("SIGTERM", 143, b"")]
)
def test_a_signal_loses_no_output(python, write, name, code, message):
    source = """$ENTRY Go { = <Open 'w' 1 'log'> <Putout 1 'kept'> <Prout 'printed'>
                              <Putout 0 'ready'> <Loop>; }
                Loop { = <Loop>; }"""
    # A suite that runs in the background inherits SIGINT as ignored.
    process = python(
        *("-m", "refalpy", "run", write("a.ref", source)),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    read_until(process.stderr.fileno(), b"ready\n")
    process.send_signal(getattr(signal, name))
    assert process.communicate(timeout=PATIENCE) == (b"printed\n", message)
    assert (process.returncode, Path("log").read_text()) == (code, "kept\n")


def read_until(descriptor, ending):
    seen = b""
    while not seen.endswith(ending):
        assert select.select([descriptor], [], [], PATIENCE)[0], seen
        piece = os.read(descriptor, 4096)
        assert piece, seen
        seen += piece
    return seen


def test_the_prompt_keeps_its_history(python):
    readline = pytest.importorskip("readline")
    if "libedit" in (readline.__doc__ or ""):
        pytest.skip("libedit has its own form of history file")
    Path("history").write_text("<Mul 6 7>\n")
    keyboard, terminal = os.openpty()
    process = python("-m", "refalpy", "repl", stdin=terminal, stdout=terminal, stderr=terminal)
    os.close(terminal)
    with open(keyboard, "wb", buffering=0) as keys:
        read_until(keyboard, b"refal> ")
        keys.write(b"\x10\n")  # Ctrl-P brings back the last line.
        read_until(keyboard, b"42\r\nrefal> ")
        keys.write(b"<Add 1\n")
        read_until(keyboard, b"...> ")
        keys.write(b"2>\n")
        read_until(keyboard, b"3\r\nrefal> ")
        keys.write(b":quit\n")
        assert process.wait(PATIENCE) == 0
    assert Path("history").read_text() == "<Mul 6 7>\n<Add 1\n2>\n:quit\n"

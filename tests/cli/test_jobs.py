"""`run --jobs`."""

import os
import signal
import time
from pathlib import Path

import pytest

import refalpy

PATIENCE = 30  # Only so that a broken command cannot hang the suite.
FIB = "Fib { 0 = 0; 1 = 1; s.N = <Add <Fib <Sub s.N 1>> <Fib <Sub s.N 2>>>; }"
heavy = pytest.mark.skipif(not refalpy.compiled, reason="the compiled build's run covers it")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["2", "--engine", "vector"], "--jobs does not go with --engine vector"),
        (["2", "--trace"], "--jobs does not go with --trace"),
        (["2", "--profile"], "--jobs does not go with --profile"),
        *(([count], "a whole number from 1") for count in ("0", "-1", "many", "9" * 20)),
    ],
)
def test_refusals(command, words, message):
    code, out, err = command("run", "--jobs", *words, "a.ref")
    assert (code, out) == (2, "")
    assert message in err


@heavy
@pytest.mark.parametrize(
    ("last", "options", "code"),
    [("<Exit 3>", [], 3), ("<Fib>", [], 101), ("<Fib 60>", ["--max-steps", "12000000"], 102)],
)
def test_it_ends_as_a_plain_run_does(command, write, last, options, code):
    write("a.ref", f"$ENTRY Go {{ = <Prout <Fib 29>> <Prout <Fib 30> <Step>> {last}; }} {FIB}")
    parallel = command("run", "--jobs", "2", *options, "a")
    assert parallel == command("run", *options, "a")
    assert parallel.code == code


def test_with_no_parallel_call_there_is_no_pool(python, write):
    write("a.ref", "$ENTRY Go { = <Prout 'hi'>; }")
    process = python("-X", "importtime", "-m", "refalpy", "run", "--jobs", "2", "a")
    out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out) == (0, b"hi\n")
    assert b"multiprocessing" not in err


def workers_of(process):
    psutil = pytest.importorskip("psutil")
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        children = psutil.Process(process.pid).children()
        workers = [each for each in children if "--multiprocessing-fork" in each.cmdline()]
        if len(workers) == 2:
            return workers
        time.sleep(0.01)
    pytest.fail("the workers did not start")


@heavy
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(
    ("name", "whom", "code", "message"),
    [
        ("SIGINT", "group", 130, b"refalpy: interrupted\n"),
        ("SIGTERM", "command", 143, b""),
        ("SIGKILL", "worker", 103, None),
        ("SIGKILL", "command", -9, None),
    ],
)
def test_no_worker_outlives_the_command(python, write, name, whom, code, message):
    write("a.ref", f"$ENTRY Go {{ = <Prout <Fib 90>>; }} {FIB}")
    # As the installed script has it. Workers import it again.
    Path("script").write_text(
        "import sys\nfrom refalpy.cli import main\nif __name__ == '__main__': sys.exit(main())"
    )
    process = python(
        *(("script",) if whom == "command" else ("-m", "refalpy")),
        *("run", "--jobs", "2", "a"),
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    workers = workers_of(process)
    send = os.killpg if whom == "group" else os.kill
    send(workers[0].pid if whom == "worker" else process.pid, getattr(signal, name))
    # The workers share the pipes, so these end only when the last of them has.
    out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out) == (code, b"")
    if code == 103:
        assert err.startswith(b"refalpy: ") and err.count(b"\n") == 1
    elif message is not None:
        assert err == message
        assert not any(worker.is_running() for worker in workers)

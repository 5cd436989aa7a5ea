"""The benchmark runs, and its programs give the right answers at tiny sizes. No time is judged."""

import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parent.parent / "benchmarks"
PYTHON = shlex.quote(sys.executable)
MACHINE_PARTS = ["python", "scaling", "boundary", "dispatch", "passes", "notation", "loading"]
MACHINE_PARTS += ["library"]
VALUE_PARTS = ["values", "values-scaling"]
SOURCE_PARTS = ["large", "source-scaling"]
VECTOR_PARTS = ["vector", "vector-scaling", "operations"]


def benchmark(*arguments):
    command = [sys.executable, BENCHMARKS / "run.py", "--tiny", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    "part", [*MACHINE_PARTS, *VECTOR_PARTS, *VALUE_PARTS, *SOURCE_PARTS, "searches", "parallel"]
)
def test_a_part_gets_the_right_answers(part):
    if part in ("python", *VALUE_PARTS):
        pytest.importorskip("matchpy")
        pytest.importorskip("koerce")
    done = benchmark(part)
    assert done.returncode == 0, done.stderr
    assert f"\n{part}: " in done.stdout
    assert done.stdout.endswith("Every answer was right.\n")


def test_a_measured_peer_replaces_the_recorded_one():
    peer = f"refal05={PYTHON} -m refalpy run {{file}} -- {{argument}} {{name}}"
    done = benchmark("workloads", "--peer", peer)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("against refal05") == 10
    assert "measured in this run: refal05.\n" in done.stdout
    assert "recorded in peers.tsv: refal5lambda_native, refal5lambda, intelib.\n" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["workloads", "--peer", "liar=echo {name}"], "the peer liar: fib 10 gave ['fib'], not"),
        (["workloads", "--peer", "lost=./no-such-refal"], "the peer lost: ./no-such-refal failed"),
        (["--peer", "nameless"], "is not NAME=COMMAND"),
        (["speed"], "there is no part speed"),
    ],
)
def test_a_fault_stops_the_run(arguments, message):
    done = benchmark(*arguments)
    assert done.returncode
    assert message in done.stderr


def test_the_answers_for_any_size_agree_with_the_recorded_output():
    answers = runpy.run_path(str(BENCHMARKS / "answers.py"))["ANSWERS"]
    for line in (BENCHMARKS / "workloads" / "peers.tsv").read_text().splitlines()[1:]:
        name, size, *_ = line.split("\t")
        recorded = (BENCHMARKS / "workloads" / f"{name}.out").read_text()
        assert str(answers[name](int(size))) == recorded.strip()

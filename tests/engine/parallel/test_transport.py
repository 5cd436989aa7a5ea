"""What crosses to another process, and what cannot."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from parallel_runs import PATIENCE, as_sequential, behind_gate, ending, heavy

import refalpy
from refalpy import primitive

pytestmark = heavy

SCRIPT = """
import multiprocessing, os, pathlib, time
from concurrent.futures import ProcessPoolExecutor
from refalpy import R, evaluate, primitive

@primitive(pure=True)
def Meet(n: int) -> int:
    pathlib.Path(str(n)).touch()
    while not (os.path.exists("0") and os.path.exists("1")):
        time.sleep(0.01)
    return os.getpid()

if __name__ == "__main__":
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        print(len(set(evaluate(R(Meet[0], Meet[1]), executor=pool))))
"""


def test_a_program_is_sent_to_a_worker_about_once(processes):
    @primitive(pure=True)
    def Slow(number: int) -> int:
        time.sleep(0.01)
        return number

    expression = " ".join(f"<Slow {n}>" for n in range(30))
    end = ending(behind_gate(processes, expression, Slow=Slow), processes)
    assert list(end.value) == list(range(30))
    assert processes.steps_made() > 0
    assert len(processes.orders) >= 20
    assert sum(order.carries for order in processes.orders) <= 8


def test_a_function_that_cannot_be_pickled_stays_local(processes):
    lock = threading.Lock()

    @primitive(pure=True)
    def Locked(number: int) -> int:
        with lock:
            return -number

    tokens = behind_gate(processes, "<Locked 1> <Locked 2>", Locked=Locked)
    with pytest.warns(RuntimeWarning, match="Locked stay local.*lock") as caught:
        assert list(as_sequential(processes, tokens).value) == [-1, -2]
    assert len(caught) == 1


# With -c, as in a notebook, a worker has no file to find the function in.
@pytest.mark.parametrize("words", [["script.py"], ["-c", SCRIPT]], ids=["file", "no file"])
def test_functions_defined_in_main(tmp_path, words):
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, "-W", "error", *words],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(Path(refalpy.__file__).parent.parent)},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert (done.stdout, done.stderr) == ("2\n", "")


class Fresh:
    pass


SENTINEL = Fresh()


def test_a_shared_object_is_never_replaced_by_a_copy(processes):
    Shared = primitive(lambda number: (time.sleep(0.01), SENTINEL)[1], name="Shared", pure=True)
    tokens = behind_gate(processes, "<Shared 1> <Shared 2> <Shared 3>", Shared=Shared)
    with pytest.warns(RuntimeWarning, match="Shared stay local.*Fresh") as caught:
        assert list(ending(tokens, processes).value) == [SENTINEL] * 3
    assert caught[0].filename.endswith("parallel_runs.py")


def test_a_new_object_comes_back_as_a_copy(processes):
    Make = primitive(lambda number: (time.sleep(0.01), Fresh())[1], name="Make", pure=True)
    end = ending(behind_gate(processes, "<Make 1> <Make 2>", Make=Make), processes)
    assert [type(each).__name__ for each in end.value] == ["Fresh", "Fresh"]
    assert processes.steps_made() > 0


def test_an_executor_must_be_an_instance():
    with pytest.raises(TypeError, match="Executor"):
        refalpy.evaluate(1, executor=ThreadPoolExecutor)

"""Pickles cross to a spawned process, from a script and from a module."""

import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest
from importable import Quadruple, call_and_keep

import refalpy
from refalpy import Function, Primitive, R, RecognitionImpossible
from refalpy.vars import s_n

SCRIPT = """
import pickle, sys
from refalpy import R, function, primitive
from refalpy.library import Mu
from refalpy.vars import s_n

STEP = 1

@primitive
def Less(n):
    return Fact[n - STEP]

@function
def Fact():
    return R(0) ^ 1 | R(s_n.of(lambda n: n > 0)) ^ s_n * Less[s_n]

sys.stdout.buffer.write(pickle.dumps((Fact, Mu)))
"""
READER = """
import pickle, sys
F, Mu = pickle.load(sys.stdin.buffer)
print(F(5), Mu(["Less"], 4))
"""


def python(*arguments, given=None):
    environment = {**os.environ, "PYTHONPATH": str(Path(refalpy.__file__).parent.parent)}
    command = [sys.executable, *arguments]
    done = subprocess.run(command, input=given, capture_output=True, env=environment, timeout=60)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def test_functions_of_a_script_open_without_it(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    assert python("-c", READER, given=python(tmp_path / "script.py")).split() == [b"120", b"6"]


def test_importing_refalpy_imports_no_pickling():
    check = "import sys, refalpy.library; print({'pickle', 'refalpy.pickling'} & {*sys.modules})"
    assert python("-c", check).strip() == b"set()"


def test_a_spawned_worker():
    factor, calls = 2, []
    Scale = Primitive(lambda n: calls.append(n) or n * factor)
    F = Function("F")
    F | R(s_n) ^ R(F, Scale[Quadruple[s_n]])
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:

        def call(*argument):
            return pool.submit(call_and_keep, F, *argument).result(60)

        assert call(1) == ((F, 8), True)
        assert call(2) == ((F, 16), True)
        with pytest.raises(RecognitionImpossible) as caught:
            call()
        assert caught.value.call.function is F
        factor = 3
        assert call(1) == ((F, 12), False)
        F | R(s_n) ^ F
        assert call(1) == ((F,), False)
    assert calls == []

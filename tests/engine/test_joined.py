"""The compiled compiler stands in for its sources only while they are unchanged."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import refalpy
from refalpy.engine import joined, ranges

PROBE = """
import refalpy
from refalpy.engine import ranges
from refalpy.engine.machine.compiler import sharing
print(ranges.__name__, sharing.WORTH_A_TABLE, refalpy.loads("$ENTRY Go { s.X = s.X; }").Go(5).value)
"""

needs_build = pytest.mark.skipif(not refalpy.compiled, reason="there is no compiled build")


def probe(folder, **variables):
    environment = {**os.environ, "PYTHONPATH": str(folder), **variables}
    command = [sys.executable, "-B", "-c", PROBE]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(Path(refalpy.__file__).parent, tmp_path / "refalpy")
    return tmp_path


def test_the_compiler_is_compiled_whenever_the_core_is():
    is_joined = ranges.__name__ == joined.BUILD
    assert is_joined == refalpy.compiled, "run: python setup.py build_ext --inplace"


@needs_build
def test_an_edit_takes_effect_without_a_build(copy):
    assert probe(copy) == [joined.BUILD, "4", "5"]
    assert probe(copy, REFALPY_PURE="1") == ["refalpy.engine.ranges", "4", "5"]
    with (copy / "refalpy/engine/machine/compiler/sharing.py").open("a") as file:
        file.write("WORTH_A_TABLE = 9\n")
    assert probe(copy) == ["refalpy.engine.ranges", "9", "5"]


@needs_build
def test_a_damaged_build_is_passed_over(copy):
    for build in (copy / "refalpy/engine").glob("_compiler.*"):
        build.write_bytes(b"no library")
    assert probe(copy) == ["refalpy.engine.ranges", "4", "5"]

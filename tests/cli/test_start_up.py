"""What a run imports, since each module adds to the start-up."""

import pickle

import pytest

import refalpy

LISTING = (
    "import sys; from refalpy.cli import main; main(['run', 'hello']);"
    "print(*sys.modules, file=sys.stderr)"
)
NEVER = ["argparse", "hashlib", "inspect", "pickle", "signal", "threading"]
NEVER += ["refalpy.pickling", "refalpy.engine.vector", "refalpy.engine.parallel"]
NOT_WARM = ["re", "enum", "typing", "refalpy.source.parser", "refalpy.source.lexer"]
NOT_WARM += ["refalpy.engine.ranges", "refalpy.engine.machine.compiler.sentences"]
NOT_WARM += ["refalpy.dsl", "refalpy.notation"]


def test_hello_world_imports_only_what_it_needs(python, write, monkeypatch, tmp_path):
    if not refalpy.compiled:
        pytest.skip("the source of the core imports more")
    monkeypatch.setenv("REFALPY_CACHE_DIR", str(tmp_path / "cache"))
    write("hello.ref", "$ENTRY Go { = <Prout 'Hello'>; }")
    for unwanted in NEVER, NEVER + NOT_WARM:
        out, modules = python("-S", "-c", LISTING).communicate()
        assert out == b"Hello\n"
        assert set(unwanted) & set(modules.decode().split()) == set()


@pytest.mark.parametrize(
    "program",
    [
        "from refalpy.library import Add; assert Add(1, 2) == (3,)",
        "from refalpy.library import Mu; assert Mu(['Add'], 1, 2) == (3,)",
        "from refalpy.library import Scope; assert Scope().Mu(['Add'], 1, 2) == (3,)",
        "from refalpy.library import *; assert New(1)[0](2) == (1,)",
        "from refalpy import Box; assert Box(1)(2) == (1,)",
        "import refalpy as r; assert isinstance(r.library.Add, r.dsl.Primitive)",
        "import refalpy as r; r.R; assert r.library.Add(1, 2) == (3,)",
        "import refalpy as r; assert r.loads('$ENTRY F { = &Add; }').F()[0](1, 2) == (3,)",
        "import refalpy as r; [getattr(r, name) for name in r.__all__]",
    ],
)
def test_any_first_use_brings_in_what_it_needs(program, python):
    assert python("-c", program).communicate() == (b"", b"")


def test_a_pickle_opens_in_a_process_that_has_imported_nothing(python):
    check = "import pickle, sys; assert pickle.load(sys.stdin.buffer)(1, 2) == (3,)"
    for callee in refalpy.library.Add, refalpy.Box(3):
        assert python("-c", check).communicate(pickle.dumps(callee)) == (b"", b"")

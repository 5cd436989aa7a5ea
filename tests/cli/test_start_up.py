"""What a run imports, since each module adds to the start-up."""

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


def test_hello_world_imports_only_what_it_needs(python, write, monkeypatch, tmp_path):
    if not refalpy.compiled:
        pytest.skip("the source of the core imports more")
    monkeypatch.setenv("REFALPY_CACHE_DIR", str(tmp_path / "cache"))
    write("hello.ref", "$ENTRY Go { = <Prout 'Hello'>; }")
    for unwanted in NEVER, NEVER + NOT_WARM:
        out, modules = python("-S", "-c", LISTING).communicate()
        assert out == b"Hello\n"
        assert set(unwanted) & set(modules.decode().split()) == set()

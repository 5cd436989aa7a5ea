"""A module that the first release translated keeps running, and is still what translation gives."""

import math
from pathlib import Path

from translating import imported, run, translation

HERE = Path(__file__).parent
# It is not named .py, so that no formatter rewrites it.
STORED = (HERE / "release1.txt").read_text(encoding="utf-8")


def test_the_stored_module_runs():
    module = imported(STORED)
    assert run(module.Go) == ("(a,b;c)(d)\n6 21 \n", 0)
    assert list(map(str, module.Kinds())) == ["Seven", "Real", "Function", "Sealed", "Word"]
    assert (module.Remember("ab").text, module.Remember().text) == ("", "ab")
    assert list(module.Pi()) == [math.pi]


def test_its_source_translates_to_the_same_text():
    source = (HERE / "release1.ref").read_text(encoding="utf-8")
    assert translation(("release1.ref", source)).text == STORED

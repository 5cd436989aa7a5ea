"""Every release opens the pickles of every earlier one.

A stored file never changes. For a new format, run this module to write one more.
"""

import pickle
import sys
from pathlib import Path

import pytest

from refalpy import Atom, Box, Expr, Function, Primitive, R, RefalError, Sealed, W, loads
from refalpy.pickling.members import VERSION
from refalpy.vars import s_n

HERE = Path(__file__).parent
SOURCE = """
$EXTERN Abs;
$ENTRY Go { s.F e.X = <Mu s.F e.X>; }
$ENTRY Adder { s.N = { s.X = <+ s.X s.N>; }; }
Rev { t.1 e.2 = <Rev e.2> t.1; = ; }
Size { (s.N), <Abs s.N> : s.A, s.A : { 0 = Zero; s._ = [Rev s.A]; }; }
"""
TERMS = ["ab", 1.5, W.Word, [2**70, []], Sealed((W.Tag, 1)), Atom("text")]


def caught(action, *arguments):
    try:
        action(*arguments)
    except RefalError as error:
        return error


def sample():
    program = loads(SOURCE, externs={"Abs": Primitive(abs, pure=True)})
    rules = R(s_n.of(int)) ^ s_n + 1
    Next = Function("Next").define(rules)
    Next.place = Next.sentences[0].place = None  # No path of this machine is stored.
    program.Go.sentences[0].result[0].callee.resolve(W.Abs).place = None
    return {
        "program": program,
        "closure": program.Adder(3).value,
        "function": Next,
        "box": Box(1, [2], name="B"),
        "expression": Expr([*TERMS, program.Go]),
        "notation": (s_n, R(s_n, 1), Next[1]),
        "error": caught(program.Adder, 1, 2),
        "source error": caught(loads, "F { = e.X; }"),
    }


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_stored_pickle_opens(version, monkeypatch):
    monkeypatch.setitem(sys.modules, "cloudpickle", None)
    stored = pickle.loads((HERE / f"format-{version}.pickle").read_bytes())
    program = stored["program"]
    assert program.Go(W.Rev, "abc").text == "cba"
    assert str(program.Go(W.Size, [-4])) == "[Rev 4]"
    assert stored["closure"](4).value == 7
    assert stored["function"](1).value == 2
    assert stored["box"].contents == (1, (2,))
    assert stored["expression"] == Expr([*TERMS, program.Go])
    assert list(map(repr, stored["notation"])) == ["s_n", "s.n 1", "<Next 1>"]
    assert stored["error"].call == program.Adder[1, 2]
    assert str(stored["error"]).startswith("no sentence of Adder fits <Adder 1 2>")
    assert str(stored["source error"].diagnostics[0]) == str(stored["source error"])


def test_a_later_format_is_refused():
    with pytest.raises(pickle.UnpicklingError, match="upgrade refalpy"):
        pickle.loads(b"crefalpy._pickling\nbundle\n(I%d\ntR." % (VERSION + 1))


if __name__ == "__main__":
    data = pickle.dumps(sample(), 5)
    with open(HERE / f"format-{VERSION}.pickle", "xb") as file:
        file.write(data)

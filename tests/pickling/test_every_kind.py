"""Every kind of public object works when it comes from an old pickle, and from a new one."""

import ast
import os
import pickle
import pickletools
import subprocess
import sys
from functools import cache
from pathlib import Path

import every_kind
import more_kinds
import pytest

import refalpy
from refalpy import (
    Atom,
    Environment,
    Function,
    Process,
    R,
    Sealed,
    State,
    W,
    dsl,
    evaluate,
    library,
    match,
    operators,
    trees,
)
from refalpy.pickling.names import NAMES, find
from refalpy.vars import e_1, s_n, s_x, t_x

HERE = Path(__file__).parent
STORED = pickle.loads((HERE / "more-kinds-1.pickle").read_bytes()) | {
    (kind, 5): data
    for kind, data in pickle.loads((HERE / "every-kind-1.pickle").read_bytes()).items()
}


def rules(sentences):
    return Function("F").define(sentences)


def dug(environment):
    with environment:
        library.Br("new=", 0)
        return str(library.Dgall())


def printed(environment):
    with environment:
        library.Prout("second")
    return environment.stdout.getvalue()


def arguments(environment):
    with environment:
        return library.Arg(1).text, environment.bytes, environment.allow_files, environment.encoding


def shows(view, text):
    return text in repr(view) and "<div" in view._repr_html_()


def awaits_never(early):
    with pytest.raises(refalpy.RefalError, match="Never is not defined"):
        early(0)
    return early(1) == (1, 1)


WORKS = {
    "W": lambda x: x is W,
    "word": lambda x: x is W.Name,
    "atom": lambda x: x == Atom("text"),
    "sealed": lambda x: type(x) is Sealed and x == Sealed((W.Tag, 1)),
    "expression": lambda x: x[:4] == ("a", "b", 1.5, (2**70, ())) and x[-1](1) == (2,),
    "R": lambda x: evaluate(x(1, [2])) == (1, (2,)),
    "RWITH": lambda x: rules(R(s_n) & s_n | (x | R(0) ^ 1))(0) == (1,),
    "variable": lambda x: match(R(x), 1)[s_x] == (1,),
    "restricted variable": lambda x: match(R(x), "12") and not match(R(x), "1a"),
    "form": lambda x: rules(R(s_n) ^ x)(0) == (0, (1, "a"), 3),
    "headed form": lambda x: rules(R() ^ (0, (x, 2)))() == (0, (1, 2)),
    "sealed form": lambda x: match(R(x), Sealed((W.Tag, 1)))[s_x] == (1,),
    "written call": lambda x: evaluate(x) == (2,),
    "angle call": lambda x: evaluate(x) == (2,),
    "arithmetic": lambda x: rules(R(s_n, e_1) ^ x)(3, 1) == (7,),
    "left side": lambda x: match(x, 1) and not match(x, 0),
    "sentences": lambda x: [str(rules(x)(n)) for n in range(3)] == ["Zero", "'odd'", "'even'"],
    "open sentence": lambda x: rules(x | R(1) ^ "odd")(3).text == "odd",
    "sentence with a closure": lambda x: rules(x)(1).value(2) == (3,),
    "function": lambda x: x(1) == evaluate(x[1], engine="vector") == (2,),
    "failing function": lambda x: x.failing and x(0) == (1,),
    "definition": lambda x: x(0) == (1,),
    "anonymous function": lambda x: x(0) == (1,),
    "closure": lambda x: x(4) == (7,),
    "primitive": lambda x: x.pure and x(-1) == (1,),
    "operator": lambda x: x is operators.add,
    "built-in": lambda x: x is library.Lenw,
    "Mu": lambda x: x(W.Add, 1, 2) == (3,),
    "scope": lambda x: x.Mu(W.Next, 1) == (2,),
    "box": lambda x: x(3) == (1, (2,)) and x.contents == (3,),
    "program": lambda x: x.Go(W.Rev, "ab").text == "ba" and x.Keep(1) == () != x.Keep(),
    "match": lambda x: x[e_1].text == "a",
    "call": lambda x: evaluate(x).text == "ba",
    "step": lambda x: x.number == 2 and str(x).startswith("<Mu Rev 'ab'> → <Rev 'ab'>"),
    "state": lambda x: x is State.DONE,
    "profile": lambda x: x["Rev"].steps == 3 and "Rev" in repr(x),
    "counts": lambda x: (x.calls, x.steps) == (3, 3),
    "purity": lambda x: not x and str(x).endswith("calls a function by name"),
    "environment": lambda x: arguments(x) == ("x", True, False, None),
    "used environment": lambda x: dug(x) == "('new=' 0) ('k=' (1 'a'))",
    "tree": lambda x: [ast.unparse(n) for n in trees.from_expr(x)["a"][1]] == ["x", "y"],
    "origin": lambda x: x.line == 3 and x == trees.Origin(),
    "node": lambda x: match(x, trees.to_expr(ast.Name("y")))[t_x],
    "no match": lambda x: str(x.call) == "<Adder 1 2>" and "no sentence of Adder" in str(x),
    "limit": lambda x: x.limit == "max_steps",
    "definition error": lambda x: type(x) is refalpy.DefinitionError and "s_x" in str(x),
    "source error": lambda x: str(x) == str(x.diagnostics[0]),
    "diagnostic": lambda x: x.line == 1 and "e.X" in str(x),
    "shape error": lambda x: type(x) is refalpy.ShapeError and str(x),
    "exit": lambda x: x.code == 3,
    "refusal": lambda x: type(x) is refalpy.NoMatch and str(x) == "why",
    "base error": lambda x: type(x) is refalpy.RefalError and str(x) == "what",
    "lost worker": lambda x: type(x) is refalpy.WorkerLost and str(x) == "gone",
    "explanation": lambda x: shows(x, "'+'"),
    "explained call": lambda x: shows(x, "Next"),
    "trace": lambda x: x.steps == 5 and shows(x, "Done after 5 steps: 'ba'"),
    "stepper": lambda x: shows(x.trace, "Done after 2 steps: 2"),
    "finished process": lambda x: (
        (x.run(), x.view, x.steps, x.profile["Br"].steps, str(x.store))
        == (State.DONE, (W.Done,), 3, 2, "('j=' 3) ('k=' 1 (2))")
    ),
    "environment after a run": lambda x: (
        printed(x) == "first\nsecond\n" and dug(x) == "('new=' 0) ('j=' 3) ('k=' 1 (2))"
    ),
    "dataclass": lambda x: trees.from_expr(x) == more_kinds.Point(1, 2),
    "stand-in": awaits_never,
    "spliced terms": lambda x: list(evaluate(x)[0]) == [W.Tag, *range(1000)],
    "public functions": lambda x: x == [getattr(refalpy, name) for name in more_kinds.FUNCTIONS],
    "public classes": lambda x: x == [dsl.Form, dsl.Definition, dsl.WrittenCall],
}


@cache
def todays():
    return every_kind.sample() | more_kinds.sample()


@pytest.mark.parametrize("kind", sorted({kind for kind, _ in STORED}))
def test_a_stored_pickle_works(kind):
    for protocol in 0, 2, 5:
        if (kind, protocol) in STORED:
            assert WORKS[kind](pickle.loads(STORED[kind, protocol]))


@pytest.mark.parametrize("kind", sorted(WORKS.keys() - {"public classes"}))
def test_a_new_pickle_names_only_the_stable_modules_and_works(kind):
    protocols = [protocol for protocol in (5, 2, 0) if (kind, protocol) in STORED]
    pickles = [pickle.dumps(todays()[kind], protocol) for protocol in protocols]
    # The states inside a bundle are bytes, which hold further pickles.
    for data in pickles[:1] + [x for _, x, _ in pickletools.genops(pickles[0]) if type(x) is bytes]:
        assert data.count(b"refalpy.") == data.count(b"refalpy.pickling\x94")
    assert WORKS[kind](pickle.loads(pickles[0]))
    assert len({type(pickle.loads(data)) for data in pickles}) == 1


def test_old_paths_open_in_a_process_that_has_imported_nothing():
    # Each is opened in a fork of its own, where there are forks, so that none prepares for another.
    code = """
import os, pickle, sys
def opens(data):
    if not hasattr(os, "fork"):
        return pickle.loads(data)
    if not os.fork():
        pickle.loads(data)
        os._exit(0)
    assert os.wait()[1] == 0
for data in pickle.load(sys.stdin.buffer):
    opens(data)
"""
    kinds = "R", "counts", "used environment", "stepper", "public functions"
    path = str(Path(refalpy.__file__).parent.parent)
    subprocess.run(
        [sys.executable, "-c", code],
        input=pickle.dumps([STORED[kind, 5] for kind in kinds]),
        env=os.environ | {"PYTHONPATH": path},
        check=True,
    )


def test_every_row_of_the_table_leads_somewhere():
    assert [name for name in NAMES if find(name) is None] == []


def test_a_module_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        __import__("refalpy._nothing")


def test_an_environment_pickles_while_it_is_in_use():
    with Environment(encoding="cp1251") as environment:
        library.Br("k=", 1)
        copy = pickle.loads(pickle.dumps(environment))
    assert (copy.encoding, dug(copy)) == ("cp1251", "('new=' 0) ('k=' 1)")


def test_an_unfinished_process_says_why_it_does_not_pickle():
    with pytest.raises(TypeError, match="until it is DONE, and it is PAUSED"):
        pickle.dumps(Process(operators.add[1, 2]))

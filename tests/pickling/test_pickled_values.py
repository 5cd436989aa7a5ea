"""Rules over Python's values, and what they give, go through pickles old and new."""

import ast
import copy
import copyreg
import pickle
import pickletools
import sys
import threading
from functools import cache
from pathlib import Path
from types import SimpleNamespace, TracebackType

import pytest
import value_kinds
from importable import afresh, again
from test_other_processes import python
from value_kinds import Add, Scaler, caught

from refalpy import P, RecognitionImpossible, evaluate, find, match, rewrite, rules
from refalpy.model.callees import interned
from refalpy.patterns import code, obj
from refalpy.pickling import names
from refalpy.vars import e_1, e_rest, s_a, t_x, t_y

STORED = pickle.loads((Path(__file__).parent / "value-kinds-1.pickle").read_bytes())
ANSWERS = [
    (Add(2, 3), Add(4, -3)),
    (Add("x", 2), Add("x", 0)),
    ({"k": 0, "other": 1}, {"k": 7, "other": 1}),
    ([1, "b", 2], (1, 2)),
    ([5, 5, 6], {"run": [5, 5]}),
    ("db_main", "main!"),
    ("long", ["long"]),
    (4, 3),
    (3, (3, 3)),
]


def does_everything(function):
    for value, answer in ANSWERS:
        assert function(value) == evaluate(function.call(value), engine="vector") == answer
    return function.__name__ == "everything" and function.__doc__.startswith("Has each")


def rewritten(rules, source):
    return ast.unparse(rewrite(rules, ast.parse(source)))


WORKS = {
    "P": lambda x: x is P,
    "imported function": lambda x: x is value_kinds.imported,
    "function": does_everything,
    "failing function": lambda x: x(8) == 4 and x._function.failing,
    "code function": lambda x: (
        rewritten(x, "len(a) == 0, lambda b=1: {0: b}") == "(not a, lambda b=1: b)"
    ),
    "method": lambda x: x.__get__(SimpleNamespace(factor=3, scale=str), None)([2]) == ["2"],
    "bound method": lambda x: x([[2]]) == [[6]],
    "instance": lambda x: x.scale(2) == 6,
    "R calling P": lambda x: x(8) == (4,),
    "form": lambda x: match(x, {}, 0, 0)[t_x] == 1,
    "result form": lambda x: (
        rewrite(P(s_a, t_x) ^ x, [3, Add(1, 1)], once="down") == [Add(4, 9), Add(0, 1)]
    ),
    "left side": lambda x: match(x, "abc") and not match(x, "ab"),
    "sentences": lambda x: rewrite(x, Add(0, Add("x", 0))) == "x",
    "sentence": lambda x: x.on_values and x.pattern[0].types == (Add,),
    "pieces": lambda x: (
        [match(P(*x), Add(5, 6), 2, 0, [1, 2], "ab", 1)[each] for each in (t_x, e_1, t_y)]
        == [5, "b", 1]
    ),
    "classes": lambda x: match(P(x.Add(t_x)), Add(1, 2))[t_x] == 1,
    "constructor": lambda x: match(P(x(t_x)), Add(1, 2))[t_x] == 1,
    "code": lambda x: [m[t_x].id for m in find(x, ast.parse("a + 0"))] == ["a"],
    "code sentence": lambda x: rewritten(x, "a = 1") == "del a",
    "call": lambda x: evaluate(x) == 3,
    "match": lambda x: (x[t_x], x[e_rest], x["e_rest"]) == (Add(1, 2), [3], [3]),
    "found run": lambda x: (x[t_x], x.value, x.path, x.span) == (2, [1, 2], ("a",), (1, 3)),
    "error": lambda x: "Add(left=1, right=[2])" in str(x) and x.call.function.name == "half",
    "public functions": lambda x: x == [rules, find, obj, code],
}
todays = cache(value_kinds.sample)


@pytest.mark.parametrize("kind", WORKS)
def test_a_stored_pickle_works(kind, monkeypatch):
    monkeypatch.setitem(sys.modules, "cloudpickle", None)
    interned.clear()
    assert WORKS[kind](pickle.loads(STORED[kind]))


@pytest.mark.parametrize("kind", WORKS)
def test_a_new_pickle_names_only_the_stable_module_and_works(kind, monkeypatch):
    monkeypatch.setitem(sys.modules, "cloudpickle", None)
    whole = pickle.dumps(todays()[kind], 5)
    for data in [whole] + [x for _, x, _ in pickletools.genops(whole) if type(x) is bytes]:
        stable = data.count(b"refalpy.pickling\x94") + data.count(b"refalpy.patterns\x94")
        assert data.count(b"refalpy.") == stable
    for protocol in 0, 5:
        assert WORKS[kind](afresh(todays()[kind], protocol))


@pytest.mark.parametrize("kind", WORKS)
def test_a_copy_works(kind):
    assert WORKS[kind](copy.copy(todays()[kind]))
    assert WORKS[kind](copy.deepcopy(todays()[kind]))


def test_every_name_leads_somewhere():
    assert [name for name in names.VALUE_NAMES if names.find(name) is None] == []


def test_a_function_is_one_object_in_a_process():
    function = todays()["function"]
    assert again(function) is copy.deepcopy(function) is function


def test_a_bound_method_goes_with_its_instance():
    scaler = Scaler(2)
    scaler.callback = scaler.scale
    for other in again(scaler), copy.deepcopy(scaler):
        other.factor = 5
        assert (other.callback(1), scaler.callback(1)) == (5, 2)


def test_a_match_keeps_what_its_values_share():
    row = [[1], [2]]
    found, other = again((match(P([t_x, e_rest]), row), row))
    assert found[t_x] is other[0]
    assert found.value is other


def test_lambdas_need_cloudpickle(monkeypatch):
    pytest.importorskip("cloudpickle")

    @rules
    def label():
        yield P(t_x.of(lambda value: value > 0)).when(lambda t_x: t_x < 9) ^ (
            lambda t_x: f"<{t_x}>"
        )

    assert afresh(label)(3) == "<3>"
    assert match(afresh(P(t_x).when(lambda t_x: t_x < 9)), 9) is None
    monkeypatch.setitem(sys.modules, "cloudpickle", None)
    with pytest.raises(pickle.PicklingError, match=r"the function label.*needs cloudpickle"):
        pickle.dumps(label)


def test_a_change_in_what_a_lambda_reads_is_a_redefinition():
    pytest.importorskip("cloudpickle")
    settings = {"step": 1}

    @rules
    def advance():
        yield P(t_x) ^ (lambda t_x: t_x + settings["step"])

    before = pickle.dumps(advance)
    assert again(advance) is pickle.loads(before) is advance
    settings["step"] = 2
    assert (again(advance)(0), pickle.loads(before)(0)) == (2, 1)


def test_a_local_class_goes_with_its_methods():
    cloudpickle = pytest.importorskip("cloudpickle")

    class Local:
        factor = 3

        @rules
        def scale(self):
            yield P(obj(Local)) ^ 0
            yield P(s_a) ^ s_a * self.factor

    data = cloudpickle.dumps(Local())
    interned.clear()
    other = pickle.loads(data)
    assert (other.scale(2), other.scale(other)) == (6, 0)


def test_an_error_arrives_though_its_value_cannot():
    error = again(caught(todays()["failing function"], threading.Lock()))
    assert type(error) is RecognitionImpossible
    assert "lock" in str(error)
    assert "lock" in repr(error.call)


def test_an_error_arrives_with_tblib_as_dask_installs_it(monkeypatch):
    support = pytest.importorskip("tblib.pickling_support")
    monkeypatch.setitem(copyreg.dispatch_table, RecognitionImpossible, support.pickle_exception)
    monkeypatch.setitem(copyreg.dispatch_table, TracebackType, support.pickle_traceback)
    error = again(todays()["error"])
    assert WORKS["error"](error)
    assert error.__traceback__ is not None


SCRIPT = """
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
import cloudpickle
from refalpy import P, rules
from refalpy.patterns import obj
from refalpy.vars import t_x

@dataclass
class Neg:
    inner: object

    @rules
    def wraps(self):
        yield P(obj(Neg)) ^ self.inner

@rules
def flip():
    yield P(obj(Neg, t_x)) ^ t_x
    yield P(t_x) ^ (lambda t_x: Neg(t_x))

if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        print(*pool.map(flip, [Neg(1), 2]), pool.submit(Neg(3).wraps, Neg(0)).result())
    with open(__file__ + ".pickle", "wb") as file:
        cloudpickle.dump((flip, Neg(4)), file)
"""
READER = """
import pickle, sys
flip, value = pickle.load(sys.stdin.buffer)
print(flip(value), value.wraps(flip(0)))
"""


def test_the_rules_of_a_script_know_its_classes_in_a_worker(tmp_path):
    pytest.importorskip("cloudpickle")
    (tmp_path / "script.py").write_text(SCRIPT)
    assert python(tmp_path / "script.py").split() == [b"1", b"Neg(inner=2)", b"3"]
    stored = (tmp_path / "script.py.pickle").read_bytes()
    assert python("-c", READER, given=stored).split() == [b"4", b"4"]

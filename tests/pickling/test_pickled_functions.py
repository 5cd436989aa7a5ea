"""Functions, primitives, closures and boxes go through plain `pickle`."""

import copy
import gc
import io
import math
import pickle
import sys
import threading
import weakref

import cloudpickle
import importable
import pytest
from importable import Extended, Quadruple, Twice, afresh, again

from refalpy import (
    RWITH,
    Box,
    Expr,
    Function,
    Primitive,
    R,
    RecognitionImpossible,
    W,
    function,
    library,
    loads,
    match,
    operators,
    primitive,
)
from refalpy.library.builtin import DEFINED
from refalpy.model.callees import interned
from refalpy.model.tree import Sentence
from refalpy.notebook.magic import Cells
from refalpy.source.module import Options
from refalpy.vars import e_1, e_2, s_f, s_n, s_x

SOURCE = """
$ENTRY Go { s.F e.X = <Mu s.F e.X>; }
$ENTRY Adder { s.N = { s.X = <+ s.X s.N>; }; }
Rev { t.1 e.2 = <Rev e.2> t.1; = ; }
Sign { s.N, <Compare s.N 0> : { '0' = Zero; s._ = [Rev s.N]; }; }
"""


@pytest.fixture
def no_cloudpickle(monkeypatch):
    monkeypatch.setitem(sys.modules, "cloudpickle", None)


def constant(value):
    return Function("Constant").define(R() ^ value)


def test_what_has_a_name_goes_by_it(no_cloudpickle):
    named = [*DEFINED.values(), *(getattr(operators, n) for n in [*operators.__all__, "operand"])]
    for callee in [*named, Twice, Quadruple, Extended]:
        assert afresh(callee) is callee
        assert len(pickle.dumps(callee)) < 100


def test_an_importable_function_goes_by_value_once_it_is_changed(monkeypatch):
    @function
    def Changed():
        return R(0) ^ 0

    Changed.__module__, Changed.__qualname__ = "importable", "Changed"
    monkeypatch.setattr(importable, "Changed", Changed, raising=False)
    assert afresh(Changed) is Changed
    Changed |= R(1) ^ 2
    restored = afresh(Changed)
    assert restored is not Changed and restored(1).value == 2


def test_a_module_registered_with_cloudpickle_goes_by_value():
    cloudpickle.register_pickle_by_value(importable)
    try:
        restored = afresh(Quadruple)
    finally:
        cloudpickle.unregister_pickle_by_value(importable)
    assert restored is not Quadruple and restored(2).value == 8


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_program_from_source_needs_no_cloudpickle(protocol, no_cloudpickle):
    original = loads(SOURCE)
    original.Go(W.Rev, "abc")  # What this compiles must stay behind.
    program, closure = afresh((original, original.Adder(3).value), protocol)
    assert program.Go is not original.Go and repr(program) == repr(original)
    assert program.Go(W.Rev, "abc").text == "cba"
    assert str(program.Go(W.Sign, 4)) == str(original.Go(W.Sign, 4))
    assert closure(4).value == program.Adder(3).value(4).value == 7
    assert str(program.Adder) == str(original.Adder)
    assert str(program.Go.place) == str(original.Go.place)


def test_restrictions_by_type_need_no_cloudpickle(no_cloudpickle):
    Kind = Function("Kind") | R(s_x.of(int | float)) ^ 1 | R(s_x.of(str.isdigit)) ^ 2 | R(s_x) ^ 3
    restored = afresh(Kind)
    assert [restored(term).value for term in (1.5, "7", True, "x")] == [1, 2, 3, 3]
    assert afresh(Primitive(math.sqrt))(9).value == 3


def test_python_code_without_cloudpickle_names_the_function_and_the_extra(no_cloudpickle):
    with pytest.raises(pickle.PicklingError, match=r"primitive Half: .*refalpy\[parallel\]"):
        pickle.dumps(constant(Primitive(lambda n: n / 2, name="Half")[1]))
    Odd = Function("Odd").define(R() ^ 0, R(s_x.of(lambda n: n % 2)) ^ 1)
    with pytest.raises(pickle.PicklingError, match="restriction <lambda> in the function Odd: "):
        pickle.dumps(constant(R(Odd[1], constant(1))))


def test_a_symbol_that_cannot_be_pickled_names_its_function():
    # From Python 3.14 on, notes follow the message.
    with pytest.raises(pickle.PicklingError, match=r"(?m)the function Constant: .*lock' object$"):
        pickle.dumps(Function("Outer").define(R() ^ constant(threading.Lock())[()]))


def test_a_cycle_through_a_primitive_keeps_its_settings():
    Down = Function("Down", failing=True)

    @primitive(pure=True, failing=True)
    def Next(text: str, n=1):
        """One less."""
        return Down[len(text) - n]

    Down | R(0) ^ W.Done | R(s_n.of(lambda n: n > 0)) ^ Next[["ab"], 2]
    down, following = afresh((Down, Next))
    assert down is not Down and down(5).value is W.Done and down.failing
    assert (following.pure, following.failing, following.__doc__) == (True, True, "One less.")
    assert following(["a"]).value is W.Done


def test_an_anonymous_function_comes_back_as_a_function():
    assert afresh(RWITH | R(s_n) ^ s_n + 1)(1).value == 2


def test_the_mu_of_a_python_module_takes_the_names_along():
    assert afresh(library.Mu)(W.Quadruple, 1).value == 4
    scope = afresh(library.Scope(lambda: {"One": constant(1), "other": threading.Lock()}))
    assert scope.Mu(W.Residue, W.One).value == 1


def test_functions_of_cells_leave_the_notebook_behind():
    lock = threading.Lock()
    namespace = {"add_one": lambda n: n + 1, "locked": lambda: lock.locked()}
    cells = Cells(namespace, lambda file: True)
    cells.run("Go { 1 = <Later>; 2 = <Never>; e.X = <Mu e.X>; }", "cell", Options())
    assert namespace["Go"](W.add_one, 1).value == 2
    namespace["Later"] = lambda: 7
    restored = afresh(namespace["Go"])
    assert restored(1).value == 7 and restored(["add-one"], 1).value == 2
    with pytest.raises(RecognitionImpossible, match="the function Never is not defined"):
        restored(2)


def test_a_long_chain_of_functions_is_written_once():
    chain = [constant(1)]
    for _ in range(5_000):
        chain.append(Function("Link").define(R() ^ chain[-1][()]))
    interned.clear()
    data = pickle.dumps([chain[2_500], *reversed(chain)])
    assert len(data) < 300 * len(chain)
    interned.clear()
    restored = pickle.loads(data)
    assert restored[0] is restored[2_501] is not chain[2_500]
    assert restored[1].sentences[0].result[0].callee is restored[2]
    assert restored[-20]().value == 1


def test_deep_blocks():
    sentence = Sentence((), (), (1,))
    for _ in range(1_000):
        sentence = Sentence((), (), (), (sentence,))
    Deep = Function("Deep")
    Deep._sentences = (sentence,)
    assert afresh(Deep)().value == 1


def test_a_long_chain_of_closures():
    Wrap = Function("Wrap") | R(0, s_f) ^ s_f
    Wrap |= R(s_n, s_f) ^ Wrap[s_n - 1, (RWITH | R(s_x) ^ s_f[s_x + 1])]
    assert afresh(Wrap(3_000, operators.neg).value)(0).value == -3_000


def test_a_function_is_one_object_in_a_process():
    One = constant(1)
    data = pickle.dumps(Expr([One, [One]]))
    assert pickle.loads(data) == (One, (One,))
    gone = weakref.ref(One)
    del One
    gc.collect()
    assert gone() is None
    assert pickle.loads(data)[0] is pickle.loads(data)[0]


def test_a_stale_pickle_gives_copies():
    Inner = constant(1)
    Outer = Function("Outer").define(R() ^ Inner[()])
    data = pickle.dumps(Outer)
    Inner | R() ^ 2
    old = pickle.loads(data)
    assert (old().value, Outer().value) == (1, 2)
    assert again(Outer) is Outer and again(old) is old


def test_a_change_in_what_a_body_reads_is_a_redefinition():
    factor = 2
    Scale = Primitive(lambda n: n * factor)
    data = pickle.dumps(Scale)
    assert again(Scale) is pickle.loads(data) is Scale
    factor, One = 3, constant(1)
    assert again([One, Scale]) == [One, Scale]
    assert pickle.loads(data)(1).value == 2


def test_a_box_comes_back_as_a_copy_that_its_functions_share():
    box = Box(1, name="Counter")
    assert again(box) is not box
    box.contents = (box, [2])
    Read, restored = afresh((constant(library.Rdr[box]), box))
    assert restored.name == "Counter" and Read() == (restored, (2,))
    restored.contents = 5
    assert Read().value == 5 and box.contents == (box, (2,))


def test_picklers_that_overlap_each_write_all_that_they_need():
    One, Two = constant(1), constant(2)
    file = io.BytesIO()
    pickler = pickle.Pickler(file)
    pickler.dump(One)
    between = pickle.dumps((One, Two))
    pickler.dump(Two)
    interned.clear()
    unpickler = pickle.Unpickler(io.BytesIO(file.getvalue()))
    assert [unpickler.load()().value for _ in range(2)] == [1, 2]
    interned.clear()
    assert [each().value for each in pickle.loads(between)] == [1, 2]


def test_a_copy_of_a_callee_is_itself():
    for callee in (constant(1), Twice, Box(), library.Mu, loads(SOURCE).Adder(1).value):
        assert copy.copy(callee) is copy.deepcopy(callee) is callee


@pytest.mark.parametrize("duplicate", [copy.deepcopy, afresh])
def test_a_pattern_that_match_has_used(duplicate):
    for pattern in (e_1, e_1.of(int), R(e_1, e_2.of(lambda n: False)), R(e_1).when(e_1 == 1)):
        assert match(pattern, 1)[e_1] == (1,)
        assert duplicate(pattern)._search is None
        assert match(duplicate(pattern), 1)[e_1] == (1,)
    assert duplicate(Twice[1, [2]]) == Twice[1, [2]]

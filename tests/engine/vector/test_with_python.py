"""Closures, failure, primitives, boxes, threads and redefinition, on the vector engine."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from vectors import run, value_of

from refalpy import (
    RWITH,
    Box,
    Closure,
    Function,
    NoMatch,
    Process,
    R,
    RecognitionImpossible,
    W,
    anonymous,
    explain,
    function,
    primitive,
    stepper,
    trace,
)
from refalpy.library import Gtr, New, Ptr, Rdr, Swr
from refalpy.operators import neg
from refalpy.vars import e_, e_1, e_2, s_1, s_f, s_n, s_x, t_1


@function
def Map():
    return R(s_f, t_1, e_2) ^ R(s_f[t_1], Map[s_f, e_2]) | R(s_f) ^ R()


@function
def Adder():
    return R(s_n) ^ (RWITH | R(s_x) ^ s_x + s_n)


def test_a_variable_calls_a_function_a_primitive_or_a_closure():
    assert run(Map[Function("Twice").define(t_1 ^ R(t_1, t_1)), "ab"]).text == "aabb"
    assert run(Map[neg, 1, 2]) == (-1, -2)
    assert run(Map[Adder[10], 1, 2]) == (11, 12)
    with pytest.raises(RecognitionImpossible, match="does not start with a function"):
        run(Map[1, 2])


def test_closures_pass_between_the_engines_and_python():
    one, two = run(Adder[1]).value, Adder(2).value
    assert isinstance(one, Closure)
    assert (one(10), Map(one, 10), run(Map[two, 10])) == ((11,), (11,), (12,))
    Apply = primitive(lambda closure, n: closure(n))
    assert run(Apply[Adder[5], 1]).value == 6


def test_a_closure_captures_through_another():
    Curry = Function("Curry")
    Curry | R(e_1) ^ (RWITH | R(t_1) ^ (RWITH | R(e_2) ^ R(e_2, t_1, e_1)))
    inner = run(run(Curry["ab", [0]]).value[[1]]).value
    assert run(inner[2]) == inner(2) == (2, (1,), "a", "b", (0,))


def test_a_closure_is_itself_after_a_visit_to_python():
    Through = primitive(lambda term: term)
    Same = Function("Same").define(R(s_f) & Through[s_f] | s_f ^ True, e_ ^ False)
    assert run(Same[Adder[1]]).value is True


@function(failing=True)
def Half():
    return R(s_n).when(s_n % 2 == 0) ^ s_n // 2


@primitive(failing=True)
def PythonHalf(n):
    if n % 2:
        raise NoMatch
    return n // 2


@function(failing=True)
def FarHalf():
    return R(0, s_n) ^ Half[s_n] | R(s_x, s_n) ^ FarHalf[s_x - 1, s_n] + 0


def first_half(call):
    return Function("First").define(R(e_, s_n, e_) & call | R(s_1) ^ s_1 | R(e_) ^ W.Nothing)


FAILING = {
    "function": Half[s_n],
    "primitive": PythonHalf[s_n],
    "inner call": Half[s_n] + 0,
    "anonymous": anonymous(R(s_x).when(s_x % 2 == 0) ^ s_x // 2, failing=True)[s_n],
    "returned call": primitive(lambda n: Half[n], failing=True)[s_n],
    "from deep down": FarHalf[2000, s_n],
}


@pytest.mark.parametrize("name", FAILING)
def test_failure_makes_the_condition_backtrack(name):
    assert run(first_half(FAILING[name])[1, 3, 8, 10]).value == 4
    assert run(first_half(FAILING[name])[1, 3]).value is W.Nothing


def test_a_failure_that_nothing_may_catch_names_its_call():
    Strict = Function("Strict").define(R(2) ^ 1)
    for call, culprit in (first_half(Strict[s_n])[1, 2], Strict[1]), (Map[Half, 2, 3], Half[3]):
        with pytest.raises(RecognitionImpossible) as raised:
            run(call)
        assert raised.value.call == culprit


def test_a_primitive_returns_calls_to_any_depth():
    Again = primitive(lambda n: R([Sum[n - 1]], "x"))
    Sum = Function("Sum").define(R(0) ^ 0, R(s_n) & Again[s_n] | R([s_x], "x") ^ s_x + s_n)
    assert run(Sum[3000]).value == sum(range(3001))


@pytest.mark.parametrize("back", [run, lambda call: call.function(*call.argument)])
def test_a_primitive_enters_an_engine_again(back):
    Back = primitive(lambda n: back(Sum[n - 1]))
    Sum = Function("Sum").define(R(0) ^ 0, R(s_n) ^ s_n + Back[s_n])
    assert run(Sum[50]).value == 1275


@pytest.mark.parametrize("depth", [0, 2000])
@pytest.mark.parametrize("kind", [KeyError, StopIteration, GeneratorExit])
def test_an_exception_from_a_primitive_comes_out_as_it_is(kind, depth):
    error = kind("mine")

    @primitive
    def Raise(n):
        raise error

    Dive = Function("Dive")
    Dive.define(R(0) ^ R(Raise[7], 1), R(s_n) & Dive[s_n - 1] | e_1 ^ e_1)
    with pytest.raises(kind) as raised:
        run(Dive[depth])
    assert raised.value is error
    if isinstance(error, Exception):
        assert error.__notes__ == ["in the Refal call <Raise 7>"]


def test_boxes_are_shared_with_python():
    box = run(New["ab"]).value
    assert isinstance(box, Box)
    contents = run(R(Ptr[box, 1], [Rdr[box]], [Swr[box, 2]], [Gtr[box]], [Rdr[box]]))
    assert contents == (("a", "b", 1), ("a", "b", 1), (2,), ())
    box.contents = 0
    assert run(Map[box, 1, 2]) == (0, 1) and box.contents == (2,)
    assert value_of("(<B 1>) (<B 2>) (<Mu B>)", "$SWAP B;") == "() (1) (2)"


def test_threads_compile_and_run_one_function_at_once():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            for _ in range(5):
                # Each run grows the same literal, whose margins none may take.
                Fill = Function("Fill")
                Fill.define(R(0, s_x) ^ "a literal", R(s_n, s_x) ^ R(s_x, Fill[s_n - 1, s_x], s_x))
                results = pool.map(run, [Fill[300, letter] for letter in "uvwxyz"])
                assert [each.text for each in results] == [
                    f"{letter * 300}a literal{letter * 300}" for letter in "uvwxyz"
                ]
    finally:
        sys.setswitchinterval(interval)


def test_callers_see_a_redefinition_that_changes_the_formats():
    Inner = Function("Inner").define(R(s_1, e_1) ^ s_1)
    Outer = Function("Outer").define(R(e_1) ^ R([Inner[e_1]]))
    assert run(Outer[1, 2]) == ((1,),)
    Inner.define(R(e_1, s_1) ^ R(s_1, e_1, s_1))
    assert run(Outer[1, 2]) == ((2, 1, 2),)
    Inner | R() ^ W.Added
    assert run(Outer[()]) == ((W.Added,),)


def test_a_function_may_be_redefined_while_it_waits():
    @primitive
    def Redefine():
        Waiter.define(R() ^ W.New)
        return Waiter[()]

    Waiter = Function("Waiter").define(R() & Redefine[()] | e_1 ^ R(W.Old, 2.5, e_1))
    assert run(Waiter[()]) == (W.Old, 2.5, W.New)
    assert run(Waiter[()]) == (W.New,)


@pytest.mark.parametrize("tool", [Process, trace, stepper, explain])
def test_stepping_belongs_to_the_list_machine(tool):
    with pytest.raises(ValueError, match=f"{tool.__name__} cannot .* belongs to the list machine"):
        tool(Adder[1], engine="vector")
    with pytest.raises(ValueError, match="there is no engine 'lisp'"):
        tool(Adder[1], engine="lisp")
    assert repr(tool(Half[2], engine="machine")) == repr(tool(Half[2]))


@pytest.mark.parametrize("x", [7, -7, 0, 2.5, True, 1 << 3000], ids=lambda x: str(x)[:5])
def test_nested_arithmetic_takes_ints_and_other_numbers_alike(x):
    Mix = Function("Mix").define(R(s_x) ^ (s_x * 3 + s_x // 2 - 1) % 1000)
    value, expected = run(Mix[x]).value, (x * 3 + x // 2 - 1) % 1000
    assert (value, type(value)) == (expected, type(expected))


def test_an_int_divided_by_zero_raises():
    for divisor in 0, s_x - s_x:
        with pytest.raises(ZeroDivisionError):
            run(Function("Divide").define(R(s_x) ^ (s_x + 1) // divisor)[1])

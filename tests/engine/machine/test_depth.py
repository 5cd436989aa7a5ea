"""Neither deep recursion nor deep data uses Python's stack."""

import pickle

import pytest

import refalpy
from refalpy import RWITH, Function, R, RecognitionImpossible, W, function, match, primitive
from refalpy.vars import e_1, s_f, s_m, s_n, t_1, t_2

# The source build is a hundred times slower, and its stack is the same at any depth.
CALLS = 1_000_000 if refalpy.compiled else 20_000
NESTING = 100_000


@function
def Count():
    return R(0) ^ 0 | R(s_n) ^ Count[s_n - 1] + 1


@function
def CountInCondition():
    return R(0) ^ 0 | R(s_n) & CountInCondition[s_n - 1] | s_m ^ s_m + 1


@function
def CountInClosure():
    return R(0, s_f) ^ s_f[0] | R(s_n, s_f) ^ CountInClosure[s_n - 1, RWITH | R(s_m) ^ s_f[s_m + 1]]


@function
def Same():
    return R(e_1) ^ e_1


@pytest.mark.parametrize("arguments", [(Count,), (CountInCondition,), (CountInClosure, Same)])
def test_recursion_goes_a_million_deep(arguments):
    counter, *rest = arguments
    assert counter(CALLS, *rest).value == CALLS


def nested(depth):
    term = ["x"]
    for _ in range(depth - 1):
        term = [term]
    return term


def depth_of(term):
    depth = 0
    while type(term) is tuple:
        term, depth = term[0], depth + 1
    return depth


def test_deep_data_is_converted_copied_compared_printed_and_freed():
    Both = Function("Both").define(R(t_1, t_1) ^ R(t_1, W.Same), R(t_1, t_2) ^ False)
    Check = Function("Check").define(R(t_1) ^ Both[t_1, t_1])
    result = Check(nested(NESTING))
    assert depth_of(result[0]) == NESTING and result[1] is W.Same
    assert str(result) == "(" * NESTING + "'x'" + ")" * NESTING + " Same"
    assert pickle.loads(pickle.dumps(result)) == result


def test_deep_data_passes_through_primitives_closures_and_match():
    Through = primitive(lambda term: (term,))
    Capture = Function("Capture").define(R(t_1) ^ (RWITH | R() ^ Through[t_1]))
    assert depth_of(Capture(nested(NESTING)).value().value) == NESTING
    assert depth_of(match(R([t_1]), nested(NESTING))[t_1].value) == NESTING - 1


def test_a_rule_may_hold_deep_data():
    depth = 3000
    Deep = Function("Deep").define(R(nested(depth)) ^ R(nested(depth + 1)))
    assert depth_of(Deep(nested(depth)).value) == depth + 1


def test_a_failure_on_deep_data_is_reported_briefly():
    with pytest.raises(RecognitionImpossible) as raised:
        Function("Never")(nested(NESTING))
    assert len(str(raised.value)) < 1000
    assert depth_of(raised.value.call.argument.value) == NESTING

"""What passes a test, and what a test's exception does."""

import numpy
import pytest
import sympy

from refalpy import Function, R, evaluate, match, matches, primitive
from refalpy.vars import e_1, s_a, s_x


def exhausted(term):
    return next(iter([]))


@pytest.mark.parametrize("pattern", [R(s_x.of(exhausted)), R(e_1.of(exhausted))])
def test_a_predicates_stop_iteration_comes_out(pattern):
    with pytest.raises(StopIteration):
        match(pattern, "z")
    # From an iterator it would pass for the end of the matches.
    with pytest.raises(RuntimeError) as caught:
        list(matches(pattern, "z"))
    assert type(caught.value.__cause__) is StopIteration


@pytest.mark.parametrize("engine", ["machine", "vector"])
@pytest.mark.parametrize("number", [numpy.float64, numpy.int32, sympy.Integer, sympy.Float])
@pytest.mark.parametrize("by_primitive", [False, True])
def test_other_libraries_booleans_count(engine, number, by_primitive):
    Positive = primitive(lambda n: n > 0)
    first = R(s_a).when(Positive[s_a]) if by_primitive else R(s_a).when(s_a > 0).when(s_a == s_a)
    Sign = Function("Sign").define(first ^ 1, R(s_a).where(s_a > 0, False) ^ 0)
    assert evaluate(R(Sign[number(5)], Sign[number(-5)]), engine=engine) == (1, 0)


def test_numpys_boolean_is_a_boolean_in_an_argument():
    assert match(R(True, [False]), numpy.True_, [numpy.False_]) is not None
    assert match(R(s_x), sympy.true)[s_x].value is sympy.true

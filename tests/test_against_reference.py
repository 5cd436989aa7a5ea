"""The list machine agrees with the naive evaluator on generated patterns and programs."""

import random
from collections import Counter

import pytest
from hypothesis import given, reject
from reference import Closure, Group, Reference, Stuck, TooCostly, group, same
from strategies import matching_cases, programs, write_matching_case, write_program

import refalpy.vars
from refalpy import (
    Function,
    LimitExceeded,
    R,
    RecognitionImpossible,
    Sealed,
    Word,
    evaluate,
    matches,
)
from refalpy.model.callees import Callee, ClosureBase
from refalpy.model.tree import END, OPEN, Begin, Var, flatten
from refalpy.model.values import as_expr, call_of


def variable_named(name):
    return getattr(refalpy.vars, name.replace(".", "_"))


def in_notation(item):
    if type(item) is Var:
        variable = variable_named(item.name)
        for test in item.restrictions:
            variable = variable.of(test.accepts)
        return variable
    if type(item) is not Group:
        return item
    inside = [in_notation(inner) for inner in item.items]
    return inside if item.opener is OPEN else Sealed(inside)


def comparable(term):
    """Put a name in place of each function, since each evaluator has its own kind of closure."""
    if type(term) is tuple or type(term) is Sealed:
        return type(term)(map(comparable, term))
    if isinstance(term, Closure | ClosureBase):
        term = term.function
    return Word(f"&{term.name}") if isinstance(term, Callee) else term


def assert_same(actual, expected):
    actual, expected = comparable(tuple(actual)), comparable(tuple(expected))
    assert same(actual, expected), f"{as_expr(actual)} instead of {as_expr(expected)}"


@given(matching_cases)
def test_all_matches_come_in_the_same_order(case):
    pattern, subject = case
    try:
        expected = list(Reference(fuel=5000).matches(pattern, subject))
    except TooCostly:
        reject()
    actual = list(matches(R(*map(in_notation, group(pattern))), as_expr(subject)))
    assert len(actual) == len(expected)
    for found, bindings in zip(actual, expected, strict=True):
        for name, value in bindings.items():
            assert_same(found[variable_named(name)], value)


def run_reference(function, argument):
    """Give the result, or the exception, and the number of steps."""
    reference = Reference()
    try:
        return reference.evaluate((Begin(function), *flatten(argument), END)), reference.steps
    except (Stuck, TooCostly) as error:
        return error, reference.steps


def check_run(function, argument):
    expected, steps = run_reference(function, argument)
    call = call_of(function, argument)
    if isinstance(expected, TooCostly):
        return
    if isinstance(expected, Stuck):
        with pytest.raises(RecognitionImpossible) as raised:
            evaluate(call)
        failed = raised.value.call
        assert_same([failed.function, *failed.argument], [expected.function, *expected.argument])
        return
    assert_same(evaluate(call), expected)
    assert_same(evaluate(call, max_steps=steps), expected)
    if steps > 1:
        with pytest.raises(LimitExceeded):
            evaluate(call, max_steps=steps - 1)


@given(programs)
def test_programs_give_the_same_result_steps_and_failing_call(program):
    for argument in program.arguments:
        check_run(program.functions[-1], argument)


@pytest.mark.parametrize("length", [3, 300])
def test_a_failed_condition_leaves_the_failing_call_whole(length):
    e_1, s_2 = variable_named("e.1"), variable_named("s.2")
    never = Function("Never").define(R(e_1, s_2) & R([e_1], s_2) | R(0) ^ 1)
    check_run(never, ("a",) * length)


def test_generated_patterns_often_match_and_often_in_several_ways():
    counts = Counter()
    for seed in range(200):
        found = Reference(fuel=10**6).matches(*write_matching_case(random.Random(seed)))
        counts[len(list(zip(range(2), found, strict=False)))] += 1
    assert counts[0] >= 10 and counts[1] >= 50 and counts[2] >= 20, counts


def test_generated_programs_reach_every_outcome():
    counts = Counter()
    for seed in range(100):
        program = write_program(random.Random(seed))
        for argument in program.arguments:
            outcome, steps = run_reference(program.functions[-1], argument)
            counts[type(outcome).__name__] += 1
            counts["long"] += steps >= 5
    assert counts["tuple"] > 400 and counts["long"] > 50 and counts["TooCostly"] < 20, counts
    assert counts["Stuck"] >= 10 and counts["Failed"] >= 10, counts

"""Every optimisation, alone and with the others, changes no result, count of steps or error."""

import random

import pytest
from reference import Stuck, TooCostly
from strategies import write_program
from test_against_reference import assert_same, run_reference

from refalpy import RecognitionImpossible
from refalpy.engine.machine import driver
from refalpy.engine.machine.compiler import liveness, ops, sentences
from refalpy.model.tree import flatten
from refalpy.model.values import call_of

PASSES = (
    "PLAIN",
    "SHARE",
    "HINT",
    "INLINE_ARITHMETIC",
    "REUSE",
    "IN_PLACE",
    "MOVE",
    "NATIVE",
    "FUSE",
    "FAST",
)
PROGRAMS = 150 if driver.compiled else 40


def check_program(seed, variant):
    program = write_program(random.Random(seed))
    for argument in program.arguments:
        expected, steps = run_reference(program.functions[-1], argument)
        if isinstance(expected, TooCostly):
            continue
        stats = {}
        try:
            tokens = call_of(program.functions[-1], argument).tokens
            actual = driver.evaluate(tokens, variant=variant, stats=stats)
        except RecognitionImpossible as error:
            assert isinstance(expected, Stuck), f"seed {seed}: {error}"
            is_cut = any(token is ... for token in flatten(error.call.argument))
            if not (is_cut and variant & ops.ABBREVIATING):
                assert_same(error.call.argument, expected.argument)
        else:
            assert not isinstance(expected, Stuck), f"seed {seed}"
            assert_same(actual, expected)
        assert stats["steps"] == steps, f"seed {seed}"


@pytest.mark.parametrize("name", PASSES)
def test_a_pass_agrees_with_the_reference(name):
    start = 1000 * PASSES.index(name)
    for seed in range(start, start + PROGRAMS):
        check_program(seed, getattr(ops, name))


def test_what_only_large_programs_and_values_meet_agrees_too(monkeypatch):
    monkeypatch.setattr(liveness, "WORTH_MOVING", 2)
    monkeypatch.setattr(liveness, "TOO_LONG_TO_SHOW", 2)
    monkeypatch.setattr(sentences, "EAGER_SENTENCES", 0)
    monkeypatch.setattr("refalpy.engine.machine.compiler.sharing.WORTH_A_TABLE", 1)
    for seed in range(3 * PROGRAMS):
        check_program(seed, ops.FAST | ops.ABBREVIATING * (seed % 2))

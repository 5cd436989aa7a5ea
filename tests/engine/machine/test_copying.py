"""The last use of a variable is spliced: counts of copied nodes show it."""

import pytest

from refalpy import RWITH, R, function, loads
from refalpy.engine.machine import driver
from refalpy.engine.machine.compiler import ops
from refalpy.vars import e_1, e_2, e_3, s_1, s_f, t_1, t_2


@function
def Reverse():
    return R(t_1, e_2) ^ R(Reverse[e_2], t_1) | R() ^ R()


@function
def Map():
    return R(s_f, t_1, e_2) ^ R(s_f[t_1], Map[s_f, e_2]) | R(s_f) ^ R()


@function
def Wrap():
    return R(t_1) ^ R([t_1])


@function
def Pal():
    return R(s_1, e_2, s_1) ^ Pal[e_2] | R() ^ True | R(s_1) ^ True | R(e_1) ^ False


@function
def Twice():
    return R(e_1) ^ R(e_1, e_1)


@function
def Rotate():
    return R(t_1, e_2) ^ R(e_2, t_1)


@function
def DropThroughBlock():
    return R(t_1) ^ t_1 | R(e_1) & Rotate[e_1] | (RWITH | R(t_2, e_2) ^ DropThroughBlock[e_2])


@function
def DropThroughCondition():
    return R(e_1) & e_1 | R(t_1, t_2, e_3) ^ DropThroughCondition[t_2, e_3] | R(e_1) ^ e_1


def copied(call, variant=ops.FAST):
    stats = {}
    driver.evaluate(call.tokens, variant=variant, stats=stats)
    return stats["copied"]


@pytest.mark.parametrize("variant", [ops.PLAIN, ops.FAST])
@pytest.mark.parametrize("size", [10, 1000])
def test_reverse_map_and_palindrome_copy_nothing(size, variant):
    rows = [[n, "row"] for n in range(size)]
    assert copied(Reverse[(*rows,)], variant) == 0
    assert copied(Map[(Wrap, *rows)], variant) == 0
    assert copied(Pal["ab" * size + "ba" * size], variant) == 0


def test_each_use_but_the_last_is_one_copy():
    assert copied(Twice["abc", [1, 2]]) == 7


def test_a_condition_on_a_variable_copies_nothing():
    assert copied(DropThroughCondition["x" * 500]) == 0
    assert copied(DropThroughCondition["x" * 500], ops.PLAIN) > 100_000


def test_for_the_command_a_block_takes_a_long_value_that_nothing_reads_again():
    command = ops.FAST | ops.ABBREVIATING
    counts = [copied(DropThroughBlock["x" * size], command) for size in (500, 900)]
    assert counts[0] == counts[1]
    assert copied(DropThroughBlock["x" * 800], ops.PLAIN) > 300_000


def test_a_call_that_cannot_fail_lets_its_blocks_take_their_values():
    Chain = loads("$ENTRY Chain { e.1 = <Id e.1> : e.2 = <Id e.2> : e.3 = e.3 } Id { e.1 = e.1 }")
    assert copied(Chain.Chain["x" * 500]) == 0

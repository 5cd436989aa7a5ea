"""A global name means its latest definition."""

import itertools

import pytest

from refalpy import evaluate

KINDS = [
    "@function\ndef A(): return R() ^ {}",
    "@primitive\ndef A(): return {}",
    "@function(name='A-1')\ndef A(): return R() ^ {}",
    "@primitive(pure=True)\n@functools.cache\ndef A(): return {}",
]
CALLERS = [
    "@function\ndef B(): return R() ^ {}[()]",
    "@function\ndef B(): return R() ^ (RWITH | R() ^ R.call({}))[()]",
    "def helper(): return {}[()]\n@function\ndef B(): return R() ^ helper()",
    "B = Function('B') | R() ^ {}[()]",
    "B = Function('B').define(R() ^ {}[()] for _ in 'x')",
    "B = Function('B')\nB |= R() ^ {}[()]",
]


@pytest.fixture(params=["machine", "vector"])
def run(request):
    namespace = {}
    exec("import functools\nfrom refalpy import *\nfrom refalpy.vars import s_n", namespace)

    def run(source, *called):
        exec(source, namespace)
        calls = [eval(call, namespace) for call in called]
        options = {"engine": "vector"} if request.param == "vector" else {}
        return [evaluate(call, **options).value for call in calls]

    return run


@pytest.mark.parametrize("caller", CALLERS)
def test_callers_follow_a_name_and_a_kept_function_stays(run, caller):
    for first, second in itertools.product(KINDS, KINDS):
        run(first.format(1))
        run(caller.format("A") + "\n@function\ndef C(): return R() ^ B[()]")
        assert run("Old = A", "C[()]") == [1]
        assert run(second.format(2), "C[()]", "B[()]", "Old[()]") == [2, 2, 1]
        assert run("del A\n" + first.format(3), "C[()]", "Old[()]") == [3, 1]


@pytest.mark.parametrize("caller", CALLERS)
def test_a_new_definition_can_wrap_the_old_one(run, caller):
    assert run(f"{KINDS[0].format(1)}\nOld = A\n{caller.format('Old')}", "B[()]") == [1]
    assert run("@function\ndef A(): return R() ^ B[()] + 10", "A[()]", "B[()]") == [11, 1]


@pytest.mark.parametrize("used", ["", "A(1)"])
def test_a_kept_function_recurs_into_itself(run, used):
    source = "@function\ndef A(): return R(0) ^ {} | R(s_n) ^ A[s_n - 1]\n"
    run(source.format(1) + used + "\nOld = A")
    assert run(source.format(2), "Old[3]", "A[3]") == [1, 2]


def test_a_restriction_follows_too(run):
    source = "@primitive\ndef A(n): return n > {}"
    run(source.format(0) + "\n@function\ndef B(): return R(s_n.of(A)) ^ 1 | R(s_n) ^ 0\nB(1)")
    assert run(source.format(5), "B[1]", "B[6]") == [0, 1]


def test_added_sentences_survive(run):
    run(f"{KINDS[0].format(1)}\n{CALLERS[0].format('A')}\nB()\nB |= R(0) ^ A[()] + 10\nB()")
    assert run(KINDS[1].format(2), "B[()]", "B[0]") == [2, 12]


def test_the_functions_of_a_factory_stay_apart(run):
    run(
        "def make(n):\n"
        "    @function\n    def A(): return R() ^ n\n"
        "    @function\n    def B(): return R() ^ A[()]\n"
        "    B()\n    return B"
    )
    assert run("x, y = make(1), make(2)\n" + KINDS[0].format(3), "x[()]", "y[()]") == [1, 2]


@pytest.mark.parametrize("caller", [CALLERS[0], CALLERS[3]])
def test_the_functions_of_a_loop_stay_apart(run, caller):
    body = f"@primitive\ndef A(n=n): return n\n{caller.format('A')}\nB()\nmade.append(B)"
    source = "made = []\nfor n in 1, 2:\n " + body.replace("\n", "\n ")
    assert run(source, "made[0][()]", "made[1][()]") == [1, 2]


def test_a_body_is_read_again_only_for_a_new_callee(run):
    run(KINDS[0].format(1) + "\nreads = []\n@function\ndef B(): reads.append(1); return R()^A[()]")
    assert run("B()\nprimitive(lambda: 2, name='A')", "B[()]") == [1]
    assert run("", "len(reads)") == [1]

"""`@rules` functions on the vector engine, as a user writes them."""

import ast
from collections import defaultdict
from dataclasses import make_dataclass

import pytest
from vectors import heavy, run

from refalpy import (
    Function,
    LimitExceeded,
    NoMatch,
    P,
    R,
    evaluate,
    generated_code,
    primitive,
    rules,
)
from refalpy.patterns import code, either, obj, optional, other_than, repeat, text, unordered
from refalpy.vars import e_, e_1, e_2, e_rest, s_a, t_, t_rest, t_x, t_y


def function_of(*sentences, **options):
    return rules(lambda: iter(sentences), name="f", **options)


def ending(call, engine, **limits):
    try:
        return evaluate(call, engine=engine, **limits)
    except LimitExceeded as error:
        return error.limit
    except Exception as error:
        return type(error), str(error).partition("\n")[0], getattr(error, "__notes__", None)


def on_both(call, **limits):
    found = ending(call, "vector", **limits)
    assert found == ending(call, "machine", **limits)
    return found


@pytest.mark.parametrize(
    ("sentence", "value", "answer"),
    [
        (P({t_x: 0, ...: t_rest}) ^ {t_x: t_rest}, {"a": 1, "b": 0}, {"b": {"a": 1}}),
        (P({"a": optional(t_x, 5), ...: None}) ^ t_x, {}, 5),
        (P(unordered(("sin", t_x), t_x, e_rest)) ^ [t_x, e_rest], [2, 1, ("sin", 1)], [1, 2]),
        (P([e_1 @ repeat(either(0, 1), max=2), e_2]) ^ ([e_1], e_2), (1, 0, 1), ([1, 0], 1)),
        (P(text(e_1, "=", e_2)) ^ text(e_2, e_1), "a=bc", "bca"),
        (P([e_, t_x, e_rest]).unless([e_rest], [e_, t_x, e_]) ^ t_x, [1, 2, 1], 2),
        (P([e_, t_x @ other_than(s_a.of(int)), e_]) ^ t_x, range(3), None),
        (P(obj(complex, imag=t_x)) ^ obj(dict, y=t_x), 2j, {"y": 2.0}),
        (P([t_x, e_]) ^ t_x, range(10**15), 0),
    ],
)
def test_each_kind_of_pattern(sentence, value, answer):
    assert on_both(function_of(sentence, P(t_) ^ None).call(value)) == answer


def test_code():
    swap = function_of(code("t_x + t_y") ^ code("t_y + t_x"))
    assert ast.unparse(run(swap[ast.parse("a + f(b)", mode="eval").body])) == "f(b) + a"


def test_values_are_the_users_own_and_stay_unchanged():
    data = defaultdict(list, kept=[[1], [2]])
    f = function_of(P({"lost": t_x}) ^ t_x, P({"kept": [t_, e_rest]}) ^ e_rest)
    assert run(f[data]) is data["kept"][1]
    assert list(data) == ["kept"]


def test_r_and_p_call_each_other():
    Twice = Function("Twice").define(R(s_a) ^ R(s_a, s_a))
    f = function_of(P(t_x) ^ Twice[t_x + 1])
    assert on_both(f[1]) == (2, 2)
    assert on_both(Function("G").define(R(s_a) ^ R(0, f[s_a]))[1]) == (0, 2, 2)


def test_a_failure_goes_back_into_the_match():
    @primitive(failing=True)
    def small(number):
        if number > 4:
            raise NoMatch
        return number

    even = function_of(P(t_x).when(t_x % 2 == 0) ^ t_x, failing=True)
    f = function_of(P([e_, t_x, e_]).where(small[even[t_x]], t_y) ^ t_y)
    assert on_both(f[[1, 6, 3, 4, 2]]) == 4


class Measure:
    unit = 2

    @rules
    def depth(self):
        yield P([t_x]) ^ self.depth[t_x] + self.unit
        yield P(t_) ^ 0


@rules
def total():
    yield P(t_x, t_y, e_rest) ^ total[t_x + t_y, e_rest]
    yield P(t_x) ^ t_x


@heavy
def test_depth_and_length():
    nested = None
    for _ in range(100_000):
        nested = [nested]
    assert run(Measure().depth[nested]) == 200_000
    assert run(total.call(*range(100_000))) == sum(range(100_000))


@pytest.mark.parametrize("steps", range(12))
def test_the_limit_on_steps_is_the_machines(steps):
    assert (on_both(Measure().depth[[[0]]], max_steps=steps) == 4) == (steps >= 9)


def test_runaways_end():
    @rules
    def deeper():
        yield P(t_x) ^ [deeper[t_x]]

    with pytest.raises(LimitExceeded, match="max_nodes"):
        run(deeper[0], max_nodes=20_000)
    for pattern in [e_, t_x, e_, t_x, e_], [repeat(t_), -1, e_], [e_1.of(int)]:
        with pytest.raises(LimitExceeded, match="timeout"):
            run(function_of(P(pattern) ^ 0)[range(10**12)], timeout=0.02)


def test_the_users_data_does_not_count_as_nodes():
    @rules
    def count_down():
        yield P(0, t_) ^ 0
        yield P(s_a, {"rows": t_x}) ^ count_down[s_a - 1, {"rows": t_x}] + 1

    assert run(count_down[300, {"rows": [0] * 10**6}], max_nodes=20_000) == 300


@pytest.mark.parametrize("kind", [ValueError, StopIteration])
def test_a_callbacks_exception_keeps_its_type(kind):
    def fail(t_x):
        raise kind("why")

    Failing = type("Failing", (), {"part": property(fail)})
    for sentence in (
        P(t_x) ^ fail,
        P(t_x) ^ primitive(fail)[t_x],
        P(either(0, t_.of(fail))) ^ 0,
        P(obj(Failing, part=t_)) ^ 0,
    ):
        assert on_both(function_of(sentence)[Failing()])[:2] == (kind, "why")


def test_a_pattern_deeper_than_python_can_indent():
    pattern, value = t_x, 7
    for _ in range(150):
        pattern, value = [e_, pattern], [0, value]
    assert on_both(function_of(P(either([t_x], pattern)) ^ t_x)[value]) == 7


def test_users_text_stays_text():
    odd = "x')\nraise SystemExit # {}"
    Odd = make_dataclass("Odd", ["left"])
    Odd.__name__, value = odd, Odd(odd)
    setattr(Odd, odd, 1)
    f = function_of(P({odd: either(obj(Odd, odd, **{odd: t_x}))}) ^ obj(dict, **{odd: t_x}))
    assert on_both(f[{odd: value}]) == {odd: 1}
    assert not any(type(each) is ast.Name and each.id == "SystemExit" for each in nodes_of(f))


def nodes_of(function):
    return ast.walk(ast.parse(generated_code(function)))


def test_generated_code_shows_the_sentences():
    assert "# P(t_x, t_y, e_rest) ^ total[t_x + t_y, e_rest]" in generated_code(total)
    assert "def R_depth(" in generated_code(Measure().depth)

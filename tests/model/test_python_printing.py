"""Rules over Python's values print as they are written."""

from dataclasses import dataclass

import pytest

import refalpy.vars
from refalpy import P, match, patterns, primitive, rules
from refalpy.dsl import sentence_of
from refalpy.model.printing import join
from refalpy.model.python_printing import print_pattern, variable_name
from refalpy.model.tree import Var
from refalpy.patterns import code
from refalpy.vars import e_1, s_a, t_x


@dataclass
class Add:
    left: object
    right: object


@dataclass
class Mul:
    left: object
    right: object


@primitive
def initials(words):
    return words[0]


@rules
def depth():
    yield P(t_x) ^ 0


def is_big(t_x):
    return t_x > 9


def read(source):
    N = patterns.classes(Add, Mul)
    variables = ["e_", "e_1", "e_2", "s_a", "s_b", "t_", "t_f", "t_x", "t_y", "v_1"]
    names = {name: getattr(refalpy.vars, name) for name in variables}
    return eval(source, {**globals(), **vars(patterns), **names, "N": N})


PATTERNS = [
    "P()",
    "P(t_x, e_1, None, 'ab', 1.5)",
    "P([t_x, (s_a,), (), (v_1, 2)])",
    "P(N.Add(t_x, 0))",
    "P(N.Add(right=t_x))",
    "P(obj(Add | Mul, left=t_x))",
    "P(t_x.of(int | str), e_1.of(is_big))",
    "P({'k': t_x, ...: t_y})",
    "P({'k': optional(t_x, 5), ...: None})",
    "P({'k': 1, t_x: [e_1], t_y: 0})",
    "P(t_x @ [e_], e_1 @ P(1, 2))",
    "P(either(1, [t_]), other_than(None))",
    "P(e_1 @ repeat(('fail', t_x), min=2), repeat(P(0, t_), max=3))",
    "P(unordered(1, [t_x], e_1), unordered(2, e_), unordered(3))",
    "P(text('db_', e_1, '.'))",
    "P(t_x).when(t_x > 1).when(is_big).where(t_x, [e_1])",
    "P(t_x, e_1).unless(t_x, [e_]).unless(e_1, P(e_, 0))",
    "code('len(t_x) == 0')",
    "code('e_1; t_f = open(e_2); t_f.close()')",
    "P([e_, code('print(t_x)')], t_y)",
]
RESULTS = [
    "t_x + 1",
    "(t_x + 1) * -s_a - (1 - s_a) ** 2",
    "(t_x < 1)",
    "P()",
    "P(t_x, e_1)",
    "[t_x, (e_1,), {'k': e_1, ...: t_x}]",
    "N.Mul(2, right=depth[t_x])",
    "update(t_x, left=initials[e_1])",
    "text('<', t_x)",
    "t_x[1] + depth[t_x] + 1",
    "code('not t_x; e_1')",
]


@pytest.mark.parametrize("source", PATTERNS + [f"P(t_x, s_a, e_1) ^ {each}" for each in RESULTS])
def test_it_prints_as_written(source):
    written = read(source)
    assert repr(written) == source.replace("N.", "")
    assert "rf-" in written._repr_html_()


@pytest.mark.parametrize("source", PATTERNS)
def test_each_variable_has_the_span_of_its_name(source):
    tokens = sentence_of(read(source)).pattern
    pieces, spans = print_pattern(tokens)
    for position, token in enumerate(tokens):
        if type(token) is Var and not token.anonymous:
            assert join(pieces)[slice(*spans[position])].startswith(variable_name(token.name))


def test_a_function_prints_as_its_definition():
    class Scaler:
        @rules
        def scale(self):
            yield P(s_a).when(lambda s_a: s_a in (1, 2)) ^ s_a * self.unit.factor
            yield P([e_1]) ^ (lambda e_1, self: [*e_1, self])
            yield P(t_x).block(self.helper(t_x, n=1), P(0) ^ self.scale[0])

    assert str(Scaler().scale).splitlines() == [
        "@rules",
        "def scale(self):",
        "    yield P(s_a).when(lambda s_a: s_a in (1, 2)) ^ s_a * self.unit.factor",
        "    yield P([e_1]) ^ (lambda e_1, self: [*e_1, self])",
        "    yield P(t_x).block(self.helper(t_x, n=1), P(0) ^ self.scale[0])",
    ]


def test_a_lambda_without_source_shows_its_parameters():
    assert repr(read("P(t_x) ^ (lambda t_x: t_x)")) == "P(t_x) ^ (lambda t_x: ...)"


def test_a_deep_pattern_prints():
    pattern = t_x
    for _ in range(5000):
        pattern = [pattern]
    assert repr(P(pattern)) == f"P({'[' * 5000}t_x{']' * 5000})"


def test_a_faulty_form_still_has_a_repr():
    assert repr(P(Add(t_x, 0))) == "P(Add(left=t_x, right=0))"


def test_users_text_stays_text():
    tag = "<img src=x>"

    @rules
    def tagged():
        yield P({tag: t_x}) ^ tag

    for shown in P(tag), P(tag) ^ tag, tagged, tagged[tag], match(P(t_x), tag), code(repr(tag)):
        html = shown._repr_html_()
        assert "<img" not in html and "&lt;img src=x&gt;" in html

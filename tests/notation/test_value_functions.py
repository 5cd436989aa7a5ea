"""`@rules`: results, callbacks, methods, and calls between the two kinds of sentence."""

import operator
from dataclasses import dataclass
from functools import partial, reduce
from types import SimpleNamespace

import pytest

from refalpy import (
    RWITH,
    Atom,
    Expr,
    LimitExceeded,
    NoMatch,
    P,
    R,
    RecognitionImpossible,
    ShapeError,
    evaluate,
    function,
    operators,
    primitive,
    rewrite,
    rules,
)
from refalpy.patterns import obj, text, update
from refalpy.vars import e_, e_1, e_2, s_n, t_, t_f, t_rest, t_x, t_y


@dataclass(frozen=True)
class Pair:
    left: object
    right: object = None


def made_of(*sentences, **options):
    return rules(lambda: iter(sentences), **options)


@rules
def spread():
    """Give the items as a run."""
    yield P([e_1]) ^ e_1


@rules
def same():
    yield P(t_x) ^ t_x


@primitive
def shout(words: str):
    return words.upper(), len(words)


@function
def Twice():
    return R(e_1) ^ R(e_1, e_1)


def described(t_y, scale=2, *, t_x):
    return t_x, t_y * scale


RESULTS = [
    ((t_x, "ab"), ("ab", "ab")),
    ([e_1, 0, P(t_x, t_y)], [1, 2, 0, "ab", 3]),
    ({t_x: e_1, "n": t_y}, {"ab": [1, 2], "n": 3}),
    ({"a": 1, ...: {"a": 0, t_x: 2}}, {"a": 1, "ab": 2}),
    ({"a": 1, ...: None}, {"a": 1}),
    ({t_x + "cd": 1}, {"abcd": 1}),
    (obj(Pair, e_1), Pair(1, 2)),
    (obj(Pair, right=e_1, left=same[t_x]), Pair("ab", [1, 2])),
    (update(Pair(1, 2), right=t_x), Pair(1, "ab")),
    (text(t_x, "-", t_x), "ab-ab"),
    ("xy" + t_x * 2, "xyabab"),
    (e_1 + [(t_y,)] + e_1, [1, 2, (3,), 1, 2]),  # noqa: RUF005
    ([-t_y, t_y**2, 2**t_y, t_y << 1, 16 >> t_y, abs(-t_y), ~t_y], [-3, 9, 8, 6, 2, 3, -4]),
    ([t_x < "b", t_x == ["a", "b"], e_1 != [1, 2]], [True, False, False]),
    (operators.add[t_x, "cd"], "abcd"),
    (lambda t_y, e_1: (e_1, t_y), ([1, 2], 3)),
    (lambda: None, None),
    (lambda t_y, k=4: t_y + k, 7),
    (described, ("ab", 6)),
    (partial(described, scale=3), ("ab", 9)),
    ([len, lambda t_x: len(t_x)], [len, 2]),
    (Atom(described), described),
    (int, int),
    (shout[t_x], ("AB", 2)),
    (Twice[t_x], Expr(["abab"])),
    ([spread[[e_1]], spread[[]]], [1, 2]),
    (same.call((t_x, t_y)), ("ab", 3)),
    (same[{"k": (t_x,)}], {"k": ("ab",)}),
    (same[t_y] + same[t_y], 6),
    (t_x[0], "a"),
]


@pytest.mark.parametrize(("result", "expected"), RESULTS, ids=range(len(RESULTS)))
def test_results(result, expected):
    value = made_of(P(t_x, t_y, e_1) ^ result)("ab", 3, 1, 2)
    assert (type(value), value) == (type(expected), expected)


def test_each_call_builds_a_new_list_and_keeps_the_users_objects():
    fresh, item = made_of(P(t_x) ^ ([], t_x)), [1]
    assert fresh(item)[0] is not fresh(item)[0]
    assert fresh(item)[1] is item


@pytest.mark.parametrize(
    "result", [e_1, P(), {"k": spread[[e_1]]}, spread[[e_1]] + spread[[]]], ids=range(4)
)
def test_a_run_where_one_value_must_stand(result):
    with pytest.raises(ShapeError, match=r"write \[...\]"):
        made_of(P(e_1) ^ result)(1, 2)


def test_identity():
    assert (spread.__name__, spread.__doc__) == ("spread", "Give the items as a run.")
    with pytest.raises(RecognitionImpossible, match="no sentence of Other fits"):
        made_of(P(0) ^ 0, name="Other")(1)


def test_mutual_recursion_deeper_than_pythons_stack():
    @rules
    def even():
        yield P(0) ^ True
        yield P(s_n) ^ odd[s_n - 1]

    @rules
    def odd():
        yield P(0) ^ False
        yield P(s_n) ^ even[s_n - 1]

    assert odd(5001) is True


def test_blocks_and_conditions_in_both_spellings():
    named = P([e_1]).block(e_1, P(t_x, t_x).then("twice"), P(e_).then(lambda e_1: len(e_1)))
    by_operators = P([e_1]) & e_1 | (RWITH | P(t_x, t_x) ^ "twice" | P(e_) ^ (lambda e_1: len(e_1)))
    for sentence in named, by_operators:
        assert [made_of(sentence)(each) for each in ([1, 1], [1, 2, 3])] == ["twice", 3]
    assert made_of(P(t_x) & t_x % 2 | P(0) ^ "even" | P(t_) ^ "odd")(3) == "odd"
    assert rewrite(P(0).then(1, 2), [0]) == [1, 2]


@rules(failing=True)
def only_one():
    yield P(1) ^ "one"


@function(failing=True)
def OnlyOne():
    return R(1) ^ "1"


@primitive(failing=True)
def just_one(value):
    if value != 1:
        raise NoMatch
    return value


@pytest.mark.parametrize("callee", [only_one, OnlyOne, just_one])
def test_a_failing_callee_fails_the_condition_in_either_kind_of_sentence(callee):
    over_values = made_of(P(t_x).where(callee[t_x], t_) ^ True, P(t_) ^ False)
    by_value = made_of(P(t_f, t_x).where(t_f[t_x], t_) ^ True, P(e_) ^ False)
    over_terms = function(lambda: R(t_x).where(callee[t_x], e_) ^ True | R(t_) ^ False)
    for n in 1, 2:
        assert over_values(n) is by_value(callee, n) is over_terms(n).value is (n == 1)


def test_a_refusal_is_an_error_unless_the_value_called_is_failing():
    by_value = made_of(P(t_f, t_x).when(t_f[t_x]) ^ True, P(e_) ^ False)
    for callee in primitive(just_one.body), made_of(P(1) ^ 1), function(lambda: R(1) ^ 1):
        with pytest.raises(RecognitionImpossible):
            by_value(callee, 2)


def test_an_r_sentence_calls_rules_as_a_primitive():
    greet = made_of(P((t_x, t_y)) ^ text(t_y, t_x))
    assert function(lambda: R(e_1) ^ R(greet[[e_1]], "!"))("ab").text == "ba!"
    nested = reduce(lambda inner, _: same[inner], range(1500), s_n)
    assert function(lambda: R(s_n) ^ nested + 1)(1).value == 2


def test_a_callbacks_exception_keeps_its_type():
    with pytest.raises(ZeroDivisionError):
        made_of(P(t_x).when(lambda t_x: 1 / t_x) ^ 0)(0)


def test_evaluate_passes_data_as_it_is():
    data = {"rows": [1]}
    data["rows"].append(data)
    assert evaluate(same[data]) is data
    assert evaluate(same[[same[data]]])[0] is data
    assert evaluate(same["ab"] + "cd") == "abcd"
    with pytest.raises(ShapeError, match="spread gives 2 values"):
        evaluate(spread[[1, 2]])
    with pytest.raises(LimitExceeded):
        evaluate(same[same[1]], max_steps=1)


class Base:
    def __init__(self, factor):
        self.options = SimpleNamespace(factor=factor, call=operator.neg)
        self.table = {"k": factor}
        self.tokens = self._when = factor

    def helper(self, value, more=0):
        return value + more + self.tokens

    @rules
    def leaf(self):
        """Scale a number."""
        yield P(s_n) ^ s_n * self.options.factor

    @rules
    def walk(self):
        yield P([]) ^ []
        yield P([t_x, e_2]).where(self.walk[[e_2]], [e_1]) ^ [self.leaf[t_x], e_1]

    @rules
    def count(self):
        yield P(0) ^ 0
        yield P(s_n) ^ self.count(s_n - 1) + 1

    @rules
    def tour(self):
        yield P("names") ^ [self.tokens, self._when + 1, self.table["k"]]
        yield P("helper") ^ [self.helper(1), self.helper(1, more=self.tokens), self.helper[1]]
        yield P("call") ^ [self.leaf.call(5), self.options.call(5)]
        yield P("self") ^ self
        yield P(s_n).when(s_n > self.tokens) ^ (lambda s_n, self: s_n - self.tokens)
        yield P({"n": t_x, ...: t_rest}).when(self.table) ^ {"n": self.leaf[t_x], ...: t_rest}

    def is_big(self, t_x):
        return t_x > self.tokens

    @staticmethod
    def doubled(t_x):
        return 2 * t_x

    @rules
    def by_methods(self):
        yield P(t_x).when(self.is_big) ^ self.doubled
        yield [P(n) ^ "small" for n in range(9)]

    @rules
    def shrink(self):
        yield P(t_x, t_y).when(t_x + t_y == self.tokens) ^ P()


class Derived(Base):
    def is_big(self, t_x):
        return t_x > 5

    @rules
    def leaf(self):
        yield P(0) ^ "zero"
        yield P(1) ^ Base.leaf[self, 100]
        yield P(s_n) ^ super().leaf[s_n] + 1


def test_self_is_the_instance_of_each_call():
    base = Base(2)
    assert base.tour("names") == [2, 3, 2]
    assert base.tour("helper") == [3, 5, 3]
    assert base.tour("call") == [10, -5]
    assert base.tour("self") is base
    assert base.tour(7) == 5
    assert Base(3).tour({"n": 1, "m": 1}) == {"n": 3, "m": 1}
    assert base.count(5000) == 5000


def test_overriding():
    assert Base(2).walk([0, 1, 2]) == [0, 2, 4]
    assert Derived(2).walk([0, 1, 2]) == ["zero", 200, 5]


def test_a_plain_method_as_a_guard_or_a_result():
    assert [Base(2).by_methods(n) for n in (1, 3)] == ["small", 6]
    assert [Derived(2).by_methods(n) for n in (3, 6)] == ["small", 12]


def test_a_bound_method_is_as_pythons_are():
    base = Base(2)
    assert base.leaf == base.leaf != Base(2).leaf
    assert (base.leaf.__name__, base.leaf.__doc__) == ("leaf", "Scale a number.")
    assert Base.leaf(base, 2) == evaluate(base.leaf[2]) == made_of(P() ^ base.leaf[2])() == 4
    assert function(lambda: R(s_n) ^ base.leaf[s_n])(2).value == 4
    assert rewrite(base.shrink, [5, 0, 1, 1, 2]) == [5]


def test_rewrite_takes_sentences_in_any_collection():
    first, second = P("a") ^ "b", P("b") ^ "c"
    for sentences in first | second, [first, second], iter([first, second]):
        assert rewrite(sentences, ["a"]) == ["c"]
    assert rewrite([first, second], ["a"], once="up") == ["b"]
    with pytest.raises(LimitExceeded):
        rewrite(P(s_n.of(int)) ^ s_n + 1, 0, max_steps=50)
    with pytest.raises(ValueError, match='once must be "up", "down" or None'):
        rewrite(first, 0, once=True)


def test_callers_follow_a_name_that_is_defined_again():
    cell = "@rules\ndef inner():\n    yield P(0) ^ {}\n    yield P(s_n) ^ inner[s_n - 1]"
    namespace = {"rules": rules, "function": function, "P": P, "R": R, "s_n": s_n}
    exec(cell.format(1), namespace)
    exec("@rules\ndef outer():\n    yield P(s_n.of(int)) ^ [inner[s_n] / 2]", namespace)
    exec("@function\ndef Outer():\n    return R(s_n) ^ inner[s_n]", namespace)
    old, outer, Outer = (namespace[name] for name in ("inner", "outer", "Outer"))
    assert (outer(1), rewrite(outer, 1), Outer(1).value) == ([0.5], [0.5], 1)
    exec(cell.format(2), namespace)
    assert (outer(1), rewrite(outer, 1), Outer(1).value, old(1)) == ([1.0], [1.0], 2, 1)

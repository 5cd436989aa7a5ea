"""A search that cannot help is cut short, and nothing that can be seen changes."""

import random

import pytest

from refalpy import Function, P, R, evaluate, explain, match, primitive, rules
from refalpy.engine import ranges
from refalpy.patterns import either, other_than, repeat, text, unordered
from refalpy.vars import e_, e_1, e_2, e_3, e_4, e_5, s_, s_u, s_w, t_x, v_1

ENGINES = ["machine", "vector"]


def random_items(chance, log, depth=0):
    def impure(term):
        log.append(("predicate", term))
        return term != "c"

    def pure(term):
        return term != "c"

    pure.pure = True
    runs = [e_, e_, e_, e_, e_, e_1, e_2, v_1, e_3.of(pure), e_4.of(impure)]
    terms = ["a", "a", "b", "b", "c", s_, s_u, s_w, t_x, s_.of(pure), s_.of(impure)]
    items = []
    for _ in range(chance.randint(2, 4) - depth):
        items.append(chance.choice(runs))
        if depth < 1 and chance.random() < 0.25:
            items.append(random_items(chance, log, depth + 1))
        elif chance.random() < 0.85:
            items.append(chance.choice(terms))
    return [*items, chance.choice(runs)]


def random_subject(chance, depth=0):
    return [
        random_subject(chance, 1) if not depth and chance.random() < 0.3 else chance.choice("aabbc")
        for _ in range(chance.randint(2, 8 - 4 * depth))
    ]


def everything_seen(seed, engine):
    """Give each match, as its condition saw it, and each call of an impure predicate."""
    chance, log = random.Random(seed), []

    @primitive
    def Refuse(*terms):
        log.append(terms)
        return False

    items = random_items(chance, log)
    names = {token.name for token in R(*items).tokens if hasattr(token, "name")}
    seen = [[each] for each in (e_1, e_2, e_3, e_4, v_1, s_u, s_w, t_x) if each.name in names]
    F = Function("F")
    F | R(*items).when(Refuse[tuple(seen)]) ^ 1 | R(e_) ^ 0
    for _ in range(6):
        evaluate(F[tuple(random_subject(chance))], engine=engine)
    plan = ranges.Plan(F.sentences[0].pattern)
    return log, any(move.cut_by for move in plan.moves)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_matches_and_the_calls_stay_as_they_are(engine, monkeypatch):
    pruned = [everything_seen(seed, engine) for seed in range(400)]
    assert sum(bool(log) and is_cut for log, is_cut in pruned) > 60
    monkeypatch.setattr(ranges._Pruner, "prune", lambda self: None)
    for seed, (log, _) in enumerate(pruned):
        assert everything_seen(seed, engine) == (log, False), seed


def work(engine, pattern, subject):
    """Count the calls of a pure predicate, which stands for the cost of a search."""
    calls = []

    def counted(term):
        calls.append(term)
        return True

    counted.pure = True
    F = Function("F")
    F | R(*pattern(s_.of(counted))) ^ 1 | R(e_) ^ 0
    assert evaluate(F[tuple(subject)], engine=engine).value == 0
    return len(calls)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_failing_search_is_linear(engine):
    def pattern(counted):
        return e_1, counted, "a", e_2, counted, "b", e_3, counted, "c", e_4

    assert 250 < work(engine, pattern, "ab" * 150) <= 300


@pytest.mark.parametrize("engine", ENGINES)
def test_a_search_in_other_brackets_is_not_repeated(engine):
    def pattern(counted):
        return [e_1, "a", e_2], [e_3, counted, "c", e_4]

    assert work(engine, pattern, [["a" * 100], ["b" * 100]]) == 100


@pytest.mark.parametrize("engine", ENGINES)
def test_events_that_share_a_variable_are_quadratic(engine):
    def pattern(counted):
        a, b, c, d = ([counted, kind, s_u] for kind in "abcd")
        return e_1, a, e_2, b, e_3, c, e_4, d, e_5

    log = [[0, "abc"[k % 3], k % 2] for k in range(60)]
    assert work(engine, pattern, log) <= 60 * 60 / 2


@pytest.mark.parametrize("engine", ENGINES)
def test_a_long_pattern_is_cut_across_generated_functions(engine):
    def pattern(counted):
        return *[e_, counted, "a"] * 30, e_, "b", e_

    assert work(engine, pattern, "a" * 200) <= 200


def test_a_repeated_value_that_gets_shorter_moves_the_next_search_back():
    assert match(R([e_, "x", e_2], e_2, e_3, "b", e_), ["xbxb"], "bxb")[e_2].text == "b"


def test_explain_says_where_the_search_was_cut_short_and_why():
    told = str(explain(R(e_1, "a", e_2, "b", e_3, "c", e_4), "ababab"))
    assert (
        "Back to e.2: the search is cut short. From e.3 on, the pattern fits nowhere, and a longer "
        "e.2 would leave it only places that it has tried."
    ) in " ".join(told.split())
    assert "Back to e.1: the search is cut short. From e.2 on" in told
    told = str(explain(R([e_1, "a", e_2], [e_3, "c", e_4]), ["aa"], ["b"]))
    assert "nothing that e.1 takes can change that" in " ".join(told.split())


def test_explain_cuts_a_search_of_values_only_where_the_pattern_has_not_fitted():
    pattern = P([e_1, "a", e_2, "b", e_3])
    assert "Back to e_1: the search is cut short. From e_2 on" in str(explain(pattern, ["a", "a"]))
    assert str(explain(pattern.when(lambda e_1: e_1), ["a", "a", "b"])).startswith("✓")


def random_values_pattern(chance, log):
    """Give the items of a pattern over Python's values, and the variables that it must bind."""

    def impure(value):
        log.append(("predicate", value))
        return value != "c"

    def pure(value):
        return value != "c"

    pure.pure = True
    bound = {}

    def named(*variables):
        variable = chance.choice(variables)
        bound[variable.name] = variable
        return variable

    def constant():
        return chance.choice("aabbc")

    def one(depth):
        leaves = [constant] * 8 + [lambda: named(s_u, s_w, t_x)] * 3
        leaves += [
            lambda: s_.of(chance.choice([pure, pure, impure])),
            lambda: either(constant(), s_.of(chance.choice([pure, impure]))),
            lambda: either(named(t_x), [e_, t_x, e_, "b", e_]),
            lambda: other_than(chance.choice(["a", s_u, [e_, "a", e_, "b", e_]])),
            lambda: named(t_x) @ either("a", [e_]),
        ]
        nested = [
            lambda: items(1),
            lambda: items(1),
            lambda: {chance.choice(["k", "k", s_]): one(1)},
            lambda: unordered(one(1), e_),
            lambda: text(e_, constant(), named(e_5), constant(), e_),
        ]
        return chance.choice(leaves if depth else leaves + nested)()

    def run():
        runs = [lambda: e_] * 10 + [lambda: named(e_1, e_2, v_1)] * 3
        runs += [
            lambda: named(e_3).of(chance.choice([pure, impure])),
            lambda: repeat(chance.choice(["a", s_, P(s_, "b"), s_.of(impure)])),
            lambda: repeat(s_, chance.randint(0, 1), chance.choice([None, 2])),
            lambda: repeat(named(s_u), 1),
            lambda: named(e_4) @ chance.choice([repeat("a"), P(e_, "b", e_)]),
        ]
        return chance.choice(runs)()

    def items(depth):
        made = []
        for _ in range(chance.randint(2, 3) - depth):
            made += [run(), one(depth)] if chance.random() < 0.85 else [run()]
        return [*made, run()]

    return items(0), list(bound.values())


def random_values(chance, depth=0):
    def value():
        if depth or chance.random() < 0.7:
            return chance.choice("aabbc")
        inner = random_values(chance, 1)
        return chance.choice([inner, inner, "".join(inner), dict(zip("kl", inner, strict=False))])

    return [value() for _ in range(chance.randint(2, 8 - 3 * depth))]


def everything_seen_of_values(seed, engine):
    chance, log = random.Random(seed), []
    items, bound = random_values_pattern(chance, log)

    def refuse(*values):
        log.append(values)
        return False

    @rules
    def search():
        yield P(items).when(primitive(refuse)[tuple([each] for each in bound)]) ^ 1
        yield P(e_) ^ 0

    for _ in range(8):
        evaluate(search[random_values(chance)], engine=engine)
    plan = ranges.Plan(search._function.sentences[0].pattern)
    return log, any(move.cut_by for move in plan.moves)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_matches_and_the_calls_over_values_stay_as_they_are(engine, monkeypatch):
    pruned = [everything_seen_of_values(seed, engine) for seed in range(120)]
    assert sum(bool(log) and is_cut for log, is_cut in pruned) > 15
    monkeypatch.setattr(ranges._Pruner, "prune", lambda self: None)
    for seed, (log, _) in enumerate(pruned):
        assert everything_seen_of_values(seed, engine) == (log, False), seed


def work_on_values(engine, pattern, subject):
    calls = []

    def counted(value):
        calls.append(value)
        return True

    counted.pure = True

    @rules
    def search():
        yield P(*pattern(s_.of(counted))) ^ 1
        yield P(e_) ^ 0

    assert evaluate(search[tuple(subject)], engine=engine) == 0
    return len(calls)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("pattern", "subject"),
    [
        (lambda x: [[e_1, x, "a", e_2, x, "b", e_3, x, "c", e_4]], [list("ab" * 150)]),
        (lambda x: [text(e_1, x, "a", e_2, x, "b", e_3, x, "c", e_4)], ["ab" * 150]),
        (lambda x: [e_1, {"k": "a"}, e_2, {"k": x, "l": 1}, e_3], [{"k": "a", "l": 0}] * 300),
        (lambda x: [[repeat("a"), e_], [e_1, x, "c", e_2]], [["a"] * 100, ["b"] * 300]),
        (lambda x: [[e_1, "a", e_2], [repeat("b"), x, "c", e_]], [["a"] * 100, ["b"] * 300]),
    ],
)
def test_a_failing_search_over_values_is_linear(engine, pattern, subject):
    assert 250 < work_on_values(engine, pattern, subject) <= 300

"""What `P` patterns match, and what their matches tell."""

import ast
from collections import Counter, OrderedDict, defaultdict, deque, namedtuple
from dataclasses import dataclass
from functools import reduce
from types import MappingProxyType

import pytest

from refalpy import (
    Atom,
    DefinitionError,
    LimitExceeded,
    Match,
    P,
    find,
    match,
    matches,
    primitive,
    rewrite,
)
from refalpy.patterns import classes, either, obj, optional, other_than, repeat, text, unordered
from refalpy.vars import e_, e_1, e_2, s_a, t_, t_k, t_rest, t_x, t_y, v_1

Point = namedtuple("Point", "x y")


@dataclass
class Pair:
    left: object
    right: object


@dataclass
class Swapped:
    right: object
    left: object


class Tagged(int):
    __match_args__ = ("tag",)
    tag = "big"


class Text(str):
    pass


@primitive
def is_long(value):
    return len(value) > 1


def every(pattern, *values):
    return [tuple(m.values()) for m in matches(pattern, *values)]


NONE, ONCE = [], [()]
CASES = [
    (P(1), 1.0, ONCE),
    (P(1), True, ONCE),
    (P(True), 1, NONE),
    (P(Atom([1])), (1,), NONE),
    (P(Atom([1])), [1], ONCE),
    (P(Point(1, 2)), (1, 2), ONCE),
    (P([e_1]), "ab", NONE),
    (P([e_1]), b"ab", NONE),
    (P([e_1]), bytearray(2), NONE),
    (P([e_1]), {1}, NONE),
    (P((t_x, e_1)), deque([1, 2]), [(1, [2])]),
    (P([v_1]), [], NONE),
    (P([P(1, t_x), P()]), [1, 2], [(2,)]),
    (P(s_a), [1], NONE),
    (P(t_x.of(int)), True, [(True,)]),
    (P(t_x.of(list)), [1], [([1],)]),
    (P(t_x.of(str | None)), None, [(None,)]),
    (P(t_x.of(len)), "ab", [("ab",)]),
    (P(t_x.of(str.isdigit)), 1, NONE),
    (P(t_x.of(is_long)), "ab", [("ab",)]),
    (P([e_1.of(int), e_]), [1, "a"], [([],), ([1],)]),
    (P([e_1.of(int) @ P(t_, t_)]), [True, 2], [([True, 2],)]),
    (P(t_x @ t_y @ [t_]), [1], [([1], [1])]),
    # Instances
    (P(obj(int, t_x)), 5, [(5,)]),
    (P(obj(int, t_x, real=t_y)), 5, [(5, 5)]),
    (P(obj(int, t_x)), "5", NONE),
    (P(obj(str, t_x)), Text("a"), [("a",)]),
    (P(obj(list, [t_x])), (1,), NONE),
    (P(obj(Tagged, t_x)), Tagged(1), [("big",)]),
    (P(obj(Point, t_x)), Point(1, 2), [(1,)]),
    (P(obj(Pair | Swapped, t_x)), Swapped(1, 2), [(1,)]),
    (P(obj(Pair | int, t_x)), 3, [(3,)]),
    (P(obj(Pair | None)), None, ONCE),
    (P(classes(ast, Pair).Pair(right=t_x)), Pair(1, 2), [(2,)]),
    # Mappings
    (P({}), {"a": 1}, ONCE),
    (P({}), [], NONE),
    (P({"a": t_x}), MappingProxyType({"a": 1}), [(1,)]),
    (P({"a": t_x}), Counter(), NONE),
    (P({...: None}), {}, ONCE),
    (P({"a": t_, ...: None}), {"a": 1, "b": 2}, NONE),
    (P({"a": optional(t_x, 0), ...: None}), {}, [(0,)]),
    (P({"a": optional(t_x, 0), ...: None}), {"b": 1}, NONE),
    (P({"a": t_, ...: t_rest}), OrderedDict(a=1, b=2), [({"b": 2},)]),
    (P({"a": t_x, t_k: t_x}), {"a": 1, "b": 2, "c": 1}, [(1, "c")]),
    (P({t_x: 1, t_y: 1}), {"a": 1, "b": 1}, [("a", "b"), ("b", "a")]),
    (P({t_k: 1, ...: t_rest}), {"a": 0, "b": 1}, [("b", {"a": 0})]),
    (P({(t_x, 0): t_y}), {(1, 0): 2, (3, 4): 5}, [(1, 2)]),
    (P({text("x_", e_1): t_y}), {"x_a": 1, "b": 2}, [("a", 1)]),
    (P([t_k, {t_k: t_x}]), ["b", {"a": 1, "b": 2}], [("b", 2)]),
    (P([t_k, {t_k: t_x}]), [[], {"a": 1}], NONE),
    (P({Atom(...): t_x}), {...: 1}, [(1,)]),
    # Alternatives and exceptions
    (P(either([t_x, 0], [0, t_x])), [0, 0], [(0,), (0,)]),
    (P([t_x, either(t_x, None)]), [1, None], [(1,)]),
    (P([other_than(t_x), t_x]), [1, 1], NONE),
    (P(other_than([t_x, t_x])), [1, 2], ONCE),
    (P([e_1]).unless(e_1, P(e_, 0, e_)), [1, 0], NONE),
    (P([e_1]).unless(e_1, 0), [0, 0], [([0, 0],)]),
    # Repeats
    (P([e_1 @ repeat(0), e_]), [0, 0, 1], [([0, 0],), ([0],), ([],)]),
    (P([e_1 @ repeat(t_x, 1, 2), e_]), [7, 7, 7], [([7, 7], 7), ([7], 7)]),
    (P([repeat(t_x, 1, 1), e_1]), [7, 7], [(7, [7])]),
    (P([repeat(P(t_x, ","), min=1)]), [1, ",", 1, ","], [(1,)]),
    (P([t_x, repeat(t_x)]), [1], [(1,)]),
    (P([repeat([repeat(t_x, 1)], 1)]), [[1, 1], [1]], [(1,)]),
    # Any order
    (P(unordered(1, t_x)), {1, 2}, [(2,)]),
    (P(unordered(1, t_x)), [1, 2, 3], NONE),
    (P(unordered(1, e_)), (2, 1), ONCE),
    (P(unordered(e_1.of(str), 1)), ["a", 1, 2], NONE),
    (P(unordered("a")), "a", NONE),
    (P(unordered("a")), {"a": 1}, NONE),
    (P(unordered()), [], ONCE),
    # Text
    (P(text(e_1, "-", e_1)), "ab-ab", [("ab",)]),
    (P(text(s_a, e_)), ["a"], NONE),
    (P(text(e_1 @ repeat("ab", 2), e_2)), "ababc", [("abab", "c")]),
    (P(text(either("db_", "p_"), e_1)), "p_x", [("x",)]),
    (P(text(v_1.of(str.isdigit), other_than("."))), "12x", [("12",)]),
    (P([text("<", e_1), e_1]), ["<ab", "ab"], [("ab",)]),
    (P([e_1, text("<", e_1)]), ["ab", "<ab"], [("ab",)]),
    (P([text("<", e_1), e_1]), ["<ab", "a", "b"], NONE),
    (P(text(e_1, "!")).when(e_1 == "ab"), "ab!", [("ab",)]),
    (P(text(e_1, "!")).when(lambda e_1: e_1.islower()), "ab!", [("ab",)]),
    # Conditions
    (P([e_1, e_]).when(e_1), [0], [([0],)]),
    (P([e_1, e_]).when(e_1 == [1]), [1, 2], [([1],)]),
    (P(t_x).where(lambda t_x: divmod(t_x, 2), (t_y, 1)), 7, [(7, 3)]),
    (P(t_x).where(t_x + 1, t_x.fresh), 1, [(2,)]),
]


@pytest.mark.parametrize(("pattern", "value", "expected"), CASES)
def test_every_match(pattern, value, expected):
    assert every(pattern, value) == expected


@pytest.mark.parametrize("pattern", [{"a": t_}, {"a": optional(1, 0)}, {t_k: t_, "a": t_}])
def test_a_defaultdict_does_not_grow(pattern):
    table = defaultdict(int)
    assert match(P(pattern), table) is None
    assert match(P(t_k, {t_k: t_}), "a", table) is None
    assert not table


def test_a_match_is_a_mapping_and_tells_its_value():
    row = [1, 2]
    m = match(P([t_x.of(int), e_1]), row)
    assert isinstance(m, Match)
    assert (m.value is row, m.path, m.span) == (True, (), None)
    assert dict(m) == {"t.x": 1, "e.1": [2]}
    assert m["t_x"] == m["t.x"] == m[t_x.of(int)] == 1
    assert t_y not in m
    assert repr(m) == "<Match t_x=1, e_1=[2]>"
    with pytest.raises(KeyError, match="t_y is not bound: this match binds t_x, e_1"):
        m[t_y]
    assert match(P(), *[]) and match(P(t_, t_), 1, 2).value == [1, 2]


def test_find_tells_the_list_and_the_span_of_a_run():
    (m,) = find(P(t_x, t_x), {"a": [(1, 1), [0, 2, 2]]})
    assert (m.value, m.path, m.span) == ([2, 2], ("a", 1), (1, 3))


def test_a_pattern_is_compiled_once_for_each_use():
    pattern = P(t_x.of(int))
    assert match(pattern, 1) and list(find(pattern, [1]))
    compiled = pattern._searcher, pattern._left._finder
    assert match(pattern, 2) and list(find(pattern, [2]))
    assert (pattern._searcher, pattern._left._finder) == compiled


@pytest.mark.parametrize(
    "search",
    [
        lambda pattern, data: match(pattern, data, timeout=0.01),
        lambda pattern, data: list(matches(pattern, data, timeout=0.01)),
        lambda pattern, data: list(find(pattern, data, timeout=0.01)),
        lambda pattern, data: rewrite(pattern ^ 0, data, timeout=0.01),
    ],
)
def test_timeout(search):
    endless = P([e_, t_x, e_, t_y, e_, t_k, e_]).when(t_x + t_y + t_k < 0)
    with pytest.raises(LimitExceeded, match="timeout"):
        search(endless, list(range(3000)))


@pytest.mark.parametrize(
    ("write", "build"),
    [
        (lambda inner: [inner], lambda inner: [inner]),
        (lambda inner: {"k": inner}, lambda inner: {"k": inner}),
        (lambda inner: obj(Pair, inner, 0), lambda inner: Pair(inner, 0)),
    ],
)
def test_deep_patterns_and_results(write, build):
    def nested(wrap, core):
        return reduce(lambda inner, _: wrap(inner), range(1500), core)

    assert match(P(nested(write, t_x)), nested(build, 7))[t_x] == 7
    made = rewrite(P(t_x) ^ nested(write, t_x), 7, once="down")
    assert match(P(t_x, t_x), made, nested(build, 7))


@pytest.mark.parametrize("wrap", [lambda p: either([p], 0), other_than, lambda p: [repeat(p)]])
def test_choices_nest_to_a_limit(wrap):
    def nested(depth):
        return P(reduce(lambda inner, _: wrap(inner), range(depth), t_))

    assert match(nested(50), reduce(lambda inner, _: [inner], range(50), 1))
    with pytest.raises(DefinitionError, match="nest at most 50 deep"):
        match(nested(1500), 1)


def test_many_alternatives_joined_one_by_one():
    assert match(P(reduce(either, range(1500))), 1499)

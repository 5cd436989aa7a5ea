"""The contract's examples as a typed, formatted program. `mypy --strict` checks this file."""

import ast
import doctest
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from refalpy import Match, P, Rules, evaluate, find, match, matches, primitive, rewrite, rules
from refalpy.patterns import (
    classes,
    code,
    either,
    obj,
    optional,
    other_than,
    repeat,
    text,
    unordered,
    update,
)
from refalpy.vars import e_, e_1, e_2, e_rest, s_a, s_b, t_, t_rest, t_u, t_x


@dataclass(frozen=True)
class Add:
    left: "Term"
    right: "Term"


@dataclass(frozen=True)
class Mul:
    left: "Term"
    right: "Term"


@dataclass
class User:
    age: int
    admin: bool = False


Term = Add | Mul | int | str
N = classes(Add, Mul)


@rules
def simplify() -> Iterator[Rules]:
    yield P(N.Add(s_a.of(int), s_b.of(int))) ^ s_a + s_b
    yield P(N.Add(t_x, 0)) ^ t_x
    yield P(N.Mul(t_x, 1)) ^ t_x
    yield P(N.Add(t_x, t_x)) ^ N.Mul(2, t_x)


@rules
def depth() -> Iterator[Rules]:
    yield P(obj(Add | Mul, left=t_x)) ^ depth[t_x] + 1
    yield P(t_) ^ 0


@primitive
def initials(words: list[str]) -> str:
    return "".join(word[0] for word in words)


@rules
def label() -> Iterator[Rules]:
    yield P({"user": t_u}).when(lambda t_u: t_u.startswith("_")) ^ (lambda t_u: f"<{t_u[1:]}>")
    yield P({"user": t_u, "teams": t_x}).when(t_u != "root") ^ [t_u + "@", initials[t_x]]


class Scaler:
    def __init__(self, factor: int) -> None:
        self.factor = factor

    @rules
    def scale(self) -> Iterator[Rules]:
        yield P(s_a) ^ s_a * self.factor
        yield P([t_x, t_u]) ^ [self.scale[t_x], self.factor * self.scale[t_u]]


@rules
def peephole() -> Iterator[Rules]:
    yield P(("push", s_a), ("push", s_b), ("add",)) ^ ("push", s_a + s_b)
    yield P(("push", t_), ("pop",)) ^ P()


@rules
def tidy() -> Iterator[Rules]:
    yield code("t_x = t_x + t_y") ^ code("t_x += t_y")
    yield code("len(t_x) == 0") ^ code("not t_x")
    yield code("t_f = open(e_1); e_2; t_f.close()") ^ code("with open(e_1) as t_f: e_2")


def test_the_contract_as_it_is_written() -> None:
    path = Path(__file__).with_name("python_values_contract.txt")
    failed, tried = doctest.testfile(str(path), module_relative=False)
    assert failed == 0 < tried


def test_patterns() -> None:
    reply = {"owner": "ops", "buckets": [{"name": "logs", "size": 3}, {"size": 9, "name": "mail"}]}
    m = match(P({"buckets": [e_, {"name": "mail", "size": t_x}, e_]}), reply)
    assert m
    size: int = m[t_x]
    assert size == 9
    general: Match | None = match(P([1, e_1, 4, e_2]), range(1, 7))
    assert general and list(general[e_2]) == [5, 6]
    m = match(P({"owner": t_x, ...: t_rest}), {"id": 1, "owner": "ops"})
    assert m and m[t_rest] == {"id": 1}
    assert [m[t_x] for m in matches(P({t_x: 0}), {"a": 0, "b": 1, "c": 0})] == ["a", "c"]


def test_functions() -> None:
    simpler: Term = simplify(Add("rate", "rate"))
    assert simpler == Mul(2, "rate")
    levels: int = evaluate(depth[Add(Mul("x", 2), 1)])
    assert levels == 2
    assert label({"teams": ["red", "blue"], "user": "ann"}) == ["ann@", "rb"]
    assert Scaler(2).scale([1, 2]) == [2, 8]


def test_searching_and_rewriting() -> None:
    tree = {"total": [Add(Mul("x", 1), Add("x", 0))]}
    assert [(m.path, m[t_x]) for m in find(P(N.Mul(t_x)), tree)] == [(("total", 0, "left"), "x")]
    assert rewrite(simplify, tree) == {"total": [Mul(2, "x")]}
    older = P(t_u @ obj(User, age=s_a)) ^ update(t_u, age=s_a + 1)
    assert rewrite(older, [User(3, True)], once="up") == [User(4, True)]
    assert rewrite(peephole, [("push", 1), ("push", 2), ("add",)]) == [("push", 3)]
    module: ast.Module = rewrite(tidy, ast.parse("if len(seen) == 0: n = n + 1"))
    assert ast.unparse(module) == "if not seen:\n    n += 1"


def test_more_kinds_of_pattern() -> None:
    log = [("fail", "ann"), ("fail", "bob"), ("fail", "bob"), ("lock", "bob")]
    retries = P(e_1 @ repeat(("fail", t_u), min=2), (either("ok", "lock"), t_u))
    assert [(m[t_u], len(m[e_1]), m.span) for m in find(retries, log)] == [("bob", 2, (1, 4))]
    m = match(P(unordered(("sin", t_x), ("cos", t_x), e_rest)), [("cos", "a"), 5, ("sin", "a")])
    assert m and m[e_rest] == [5]
    unclosed = P([e_, ("open", t_x), e_rest]).unless([e_rest], [e_, ("close", t_x), e_])
    assert [m[t_x] for m in matches(unclosed, [("open", 1), ("open", 2), ("close", 1)])] == [2]
    service = P({"name": text("db_", e_1), "port": optional(s_a, 5432), "host": other_than(None)})
    m = match(service, {"host": "h", "name": "db_main"})
    assert m and (m[e_1], m[s_a]) == ("main", 5432)

"""Each misuse of `P` gets an error with the user's line and the remedy."""

import ast
import re
from collections import OrderedDict, namedtuple
from dataclasses import dataclass
from typing import Any

import attrs
import pydantic
import pytest

import refalpy
from refalpy import DefinitionError, patterns, variable


@dataclass
class Pair:
    left: object
    right: object


@attrs.define
class Slotted:
    size: object


class Loose(pydantic.BaseModel):
    size: Any


class Strict(pydantic.BaseModel):
    size: int


NAMES = {
    **{name: getattr(refalpy, name) for name in ("P", "R", "RWITH", "Atom", "Function", "rules")},
    **{name: getattr(refalpy, name) for name in ("match", "find", "rewrite", "evaluate")},
    **{name: getattr(patterns, name) for name in patterns.__all__},
    **{name: variable(name) for name in ("t_", "t_x", "t_y", "s_a", "e_1", "e_2")},
    **{kind.__name__: kind for kind in (Pair, Slotted, Loose, Strict, OrderedDict)},
    "Point": namedtuple("Point", "x y"),
    "ast": ast,
    "re": re,
    "N": patterns.classes(Pair, ast),
    "same": refalpy.rules(lambda: iter([refalpy.P(variable("t_x")) ^ variable("t_x")])),
}


def refusal(source):
    with pytest.raises(DefinitionError) as caught:
        exec(compile(source, "user.py", "exec"), dict(NAMES))
    assert caught.value.file == "user.py"
    return caught.value


@pytest.mark.parametrize(
    ("sentence", "remedy"),
    [
        # A forgotten P
        ("(t_x, 1)", "write `P(pattern) ^ result`"),
        ("R(t_x) ^ 1", "write `P(pattern) ^ result`"),
        ("t_x ^ 1", "does not start with P"),
        ("[t_x] ^ t_x", "does not start with P"),
        ("('push', t_x) ^ ('pop', t_x)", "write `P(pattern) ^ result`"),
        ("{'a': t_x} ^ t_x", "start the pattern with P"),
        ("N.Pair(t_x) ^ 1", "must start with P"),
        ("N.Pair(t_x).when(t_x) ^ 1", "must start with P"),
        ("t_x ^ P(1)", "does not start with P"),
        ("P[t_x] ^ 1", "P takes parentheses"),
        ("P(t_x)", "has no result"),
        ("P(t_x) ^ t_x, 1", "a comma ends the sentence"),
        ("P(t_x) & t_x", "left open"),
        # P with R
        ("P(t_x) & t_x | R(1) ^ 1", "do not mix"),
        ("P(t_x).block(t_x, R(1) ^ 1)", "do not mix"),
        ("P(t_x) ^ R(1)", "write P(...) in the place of R(...)"),
        ("P(t_x) ^ (RWITH | P(1) ^ 1)", "define it by @rules"),
        # Real instances
        ("P(Pair(t_x, 0)) ^ 1", "obj(Pair, ...), or N.Pair(...) with N = classes(Pair)"),
        ("P(t_x) ^ Pair([t_x + 1], 0)", "obj(Pair"),
        ("P(Pair(N.Pair(1), 0)) ^ 1", "obj(Pair"),
        ("P(Slotted(t_x)) ^ 1", "obj(Slotted"),
        ("P(Loose(size=t_x)) ^ 1", "obj(Loose"),
        ("P(Strict(size=t_x)) ^ 1", "obj(Strict"),
        ("P(Point(t_x, 0)) ^ 1", "obj(Point"),
        ("P(ast.Name(id=t_x)) ^ 1", "obj(ast.Name, ...), or N.Name(...) with N = classes(ast)"),
        ("P(N.BinOp(op=ast.Add())) ^ 1", "obj(ast.Add"),
        ("P(N.BinOp(op=ast.Add)) ^ 1", "obj(ast.Add"),
        ("P(re.compile('a+')) ^ 1", ".of(regex.fullmatch)"),
        ("P([t_x, *e_1]) ^ 1", "spliced as it stands"),
        ("P({'a': 1, **t_x}) ^ 1", "...: t_x}"),
        ("P('a' + t_x) ^ 1", "text(...)"),
        ("P('a' | t_x) ^ 1", "either(p, q)"),
        ("P(t_x).when(t_x in (1, 2)) ^ 1", "a lambda"),
        ("P(e_1) ^ len(e_1)", "a lambda"),
        ("P(OrderedDict(a=t_x)) ^ 1", "write a plain dict"),
        ("P({t_x, 1}) ^ 1", "unordered("),
        ("P(Atom([t_x])) ^ 1", "leave out the Atom"),
        ("P({'a': optional(t_x, t_y)}) ^ 1", "belongs to no rule"),
        # Fields
        ("P(N.Pair(lfet=t_x)) ^ 1", "no field `lfet`; did you mean `left`?"),
        ("P(t_x) ^ N.Name(name=t_x)", "no field `name`"),
        ("P(N.Pair(1, 2, 3)) ^ 1", "takes 2 positional patterns (left, right), and here has 3"),
        ("P(obj(int, 1, 2)) ^ 1", "takes 1 positional pattern,"),
        ("P(obj(Loose, 1)) ^ 1", "name the fields"),
        ("P(N.Pair(1, left=2)) ^ 1", "two patterns for `left`"),
        ("P(N.Pair) ^ 1", "needs parentheses"),
        ("P(obj(list[int])) ^ 1", "obj takes a class"),
        ("P(t_x) ^ obj(Pair | Slotted, t_x)", "update(t_x"),
        # Variables
        ("P(either([t_x], t_y)) ^ 1", "only some bind t_x, t_y"),
        ("P(t_x) ^ [t_y]", "t_y is unbound"),
        ("P(other_than([t_x])) ^ t_x", "t_x is unbound"),
        ("P(t_) ^ t_", "give it a name"),
        ("P([repeat(t_x)]) ^ 1", "write min=1"),
        ("P({'a': e_1}) ^ 1", "write [e_1]"),
        ("P(N.Pair(e_1)) ^ 1", "write [e_1]"),
        ("P([t_x @ repeat(1)]) ^ 1", "bind it to an e_ variable"),
        ("P([repeat(e_1, 1)]) ^ 1", "is one value"),
        ("P([repeat(P())]) ^ 1", "something to repeat"),
        ("P([repeat(1, 3, 2)]) ^ 1", "min <= max"),
        ("P([repeat(1, 'a')]) ^ 1", "repeat(P(p, q))"),
        ("P(unordered(e_1, e_2)) ^ 1", "one run at most"),
        ("P(s_a.of(list)) ^ 1", "use a t_ variable"),
        ("P([e_1]).where('a', text(e_1)) ^ 1", "use two variables"),
        # Pieces out of place
        ("P([optional(1, 0)]) ^ 1", "repeat(p, max=1)"),
        ("P(t_x) ^ either(1, 2)", "belongs in a pattern"),
        ("P(update(t_x, a=1)) ^ 1", "a pattern cannot hold update(...)"),
        ("P(t_x + 1) ^ 1", ".when(...)"),
        ("P(N.Pair(1) | N.Pair(2)) ^ 1", "either(p, q)"),
        ("P([1, ...]) ^ 1", "e_ for any run"),
        ("P(text(1)) ^ 1", "made of strings"),
        ("P(text(other_than('ab'))) ^ 1", "one character"),
        # Callbacks
        ("P(t_x) ^ (lambda x: x)", "`x` of <lambda> names no variable"),
        ("P(t_x) ^ (lambda t_y: t_y)", "t_y is unbound"),
        ("P(t_x, t_y) ^ (lambda t_x: t_x + t_y)", "name t_y as a parameter"),
        ("P(t_x) ^ max", "Atom(max)"),
        ("P(t_x).when(True) ^ 1", "tests a constant"),
        ("P(t_x).when(t_x, t_x) ^ 1", "takes one test"),
        ("P({'a': lambda v: v}) ^ 1", ".of(lambda"),
        ("P(t_x) ^ t_x.size", "in a lambda"),
        ("P(t_x) ^ t_x.name", "lambda t_x:"),
        ("P(t_x) ^ same(t_x)", "write it as f[...]"),
        # Methods
        ("P(t_x) ^ (lambda t_x: t_x * self.factor)", "name self as a parameter"),
        ("P(t_x).when(self.f) ^ 1", "call it: self.f[t_x]"),
        ("P(self.wanted) ^ 1", ".when(t_x == self.wanted)"),
        ("P(t_x) ^ (1 if self.flag else 0)", ".when(self.flag)"),
        ("P(t_x) ^ f'{self.name}'", "lambda self:"),
        ("P(t_x) ^ Pair(self.factor, 0)", "obj(Pair"),
        ("R(t_x) ^ self.factor", "starts with P"),
        ("R(t_x) ^ [self.f[t_x]]", "starts with P"),
    ],
)
def test_in_a_sentence(sentence, remedy):
    body = f"    def f(self):\n        yield P(0) ^ 0\n        yield {sentence}\n"
    error = refusal(f"class C:\n    @rules\n{body}C().f(1)")
    assert error.line == 5
    assert remedy in str(error)


@pytest.mark.parametrize(
    ("source", "line", "remedy"),
    [
        ("match({'a': t_x}, {})", 1, "start the pattern with P"),
        ("match(N.Pair(t_x), 1)", 1, "write P(pattern)"),
        ("match(t_x @ [1], 1)", 1, "write P(pattern)"),
        ("match(P(t_x) ^ 1, 1)", 1, "not a sentence"),
        ("\nmatch(P(t_x), t_y)", 2, "t_y has no value here"),
        ("wrong = P(Pair(t_x, 0))\nmatch(wrong, 1)", 1, "obj(Pair"),
        ("loop = []\nloop.append(loop); match(P(loop), 1)", 2, "holds itself"),
        ("find([t_x], [1])", 1, "write find(P(...), value)"),
        ("find(R(t_x), [1])", 1, "write find(P(...), value)"),
        ("find([1], P(t_x))", 1, "the order is find(pattern, value)"),
        ("rewrite(R(1) ^ 2, [1])", 1, "do not mix"),
        ("rewrite(P(1), [1])", 1, "has no result"),
        ("rewrite([1], same)", 1, "the order is rewrite(rules, value)"),
        ("rewrite(abs, [1])", 1, "takes a @rules function"),
        ("evaluate(same[[t_x]])", 1, "t_x has no value here"),
        ("Function('F') | P(1) ^ 2", 1, "in a @rules function"),
        ("R(t_x) & t_x | P(1) ^ 2", 1, "do not mix"),
        ("R(t_x).unless(t_x, 1)", 1, "starts with P"),
        ("match(P(t_x).when(lambda self: 1), 1)", 1, "of a @rules method"),
        ("@rules\ndef f():\n    return P(1) ^ 2\nf(1)", 1, "must yield its sentences"),
        ("@rules\ndef f():\n    yield P(0) ^ 0\n    return P(1) ^ 2\nf(1)", 1, "must yield"),
        ("@rules\ndef f(x):\n    yield P(1) ^ 2", 1, "must take no parameters"),
        ("@rules\ndef f():\n    yield P(1) ^ f(2)\nf(1)", 3, "write f[...]"),
        ("@rules\ndef f(self):\n    yield P(1) ^ 2\nrewrite(f, 1)", 4, "instance.f"),
    ],
)
def test_elsewhere(source, line, remedy):
    error = refusal(source)
    assert error.line == line
    assert remedy in str(error)

"""Simplifying a tree of dataclasses from the leaves up, keeping the parts that do not change."""

import random
from dataclasses import dataclass
from typing import Any

import koerce
import matchpy
from contests import KOERCE, MATCHPY, OURS, STATEMENT, Contest, Entrant
from contests.rewriting import ONE, RULES, TWO, Plus, Times, matchpy_simplifier, plain

from refalpy import P, rewrite, rules
from refalpy.patterns import classes
from refalpy.vars import t_, t_x


@dataclass(frozen=True)
class Add:
    left: object
    right: object


@dataclass(frozen=True)
class Mul:
    left: object
    right: object


N = classes(Add, Mul)


@rules
def simplify() -> Any:
    yield P(N.Add(0, t_x)) ^ t_x
    yield P(N.Add(t_x, 0)) ^ t_x
    yield P(N.Add(1, 1)) ^ 2
    yield P(N.Add(t_x, t_x)) ^ N.Mul(2, t_x)
    yield P(N.Mul(0, t_)) ^ 0
    yield P(N.Mul(t_, 0)) ^ 0
    yield P(N.Mul(1, t_x)) ^ t_x
    yield P(N.Mul(t_x, 1)) ^ t_x


def with_statement(node: object) -> object:
    if not isinstance(node, (Add, Mul)):
        return node
    left, right = with_statement(node.left), with_statement(node.right)
    if left is not node.left or right is not node.right:
        node = type(node)(left, right)
    match node:
        case Add(0, x) | Add(x, 0):
            return x
        case Add(1, 1):
            return 2
        case Add(x, y) if x == y:
            return Mul(2, x)
        case Mul(0, _) | Mul(_, 0):
            return 0
        case Mul(1, x) | Mul(x, 1):
            return x
    return node


_X, _Of = koerce.var("x"), koerce.Object
_KOERCE = koerce.AnyOf(
    _Of(Add, 0, +_X) >> _X,
    _Of(Add, +_X, 0) >> _X,
    _Of(Add, 1, 1) >> 2,
    _Of(Add, +_X, _X) >> koerce.Call(Mul, 2, _X),
    _Of(Mul, 0, +_X) >> 0,
    _Of(Mul, +_X, 0) >> 0,
    _Of(Mul, 1, +_X) >> _X,
    _Of(Mul, +_X, 1) >> _X,
    koerce.Anything(),
)


def with_koerce(node: object) -> object:
    if not isinstance(node, (Add, Mul)):
        return node
    left, right = with_koerce(node.left), with_koerce(node.right)
    if left is not node.left or right is not node.right:
        node = type(node)(left, right)
    return _KOERCE.apply(node, {})


with_matchpy = matchpy_simplifier([(Plus(ONE, ONE), lambda a: TWO), *RULES])


def as_operations(node: object) -> Any:
    if not isinstance(node, (Add, Mul)):
        return matchpy.Symbol(str(node))
    kind = Plus if isinstance(node, Add) else Times
    return kind(as_operations(node.left), as_operations(node.right))


def as_dataclasses(tree: Any) -> object:
    if not isinstance(tree, tuple):
        return tree
    return (Add if tree[0] == "Plus" else Mul)(*map(as_dataclasses, tree[1:]))


def grow(leaves: int, chance: random.Random) -> object:
    if leaves == 1:
        return chance.choice((0, 1, 2, "x", "y", "z"))
    left = chance.randint((leaves + 3) // 4, leaves * 3 // 4)
    return chance.choice((Add, Add, Mul))(grow(left, chance), grow(leaves - left, chance))


def contest(leaves: int) -> Contest:
    tree = grow(leaves, random.Random(12))
    return Contest(
        f"rewriting a tree of {leaves:,} leaves",
        {
            OURS: Entrant(lambda: rewrite(simplify, tree)),
            STATEMENT: Entrant(lambda: with_statement(tree)),
            KOERCE: Entrant(lambda: with_koerce(tree)),
            MATCHPY: Entrant(lambda: as_dataclasses(plain(with_matchpy(as_operations(tree))))),
        },
    )

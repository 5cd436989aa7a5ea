"""Simplifying a tree of sums and products from the leaves up, by the same seven rules."""

import random
from collections.abc import Callable
from typing import Any, TypeAlias

import matchpy

from contests import HAND_WRITTEN, MATCHPY, OURS, STATEMENT, Contest, Entrant
from refalpy import R, Rules, W, Word, function
from refalpy.vars import e_1, s_1, s_op, t_a, t_b

Tree: TypeAlias = "int | str | tuple[str, Tree, Tree]"
LEAVES: tuple[Tree, ...] = (0, 1, 2, "x", "y", "z")


@function
def Simplify() -> Rules:
    return R([s_op, t_a, t_b]) ^ Rule[s_op, Simplify[t_a], Simplify[t_b]] | R(s_1) ^ s_1


@function
def Rule() -> Rules:
    return (
        R(W.Plus, 0, t_a) ^ t_a
        | R(W.Plus, t_a, 0) ^ t_a
        | R(W.Plus, t_a, t_a) ^ R([W.Times, 2, t_a])
        | R(W.Times, 0, t_a) ^ 0
        | R(W.Times, t_a, 0) ^ 0
        | R(W.Times, 1, t_a) ^ t_a
        | R(W.Times, t_a, 1) ^ t_a
        | R(e_1) ^ R([e_1])
    )


Plus, Times = (matchpy.Operation.new(name, matchpy.Arity.binary) for name in ("Plus", "Times"))
_A = matchpy.Wildcard.dot("a")
ZERO, ONE, TWO = map(matchpy.Symbol, "012")
RULES: list[tuple[Any, Callable[[Any], Any]]] = [
    (Plus(ZERO, _A), lambda a: a),
    (Plus(_A, ZERO), lambda a: a),
    (Plus(_A, _A), lambda a: Times(TWO, a)),
    (Times(ZERO, _A), lambda a: ZERO),
    (Times(_A, ZERO), lambda a: ZERO),
    (Times(ONE, _A), lambda a: a),
    (Times(_A, ONE), lambda a: a),
]


def matchpy_simplifier(rules: list[tuple[Any, Callable[[Any], Any]]]) -> Callable[[Any], Any]:
    """One walk, like the others. MatchPy's own replacers search again after each change."""
    matcher = matchpy.ManyToOneMatcher()
    for number, (left, _) in enumerate(rules):
        matcher.add(matchpy.Pattern(left), number)

    def simplify(tree: Any) -> Any:
        if not isinstance(tree, matchpy.Operation):
            return tree
        tree = type(tree)(*map(simplify, tree.operands))
        if found := dict(iter(matcher.match(tree))):
            first = min(found)
            return rules[first][1](found[first].get("a"))
        return tree

    return simplify


with_matchpy = matchpy_simplifier(RULES)


def with_statement(tree: Tree) -> Tree:
    if not isinstance(tree, tuple):
        return tree
    node = tree[0], with_statement(tree[1]), with_statement(tree[2])
    match node:
        case ("Plus", 0, a) | ("Plus", a, 0):
            return a
        case ("Plus", a, b) if a == b:
            return "Times", 2, a
        case ("Times", 0, _) | ("Times", _, 0):
            return 0
        case ("Times", 1, a) | ("Times", a, 1):
            return a
    return node


def by_hand(tree: Tree) -> Tree:
    if not isinstance(tree, tuple):
        return tree
    op, a, b = tree[0], by_hand(tree[1]), by_hand(tree[2])
    neutral = 0 if op == "Plus" else 1
    if a == neutral:
        return b
    if b == neutral:
        return a
    if op == "Plus":
        if a == b:
            return "Times", 2, a
    elif a == 0 or b == 0:
        return 0
    return op, a, b


def grow(depth: int, chance: random.Random) -> Tree:
    if depth == 0:
        return chance.choice(LEAVES)
    op = chance.choice(["Plus", "Plus", "Times"])
    return op, grow(depth - 1, chance), grow(depth - 1, chance)


def with_words(tree: Tree) -> Any:
    return (Word(tree[0]), *map(with_words, tree[1:])) if isinstance(tree, tuple) else tree


def with_operations(tree: Tree) -> Any:
    if not isinstance(tree, tuple):
        return matchpy.Symbol(str(tree))
    return (Plus if tree[0] == "Plus" else Times)(*map(with_operations, tree[1:]))


def plain(tree: Any) -> Any:
    if isinstance(tree, matchpy.Symbol):
        return int(tree.name) if tree.name.isdigit() else tree.name
    if isinstance(tree, (Plus, Times)):
        return tree.name, *map(plain, tree.operands)
    return (str(tree[0]), *map(plain, tree[1:])) if isinstance(tree, tuple) else tree


def contest(depth: int) -> Contest:
    tree = grow(depth, random.Random(5))
    ours, theirs = with_words(tree), with_operations(tree)
    return Contest(
        f"simplifying a tree of {2**depth:,} leaves",
        {
            OURS: Entrant(lambda: Simplify(ours), lambda answer: plain(answer.value)),
            MATCHPY: Entrant(lambda: with_matchpy(theirs), plain),
            STATEMENT: Entrant(lambda: with_statement(tree)),
            HAND_WRITTEN: Entrant(lambda: by_hand(tree)),
        },
    )

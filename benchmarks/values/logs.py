"""Finding two failures and then a success of one user, side by side in a log."""

import random

import koerce
import matchpy
from contests import KOERCE, MATCHPY, OURS, STATEMENT, Contest, Entrant

from refalpy import P, find
from refalpy.vars import t_u

BREAK_IN = P(("fail", t_u), ("fail", t_u), ("ok", t_u))


def with_statement(log: list[tuple[str, str]]) -> list[str]:
    found = []
    for events in zip(log, log[1:], log[2:], strict=False):
        match events:
            case ("fail", first), ("fail", second), ("ok", third) if first == second == third:
                found.append(first)
    return found


_U, _DOT = koerce.var("u"), matchpy.Wildcard.dot("u")
_KOERCE = koerce.pattern((("fail", +_U), ("fail", _U), ("ok", _U)))
_MATCHPY = matchpy.Pattern((("fail", _DOT), ("fail", _DOT), ("ok", _DOT)))


def with_koerce(log: list[tuple[str, str]]) -> list[str]:
    bound: dict[str, str] = {}
    threes = zip(log, log[1:], log[2:], strict=False)
    return [
        bound["u"] for each in threes if koerce.match(_KOERCE, each, bound) is not koerce.NoMatch
    ]


def with_matchpy(log: list[tuple[str, str]]) -> list[str]:
    threes = zip(log, log[1:], log[2:], strict=False)
    return [found["u"] for each in threes for found in matchpy.match(each, _MATCHPY)]


def contest(length: int) -> Contest:
    chance = random.Random(12)
    kinds, users = ("ok", "ok", "fail", "fail", "leave"), ("ann", "bob", "eve")
    log = [(chance.choice(kinds), chance.choice(users)) for _ in range(length)]
    return Contest(
        f"a run of three events in a log of {length:,}",
        {
            OURS: Entrant(lambda: [m[t_u] for m in find(BREAK_IN, log)]),
            STATEMENT: Entrant(lambda: with_statement(log)),
            KOERCE: Entrant(lambda: with_koerce(log)),
            MATCHPY: Entrant(lambda: with_matchpy(log)),
        },
    )

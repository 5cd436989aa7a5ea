"""Finding two failures and then a success of one user, side by side in a log."""

import random

from contests import OURS, STATEMENT, Contest, Entrant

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


def contest(length: int) -> Contest:
    chance = random.Random(12)
    kinds, users = ("ok", "ok", "fail", "fail", "leave"), ("ann", "bob", "eve")
    log = [(chance.choice(kinds), chance.choice(users)) for _ in range(length)]
    return Contest(
        f"a run of three events in a log of {length:,}",
        {
            OURS: Entrant(lambda: [m[t_u] for m in find(BREAK_IN, log)]),
            STATEMENT: Entrant(lambda: with_statement(log)),
        },
    )

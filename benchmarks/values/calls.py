"""Single calls from Python of a function of four sentences, each of which does little."""

import random
from dataclasses import dataclass
from typing import Any

import koerce
from contests import KOERCE, OURS, STATEMENT, Contest, Entrant

from refalpy import P, rules
from refalpy.patterns import obj
from refalpy.vars import t_, t_x, t_y


@dataclass
class Click:
    x: int
    y: int


@rules
def handle() -> Any:
    yield P({"type": "key", "code": t_x}) ^ t_x
    yield P(("move", t_x, t_y)) ^ t_x + t_y
    yield P(obj(Click, t_x, 0)) ^ t_x
    yield P(t_) ^ None


def with_statement(event: Any) -> object:
    match event:
        case {"type": "key", "code": x}:
            return x
        case ("move", x, y):
            return x + y
        case Click(x, 0):
            return x
    return None


_X, _Y = koerce.var("x"), koerce.var("y")
_KOERCE = koerce.AnyOf(
    koerce.pattern({"type": "key", "code": +_X}) >> _X,
    koerce.pattern(("move", +_X, +_Y)) >> _X + _Y,
    koerce.Object(Click, +_X, 0) >> _X,
    koerce.Anything() >> None,
)


def contest(count: int) -> Contest:
    chance = random.Random(12)
    events = [
        chance.choice(({"type": "key", "code": n}, ("move", n, 1), Click(n, n % 2), "quit"))
        for n in range(count)
    ]
    return Contest(
        f"{count:,} single calls of a function of four sentences",
        {
            OURS: Entrant(lambda: [handle(event) for event in events]),
            STATEMENT: Entrant(lambda: [with_statement(event) for event in events]),
            KOERCE: Entrant(lambda: [_KOERCE.apply(event, {}) for event in events]),
        },
    )

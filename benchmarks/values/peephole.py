"""Peephole rules on a stack machine's code, until none fits."""

import random
from typing import Any

from contests import OURS, STATEMENT, Contest, Entrant

from refalpy import P, rewrite, rules
from refalpy.vars import s_a, s_b, t_, t_x

Code = list[tuple[Any, ...]]


@rules
def peephole() -> Any:
    yield P(("push", s_a), ("push", s_b), ("add",)) ^ ("push", s_a + s_b)
    yield P(("push", t_), ("pop",)) ^ P()
    yield P(("store", t_x), ("load", t_x)) ^ P(("dup",), ("store", t_x))
    yield P(("neg",), ("neg",)) ^ P()


def with_statement(code: Code) -> Code:
    """Only the end of what is done can fit anew, so this is one pass."""
    done: Code = []
    for instruction in code:
        done.append(instruction)
        match done:
            case [*_, ("push", a), ("push", b), ("add",)]:
                done[-3:] = [("push", a + b)]
            case [*_, ("push", _), ("pop",)] | [*_, ("neg",), ("neg",)]:
                del done[-2:]
            case [*_, ("store", x), ("load", y)] if x == y:
                done[-2:] = [("dup",), ("store", x)]
    return done


def contest(length: int) -> Contest:
    chance = random.Random(12)

    def instruction() -> tuple[Any, ...]:
        name = chance.choice(("push", "push", "push", "add", "pop", "neg", "load", "store"))
        if name in ("load", "store"):
            return name, chance.choice("xy")
        return (name, chance.randrange(100)) if name == "push" else (name,)

    code = [instruction() for _ in range(length)]
    return Contest(
        f"peephole rules on {length:,} tuples",
        {
            OURS: Entrant(lambda: rewrite(peephole, code)),
            STATEMENT: Entrant(lambda: with_statement(code)),
        },
    )

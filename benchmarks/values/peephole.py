"""Peephole rules on a stack machine's code, until none fits."""

import random
from collections.abc import Callable
from typing import Any

import koerce
import matchpy
from contests import KOERCE, MATCHPY, OURS, STATEMENT, Contest, Entrant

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


def at_the_end(rules: list[tuple[Code, Any]], fit: Callable[[Any, Any], Any], code: Code) -> Code:
    """The same pass, for a library that only matches: `fit` gives the variables, or None."""
    done: Code = []
    for instruction in code:
        done.append(instruction)
        for length, (pattern, result) in zip((3, 2, 2, 2), rules, strict=True):
            if (bound := fit(pattern, tuple(done[-length:]))) is not None:
                done[-length:] = result(**bound)
                break
    return done


def rules_of(pattern: Callable[[Any], Any], a: Any, b: Any, a_again: Any) -> list[tuple[Code, Any]]:
    return [
        (pattern((("push", a), ("push", b), ("add",))), lambda a, b: [("push", a + b)]),
        (pattern((("push", a), ("pop",))), lambda a: []),
        (pattern((("store", a), ("load", a_again))), lambda a: [("dup",), ("store", a)]),
        (pattern((("neg",), ("neg",))), list),
    ]


def koerce_fit(pattern: Any, run: Any) -> object:
    bound: dict[str, object] = {}
    return None if koerce.match(pattern, run, bound) is koerce.NoMatch else bound


def matchpy_fit(pattern: Any, run: Any) -> object:
    return next(matchpy.match(run, pattern), None)


_KOERCE = rules_of(koerce.pattern, +koerce.var("a"), +koerce.var("b"), koerce.var("a"))
_MATCHPY = rules_of(matchpy.Pattern, *map(matchpy.Wildcard.dot, "aba"))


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
            KOERCE: Entrant(lambda: at_the_end(_KOERCE, koerce_fit, code)),
            MATCHPY: Entrant(lambda: at_the_end(_MATCHPY, matchpy_fit, code)),
        },
    )

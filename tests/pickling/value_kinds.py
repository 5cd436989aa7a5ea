"""Every kind of object of rules over Python's values.

Running this module wrote `value-kinds-1.pickle`, which never changes. It holds no Python code by
value, so it opens on any version of Python. It names the classes and functions of this module.
"""

import pickle
import sys
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

from refalpy import Function, P, R, RefalError, find, match, primitive, rules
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
from refalpy.vars import e_, e_1, e_rest, s_a, s_b, t_, t_rest, t_x, t_y


@dataclass(frozen=True)
class Add:
    left: object
    right: object


N = classes(Add)


@primitive(pure=True)
def doubled(value):
    return 2 * value


def is_long(t_x):
    return len(t_x) > 2


def is_odd(number):
    return number % 2


@rules
def imported():
    yield P(t_x) ^ [t_x]


class Scaler:
    def __init__(self, factor):
        self.factor = factor

    @rules
    def scale(self):
        yield P([t_x]) ^ [self.scale[t_x]]
        yield P(s_a) ^ s_a * self.factor


def caught(action, *arguments):
    try:
        action(*arguments)
    except RefalError as error:
        return error


def sample():
    @rules(failing=True)
    def half():
        yield P(s_a.of(int)).when(s_a % 2 == 0) ^ s_a // 2

    Twice = Function("Twice").define(R(s_a) ^ R(s_a, s_a))

    @rules
    def everything():
        """Has each kind of pattern and of result."""
        yield P(N.Add(s_a.of(int), s_b.of(is_odd))) ^ obj(Add, doubled[s_a], right=-s_b)
        yield P(t_x @ obj(Add, right=other_than(0))) ^ update(t_x, right=0)
        yield P({"id": optional(t_x, 7), t_y: 0, ...: t_rest}) ^ {t_y: t_x, ...: t_rest}
        yield P(unordered(either("a", "b"), e_rest)) ^ (e_rest,)
        yield P([e_1 @ repeat(t_x, min=2), e_]).unless(t_x, 0) ^ {"run": e_1}
        yield P(text("db_", e_1)) ^ text(e_1, "!")
        yield P(t_x.of(str)).when(is_long) ^ imported[t_x]
        yield P(s_a).where(half[s_a], s_b) ^ s_b + everything[s_b]
        yield P(s_a.of(int)).block(s_a, P(1) ^ 0, P(t_) ^ Twice[s_a])

    @rules
    def tidy():
        yield code("len(t_x) == 0") ^ code("not t_x")
        yield code("lambda e_1: {t_x: t_y}") ^ code("lambda e_1: t_y")

    class Local:
        @rules
        def scale(self):
            yield P([t_x]) ^ [self.scale(t_x)]
            yield P(t_x) ^ t_x * self.factor

    pieces = obj(Add, t_x), either(1, 2), other_than(1), unordered(2, 1), text("a", e_1), t_y @ 1
    return {
        "P": P,
        "imported function": imported,
        "function": everything,
        "failing function": half,
        "code function": tidy,
        "method": vars(Local)["scale"],
        "bound method": Scaler(3).scale,
        "instance": Scaler(3),
        "R calling P": Function("Half").define(R(s_a) ^ half[s_a]),
        "form": P({"a": optional(t_x, 1)}, repeat(0)),
        "result form": P(N.Add(s_a + 1, s_a**2), update(t_x, left=0)),
        "left side": P(t_x).when(is_long),
        "sentences": P(N.Add(t_x, 0)) ^ t_x | P(N.Add(0, t_x)) ^ t_x,
        "sentence": (P(N.Add(t_x, 0)) ^ t_x)._finished()[0],
        "pieces": pieces,
        "classes": N,
        "constructor": N.Add,
        "code": code("t_x + 0"),
        "code sentence": code("t_f = t_x") ^ code("del t_f"),
        "call": half[half[8]] + 1,
        "match": match(P([t_x, e_rest]), [Add(1, 2), 3]),
        "found run": next(find(P(1, t_x), {"a": [0, 1, 2]})),
        "error": caught(half, Add(1, [2])),
        "public functions": [rules, find, obj, code],
    }


if __name__ == "__main__":
    # It is run again under its own name, and with no folder in the places of its rules.
    value_kinds = sys.modules["value_kinds"] = module_from_spec(ModuleSpec("value_kinds", None))
    exec(compile(Path(__file__).read_text(), "value_kinds.py", "exec"), vars(value_kinds))
    pickles = {kind: pickle.dumps(value, 5) for kind, value in value_kinds.sample().items()}
    with open(Path(__file__).parent / "value-kinds-1.pickle", "xb") as file:
        pickle.dump(pickles, file, 5)

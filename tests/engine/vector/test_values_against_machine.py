"""Random sentences over Python's values do the same on both engines, callback by callback."""

import random
from dataclasses import dataclass

import pytest

from refalpy import LimitExceeded, RecognitionImpossible
from refalpy.engine.machine import driver as machine
from refalpy.engine.vector import driver as vector
from refalpy.model import python_tree as tree
from refalpy.model.callees import RuleSet
from refalpy.model.python_tree import MAKE_LIST, MAKE_TUPLE, MISSING, PythonCall, PyValue
from refalpy.model.tree import CLOSE, END, Begin, Condition, Restriction, Sentence, Var

LEAVES = [0, 1, 1, "a", "ab", "aba", None, True]


@dataclass
class Pair:
    left: object
    right: object


def rotations(value, known):
    if isinstance(value, list):
        yield from ((each, known is MISSING) for each in value)


class Maker:
    def __init__(self, seed):
        self.random, self.log = random.Random(seed), []

    def noting(self, name, answer):
        def callback(*values):
            self.log.append((name, repr(values)))
            return answer(*values)

        return callback

    def value(self, depth=2):
        pick = self.random.choice
        kind = pick("llssspd" if depth else "l")
        if kind == "l":
            return pick(LEAVES)
        if kind == "s":
            return pick([list, tuple])(self.value(depth - 1) for _ in range(pick(range(5))))
        parts = self.value(depth - 1), self.value(depth - 1)
        return Pair(*parts) if kind == "p" else dict(zip(pick(["ab", "ba", "a"]), parts))  # noqa: B905

    def variable(self, kinds, names="12_"):
        tests = [tree.InstanceOf((int, str))]
        tests += [Restriction("test", self.noting("test", lambda x: x != 0), False)] * 2
        restrictions = tuple(self.random.sample(tests, self.random.choice([0, 0, 0, 1])))
        name = f"{self.random.choice(kinds)}.{self.random.choice(names)}"
        return Var(name, False, restrictions)

    def one(self, depth, names="12_"):
        kind = self.random.choice("vvciiitfkaond" if depth else "vvvc")
        if kind == "v":
            return [self.variable("tts", names)]
        if kind == "c":
            return [PyValue(self.random.choice(LEAVES))]
        if kind in "it":
            inside = self.several(depth - 1 if kind == "i" else 0, names)
            if kind == "t":
                inside = [PyValue(str(x.value)[0]) if type(x) is PyValue else x for x in inside]
            return [tree.Items() if kind == "i" else tree.Characters(), *inside, CLOSE]
        if kind == "o":
            return [
                tree.AnyOf(),
                *self.alternative(depth, names),
                *self.alternative(depth, names),
                CLOSE,
            ]
        if kind == "n":
            return [tree.NoneOf(), *self.one(depth - 1, names), CLOSE]
        view = {
            "f": tree.Fields((Pair,), ("right", "left")),
            "k": tree.Keys(("a", "b"), (MISSING, self.random.choice([MISSING, 1]))),
            "a": tree.AllOf(),
            "d": tree.Derived("each", self.noting("each", rotations), True, ("t.1",)),
        }[kind]
        return [view, *self.one(depth - 1, names), *self.one(depth - 1, names), CLOSE]

    def alternative(self, depth, names):
        if depth % 2 or names == "_":
            return self.one(depth - 1, "_")
        named = [tree.Items(), Var("e._"), Var("t.3"), Var("e.3"), CLOSE]
        other = [tree.Items(), Var("e.3"), Var("t.3"), *self.one(depth - 1, "_"), CLOSE]
        return self.random.choice([named, other])

    def several(self, depth, names="12_"):
        tokens = []
        for kind in self.random.choices("oooeeeerc", k=self.random.choice([0, 1, 2, 2, 3, 3, 4])):
            if kind == "o":
                tokens += self.one(depth, names)
            elif kind == "e":
                tokens.append(self.variable("eeev", names))
            elif kind == "c" and names != "_":
                tokens += [tree.Capture(self.variable("ev", "4")), *self.several(0, names), CLOSE]
            else:
                repeat = tree.Repeat(self.random.choice([0, 1]), self.random.choice([None, 2]))
                inside = [self.one(0, "_") for _ in range(self.random.choice([1, 1, 2]))]
                tokens += [repeat, *(token for each in inside for token in each), CLOSE]
        return tokens

    def result(self, known, callees, depth=2):
        tokens = []
        for kind in self.random.choices("vvvcbbf", k=self.random.choice([1, 1, 2, 3])):
            if kind == "v" and known:
                tokens.append(Var(self.random.choice(known)))
            elif kind in "bf" and depth:
                counter = PythonCall(self.noting("count", lambda *all: len(all)), "count")
                counter.is_step = self.random.random() < 0.5
                calls = callees if kind == "f" and callees else [MAKE_LIST, MAKE_TUPLE, counter]
                tokens += [
                    Begin(self.random.choice(calls)),
                    *self.result(known, callees, depth - 1),
                ]
                tokens.append(END)
            else:
                tokens.append(PyValue(self.random.choice(LEAVES)))
        return tuple(tokens)

    def sentence(self, callees, known=(), may_have_block=True):
        pattern = tuple(self.several(2) if self.random.random() < 0.6 else self.one(3))
        known = [*known, *(each.name for each in tree.bound_variables(pattern))]
        # This guard reports each match, and takes few.
        guard = PythonCall(self.noting("guard", lambda *_: len(self.log) % 3 == 0), "guard")
        conditions = [Condition((Begin(guard), *map(Var, known), END), (PyValue(True),))]
        if self.random.random() < 0.3:
            conditions.append(Condition(self.result(known, callees), tuple(self.several(1))))
            known += [each.name for each in tree.bound_variables(conditions[-1].pattern)]
        block = None
        if may_have_block and self.random.random() < 0.15:
            block = tuple(self.sentence(callees, known, False) for _ in range(2))
        result = self.result(known, callees)
        return Sentence(pattern, tuple(conditions), result, block, on_values=True)

    def function(self, name, callees):
        function = RuleSet(name)
        function.on_values, function.failing = True, self.random.random() < 0.5
        # Two sentences, since the machine's index spares a longer function some of its tests.
        last = Sentence((Var("e.1"),), (), (Var("e.1"),), on_values=True)
        other = last if self.random.random() < 0.5 else self.sentence(callees)
        function._sentences = self.sentence(callees), other
        return function

    def ending(self, engine, tokens, max_steps):
        self.log.clear()
        stats = {}
        try:
            values = [each.value for each in engine.evaluate(tokens, max_steps, None, stats=stats)]
        except RecognitionImpossible as error:
            return str(error).splitlines()[0], self.log[:]
        except LimitExceeded as error:
            return str(error)
        return repr(values), stats["steps"], self.log[:]


@pytest.mark.parametrize("seed", range(6))
def test_the_engines_agree(seed):
    guarded = 0
    for number in range(25):
        maker = Maker(f"{seed} {number}")
        function = maker.function("Outer", [maker.function("Inner", [])])
        for _ in range(25):
            values = [maker.value() for _ in range(maker.random.choice([0, 1, 1, 1, 2, 3, 4]))]
            tokens = Begin(function), *map(PyValue, values), END
            max_steps = maker.random.choice([None, None, 1000])
            expected = maker.ending(machine, tokens, max_steps)
            assert maker.ending(vector, tokens, max_steps) == expected, (number, values)
            guarded += any(name == "guard" for name, _ in maker.log)
            if len(expected) == 3:
                assert "max_steps" in maker.ending(vector, tokens, expected[1] - 1)
    assert guarded > 50

"""The engines agree on generated programs: results, output, the store, errors and steps."""

import io
import random
from collections import Counter

import pytest
from strategies import Program, ProgramWriter
from test_against_reference import comparable
from vectors import heavy

from refalpy import Environment, LimitExceeded, RecognitionImpossible, Word, library
from refalpy.engine.vector.codegen import writer
from refalpy.model.tree import CLOSE, END, OPEN, Begin, flatten
from refalpy.model.values import as_expr, call_of
from refalpy.runtime.engines import engine_named

MOST_STEPS = 2000
KEYS = [("k",), ("k", "k"), (1,), (), (OPEN, "k", CLOSE), (True,)]
NUMBERS = [0, 1, 2, 7, 2**32 - 1, 2**16]
ON_ANYTHING = [library.Type, library.Lenw, library.Upper, library.Ord, library.Print, library.Prout]
ARITHMETIC = [library.Add, library.Sub, library.Mul, library.Div, library.Mod, library.Compare]
# Small programs reach the deep twins, and the splitting of deep code, only when they are made to.
DEEP = [(writer, "MOST_DEPTH", -1)]
SPLIT = [(writer, "MOST_LEVELS", 3), (writer, "MOST_LOOPS", 1)]
MODES = {"plain": [], "deep": DEEP, "split": SPLIT, "deep and split": DEEP + SPLIT}


class LibraryWriter(ProgramWriter):
    def __init__(self, random):
        super().__init__(random)
        self.Mu = library.Scope(lambda: {each.name: each for each in self.functions}).Mu

    def call(self, scope, depth):
        if self.chance(0.45):
            return super().call(scope, depth)
        kind = self.random.choice((self.plain, self.plain, self.store, self.cut, self.sum, self.mu))
        callee, *argument = kind(scope, depth)
        return [Begin(callee), *argument, END]

    def plain(self, scope, depth):
        return self.random.choice(ON_ANYTHING), *self.result(scope, depth)

    def store(self, scope, depth):
        key = self.random.choice(KEYS)
        if self.chance(0.5):
            callee = self.random.choice((library.Br, library.Rp))
            return callee, *key, "=", *self.result(scope, depth)
        if self.chance(0.15):
            return self.random.choice(((library.Dgall,), (library.Step,)))
        return self.random.choice((library.Dg, library.Cp)), *key

    def cut(self, scope, depth):
        count = [] if self.chance(0.05) else [self.random.choice(NUMBERS)]
        return self.random.choice((library.First, library.Last)), *count, *self.result(scope, depth)

    def sum(self, scope, depth):
        first = self.signed(scope, depth)
        if len(first) > 1 or self.chance(0.2):
            first = [OPEN, *first, CLOSE]
        return self.random.choice(ARITHMETIC), *first, *self.signed(scope, depth)

    def signed(self, scope, depth):
        if depth and self.chance(0.3):
            callee, *argument = self.sum(scope, depth - 1)
            return [Begin(callee), *argument, END]
        if self.chance(0.2):
            return self.number(scope, 0)
        sign = self.random.choice(("", "", "", "-", "+"))
        return [*sign, *self.random.choices(NUMBERS, k=1 + self.chance(0.15))]

    def mu(self, scope, depth):
        callee = self.random.choice([*self.functions * 3, *ON_ANYTHING])
        name = self.random.choice((callee, Word(callee.name), tuple(callee.name)))
        name = Word("Missing") if self.chance(0.03) else name
        return self.Mu, *flatten([name]), *self.result(scope, depth)


def write_program(seed):
    author = LibraryWriter(random.Random(seed))
    for _ in range(author.random.randint(1, 4)):
        entry = author.add_function()
    return Program(author.functions, [author.subject(s.pattern) for s in entry.sentences * 2])


def spelled(terms):
    return repr(as_expr(comparable(tuple(terms))))  # Unlike `==`, it tells 1 from True and 1.0.


def outcome(engine, call, max_steps=MOST_STEPS):
    output, stats = io.StringIO(), {}
    with Environment(stdout=output):
        try:
            end = (
                "value",
                spelled(engine_named(engine).evaluate(call.tokens, max_steps, stats=stats)),
            )
        except LimitExceeded as error:
            return {"end": ("limit", error.limit), "output": output.getvalue()}
        except RecognitionImpossible as error:
            end = "stuck", spelled([error.call.function, *error.call.argument])
        store = spelled(library.Dgall())
    return {"end": end, "output": output.getvalue(), "store": store, "steps": stats["steps"]}


def compare(seed):
    program = write_program(seed)
    for argument in program.arguments:
        call = call_of(program.functions[-1], argument)
        expected, actual = outcome("machine", call), outcome("vector", call)
        context = f"seed {seed}, argument {argument!r}\n{program!r}"
        if "Ellipsis" in expected["end"][1]:  # The machine had used up a part of the failed call.
            expected["end"] = "stuck", actual["end"][1]
        assert actual == expected, context
        if expected["end"][0] == "value":
            steps = expected["steps"]
            assert outcome("vector", call, steps) == expected, context
            assert outcome("vector", call, steps - 1) == outcome("machine", call, steps - 1), (
                context
            )
        yield expected


@pytest.mark.parametrize(
    "mode", [pytest.param(mode, marks=[] if mode == "plain" else [heavy]) for mode in MODES]
)
def test_generated_programs(mode, monkeypatch):
    for setting in MODES[mode]:
        monkeypatch.setattr(*setting)
    first, seen = 1000 * list(MODES).index(mode), Counter()
    for seed in range(first, first + 50):
        for each in compare(seed):
            seen[each["end"][0]] += 1
            seen["output"] += bool(each["output"])
            seen["store"] += each.get("store", spelled(())) != spelled(())
    assert min(seen[kind] for kind in ("value", "stuck", "output", "store")) >= 5, seen

"""Seeded values, and patterns made from a value so that they often fit it and its neighbours."""

import os
from collections import OrderedDict, UserDict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from numbers import Number
from random import Random
from types import MappingProxyType
from typing import NamedTuple

import naive_values as naive

TIMES = 100 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 1


@dataclass
class Add:
    left: object
    right: object


class Sum(Add):
    pass


@dataclass
class Neg:
    operand: object


class Point(NamedTuple):
    x: object
    y: object


class Row(list):
    pass


class Name(str):
    __slots__ = ()


class Level(IntEnum):
    LOW = 1


class Anything:
    """It equals every constant, so no table of constants can hold it."""

    __hash__ = None

    def __eq__(self, other):
        return isinstance(other, int | float | str | Anything)


CONSTANTS = [0, 1, 1, 2, 1.0, True, False, None, "a", "a", "b", "ab", "aba", "", b"a"]
ODD_LEAVES = [Name("a"), Level.LOW, 1 + 0j, range(2), frozenset({1, 2}), Anything()]
KEYS = ["a", "b", "c", 1]
KINDS = [int, str, float, bool, list, tuple, dict, Add, Sum, Point, Sequence, Mapping, Number]
CLASSES = {kind.__name__: kind for kind in [*KINDS, Neg]}


def seeded(count):
    return map(Random, range(count * TIMES))


def random_value(random, depth=3):
    if depth == 0 or random.random() < 0.45 - 0.14 * depth:
        return random.choice(CONSTANTS if random.random() < 0.9 else ODD_LEAVES)
    pool = [random_value(random, depth - 1) for _ in range(2)] + [random_value(random, 0)]
    parts = random.choices(pool, k=random.randint(0, 4))
    match random.choice("llllttdddoo"):
        case "l":
            return random.choice([list] * 8 + [Row, deque])(parts)
        case "t":
            return tuple(parts)
        case "d":
            kind = random.choice([dict] * 5 + [OrderedDict, UserDict, MappingProxyType])
            return kind(dict(zip(random.sample(KEYS, 4), parts, strict=False)))
    kind = random.choice([Add, Add, Sum, Neg, Point])
    return kind(*random.choices(pool, k=len(kind.__match_args__)))


def neighbour(random, value):
    """Give a copy with a change or two."""
    parts = naive.parts_of(value)
    if not parts or random.random() < 0.1:
        return random_value(random, random.randint(0, 1))
    parts = list(parts.values())
    index = random.randrange(len(parts))
    if type(value) in (list, tuple) and random.random() < 0.5:
        parts[index : index + 1] = random.choices(parts, k=random.choice([0, 2]))
    else:
        parts[index] = neighbour(random, parts[index])
    return naive.with_parts(value, parts)


def places(value):
    yield value
    for part in (naive.parts_of(value) or {}).values():
        yield from places(part)


class Generaliser:
    """Makes one pattern, from the left. A `plain` one is what a `match` statement can say."""

    def __init__(self, random, *, plain=False):
        self.random, self.plain = random, plain
        self.seen = {}
        self.may_bind = True

    def chance(self, probability):
        return self.random.random() < probability

    def name(self, prefixes, value):
        known = [name for name in self.seen if name[0] in prefixes and not self.plain]
        fitting = [name for name in known if naive.same(self.seen[name], value)]
        if fitting and self.chance(0.7):
            return self.random.choice(fitting)
        if known and self.chance(0.05):
            return self.random.choice(known)
        if not self.may_bind or self.chance(0.2):
            return f"{prefixes[0]}_"
        return self.new_name(prefixes, value)

    def new_name(self, prefixes, value):
        name = f"{self.random.choice(prefixes)}_{len(self.seen)}"
        self.seen[name] = value
        return name

    def closed(self, value):
        """Give a pattern that binds nothing new."""
        before, self.may_bind = self.may_bind, False
        pattern = self.pattern(value)
        self.may_bind = before
        return pattern

    def variable(self, value):
        may_be_leaf = not self.plain and (naive.parts_of(value) is None or self.chance(0.1))
        kinds = [kind for kind in KINDS if isinstance(value, kind) or self.chance(0.03)]
        kind = self.random.choice(kinds) if kinds and self.chance(0.4) else object
        may_be_leaf = may_be_leaf and kind not in (list, tuple, dict, Add, Sum, Point)
        return naive.Variable(self.name("ts" if may_be_leaf else "t", value), kind)

    def pattern(self, value):
        random = self.random
        if self.chance(0.08):
            return self.either(value)
        if self.may_bind and self.chance(0.06):
            inner = self.pattern(value)
            return naive.Named(self.new_name("t", value), inner)
        if not self.plain and self.chance(0.05):
            return naive.OtherThan(self.closed(neighbour(random, value)))
        if self.chance(0.15):
            return self.variable(value)
        if isinstance(value, Mapping):
            return self.mapping(value)
        if hasattr(value, "__match_args__") and self.chance(0.9):
            names = value.__match_args__
            count = random.randint(0, len(names))
            positional = [self.pattern(getattr(value, name)) for name in names[:count]]
            named = random.sample(names[count:], random.randint(0, len(names) - count))
            kind = Add if isinstance(value, Add) and self.chance(0.7) else type(value)
            return naive.Instance(
                kind, positional, {name: self.pattern(getattr(value, name)) for name in named}
            )
        is_collection = naive.is_sequence(value) or isinstance(value, frozenset)
        if not self.plain and is_collection and self.chance(0.15):
            items = random.sample(list(value), min(random.randint(0, 3), len(value)))
            sought = [self.pattern(item) for item in items]
            rest = naive.Run(self.new_name("e", []) if self.may_bind else "e_")
            return naive.Unordered(sought, rest if self.chance(0.7) else self.forget(rest))
        if naive.is_sequence(value):
            return naive.Items(self.row(list(value)), random.choice([list, tuple]))
        if not self.plain and type(value) is str and self.chance(0.4):
            return self.text(value)
        if type(value) in (int, str, float) and self.chance(0.1):
            return naive.Instance(type(value), [self.pattern(value)], {})
        if type(value) in (int, float, bool, str, bytes, type(None)) and self.chance(0.55):
            return naive.Constant(value)
        return self.variable(value)

    def forget(self, variable):
        self.seen.pop(variable.name, None)

    def either(self, value):
        sides = [self.closed(value), self.closed(neighbour(self.random, value))]
        if self.may_bind and self.chance(0.5):
            name = self.new_name("t", value)
            item = [naive.Run("e_"), naive.Variable(name)] + [naive.Run("e_")] * (not self.plain)
            sides = [naive.Named(name, sides[0]), naive.Items(item)]
        return naive.Either(self.random.sample(sides, 2))

    def text(self, value):
        """Its variables hold strings, so they are kept apart from those of the lists."""
        names = ["e_", "v_"] + ["e_text", "v_text"] * self.may_bind
        row = [
            naive.Constant(each) if self.chance(0.4) else naive.Run(self.random.choice(names))
            for each in value or "a"
        ]
        return naive.Text(row)

    def mapping(self, value):
        random = self.random
        keys = random.sample(list(value), random.randint(0, len(value)))
        sought_keys = [] if self.plain else keys[random.randint(0, 4) :][:2]
        constant = {key: self.pattern(value[key]) for key in keys if key not in sought_keys}
        defaults = {}
        if not self.plain and self.chance(0.3) and (key := random.choice(KEYS)) not in keys:
            defaults[key] = random.choice(CONSTANTS)
            constant[key] = self.pattern(value.get(key, defaults[key]))
        sought = []
        for key in sought_keys:
            name = self.name("t", key)
            if all(name != other.name for other, _ in sought):
                sought.append((naive.Variable(name), self.pattern(value[key])))
        rest = ... if self.plain or self.chance(0.8) else None
        if self.may_bind and self.chance(0.25):
            rest = naive.Variable(self.new_name("t", {}))
        return naive.Keys(constant, defaults, sought, rest)

    def row(self, items):
        row, start = [], 0
        while start < len(items) or self.chance(0.15):
            end = self.random.randint(start, len(items))
            may_run = not self.plain or not any(each.is_run for each in row)
            if may_run and (start == len(items) or self.chance(0.3)):
                prefixes = "ev" if end > start and not self.plain else "e"
                row.append(naive.Run(self.name(prefixes, items[start:end])))
            elif start == len(items):
                break
            elif not self.plain and self.chance(0.2):
                end = start + (width := 2 if end > start + 1 and self.chance(0.3) else 1)
                while naive.same(items[end : end + width], items[start : start + width]):
                    end += width
                row.append(self.repeat(items[start : start + width], items[start:end]))
            else:
                row.append(self.pattern(items[start]))
                end = start + 1
            start = end
        return row

    def repeat(self, first_round, items):
        least = self.random.choice([0, 0, 1, 1, 2])
        body = [self.pattern(item) if least else self.closed(item) for item in first_round]
        pattern = naive.Repeat(body, least, self.random.choice([None, None, least + 1]))
        is_named = self.may_bind and self.chance(0.4)
        return naive.Named(self.new_name("e", items), pattern) if is_named else pattern

    def side(self, row):
        names = [name for name in self.seen if name[0] == "t"]
        if self.plain or not names or self.chance(0.8):
            return naive.Side(row)
        name = self.random.choice(names)
        forbidden = self.closed(neighbour(self.random, self.seen[name]))
        return naive.Side(row, (naive.Variable(name), forbidden))

    def side_within(self, value):
        """Give a pattern for one place in the value, or for a run in one of its lists."""
        lists = [each for each in places(value) if isinstance(each, list) and each]
        if lists and self.chance(0.5):
            items = self.random.choice(lists)
            start = self.random.randrange(len(items))
            return self.side(self.row(items[start : start + self.random.randint(1, 3)]))
        return self.side([self.pattern(self.random.choice(list(places(value))))])

    def result(self, count, depth=1):
        """Give a row of so many values, or of any number for None."""
        random, row = self.random, []
        for _ in range(random.randint(0, 2) if count is None else count):
            names = [name for name in self.seen if count is None or name[0] in "ts"]
            if names and self.chance(0.6):
                name = random.choice(names)
                row.append(naive.Variable(name) if name[0] in "ts" else naive.Run(name))
            elif depth and self.chance(0.3):
                row.append(naive.Items(self.result(None, 0), random.choice([list, tuple])))
            elif depth and self.chance(0.2):
                row.append(naive.Instance(Neg, self.result(1, 0), {}))
            else:
                row.append(naive.Constant(random.choice(CONSTANTS)))
        return row

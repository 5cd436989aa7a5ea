"""Patterns over Python's values, matched, sought and rewritten in the plainest way.

Each pattern gives its `written()` form for `P`, and `fits(value, bound)` yields the bindings of
each match in order. A run has `takes(items, start, bound)`, which yields where it ends too. Those
that a `match` statement can say have a `source()`.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, fields, is_dataclass
from numbers import Number

from refalpy import P, patterns
from refalpy import vars as variables


def parts_of(value):
    """Give the parts by their labels, or None for a leaf."""
    if isinstance(value, list | tuple):
        return dict(zip(getattr(value, "_fields", range(len(value))), value, strict=True))
    if isinstance(value, dict):
        return dict(value)
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return None


def with_parts(value, parts):
    if isinstance(value, dict):
        return type(value)(zip(value, parts, strict=True))
    if is_dataclass(value) or hasattr(value, "_fields"):
        return type(value)(*parts)
    return type(value)(parts)


def same(one, other):
    if type(one) is not type(other):
        return False
    ours, theirs = parts_of(one), parts_of(other)
    if ours is None:
        return one is other or one == other
    return ours.keys() == theirs.keys() and all(same(ours[key], theirs[key]) for key in ours)


def is_sequence(value):
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)


def bind(name, value, bound):
    if name.endswith("_"):
        yield bound
    elif name not in bound:
        yield {**bound, name: value}
    elif same(bound[name], value):
        yield bound


def all_fit(pairs, bound):
    if not pairs:
        yield bound
        return
    (pattern, value), *others = pairs
    for more in pattern.fits(value, bound):
        yield from all_fit(others, more)


def all_take(row, items, start, bound):
    if not row:
        yield start, bound
        return
    for end, more in row[0].takes(items, start, bound):
        yield from all_take(row[1:], items, end, more)


def written(row):
    return [each.written() for each in row]


def sources(row):
    return [each.source() for each in row]


class One:
    is_run = False

    def takes(self, items, start, bound):
        if start < len(items):
            for more in self.fits(items[start], bound):
                yield start + 1, more


@dataclass
class Constant(One):
    value: object

    def written(self):
        return self.value

    def source(self):
        return repr(self.value)

    def fits(self, value, bound):
        by_identity = self.value is None or type(self.value) is bool
        if value is self.value if by_identity else value == self.value:
            yield bound


@dataclass
class Variable(One):
    name: str
    kind: type = object

    def written(self):
        variable = getattr(variables, self.name)
        return variable if self.kind is object else variable.of(self.kind)

    def source(self):
        return f"({self.kind.__name__}(){'' if self.name == 't_' else ' as ' + self.name})"

    def fits(self, value, bound):
        if isinstance(value, self.kind) and (self.name[0] == "t" or parts_of(value) is None):
            yield from bind(self.name, value, bound)


@dataclass
class Run:
    name: str
    is_run = True

    def written(self):
        return getattr(variables, self.name)

    def source(self):
        return "*_" if self.name == "e_" else f"*{self.name}"

    def takes(self, items, start, bound):
        for end in range(start + (self.name[0] == "v"), len(items) + 1):
            for more in bind(self.name, items[start:end], bound):
                yield end, more


@dataclass
class Repeat:
    row: list
    least: int
    most: int | None
    is_run = True

    def written(self):
        body = written(self.row)
        return patterns.repeat(body[0] if len(body) == 1 else P(*body), self.least, self.most)

    def takes(self, items, start, bound):
        """Only the first round can bind, so only it is tried in more ways than one."""
        firsts = list(all_take(self.row, items, start, bound))
        if firsts and len(firsts[0][1]) > len(bound):
            for end, more in firsts:
                yield from self._rounds(1, items, end, more)
        else:
            yield from self._rounds(0, items, start, bound)

    def _rounds(self, done, items, start, bound):
        if done != self.most and next(all_take(self.row, items, start, bound), None):
            yield from self._rounds(done + 1, items, start + len(self.row), bound)
        if done >= self.least:
            yield start, bound


@dataclass
class Named:
    name: str
    pattern: object

    @property
    def is_run(self):
        return self.name[0] == "e"

    def written(self):
        return getattr(variables, self.name) @ self.pattern.written()

    def source(self):
        return f"({self.pattern.source()} as {self.name})"

    def fits(self, value, bound):
        for more in bind(self.name, value, bound):
            yield from self.pattern.fits(value, more)

    def takes(self, items, start, bound):
        for end, inner in self.pattern.takes(items, start, bound):
            for more in bind(self.name, items[start:end] if self.is_run else items[start], inner):
                yield end, more


@dataclass
class Items(One):
    row: list
    kind: type = list

    def written(self):
        return self.kind(written(self.row))

    def source(self):
        return f"[{', '.join(sources(self.row))}]"

    def fits(self, value, bound):
        if is_sequence(value):
            for end, more in all_take(self.row, list(value), 0, bound):
                if end == len(value):
                    yield more


@dataclass
class Text(One):
    row: list

    def written(self):
        return patterns.text(*written(self.row))

    def fits(self, value, bound):
        if isinstance(value, str):
            yield from (b for end, b in all_take(self.row, value, 0, bound) if end == len(value))


@dataclass
class Keys(One):
    """`rest` is `...` where other keys are let be, None where none is allowed, or a variable."""

    constant: dict
    defaults: dict
    sought: list
    rest: object

    def written(self):
        result = {key: pattern.written() for key, pattern in self.constant.items()}
        for key, default in self.defaults.items():
            result[key] = patterns.optional(result[key], default)
        result |= {key.written(): pattern.written() for key, pattern in self.sought}
        return result if self.rest is ... else {**result, ...: self.rest and self.rest.written()}

    def source(self):
        entries = [f"{key!r}: {pattern.source()}" for key, pattern in self.constant.items()]
        return f"{{{', '.join(entries + ([] if self.rest is ... else ['**' + self.rest.name]))}}}"

    def fits(self, value, bound):
        if not isinstance(value, Mapping):
            return
        known = {**self.defaults, **value}
        if all(key in known for key in self.constant):
            left = {key: each for key, each in value.items() if key not in self.constant}
            for more in all_fit([(p, known[key]) for key, p in self.constant.items()], bound):
                yield from self._seek(self.sought, left, more)

    def _seek(self, sought, left, bound):
        if sought:
            for key, value in left.items():
                others = {k: v for k, v in left.items() if k is not key}
                # A key that is known is looked up, so an equal one of another type will do.
                known = bound.get(sought[0][0].name, key)
                is_found = isinstance(known, str | Number) and known == key
                pair = known if is_found else key, value
                for more in all_fit(list(zip(sought[0], pair, strict=True)), bound):
                    yield from self._seek(sought[1:], others, more)
        elif self.rest is ... or (self.rest is None and not left):
            yield bound
        elif self.rest is not None:
            yield from self.rest.fits(left, bound)


@dataclass
class Instance(One):
    kind: type
    positional: list
    named: dict

    def written(self):
        named = {name: pattern.written() for name, pattern in self.named.items()}
        return patterns.obj(self.kind, *written(self.positional), **named)

    def source(self):
        named = [f"{name}={pattern.source()}" for name, pattern in self.named.items()]
        return f"{self.kind.__name__}({', '.join(sources(self.positional) + named)})"

    def fits(self, value, bound):
        if isinstance(value, self.kind):
            names = getattr(self.kind, "__match_args__", None)
            parts = [value] if names is None else [getattr(value, name) for name in names]
            pairs = list(zip(self.positional, parts, strict=False))
            yield from all_fit(
                pairs + [(p, getattr(value, name)) for name, p in self.named.items()], bound
            )


@dataclass
class Either(One):
    sides: list

    def written(self):
        return patterns.either(*written(self.sides))

    def source(self):
        return f"({' | '.join(sources(self.sides))})"

    def fits(self, value, bound):
        for side in self.sides:
            yield from side.fits(value, bound)


@dataclass
class OtherThan(One):
    pattern: object

    def written(self):
        return patterns.other_than(self.pattern.written())

    def fits(self, value, bound):
        if next(self.pattern.fits(value, bound), None) is None:
            yield bound


@dataclass
class Unordered(One):
    sought: list
    rest: Run | None

    def written(self):
        return patterns.unordered(*written(self.sought + [self.rest] * bool(self.rest)))

    def fits(self, value, bound):
        if is_sequence(value) or isinstance(value, Set):
            yield from self._pick(self.sought, list(value), bound)

    def _pick(self, sought, left, bound):
        if sought:
            for index, item in enumerate(left):
                for more in sought[0].fits(item, bound):
                    yield from self._pick(sought[1:], left[:index] + left[index + 1 :], more)
        elif self.rest:
            yield from bind(self.rest.name, left, bound)
        elif not left:
            yield bound


@dataclass
class Side:
    """A whole `P(...)`, and perhaps `.unless(variable, pattern)`."""

    row: list
    unless: tuple | None = None

    @property
    def seeks_runs(self):
        return len(self.row) != 1 or self.row[0].is_run

    def written(self):
        form = P(*written(self.row))
        return form.unless(*written(self.unless)) if self.unless else form

    def takes(self, items, start):
        for end, bound in all_take(self.row, items, start, {}):
            if self.unless:
                subject, forbidden = self.unless
                if next(forbidden.fits(bound[subject.name], bound), None) is not None:
                    continue
            yield end, bound

    def matches(self, *values):
        return [bound for end, bound in self.takes(list(values), 0) if end == len(values)]


def find(side, value, path=()):
    """Yield the path, the span, the value and the bindings of each place."""
    if not side.seeks_runs:
        for bound in side.matches(value)[:1]:
            yield path, None, value, bound
    start = 0
    while side.seeks_runs and isinstance(value, list) and start < len(value):
        for end, bound in side.takes(value, start):
            if end > start:
                yield path, (start, end), value[start:end], bound
                start = end
                break
        else:
            start += 1
    for label, part in (parts_of(value) or {}).items():
        yield from find(side, part, (*path, label))


def built(row, bound):
    values = []
    for each in row:
        match each:
            case Constant(value):
                values.append(value)
            case Variable(name):
                values.append(bound[name])
            case Run(name):
                values += bound[name]
            case Items(inner, kind):
                values.append(kind(built(inner, bound)))
            case Instance(kind, inner):
                values.append(kind(*built(inner, bound)))
    return values


class Unsettled(Exception):
    """The rules are taken for a runaway."""


@dataclass
class Rewriter:
    sentences: list
    once: str | None
    fuel: int = 150

    def rewrite(self, value):
        return self._row([value], is_list=False)[0]

    def _first(self, items, start, is_list):
        """Give the end of what the first sentence changes here, and what it gives."""
        for side, result in self.sentences:
            for end, bound in side.takes(items, start) if is_list or not side.seeks_runs else ():
                values = built(result, bound)
                if end > start and not same(values, items[start:end]):
                    return end, values
        return None

    def _inside(self, value):
        self.fuel -= 1
        if self.fuel < 0:
            raise Unsettled
        old = list((parts_of(value) or {}).values())
        new = self._row(old, isinstance(value, list))
        is_kept = len(old) == len(new) and all(a is b for a, b in zip(old, new, strict=True))
        return value if is_kept else with_parts(value, new)

    def _row(self, items, is_list):
        items = list(items) if self.once == "down" else [self._inside(each) for each in items]
        start = 0
        while start < len(items):
            found = self._first(items, start, is_list)
            if found is None:
                if self.once == "down":
                    items[start] = self._inside(items[start])
                start += 1
                continue
            end, values = found
            items[start:end] = values if self.once else map(self._inside, values)
            start = start + len(values) if self.once else 0
        return items

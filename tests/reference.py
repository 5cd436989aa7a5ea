"""A naive matcher and evaluator over the rule tree, which the engines are compared with.

It shares nothing with the planner: it reads a pattern from left to right and tries every length.
It recurses freely, so it is for small programs only.
"""

from dataclasses import dataclass

from refalpy import NoMatch, Sealed
from refalpy.model.callees import Callee, HostFunction, can_fail
from refalpy.model.tree import CLOSE, END, OPEN, SEAL, UNSEAL, Begin, Lambda, Var
from refalpy.model.values import as_expr, convert


class Stuck(Exception):
    """No sentence fits a call, and nothing catches that."""

    def __init__(self, function, argument):
        self.function = function
        self.argument = argument


class Failed(Stuck):
    """A failing function found no sentence. The innermost waiting condition may catch it."""


class TooCostly(Exception):
    """The case needs more work than a test should spend on it."""


@dataclass
class Group:
    """A pair of brackets of any kind, and what stands between them."""

    opener: object
    items: list


@dataclass(eq=False)
class Closure:
    function: Callee
    bindings: dict


def group(tokens):
    stack = [Group(None, [])]
    for token in tokens:
        if token is OPEN or token is SEAL or type(token) is Begin:
            stack.append(Group(token, []))
            stack[-2].items.append(stack[-1])
        elif token is CLOSE or token is UNSEAL or token is END:
            stack.pop()
        else:
            stack[-1].items.append(token)
    return stack[0].items


def same(left, right):
    """Compare as Refal does, where 1, 1.0 and True differ and so do the kinds of bracket."""
    if type(left) is not type(right):
        return False
    if isinstance(left, tuple):
        return len(left) == len(right) and all(map(same, left, right))
    return left is right or left == right


def size(terms):
    return sum(2 + size(term) if isinstance(term, tuple) else 1 for term in terms)


class Reference:
    """One run. `steps` counts its completed calls."""

    def __init__(self, fuel=50_000, depth=40):
        self.steps = 0
        self.fuel = fuel
        self.depth = depth

    def spend(self, amount):
        self.fuel -= amount
        if self.fuel < 0 or self.depth < 0:
            raise TooCostly

    def matches(self, pattern, subject, bindings=None):
        """Yield the bindings of each match in Refal's order. A value is a tuple of terms."""
        fresh = {token.name for token in pattern if type(token) is Var and token.fresh}
        kept = {name: value for name, value in (bindings or {}).items() if name not in fresh}
        return self._match(group(pattern), tuple(subject), kept)

    def _match(self, items, terms, bindings):
        self.spend(1)
        if not items:
            if not terms:
                yield bindings
            return
        for length, extended in self._prefixes(items[0], terms, bindings):
            yield from self._match(items[1:], terms[length:], extended)

    def _prefixes(self, item, terms, bindings):
        """Yield each length of a prefix that one item matches, with the bindings after it."""
        if type(item) is Var:
            shortest = 0 if item.kind == "e" else 1
            longest = len(terms) if item.kind in "ev" else min(1, len(terms))
            for length in range(shortest, longest + 1):
                value = terms[:length]
                if fits(item, value, bindings):
                    yield length, bindings if item.anonymous else {**bindings, item.name: value}
        elif type(item) is Group:
            if terms and type(terms[0]) is (tuple if item.opener is OPEN else Sealed):
                for extended in self._match(item.items, tuple(terms[0]), bindings):
                    yield 1, extended
        elif terms and same(item, terms[0]):
            yield 1, bindings

    def evaluate(self, tokens, bindings=None):
        return self._build(group(tokens), bindings or {})

    def _build(self, items, bindings):
        terms = []
        for item in items:
            if type(item) is Var:
                self.spend(size(bindings[item.name]) // 4)
                terms += bindings[item.name]
            elif type(item) is Lambda:
                terms.append(Closure(item.template, bindings))
            elif type(item) is not Group:
                terms.append(item)
            elif item.opener is OPEN:
                terms.append(self._build(item.items, bindings))
            elif item.opener is SEAL:
                terms.append(Sealed(self._build(item.items, bindings)))
            else:
                terms += self._call(item.opener.callee, self._build(item.items, bindings))
        return tuple(terms)

    def _call(self, callee, argument):
        if callee is None:
            if not argument or not isinstance(argument[0], Callee | Closure):
                raise Stuck(None, argument)
            callee, argument = argument[0], argument[1:]
        if isinstance(callee, HostFunction):
            function, chosen = callee, call_host(callee, argument)
        else:
            closure = callee if type(callee) is Closure else Closure(callee, {})
            function = closure.function
            self.depth -= 1
            try:
                chosen = self._choose(function.sentences, argument, closure.bindings)
            finally:
                self.depth += 1
        if chosen is None:
            raise (Failed if function.failing else Stuck)(callee, argument)
        self.steps += 1
        if isinstance(callee, HostFunction):
            return chosen
        self.depth -= 1
        try:
            return self.evaluate(*chosen)
        finally:
            self.depth += 1

    def _choose(self, sentences, argument, outer):
        """Give the result and the bindings of the first sentence that applies, or None."""
        for sentence in sentences:
            for matched in self.matches(sentence.pattern, argument, outer):
                for bindings in self._satisfy(sentence.conditions, matched):
                    if sentence.block is None:
                        return sentence.result, bindings
                    value = self._wait_for(sentence.result, bindings)
                    if value is not None:
                        return self._choose(sentence.block, value, bindings)
        return None

    def _satisfy(self, conditions, bindings):
        if not conditions:
            yield bindings
            return
        value = self._wait_for(conditions[0].result, bindings)
        if value is not None:
            for matched in self.matches(conditions[0].pattern, value, bindings):
                yield from self._satisfy(conditions[1:], matched)

    def _wait_for(self, result, bindings):
        """Evaluate what a condition or a block looks at. None means that it failed."""
        try:
            return self.evaluate(result, bindings)
        except Failed as failure:
            if can_fail(result):
                return None
            raise Stuck(failure.function, failure.argument) from None


def fits(variable, value, bindings):
    if variable.kind == "s" and isinstance(value[0], tuple):
        return False
    if variable.name in bindings and not same(bindings[variable.name], value):
        return False
    return all(test.accepts(term) for test in variable.restrictions for term in value)


def call_host(function, argument):
    """Give the terms that a primitive returns, or None if it refuses its argument."""
    try:
        if function.shapes == "T":
            returned = function.body(argument)
        else:
            returned = function.body(*parameters(function, argument))
    except NoMatch:
        return None
    if returned is None:
        return ()
    return convert(returned if type(returned) is tuple else [returned])


def parameters(function, argument):
    shapes = function.shapes
    if shapes in ("S", "E"):
        return [parameter(shapes.lower(), argument)]
    if not function.fewest <= len(argument) <= function.most:
        raise NoMatch
    return [parameter(shapes[min(i, len(shapes) - 1)], term) for i, term in enumerate(argument)]


def parameter(shape, term):
    if shape == "t":
        return term
    if type(term) is not tuple or (shape == "s" and any(type(c) is not str for c in term)):
        raise NoMatch
    return "".join(term) if shape == "s" else as_expr(term)

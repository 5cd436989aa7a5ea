"""Random patterns, subjects and whole programs, as rule trees.

Subjects are mostly made by filling in a pattern, since unrelated ones almost never match.
"""

from dataclasses import dataclass

from hypothesis import strategies as st
from reference import Group, group

from refalpy import Function, NoMatch, Sealed, W, primitive
from refalpy.model.tree import (
    CLOSE,
    END,
    OPEN,
    SEAL,
    UNSEAL,
    Begin,
    Condition,
    Lambda,
    Restriction,
    Sentence,
    Var,
    flatten,
)
from refalpy.model.values import Expr
from refalpy.vars import s_a, s_b

# Few, so that they repeat; and of every kind that an engine may store in its own way.
COMMON = ("a", "b", 0, 1, W.A)
RARE = (True, False, 1.0, None, "я", "\U0001f600", -1, 2, 2**31, -(2**31), 2**62, 2**70, b"x")
LONG = 40

NUMBER = Restriction("int", lambda term: type(term) is int, True)
RESTRICTIONS = (NUMBER, Restriction("not_a", lambda term: term != "a", True))

ARITHMETIC = [call.tokens[0] for call in (s_a + s_b, s_a - s_b, s_a * s_b)]
DIVISIONS = [call.tokens[0] for call in (s_a // s_b, s_a % s_b)]
COMPARISONS = [call.tokens[0] for call in (s_a < s_b, s_a <= s_b, s_a > s_b, s_a >= s_b)]


@primitive(pure=True)
def Length(terms: Expr) -> int:
    return len(terms)


@primitive
def Backwards(terms: Expr) -> Expr:
    return terms[::-1]


@primitive
def EvenOnly(terms: Expr) -> Expr:
    if len(terms) % 2:
        raise NoMatch
    return terms


def function_of(name, sentences, failing=False):
    made = Function(name, failing=failing)
    made._redefine(lambda: tuple(sentences))
    return made


# Closures go here, so that they outlive the step that made them.
Twice = function_of(
    "Twice",
    [
        Sentence(
            (Var("s.f"), Var("e.x")),
            (),
            (*[Begin(None), Var("s.f"), Var("e.x"), END] * 2,),
        )
    ],
)


class Writer:
    """Writes expressions. A scope maps each bound name to whether it is known to be a number."""

    def __init__(self, random):
        self.random = random

    def chance(self, probability):
        # Shrinking drives the number to 0, which must be the plain choice.
        return self.random.randrange(100) >= 100 - probability * 100

    def symbol(self):
        return self.random.choice(RARE if self.chance(0.12) else COMMON)

    def term(self, depth):
        if depth > 0 and self.chance(0.25):
            inside = self.terms(depth - 1)
            return Sealed((W.Tag, *inside)) if self.chance(0.15) else inside
        return self.symbol()

    def terms(self, depth=2, fewest=0):
        terms = tuple(self.term(depth) for _ in range(self.random.randint(fewest, 3)))
        return terms * LONG if depth == 2 and self.chance(0.03) else terms

    def variable(self, scope):
        kind = self.random.choice("eeeesssttv")
        name = f"{kind}.{self.random.choice('123123_')}"
        tests = ()
        if self.chance(0.4 if kind == "s" else 0.06):
            tests = (NUMBER if self.chance(0.6) else self.random.choice(RESTRICTIONS),)
        return Var(name, name in scope and self.chance(0.25), tests)

    def bracket(self, inside):
        return [SEAL, W.Tag, *inside, UNSEAL] if self.chance(0.12) else [OPEN, *inside, CLOSE]

    def pattern(self, scope=(), depth=2, longest=4):
        tokens = []
        for _ in range(self.random.randint(0, longest)):
            if self.chance(0.01):
                tokens += [self.symbol(), self.symbol()] * (LONG // 2)
            elif depth and self.chance(0.2):
                tokens += self.bracket(self.pattern(scope, depth - 1, 3))
            else:
                tokens.append(self.symbol() if self.chance(0.25) else self.variable(scope))
        return tuple(tokens)

    def subject(self, pattern):
        """Give terms that are likely to match the pattern, or to come close."""
        if self.chance(0.08):
            return self.terms()
        return self._fill(group(pattern), {})

    def _fill(self, items, values):
        terms = []
        for item in items:
            if self.chance(0.02):
                terms += self.terms(1)
            elif type(item) is Group:
                inside = self._fill(item.items, values)
                terms.append(inside if item.opener is OPEN else Sealed(inside))
            elif type(item) is Var:
                if item.anonymous or item.name not in values:
                    values[item.name] = self._value(item)
                terms += values[item.name]
            else:
                terms.append(item)
        return tuple(terms)

    def _value(self, variable):
        if NUMBER in variable.restrictions:
            return (self.random.choice((0, 1, 2, 7, -3, 2**31 - 1, -(2**31), 2**63 - 1)),)
        if variable.long:
            return self.terms(fewest=variable.kind == "v")
        return (self.term(2 if variable.kind == "t" else 0),)


def bind(scope, pattern):
    variables = [token for token in pattern if type(token) is Var and not token.anonymous]
    inner = {**scope, **{var.name: False for var in variables if var.fresh}}
    for var in variables:
        number = not var.long and NUMBER in var.restrictions
        inner[var.name] = inner.get(var.name, False) or number
    return inner


class ProgramWriter(Writer):
    """A function calls those written before it, and itself on less data, so every run ends."""

    def __init__(self, random):
        super().__init__(random)
        self.functions = []

    def add_function(self):
        made = Function(f"F{len(self.functions)}", failing=self.chance(0.35))
        sentences = self.sentences({}, 2, made)
        made._redefine(lambda: sentences)
        self.functions.append(made)
        return made

    def sentences(self, scope, depth, itself=None, result=None):
        patterns = []
        for _ in range(self.random.randint(1, 4 if itself else 2)):
            if patterns and self.chance(0.5):
                patterns.append(self._variant(self.random.choice(patterns), scope))
            elif result is not None and self.chance(0.6):
                patterns.append(self._pattern_for(result, scope))
            else:
                patterns.append(self.pattern(scope))
        written = [self.sentence(pattern, scope, depth, itself) for pattern in patterns]
        if self.chance(0.4 if itself and itself.failing else 0.85):
            rest = (Var("e.rest", "e.rest" in scope),)
            written.append(Sentence(rest, (), self.result(bind(scope, rest), 0)))
        return tuple(written)

    def _variant(self, pattern, scope):
        """Keep some leading terms of an earlier pattern, as sentences of real functions do."""
        level, cuts = 0, [0]
        for index, token in enumerate(pattern, 1):
            level += (token is OPEN or token is SEAL) - (token is CLOSE or token is UNSEAL)
            if level == 0:
                cuts.append(index)
        return pattern[: self.random.choice(cuts)] + self.pattern(scope, 1, 2)

    def _pattern_for(self, result, scope):
        """Give a pattern that has a fair chance against the value of a result."""
        if self.chance(0.5):
            middle = self.pattern(scope, 1, 1)
            return (Var(f"e.{self.random.choice('45_')}"), *middle, Var("e._"))
        if any(type(token) in (Begin, Lambda) for token in result):
            return (Var(f"e.{self.random.choice('45')}"),)
        return tuple(
            Var(f"{token.kind}.{self.random.choice('456')}") if type(token) is Var else token
            for token in result
        )

    def sentence(self, pattern, outer, depth, itself):
        scope = bind(outer, pattern)
        conditions = []
        while len(conditions) < 3 and self.chance(0.35):
            conditions.append(self.condition(scope, depth))
            scope = bind(scope, conditions[-1].pattern)
        if depth and self.chance(0.15):
            subject = self._inspected(scope, depth)
            block = self.sentences(scope, depth - 1, result=subject)
            return Sentence(pattern, tuple(conditions), subject, block)
        result = self.result(scope, depth)
        rebound = any(getattr(token, "fresh", False) for c in conditions for token in c.pattern)
        if itself and not rebound and self.chance(0.55):
            again = self._recursion(itself, pattern)
            result = self.random.choice((again + result, result + again, again))
        return Sentence(pattern, tuple(conditions), result)

    def _recursion(self, itself, pattern):
        """Call the function on its own argument, less a part that cannot be empty."""
        variables = [token for token in pattern if type(token) is Var]
        solid = [var for var in variables if var.kind != "e"]
        if len(variables) == len(pattern):
            if not solid:
                return ()
            variables.remove(self.random.choice(solid))
        return (Begin(itself), *(Var(var.name) for var in variables if not var.anonymous), END)

    def condition(self, scope, depth):
        if any(scope.values()) and self.chance(0.5):
            operands = (*self.number(scope, 1), *self.number(scope, 1))
            return Condition((self.random.choice(COMPARISONS), *operands, END), (True,))
        result = self._inspected(scope, depth)
        pattern = self.pattern(scope, 1, 3) if self.chance(0.25) else None
        return Condition(result, pattern or self._pattern_for(result, scope))

    def _inspected(self, scope, depth):
        if scope and self.chance(0.4):
            return (Var(self.random.choice(list(scope))),)
        if self.chance(0.5):
            return tuple(self.call(scope, max(depth - 1, 0)))
        return self.result(scope, max(depth - 1, 0))

    def number(self, scope, depth):
        if depth and self.chance(0.5):
            left = self.number(scope, depth - 1)
            if self.chance(0.3):
                return [self.random.choice(DIVISIONS), *left, self.random.choice((2, -3, -1)), END]
            return [self.random.choice(ARITHMETIC), *left, *self.number(scope, depth - 1), END]
        numbers = [name for name, number in scope.items() if number]
        if numbers and self.chance(0.75):
            return [Var(self.random.choice(numbers))]
        return [self.random.choice((1, 0, -2, 65536, 2**31 - 1, 2**62))]

    def result(self, scope, depth):
        if self.chance(0.25):
            # Every variable once, in its order or another: what splicing is for.
            names = list(scope)
            if self.chance(0.6):
                self.random.shuffle(names)
            parts = [self.bracket([Var(n)]) if self.chance(0.3) else [Var(n)] for n in names]
            return tuple(token for part in parts for token in part)
        tokens = []
        for _ in range(self.random.randint(0, 4)):
            if depth and self.chance(0.4):
                tokens += self.call(scope, depth - 1)
            elif depth and self.chance(0.2):
                tokens += self.bracket(self.result(scope, depth - 1))
            elif any(scope.values()) and self.chance(0.25):
                tokens += self.number(scope, 2)
            elif scope and self.chance(0.75):
                tokens.append(Var(self.random.choice(list(scope))))
            else:
                tokens += flatten(self.terms() if self.chance(0.1) else [self.symbol()])
        return tuple(tokens)

    def call(self, scope, depth):
        argument = self.result(scope, depth)
        if depth and self.chance(0.3):
            sentences = self.sentences(scope, depth - 1, result=argument)
            closure = Lambda(function_of("{closure}", sentences, self.chance(0.3)))
            return [Begin(Twice if self.chance(0.5) else None), closure, *argument, END]
        if not self.functions or self.chance(0.2):
            callee = self.random.choice((Length, Backwards, Length, Backwards, EvenOnly))
        else:
            callee = self.random.choice(self.functions)
            if self.chance(0.35):
                fitting = self.subject(self.random.choice(callee.sentences).pattern)
                argument = tuple(flatten(fitting))
        head = [Begin(None), callee] if self.chance(0.12) else [Begin(callee)]
        return [*head, *argument, END]


@dataclass
class Program:
    """The last function is the one to call, on each of the arguments."""

    functions: list
    arguments: list

    def __repr__(self):
        lines = map(str, self.functions)
        return "\n".join([*lines, *(f"* argument: {terms!r}" for terms in self.arguments)])


def write_matching_case(random):
    writer = Writer(random)
    pattern = writer.pattern(longest=6)
    return pattern, writer.subject(pattern)


def write_program(random):
    writer = ProgramWriter(random)
    for _ in range(random.randint(1, 4)):
        entry = writer.add_function()
    arguments = [writer.subject(sentence.pattern) for sentence in entry.sentences * 2]
    return Program(writer.functions, arguments)


# Hypothesis can shrink what its own generator made, while a plain seeded one gives richer cases.
_randoms = st.randoms(use_true_random=False) | st.randoms(use_true_random=True)

matching_cases = _randoms.map(write_matching_case)
programs = _randoms.map(write_program)

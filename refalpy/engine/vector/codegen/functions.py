"""A function's sentences become the body of a Python function."""

from __future__ import annotations

from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING, Any

from ....model.callees import HostFunction, can_fail
from ....model.freeing import STACK_IS_UNGUARDED
from ....model.printing import CUT, join
from ....model.recursion import Deep, recurse
from ....model.spelling import either_sentence
from ....model.tree import CLOSE, END, OPEN, SEAL, UNSEAL, Begin, Lambda, Sentence, Tokens, Var
from ...builtins import native_of
from ..runtime.terms import FENCE, Seal, linked
from .calling import as_tuple, computed, fitted, spelled, unpacked
from .matching import RangeMatcher
from .pieces import ANYTHING, Format, Index, Piece, Span, Term, Unreachable, joined, parts, shape
from .python_patterns import ValueMatcher
from .python_results import with_immediate_values
from .writer import CallSite, Names, PythonFunction, Writer

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ....model.callees import Callee
    from .units import Variant

LONG_LITERAL = 5
LONG_TEXT = 100
COMMENT_WIDTH = 90


class VariantGenerator:
    """Writes one variant, as far as the formats that are known so far allow.

    `shapes` gets the format of each result that it meets. The code is right only if the variant's
    own result format covers them all.
    """

    def __init__(
        self,
        variant: Variant,
        names: Names,
        choose: Callable[[Callee | None, Format], Variant | None],
    ) -> None:
        self.variant = variant
        self.function = variant.function
        self.matcher = ValueMatcher if self.function.on_values else RangeMatcher
        self.names = names
        self.choose = choose
        self.shapes: set[Format] = set()
        self.would_gather = False
        self.definitions = [PythonFunction(variant.name, [])]
        self.again: list[tuple[int, ...]] = []  # The loops round each call that goes round again.

    def write(self) -> None:
        out = Writer(self.names, self.definitions)
        self.argument = unpacked(self.variant.form, out)
        if self.function.captured:
            closure = Term(out.local("closure"), True)
            self.argument.insert(0, closure)
        self.definitions[0].parameters = spelled(self.argument)
        self.definitions[0].gathers = self.variant.gathers
        out.locals += ["before", "after"] * self.variant.gathers
        for index, name in enumerate(self.function.captured):
            code = f"{closure.code}.captured[{index}]"
            if name[0] in "ev":
                out.bound[name] = [inside := out.new_span()]
                out.line(f"{inside} = {code}")
            else:
                out.bound[name] = [out.assign(name, code, name[0] == "s")]
        subject = self.argument[bool(self.function.captured) :]
        recurse(self.sentences(self.function.sentences, subject, out))
        self.give_up(out, "")

    def give_up(self, out: Writer, block: str) -> None:
        out.line(f"run.give_up({', '.join(filter(None, [self.own_call(), block]))})")

    def own_call(self) -> str:
        return ", ".join([self.names.callee(self.function), *parts(self.argument)])

    def prepared(self, result: Tokens, out: Writer) -> Tokens:
        if not self.function.on_values:
            return result
        return with_immediate_values(result, self.own_call(), out)

    def sentences(
        self, sentences: Sequence[Sentence], subject: list[Piece], out: Writer
    ) -> Deep[None]:
        for sentence in sentences:
            inner, requests = out.fork(), len(self.again)
            inner.comment(_summary(sentence))
            try:
                self.matcher(inner, sentence.pattern).match(subject)
                for condition in sentence.conditions:
                    inner.make_room()
                    value = self.awaited(condition.result, inner)
                    self.matcher(inner, condition.pattern).match(value)
                if sentence.block is None:
                    self.conclude(sentence.result, inner)
                else:
                    value = self.awaited(sentence.result, inner)
                    inner.make_room(final=True)
                    yield self.sentences(sentence.block, value, inner)
                    place = self.names.of(sentence.place, "PLACE")
                    dead_end = f"block=({place}, {joined(value)})"
                    self.give_up(inner, "" if self.function.failing else dead_end)
            except Unreachable:
                inner.line("pass")
            self.leave_loops(requests, out)

    def leave_loops(self, requests: int, out: Writer) -> None:
        """After each loop of the last sentence, pass on its requests to go round again."""
        levels = {level for loops in self.again[requests:] for level in loops[len(out.loops) :]}
        for level in sorted(levels, reverse=True):
            outermost = not out.loops and level == min(levels)
            out.line("if again:", level - out.level)
            out.line("continue" if outermost else "break", level - out.level + 1)
        self.again[requests:] = [loops[: len(out.loops)] for loops in self.again[requests:]]

    def awaited(self, result: Tokens, out: Writer) -> list[Piece]:
        """Evaluate what a condition or a block looks at. No failure gets past it."""
        out.line("run.conditions += 1")
        catches, result = can_fail(result), self.prepared(result, out)
        if all(_is_never_failing(token.callee) for token in result if type(token) is Begin):
            value = self.evaluate(result, out)
            out.count_steps()
            return value
        out.open("try:")
        try:
            value = self.evaluate(result, out)
            out.count_steps()
        finally:
            out.line("pass")
            out.level -= 1
            out.line("except Failure as failure:")
            out.line("pass" if catches else "raise failure.uncaught() from None", 1)
        if catches:
            out.open("else:")
        return value

    def conclude(self, result: Tokens, out: Writer) -> None:
        result = self.prepared(result, out)
        out.steps += 1
        terms = [term for name in _int_operands(result) for term in out.bound[name]]
        codes = [term.code for term in terms if type(term) is Term and not term.is_constant]
        if codes:
            # One test of each operand spares those before and after every operation.
            fast = out.fork()
            fast.ints.update(codes)
            fast.open(f"if {' and '.join(f'type({code}) is int' for code in codes)}:")
            with suppress(Unreachable):
                self.give(self.evaluate(result, fast, is_result=True), fast)
            fast.line("pass")
        self.give(self.evaluate(result, out, is_result=True), out)

    def give(self, value: list[Piece], out: Writer) -> None:
        out.count_steps()
        self.shapes.add(shape(value))
        if self.variant.result is None:
            raise Unreachable
        if self.variant.gathers:
            out.line(f"result = {joined(out.merged(value))}")
            out.line("return surround(run, before, result, after) if before or after else result")
        elif self.variant.result == ANYTHING:
            out.line(f"return {joined(out.merged(value))}")
        else:
            out.line(f"return {as_tuple(fitted(value, self.variant.result, None, out))}")

    def gather(self, before: list[Piece], argument: list[Piece], rest: Tokens, out: Writer) -> None:
        """If a result's last call is to this variant, set aside what lies round it and loop."""
        recurs = self.choose(self.function, shape(argument)) is self.variant
        is_main = out.definition is self.definitions[0]
        if not (recurs and is_main and self.variant.result == ANYTHING):
            return
        self.would_gather = True
        if not self.variant.gathers:
            return
        for side, pieces in ("before", before), ("after", self.evaluate(rest, out)[::-1]):
            for piece in pieces:
                item = f"held({piece})" if isinstance(piece, Span) else piece.code
                out.line(f"{side}.append({item})")
        out.count_steps()
        self.go_round(fitted(argument, self.variant.form, self.function, out), out)
        raise Unreachable

    def evaluate(self, tokens: Tokens, out: Writer, is_result: bool = False) -> list[Piece]:
        tokens = _with_long_texts(tokens)
        last_call = max((index for index, token in enumerate(tokens, 1) if token is END), default=0)
        levels: list[list[Piece]] = [[]]
        callees: list[Callee | None] = []
        for index, token in enumerate(tokens, 1):
            if token is OPEN or token is SEAL or type(token) is Begin:
                levels.append([])
                callees.append(getattr(token, "callee", None))
            elif token is CLOSE or token is UNSEAL:
                callees.pop()
                inside = self.with_literals(levels.pop())
                levels[-1].append(self.bracketed(inside, token is UNSEAL, out))
            elif token is END:
                argument = self.with_literals(levels.pop())
                is_tail = is_result and index == len(tokens) and not levels[0]
                is_last = is_result and index == last_call and len(levels) == 1
                if is_last and not is_tail and callees[-1] is self.function:
                    self.gather(self.with_literals(levels[0]), argument, tokens[index:], out)
                levels[-1] += self.call(callees.pop(), argument, is_tail, out)
            elif type(token) is Var:
                levels[-1] += out.bound[token.name]
            elif type(token) is Term or type(token) is Span:
                levels[-1].append(token)
            elif type(token) is list:
                levels[-1].append(self.literal(token))
            elif type(token) is Lambda:
                levels[-1].append(self.closure(token, out))
            else:
                levels[-1].append(self.names.symbol(token))
        return self.with_literals(levels[0])

    def with_literals(self, pieces: list[Piece]) -> list[Piece]:
        """Make each long run of constants a range that is built once."""
        done: list[Piece] = []
        run: list[Term] = []
        for piece in (*pieces, None):
            if type(piece) is Term and piece.is_constant:
                run.append(piece)
                continue
            if len(run) < LONG_LITERAL:
                done += run
            else:
                done.append(self.literal(self.vector_of(run)))
            run = []
            done += [] if piece is None else [piece]
        return done

    def literal(self, vector: list[Any]) -> Span:
        return Span(self.names.of(vector, "LITERAL"), Index("", 0), Index("", len(vector) - 1))

    def vector_of(self, constants: Sequence[Term]) -> list[Any]:
        values = {term: self.names.value(term) for term in set(constants)}
        return [*map(values.__getitem__, constants), FENCE]

    def bracketed(self, inside: list[Piece], sealed: bool, out: Writer) -> Term:
        terms = [piece for piece in inside if type(piece) is Term and piece.is_constant]
        if len(terms) == len(inside):
            whole = self.vector_of(terms), 0, len(terms)
            term = (Seal(whole), 0, -1) if sealed else linked(whole)
            return Term(self.names.of(term, "TERM"), False, True)
        inside = out.merged(inside)
        code = joined(inside)
        if len(inside) == 1 and isinstance(inside[0], Span):
            if not sealed and str(inside[0]) in out.brackets:
                return out.brackets[str(inside[0])]
            code = f"kept{code}"
        if sealed:
            return out.assign("term", f"(Seal({code}), 0, -1)")
        return out.assign("term", f"linked({code})" if STACK_IS_UNGUARDED else code)

    def closure(self, token: Lambda, out: Writer) -> Term:
        function = token.lift(out.bound)
        if not function.captured:
            return self.names.symbol(function)
        values = [
            f"kept(*{joined(out.bound[name])})" if name[0] in "ev" else spelled(out.bound[name])[0]
            for name in function.captured
        ]
        code = f"LazyClosure({self.names.callee(function)}, [{', '.join(values)}])"
        return out.assign("closure", code, True)

    def call(
        self, callee: Callee | None, argument: list[Piece], is_tail: bool, out: Writer
    ) -> list[Piece]:
        value = computed(callee, argument, out)
        if value is not None:
            out.steps += 1
            return value
        out.count_steps()
        target = self.choose(callee, shape(argument))
        if target is None:
            form: Format | None = ANYTHING
            call = CallSite(None, self.names.callee(callee), [joined(out.merged(argument))])
        else:
            form = target.result
            arguments = fitted(argument, target.form, callee, out)
            large = [name for name in out.locals if name.startswith(("v_", "t_"))]
            call = CallSite(None, target, arguments, large)
        if is_tail and form is not None:
            self.shapes.add(form)
        if is_tail and target is self.variant and out.definition is self.definitions[0]:
            self.go_round(call.arguments, out)
            raise Unreachable
        if is_tail and form in (None, self.variant.result):
            if form is None or not self.variant.gathers:
                out.line(call)
                raise Unreachable
            out.line("if not (before or after):")
            out.line(call, 1)
        if form is None:
            out.line(call._replace(targets="_"))
            raise Unreachable
        value = unpacked(form, out, returned=True)
        out.line(call._replace(targets=as_tuple(spelled(value))))
        return value

    def go_round(self, arguments: list[str], out: Writer) -> None:
        out.definition.loops = True
        pairs = zip(out.definition.parameters, arguments, strict=True)
        if changed := [(old, new) for old, new in pairs if old != new]:
            out.line(" = ".join(", ".join(side) for side in zip(*changed, strict=True)))
        out.line("again = True" if out.loops else "continue")
        if out.loops:
            out.line("break")
            self.again.append(out.loops)


def _is_never_failing(callee: Callee | None) -> bool:
    """Tell a built-in function, which neither fails nor calls one that may."""
    is_built_in = isinstance(callee, HostFunction) and bool(callee.native)
    return is_built_in and not can_fail((Begin(callee),))


def _int_operands(result: Tokens) -> dict[str, None]:
    """Name the variables that stand first or last in calls of Python's arithmetic."""
    names: dict[str, None] = {}
    opened: list[int] = []
    for index, token in enumerate(result):
        if type(token) is Begin:
            opened.append(index)
        elif token is END and native_of(result[start := opened.pop()].callee).gives_int:
            ends = result[start + 1], result[index - 1]
            names |= {end.name: None for end in ends if type(end) is Var and not end.long}
    return names


def _with_long_texts(tokens: Tokens) -> Tokens:
    """Make a vector of each very long text at once, without a piece for each character."""
    done: list[Any] = []
    for kind, group in groupby(tokens, type):
        run = list(group)
        done += [[*run, FENCE]] if kind is str and len(run) > LONG_TEXT else run
    return tuple(done)


def _summary(sentence: Sentence) -> str:
    """Spell a sentence briefly, without the work of spelling its block or a huge literal."""
    if any(len(tokens) > 4 * COMMENT_WIDTH for _, tokens in sentence.parts()):
        return "a long sentence"
    block = None if sentence.block is None else ()
    sides = sentence.pattern, sentence.conditions, sentence.result
    brief = Sentence(*sides, block, on_values=sentence.on_values)
    text = join(either_sentence(brief))
    return text if len(text) <= COMMENT_WIDTH else text[:COMMENT_WIDTH] + CUT[1]

"""A compiled file becomes modules, and its instructions become sentences again.

Whatever spells no sentence is refused, so the machine, which checks no bounds, only ever runs code
from its own compiler.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain, islice, pairwise
from math import isfinite
from struct import pack, unpack

from ...dsl import Function
from ...library.box import Box
from ...library.catalogue import builtin
from ...model.callees import Callee
from ...model.errors import Place
from ...model.recursion import Deep, recurse
from ...model.symbols import Word
from ...model.tree import (
    CLOSE,
    END,
    OPEN,
    SEAL,
    UNSEAL,
    Begin,
    Condition,
    Lambda,
    Sentence,
    Tokens,
    Var,
)
from ..module import MOST_BLOCKS, Extern, Module
from . import format as op
from .format import FormatError, ill_formed, unpack_numbers


def modules_in(body: bytes) -> list[Module]:
    numbers = iter(unpack_numbers(body))
    # Every row and instruction takes a number, so no count can ask for more than the file holds.
    take = chain(numbers, iter(_past_the_end, None)).__next__
    try:
        strings = [_read_text(take) for _ in range(take())]
        modules = [_Decoder(take, strings).module() for _ in range(take())]
    except IndexError:
        raise ill_formed("an index past the end of its table") from None
    if next(numbers, None) is not None:
        raise ill_formed("data after the last module")
    return modules


def _past_the_end() -> int:
    raise ill_formed("an end in the middle of a module")


def _variable(name: str, fresh: bool) -> Var:
    if name[:2] not in ("s.", "t.", "e.", "v.") or len(name) < 3:
        raise ill_formed(f"a variable named {name[:50]!r}")
    return Var(name, fresh)


def _flag(number: int) -> bool:
    if number > 1:
        raise ill_formed(f"{number} where 0 or 1 should be")
    return bool(number)


def _read_text(take: Callable[[], int]) -> str:
    length = take()
    try:
        return "".join(map(chr, islice(iter(take, None), length)))
    except (ValueError, OverflowError):
        raise ill_formed("a character outside Unicode") from None


def _function(name: str, place: Place, failing: bool) -> Function:
    if not name:
        raise ill_formed("a function without a name")
    function = Function(name, failing=failing)
    function.place = place
    return function


def _tagged(tokens: Tokens) -> Tokens:
    if any(token is SEAL and not isinstance(tag, Callee) for token, tag in pairwise(tokens)):
        raise ill_formed("sealed brackets without a tag")
    return tokens


class _DecodedRange:
    """What has been taken from each end, in that order. Unfinished ranges are linked in the
    order of the text."""

    __slots__ = ("after", "before", "left", "right")

    def __init__(self, before: _DecodedRange | None, after: _DecodedRange | None) -> None:
        self.left: list[object] = []
        self.right: list[object] = []
        self.before = before
        self.after = after
        if before is not None:
            before.after = self
        if after is not None:
            after.before = self

    def finish(self) -> None:
        if self.before is not None:
            self.before.after = self.after
        if self.after is not None:
            self.after.before = self.before

    def tokens(self) -> Tokens:
        tokens = []
        pending: list[object] = [self]
        while pending:
            item = pending.pop()
            if type(item) is _DecodedRange:
                pending += item.right
                pending += reversed(item.left)
            else:
                tokens.append(item)
        return tuple(tokens)


class _Decoder:
    """Reads the tables and code of a module. An index past a table's end raises `IndexError`."""

    def __init__(self, take: Callable[[], int], strings: list[str]) -> None:
        self.take = take
        self.strings = strings
        # The variables with values, oldest first, so that leaving a sentence pops its own.
        self.bound: dict[str, None] = {}

    def module(self) -> Module:
        take, module = self.take, Module(self.string())
        was_found, classic = divmod(take(), 2)
        module.was_found, module.classic = _flag(was_found), bool(classic)
        callees = [self.callee(module) for _ in range(take())]
        self.calls = [Begin(callee) for callee in callees]
        module.entries = [self.string() for _ in range(take())]
        if len(module.functions.keys() & module.entries) != len(module.entries):
            raise ill_formed("an entry that is not defined, or is listed twice")
        self.symbols = [self.symbol(callees) for _ in range(take())]
        self.variables = [_variable(self.string(), _flag(take())) for _ in range(take())]
        for function in module.functions.values():
            if isinstance(function, Function):
                function._sentences = recurse(self.body(0))
        return module

    def callee(self, module: Module) -> Callee:
        kind, name = self.take(), self.string()
        if kind in (op.BUILTIN, op.SCOPED):
            found = builtin(name) if kind == op.BUILTIN else module.scoped.get(name)
            if found is None:
                raise FormatError(
                    f"the compiled file needs the built-in function {name[:50]!r}, which this "
                    "refalpy lacks; upgrade refalpy, or compile the source again"
                )
            return found
        if name in module.functions or name in module.externs:
            raise ill_formed(f"two functions named {name[:50]!r}")
        place = self.place()
        callee: Callee
        if kind in (op.DEFINED, op.FAILING):
            callee = module.functions[name] = _function(name, place, kind == op.FAILING)
        elif kind == op.BOX:
            callee = module.functions[name] = Box(name=name)
        elif kind == op.EXTERN:
            callee = module.externs[name] = Extern(name)
        else:
            raise ill_formed(f"a function of kind {kind}")
        callee.place = place
        return callee

    def symbol(self, callees: list[Callee]) -> object:
        kind = self.take()
        if kind == op.NUMBER:
            return self.take()
        if kind == op.WORD:
            return Word(self.string())
        if kind == op.FUNCTION:
            return callees[self.take()]
        if kind == op.INTEGER:
            sign = -1 if _flag(self.take()) else 1
            digits = [self.take() for _ in range(self.take())]
            return sign * int.from_bytes(pack(f"<{len(digits)}I", *digits), "little")
        if kind != op.REAL:
            raise ill_formed(f"a symbol of kind {kind}")
        (real,) = unpack("<d", pack("<II", self.take(), self.take()))
        if not isfinite(real):
            raise ill_formed("a real that is not finite")
        return real

    def string(self) -> str:
        return self.strings[self.take()]

    def place(self) -> Place:
        return Place(self.strings[self.take()], self.take(), self.take())

    def body(self, depth: int) -> Deep[tuple[Sentence, ...]]:
        if depth > MOST_BLOCKS:
            raise ill_formed(f"blocks and closures nested more than {MOST_BLOCKS:,} deep")
        sentences = []
        outer = len(self.bound)
        while (code := self.take()) == op.SENTENCE:
            place, pattern = self.place(), self.pattern()
            conditions = []
            while True:
                result, code = yield from self.result(depth)
                if code != op.CONDITION:
                    break
                conditions.append(Condition(result, self.pattern()))
            block = (yield self.body(depth + 1)) if code == op.BLOCK else None
            sentences.append(Sentence(pattern, tuple(conditions), result, block, place))
            while len(self.bound) > outer:
                self.bound.popitem()
        if code != op.STOP:
            raise ill_formed(f"instruction {code} where a sentence should start")
        return tuple(sentences)

    def pattern(self) -> Tokens:
        """Read match instructions until no range is left."""
        take = self.take
        root = _DecodedRange(None, None)
        spans, count = {0: root}, 1
        new: dict[str, None] = {}
        older: set[str] = set()  # Those that repeat a value from before this pattern.
        fresh: set[str] = set()
        sealed = False
        while spans:
            code = take()
            if not op.SYMBOL <= code <= op.EMPTY:
                raise ill_formed(f"instruction {code} in a pattern with an unfinished range")
            number = take()
            span = spans.get(number)
            if span is None:
                raise ill_formed("a range that is finished or was never made")
            right = code & op.RIGHT and code < op.CLOSED
            code -= right
            taken = span.right if right else span.left
            if code == op.SYMBOL:
                taken.append(self.symbols[take()])
            elif code == op.TEXT:
                taken += _read_text(take)[:: -1 if right else 1]
            elif code == op.BRACKETS or code == op.SEALED:
                opener, closer = (OPEN, CLOSE) if code == op.BRACKETS else (SEAL, UNSEAL)
                inside = (
                    _DecodedRange(span, span.after) if right else _DecodedRange(span.before, span)
                )
                taken += (closer, inside, opener) if right else (opener, inside, closer)
                sealed |= opener is SEAL
                spans[count] = inside
                count += 1
            elif code != op.EMPTY:
                variable = self.variables[take()]
                name = variable.name
                taken.append(variable)
                if variable.fresh:
                    fresh.add(name)
                if code == op.REPEAT:
                    if name not in new:
                        older.add(name)
                elif variable.long == (code == op.BIND) or name in new:
                    raise ill_formed(f"an instruction that cannot bind {name:.50}")
                elif not variable.anonymous:
                    new[name] = None
                # Opening any other would give matches in an order that is not Refal's.
                if code == op.SEARCH and span.before is not None:
                    raise ill_formed(
                        f"{name:.50} opened before the ranges to its left are finished"
                    )
            if code == op.EMPTY or code == op.CLOSED:
                spans.pop(number).finish()
        self.bind(new, older, fresh)
        return _tagged(root.tokens()) if sealed else root.tokens()

    def bind(self, new: dict[str, None], older: set[str], fresh: set[str]) -> None:
        for name in older:
            if name not in self.bound or name in fresh:
                raise ill_formed(f"{name:.50} repeated before it has a value")
        for name in new:
            if name in self.bound and name not in fresh:
                raise ill_formed(f"{name:.50} bound twice")
        self.bound.update(new)

    def result(self, depth: int) -> Deep[tuple[Tokens, int]]:
        """Read build instructions, and give the one that ends them as well."""
        take = self.take
        tokens: list[object] = []
        closers: list[object] = []
        spliced: set[str] = set()
        sealed = False
        while (code := take()) >= op.NEW_SYMBOL:
            if code == op.SPLICE or code == op.COPY:
                variable = self.variables[take()]
                name = variable.name
                if name not in self.bound or name in spliced or variable.fresh:
                    raise ill_formed(f"{name:.50} used where it has no value")
                if code == op.SPLICE:
                    spliced.add(name)
                tokens.append(variable)
            elif code == op.NEW_END:
                if not closers:
                    raise ill_formed("an end with nothing to close")
                tokens.append(closers.pop())
            elif code == op.CALL or code == op.APPLY:
                tokens.append(self.calls[take()] if code == op.CALL else Begin(None))
                closers.append(END)
            elif code == op.NEW_SYMBOL:
                tokens.append(self.symbols[take()])
            elif code == op.NEW_TEXT:
                tokens += _read_text(take)
            elif code == op.NEW_BRACKETS or code == op.NEW_SEALED:
                tokens.append(OPEN if code == op.NEW_BRACKETS else SEAL)
                closers.append(CLOSE if code == op.NEW_BRACKETS else UNSEAL)
                sealed |= code == op.NEW_SEALED
            elif code in (op.CLOSURE, op.FAILING_CLOSURE):
                template = _function(self.string(), self.place(), code == op.FAILING_CLOSURE)
                template._sentences = yield self.body(depth + 1)
                tokens.append(Lambda(template))
            else:
                break
        if code not in (op.CONDITION, op.BLOCK, op.RETURN):
            raise ill_formed(f"instruction {code} in a result")
        if closers:
            raise ill_formed("brackets or a call without an end")
        if spliced and code != op.RETURN:
            raise ill_formed("a splice while the sentence may yet need the value")
        return _tagged(tuple(tokens)) if sealed else tuple(tokens), code

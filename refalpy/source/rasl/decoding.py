"""Instructions become sentences again. Whatever spells no sentence is refused, so the machine,
which checks no bounds, only ever runs code from its own compiler."""

from __future__ import annotations

from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

from ...model.callees import Callee
from ...model.errors import Place
from ...model.recursion import Deep, recurse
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
from ...notation.functions import Function
from ..limits import MOST_BLOCKS
from . import instructions as op
from .container import IllFormed

if TYPE_CHECKING:
    from collections.abc import Callable


def read_text(take: Callable[[], int]) -> str:
    length = take()
    try:
        return "".join(map(chr, islice(iter(take, None), length)))
    except (ValueError, OverflowError):
        raise IllFormed("a character outside Unicode") from None


def define(name: str, place: Place) -> Function:
    if not name:
        raise IllFormed("a function without a name")
    function = Function(name)
    function.place = place
    return function


def _tagged(tokens: Tokens) -> Tokens:
    if any(token is SEAL and not isinstance(tag, Callee) for token, tag in pairwise(tokens)):
        raise IllFormed("sealed brackets without a tag")
    return tokens


class _Range:
    """What has been taken from each end, in that order. Unfinished ranges are linked in the
    order of the text."""

    __slots__ = ("after", "before", "left", "right")

    def __init__(self, before: _Range | None, after: _Range | None) -> None:
        self.left: list[Any] = []
        self.right: list[Any] = []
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
        pending: list[Any] = [self]
        while pending:
            item = pending.pop()
            if type(item) is _Range:
                pending += item.right
                pending += reversed(item.left)
            else:
                tokens.append(item)
        return tuple(tokens)


class Decoder:
    """Reads the code of one module. An index past a table's end raises `IndexError`."""

    def __init__(
        self,
        take: Callable[[], int],
        strings: list[str],
        callees: list[Callee],
        symbols: list[Any],
        variables: list[Var],
    ) -> None:
        self.take = take
        self.strings = strings
        self.calls = [Begin(callee) for callee in callees]
        self.symbols = symbols
        self.variables = variables
        # The variables with values, oldest first, so that leaving a sentence pops its own.
        self.bound: dict[str, None] = {}

    def function(self) -> tuple[Sentence, ...]:
        return recurse(self.body(0))

    def place(self) -> Place:
        return Place(self.strings[self.take()], self.take(), self.take())

    def body(self, depth: int) -> Deep[tuple[Sentence, ...]]:
        if depth > MOST_BLOCKS:
            raise IllFormed(f"blocks and closures nested more than {MOST_BLOCKS:,} deep")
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
            raise IllFormed(f"instruction {code} where a sentence should start")
        return tuple(sentences)

    def pattern(self) -> Tokens:
        """Read match instructions until no range is left."""
        take = self.take
        root = _Range(None, None)
        spans, count = {0: root}, 1
        new: dict[str, None] = {}
        older: set[str] = set()  # Those that repeat a value from before this pattern.
        fresh: set[str] = set()
        sealed = False
        while spans:
            code = take()
            if not op.SYMBOL <= code <= op.EMPTY:
                raise IllFormed(f"instruction {code} in a pattern with an unfinished range")
            number = take()
            span = spans.get(number)
            if span is None:
                raise IllFormed("a range that is finished or was never made")
            right = code & op.RIGHT and code < op.CLOSED
            code -= right
            taken = span.right if right else span.left
            if code == op.SYMBOL:
                taken.append(self.symbols[take()])
            elif code == op.TEXT:
                taken += read_text(take)[:: -1 if right else 1]
            elif code == op.BRACKETS or code == op.SEALED:
                opener, closer = (OPEN, CLOSE) if code == op.BRACKETS else (SEAL, UNSEAL)
                inside = _Range(span, span.after) if right else _Range(span.before, span)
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
                    raise IllFormed(f"an instruction that cannot bind {name:.50}")
                elif not variable.anonymous:
                    new[name] = None
                # Opening any other would give matches in an order that is not Refal's.
                if code == op.SEARCH and span.before is not None:
                    raise IllFormed(f"{name:.50} opened before the ranges to its left are finished")
            if code == op.EMPTY or code == op.CLOSED:
                spans.pop(number).finish()
        self.bind(new, older, fresh)
        return _tagged(root.tokens()) if sealed else root.tokens()

    def bind(self, new: dict[str, None], older: set[str], fresh: set[str]) -> None:
        for name in older:
            if name not in self.bound or name in fresh:
                raise IllFormed(f"{name:.50} repeated before it has a value")
        for name in new:
            if name in self.bound and name not in fresh:
                raise IllFormed(f"{name:.50} bound twice")
        self.bound.update(new)

    def result(self, depth: int) -> Deep[tuple[Tokens, int]]:
        """Read build instructions, and give the one that ends them as well."""
        take = self.take
        tokens: list[Any] = []
        closers: list[object] = []
        spliced: set[str] = set()
        sealed = False
        while (code := take()) >= op.NEW_SYMBOL:
            if code == op.SPLICE or code == op.COPY:
                variable = self.variables[take()]
                name = variable.name
                if name not in self.bound or name in spliced or variable.fresh:
                    raise IllFormed(f"{name:.50} used where it has no value")
                if code == op.SPLICE:
                    spliced.add(name)
                tokens.append(variable)
            elif code == op.NEW_END:
                if not closers:
                    raise IllFormed("an end with nothing to close")
                tokens.append(closers.pop())
            elif code == op.CALL or code == op.APPLY:
                tokens.append(self.calls[take()] if code == op.CALL else Begin(None))
                closers.append(END)
            elif code == op.NEW_SYMBOL:
                tokens.append(self.symbols[take()])
            elif code == op.NEW_TEXT:
                tokens += read_text(take)
            elif code == op.NEW_BRACKETS or code == op.NEW_SEALED:
                tokens.append(OPEN if code == op.NEW_BRACKETS else SEAL)
                closers.append(CLOSE if code == op.NEW_BRACKETS else UNSEAL)
                sealed |= code == op.NEW_SEALED
            elif code == op.CLOSURE:
                template = define(self.strings[take()], self.place())
                template._sentences = yield self.body(depth + 1)
                tokens.append(Lambda(template))
            else:
                break
        if code not in (op.CONDITION, op.BLOCK, op.RETURN):
            raise IllFormed(f"instruction {code} in a result")
        if closers:
            raise IllFormed("brackets or a call without an end")
        if spliced and code != op.RETURN:
            raise IllFormed("a splice while the sentence may yet need the value")
        return _tagged(tuple(tokens)) if sealed else tuple(tokens), code

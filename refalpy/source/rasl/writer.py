"""Sentences become portable instructions, and modules become tables of numbers."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import groupby
from struct import pack, unpack
from typing import Any, TypeAlias

from ...engine import ranges
from ...library.catalogue import builtin
from ...model.bound_names import BoundNames
from ...model.callees import Callee, RuleSet
from ...model.errors import Place
from ...model.printing import show
from ...model.recursion import Deep, recurse
from ...model.symbols import is_word
from ...model.tree import CLOSE, END, OPEN, SEAL, UNSEAL, Begin, Lambda, Sentence, Tokens, Var
from ..module import LARGEST_NUMBER, Module
from . import format as op
from .format import FormatError, OperandKind, pack_numbers

Instruction: TypeAlias = tuple[Any, ...]  # A code, then its operands.

_MARKERS = {
    OPEN: op.NEW_BRACKETS,
    SEAL: op.NEW_SEALED,
    CLOSE: op.NEW_END,
    UNSEAL: op.NEW_END,
    END: op.NEW_END,
}
_VARIABLE_MOVES = {
    ranges.BIND: op.BIND,
    ranges.REPEAT: op.REPEAT,
    ranges.CLOSED: op.CLOSED,
    ranges.SEARCH: op.SEARCH,
}


def instructions_of(sentences: Iterable[Sentence]) -> list[Instruction]:
    """Give the instructions of a function's body, with objects for operands."""
    out: list[Instruction] = []
    recurse(_body(sentences, BoundNames(), out))
    return out


def _body(sentences: Iterable[Sentence], outer: BoundNames, out: list[Instruction]) -> Deep[None]:
    for sentence in sentences:
        out.append((op.SENTENCE, sentence.place))
        bound = _match(sentence.pattern, outer, out)
        for condition in sentence.conditions:
            yield _build(condition.result, bound, False, out)
            out.append((op.CONDITION,))
            bound = _match(condition.pattern, bound, out)
        yield _build(sentence.result, bound, sentence.block is None, out)
        if sentence.block is None:
            out.append((op.RETURN,))
        else:
            out.append((op.BLOCK,))
            yield _body(sentence.block, bound, out)
    out.append((op.STOP,))


def _match(pattern: Tokens, bound: BoundNames, out: list[Instruction]) -> BoundNames:
    plan = ranges.Plan(pattern, bound)
    owners: dict[ranges.Move, int] = {}  # Where the range of each move starts.
    spans = [plan.root]
    for span in spans:
        owners.update(dict.fromkeys(span.moves, span.start))
        spans += span.children
    numbers = {0: 0}

    def place(move: ranges.Move) -> tuple[int, bool, bool]:
        return owners[move], move.left, move.kind in (ranges.SYMBOL, ranges.RUN)

    for (owner, left, constant), moves in groupby(plan.moves, place):
        number, side = numbers[owner], 0 if left else op.RIGHT
        if constant:
            taken = list(moves)
            first, last = (taken[0], taken[-1]) if left else (taken[-1], taken[0])
            runs = list(_runs(pattern[first.start : last.stop]))
            for run in runs if left else reversed(runs):
                out.append(((op.TEXT if type(run) is str else op.SYMBOL) + side, number, run))
            continue
        for move in moves:
            if move.kind == ranges.EMPTY:
                out.append((op.EMPTY, number))
            elif move.kind == ranges.BRACKETS:
                numbers[move.start + 1] = len(numbers)
                out.append(
                    ((op.BRACKETS if pattern[move.start] is OPEN else op.SEALED) + side, number)
                )
            else:
                out.append((_VARIABLE_MOVES[move.kind] + side, number, pattern[move.start]))
    names = {token.name for token in pattern if type(token) is Var and not token.anonymous}
    return bound.adding(names)


def _runs(tokens: Tokens) -> Iterator[Any]:
    """Yield the tokens, with neighbouring characters joined."""
    for kind, run in groupby(tokens, type):
        items = list(run)
        yield from ["".join(items)] if kind is str else items


def _build(result: Tokens, bound: BoundNames, is_final: bool, out: list[Instruction]) -> Deep[None]:
    last_uses: dict[str, int] = {}
    for token in _runs(result):
        kind = type(token)
        if kind is Var:
            last_uses[token.name] = len(out)
            out.append((op.COPY, token))
        elif kind is Begin:
            out.append((op.APPLY,) if token.callee is None else (op.CALL, token.callee))
        elif kind is Lambda:
            code = op.FAILING_CLOSURE if token.template.failing else op.CLOSURE
            out.append((code, token.template.name, token.template.place))
            yield _body(token.template.sentences, bound, out)
        elif kind is type(OPEN):
            out.append((_MARKERS[token],))
        else:
            out.append((op.NEW_TEXT if kind is str else op.NEW_SYMBOL, token))
    for index in last_uses.values() if is_final else ():
        out[index] = op.SPLICE, out[index][1]


class _Numbering(dict[Any, int]):
    """Numbers its keys as they are first asked for."""

    def __missing__(self, key: Any) -> int:
        index = self[key] = len(self)
        return index


def body_of(modules: list[Module]) -> tuple[bytes, int]:
    """Give the body, and the version of the format that it needs."""
    strings = _Numbering()
    rest, version = [len(modules)], 1
    for module in modules:
        encoder = _Encoder(module, strings)
        rest += encoder.numbers()
        version = max(version, encoder.version)
    table = [number for string in strings for number in _text(string)]
    return pack_numbers([len(strings), *table, *rest]), version


def _text(text: str) -> list[int]:
    return [len(text), *map(ord, text)]


def _rows(rows: Collection[Iterable[int]]) -> list[int]:
    return [len(rows), *(number for row in rows for number in row)]


class _Encoder:
    def __init__(self, module: Module, strings: _Numbering) -> None:
        self.module = module
        self.strings = strings
        own = [*module.functions.values(), *module.externs.values()]
        self.callees = _Numbering({callee: index for index, callee in enumerate(own)})
        self.symbols = _Numbering()
        self.variables = _Numbering()
        self.version = 2 if module.was_found else 1

    def numbers(self) -> list[int]:
        module, strings = self.module, self.strings
        code = self.code()  # First, since it fills the tables.
        return [
            strings[module.file],
            module.classic + 2 * module.was_found,
            *_rows([self.callee_row(callee) for callee in self.callees]),
            *_rows([[strings[name]] for name in module.entries]),
            *_rows(self.symbols),
            *_rows(self.variables),
            *code,
        ]

    def code(self) -> list[int]:
        encoders: dict[OperandKind, Callable[[Any], list[int]]] = {
            OperandKind.RANGE: lambda number: [number],
            OperandKind.SYMBOL: lambda symbol: [self.symbols[self.symbol_row(symbol)]],
            OperandKind.TEXT: _text,
            OperandKind.VARIABLE: lambda variable: [self.variables[self.variable_row(variable)]],
            OperandKind.FUNCTION: lambda callee: [self.callees[callee]],
            OperandKind.NAME: lambda name: [self.strings[name]],
            OperandKind.PLACE: self.place,
        }
        numbers = []
        for function in self.module.functions.values():
            if isinstance(function, RuleSet):
                for code, *values in instructions_of(function.sentences):
                    numbers.append(code)
                    if code == op.FAILING_CLOSURE:
                        self.version = 2
                    for operand, value in zip(op.FORMS[code][1], values, strict=True):
                        numbers += encoders[operand](value)
        return numbers

    def place(self, place: Place | None) -> list[int]:
        if place is None:
            return [self.strings[self.module.file], 0, 0]
        return [self.strings[place.file], place.line, place.column]

    def callee_row(self, callee: Callee) -> list[int]:
        module, name = self.module, callee.name
        if module.functions.get(name) is callee:
            kind = op.DEFINED if isinstance(callee, RuleSet) else op.BOX
            if callee.failing:
                kind, self.version = op.FAILING, 2
        elif module.externs.get(name) is callee:
            kind = op.EXTERN
        elif module.scoped.get(name) is callee:
            return [op.SCOPED, self.strings[name]]
        elif builtin(name) is callee:
            return [op.BUILTIN, self.strings[name]]
        else:
            raise self.unstorable(callee)
        return [kind, self.strings[name], *self.place(callee.place)]

    def symbol_row(self, symbol: object) -> tuple[int, ...]:
        if is_word(symbol):
            return op.WORD, self.strings[str(symbol)]
        if type(symbol) is int and 0 <= symbol <= LARGEST_NUMBER:
            return op.NUMBER, symbol
        if type(symbol) is int:
            self.version, count = 2, (symbol.bit_length() + 31) // 32
            digits = unpack(f"<{count}I", abs(symbol).to_bytes(4 * count, "little"))
            return op.INTEGER, int(symbol < 0), count, *digits
        if type(symbol) is float:
            return op.REAL, *unpack("<II", pack("<d", symbol))
        if isinstance(symbol, Callee):
            return op.FUNCTION, self.callees[symbol]
        raise self.unstorable(symbol)

    def variable_row(self, variable: Var) -> tuple[int, int]:
        if variable.restrictions:
            raise self.unstorable(variable)
        if variable.kind == "v":
            self.version = 2
        return self.strings[variable.name], int(variable.fresh)

    def unstorable(self, token: object) -> FormatError:
        return FormatError(
            f"a compiled file cannot hold {show([token], 50)}, which is not from the source of "
            f"{self.module.file}"
        )

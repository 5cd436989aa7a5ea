"""Modules become tables and instructions, all as numbers."""

from __future__ import annotations

from struct import pack, unpack
from typing import TYPE_CHECKING, Any

from ...library.catalogue import builtin
from ...model.callees import Callee, RuleSet
from ...model.printing import show
from ...model.symbols import is_word
from . import instructions as op
from .container import LARGEST, Refusal, pack_numbers

if TYPE_CHECKING:
    from ...model.errors import Place
    from ...model.tree import Var
    from ..module import Module


class _Table(dict[Any, int]):
    """Numbers its keys as they are first asked for."""

    def __missing__(self, key: Any) -> int:
        index = self[key] = len(self)
        return index


def body_of(modules: list[Module]) -> bytes:
    strings = _Table()
    rest = [len(modules)]
    for module in modules:
        rest += _Writer(module, strings).numbers()
    table = [number for string in strings for number in _text(string)]
    return pack_numbers([len(strings), *table, *rest])


def _text(text: str) -> list[int]:
    return [len(text), *map(ord, text)]


def _rows(rows: list[Any]) -> list[int]:
    return [len(rows), *(number for row in rows for number in row)]


class _Writer:
    def __init__(self, module: Module, strings: _Table) -> None:
        self.module = module
        self.strings = strings
        own = [*module.functions.values(), *module.externs.values()]
        self.callees = _Table({callee: index for index, callee in enumerate(own)})
        self.symbols = _Table()
        self.variables = _Table()

    def numbers(self) -> list[int]:
        module, strings = self.module, self.strings
        code = self.code()  # First, since it fills the tables.
        return [
            strings[module.file],
            int(module.classic),
            *_rows([self.callee_row(callee) for callee in self.callees]),
            *_rows([[strings[name]] for name in module.entries]),
            *_rows(list(self.symbols)),
            *_rows(list(self.variables)),
            *code,
        ]

    def code(self) -> list[int]:
        operands: dict[str, Any] = {
            "r": lambda number: [number],
            "s": lambda symbol: [self.symbols[self.symbol_row(symbol)]],
            "t": _text,
            "v": lambda variable: [self.variables[self.variable_row(variable)]],
            "f": lambda callee: [self.callees[callee]],
            "n": lambda name: [self.strings[name]],
            "p": self.place,
        }
        numbers = []
        for function in self.module.functions.values():
            if isinstance(function, RuleSet):
                for code, *values in op.instructions_of(function.sentences):
                    numbers.append(code)
                    for letter, value in zip(op.FORMS[code][1], values, strict=True):
                        numbers += operands[letter](value)
        return numbers

    def place(self, place: Place | None) -> list[int]:
        if place is None:
            return [self.strings[self.module.file], 0, 0]
        return [self.strings[place.file], place.line, place.column]

    def callee_row(self, callee: Callee) -> list[int]:
        module, name = self.module, callee.name
        if module.functions.get(name) is callee:
            kind = op.DEFINED if isinstance(callee, RuleSet) else op.BOX
        elif module.externs.get(name) is callee:
            kind = op.EXTERN
        elif module.scoped.get(name) is callee:
            return [op.SCOPED, self.strings[name]]
        elif builtin(name) is callee:
            return [op.BUILTIN, self.strings[name]]
        else:
            raise self.unstorable(callee)
        return [kind, self.strings[name], *self.place(callee.place)]

    def symbol_row(self, symbol: Any) -> tuple[int, ...]:
        if is_word(symbol):
            return op.WORD, self.strings[str(symbol)]
        if type(symbol) is int and 0 <= symbol <= LARGEST:
            return op.NUMBER, symbol
        if type(symbol) is float:
            return op.REAL, *unpack("<II", pack("<d", symbol))
        if isinstance(symbol, Callee):
            return op.FUNCTION, self.callees[symbol]
        raise self.unstorable(symbol)

    def variable_row(self, variable: Var) -> tuple[int, int]:
        if variable.restrictions or variable.kind == "v":
            raise self.unstorable(variable)
        return self.strings[variable.name], int(variable.fresh)

    def unstorable(self, token: object) -> Refusal:
        return Refusal(
            f"a compiled file cannot hold {show([token], 50)}, which is not from the source of "
            f"{self.module.file}"
        )

"""The functions that pickles name.

Users store pickles, so each of these keeps its name, its place and its arguments for ever.
Beside `refalpy` itself, this is the only module that a new pickle names.
`docs/stored-formats.md` describes the format.
"""

from __future__ import annotations

import copyreg
from functools import partial
from pkgutil import resolve_name
from typing import Any, cast

from .. import operators
from ..dsl import Form, Variable, WrittenCall
from ..library import catalogue
from ..model.callees import Callee
from ..model.errors import Place
from ..model.picklable import Reduced
from ..model.tree import Tokens
from ..model.values import Expr, as_expr, nest
from ..notation.diagnostics import python_name
from ..notation.pieces import Applied
from ..notation.python_matching import ValueMatch
from ..python_rules import RuleFunction, ValueFunction, _Method
from .members import Head, Reader
from .members import Parcel as Parcel
from .members import forward as forward
from .names import find, name_of, value_names
from .names import old_module as old_module


def renamed(reduced: Reduced) -> Reduced:
    """Put the table's name in the place of the class that a reduction calls or allocates."""
    if isinstance(reduced, str):
        return reduced
    maker, arguments, *rest = cast("tuple[Any, ...]", reduced)
    restorer = call
    if maker is vars(copyreg)["__newobj__"]:
        restorer, (maker, *arguments) = new, arguments
    name = name_of(maker) or value_names().get(id(maker))
    return reduced if name is None else (restorer, (name, *arguments), *rest)


def constant(name: str) -> object:
    return find(name)


def call(name: str, *arguments: object) -> object:
    return find(name)(*arguments)


def new(name: str, *arguments: object) -> object:
    return find(name).__new__(find(name), *arguments)


def expression(tokens: Tokens) -> Expr:
    return as_expr(nest(tokens))


def bundle(version: int) -> Reader:
    return Reader(version)


def part(reader: Reader, heads: list[Head], states: bytes, wanted: int, *classes: type) -> object:
    return reader.read(heads, states, wanted, classes)


def unpacked(parcel: Parcel) -> object:
    return parcel.contents


def rules(function: ValueFunction, *instance: object) -> object:
    return _Method(function, instance) if instance else function.entry


def imported_rules(module: str, path: str) -> object:
    return resolve_name(f"{module}:{path}")._function


def value_call(kind: type[WrittenCall], written: Applied) -> object:
    call: Any = object.__new__(kind)
    call._written, call._truth, call._for_terms = written, None, None
    if isinstance(written.target, RuleFunction):
        call._for_terms = partial(written.target._for_terms, written.operands)
    return call


def value_match(values: dict[str, object], value: object, span: object, path: object) -> object:
    match = ValueMatch.__new__(ValueMatch)
    match._values, match._frame, match.value, match.span = list(values.values()), path, value, span
    match._positions = {
        key: position for position, name in enumerate(values) for key in (name, python_name(name))
    }
    return match


def last(*values: object) -> object:
    return values[-1]


def builtin(name: str) -> object:
    if (found := catalogue.builtin(name)) is None:
        raise KeyError(name)
    return found


def operator(name: str) -> object:
    return getattr(operators, name)


def notation(kind: str, tokens: Tokens, head: bool = False) -> object:
    if kind == "variable":
        return Variable(*tokens)
    return Form(tokens, head) if kind == "form" else WrittenCall(tokens)


def program(modules: list[tuple[Any, ...]], entries: dict[str, Callee]) -> object:
    from ..source.linker import Program
    from ..source.module import Module

    restored = []
    for file, classic, functions, own_entries in modules:
        restored.append(module := Module(file))
        module.classic, module.functions, module.entries = classic, functions, own_entries
    return Program(restored, entries)


def diagnostic(
    file: str, line: int, column: int, message: str, hint: str, is_error: bool, excerpt: str
) -> object:
    from ..source.diagnostics import Diagnostic

    restored = Diagnostic(Place(file, line, column), "", "", is_error)
    restored.message, restored.hint, restored.excerpt = message, hint, excerpt
    return restored

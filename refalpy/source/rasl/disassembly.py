"""Modules as readable instructions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ...engine.machine.compiler.listing import list_function
from ...model.callees import RuleSet
from ...model.printing import escape, show
from ...model.tree import Sentence
from ..module import Module
from . import format as op
from .format import OperandKind
from .writer import instructions_of

# A file stores a name once, so a listing that spelled or indented without limit could be vast.
_WIDTH = 100
_DEEPEST_INDENT = 20


def listing_of(modules: list[Module], optimised: bool) -> str:
    return "\n".join(
        "".join(f"{line}\n" for line in _module(module, optimised)) for module in modules
    )


def _name(name: str) -> str:
    return escape(name[:_WIDTH], '"') + "…" * (len(name) > _WIDTH)


def _module(module: Module, optimised: bool) -> Iterator[str]:
    yield f"module {_name(module.file)}"
    yield from (f"extern {_name(name)}" for name in module.externs)
    entries = set(module.entries)
    for name, function in module.functions.items():
        kind = "function" if isinstance(function, RuleSet) else "box"
        yield ""
        yield f"{'entry ' * (name in entries)}{'failing ' * function.failing}{kind} {_name(name)}"
        if isinstance(function, RuleSet):
            yield from list_function(function) if optimised else _portable(function.sentences)


def _portable(sentences: tuple[Sentence, ...]) -> Iterator[str]:
    depth = 0
    spans = 1
    for code, *values in instructions_of(sentences):
        name, kinds = op.FORMS[code]
        operands = ", ".join(_SPELLINGS[k](value) for k, value in zip(kinds, values, strict=True))
        if code in (op.SENTENCE, op.CONDITION):
            spans = 1
        elif op.BRACKETS <= code < op.BIND:
            operands += f" -> r{spans}"
            spans += 1
        level = 2 * min(depth, _DEEPEST_INDENT) + (1 if code in (op.SENTENCE, op.STOP) else 2)
        yield f"{'  ' * level}{name:<{8 if code == op.SENTENCE else 15}} {operands}".rstrip()
        depth += (code in (op.BLOCK, op.CLOSURE, op.FAILING_CLOSURE)) - (code == op.STOP)


_SPELLINGS: dict[OperandKind, Callable[[Any], str]] = {
    OperandKind.RANGE: "r{}".format,
    OperandKind.SYMBOL: lambda symbol: show([symbol], _WIDTH),
    OperandKind.TEXT: show,
    OperandKind.VARIABLE: lambda variable: show([variable], _WIDTH),
    OperandKind.FUNCTION: lambda callee: _name(callee.name),
    OperandKind.NAME: _name,
    OperandKind.PLACE: lambda place: "?" if place is None else f"{_name(place.file)}:{place.line}",
}

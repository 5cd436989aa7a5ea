"""The tables of a compiled file become modules."""

from __future__ import annotations

from itertools import chain
from math import isfinite
from struct import pack, unpack
from typing import TYPE_CHECKING, Any

from ...library.box import Box
from ...library.catalogue import builtin
from ...model.errors import Place
from ...model.symbols import Word
from ...model.tree import Var
from ...notation.functions import Function
from ..module import Extern, Module
from . import instructions as op
from .container import IllFormed, Refusal, unpack_numbers
from .decoding import Decoder, define, read_text

if TYPE_CHECKING:
    from collections.abc import Callable

    from ...model.callees import Callee


def modules_in(body: bytes) -> list[Module]:
    numbers = iter(unpack_numbers(body))
    # Every row and instruction takes a number, so no count can ask for more than the file holds.
    take = chain(numbers, iter(_past_the_end, None)).__next__
    try:
        strings = [read_text(take) for _ in range(take())]
        modules = [_module(take, strings) for _ in range(take())]
    except IndexError:
        raise IllFormed("an index past the end of its table") from None
    if next(numbers, None) is not None:
        raise IllFormed("data after the last module")
    return modules


def _past_the_end() -> int:
    raise IllFormed("an end in the middle of a module")


def _module(take: Callable[[], int], strings: list[str]) -> Module:
    module = Module(strings[take()])
    module.classic = _flag(take())
    callees = [_callee(take, strings, module) for _ in range(take())]
    module.entries = [strings[take()] for _ in range(take())]
    if len(module.functions.keys() & module.entries) != len(module.entries):
        raise IllFormed("an entry that is not defined, or is listed twice")
    symbols = [_symbol(take, strings, callees) for _ in range(take())]
    variables = [_variable(strings[take()], _flag(take())) for _ in range(take())]
    decoder = Decoder(take, strings, callees, symbols, variables)
    for function in module.functions.values():
        if isinstance(function, Function):
            function._sentences = decoder.function()
    return module


def _callee(take: Callable[[], int], strings: list[str], module: Module) -> Callee:
    kind, name = take(), strings[take()]
    if kind in (op.BUILTIN, op.SCOPED):
        found = builtin(name) if kind == op.BUILTIN else module.scoped.get(name)
        if found is None:
            raise Refusal(
                f"the compiled file needs the built-in function {name[:50]!r}, which this "
                "refalpy lacks; upgrade refalpy, or compile the source again"
            )
        return found
    if name in module.functions or name in module.externs:
        raise IllFormed(f"two functions named {name[:50]!r}")
    place = Place(strings[take()], take(), take())
    callee: Callee
    if kind == op.DEFINED:
        callee = module.functions[name] = define(name, place)
    elif kind == op.BOX:
        callee = module.functions[name] = Box(name=name)
    elif kind == op.EXTERN:
        callee = module.externs[name] = Extern(name)
    else:
        raise IllFormed(f"a function of kind {kind}")
    callee.place = place
    return callee


def _symbol(take: Callable[[], int], strings: list[str], callees: list[Callee]) -> Any:
    kind = take()
    if kind == op.NUMBER:
        return take()
    if kind == op.WORD:
        return Word(strings[take()])
    if kind == op.FUNCTION:
        return callees[take()]
    if kind != op.REAL:
        raise IllFormed(f"a symbol of kind {kind}")
    (real,) = unpack("<d", pack("<II", take(), take()))
    if not isfinite(real):
        raise IllFormed("a real that is not finite")
    return real


def _variable(name: str, fresh: bool) -> Var:
    if name[:2] not in ("s.", "t.", "e.") or len(name) < 3:
        raise IllFormed(f"a variable named {name[:50]!r}")
    return Var(name, fresh)


def _flag(number: int) -> bool:
    if number > 1:
        raise IllFormed(f"{number} where 0 or 1 should be")
    return bool(number)

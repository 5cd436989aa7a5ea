"""Results over Python's values: the calls that are made at once, and runs of users' sequences."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.freeing import STACK_IS_UNGUARDED
from ....model.python_tree import PyValue, immediate_ends, make_list, make_tuple
from ....model.tree import END, Begin, Tokens, Var
from .pieces import Slice, Span, Term, Text

if TYPE_CHECKING:
    from ....model.python_tree import PythonCall
    from .pieces import Piece
    from .writer import Writer


def with_immediate_values(result: Tokens, own_call: str, out: Writer) -> Tokens:
    """Put pieces in the place of the variables, and of the calls that are no steps. An error in one
    of those is blamed on `own_call`: the code of a callee and of its argument's parts."""
    count = immediate_ends(result)
    kept: list[Any] = []
    starts: list[int] = []
    calls: list[str] = []
    for token in result:
        if type(token) is Begin:
            starts.append(len(kept))
        if token is END and len(calls) < count:
            start, name = starts.pop(), out.local("x")
            calls.append(f"{name} = PyValue({_call(kept[start].callee, kept[start + 1 :], out)})")
            kept[start:] = [Term(name)]
        elif type(token) is Var:
            kept += [_joined_text(piece, out) for piece in out.bound[token.name]]
        else:
            kept.append(token)
    if calls:
        out.line("if run.is_timed:")
        out.line("check_time()", 1)
        out.line("try:")
        for call in calls:
            out.line(call, 1)
        out.line("except Exception as error:")
        out.line(f"run.blame(error, {own_call})", 1)
        out.line("raise", 1)
    return tuple(_in_vector(item, out) if type(item) is Slice else item for item in kept)


def _joined_text(piece: Piece, out: Writer) -> Piece:
    if not isinstance(piece, Text):
        return piece
    return out.assign("text", f"PyValue({piece.vector}[{piece.low} : {piece.high}])")


def _in_vector(run: Slice, out: Writer) -> Span:
    span = out.new_span()
    out.line(f"{span} = terms_of(values_in({run})), 0, {run.length()}")
    out.line(f"run.charge({span.high})")
    return span


def _call(callee: PythonCall, items: list[Any], out: Writer) -> str:
    listed = ", ".join([_argument(item, out) for item in items])
    if callee.function is make_list and not STACK_IS_UNGUARDED:
        return f"[{listed}]"
    if callee.function is make_tuple and not STACK_IS_UNGUARDED:
        return f"({listed}{',' * len(items[:1])})"
    if callee.keywords:
        return f"{out.names.callee(callee)}.apply([{listed}])"
    return f"{out.names.of(callee.function, f'PYTHON_{callee.name}')}({listed})"


def _argument(item: Any, out: Writer) -> str:
    if type(item) is PyValue:
        return out.names.of(item, "SYMBOL") + ".value"
    if type(item) is Span:
        return f"*values_in(*flat(({item})))"
    return f"*values_in({item})" if type(item) is Slice else f"{item.code}.value"

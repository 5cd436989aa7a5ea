"""A condition as its author wrote it, with values in the place of its variables."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...dsl import _OPERATORS
from ...model.printing import SPACE, Piece, closes, cut_to, escape, spell
from ...model.python_printing import result_pieces, variable_name
from ...model.tree import OPEN, SEAL, Begin, Tokens, Var
from .blocks import say
from .drawing import clipped
from .python_drawing import found_by, variable_taken
from .replay import SearchStep

_WIDTH = 120
_MOST_TOKENS = 200
_COMPARISON, _SUM, _PRODUCT, _UNARY, _ATOM, _BRACKETS, _TEXT = range(7)
_SIGNS = {
    _COMPARISON: {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="},
    _SUM: {"add": "+", "sub": "-"},
    _PRODUCT: {"mul": "*", "truediv": "/", "floordiv": "//", "mod": "%"},
    _UNARY: {"neg": "-"},
    _ATOM: {"operand": ""},
}
_INFIX: dict[object, tuple[str, int]] = {
    _OPERATORS[name]: (sign, rank) for rank, signs in _SIGNS.items() for name, sign in signs.items()
}
_Item = tuple[list[Piece], int]  # Its spelling, and how tightly that binds.


def with_values(step: SearchStep, tokens: Tokens) -> list[Piece]:
    """A variable that is the whole expression keeps its name, as does one whose value is lost."""
    sentence = step.event.matching.sentence
    if sentence.on_values:
        return _in_python(step, tokens)
    if not any(type(token) is Begin for token in tokens):
        return clipped(tokens) or say("nothing")
    if hasattr(sentence.place, "source") or len(tokens) > _MOST_TOKENS:  # It is Refal's spelling.
        filled: list[object] = []
        for token in tokens:
            known = step.value_of(token.name) if type(token) is Var else None
            filled += (token,) if known is None else known
        return clipped(tuple(filled), width=_WIDTH)
    return infix(tokens, step.value_of)


def is_operator(token: object) -> bool:
    return type(token) is Begin and token.callee in _INFIX


def infix(
    tokens: Tokens, value_of: Callable[[str], Tokens | None] = lambda name: None
) -> list[Piece]:
    """Spell the notation's operators between their operands."""
    levels: list[tuple[Any, list[_Item]]] = [(None, [])]
    for token in tokens:
        opener, items = levels[-1]
        if type(token) is Begin or token is OPEN or token is SEAL:
            levels.append((token, []))
        elif closes(token):
            levels.pop()
            levels[-1][1].append(_joined(opener, items, token))
        elif type(token) is Var and (known := value_of(token.name)) is not None:
            items.append((clipped(known), _ATOM))
        elif type(token) is str and items and items[-1][1] == _TEXT and not is_operator(opener):
            text = items.pop()[0][0][1]
            items.append(([("text", text[:-1] + escape(token, "'") + "'")], _TEXT))
        else:
            items.append(([spell(token)], _TEXT if type(token) is str else _ATOM))
    return cut_to(_spaced(levels[0][1]), _WIDTH)


def _within(item: _Item, least: int) -> list[Piece]:
    pieces, rank = item
    return pieces if rank >= least else [("bracket", "("), *pieces, ("bracket", ")")]


def _spaced(items: list[_Item]) -> list[Piece]:
    least = _ATOM if len(items) > 1 else _COMPARISON
    return [piece for item in items if item[0] for piece in (SPACE, *_within(item, least))][1:]


def _joined(opener: Any, items: list[_Item], closer: object) -> _Item:
    sign, rank = _INFIX[opener.callee] if is_operator(opener) else ("", None)
    if rank in (_UNARY, _ATOM) and len(items) == 1:
        return [("punctuation", sign), *_within(items[0], _ATOM)], rank
    if rank in (_COMPARISON, _SUM, _PRODUCT) and len(items) == 2:
        if rank == _COMPARISON and items[0][1] == items[1][1] == _BRACKETS:
            # The notation has put them round sides that may be several terms.
            items = [(pieces[1:-1] or say("nothing"), _ATOM) for pieces, _ in items]
        left, right = _within(items[0], max(rank, _SUM)), _within(items[1], rank + 1)
        return [*left, ("punctuation", f" {sign} "), *right], rank
    inside = _spaced(items)
    gap = [SPACE] * bool(inside and type(opener) is Begin and opener.callee)
    return [spell(opener), *gap, *inside, spell(closer)], _BRACKETS if opener is OPEN else _ATOM


def _in_python(step: SearchStep, tokens: Tokens) -> list[Piece]:
    written = result_pieces(tokens)
    used = {token.name for token in tokens if type(token) is Var}
    values: dict[str, list[Piece]] = {}
    for taken in step.chain() if len(tokens) > 1 else ():
        if taken.look and (variable := variable_taken(taken)) and variable.name in used:
            values.setdefault(variable_name(variable.name), found_by(taken.look))
    # A run is spliced, and a lambda has its own parameters, so their values are told apart.
    is_lambda = any(text.startswith("lambda") for _, text in written)
    inline = {n: v for n, v in values.items() if n[0] in "st" and ("variable", n) in written}
    if is_lambda:
        inline = {}
    said = [p for style, text in written for p in inline.get(text, [(style, text)])]
    rest = [say([("variable", n)], " as ", v) for n, v in values.items() if n not in inline]
    told = [piece for each in reversed(rest) for piece in say(" and ", each)][1:]
    return cut_to(said, _WIDTH) + (say(", with ", cut_to(told, _WIDTH), ",") if told else [])

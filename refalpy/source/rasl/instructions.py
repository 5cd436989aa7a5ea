"""The portable instruction set. Stored files depend on these numbers: never change or reuse one."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any, TypeAlias

from ...engine import ranges
from ...model.recursion import Deep, recurse
from ...model.tree import CLOSE, END, OPEN, SEAL, UNSEAL, Begin, Lambda, Sentence, Tokens, Var

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

Instruction: TypeAlias = tuple[Any, ...]  # A code, then its operands.

# Control.
STOP, SENTENCE, CONDITION, BLOCK, RETURN = range(5)
# Matching. The first six take from the left, and with RIGHT added from the right.
SYMBOL, TEXT, BRACKETS, SEALED, BIND, REPEAT = range(16, 28, 2)
RIGHT = 1
CLOSED, SEARCH, EMPTY = range(28, 31)
# Building.
NEW_SYMBOL, NEW_TEXT, NEW_BRACKETS, NEW_SEALED, CALL, APPLY, NEW_END = range(48, 55)
COPY, SPLICE, CLOSURE = range(55, 58)

# The kinds of row in the tables of functions and of symbols.
DEFINED, BOX, EXTERN, BUILTIN, SCOPED = range(5)
NUMBER, WORD, REAL, FUNCTION = range(4)

# Each instruction's name, and a letter for each operand: a range, a symbol, text, a variable,
# a function, a name or a place.
FORMS = {
    STOP: ("stop", ""),
    SENTENCE: ("sentence", "p"),
    CONDITION: ("condition", ""),
    BLOCK: ("block", ""),
    RETURN: ("return", ""),
    **{
        code + side: (f"{name}_{'right' if side else 'left'}", operands)
        for code, name, operands in [
            (SYMBOL, "symbol", "rs"),
            (TEXT, "text", "rt"),
            (BRACKETS, "brackets", "r"),
            (SEALED, "sealed", "r"),
            (BIND, "bind", "rv"),
            (REPEAT, "repeat", "rv"),
        ]
        for side in (0, RIGHT)
    },
    CLOSED: ("closed", "rv"),
    SEARCH: ("open", "rv"),
    EMPTY: ("empty", "r"),
    NEW_SYMBOL: ("symbol", "s"),
    NEW_TEXT: ("text", "t"),
    NEW_BRACKETS: ("brackets", ""),
    NEW_SEALED: ("sealed", ""),
    CALL: ("call", "f"),
    APPLY: ("apply", ""),
    NEW_END: ("end", ""),
    COPY: ("copy", "v"),
    SPLICE: ("splice", "v"),
    CLOSURE: ("closure", "np"),
}

_MARKERS = {OPEN: NEW_BRACKETS, SEAL: NEW_SEALED, CLOSE: NEW_END, UNSEAL: NEW_END, END: NEW_END}
_VARIABLE_MOVES = {
    ranges.BIND: BIND,
    ranges.REPEAT: REPEAT,
    ranges.CLOSED: CLOSED,
    ranges.SEARCH: SEARCH,
}


def instructions_of(sentences: Iterable[Sentence]) -> list[Instruction]:
    """Give the instructions of a function's body, with objects for operands."""
    out: list[Instruction] = []
    recurse(_body(sentences, frozenset(), out))
    return out


def _body(
    sentences: Iterable[Sentence], outer: frozenset[str], out: list[Instruction]
) -> Deep[None]:
    for sentence in sentences:
        out.append((SENTENCE, sentence.place))
        bound = _match(sentence.pattern, outer, out)
        for condition in sentence.conditions:
            yield _build(condition.result, bound, False, out)
            out.append((CONDITION,))
            bound = _match(condition.pattern, bound, out)
        yield _build(sentence.result, bound, sentence.block is None, out)
        if sentence.block is None:
            out.append((RETURN,))
        else:
            out.append((BLOCK,))
            yield _body(sentence.block, bound, out)
    out.append((STOP,))


def _match(pattern: Tokens, bound: frozenset[str], out: list[Instruction]) -> frozenset[str]:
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
        number, side = numbers[owner], 0 if left else RIGHT
        if constant:
            taken = list(moves)
            first, last = (taken[0], taken[-1]) if left else (taken[-1], taken[0])
            runs = list(_runs(pattern[first.start : last.stop]))
            for run in runs if left else reversed(runs):
                out.append(((TEXT if type(run) is str else SYMBOL) + side, number, run))
            continue
        for move in moves:
            if move.kind == ranges.EMPTY:
                out.append((EMPTY, number))
            elif move.kind == ranges.BRACKETS:
                numbers[move.start + 1] = len(numbers)
                out.append(((BRACKETS if pattern[move.start] is OPEN else SEALED) + side, number))
            else:
                out.append((_VARIABLE_MOVES[move.kind] + side, number, pattern[move.start]))
    names = {token.name for token in pattern if type(token) is Var and not token.anonymous}
    return bound if names <= bound else bound | names


def _runs(tokens: Tokens) -> Iterator[Any]:
    """Yield the tokens, with neighbouring characters joined."""
    for kind, run in groupby(tokens, type):
        items = list(run)
        yield from ["".join(items)] if kind is str else items


def _build(
    result: Tokens, bound: frozenset[str], is_final: bool, out: list[Instruction]
) -> Deep[None]:
    last_uses: dict[str, int] = {}
    for token in _runs(result):
        kind = type(token)
        if kind is Var:
            last_uses[token.name] = len(out)
            out.append((COPY, token))
        elif kind is Begin:
            out.append((APPLY,) if token.callee is None else (CALL, token.callee))
        elif kind is Lambda:
            out.append((CLOSURE, token.template.name, token.template.place))
            yield _body(token.template.sentences, bound, out)
        elif kind is type(OPEN):
            out.append((_MARKERS[token],))
        else:
            out.append((NEW_TEXT if kind is str else NEW_SYMBOL, token))
    for index in last_uses.values() if is_final else ():
        out[index] = SPLICE, out[index][1]

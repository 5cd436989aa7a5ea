"""The pass MOVE: the variables that a condition may take, since nothing reads them again."""

from __future__ import annotations

from ....model.callees import can_fail
from ....model.hints import TYPE_CHECKING
from ....model.tree import Sentence, Tokens, Var, free_names
from .scope import Cell, Scope

if TYPE_CHECKING:
    from collections.abc import Iterable


WORTH_MOVING = 8
# An error holds the failing call. While one may yet come, a value is copied; except that the
# command, which prints only the start of the call, takes a value that is too long to show.
TOO_LONG_TO_SHOW = 400
MOST_CONDITIONS_AHEAD = 50  # Each condition reads all those after it, so their number is bounded.


def _names(tokens: Tokens) -> list[str]:
    return [token.name for token in tokens if type(token) is Var]


def _takes_anything(pattern: Tokens, known: set[str]) -> bool:
    if len(pattern) != 1 or type(variable := pattern[0]) is not Var:
        return False
    is_new = variable.fresh or variable.anonymous or variable.name not in known
    known.add(variable.name)
    return variable.kind == "e" and is_new and not variable.restrictions


def movable(
    sentence: Sentence, index: int, items: list[object], scope: Scope, abbreviates: bool
) -> dict[Cell, int]:
    """Map each variable that this condition may take to the length from which it should."""
    if Cell not in map(type, items) or len(sentence.conditions) - index > MOST_CONDITIONS_AHEAD:
        return {}
    conditions, block = sentence.conditions[index:], sentence.block
    known = {name for each in conditions for name in _names(each.pattern) if name in scope.bound}
    no_way_back = not (block is not None and can_fail(sentence.result)) and all(
        _takes_anything(each.pattern, known) and not can_fail(each.result) for each in conditions
    )
    if not no_way_back and not scope.fail.is_final:
        return {}
    certain = no_way_back and (block is None or _always_fits(block, known.union(scope.bound)))
    if not certain and not abbreviates:
        return {}
    length = WORTH_MOVING if certain else TOO_LONG_TO_SHOW
    return dict.fromkeys(_dead_cells(sentence, index, items, scope), length)


def _always_fits(block: tuple[Sentence, ...], known: set[str]) -> bool:
    """Tell whether the block, and each block inside it, ends in a sentence that takes anything."""
    pending = [(block, known)]
    while pending:
        block, known = pending.pop()
        if not block or block[-1].conditions or not _takes_anything(block[-1].pattern, set(known)):
            return False
        for sentence in block:
            if sentence.block is not None:
                if can_fail(sentence.result):
                    return False
                tokens = [token for _, part in sentence.parts() for token in part]
                pending.append((sentence.block, known | {t.name for t in tokens if type(t) is Var}))
    return True


def with_parts(cells: Iterable[Cell], scope: Scope) -> set[Cell]:
    found, pending = set(), list(cells)
    while pending:
        cell = pending.pop()
        found.add(cell)
        for view in scope.views.get(cell, ()):
            pending += view
    return found


def _dead_cells(sentence: Sentence, index: int, items: list[object], scope: Scope) -> set[Cell]:
    """Give the variables among the items of a condition, or of a block's subject, whose nodes
    nothing else wants: no later part of the sentence, and no other item."""
    conditions = sentence.conditions[index:]
    if conditions:
        rest = Sentence(conditions[0].pattern, conditions[1:], sentence.result, sentence.block)
        names = free_names([rest])
    else:
        names = free_names(sentence.block or ())
    live = [cell for name in names if isinstance(cell := scope.bound.get(name), Cell)]
    used = {item for item in items if type(item) is Cell}
    # Parts of different matches on one variable may overlap.
    tangled = [cell for cell, views in scope.views.items() if len(views) > 1]
    dead = set()
    for cell in used:
        others = [*live, *tangled, *(used - {cell} if scope.views else ())]
        # A match in place leaves registers inside the value, which a move would carry away.
        if cell not in scope.views and cell not in with_parts(others, scope):
            dead.add(cell)
    return dead

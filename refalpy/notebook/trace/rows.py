"""Steps spelled for reading. A row holds text only, so a trace keeps no value alive."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...model import python_printing
from ...model.html import value_pieces
from ...model.picklable import Stored
from ...model.printing import (
    CUT,
    SPACE,
    Piece,
    closes,
    expression_pieces,
    opens,
    stretch,
)
from ...model.python_repr import repr_pieces
from ...model.python_tree import is_over_values
from ...model.spelling import either_pieces, either_sentence
from ...model.tree import END, flatten
from ...notation.python_callees import ONLY_VALUE
from ...runtime.steps import Step
from ..explain.conditions import infix, is_operator
from .listing import APPLIES, WAITS, Listed, listing
from .watching import Choice


@dataclass(frozen=True)
class Field(Stored):
    """The view field, round its leading call if it has one."""

    before: list[Piece]
    call: list[Piece]
    after: list[Piece]


@dataclass(frozen=True)
class Row(Stored):
    number: int
    depth: int
    waiting: list[Piece]  # The call in whose condition the step is.
    field: Field
    how: str  # "sentence 2 of 3", "primitive" or "Python".
    sentence: list[Piece]
    bindings: list[tuple[str, list[Piece]]]
    result: list[Piece]
    function: Sequence[Listed] = ()  # Its own, or else the one that waits for it.
    reading: Sequence[Piece] = ()  # An operator's call, as the notation spells it.

    def values(self) -> list[list[Piece]]:
        field = [self.field.before, self.field.call, self.field.after]
        return [*field, self.waiting, self.sentence, self.result, *dict(self.bindings).values()]


@dataclass(frozen=True)
class Ending(Stored):
    verdict: str  # "Done after 3 steps".
    field: Field | None
    reason: str = ""
    failed: bool = False
    waiting: list[Piece] | None = None
    function: Sequence[Listed] = ()  # The one that has no sentence for its call.


def _length(pieces: Iterable[Piece]) -> int:
    return sum(len(text) for _, text in pieces)


def _take(pieces: Iterable[Piece], width: int, from_end: bool = False) -> list[Piece]:
    """Keep `width` characters. With `from_end`, pieces come and go in reverse order."""
    kept: list[Piece] = []
    for style, text in pieces:
        if len(text) > width:
            # Half of a number or a name would read as another one, unless it is all there is.
            if width and (style == "text" or not kept):
                kept.append((style, text[-width:] if from_end else text[:width]))
            return kept if kept and kept[-1] == CUT else [*kept, CUT]
        kept.append((style, text))
        width -= len(text)
    return kept


def spell_call(tokens: Sequence[object], width: int) -> list[Piece]:
    pieces = either_pieces(tokens, width)
    return [*pieces, ("call", ">")] if pieces[-1] == CUT and not is_over_values(tokens) else pieces


def _python_sides(
    before: Sequence[object], call: Sequence[object], after: Sequence[object], width: int
) -> tuple[list[Piece], list[Piece]]:
    """Spell the field as a whole, since an operator stands between its operands."""
    whole = [*before, call[0], END, *after]
    pieces, spans = python_printing.print_field(whole, width)
    start, stop = spans[len(before)]
    return stretch(pieces, 0, start), stretch(pieces, stop, _length(pieces))


def spell_field(
    before: Sequence[object], call: Sequence[object], after: Sequence[object], width: int
) -> Field:
    """Fit a field in about `width` characters. The call comes first, then what is nearest it."""
    if on_values := is_over_values(call):
        left, right = _python_sides(before, call, after, width)
    else:
        left, right = expression_pieces(before), expression_pieces(after)
    sides = min(_length(left) + _length(right), width // 3)
    middle = spell_call(call, width - sides)
    room = max(width - _length(middle), sides)
    # A deep recursion leaves only closing brackets on the right, and they say little.
    share = room // 8 if all(map(closes, after[: room // 2])) else room // 2
    left = _take(reversed(left), room - min(share, _length(right)), from_end=True)[::-1]
    right = _take(right, max(share, room - _length(left)))
    if on_values:
        return Field(left, middle, right)
    if before and not opens(before[-1]):
        left.append(SPACE)
    if after and not closes(after[0]):
        right.insert(0, SPACE)
    return Field(left, middle, right)


def _how(step: Step) -> str:
    if step.sentence is None:
        if not is_over_values(step.call.tokens):
            return "primitive"
        return "the check for one value" if step.call.function is ONLY_VALUE else "Python"
    blocks = f", then {'.'.join(map(str, step.path))} in its block" if step.path[1:] else ""
    return f"sentence {step.sentence} of {step.sentences}{blocks}"


def _binding(step: Step, name: str, width: int) -> tuple[str, list[Piece]]:
    if is_over_values(step.call.tokens):
        return python_printing.variable_name(name), repr_pieces(step.bindings[name], width)
    return name, value_pieces(step.bindings[name], width)


def spell_step(step: Step, width: int, choice: Choice | None = None) -> Row:
    assert step._field is not None
    call = tuple(flatten(step.call.tokens))
    return Row(
        number=step.number,
        depth=step.depth,
        waiting=spell_call(step._waiting, width) if step._waiting else [],
        field=spell_field(*step._field, width),
        how=_how(step),
        # A sentence is the user's own text, and is worth more room than data.
        sentence=_take(either_sentence(step._rule), 2 * width) if step._rule else [],
        bindings=[_binding(step, name, width) for name in step.bindings],
        result=value_pieces(step._terms, width),
        function=listing(choice, APPLIES if step.path else WAITS),
        reading=infix(call) if is_operator(call[0]) else (),
    )

"""What a process reports: its steps and its profile."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from ..dsl import Match
from ..engine.machine.opcodes import UNLIMITED
from ..model.callees import Callee
from ..model.picklable import Reduced, restored_by
from ..model.printing import closes
from ..model.python_tree import SELF, PyValue, is_over_values, value_of
from ..model.spelling import show_either
from ..model.tree import CLOSE, END, OPEN, SEAL, UNSEAL, Begin, Sentence, Terms, Tokens
from ..model.values import Call, Expr, as_expr, nest
from ..notation.redefining import callee_in


class Step:
    """One completed call. `sentence` counts from 1, out of `sentences`, and is `None` for a
    primitive; `path` goes on through blocks. `depth` is how many conditions wait for it.

    Over Python's values, `result` is a plain tuple of values and calls.
    """

    __module__ = "refalpy"

    number: int
    call: Call
    result: Expr
    sentence: int | None
    sentences: int
    path: tuple[int, ...]
    bindings: Match
    depth: int
    _rule: Sentence | None
    _field: tuple[list[object], list[object], list[object]]
    _waiting: Tokens | None = None

    @property
    def _terms(self) -> Terms:
        if isinstance(self.result, Expr):
            return self.result
        return tuple(each if type(each) is Call else PyValue(each) for each in self.result)

    def __str__(self) -> str:
        result = show_either(self._terms, 200) or "nothing"
        path = ".".join(map(str, self.path))
        used = f"  (sentence {path} of {self.sentences})" if self.path else ""
        return f"{'  ' * min(self.depth, 20)}{show_either(self.call.tokens, 200)} → {result}{used}"

    def __repr__(self) -> str:
        return f"<Step {self.number}: {str(self).lstrip()}>"


def _balanced(tokens: Sequence[object], most: int | None) -> Tokens:
    """Close the brackets of tokens that were cut short."""
    if most is None or len(tokens) <= most:
        return tuple(tokens)
    closers: list[object] = []
    for token in tokens[:most]:
        if token is OPEN or token is SEAL or type(token) is Begin:
            closers.append(CLOSE if token is OPEN else UNSEAL if token is SEAL else END)
        elif closes(token):
            closers.pop()
    return (*tokens[:most], ..., *reversed(closers))


def cut_expression(read: Callable[[int], Sequence[object]], most: int | None) -> Expr:
    return as_expr(nest(_balanced(read(UNLIMITED if most is None else most + 1), most)))


def as_seen(terms: Expr, on_values: bool) -> Any:
    """Give the host Python's values themselves, and not the symbols that stand for them."""
    return tuple(map(value_of, terms)) if on_values else terms


def _value_bindings(stepped: Any, table: list[Any], most: int | None) -> Any:
    from ..notation.python_matching import match_of

    values: dict[str, Any] = {}
    for name, at in table:
        run = [*map(value_of, stepped.variable(at, UNLIMITED if most is None else most))]
        values[name] = run if name[0] in "ev" and not getattr(at, "is_text", False) else run[0]
    values.pop(SELF, None)
    return match_of(values)


def describe_choice(stepped: Any, report: tuple[Any, ...], context: int | None) -> Step:
    """Read a machine that has chosen a sentence, and has not yet changed anything."""
    step, machine = Step(), stepped.machine
    _, step._rule, step.path, table = report
    step.number, step.depth = machine.steps + 1, machine.nesting
    step.sentence = step.path[0] if step.path else None
    step.sentences = len(machine.current.sentences) if step.path else 0
    step.call = Call(
        _balanced(stepped.call(UNLIMITED if context is None else context + 1), context)
    )
    if is_over_values(step.call.tokens):
        step.bindings = _value_bindings(stepped, table, context)
    else:
        step.bindings = Match(
            {name: cut_expression(partial(stepped.variable, at), context) for name, at in table}
        )
    if context is not None:
        before, after, waiting = stepped.surroundings(context + 1)
        for side in before, after:
            side[context:] = [...] * (len(side) > context)
        step._field = before[::-1], list(step.call.tokens), after
        step._waiting = waiting and _balanced(waiting, context)
    stepped.note_neighbours()
    return step


def function_in(given: object) -> Any:
    """Give the callee of a closure, a definition or a `@rules` function, or else what is given."""
    return callee_in(given) or getattr(given, "function", given)


class Counts(NamedTuple):
    """Calls of a function that were begun, those that were completed, and the nodes it copied."""

    calls: int
    steps: int
    copied: int

    def __reduce__(self) -> Reduced:
        return restored_by("call", "Counts", *self)


def _total(rows: Sequence[Sequence[int]]) -> Counts:
    return Counts(*map(sum, zip(*rows, strict=True)))


class Profile(Mapping[Any, Counts]):
    """Each function's counts, by function or by name, the busiest first. It prints as a table."""

    __module__ = "refalpy"

    def __init__(self, counts: dict[Callee | None, list[int]]) -> None:
        sums: dict[Callee, list[list[int]]] = {}
        for callee, row in counts.items():
            if callee is not None:
                sums.setdefault(getattr(callee, "target", callee), []).append(row)
        rows = [(callee, _total(each)) for callee, each in sums.items()]
        self._rows = dict(sorted(rows, key=lambda row: (-row[1].steps, row[0].name)))

    def __getitem__(self, key: Any) -> Counts:
        if not isinstance(key, str):
            return self._rows[key if key in self._rows else function_in(key)]
        named = [row for callee, row in self._rows.items() if callee.name == key]
        if not named:
            raise KeyError(key)
        return _total(named)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        lines = [f"{'calls':>12} {'steps':>12} {'copied':>12}  function"]
        for callee, (calls, steps, copied) in self._rows.items():
            lines.append(f"{calls:12,} {steps:12,} {copied:12,}  {callee.name}")
        return "\n".join(lines)

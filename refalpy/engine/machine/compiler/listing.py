"""What the machine runs for a function, after its passes, as text."""

from __future__ import annotations

from ....model.callees import Callee, RuleSet, definitions
from ....model.hints import TYPE_CHECKING, Any
from ....model.printing import show
from ....model.tree import Restriction
from ..opcodes import INSTRUCTIONS
from .ops import FAST, NO_SYMBOL, Label, Op
from .routines import compile_callee

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .ops import Code

_WIDTH = 100  # Of one operand.


def list_function(function: RuleSet, variant: int = FAST) -> Iterator[str]:
    """Yield the lines of a function's code, then those of its anonymous functions."""
    functions, seen = [function], {function}
    for each in functions:
        with definitions:
            code = _expanded(compile_callee(each, variant))
        if each is not function:
            captured = " captures " + " ".join(each.captured) if each.captured else ""
            yield f"  closure {each.name}{captured}"
        yield from _lines(code)
        for inner in _anonymous_functions(code):
            if inner not in seen:
                seen.add(inner)
                functions.append(inner)


def _expanded(code: Code) -> Code:
    """Put in the place of each `later` the code that it would compile."""
    whole: Code = []
    # The slow path of a computation repeats the rest of its sentence, further slow paths and all.
    slow: set[Label] = set()
    pending = code[::-1]
    while pending:
        op = pending.pop()
        if isinstance(op, Op):
            if {"y", "credit"} <= {*INSTRUCTIONS[op.name]} and op.jump is not None:
                slow.add(op.jump.resolved())
            elif op.name == "later" and not (whole and whole[-1] in slow):
                pending += reversed(op.payload.compile())
                continue
        whole.append(op)
    return whole


def _anonymous_functions(code: Code) -> Iterator[RuleSet]:
    for op in code:
        if isinstance(op, Op):
            if op.name == "enclose":
                yield op.payload[0]
            elif isinstance(op.symbol, RuleSet) and op.symbol.name.startswith("{"):
                yield op.symbol


def _targets(op: Op) -> list[Label]:
    labels = [label for _, label in op.payload] if "mask" in INSTRUCTIONS[op.name] else []
    return [label.resolved() for label in [*labels, op.jump] if label is not None]


def _lines(code: Code) -> Iterator[str]:
    used = {label for op in code if isinstance(op, Op) for label in _targets(op)}
    placed = [op for op in code if isinstance(op, Label) and op in used]
    names = {label: f"L{number}" for number, label in enumerate(placed, 1)}
    for op in code:
        if isinstance(op, Label):
            if op in names:
                yield f"  {names[op]}:"
            continue
        operands = zip(INSTRUCTIONS[op.name], op.operands, strict=False)
        parts = [", ".join(f"{name}={number:d}" for name, number in operands), _constant(op)]
        if op.jump is not None:
            parts.append(f"-> {names[op.jump.resolved()]}")
        yield f"    {op.fused:<22} {'  '.join(filter(None, parts))}".rstrip()
        for symbol, label in op.payload if "mask" in INSTRUCTIONS[op.name] else ():
            yield f"      {show([symbol], _WIDTH)} -> {names[label.resolved()]}"


def _constant(op: Op) -> str:
    payload: Any = op.payload[0] if op.name == "enclose" else op.payload
    if op.symbol is not NO_SYMBOL:
        return show([op.symbol], _WIDTH)
    if op.name in ("match_run", "new_text"):
        return show(payload, _WIDTH)
    if op.name in ("call", "push") and payload is None:
        return "(its first term)"
    return payload.name if isinstance(payload, Callee | Restriction) else ""

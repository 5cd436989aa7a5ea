"""A definition becomes text twice: as a plain function, and as its twin for deep calls."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from .writer import Call, Definition

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

MOST_DEPTH = 80  # Of direct calls.


def drop_unused_parameters(definitions: list[Definition]) -> None:
    """A function that goes on for another was offered all its variables."""
    for definition in reversed(definitions[1:]):
        texts = [
            line if isinstance(line, str) else " ".join(line.arguments)
            for _, line in definition.lines
        ]
        used = set(re.findall(r"\w+", " ".join(texts)))
        definition.parameters[:] = [name for name in definition.parameters if name in used]


def twin(name: str) -> str:
    return f"deep_{name}"


def _call(call: Call, deep: bool, name_of: Callable[[object], str]) -> str:
    arguments = "".join(f", {argument}" for argument in call.arguments)
    is_leaf = getattr(call.callee, "is_leaf", False)
    if isinstance(call.callee, str):
        code = f"run.start({call.callee}" if deep else f"run.call(depth, {call.callee}"
    elif deep and not is_leaf:
        code = f"{twin(name_of(call.callee))}(run"
    else:
        # A tail call may run for long, so once its arguments are read the caller lets go of them.
        is_brief = deep or call.targets is not None or (is_leaf and not call.callee.loops)
        forgetting = "".join(f"({name} := None) or " for name in call.dead if not is_brief)
        arguments += ", 0" if deep else f", {forgetting}depth + 1"
        code, deep = f"{name_of(call.callee)}(run", False
    if call.targets is None:
        return f"return {code}{arguments})"
    if deep:
        return f"yield {code}{arguments}); {call.targets} = run.value"
    return f"{call.targets} = {code}{arguments})"


def render(definition: Definition, deep: bool, name_of: Callable[[object], str]) -> Iterator[str]:
    parameters = "".join(f", {name}" for name in definition.parameters)
    if deep:
        yield f"def {twin(definition.name)}(run{parameters}):"
    else:
        yield f"def {definition.name}(run{parameters}, depth):"
        if any(isinstance(line, Call) for _, line in definition.lines):
            yield f"    if depth > {MOST_DEPTH}:"
            yield f"        return run.deep({twin(definition.name)}(run{parameters}))"
    gathered = "len(before) + len(after)" * definition.gathers
    head = ["if run.steps > run.stop:", f"    run.poll({gathered})"]
    if definition.gathers:
        yield "    before, after = [], []"
    if definition.loops:
        yield "    while True:"
        # A long loop must not hold a whole vector for the sake of a few of its terms.
        for index, name in enumerate(definition.parameters):
            if name.startswith("v_"):
                span = ", ".join(definition.parameters[index : index + 3])
                head.append(f"    {span} = kept({span})")
        head += ["again = False"] * any(line == "again = True" for _, line in definition.lines)
    base = "    " * (1 + definition.loops)
    yield from (base + line for line in head)
    previous = ":"
    for level, line in definition.lines:
        text = line if isinstance(line, str) else _call(line, deep, name_of)
        if deep and text.startswith("return "):
            # Returning it would raise StopIteration, which costs more than the rest of a call.
            text = f"run.value = {text.removeprefix('return ')}; return"
        if text != "pass" or previous.endswith(":"):
            yield base + "    " * level + text
        previous = previous if text.startswith("#") else text
    if deep:
        yield "    run.value = None\n    return\n    yield  # This makes it a generator."

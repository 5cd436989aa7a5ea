"""Checks the answers to the lessons' exercises. It prints what it finds, and never raises."""

import ast
from types import FunctionType
from typing import Any

from exercises import EXERCISES, Case

from refalpy import (
    Expr,
    Function,
    LimitExceeded,
    RefalError,
    evaluate,
    match,
    matches,
    rewrite,
    variable,
)

MOST_STEPS = 20_000

_solved: set[str] = set()


def check(number: str, answer: Any, through: Function | None = None) -> None:
    """Try a pattern or a function. With `through`, the cases call that function in its place."""
    _solved.discard(number)
    if isinstance(answer, FunctionType):
        print(f"✗ Exercise {number}: put @function on the line before def {answer.__name__}.")
        return
    try:
        if answer is None or not getattr(answer, "sentences", True):
            print(f"○ Exercise {number} is not solved yet.")
            return
    except Exception as error:  # A @function's body is read here, and may hold any slip.
        print(f"✗ Exercise {number}: your rules cannot be read.\n  {_describe(error)}")
        return
    cases = EXERCISES[number]
    for passed, case in enumerate(cases):
        if faults := (_value_faults if case.on_values else _faults)(through or answer, case):
            print(f"✗ Exercise {number}: case {passed + 1} of {len(cases)} fails.")
            print(*[f"  {line}" for fault in faults for line in fault.splitlines()], sep="\n")
            return
    _solved.add(number)
    print(f"✓ Exercise {number} is solved: all {len(cases)} cases pass.")


def progress(lesson: int) -> None:
    """Say which of a lesson's exercises are left."""
    numbers = [number for number in EXERCISES if number.startswith(f"{lesson}.")]
    left = [number for number in numbers if number not in _solved]
    print(f"{len(numbers) - len(left)} of {len(numbers)} solved.", end=" ")
    print(f"Still to do: {', '.join(left)}." if left else "The lesson is complete.")


def _faults(answer: Any, case: Case) -> list[str]:
    subject = Expr(case.subject)
    typed = ", ".join(map(_python, case.subject))
    if case.wanted is None or isinstance(case.wanted, dict):
        question = f"subject   {_refal(subject)}"
        wanted = _match(case.wanted)
        look = f"explain(pattern, {typed or repr('')})"
    else:
        name = getattr(getattr(answer, "function", answer), "name", "F")  # `F | ...` holds its F.
        question = f"call      <{f'{name} {subject}'.strip()}>"
        wanted = _refal(Expr(case.wanted))
        look = f"explain({name}[{typed or '()'}]), or the same with trace"
    try:
        got = _outcome(answer, case)
    except LimitExceeded:
        got = f"no end after {MOST_STEPS:,} steps: does each call get nearer to an answer?"
    except Exception as error:
        got = _describe(error).replace("\n", "\n" + " " * 8)
    if got == wanted:
        return []
    hint = [f"hint      {case.hint}"] if case.hint else []
    return [question, f"expected  {wanted}", f"got       {got}", *hint, f"to see    {look}"]


def _value_faults(answer: Any, case: Case) -> list[str]:
    (subject,) = case.subject
    wanted = case.wanted[0] if isinstance(case.wanted, tuple) else case.wanted
    got: object
    try:
        if not isinstance(case.wanted, tuple):
            found = match(answer, subject)
            names = [name for name in case.wanted or () if found and variable(name) in found]
            got = None if found is None else {name: found[variable(name)] for name in names}
        elif isinstance(subject, str):
            got = ast.unparse(rewrite(answer, ast.parse(subject), max_steps=MOST_STEPS))
        else:
            got = rewrite(answer, subject, max_steps=MOST_STEPS)
    except Exception as error:
        got = _describe(error)
    if got == wanted:
        return []
    expected, got = ("no match" if each is None else each for each in (wanted, got))
    hint = [f"hint      {case.hint}"] if case.hint else []
    return [f"subject   {subject}", f"expected  {expected}", f"got       {got}", *hint]


def _outcome(answer: Any, case: Case) -> str:
    if case.wanted is None or isinstance(case.wanted, dict):
        found = next(matches(answer, *case.subject), None)
        if found is None:
            return _match(None)
        # A pattern may have more variables than the exercise asks about.
        return _match({name: found[name] for name in case.wanted or () if name in found})
    return _refal(evaluate(answer.call(*case.subject), max_steps=MOST_STEPS, max_nodes=1_000_000))


def _match(bindings: dict[str, Any] | None) -> str:
    if bindings is None:
        return "no match"
    values = [f"{name} = {_refal(Expr([value]))}" for name, value in bindings.items()]
    return "a match" + (f" with {', '.join(values)}" if values else "")


def _refal(expression: Expr) -> str:
    return str(expression) or "‹nothing›"


def _python(item: object) -> str:
    return f"[{', '.join(map(_python, item))}]" if isinstance(item, list) else repr(item)


def _describe(error: Exception) -> str:
    return str(error) if isinstance(error, RefalError) else f"{type(error).__name__}: {error}"

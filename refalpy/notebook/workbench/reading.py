"""The two texts of the workbench, read into a pattern and its subject, or a call."""

from __future__ import annotations

import ast
import builtins
import linecache
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from traceback import walk_tb
from types import FrameType
from typing import Any, NamedTuple

from ...dsl import (
    Definition,
    Form,
    Function,
    LeftSide,
    Sentences,
    Target,
    ValueCall,
    ValueSide,
    Variable,
    variable,
)
from ...model.callees import Callee
from ...model.errors import DefinitionError, Place, RefalError, SourceError
from ...model.tree import Restriction
from ...model.values import Call
from ...python_rules import rules
from ...runtime.evaluation import evaluate
from ...source.diagnostics import Diagnostic
from ...source.lint import warnings_of
from ...source.module import Options
from ...source.session import Session
from ...world.context import check_time
from .marks import Fault

SOURCE, INPUT = "source", "input"  # The two fields.
MOST_NODES = 300_000
_FILES = {"<source>": SOURCE, "<input>": INPUT}


@dataclass
class Given:
    """What a workbench was started from. Not all of it may have a spelling, so a text that has not
    been changed stands for the very object."""

    objects: dict[tuple[str, str], Any] = field(default_factory=dict)  # By field and text.
    functions: dict[str, Any] = field(default_factory=dict)  # What Refal source may call.
    restrictions: dict[str, Restriction] = field(default_factory=dict)
    namespace: dict[str, Any] = field(default_factory=dict)  # What Python may name.

    def function(self, name: str) -> object:
        """Of the caller's names, source sees only those of Refal's functions and primitives."""
        theirs = self.namespace.get(name.replace("-", "_"))
        return self.functions.get(name, theirs if isinstance(theirs, Callee | Definition) else None)


class Unclear(NamedTuple):
    """Stands in the namespace for a name that the rules use for several things."""

    name: str


def function_of(sentences: Sentences) -> Any:
    if not sentences._finished()[0].on_values:
        return Function("F").define(sentences)

    def f() -> Iterator[Sentences]:
        yield sentences

    return rules(f)


class Job(NamedTuple):
    """With no `subject`, `what` is an expression to evaluate."""

    what: Any
    subject: tuple[object, ...] | None = None


def _faults(diagnostics: list[Diagnostic], where: str) -> Iterator[Fault]:
    for each in diagnostics:
        message = each.message + f"; {each.hint}" * bool(each.hint)
        yield Fault(where, each.line * (each.file in _FILES), each.column, message, each.is_error)


def fault_of(error: BaseException, where: str = SOURCE) -> Fault:
    """Place an error at the innermost line that the learner wrote."""
    places = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
    message, column = str(error), 0
    if isinstance(error, SyntaxError) and error.filename in _FILES:
        places.append((error.filename, error.lineno or 1))
        message, column = error.msg, error.offset or 0
    elif isinstance(error, DefinitionError) and error.file and error.line:
        places.append((error.file, error.line))
        message = message.removeprefix(f"{error.file}:{error.line}: ")
    file, line = next((each for each in reversed(places) if each[0] in _FILES), ("", 0))
    kind = f"{type(error).__name__}: " * (not isinstance(error, RefalError))
    return Fault(_FILES.get(file, where), line, column, kind + message)


def read_refal(is_program: bool, source: str, text: str, given: Given, faults: list[Fault]) -> Job:
    """Each text is read whatever is wrong with the other, unless a call needs its program."""
    session = Session(Options(), given.function)
    session.restrictions = given.restrictions
    pattern = given.objects.get((SOURCE, source))
    try:
        if pattern is None and is_program:
            module = session.define(source, "<source>")
            faults += _faults(warnings_of(module), SOURCE)
            faults += _faults(session.undefined(module), SOURCE)
        elif pattern is None:
            pattern = session.pattern(source, "<source>")
    except SourceError as error:
        faults += _faults(error.diagnostics, SOURCE)
        if is_program:
            return Job(None)
    # A call that was given is one of the functions that were.
    tokens = given.objects.get((INPUT, text)) if pattern is not None or not is_program else None
    if is_program and not text.strip():
        text = next((f"<{name}>" for name in ("GO", "Go") if name in session.functions), text)
    try:
        tokens = session.expression(text, "<input>") if tokens is None else tokens
    except SourceError as error:
        faults += _faults(error.diagnostics, INPUT)
        return Job(None)
    if is_program or pattern is None:
        return Job(Form(tokens))
    return Job(pattern, (evaluate(Form(tokens), max_nodes=MOST_NODES),))


def _compiled(text: str, file: str) -> ast.Module:
    linecache.cache[file] = len(text), None, text.splitlines(True), file  # A lambda is shown by it.
    tree = ast.parse(text, file)
    for node in ast.walk(tree):
        if isinstance(node, ast.Lambda) and getattr(node.body, "value", None) is ...:
            place = Place(file, node.lineno)
            raise DefinitionError("this lambda's source is not known; write its body", place)
    return tree


def _value(node: ast.expr, file: str, names: dict[str, Any]) -> Any:
    return eval(compile(ast.Expression(node), file, "eval", dont_inherit=True), names)


def read_python(source: str, text: str, given: Given) -> Job:
    """If the source ends in a pattern, the other text is its subject. Else that is a call."""
    package = __import__(__package__.partition(".")[0], fromlist=["patterns"])
    names: dict[str, Any] = {"__builtins__": builtins, "__name__": "__main__", "ast": ast}
    for name in set(re.findall(r"\w+", f"{source} {text}")):
        if name in given.namespace:
            names[name] = given.namespace[name]
        elif name[:2] in ("s_", "t_", "e_", "v_"):
            names[name] = variable(name)
        elif home := next((m for m in (package, package.patterns) if name in m.__all__), None):
            names[name] = getattr(home, name)
        elif (
            isinstance(getattr(ast, name, None), type)
            and name[0].isupper()
            and name not in vars(builtins)
        ):
            names[name] = getattr(ast, name)  # A syntax tree is shown by these.
    is_as_given = (SOURCE, source) in given.objects
    last = given.objects.get((SOURCE, source))
    if not is_as_given:
        tree = _compiled(source, "<source>")
        for name, value in names.items():
            if isinstance(value, Unclear) and name in re.findall(r"\w+", source):
                raise DefinitionError(f"the rules had several things named {name}; use other names")
        ending = tree.body.pop() if tree.body and type(tree.body[-1]) is ast.Expr else None
        exec(compile(tree, "<source>", "exec", dont_inherit=True), names)
        last = _value(ending.value, "<source>", names) if isinstance(ending, ast.Expr) else None
    is_pattern = isinstance(last, ValueSide | LeftSide | Form | Variable)
    held = given.objects.get((INPUT, text))
    if is_pattern and type(held) is tuple:
        return Job(last, held)
    if isinstance(held, Call) and is_as_given:
        return Job(held)
    call = held._written if isinstance(held, ValueCall) else None
    if call and isinstance(edited := names.get(getattr(call.target, "name", "")), Target):
        return Job(edited.call(*call.operands))  # The same values, to the edited function.
    if not text.strip():
        return Job(last, () if is_pattern else None)
    _compiled(text.strip(), "<input>")
    written = ast.parse(text.strip(), "<input>", "eval").body
    value = _value(written, "<input>", names)
    # As in a call of `match`, `1, 2` is two values and `(1, 2)` is one.
    items = getattr(written, "elts", ())
    starts = [(each.lineno, each.col_offset) for each in (written, *items[:1])]
    is_several = type(written) is ast.Tuple and bool(items) and starts[0] == starts[1]
    values = value if is_several else (value,)
    if isinstance(last, Sentences):
        return Job(function_of(last).call(*values))
    return Job(last, values) if is_pattern else Job(value)


@contextmanager
def interruptible() -> Iterator[None]:
    """Let the run's time limit stop a loop in the Python that was typed."""

    def on_event(frame: FrameType, event: str, argument: object) -> Any:
        if frame.f_code.co_filename not in _FILES:
            return None
        frame.f_trace_opcodes = True  # `while True: pass` comes to no new line.
        check_time()
        return on_event

    previous = sys.gettrace()
    sys.settrace(on_event)
    try:
        yield
    finally:
        sys.settrace(previous)

"""Rules and values that Python holds, as the texts that a workbench starts from.

A text must mean the same when it is read again, so each thing that it names is noted in `Given`.
"""

from __future__ import annotations

import ast
from collections.abc import Sequence
from typing import Any

from ...dsl import Sentences, Target, ValueSide, sentence_of
from ...model.callees import Callee, ClosureBase, RuleSet
from ...model.printing import function_pieces, is_name, join, sentence_pieces
from ...model.python_printing import result_pieces
from ...model.python_repr import repr_pieces
from ...model.python_tree import Capture
from ...model.replacing import replaced
from ...model.spelling import either_head
from ...model.tree import Restriction, Sentence, Tokens, Var, all_tokens, flatten
from ...model.values import Call
from ...python_rules import RuleFunction
from ...runtime.evaluation import is_over_values, tokens_to_run
from ...source.lexer import Source
from ...source.module import Options
from ..explain.explanation import terms_for
from .answering import PATTERN, PROGRAM, PYTHON
from .reading import INPUT, SOURCE, Given, Unclear, function_of

_MOST_FUNCTIONS = 20
_LONGEST_VALUE = 5000


def texts_of(start: object, subject: tuple[object, ...], given: Given) -> tuple[str, str, str]:
    """Give the mode and the two texts."""
    first = Source(start, "", Options()).lexemes() if isinstance(start, str) else ["", ""]
    if first[0][:1] == "<" and not subject:
        return PROGRAM, "", str(start)
    if first[0][:1] == "$" or first[1] == "{":
        if len(subject) > 1 or not all(isinstance(each, str) for each in subject):
            raise TypeError("after a program's source, workbench takes the text of a call")
        return PROGRAM, str(start), "".join(map(str, subject))
    if isinstance(start, Sentences):
        start = function_of(start)
    if isinstance(start, Call) and subject:
        raise TypeError("a call has its argument already: write workbench(F[...])")
    if callable(start) and not isinstance(start, Call):
        if not isinstance(start, Target):
            raise TypeError(f"workbench takes rules, and {start!r} is plain Python")
        start = start.call(*subject)
    if isinstance(start, Call):
        return (_call_in_python if is_over_values(start) else _call_in_refal)(start, given)
    if isinstance(start, ValueSide):
        source = _as_python(repr(start), [sentence_of(start)], given)
        text = ", ".join([join(repr_pieces(each, _LONGEST_VALUE)) for each in subject])
        given.objects = {(SOURCE, source): start, (INPUT, text): subject}
        return PYTHON, source, text
    names = _Names(given)
    tokens = tuple(flatten(terms_for(Sentence((), (), ()), subject)))
    given.objects[INPUT, text := names.expression(tokens)] = tokens
    if isinstance(start, str):
        return PATTERN, start, text
    source = join(either_head(names.renamed([sentence_of(start)])[0]))
    given.objects[SOURCE, source] = start
    return PATTERN, source, text


class _Names:
    """Gives each function and each test a name of its own, which source can spell."""

    def __init__(self, given: Given) -> None:
        self._given = given
        self.met: list[Any] = []
        self.stand_ins: dict[int, Callee] = {}

    def _free(self, name: str, table: dict[str, Any], value: object) -> str:
        names = (name + f"-{number}" * (number > 1) for number in range(1, len(table) + 2))
        return next(each for each in names if table.setdefault(each, value) is value)

    def _function(self, function: Any) -> Callee:
        if id(function) not in self.stand_ins:
            name = function.name if is_name(function.name) else "Anonymous"
            self.stand_ins[id(function)] = Callee(self._free(name, self._given.functions, function))
            self.met.append(function)
        return self.stand_ins[id(function)]

    def _variable(self, variable: Var) -> Var:
        tests = [
            Restriction(self._free(test.name, self._given.restrictions, test), bool, False)
            for test in variable.restrictions
        ]
        return Var(variable.name, variable.fresh, tuple(tests))

    def renamed(self, sentences: Sequence[Sentence]) -> tuple[Sentence, ...]:
        return replaced(tuple(sentences), self._function, self._variable)

    def expression(self, tokens: Tokens) -> str:
        (sentence,) = self.renamed([Sentence(tokens, (), ())])
        named = [self._function(t) if isinstance(t, ClosureBase) else t for t in sentence.pattern]
        return join(sentence_pieces(Sentence(tuple(named), (), ()))[:-1])


def _call_in_refal(call: Call, given: Given) -> tuple[str, str, str]:
    names, tokens, shown = _Names(given), tokens_to_run(call), list[str]()
    text = names.expression(tokens)
    for function in names.met:  # The list grows as it is read.
        if isinstance(function, RuleSet) and len(shown) < _MOST_FUNCTIONS:
            name, sentences = names.stand_ins[id(function)].name, names.renamed(function.sentences)
            shown.append(join(function_pieces(name, sentences, function.failing)))
    source = "\n\n".join(shown)
    given.objects = {(SOURCE, source): call, (INPUT, text): tokens}
    return PROGRAM, source, text


def _call_in_python(call: Call, given: Given) -> tuple[str, str, str]:
    tokens = tokens_to_run(call)
    function: Any = tokens[0].callee
    source, text = "", join(result_pieces(tokens))
    if isinstance(entry := getattr(function, "entry", None), RuleFunction):
        source = _as_python(str(function), function.sentences, given)
        given.namespace[function.name] = entry
    given.objects = {(SOURCE, source): None, (INPUT, text): call}
    return PYTHON, source, text


def _note_python_names(sentences: Sequence[Sentence], given: Given) -> None:
    named: dict[str, Any] = {}
    for token in all_tokens(sentences):
        callee = getattr(token, "callee", None)
        built = getattr(callee, "function", None)
        kinds = [*getattr(token, "types", ()), getattr(built, "kind", built)]
        found: list[tuple[str, Any]]
        found = [(each.__name__, each) for each in kinds if isinstance(each, type)]
        if function := getattr(callee, "entry", None) or getattr(callee, "target", None):
            found.append((function.name, function))
        if type(variable := token.variable if type(token) is Capture else token) is Var:
            tests = [test for test in variable.restrictions if not hasattr(test, "types")]
            found += [(test.name, test.accepts) for test in tests]
        for name, value in found:
            named[name] = value if named.get(name, value) == value else Unclear(name)
    given.namespace.update(named)


def _as_python(source: str, sentences: Sequence[Sentence], given: Given) -> str:
    """A printed rule has `Point(t_x, 0)` where Python needs `obj(Point, t_x, 0)`."""
    _note_python_names(sentences, given)
    try:
        calls = [each for each in ast.walk(ast.parse(source)) if isinstance(each, ast.Call)]
    except SyntaxError:  # Some value has no spelling.
        return source
    lines = [line.encode() for line in source.split("\n")]  # Columns count bytes.
    for call in sorted(calls, key=lambda each: -each.col_offset):
        name, at = getattr(call.func, "id", ""), call.col_offset
        inside = [each.id for each in ast.walk(call) if isinstance(each, ast.Name)]
        if isinstance(given.namespace.get(name), type) and any(n[1:2] == "_" for n in inside):
            line = lines[call.lineno - 1]
            rest = line[at + len(name.encode()) + 1 :]
            lines[call.lineno - 1] = line[:at] + f"obj({name}, ".encode() + rest
    return b"\n".join(lines).decode()

"""`workbench`: the texts that it starts from, and the object that a notebook shows."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from html import escape, unescape
from importlib.util import find_spec
from re import sub
from typing import TYPE_CHECKING, Any

from ...dsl import Function, Sentences, Target, ValueSide, left_side, sentence_of
from ...model.callees import Callee, RuleSet
from ...model.frames import users_frame
from ...model.html import frame, note
from ...model.printing import is_name, join, sentence_pieces
from ...model.python_printing import result_pieces
from ...model.python_repr import repr_pieces
from ...model.tree import Begin, Sentence, Tokens, Var, all_tokens, flatten
from ...model.values import Call
from ...python_rules import RuleFunction, rules
from ...runtime.evaluation import is_over_values, tokens_to_run
from ...runtime.steps import function_in
from ...source.lexer import Source
from ...source.module import Options
from ..common import page_style, show_widget
from ..explain.explanation import terms_for
from .answering import PATTERN, PROGRAM, PYTHON, Answerer
from .reading import INPUT, SOURCE, Given

if TYPE_CHECKING:
    from .widget import WorkbenchWidget

USUAL = {
    PATTERN: ("e.1 s.x s.x e.2", "'bookkeeper'"),
    PROGRAM: (
        "Pal {\n  s.1 e.2 s.1 = <Pal e.2>;\n  s.1 = True;\n  = True;\n  e.1 = False;\n}",
        "<Pal 'level'>",
    ),
    PYTHON: ('P({"id": t_x, "tags": [e_, t_tag, e_]})', '{"id": 7, "tags": ["new", "urgent"]}'),
}
ADVICE = "Typing needs a running notebook, with the extra `notebook` of refalpy."
_MOST_FUNCTIONS = 20
_LONGEST_VALUE = 5000


class Workbench:
    """Shows as a widget in a notebook, and as its first result anywhere else."""

    def __init__(self, mode: str, source: str, text: str, given: Given, online: bool) -> None:
        self._question = {"mode": mode, SOURCE: source, INPUT: text}
        self._answerer = Answerer(given)
        self._first = self._answerer.answer(self._question)
        self._online = online
        self._widget: WorkbenchWidget | None = None

    @property
    def widget(self) -> WorkbenchWidget:
        """The widget itself, to lay out among others."""
        if self._widget is None:
            if not find_spec("anywidget"):
                raise ModuleNotFoundError(
                    "the workbench needs the extra `notebook` of refalpy", name="anywidget"
                )
            from .widget import WorkbenchWidget

            texts = {
                **USUAL,
                self._question["mode"]: (self._question[SOURCE], self._question[INPUT]),
            }
            state = {"mode": self._question["mode"], "texts": texts}
            self._widget = WorkbenchWidget(self._answerer, state, self._first, self._online)
        return self._widget

    def __repr__(self) -> str:
        status = unescape(sub(r"<[^>]*>", "", self._first["status"].replace("</div>", "\n")))
        return f"{self._question[SOURCE]}\n{self._question[INPUT]}\n{status.rstrip()}"

    def _repr_html_(self) -> str:
        texts = "".join(f"<pre>{escape(self._question[key])}</pre>" for key in (SOURCE, INPUT))
        first = self._first
        return frame(texts + first["status"] + first["details"] + note(ADVICE), page_style())

    def _ipython_display_(self) -> None:
        show_widget(self.widget if find_spec("anywidget") else None, self._repr_html_(), repr(self))


def workbench(start: object = None, /, *subject: object, online: bool = True) -> Workbench:
    """Give a notebook widget in which a pattern is matched, or a program run, as it is typed.

    It may start from a pattern and a subject, from a call `F[...]`, or from a function or sentences
    and an argument. A string is Refal source: a pattern, or a program and then the text of a call.
    With `online=False` it fetches no editor, and uses its own.

    >>> workbench("e.1 '+' e.2", "a+b+c")
    e.1 '+' e.2
    'a+b+c'
    ✓ 2 matches
    """
    caller = users_frame()
    given = Given(namespace={**caller.f_globals, **caller.f_locals})
    return Workbench(*_texts(start, subject, given), given, online)


def _texts(start: object, subject: tuple[object, ...], given: Given) -> tuple[str, str, str]:
    if start is None:
        return PATTERN, *USUAL[PATTERN]
    if isinstance(start, str) and _is_program(start):
        if len(subject) > 1 or not all(isinstance(each, str) for each in subject):
            raise TypeError("after a program's source, workbench takes the text of a call")
        return PROGRAM, start, "".join(map(str, subject))
    if isinstance(start, Sentences):
        start = _function_of(start)
    if isinstance(function_in(start), RuleSet) and not isinstance(start, Call):
        assert isinstance(start, Target)
        start, subject = start.call(*subject), ()
    if isinstance(start, Call):
        if subject:
            raise TypeError("a call has its argument already: write workbench(F[...])")
        return _from_call(start, given)
    if isinstance(start, ValueSide):
        source = _with_obj(repr(start), [sentence_of(start)], given)
        text = ", ".join(map(_spelled_value, subject))
        given.objects = {(SOURCE, source): start, (INPUT, text): subject}
        return PYTHON, source, text
    tokens = tuple(flatten(terms_for(Sentence((), (), ()), subject)))
    text = _spelled(tokens)
    given.objects[INPUT, text] = tokens
    if isinstance(start, str):
        return PATTERN, start, text
    _note_names([sentence_of(start)], given)
    source = repr(left_side(start))
    given.objects[SOURCE, source] = start
    return PATTERN, source, text


def _is_program(text: str) -> bool:
    lexemes = Source(text, "", Options()).lexemes()
    return lexemes[0][:1] == "$" or lexemes[1] == "{"


def _spelled(tokens: Tokens) -> str:
    return join(sentence_pieces(Sentence(tokens, (), ()))[:-1])


def _spelled_value(value: object) -> str:
    return join(repr_pieces(value, _LONGEST_VALUE))


def _with_obj(source: str, sentences: Sequence[Sentence], given: Given) -> str:
    """A printed rule has `Point(t_x, 0)` where Python needs `obj(Point, t_x, 0)`."""
    for token in all_tokens(sentences):
        built = getattr(getattr(token, "callee", None), "function", None)
        kinds = [*getattr(token, "types", ()), getattr(built, "kind", built)]
        given.namespace.update((each.__name__, each) for each in kinds if isinstance(each, type))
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


def _function_of(sentences: Sentences) -> object:
    if not sentences._finished()[0].on_values:
        return Function("F").define(sentences)

    def f() -> Iterator[Sentences]:
        yield sentences

    return rules(f)


def _note_names(sentences: Sequence[Sentence], given: Given) -> list[Callee]:
    """Let source name what the sentences do, and give the functions among that."""
    found = []
    for token in all_tokens(sentences):
        if type(token) is Var:
            given.restrictions.update((test.name, test) for test in token.restrictions)
        callee = token.callee if type(token) is Begin else token
        if isinstance(callee, Callee) and callee.name not in given.functions:
            given.functions[callee.name] = callee
            found.append(callee)
    return found


def _from_call(call: Call, given: Given) -> tuple[str, str, str]:
    tokens = tokens_to_run(call)
    if is_over_values(call):
        function: Any = tokens[0].callee
        entry = getattr(function, "entry", None)
        is_rules = isinstance(entry, RuleFunction)
        source = _with_obj(str(function), function.sentences, given) if is_rules else ""
        text = join(result_pieces(tokens))
        given.namespace[function.name] = entry or given.namespace.get(function.name)
        given.objects = {(SOURCE, source): None, (INPUT, text): call}
        return PYTHON, source, text
    shown: list[str] = []
    pending = _note_names([Sentence((), (), tokens)], given)
    for callee in pending:  # The list grows as it is read.
        if isinstance(callee, RuleSet) and is_name(callee.name) and len(shown) < _MOST_FUNCTIONS:
            shown.append(str(callee))
            pending += _note_names(callee.sentences, given)
    source, text = "\n\n".join(shown), _spelled(tokens)
    given.objects = {(SOURCE, source): call, (INPUT, text): tokens}
    return PROGRAM, source, text

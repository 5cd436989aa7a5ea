"""IRINA's directives, which stand in `/*%%% ... */` comments."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...model.errors import Place, SourceError
from ..diagnostics import Diagnostic, did_you_mean
from ..lexer import LexemePlace, Source
from ..module import Module
from ..tokens import ESCAPES
from .names import is_identifier, is_usable

_TOKEN = re.compile(
    r"""(?P<variable>[stev]\.[\w-]+)|(?P<name>[\w-]+)|(?P<text>'(?:[^'\\\n]|\\.)*')"""
    r"""|(?P<word>"(?:[^"\\\n]|\\.)*")|(?P<mark>\S)"""
)
_ESCAPE = re.compile(r"\\(x[0-9A-Fa-f]{2}|.)")

# How each is written, and what to say of those that mean nothing in Python.
_FORMS = {
    "MODULE_NAME": " = name",
    "DECLARE_PUBLIC_FUNCTION": " = Function",
    "DECLARE_PUBLIC_SYMBOL": " = Symbol",
    "DECLARE_EXTERNAL_FUNCTION": " = Function",
    "DECLARE_EXTERNAL_SYMBOL": " = Symbol",
    "DECLARE_USED_MODULE": " = 'name'",
    "DECLARE_NAME": " symbol-or-variable = name",
    "DECLARE_CHAR": " 'c' = name",
    "CXX_FILE_PATH": " = 'path'",
    "HXX_FILE_PATH": " = 'path'",
    "INIT_FUNCTION_NAME": " = name",
}
_SENSELESS = {
    "CXX_FILE_PATH": "there is no C++ file; -o names the output",
    "HXX_FILE_PATH": "a module needs no header",
    "INIT_FUNCTION_NAME": "importing the module sets it up",
}


class _InComment(LexemePlace):
    """A place whose line an error can show, though no lexeme is there."""

    line = column = 0

    def __init__(self, source: Source, line: int, column: int) -> None:
        super().__init__(source, 0)
        self.line, self.column = line, column


class _DirectiveToken(NamedTuple):
    kind: str
    text: str
    place: Place


class Directive(NamedTuple):
    keyword: str
    subject: str
    value: str
    place: Place
    module: Module
    names_variable: bool

    def error(self, message: str) -> SourceError:
        return SourceError([Diagnostic(self.place, f"{self.keyword}: {message}")])


def holds_directives(source: Source, place: Place, text: str) -> bool:
    # A longer row of percent signs is a rule drawn across the page.
    if not text.startswith("%%%") or text.startswith("%%%%"):
        return False
    return source.line_text(place.line).startswith("/*", place.column - 1)


def _unescaped(found: re.Match[str]) -> str:
    code = found[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else ESCAPES.get(code, code)


def _tokens(source: Source, place: Place, comment: str) -> Iterator[_DirectiveToken]:
    # The paper on IRINA prints the opening with a full stop.
    start = 3 + comment.startswith(".", 3)
    for number, line in enumerate(comment.split("\n")):
        shift = 1 if number else place.column + len("/*")
        for found in _TOKEN.finditer(line, 0 if number else start):
            kind, text = found.lastgroup or "", found[0]
            if kind in ("text", "word"):
                text = _ESCAPE.sub(_unescaped, text[1:-1])
            yield _DirectiveToken(
                kind, text, _InComment(source, place.line + number, found.start() + shift)
            )


def _statements(tokens: Iterable[_DirectiveToken]) -> Iterator[list[_DirectiveToken]]:
    statement: list[_DirectiveToken] = []
    for token in tokens:
        if token[:2] != ("mark", ";"):
            statement.append(token)
        elif statement:
            yield statement
            statement = []
    if statement:
        yield statement


def _directive(statement: list[_DirectiveToken], module: Module) -> Directive:
    (_, keyword, place), *rest = statement
    if keyword not in _FORMS:
        hint = did_you_mean(keyword, _FORMS)
        raise SourceError([Diagnostic(place, f"there is no directive {keyword}", hint)])
    subjects = 0 if _FORMS[keyword].startswith(" =") else 1
    marks = [token.text if token.kind == "mark" else None for token in rest]
    if marks != [None] * subjects + ["=", None]:
        hint = f"write {keyword}{_FORMS[keyword]};"
        raise SourceError([Diagnostic(place, "this directive is malformed", hint)])
    subject = rest[0].text if subjects else ""
    return Directive(keyword, subject, rest[-1].text, place, module, rest[0].kind == "variable")


def _complaint(directive: Directive) -> str | None:
    keyword, subject, value = directive[:3]
    shown = repr(value[:80])
    if keyword == "MODULE_NAME" and not is_identifier(value):
        return f"{shown} cannot name a Python module"
    if keyword == "DECLARE_USED_MODULE" and not all(map(is_identifier, value.split("."))):
        return f"{shown} cannot name a Python module; write it as after `import`"
    if keyword == "DECLARE_NAME" and not is_usable(value):
        return f"{shown} is not a Python name, or is one that Python or the notation keeps"
    if keyword == "DECLARE_CHAR" and len(subject) != 1:
        return "give one character, in quotes"
    if keyword == "DECLARE_CHAR" and not is_identifier("_" + value):
        return f"{shown} cannot be part of a Python name"
    return None


class Directives:
    """The directives of all the modules, as one list."""

    def __init__(self, modules: Iterable[Module]) -> None:
        self._all = [
            _directive(statement, module)
            for module in modules
            for source in module.sources
            for place, text in source.comments()
            if holds_directives(source, place, text)
            for statement in _statements(_tokens(source, place, text))
        ]
        self.notes = [
            f"{each.place}: {each.keyword} has no sense in Python: {_SENSELESS[each.keyword]}"
            for each in self._all
            if each.keyword in _SENSELESS
        ]
        for each in self._all:
            if complaint := _complaint(each):
                raise each.error(complaint)
        self.replacements: dict[str, str] = {}
        for each in self["DECLARE_CHAR"]:
            if self.replacements.setdefault(each.subject, each.value) != each.value:
                raise each.error(f"{each.subject!r} already has a replacement")
        # Files that were written to be translated one by one each have a name of their own.
        named = self["MODULE_NAME"]
        self.module_name = named[0].value if named else None
        self.notes += [
            f"{each.place}: MODULE_NAME is ignored: the module is already named {self.module_name}"
            for each in named
            if each.value != self.module_name
        ]

    def __getitem__(self, keyword: str) -> list[Directive]:
        return [each for each in self._all if each.keyword == keyword]

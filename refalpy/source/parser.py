"""Parsing a module: its definitions, declarations and included files."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from ..library.box import Box
from ..model.recursion import recurse
from ..model.tree import Sentence
from ..notation.functions import Function
from .expressions import Lost
from .files import check_size, read_text
from .lexer import Source
from .limits import MOST_INCLUDES
from .names import Names
from .replacing import replaced
from .sentences import SentenceParser
from .vocabulary import (
    COMMA,
    DEFINITION,
    ENUMS,
    EXTERNS,
    FINISH,
    HINTS,
    KEYWORD,
    KEYWORDS,
    LEFT_BRACE,
    SEMICOLON,
    SYMBOL,
    TEXT,
)

if TYPE_CHECKING:
    from ..model.errors import Place
    from .module import Module, Options


def parse_module(text: str, file: str, options: Options, open_ended: bool = False) -> Module:
    """With `open_ended`, every name that the text does not define is an extern."""
    names = Names(file, options, open_ended)
    read_definitions(text, names)
    names.raise_errors()
    return names.module


def read_definitions(text: str, names: Names) -> None:
    """Fill in the module, and leave its errors in `names`."""
    file, options = names.module.file, names.options
    check_size(len(text), file)
    includes = _ModuleParser(Source(text, file, options), names).definitions()
    seen = {os.path.realpath(file)} if includes else set()
    for path, place in includes:  # The list grows as it is read.
        if os.path.realpath(path) in seen:
            continue
        seen.add(os.path.realpath(path))
        if len(seen) > MOST_INCLUDES + 1:
            names.give_up(place, f"a module includes more than {MOST_INCLUDES:,} files")
        try:
            source = Source(read_text(path, options), path, options)
        except OSError as error:
            names.error(place, f"cannot read {path}: {error.strerror}")
        else:
            includes += _ModuleParser(source, names).definitions()
    names.resolve()


def parse_result(text: str, names: Names) -> Sentence:
    """Read an expression without variables, as the result of a sentence."""
    check_size(len(text), names.module.file)
    parser = SentenceParser(Source(text, names.module.file, names.options), names)
    parser.owner = "expression"
    parser.check_tokens(depth=1)
    out: list[Any] = []
    opened: list[int] = []
    kind = parser.expression(out, opened, set(), False)
    if kind == LEFT_BRACE:
        kind = recurse(parser.nested_functions(out, opened, set(), 0))
    try:
        if kind != FINISH:
            parser.expected("the end of the expression")
    except Lost:
        names.raise_errors()
    meanings = names.resolve()
    names.raise_errors()
    return replaced((Sentence((), (), tuple(out)),), meanings.get)[0]


class _ModuleParser(SentenceParser):
    def definitions(self) -> list[tuple[str, Place]]:
        """Read the whole text, and give the files that it includes."""
        self._includes: list[tuple[str, Place]] = []
        self.check_tokens(depth=0)
        if self.spare_braces < 0:
            self._mark_definitions()
        while (kind := self.meanings[self.at][0]) != FINISH:
            self.definition_start = self.at
            try:
                if kind == SEMICOLON:
                    self.at += 1
                elif kind == KEYWORD:
                    self._declaration()
                else:
                    self._function()
            except Lost:
                self._find_definition()
        return self._includes

    def _starts_function(self, at: int) -> bool:
        return self.names_function(at) and self.lexemes[at + 1] == "{"

    def _mark_definitions(self) -> None:
        """A `}` is missing, so take `Name {` in the first column to end whatever is open."""
        source = self.source
        for at in range(len(self.lexemes) - 1):
            if self._starts_function(at) and source.position(source.offset(at))[1] == 1:
                self.meanings[at] = DEFINITION, None

    def _find_definition(self) -> None:
        self.at = max(self.at, self.definition_start + 1)
        while self.meanings[self.at][0] < KEYWORD and not self._starts_function(self.at):
            self.at += 1

    def _name(self, what: str = "a function's name") -> str:
        if not self.names_function(self.at):
            self.expected(what)
        self.at += 1
        return self.lexemes[self.at - 1]

    def _function(self) -> None:
        names, place = self.names, self.place(self.at)
        name = self._name("a definition")
        if self.meanings[self.at][0] != LEFT_BRACE:
            forgotten = f"${name.upper()}" in KEYWORDS
            self.expected(f"`{{` after {name}", f"did you mean ${name.upper()}?" * forgotten)
        function = Function(name)
        names.define(function, place)
        self.owner, self.nested_count, symbols = name, 0, names.symbol_count
        errors = names.faults
        function._sentences = recurse(self.body(set(), 0))
        if names.faults != errors:
            names.faulty.add(function)
        if names.symbol_count != symbols:
            names.holding_symbols.append(function)

    def _declaration(self) -> None:
        start, keyword, names = self.at, self.lexemes[self.at], self.names
        self.at += 1
        if keyword in EXTERNS:
            names.declared.update([name for name, _ in self._list()])
        elif keyword == "$ENTRY":
            if self.lexemes[self.at] and self.lexemes[self.at + 1] in (",", ";"):
                self.extension(start, "a list of names after $ENTRY")
                names.exported.update(self._list())
            elif self._starts_function(self.at):
                names.exported[self.lexemes[self.at]] = self.place(self.at)
                self._function()
            else:
                self.expected(f"`{{` after {self._name()}")
        else:
            self.extension(start, keyword)
            if keyword == "$INCLUDE":
                self._include()
            elif keyword in HINTS:
                self._hint()
            else:
                for name, place in self._list():
                    names.define(Function(name) if keyword in ENUMS else Box(name=name), place)
                    if keyword in ("$EENUM", "$ESWAP"):
                        names.exported[name] = place

    def _list(self) -> list[tuple[str, Place]]:
        """Read names up to a `;`. Those before an error still count, to spare further errors."""
        listed: list[tuple[str, Place]] = []
        try:
            while True:
                listed.append((self._name(), self.place(self.at - 1)))
                if self.meanings[self.at][0] != COMMA:
                    self._semicolon("`,` or `;`")
                    break
                self.at += 1
        except Lost:
            self._find_definition()
        return listed

    def _semicolon(self, what: str = "`;`") -> None:
        if self.meanings[self.at][0] != SEMICOLON:
            self.expected(what)
        self.at += 1

    def _hint(self) -> None:
        self._name()
        while self.meanings[self.at][0] < SEMICOLON or self.lexemes[self.at] == ",":
            self.at += 1
        self._semicolon()

    def _include(self) -> None:
        kind, value = self.meanings[self.at]
        if kind not in (SYMBOL, TEXT):
            self.expected("a file's name in double quotes")
        name = str(value)
        if self.names.options.bytes:
            name = os.fsdecode(name.encode("latin-1"))
        beside = os.path.join(os.path.dirname(self.source.file), name)
        paths = [base + suffix for base in (beside, name) for suffix in (".refi", "", ".REFI")]
        path = next(filter(os.path.isfile, paths), None)
        if path is None:
            hint = f"neither {name}.refi nor {name} is beside this file or in the current folder"
            self.error(self.at, f"cannot find {name} to include", hint)
        else:
            self._includes.append((path, self.place(self.at)))
        self.at += 1
        self._semicolon()

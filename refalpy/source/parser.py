"""Parsing a module: its sentences, definitions, declarations and included files.

A file that cannot be opened raises `OSError`, as anywhere in Python.
"""

from __future__ import annotations

import os

from ..library.box import Box
from ..library.catalogue import LIBRARIES
from ..model.errors import Place
from ..model.recursion import Deep, recurse
from ..model.replacing import replaced
from ..model.tree import END, Begin, Condition, Lambda, Sentence, Tokens
from . import tokens as tk
from .expressions import Bound, ExpressionParser, ParseAbort
from .files import (
    MAGIC,
    check_size,
    decode,
    is_file,
    places_to_look,
    read_bytes,
    read_text,
    real_path,
)
from .lexer import LexemePlace, Source
from .module import MOST_BLOCKS, MOST_INCLUDES, REFAL5, Dialect, Module, Options, dialect_of
from .names import SymbolTable


class SentenceParser(ExpressionParser):
    """Only an inner body is read through `yield`, so that its depth is not Python's."""

    owner = ""  # The function that is being read.
    nested_count = 0
    failing = False  # Whether the innermost function is.
    is_pattern_alone = False  # Whether the text is one sentence without a result.

    def body(self, bound: Bound, depth: int) -> Deep[tuple[Sentence, ...]]:
        """Read from a `{` to its `}`."""
        start, meanings = self.at, self.meanings
        self._check_depth(depth)
        self.at += 1
        errors = self.names.error_count
        sentences, outer = [], len(bound)
        while (kind := meanings[self.at][0]) != tk.RIGHT_BRACE:
            if kind >= tk.KEYWORD:
                if self.names.error_count == errors:
                    self.error(start, "this `{` is never closed", "add a `}`")
                return ()
            try:
                sentences.append((yield from self._sentence(bound, depth)))
                kind = meanings[self.at][0]
                if kind == tk.SEMICOLON:
                    self.at += 1
                elif kind != tk.RIGHT_BRACE and kind < tk.KEYWORD:
                    self.expected("`;` or `}`", "is a `;` missing after the sentence before?")
            except ParseAbort:
                self.skip(tk.RIGHT_BRACE)
            while len(bound) > outer:
                bound.popitem()
        if self.at == start + 1:
            self.extension(start, "a body without sentences")
        self.at += 1
        return tuple(sentences)

    def _check_depth(self, depth: int) -> None:
        if depth > MOST_BLOCKS:
            message = f"blocks, nested functions and assignments go more than {MOST_BLOCKS:,} deep"
            self.names.give_up(self.place(self.at), message)

    def _sentence(self, bound: Bound, depth: int) -> Deep[Sentence]:
        out: list[object] = []
        place = LexemePlace(self.source, self.at)
        sign = self.expression(out, [], bound, True)
        first = sentence = Sentence(tuple(out), (), (), None, place)
        conditions: list[Condition] = []
        while True:
            sign_at = self.at
            if self.is_pattern_alone and not depth and sign != tk.COMMA:
                if sign != tk.FINISH:
                    hint = "a pattern has no result" if sign == tk.EQUALS else ""
                    self.expected("`,` or the end of the pattern", hint)
                out = []
                break
            if sign != tk.EQUALS and sign != tk.COMMA:
                hint = "a pattern cannot hold a nested function" if sign == tk.LEFT_BRACE else ""
                if self.lexemes[sign_at - 2 : sign_at] == [":", "$FAILING"]:
                    hint = "a block is part of its function, so put $FAILING before that"
                if sign == tk.COLON and "&" in self.lexemes[place.index : sign_at]:
                    hint = "`&Name` is a function; start the condition with `,`, or pass --classic"
                self.expected("`=` or `,` after a pattern", hint)
            self.at += 1
            out = []
            opened: list[int] = []
            kind = self.expression(out, opened, bound, False)
            if kind == tk.LEFT_BRACE:
                kind = yield from self.nested_functions(out, opened, bound, depth)
            if kind != tk.COLON:
                if sign == tk.COMMA:
                    self.expected("`:` after a condition's expression")
                break
            if sign == tk.EQUALS and self.classic:
                self.extension(sign_at, "a `:` after `=`")
            self.at += 1
            if self.meanings[self.at][0] == tk.LEFT_BRACE:
                if self.is_pattern_alone and not depth:
                    self.expected("a pattern", "a block belongs in a function")
                sentence.block = yield from self._blocks(out, bound, depth)
                if sentence.block is not None:
                    break
            result, out, start = tuple(out), [], self.at
            next_sign = self.expression(out, [], bound, True)
            if sign == tk.COMMA:
                conditions.append(Condition(result, tuple(out)))
            else:
                # There is no way back from an assignment, so it is a block of one sentence.
                depth += 1
                self._check_depth(depth)
                rest = Sentence(tuple(out), (), (), None, self.place(start))
                sentence.conditions, sentence.result = tuple(conditions), result
                sentence.block = (rest,)
                sentence, conditions = rest, []
            sign = next_sign
        sentence.conditions, sentence.result = tuple(conditions), tuple(out)
        return first

    def nested_functions(
        self, out: list[object], opened: list[int], bound: Bound, depth: int
    ) -> Deep[int]:
        """Read the rest of a result, from a `{` on."""
        kind = tk.LEFT_BRACE
        while kind == tk.LEFT_BRACE:
            start = self.at
            if self.classic:
                self.extension(start, "a nested function")
            outer, self.failing = self.failing, self.lexemes[start - 1] == "$FAILING"
            out.append(self._lambda(start, (yield self.body(bound, depth + 1))))
            self.failing = outer
            kind = self.expression(out, opened, bound, False)
        return kind

    def _blocks(
        self, out: list[object], bound: Bound, depth: int
    ) -> Deep[tuple[Sentence, ...] | None]:
        """Give the block that ends the sentence, if one does. Others become calls around `out`."""
        heads: list[Tokens] = []
        last = None
        while last is None and self.meanings[self.at][0] == tk.LEFT_BRACE:
            start = self.at
            block = yield self.body(bound, depth + 1)
            if self.meanings[self.at][0] == tk.COLON:
                self.extension(self.at, "a `:` after a block")
                self.at += 1
                heads.append((Begin(None), self._lambda(start, block)))
                self._check_depth(depth + len(heads))
            else:
                last = block
        out[:0] = [token for head in reversed(heads) for token in head]
        out += [END] * len(heads)
        return last

    def _lambda(self, start: int, sentences: tuple[Sentence, ...]) -> Lambda:
        self.nested_count += 1
        template = self.names.function_type(f"{{{self.owner}:{self.nested_count}}}")
        template.place, template._sentences = self.place(start), sentences
        template.failing = self.failing
        return Lambda(template)

    def skip(self, stop: int) -> None:
        """Go past the next `;`, or up to the kind `stop`, leaving out whole bodies."""
        depth = 0
        while (kind := self.meanings[self.at][0]) < tk.KEYWORD:
            if kind == stop and depth == 0:
                return
            self.at += 1
            depth = max(depth + (kind == tk.LEFT_BRACE) - (kind == tk.RIGHT_BRACE), 0)
            if kind == tk.SEMICOLON and depth == 0:
                return


def parse_module(
    text: str, file: str, options: Options, open_ended: bool = False, dialect: Dialect | None = None
) -> Module:
    """With `open_ended`, every name that the text does not define is an extern."""
    names = SymbolTable(file, options, open_ended)
    read_definitions(text, names, dialect)
    names.raise_errors()
    return names.module


def read_definitions(text: str, names: SymbolTable, dialect: Dialect | None = None) -> None:
    """Fill in the module, and leave its errors in `names`."""
    file, options = names.module.file, names.options
    check_size(len(text), file)
    dialect = dialect or dialect_of(file)
    for library in dialect.libraries:
        names.include_library(library)
    includes = _ModuleParser(Source(text, file, options, dialect), names).definitions()
    seen = {real_path(file)} if includes else set()
    for path, place in includes:  # The list grows as it is read.
        if real_path(path) in seen:
            continue
        seen.add(real_path(path))
        if len(seen) > MOST_INCLUDES + 1:
            names.give_up(place, f"a module includes more than {MOST_INCLUDES:,} files")
        try:
            source = Source(read_text(path, options), path, options, dialect_of(path, dialect))
        except OSError as error:
            names.error(place, f"cannot read {path}: {error.strerror}")
        else:
            includes += _ModuleParser(source, names).definitions()
    names.resolve()


def parse_result(text: str, names: SymbolTable, dialect: Dialect | None = None) -> Sentence:
    """Read an expression without variables, as the result of a sentence."""
    parser = _parser_of(text, names, dialect)
    out: list[object] = []
    opened: list[int] = []
    kind = parser.expression(out, opened, {}, False)
    if kind == tk.LEFT_BRACE:
        kind = recurse(parser.nested_functions(out, opened, {}, 0))
    try:
        if kind != tk.FINISH:
            parser.expected("the end of the expression")
    except ParseAbort:
        names.raise_errors()
    return _resolved(Sentence((), (), tuple(out)), names)


def parse_head(text: str, names: SymbolTable) -> Sentence:
    """Read a pattern and its conditions, as a sentence with no result."""
    parser = _parser_of(text, names)
    parser.is_pattern_alone = True
    try:
        sentence = recurse(parser._sentence({}, 0))
    except ParseAbort:
        sentence = Sentence((), (), ())
    return _resolved(sentence, names)


def _parser_of(text: str, names: SymbolTable, dialect: Dialect | None = None) -> SentenceParser:
    check_size(len(text), names.module.file)
    parser = SentenceParser(Source(text, names.module.file, names.options, dialect), names)
    parser.owner = "expression"
    parser.check_tokens(depth=1)
    return parser


def _resolved(sentence: Sentence, names: SymbolTable) -> Sentence:
    meanings = names.resolve()
    names.raise_errors()
    return replaced((sentence,), meanings.get)[0]


class _ModuleParser(SentenceParser):
    def definitions(self) -> list[tuple[str, Place]]:
        """Read the whole text, and give the files that it includes."""
        self._includes: list[tuple[str, Place]] = []
        if self.classic and self.source.dialect is not REFAL5:
            self.names.give_up(Place(self.source.file, 0), *tk.not_classic("Simple Refal"))
        self.check_tokens(depth=0)
        if self.spare_braces < 0:
            self._mark_definitions()
        while (kind := self.meanings[self.at][0]) != tk.FINISH:
            self.definition_start = self.at
            try:
                if kind == tk.SEMICOLON:
                    self.at += 1
                elif kind == tk.KEYWORD:
                    self._declaration()
                else:
                    self._function()
            except ParseAbort:
                self._find_definition()
        return self._includes

    def _starts_function(self, at: int) -> bool:
        return self.names_function(at) and self.lexemes[at + 1] == "{"

    def _mark_definitions(self) -> None:
        """A `}` is missing, so take `Name {` in the first column to end whatever is open."""
        source = self.source
        for at in range(len(self.lexemes) - 1):
            if self._starts_function(at) and source.position(source.offset(at))[1] == 1:
                self.meanings[at] = tk.DEFINITION, None

    def _find_definition(self) -> None:
        self.at = max(self.at, self.definition_start + 1)
        while self.meanings[self.at][0] < tk.KEYWORD and not self._starts_function(self.at):
            self.at += 1

    def _name(self, what: str = "a function's name") -> str:
        if not self.names_function(self.at):
            self.expected(what)
        self.at += 1
        return self.lexemes[self.at - 1]

    def _function(self) -> None:
        prefixes: list[str] = []
        while (prefix := self.lexemes[self.at]) in tk.PREFIXES and prefix not in prefixes:
            if prefix != "$ENTRY":
                self.extension(self.at, prefix)
            prefixes.append(prefix)
            self.at += 1
        names, place = self.names, self.place(self.at)
        name = self._name("a function's name" if prefixes else "a definition")
        if self.meanings[self.at][0] != tk.LEFT_BRACE:
            forgotten = f"${name.upper()}" in tk.KEYWORDS
            self.expected(f"`{{` after {name}", f"did you mean ${name.upper()}?" * forgotten)
        function = names.function_type(name)
        function.failing = self.failing = "$FAILING" in prefixes
        if "$ENTRY" in prefixes:
            names.exported[name] = place
        names.define(function, place)
        self.owner, self.nested_count, symbols = name, 0, names.symbol_count
        errors = names.error_count
        function._sentences = recurse(self.body({}, 0))
        if names.error_count != errors:
            names.faulty.add(function)
        if names.symbol_count != symbols:
            names.holding_symbols.append(function)

    def _declaration(self) -> None:
        start, keyword, names = self.at, self.lexemes[self.at], self.names
        self.at += 1
        if keyword in tk.EXTERNS:
            names.declared.update([name for name, _ in self._list()])
        elif keyword == "$ENTRY" and self.lexemes[self.at + 1] in (",", ";"):
            self.extension(start, "a list of names after $ENTRY")
            names.exported.update(self._list())
        elif keyword in tk.PREFIXES:
            self.at = start
            self._function()
        elif keyword == "$FORWARD":  # Here a function may be used before its definition anyway.
            self._list()
        else:
            self.extension(start, keyword)
            if keyword == "$INCLUDE":
                self._include()
            elif keyword in tk.HINTS:
                self._hint()
            else:
                for name, place in self._list():
                    is_enum = keyword in tk.ENUMS
                    names.define(names.function_type(name) if is_enum else Box(name=name), place)
                    if keyword in ("$EENUM", "$ESWAP"):
                        names.exported[name] = place

    def _list(self) -> list[tuple[str, Place]]:
        """Read names up to a `;`. Those before an error still count, to spare further errors."""
        listed: list[tuple[str, Place]] = []
        try:
            while True:
                listed.append((self._name(), self.place(self.at - 1)))
                if self.meanings[self.at][0] != tk.COMMA:
                    self._semicolon("`,` or `;`")
                    break
                self.at += 1
        except ParseAbort:
            self._find_definition()
        return listed

    def _semicolon(self, what: str = "`;`") -> None:
        if self.meanings[self.at][0] != tk.SEMICOLON:
            self.expected(what)
        self.at += 1

    def _hint(self) -> None:
        self._name()
        while self.meanings[self.at][0] < tk.SEMICOLON or self.lexemes[self.at] == ",":
            self.at += 1
        self._semicolon()

    def _include(self) -> None:
        kind, value = self.meanings[self.at]
        if kind not in (tk.SYMBOL, tk.TEXT):
            self.expected("a file's name in double quotes")
        name = str(value)
        if self.names.options.bytes:
            name = os.fsdecode(name.encode("latin-1"))
        suffixes = self.source.dialect.includes
        paths = places_to_look(name, suffixes, self.source.file, self.names.options)
        path = next(filter(is_file, paths), None)
        if path is None and name.removesuffix(suffixes[0]) in LIBRARIES:
            self.names.include_library(name.removesuffix(suffixes[0]))
        elif path is None:
            hint = (
                f"neither {name}{suffixes[0]} nor {name} is beside this file or in the current "
                "folder; -I, REFALPY_PATH and search_path= add folders"
            )
            self.error(self.at, f"cannot find {name} to include", hint)
        else:
            self._includes.append((path, self.place(self.at)))
        self.at += 1
        self._semicolon()


def read_module(path: str | os.PathLike[str], options: Options) -> Module:
    file = os.fspath(path)
    return parse_module(read_text(file, options), file, options)


def read_any(path: str | os.PathLike[str], options: Options) -> list[Module]:
    """Read a source file or a compiled one. It is opened once, since it may be a pipe."""
    file = os.fspath(path)
    data = read_bytes(file)
    if data.startswith(MAGIC) or file.lower().endswith(".rasl"):
        from .rasl import read_modules

        return read_modules(data, file)
    return [parse_module(decode(data, file, options), file, options)]

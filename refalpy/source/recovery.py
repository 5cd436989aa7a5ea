"""Reporting lexemes that are not Refal, and suppressing the false errors that they would cause.

What a bad token stood for is unknown, so nothing else is reported in its sentence. Where it may
have hidden a brace, that holds up to the next definition. Source without one never imports this.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from itertools import groupby
from typing import TYPE_CHECKING

from .diagnostics import FALSE_QUOTES, foreign, wrong_prefix
from .lexer import LexemePlace
from .tokens import DEFINITION, INVALID, KEYWORD, OPERATORS, UNFINISHED

if TYPE_CHECKING:
    from .expressions import ExpressionParser


# These may have been meant to start a quote or a comment, so the rest of the line is in doubt.
_OPENERS = frozenset("#*/" + FALSE_QUOTES)
_NAME = re.compile(r"(?<![<&\w-])[\w-]+")


class BadTokens:
    def __init__(self, parser: ExpressionParser) -> None:
        self.parser = parser
        self.source = parser.source
        self.lexemes = parser.lexemes
        self.meanings = parser.meanings
        self.bad: list[int] = []
        self._told: set[tuple[str, str]] = set()
        is_head = False  # Whether a `<` comes before, with only bad tokens between.
        for at, lexeme in enumerate(self.lexemes):
            is_sound = is_head and lexeme in OPERATORS and lexeme * 2 != self._text(at, 2)
            if self.meanings[at][0] in (INVALID, UNFINISHED) and not is_sound:
                self.bad.append(at)
            else:
                is_head = lexeme == "<"

    def report(self) -> None:
        open_quote = "", 0  # With its line.
        for line, on_line in groupby(self.bad, self._line):
            bad = list(on_line)
            last, quote = bad[-1], self.lexemes[bad[-1]][0]
            if self.meanings[last][0] == UNFINISHED:
                if open_quote == (quote, line - 1) and self._follows_text(last):
                    continue  # It was meant to end the quote of the line before.
                open_quote = quote, line
            for at in self._causes(bad):
                self._report(at)
        self._suppress_errors()

    def _text(self, at: int, length: int) -> str:
        start = self.source.offset(at)
        return self.source.text[start : start + length]

    def _line(self, at: int) -> int:
        return self.source.position(self.source.offset(at))[0]

    def _line_span(self, at: int) -> range:
        everything, line = range(len(self.lexemes)), self._line(at)
        first = bisect_left(everything, line, key=self._line)
        return range(first, bisect_right(everything, line, key=self._line))

    def _touches_next(self, at: int) -> bool:
        return self.source.offset(at) + len(self.lexemes[at]) == self.source.offset(at + 1)

    def _follows_text(self, at: int) -> bool:
        return self._touches_next(at - 1) and self.lexemes[at - 1] not in ("(", "=")

    def _taints_line(self, at: int) -> bool:
        first = self.lexemes[at][0]
        unreadable = "\ud800" <= first <= "\udfff" or (self.source.options.bytes and first > "\x7f")
        return self.meanings[at][0] == UNFINISHED or first in _OPENERS or unreadable

    def _is_surely_code(self, at: int) -> bool:
        """Tell the start of another language's comment or quote, which may hold an apostrophe."""
        starts = self._text(at, 2).startswith(("//", "# ", *FALSE_QUOTES))
        return starts and not self._touches_next(at - 1)

    def _causes(self, bad: list[int]) -> list[int]:
        """Of a line's bad tokens, give those that no other explains."""
        if self.meanings[last := bad[-1]][0] == UNFINISHED and self.lexemes[last][0] != "/":
            # Any quote of the line may be the odd one, and then text has been read as code.
            quote = next(at for at in self._line_span(last) if self.lexemes[at][0] in "'\"")
            bad = [at for at in bad[:-1] if at < quote or self._is_surely_code(at)] + [last]
        causes: list[int] = []
        for before, at in zip([-2, *bad], bad, strict=False):
            if at != before + 1 or not self._touches_next(before):
                causes.append(at)
            elif len(self.lexemes[at]) == 1 < len(self.lexemes[causes[-1]]):
                causes[-1] = at  # An unexpected character has cut a lexeme in two.
            if self._taints_line(at):
                break
        return causes

    def _report(self, at: int) -> None:
        error, source = self.meanings[at][1], self.source
        shift, said = error.shift, (error.message, error.hint)
        if foreign(self.lexemes[at]):  # A file in another dialect has many of these.
            if said in self._told:
                return
            self._told.add(said)
        elif self.lexemes[at] == "." and at and self._touches_next(at - 1):
            prefix = self.lexemes[at - 1].removeprefix("<")
            if len(prefix) == 1 and prefix.isalpha():
                at, shift, said = at - 1, len(self.lexemes[at - 1]) - 1, wrong_prefix(prefix)
        elif not self.lexemes[at].isascii() and len(self.lexemes[at]) == 1:
            # A letter that is not decoded, or is read as bytes, is a bad token itself.
            prefix, dot, _ = self._text(at, 5).partition(".")
            if dot and len(prefix := source.readable(prefix)) == 1 and prefix.isalpha():
                said = wrong_prefix(prefix)
        self.parser.names.error(LexemePlace(source, at, shift), *said)

    def _starts_definition(self, at: int, margin: int) -> bool:
        if self.meanings[at][0] == KEYWORD:
            return True
        is_head = self.lexemes[at + 1] == "{" and self.parser.names_function(at)
        return is_head and self.source.position(self.source.offset(at))[1] <= margin

    def _suppress_errors(self) -> None:
        lexemes, source, bad = self.lexemes, self.source, set(self.bad)
        margin = source.position(source.offset(0))[1]
        depth = definition = sentence = 0
        start: int | None = None  # Of the part that is suppressed.
        line_end, level, braces_in_doubt = -1, 0, False
        for at in range(len(lexemes) - 1):
            if braces_in_doubt and at > line_end and self._starts_definition(at, margin):
                self._suppress(definition, at, bad)
                if self.meanings[at][0] != KEYWORD:
                    self.meanings[at] = DEFINITION, None
                start, braces_in_doubt, depth, definition = None, False, 0, at
            if at in bad:
                if start is None:
                    start, level = (sentence, 1) if depth else (definition, 0)
                braces_in_doubt |= self.parser.spare_braces != 0
                if at > line_end and self._taints_line(at):
                    line_end = self._line_span(at)[-1]
                    line = source.line_text(self._line(at))
                    braces_in_doubt |= "{" in line or "}" in line or lexemes[at][:2] == "/*"
                    # The odd quote may be an earlier one.
                    start = min(start, self._line_span(at)[0])
            lexeme = lexemes[at]
            if braces_in_doubt or lexeme not in ("{", "}", ";"):
                continue
            depth = max(depth + (lexeme == "{") - (lexeme == "}"), 0)
            ends = depth == 0 or (depth == 1 and lexeme == ";")
            if start is not None and ends and depth <= level and at >= line_end:
                self._suppress(start, at + 1, bad)
                start = None
            if depth == 0:
                definition = at + 1
            elif depth == 1 and lexeme != "}":
                sentence = at + 1
        if start is not None:
            self._suppress(min(start, definition) if braces_in_doubt else start, len(lexemes), bad)

    def _suppress(self, start: int, stop: int, bad: set[int]) -> None:
        names, source = self.parser.names, self.source
        names.suppressed.setdefault(source, set()).update(range(start, stop))
        end = source.offset(stop - 1) + len(self.lexemes[stop - 1])
        names.perhaps_defined.update(_NAME.findall(source.text[source.offset(start) : end]))
        for at in bad.intersection(range(max(start, 1), stop)):  # It may have cut a name in two.
            names.perhaps_defined.add(self.lexemes[at - 1] + self.lexemes[at + 1])

"""Cutting text into lexemes, which are plain strings. Where each lies is found only on demand.

A byte that could not be decoded stands in the text as a lone surrogate.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache

from ..model.errors import Place
from ..model.locks import cached_property
from .module import Dialect, Options, dialect_of

_CODE_PAGES = ("cp1251", "cp866", "koi8-r")
_COMMON_LETTERS = "оеаинтсрвл"


def _comment(dialect: Dialect) -> str:
    return rf"{dialect.line_comment}.*|/\*(?s:.*?)\*/|\A#!.*"


@cache
def _lexeme(dialect: Dialect, ascii_only: bool, bare_exponent: bool) -> re.Pattern[str]:
    """Some choice fits at every position, so the search never goes back and stays linear."""
    exponent = r"[eE][-+]?\d+"
    name = r"(?![setv]\.)[^\W\d][\w-]*"
    # After `<` a sign is a function. `1-2` is refused, since it is not meant as two numbers.
    sign = r"[-+](?<!<.)(?:(?<!\d.)|(?<=-)(?=\d+[.eE]))"
    choices = [
        r"[()>;=,:{}]",
        r"[setv]\.[\w-]*",
        f"<{name}",
        r"[^\W\d][\w-]*",
        r"'[^'\\\n]*(?:\\.?[^'\\\n]*)*'?",
        r'"[^"\\\n]*(?:\\.?[^"\\\n]*)*"?',
        # Without reals, and in dotless programs, `1e3` is a number and then something else.
        rf"(?:{sign})?\d+(?:\.\d+(?:{exponent})?{f'|{exponent}' * bare_exponent})?",
        r"\$\w*",
        rf"\\(?:{dialect.escapes}|x\w\w|u\w{{4}}|.)?",
        *[rf"{dialect.word_mark}\s*{name}"] * bool(dialect.word_mark),
        # Native code is one lexeme, so that nothing in it is read as Refal.
        r"%%(?!refal)(?:.*%%|(?s:.*?)(?:^[ \t]*%%|\Z))",
        r"/\*(?s:.*)",
        r".",
        r"\Z",
    ]
    # A repeated group is slow to enter, so it is tried only where a comment may start.
    pattern = rf"\s*(?:(?![*/#])|(?:(?:{_comment(dialect)})\s*)*)({'|'.join(choices)})"
    return re.compile(pattern, re.MULTILINE | (re.ASCII if ascii_only else 0))


class Source:
    """The text of one file. Without a `dialect`, the file's name tells it."""

    def __init__(
        self, text: str, file: str, options: Options, dialect: Dialect | None = None
    ) -> None:
        text = text.removeprefix("\ufeff")
        if "\r" in text:
            text = text.replace("\r\n", "\n") if "\n" in text else text.replace("\r", "\n")
        if "\x1a" in text:  # DOS ends a file with Ctrl-Z, and may pad it.
            end = text.find("\x1a", len(text.rstrip("\x1a\0 \t\r\n")))
            text = text if end < 0 else text[:end]
        if options.bytes and not text.isascii():
            text = _encoded(text).decode("latin-1")  # A character for each byte.
        self.text = text
        self.file = file
        self.options = options
        self.dialect = dialect or dialect_of(file)
        self._lexeme = _lexeme(
            self.dialect, options.bytes, not (options.classic or options.dotless)
        )

    def lexemes(self) -> list[str]:
        """The text's end is an empty lexeme, given twice so that looking ahead is safe."""
        return [*self._lexeme.findall(self.text), ""]

    @cached_property
    def _offsets(self) -> list[int]:
        # The end is placed after the last lexeme, where something is missing.
        found = self._lexeme.finditer(self.text)
        return [each.start(1) if each[1] else each.start() for each in found]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *[found.end() for found in re.finditer("\n", self.text)]]

    def offset(self, index: int) -> int:
        return self._offsets[min(index, len(self._offsets) - 1)]

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def line_text(self, line: int) -> str:
        start = self._line_starts[line - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]

    def _saved(self, text: str) -> bytes:
        return text.encode("latin-1") if self.options.bytes else _encoded(text)

    @cached_property
    def _code_page(self) -> str:
        """Guess which Russian code page the lines that are not UTF-8 are in."""
        lines = self._saved(self.text).split(b"\n")
        data = b"".join(line for line in lines if line.decode("utf-8", "ignore").encode() != line)

        def score(page: str) -> int:
            decoded = data.decode(page, "replace")
            return sum(2 * decoded.count(c) + decoded.count(c.upper()) for c in _COMMON_LETTERS)

        return max(_CODE_PAGES, key=score)

    def readable(self, part: str) -> str:
        """Give a part of the text as its author saw it, to show and never to run."""
        try:
            return self._saved(part).decode("utf-8")
        except UnicodeDecodeError:
            return self._saved(part).decode(self._code_page, "replace")

    def comments(self) -> Iterator[tuple[Place, str]]:
        comment = re.compile(_comment(self.dialect), re.MULTILINE)
        for lexeme in self._lexeme.finditer(self.text):
            for found in comment.finditer(self.text, lexeme.start(), lexeme.start(1)):
                text = found[0]
                if text[0] != "#":
                    place = Place(self.file, *self.position(found.start()))
                    start, stop = 1 if text[0] == "*" else 2, -2 if text[:2] == "/*" else None
                    yield place, self.readable(text[start:stop])


class LexemePlace(Place):
    """The place of a source's lexeme number `index`, or of a character `shift` into it."""

    __slots__ = ("index", "shift", "source")

    def __init__(self, source: Source, index: int, shift: int = 0) -> None:
        self.source = source
        self.index = index
        self.shift = shift

    @property
    def file(self) -> str:  # type: ignore[override]
        return self.source.file

    @property
    def line(self) -> int:  # type: ignore[override]
        return self.source.position(self.source.offset(self.index))[0]

    @property
    def column(self) -> int:  # type: ignore[override]
        return self.source.position(self.source.offset(self.index))[1] + self.shift

    @property
    def text(self) -> str:
        """The whole line."""
        return self.source.readable(self.source.line_text(self.line))


def _encoded(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:  # A surrogate that stands for no byte.
        return text.encode("utf-8", "replace")

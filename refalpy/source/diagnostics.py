"""Errors and warnings, and how they are shown. Source without error_count never imports this."""

from __future__ import annotations

from collections.abc import Iterable

from ..model.errors import Place
from ..model.picklable import restored_by
from .lexer import LexemePlace
from .module import REFAL5, SIMPLE, Dialect, Options

DOTLESS = "if the program leaves out the dots of variables, pass --dotless (dotless=True in Python)"
_MARGIN = 70  # How much of a long line is shown on each side of the caret.
_LONGEST_MESSAGE = 400
_MOST_CANDIDATES = 2_000

FALSE_QUOTES = "‘’‚‛“”„‟«»‹›`´′″＇＂"
# Letters that pass for a variable's type, beyond those that Unicode itself reduces to one.
_LOOK_ALIKES = {"e": "еёєэҽεϵ", "s": "ѕсꜱ", "t": "тτᴛ"}

_IF_SIMPLE = "Simple Refal goes in a .sref file, or needs simple=True or %%refal --simple"
_DIALECT_HINTS = {
    REFAL5: {
        "*": "a `*` starts a comment only in the first column; elsewhere write /* ... */",
        "/": "a comment is /* ... */, which does not nest, or a line that starts with `*`; "
        "`//` is for .sref files",
        "#": "a comment is /* ... */, or a line that starts with `*`; #Name is for .sref files",
    },
    SIMPLE: {
        **dict.fromkeys("*/", "in Simple Refal a comment is /* ... */, or starts with `//`"),
        "#": 'a word is #Name or "any text", and a comment starts with `//`',
    },
}
_CHARACTER_HINTS = {
    ".": "a variable is s., t. or e. and then its index, with no space",
    "\0": "if the file is UTF-16 without a byte-order mark, pass --encoding utf-16-le",
    **dict.fromkeys(FALSE_QUOTES, "quotes are the plain ' and \""),
}


class Diagnostic:
    """An error or a warning. A `line` of 0 stands for the whole file."""

    def __init__(self, place: Place, message: str, hint: str = "", is_error: bool = True) -> None:
        self.file = place.file
        self.line = place.line
        self.column = place.column
        self.message = _printable(message)
        self.hint = _printable(hint)
        self.is_error = is_error
        self.excerpt = _excerpt(place) if isinstance(place, LexemePlace) else ""

    def __str__(self) -> str:
        where = ":".join([self.file, *[str(n) for n in (self.line, self.column) if n]])
        head = f"{'error' if self.is_error else 'warning'}: {self.message}"
        lines = [f"{where}: {head}" if where else head, self.excerpt]
        return "\n".join(filter(None, [*lines, self.hint and f"  {self.hint}"]))

    def __reduce__(self) -> tuple[object, ...]:
        said = self.message, self.hint, self.is_error, self.excerpt
        return restored_by("diagnostic", self.file, self.line, self.column, *said)

    def __repr__(self) -> str:
        return f"<diagnostic {str(self).splitlines()[0]}>"


def _printable(text: str) -> str:
    if len(text) > _LONGEST_MESSAGE:
        text = f"{text[: _LONGEST_MESSAGE // 2]}...{text[-_LONGEST_MESSAGE // 2 :]}"
    return "".join([c if c.isprintable() or c == "\t" else "?" for c in text])


def _excerpt(place: LexemePlace) -> str:
    source, column = place.source, place.column - 1
    line = source.line_text(place.line)
    before = source.readable(line[max(column - _MARGIN, 0) : column])
    after = source.readable(line[column : column + _MARGIN])
    before = _printable("..." * (column > _MARGIN) + before)
    after = _printable(after.rstrip() + "..." * (len(line) > column + _MARGIN))
    indent = "".join([c if c == "\t" else " " for c in before])
    return f"  {before}{after}\n  {indent}^"


def in_order(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    files = {file: rank for rank, file in enumerate(dict.fromkeys(d.file for d in diagnostics))}
    return sorted(diagnostics, key=lambda each: (files[each.file], each.line, each.column))


def did_you_mean(name: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    if len(name) > _MARGIN:
        return ""
    folded = {each.lower(): each for each in sorted(known) if each != name}
    near = [each for each in folded if abs(len(each) - len(name)) < 5]
    if len(near) > _MOST_CANDIDATES:
        near.sort(key=lambda each: len(set(each) ^ set(name.lower())))
    close = get_close_matches(name.lower(), near[:_MOST_CANDIDATES], 1, 0.65)
    if not close:
        return ""
    meant = folded[close[0]]
    foreign = [c for c in name + meant if not c.isascii() and (c in name) != (c in meant)]
    if foreign and len(name) == len(meant) and (name.isascii() or meant.isascii()):
        return f"did you mean {meant}? `{foreign[0]}` is {_named(foreign[0])}"
    return f"did you mean {meant}?"


def _named(character: str) -> str:
    from unicodedata import name

    return f"U+{ord(character):04X} {name(character, '')}".rstrip()


def wrong_prefix(letter: str) -> tuple[str, str]:
    """Word the error for a letter that stands before a dot, and is not s, t or e."""
    from unicodedata import normalize

    plain = normalize("NFKD", letter)[0].lower()
    meant = next((kind for kind, like in _LOOK_ALIKES.items() if plain in kind + like), "")
    what = f"`{letter}`" if letter.isascii() else f"`{letter}`, which is {_named(letter)}"
    hint = f"write the small Latin letter {meant}" if meant else ""
    return f"a variable starts with s, t or e, and not with {what}", hint


def undecoded(what: str, options: Options) -> tuple[str, str]:
    return (
        f"{what} is not valid {options.encoding or 'UTF-8'}",
        "name the file's encoding with --encoding (encoding= in Python), such as cp1251, cp866 or "
        "koi8-r, or pass --bytes",
    )


def foreign(lexeme: str) -> tuple[str, str] | None:
    """Word the error for a lexeme that another dialect has, if it is one."""
    if lexeme.startswith("%%"):
        hint = "write the function in Refal, or in Python and pass it by externs="
        return "`%%` starts native code, which refalpy cannot run", hint
    if lexeme in ("$SCOPEID", "$META", "$EASTEREGG"):
        return f"{lexeme} is Refal-5λ's own keyword, which refalpy does not have", ""
    if lexeme in SIMPLE.keywords:
        return f"{lexeme} is a keyword of Simple Refal", _IF_SIMPLE
    return None


def unexpected_character(character: str, options: Options, dialect: Dialect) -> tuple[str, str]:
    """Word the error for a character that starts no lexeme."""
    if "\ud800" <= character <= "\udfff":
        return undecoded("this text", options)
    if options.bytes and not character.isascii():
        return f"unexpected byte 0x{ord(character):02X}", "with --bytes only ASCII has letters"
    if not character.isprintable():
        return f"unexpected character U+{ord(character):04X}", _CHARACTER_HINTS.get(character, "")
    hints = _CHARACTER_HINTS | _DIALECT_HINTS[dialect]
    hint = hints.get(character, f"a character goes in quotes: '{character}'")
    name = "" if character.isascii() else f" ({_named(character)})"
    return f"unexpected character `{character}`{name}", hint

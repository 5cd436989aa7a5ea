"""Refal-5 and Simple Refal for Pygments."""

from __future__ import annotations

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups, inherit, words
from pygments.token import (
    Comment,
    Error,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Whitespace,
)

from ..library.catalogue import BUILTIN_NAMES, EXTRA_NAMES
from ..source.module import SIMPLE

__all__ = ["RefalLexer", "SimpleRefalLexer"]

_NAME = r"[^\W\d][\w-]*"
_ESCAPE = r"\\(?:x\w\w|u\w{4}|.)?"
_groups: Any = bygroups  # Its stub has no types.


def _quoted(quote: str, token: object) -> list[tuple[object, ...]]:
    """A quote that is left open ends with its line, as it does for the parser."""
    return [(_ESCAPE, String.Escape), (rf"[^{quote}\\\n]+", token), (rf"{quote}|$", token, "#pop")]


class RefalLexer(RegexLexer):
    """Refal-5 with the extensions of Refal-5λ."""

    name = "Refal"
    aliases = ["refal", "refal5"]  # noqa: RUF012
    filenames = ["*.ref", "*.refi"]  # noqa: RUF012
    mimetypes = ["text/x-refal"]  # noqa: RUF012

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"\s+", Whitespace),
            (r"\A#!.*", Comment.Hashbang),
            (r"^\*.*", Comment.Single),
            (r"/\*(?s:.*?)(?:\*/|\Z)", Comment.Multiline),
            (r"\$\w+", Keyword.Declaration),
            (r"(<)([-+*%?]|/(?!\*))", _groups(Punctuation, Name.Builtin)),
            (r"(<)(\s*)(?![setv]\.)(?=[^\W\d])", _groups(Punctuation, Whitespace), "callee"),
            (r"[setv]\.[\w-]*", Name.Variable),
            (rf"&(?![setv]\.){_NAME}", Name.Function),
            (rf"{_NAME}(?=\s*\{{)", Name.Function),
            (_NAME, Name.Constant),
            (r"[-+]?\d+(?:\.\d+(?:[eE][-+]?\d+)?|[eE][-+]?\d+)", Number.Float),
            (r"[-+]?\d+", Number.Integer),
            (r"'", String.Single, "characters"),
            (r'"', String.Symbol, "word"),
            (_ESCAPE, String.Escape),
            (r"[=:,&^]", Operator),
            (r"[()<>\[\]{};]", Punctuation),
            (r"\x1a", Whitespace),  # DOS ends a file with Ctrl-Z.
        ],
        "callee": [
            (words(sorted(BUILTIN_NAMES | EXTRA_NAMES), suffix=r"(?![\w-])"), Name.Builtin, "#pop"),
            (_NAME, Name.Function, "#pop"),
        ],
        "characters": _quoted("'", String.Single),
        "word": _quoted('"', String.Symbol),
    }


_SIMPLE_ESCAPE = (rf"\\(?:{SIMPLE.escapes})", String.Escape)


class SimpleRefalLexer(RefalLexer):
    """Simple Refal, by its differences."""

    name = "Simple Refal"
    aliases = ["simple-refal", "sref"]  # noqa: RUF012
    filenames = ["*.sref", "*.srefi"]  # noqa: RUF012
    mimetypes = ["text/x-simple-refal"]  # noqa: RUF012

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"//.*", Comment.Single),
            (r"<(?=//)", Punctuation),
            (r"^\*", Error),
            (rf"#\s*(?![setv]\.){_NAME}", Name.Constant),
            (rf"(?![setv]\.){_NAME}", Name.Function),
            _SIMPLE_ESCAPE,
            inherit,
        ],
        "characters": [_SIMPLE_ESCAPE, inherit],
        "word": [_SIMPLE_ESCAPE, inherit],
    }

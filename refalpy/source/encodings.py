"""Text that is not plain UTF-8. A byte that could not be decoded is a lone surrogate."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .module import Options

_UNDECODED = re.compile("[\ud800-\udfff]")
_CODE_PAGES = ("cp1251", "cp866", "koi8-r")
_COMMON_LETTERS = "оеаинтсрвл"


def first_undecoded(text: str) -> int:
    found = _UNDECODED.search(text)
    return found.start() if found else -1


def _encoded(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:  # A surrogate that stands for no byte.
        return text.encode("utf-8", "replace")


def as_bytes(text: str) -> str:
    """Give a character for each byte of the text."""
    return _encoded(text).decode("latin-1")


def _saved(text: str, options: Options) -> bytes:
    return text.encode("latin-1") if options.bytes else _encoded(text)


def likely_code_page(text: str, options: Options) -> str:
    """Guess which Russian code page the lines that are not UTF-8 are in."""
    lines = _saved(text, options).split(b"\n")
    data = b"".join(line for line in lines if first_undecoded(_loosely(line)) >= 0)

    def score(page: str) -> int:
        decoded = data.decode(page, "replace")
        return sum(2 * decoded.count(c) + decoded.count(c.upper()) for c in _COMMON_LETTERS)

    return max(_CODE_PAGES, key=score)


def _loosely(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def readable(part: str, code_page: str, options: Options) -> str:
    data = _saved(part, options)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(code_page, "replace")

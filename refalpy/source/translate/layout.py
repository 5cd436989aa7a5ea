"""Pieces of Python text, and how they are broken into lines."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias
from unicodedata import east_asian_width

COLUMNS = 100
INDENT = 4
_NEVER_FITS = COLUMNS + 1
_ESCAPES = {'"': '\\"', "\\": "\\\\"}
_PRAGMA = re.compile(
    r"((?:^|#) *)((?i:noqa)|nosec|(?:ruff|flake8|isort|fmt|yapf|type|mypy|pyright|pragma)(?= *:))"
)


def width(text: str) -> int:
    """Count columns, erring on the wide side."""
    if text.isascii():
        return len(text)
    return sum([1 + (east_asian_width(each) in "WF" or each > "\u07ff") for each in text])


def escape(text: str) -> str:
    """Spell text for the inside of a string in double quotes."""
    if text.isprintable() and '"' not in text and "\\" not in text:
        return text
    return "".join([_ESCAPES.get(each) or visible(each) for each in text])


def visible(character: str) -> str:
    return character if character.isprintable() else repr(character)[1:-1]


def _cut(text: str, room: int) -> Iterator[str]:
    """Yield string literals that fit the room and together hold the text."""
    start = 0
    while start < len(text):
        part = text[start : start + room - 2]
        while (excess := width(escape(part)) + 2 - room) > 0:
            part = part[: -max(1, excess // 10)]
        if start + len(part) < len(text):
            space = max(part.rfind(" "), part.rfind("\n"))
            part = part[: space + 1] if space > len(part) // 2 else part
        yield f'"{escape(part)}"'
        start += len(part)


def comment_lines(comments: Sequence[str], indent: int) -> list[str]:
    """Write comments so that neither Python nor its tools can take them for anything else."""
    room = max(COLUMNS - indent - 2, 20)
    lines = []
    for comment in comments:
        rest = _PRAGMA.sub(r"\1'\2'", "".join(map(visible, comment.expandtabs(4))).rstrip())
        start = 0
        while True:
            # Two columns are kept for quotes, since a break may bring a pragma to the front.
            part = rest[start : start + room - 2]
            while width(part) > room - 2:
                part = part[:-1]
            if start + len(part) < len(rest) and part.rfind(" ") > len(part) // 2:
                part = part[: part.rfind(" ") + 1]
            start += len(part)
            lines.append((" " * indent + "# " + _PRAGMA.sub(r"\1'\2'", part, count=1)).rstrip())
            if start >= len(rest):
                break
    return lines


class Code:
    """Text that cannot be broken. `flat` is None for a piece that cannot stand on one line."""

    depth = 0

    def __init__(self, flat: str | None) -> None:
        self.size = _NEVER_FITS if flat is None else width(flat)
        self.flat = flat if self.size <= COLUMNS else None
        self._text = flat or ""

    def lines(self, indent: int, before: str = "", after: str = "") -> list[str]:
        if self.flat is not None and indent + width(before + after) + self.size <= COLUMNS:
            return [" " * indent + before + self.flat + after]
        return self._broken(indent, before, after)

    def _broken(self, indent: int, before: str, after: str) -> list[str]:
        return [_line(indent, before + self._text + after)]


def _line(indent: int, text: str) -> str:
    # Inside brackets Python ignores the indent, so it can give way to a long name.
    return " " * min(indent, COLUMNS - width(text)) + text


class String(Code):
    """A string, which is broken into adjacent literals."""

    def __init__(self, text: str) -> None:
        super().__init__(f'"{escape(text)}"' if len(text) <= COLUMNS else None)
        self.text = text

    def _broken(self, indent: int, before: str, after: str) -> list[str]:
        inner = indent + INDENT
        parts = [" " * inner + part for part in _cut(self.text, max(COLUMNS - inner, 20))]
        return [_line(indent, before + "("), *(parts or ['""']), _line(indent, ")" + after)]


class Characters(String):
    """A string among terms, where several strings in a row mean the same as one."""


class Group(Code):
    """Items between brackets. With `fill` they share lines, and with `tall` they never do."""

    def __init__(
        self,
        opening: str,
        items: Sequence[Code],
        closing: str,
        *,
        fill: bool = False,
        tall: bool = False,
    ) -> None:
        flat = None if tall and items else _joined(", ", items)
        super().__init__(None if flat is None else opening + flat + closing)
        self.depth = 1 + max([item.depth for item in items], default=0)
        self._opening, self._items, self._closing, self._fill = opening, items, closing, fill

    def _broken(self, indent: int, before: str, after: str) -> list[str]:
        inner = indent + INDENT
        lines = [_line(indent, before + self._opening)]
        room = 0  # What is left on the last line, if the next item may go there.
        for item in self._split(COLUMNS - inner - 1):
            # Calls and brackets each start a line, so that a result reads from top to bottom.
            small = self._fill and item.depth == 0 and item.flat is not None
            if small and item.size + 2 <= room:
                lines[-1] += f" {item.flat},"
            else:
                lines += item.lines(inner, "", ",")
            room = COLUMNS - width(lines[-1]) if small else 0
        return [*lines, _line(indent, self._closing + after)]

    def _split(self, room: int) -> Iterator[Code]:
        for item in self._items:
            if isinstance(item, Characters) and item.size > room:
                yield from map(Code, _cut(item.text, max(room, 20)))
            else:
                yield item


def _joined(separator: str, items: Sequence[Code]) -> str | None:
    if sum([item.size for item in items]) > COLUMNS:
        return None
    return separator.join([item.flat or "" for item in items])


class Prefixed(Code):
    """A piece after some text, such as a keyword and its `=`."""

    def __init__(self, prefix: str, inner: Code) -> None:
        super().__init__(None if inner.flat is None else prefix + inner.flat)
        self.depth = inner.depth
        self._prefix, self._inner = prefix, inner

    def _broken(self, indent: int, before: str, after: str) -> list[str]:
        return self._inner.lines(indent, before + self._prefix, after)


Link: TypeAlias = tuple[str, Code]  # An operator, with its space, and the operand after it.


class Chain(Code):
    """Operands with operators between them, and comments above. It needs brackets round it."""

    def __init__(self, links: Sequence[Link], comments: Sequence[str] = ()) -> None:
        self._pieces = [Prefixed(operator, operand) for operator, operand in links]
        super().__init__(None if comments else _joined(" ", self._pieces))
        self.depth = max([operand.depth for _, operand in links])
        self._links, self._comments = links, comments

    def _broken(self, indent: int, before: str, after: str) -> list[str]:
        if self._comments:
            above = comment_lines(self._comments, indent)
            return above + Chain(self._links).lines(indent, before, after)
        lines = self._pieces[0].lines(indent, before)
        below = COLUMNS - indent - INDENT - len(after)
        for (operator, operand), piece in zip(self._links[1:], self._pieces[1:], strict=True):
            room = COLUMNS - width(lines[-1] + after) - 1
            # A condition's pattern stays with its subject, and a result with a closing bracket.
            hugs = operator == "| " or (operator == "^ " and not lines[-1].strip(" )]"))
            if hugs and piece.size <= room:
                lines[-1] += f" {piece.flat}"
            elif piece.size > below and _opens(operand, room):
                margin = len(lines[-1]) - len(lines[-1].lstrip())
                first, *rest = operand._broken(margin, operator, "")
                lines[-1:] = [f"{lines[-1]} {first.lstrip()}", *rest]
            else:
                # The spaces keep room for what will follow.
                lines += piece.lines(indent + INDENT, "", " " * len(after))
                lines[-1] = lines[-1].rstrip()
        lines[-1] += after
        return lines


class Alternatives(Code):
    """Sentences joined by `|` in parentheses, one to a line unless there is only one."""

    def __init__(self, head: str, sentences: Sequence[Code]) -> None:
        only = sentences[0].flat if len(sentences) == 1 else None
        super().__init__(only and (f"({head} | {only})" if head else only))
        self.depth = 2 + max([sentence.depth for sentence in sentences])
        self._head, self._sentences = head, sentences

    def _broken(self, indent: int, before: str, after: str) -> list[str]:
        lines = [_line(indent, before + "(" + self._head)]
        for index, sentence in enumerate(self._sentences):
            lines += sentence.lines(indent + INDENT, "| " if index or self._head else "")
        return [*lines, _line(indent, ")" + after)]


def _opens(operand: Code, room: int) -> bool:
    """Tell whether the operand's opening bracket can end a line that has this much room."""
    if isinstance(operand, Group):
        return width(operand._opening) + 2 <= room
    return isinstance(operand, Alternatives) and len("| (RWITH") <= room


def assignment(name: str, value: Code) -> list[str]:
    if width(name) + len(" = ") + value.size <= COLUMNS or _opens(value, COLUMNS - width(name) - 3):
        return value.lines(0, f"{name} = ")
    return [f"{name} = (", *value.lines(INDENT), ")"]

"""Which function or sentence each comment describes."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from textwrap import dedent
from typing import TypeAlias

from ...model.callees import Callee, RuleSet
from ...model.errors import Place
from ...model.tree import Sentence
from ..module import Module, inner_sentences
from .directives import holds_directives

HEAD, TAIL = "before every function", "after every function"
# Functions and sentences, each after its line and column.
_Anchors: TypeAlias = list[tuple[tuple[int, int], Callee | Sentence]]


def _anchors(module: Module) -> Iterator[Callee | Sentence]:
    for callee in module.functions.values():
        yield callee
        pending = list(callee.sentences) if isinstance(callee, RuleSet) else []
        for sentence in pending:  # The list grows as it is read.
            pending += inner_sentences(sentence)
        yield from pending


def _lines_of(text: str) -> list[str]:
    first, *rest = text.split("\n")
    if not rest:
        return [first.removeprefix(" ").rstrip()]
    # A column of stars down the side of a comment is Refal's decoration.
    if all(line.lstrip().startswith("*") for line in rest if line.strip()):
        rest = [line.lstrip()[1:] for line in rest]
    lines = [first.strip(), *dedent("\n".join(rest)).split("\n")]
    return "\n".join([line.rstrip() for line in lines]).strip("\n").split("\n")


class Comments:
    """A module's comments, by what they describe."""

    def __init__(self, module: Module) -> None:
        self._found: dict[object, list[str]] = {}
        self._last_line: dict[object, int] = {}
        files: dict[str, _Anchors] = {}
        for anchor in _anchors(module):
            if place := anchor.place:
                files.setdefault(place.file, []).append(((place.line, place.column), anchor))
        for anchors in files.values():
            anchors.sort(key=lambda each: each[0])
        for source in module.sources:
            for place, text in source.comments():
                if not holds_directives(source, place, text):
                    self._add(_owner(place, files.get(place.file, [])), place, text)
        self._split_head(files.get(module.file, []))

    def _add(self, owner: object, place: Place, text: str) -> None:
        lines = self._found.setdefault(owner, [])
        if place.line > self._last_line.get(owner, place.line) + 1:
            lines.append("")
        lines += _lines_of(text)
        self._last_line[owner] = place.line + text.count("\n")

    def _split_head(self, anchors: _Anchors) -> None:
        """Of the comments that open a file, only those that touch its first function are its."""
        if anchors and HEAD in self._found and self._last_line[HEAD] >= anchors[0][0][0] - 1:
            head = self._found[HEAD]
            start = max([index + 1 for index, line in enumerate(head) if not line], default=0)
            self._found.setdefault(anchors[0][1], [])[:0] = head[start:]
            del head[start:]

    def of(self, owner: object) -> list[str]:
        lines = self._found.get(owner, [])
        written = [index for index, line in enumerate(lines) if line.strip()]
        return lines[written[0] : written[-1] + 1] if written else []


def _owner(place: Place, anchors: _Anchors) -> object:
    index = bisect_right(anchors, (place.line, place.column), key=lambda each: each[0])
    if index == 0:
        return HEAD
    (line, _), earlier = anchors[index - 1]
    if line == place.line:
        return earlier
    if index == len(anchors):
        return TAIL if place.column <= 1 else earlier
    (_, column), later = anchors[index]
    # One that is indented further than what follows lies inside what came before.
    margin = column if isinstance(later, Sentence) else 1
    return later if place.column <= margin else earlier

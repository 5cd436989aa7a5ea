"""The parts that an explanation is made of. Each has one form as text and one as HTML."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import groupby
from typing import Protocol
from unicodedata import category, east_asian_width

from ...model.html import markup
from ...model.picklable import Stored
from ...model.printing import CUT, Piece, join

PROSE = "prose"
GOOD, BAD, BACK, FAINT = "good", "bad", "back", "faint"
SIGNS = {GOOD: "✓", BAD: "✗", BACK: "↩"}
_TEXT_WIDTH = 88


def say(*parts: str | list[Piece]) -> list[Piece]:
    """Join words and spelled Refal."""
    return [p for part in parts for p in ([(PROSE, part)] if isinstance(part, str) else part)]


def columns(text: str) -> int:
    """Measure text as a terminal shows it."""
    return sum(
        0 if category(c) in ("Mn", "Me", "Cf") else 2 if east_asian_width(c) in "WF" else 1
        for c in text
    )


def _pad(text: str, width: int) -> str:
    return text + " " * (width - columns(text))


def inline(pieces: Iterable[Piece]) -> str:
    return "".join(
        escape(join(run), False) if prose else f"<code>{markup(run)}</code>"
        for prose, run in groupby(pieces, lambda piece: piece[0] == PROSE)
    )


def _table(rows: Iterable[str], kind: str = "") -> str:
    # An untrusted notebook drops the style sheet and keeps these attributes.
    body = "".join(rows)
    table = f'<table class="rf-table {kind}" style="margin-left: 0">{body}</table>'
    return f'<div class="rf-scroll">{table}</div>'


def _cell(inner: str, kind: str = "words") -> str:
    return f'<td class="rf-{kind}" style="text-align: left">{inner}</td>'


class Part(Protocol):
    def lines(self) -> list[str]: ...
    def html(self) -> str: ...
    def is_cut(self) -> bool: ...


@dataclass
class Line(Stored):
    pieces: list[Piece]
    mood: str = ""
    lead: str = ""  # Words in bold, before the pieces.
    headline: bool = False

    def _lead(self) -> str:
        return f"{SIGNS[self.mood]} {self.lead}" if self.mood in SIGNS else self.lead

    def lines(self) -> list[str]:
        return [self._lead() + join(self.pieces)]

    def html(self) -> str:
        classes = "rf-line" + f" rf-{self.mood}" * bool(self.mood) + " rf-headline" * self.headline
        lead = f"<b>{escape(self._lead(), False)}</b>" if self._lead() else ""
        return f'<div class="{classes}">{lead}{inline(self.pieces)}</div>'

    def is_cut(self) -> bool:
        return CUT in self.pieces


@dataclass
class Segment(Stored):
    """A stretch of the subject, and what is written beneath it."""

    pieces: list[Piece]
    label: list[Piece] = field(default_factory=list)
    fault: bool = False


@dataclass
class Diagram(Stored):
    spans: list[Segment]

    def lines(self) -> list[str]:
        lines: list[str] = []
        rows = ["", "", ""]
        for span in self.spans:
            text, label = join(span.pieces), join(span.label)
            size = columns(text)
            mark = "^" * max(size, 1) if span.fault else f"└{'─' * (size - 2)}┘" * bool(label)
            if size == 1 and label and not span.fault:
                mark = "╵"
            width = max(size, len(mark), columns(label)) + 1
            if rows[0] and len(rows[1]) + width > _TEXT_WIDTH:
                lines, rows = lines + rows, ["", "", ""]
            cells = zip(rows, (text, mark, label), strict=True)
            rows = [row + _pad(cell, width) for row, cell in cells]
        return ["  " + line.rstrip() for line in lines + rows if line.strip()]

    def html(self) -> str:
        above = below = ""
        for span in self.spans:
            kind = "rf-fault" if span.fault else "rf-held" if span.label else "rf-plain"
            above += f'<td class="{kind}"><code>{markup(span.pieces) or " "}</code></td>'
            below += f"<td>{inline(span.label)}</td>"
        return _table([f"<tr>{above}</tr>", f"<tr>{below}</tr>"], "rf-spans")

    def is_cut(self) -> bool:
        return any(CUT in span.pieces for span in self.spans)


@dataclass
class StoryRow(Stored):
    """A step of the search. Its picture is what stands before, in and after the step's span."""

    number: int | None
    mood: str
    words: list[Piece]
    picture: tuple[list[Piece], list[Piece], list[Piece]] = field(default=([], [], []))
    pointed: bool = False


@dataclass
class Story(Stored):
    rows: list[StoryRow]
    # What a notebook can open in place of the row that stands for it.
    folded: Sequence[StoryRow] = ()

    def lines(self) -> list[str]:
        width = max((len(str(row.number or "")) for row in self.rows), default=0)
        return [
            f"{row.number or '':>{width}} {SIGNS.get(row.mood, ' ')} {join(row.words)}"
            for row in self.rows
        ]

    def html(self) -> str:
        if not self.folded:
            return _table(map(self._row, self.rows))
        gap = next(index for index, row in enumerate(self.rows) if row.number is None)
        parts = self.rows[:gap], self.folded, self.rows[gap + 1 :]
        head, middle, tail = (_table(map(self._row, rows)) for rows in parts)
        summary = f"<summary>The {len(self.folded):,} steps between</summary>"
        return f"{head}<details>{summary}{middle}</details>{tail}"

    @staticmethod
    def _row(row: StoryRow) -> str:
        before, inside, after = map(markup, row.picture)
        point = f"<u>{inside}</u>" if inside else '<u class="rf-caret">|</u>' * row.pointed
        picture = _cell(f"<code>{before}{point}{after}</code>", "picture")
        return (
            f'<tr class="rf-{row.mood or "step"}"><td class="rf-count">{row.number or ""}</td>'
            f'{picture}<td class="rf-sign">{SIGNS.get(row.mood, "")}</td>'
            f"{_cell(inline(row.words))}</tr>"
        )

    def is_cut(self) -> bool:
        return any(CUT in row.words for row in self.rows)


@dataclass
class Tree(Stored):
    """For each range: its branch of the tree with its pattern, and its moves."""

    rows: list[tuple[list[Piece], list[Piece]]]

    def lines(self) -> list[str]:
        width = max(columns(join(branch)) for branch, _ in self.rows)
        return [f"{_pad(join(branch), width)}   {join(moves)}" for branch, moves in self.rows]

    def html(self) -> str:
        return _table(
            f"<tr>{_cell(inline(branch), 'picture')}{_cell(inline(moves), 'moves')}</tr>"
            for branch, moves in self.rows
        )

    def is_cut(self) -> bool:
        return any(CUT in branch or CUT in moves for branch, moves in self.rows)


@dataclass
class Fold(Stored):
    """A titled part that a notebook can open and shut."""

    title: str
    block: Part
    opened: bool = True
    in_text: bool = True

    def lines(self) -> list[str]:
        inner = ["  " + line for line in self.block.lines()]
        return [self.title + ":", *inner] if self.in_text else []

    def html(self) -> str:
        summary = f"<summary>{escape(self.title, False)}</summary>"
        return f"<details{' open' * self.opened}>{summary}{self.block.html()}</details>"

    def is_cut(self) -> bool:
        return self.block.is_cut()


@dataclass
class Section(Stored):
    """All about one sentence, set in by the depth of its block."""

    title: Line
    blocks: list[Part]
    depth: int

    def lines(self) -> list[str]:
        inner = ["  " + line for block in self.blocks for line in block.lines()]
        return ["    " * self.depth + line for line in self.title.lines() + inner]

    def html(self) -> str:
        inner = "".join(block.html() for block in (self.title, *self.blocks))
        margin = f' style="margin-left: {2 * self.depth}em"' * bool(self.depth)
        return f'<div class="rf-section rf-{self.title.mood}"{margin}>{inner}</div>'

    def is_cut(self) -> bool:
        return any(block.is_cut() for block in (self.title, *self.blocks))

"""What the compiler knows at one point of a sentence: which register holds which node."""

from __future__ import annotations

from collections import ChainMap

from ....model.hints import TYPE_CHECKING, Any, TypeAlias
from ....model.printing import Named
from ....model.symbols import Word
from ..opcodes import SMALL
from .ops import NO_SYMBOL, Label, Op

if TYPE_CHECKING:
    from ....model.tree import Sentence
    from .ops import Code

    Registers: TypeAlias = "dict[Gap, int] | ChainMap[Gap, int]"
    Binding: TypeAlias = "Cell | Slice | tuple[Value, ...]"
    Views: TypeAlias = "tuple[list[Cell], ...]"

# How many nodes a cell has.
ONE, SOME, ANY = range(3)
CROWDED = 500  # Registers. What a scope knows of so many is shared with its forks, not copied.


class Gap:
    """A place between two nodes."""

    __slots__ = ()


class Value:
    """A symbol in a register."""

    __slots__ = ("register",)

    def __init__(self, register: int) -> None:
        self.register = register


class Slice:
    """A run of a Python sequence, in three registers: the sequence, and two indexes."""

    __slots__ = ("is_text", "register")

    def __init__(self, register: int, is_text: bool = False) -> None:
        self.register = register
        self.is_text = is_text


# Where a variable is: between the nodes of two registers, in a list of registers, or in a slice.
Location = tuple[int, int] | list[int] | Slice


class Cell:
    """The nodes that one token of a pattern matched.

    `content` is what a result must ask for to have them as they are: a symbol, a `Value`, a
    bracket, or the cell in which a variable got its value.
    """

    __slots__ = ("content", "ends", "is_term", "left", "partner", "right", "size")
    # Of a variable: a register at each end, and whether its node is inside the value.
    ends: tuple[tuple[int, bool], tuple[int, bool]]

    def __init__(self, left: Gap, right: Gap, size: int, content: Any = NO_SYMBOL) -> None:
        self.left = left
        self.right = right
        self.size = size
        self.content = content
        self.is_term: bool = False
        self.partner: Cell | None = None


def is_exact(symbol: object) -> bool:
    """Tell whether nodes that hold this symbol are sure to hold the same bits."""
    if type(symbol) is int:
        return -SMALL < symbol < SMALL
    return type(symbol) in (str, bool, Word) or isinstance(symbol, Named)


def with_symbol(name: str, first: int, symbol: object, jump: Label | None = None) -> Op:
    """Make an operation whose second operand, `x`, is a register's symbol or a constant."""
    if type(symbol) is Value:
        return Op(name, first, symbol.register, jump=jump)
    return Op(name, first, jump=jump, symbol=symbol)


def _layered(known: dict[Any, Any] | ChainMap[Any, Any]) -> ChainMap[Any, Any]:
    return ChainMap({}, known.maps[1] | known.maps[0] if isinstance(known, ChainMap) else known)  # type: ignore[operator]


class Scope:
    """Registers are written once, so a way back needs no undoing: it is a jump to `fail`."""

    __slots__ = (
        "after",
        "before",
        "bound",
        "cells",
        "condition",
        "earlier_cells",
        "end",
        "fail",
        "function",
        "path",
        "registers",
        "sentences",
        "shared_registers",
        "views",
    )

    def __init__(self, fail: Label) -> None:
        self.fail = fail
        self.function: object = None
        self.registers: int = 2
        self.shared_registers: int = 0
        self.before: Registers = {}
        self.after: Registers = {}
        # A variable lies in a cell or a slice, or is known symbol by symbol.
        self.bound: dict[str, Binding] | ChainMap[str, Binding] = {}
        self.cells: list[Cell] = []  # The call, then the value of each of its conditions.
        self.earlier_cells: list[Cell] = []  # Those before `cells`, which forks share.
        self.end: Gap = Gap()  # The gap after them all.
        self.views: dict[Cell, Views] | ChainMap[Cell, Views] = {}  # Matches made inside a cell.
        # The sentence, after those whose blocks it is in; their numbers; and its condition.
        self.sentences: tuple[Sentence, ...] = ()
        self.path: tuple[int, ...] = ()
        self.condition: int | None = None

    def fork(self, fail: Label | None = None) -> Scope:
        if self.registers - self.shared_registers > CROWDED:
            self.share()
        other = Scope(fail or self.fail)
        other.registers, other.end, other.function = self.registers, self.end, self.function
        other.before, other.after = self.before.copy(), self.after.copy()
        other.bound, other.cells, other.views = self.bound.copy(), self.cells[:], self.views.copy()
        other.shared_registers, other.earlier_cells = self.shared_registers, self.earlier_cells
        other.sentences, other.path = self.sentences, self.path
        return other

    def share(self) -> None:
        """A copy of a `ChainMap` copies only its first map, where the changes go."""
        self.before, self.after = _layered(self.before), _layered(self.after)
        self.bound, self.views = _layered(self.bound), _layered(self.views)
        self.earlier_cells, self.cells = self.all_cells(), []
        self.shared_registers = self.registers

    def all_cells(self) -> list[Cell]:
        return self.earlier_cells + self.cells

    def reserve(self, count: int = 1) -> int:
        self.registers += count
        return self.registers - count

    def node_cell(self, left: Gap, right: Gap, register: int) -> Cell:
        self.after[left] = self.before[right] = register
        return Cell(left, right, ONE)

    def node_before(self, gap: Gap, out: Code) -> int:
        if gap not in self.before:
            self.before[gap] = self.reserve()
            out.append(Op("fetch_previous", self.before[gap], self.after[gap]))
        return self.before[gap]

    def node_after(self, gap: Gap, out: Code) -> int:
        if gap not in self.after:
            self.after[gap] = self.reserve()
            out.append(Op("fetch_next", self.after[gap], self.before[gap]))
        return self.after[gap]

    def borders(self, left: Gap, right: Gap, out: Code) -> tuple[int, int]:
        return self.node_before(left, out), self.node_after(right, out)

    def locate(self, name: str, out: Code) -> Location:
        value = self.bound[name]
        if isinstance(value, Cell):
            return self.borders(value.left, value.right, out)
        return value if isinstance(value, Slice) else [symbol.register for symbol in value]

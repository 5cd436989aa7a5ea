"""Operations as the compiler holds them, and the passes that a variant of the machine may use."""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any, TypeAlias
from ..opcodes import INSTRUCTIONS

if TYPE_CHECKING:
    from collections.abc import Callable

SHARE = 1  # Sentences share their first tests, and a table picks among first symbols.
HINT = 2  # An open variable skips to the symbol that must follow it.
INLINE_ARITHMETIC = 4  # Arithmetic on symbols is done in registers, without a call.
REUSE = 8  # A result is made of the argument's own symbols and brackets.
IN_PLACE = 16  # A condition on a variable matches it where it lies.
MOVE = 32  # A condition takes a variable that is never read again.
NATIVE = 64  # The machine does the work of some primitives itself.
FUSE = 128  # Common neighbours run as one instruction.
PLAIN = 0
FAST = 255
HOOKS = 256  # Not a pass: the code keeps the machine ready to be looked into.
RECORDED = 512  # It reports each move as well.
CALL_HOOKS = 1024  # It can stop at the start of a call, for the parallel driver.
ABBREVIATING = 2048  # With MOVE: an error may show `… …` for a long value that a condition took.
PARALLEL = FAST | CALL_HOOKS
# Without inlining every step takes its turn, and without MOVE a call stays whole until it is done.
STEPPING = FAST & ~(INLINE_ARITHMETIC | MOVE) | HOOKS
RECORDING = HINT | HOOKS | RECORDED

NO_SYMBOL: Any = object()


class Label:
    """A place in the code. It is in a list of operations, or stands for another label."""

    __slots__ = ("depth", "index", "is_final", "same_as")
    depth: int
    index: int

    def __init__(self) -> None:
        self.same_as: Label | None = None
        self.is_final = False  # Whether the function gives up from here.

    def resolved(self) -> Label:
        label = self
        while label.same_as is not None:
            label = label.same_as
        return label


class Op:
    """An instruction before it is assembled. Its operands are in the order of `INSTRUCTIONS`, and
    those left off the end are 0."""

    __slots__ = ("fused", "jump", "name", "operands", "payload", "symbol")

    def __init__(
        self,
        name: str,
        *operands: int,
        jump: Label | None = None,
        symbol: object = NO_SYMBOL,
        payload: Any = None,
    ) -> None:
        self.name = self.fused = name
        self.operands = operands
        self.jump = jump
        self.symbol = symbol
        self.payload = payload

    def __getitem__(self, operand: str) -> int:
        return (*self.operands, 0, 0, 0, 0)[INSTRUCTIONS[self.name].index(operand)]

    def __setitem__(self, operand: str, number: int) -> None:
        names = INSTRUCTIONS[self.name]
        operands, at = (*self.operands, 0, 0, 0, 0), names.index(operand)
        self.operands = (*operands[:at], number, *operands[at + 1 : len(names)])


Code: TypeAlias = "list[Op | Label]"


class Uncompiled:
    """The payload of `later`."""

    __slots__ = ("compile",)

    def __init__(self, compile: Callable[[], Code]) -> None:
        self.compile = compile

"""Operations as the compiler holds them, and the passes that a variant of the machine may use."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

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
# Without INLINE_ARITHMETIC every step takes its turn, and without MOVE a call stays whole until it is done.
STEPPING = FAST & ~(INLINE_ARITHMETIC | MOVE) | HOOKS
RECORDING = HINT | HOOKS | RECORDED

REGISTERS = 128  # What every machine has. Code that needs more says so.
NO_SYMBOL: Any = object()
OPENING_TAG, SEALING_TAG = 4, 6


class Label:
    """A place in the code. It is in a list of operations, or stands for another label."""

    __slots__ = ("block", "index", "is_final", "same_as")
    block: Any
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
    """`name` is that of a function in `core`, which says what the operands mean."""

    __slots__ = ("a", "b", "c", "d", "fused", "jump", "name", "payload", "symbol")

    def __init__(
        self,
        name: str,
        a: int = 0,
        b: int = 0,
        c: int = 0,
        d: int = 0,
        jump: Label | None = None,
        symbol: Any = NO_SYMBOL,
        payload: Any = None,
    ) -> None:
        self.name = self.fused = name
        self.a = a
        self.b = b
        self.c = c
        self.d = d
        self.jump = jump
        self.symbol = symbol
        self.payload = payload


Code: TypeAlias = "list[Op | Label]"


class Deferred:
    """The payload of `later`."""

    __slots__ = ("block", "compile")

    def __init__(self, compile: Callable[[], Code]) -> None:
        self.compile = compile
        self.block: Any = None

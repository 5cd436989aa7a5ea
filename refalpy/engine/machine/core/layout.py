"""Memory, as Python objects. The compiled build puts `layout.pxi` in this module's place."""

from __future__ import annotations

from collections.abc import Callable
from operator import getitem, setitem
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from ....model.freeing import anchored
from ....model.python_tree import MAPPING_FLAG, SEQUENCE_FLAG
from ...indexing import is_hashed_as_compared
from ..opcodes import FIELD_OF, FIELDS
from ..opcodes import OPCODES as OPCODES

_F = TypeVar("_F", bound=Callable[..., Any])

Int: TypeAlias = int
Data: TypeAlias = int  # What a node holds: a tag in the low three bits, and a value above.
Nodes: TypeAlias = "list[Node]"  # The registers, read as nodes.
Halves: TypeAlias = memoryview
Numbers: TypeAlias = memoryview
Values: TypeAlias = "list[Data]"  # The same registers, read as symbols.
Stack: TypeAlias = "list[Pending]"

COMPILED = False
DEFAULT_MAX_NODES = 15_000_000
NIL: Any = None


class Node:
    __slots__ = ("data", "next", "pair", "prev")
    next: Node
    prev: Node
    pair: Node
    data: Data


NODE_SIZE: int = Node.__basicsize__


class Instruction:
    """Its operands are read by the names that `opcodes.FIELDS` gives to its four fields."""

    __slots__ = ("after", "block", "data", "index", "jump", "op", *(row[0] for row in FIELDS))
    op: Int
    data: Data
    jump: Instruction
    after: Instruction
    block: Block
    index: int

    if TYPE_CHECKING:

        def __getattr__(self, operand: str) -> Int: ...


for _operand, _field in FIELD_OF.items():
    setattr(Instruction, _operand, getattr(Instruction, FIELDS[_field][0]))


def set_field(instruction: Instruction, field: Int, number: Int) -> None:
    setattr(instruction, FIELDS[field][0], number)


class Pending:
    """A call that waits its turn. `credit` counts steps that were done ahead of theirs."""

    __slots__ = ("close", "credit", "gate", "open")
    open: Node
    close: Node
    gate: Instruction
    credit: Int


class Block:
    """An array that is freed with this object. `kept` holds what its items point to."""

    def __init__(self, count: int, make: Callable[[], Any]) -> None:
        self.count = count
        self.make = make
        self.items = [make() for _ in range(count)]
        self.kept: object = None


class _NodeBlock(Block):
    def __del__(self) -> None:
        # Python would free a chain of nodes by recursion in C, which a browser's stack cannot take.
        for node in getattr(self, "items", ()):
            node.next = node.prev = node.pair = None


class _Held(int):
    target: Any


def node_block(count: Int) -> Block:
    return _NodeBlock(count, Node)


def instruction_block(count: Int) -> Block:
    block = Block(count, Instruction)
    for index, instruction in enumerate(block.items):
        instruction.block, instruction.index = block, index
        instruction.op = 0
        for field in range(len(FIELDS)):
            set_field(instruction, field, 0)
        instruction.after = block.items[index + 1] if index + 1 < count else NIL
    return block


def register_block(count: Int) -> Block:
    return Block(count, int)


def stack_block(count: Int) -> Block:
    return Block(count, Pending)


def enlarge(block: Block, count: Int) -> None:
    block.items += [block.make() for _ in range(count - block.count)]
    block.count = count


def node_at(block: Block, index: Int) -> Node:
    return block.items[index]  # type: ignore[no-any-return]


def instruction_at(block: Block, index: Int) -> Instruction:
    return block.items[index]  # type: ignore[no-any-return]


def numbers_in(data: bytes | bytearray) -> Numbers:
    return memoryview(data).cast("i")


def halves_in(data: bytes | bytearray) -> Halves:
    return memoryview(data).cast("h")


def further(instruction: Instruction, distance: Int) -> Instruction:
    return instruction_at(instruction.block, instruction.index + distance)


def nodes_in(block: Block) -> Nodes:
    return block.items


def values_in(block: Block) -> Values:
    return block.items


def stack_in(block: Block) -> Stack:
    return block.items


def copy_registers(target: Block, to: Int, source: Block, start: Int, count: Int) -> None:
    target.items[to : to + count] = source.items[start : start + count]


def forget_registers(block: Block, start: Int) -> None:
    block.items[start:] = [0] * (block.count - start)


def as_data(register: Any) -> Data:
    """Read a register of unknown use. A node reads as a number."""
    return register if isinstance(register, int) else 0


def next_in_line(node: Node) -> Node:
    """Give `node.next`, where a long walk is likely to find it beside the node in memory."""
    return node.next


def in_stride(following: Node, node: Node, previous: Node) -> Node:
    """Give `following`, which is likely to lie as far past `node` as that does past `previous`."""
    return following


def is_far(node: Node, other: Node) -> bool:
    """Tell whether going from one node to the other is likely to miss the cache."""
    return False


def point(node: Node, partner: Node, tag: Int) -> None:
    node.data = tag
    node.pair = partner


def hold(target: object, tag: Int) -> Data:
    """Give data that points to an object. The caller keeps the object alive."""
    data = _Held(id(target) << 3 | tag)  # On 32 bits an address may have no three bits to spare.
    data.target = target
    return data


def held(data: Data) -> Any:
    return data.target  # type: ignore[attr-defined]


def clamped(number: Any) -> Int:
    """Give an `int` if it fits in 64 bits, and else the largest one that does."""
    return number if -(2**63) <= number < 2**63 else 2**63 - 1


def unsigned_quotient(dividend: Int, divisor: Int) -> Int:
    """Divide a number that may fill all 64 bits."""
    return dividend // divisor


def text_between(node: Node, stop: Node) -> str:
    """Give the text of nodes that are all characters."""
    characters = []
    while node is not stop:
        characters.append(chr(node.data >> 3))
        node = node.next
    return "".join(characters)


def is_only_thread() -> bool:
    """Tell whether it is sure that the interpreter has no other thread."""
    return False


def equals_only_itself(symbol: object) -> bool:
    return type(symbol).__eq__ is object.__eq__


def is_subtype(value: object, kind: type) -> bool:
    return issubclass(type(value), kind)


is_instance_of = isinstance
length_of = len
item_at = getitem
replace_item = setitem


def has_usual_hash(value: object) -> bool:
    return is_hashed_as_compared(type(value))


def is_sequence_type(value: object) -> bool:
    """Tell whether a `match` statement would take it for a sequence."""
    return bool(type(value).__flags__ & SEQUENCE_FLAG)


def is_mapping_type(value: object) -> bool:
    return bool(type(value).__flags__ & MAPPING_FLAG)


def pop_tuple(items: list[Any], start: Int, kind: Any) -> Any:
    """Move the items from `start` on into a tuple of the given class."""
    taken = tuple.__new__(kind, items[start:])
    del items[start:]
    return anchored(taken)


def inline(function: _F) -> _F:
    """Compile to an inline C function that cannot raise."""
    return function


def fallible(function: _F) -> _F:
    """Compile to an inline C function that may raise."""
    return function


def native(function: _F) -> _F:
    """Compile to a C function that may raise, and keep it out of the interpreter's loop."""
    return function


def recycled(kind: _F) -> _F:
    """Keep the memory of some instances of this class for the next ones. It has no subclasses."""
    return kind


_operations: list[Any] = [None] * len(OPCODES)  # The build makes a C switch of these.


def operation(function: _F) -> _F:
    """Define an instruction that cannot raise. It returns the instruction to go on from."""
    _operations[OPCODES[function.__name__]] = function
    return function


fallible_operation = operation


def execute(m: Any) -> None:
    """Run from `m.at` to a `stop`. After an exception, `m.at` is the instruction that raised."""
    i = m.at
    registers = m.registers.items
    operations = _operations
    try:
        while i.op:
            i = operations[i.op](m, registers, registers, i)
    except BaseException:
        m.at = i
        raise

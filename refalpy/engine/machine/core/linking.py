"""The compiler's operations become instructions, which point to the routines that they call.

They pass through a flat form that holds no address, and that a cache can therefore keep: a row of
numbers for each instruction, and a list of the constants that the rows name.
"""

from __future__ import annotations

from typing import Any

from ....model.callees import definitions
from ....model.errors import DefinitionError, RefalError
from ..compiler.ops import NO_SYMBOL, Label
from ..opcodes import FIELD_OF, INSTRUCTIONS, TAG, WORD
from .layout import (
    NIL,
    OPCODES,
    Block,
    Data,
    Halves,
    Instruction,
    Int,
    Numbers,
    further,
    halves_in,
    hold,
    inline,
    instruction_at,
    instruction_block,
    native,
    numbers_in,
    set_field,
)
from .state import Machine, Routine
from .symbols import encode

GOLDEN = 0x61C8864680B583EB

# A row starts with the four fields. A jump is a stretch, by its depth, and a position in that.
OPCODE_AT = 4  # Above the opcode's byte is the kind of the datum.
DATUM_AT = 5
DEPTH_AT = 6  # It is 0 where there is no jump.
POSITION_AT = 7
ROW = 8
TWO_HALVES = -32768  # In packed rows, it comes before a number that needs them.

# The kinds of datum.
NO_DATUM = 0
IMMEDIATE = 1  # A character or a small number, encoded.
A_SYMBOL = 2  # This and the next two are positions among the constants.
A_PAYLOAD = 3
A_CALLEE = 4
A_TABLE = 5  # A count of cases, which are in the rows that follow.
A_STRETCH = 6

fields_of = {name: tuple([FIELD_OF[each] for each in row]) for name, row in INSTRUCTIONS.items()}
with_tables = {name for name, row in INSTRUCTIONS.items() if "mask" in row}
indirect_routines: dict[int, Any] = {}  # For calls that name no function, by variant.


@native
def routine_of(callee: Any, variant: Int) -> Routine:
    known = indirect_routines if callee is None else callee._compiled
    if variant not in known:
        routine: Routine = Routine()
        routine.callee = callee
        routine.body = getattr(callee, "body", None)
        routine.own = instruction_block(2)
        routine.code = routine.own
        routine.gate = instruction_at(routine.own, 0)
        routine.gate.op = OPCODES["jump"]
        routine.gate.data = hold(routine, 0)
        routine.gate.jump = routine.gate.after
        routine.gate.after.op = OPCODES["compile_routine"]
        routine.gate.after.data = routine.gate.data
        with definitions:
            known.setdefault(variant, routine)
    return known[variant]  # type: ignore[no-any-return]


@native
def routine_in(m: Machine, callee: Any) -> Routine:
    """Find a routine, and keep it for as long as the machine may run its code."""
    found = m.routines.get(callee)
    if found is None:
        found = m.routines[callee] = routine_of(callee, m.variant)
    return found


@inline
def first_slot(data: Data, switch: Instruction) -> Int:
    """Fibonacci hashing, which spreads evenly the evenly spaced addresses that words have."""
    return ((data >> 3) * GOLDEN >> switch.shift) & switch.mask


class Stretch:
    """Code that is compiled at one time: a function's start, or what follows a `later`."""

    outer: Stretch  # The one that holds its `later`.
    inner: list[Any]
    depth: Int  # A function's start has 1.
    number: Int  # Its position in `outer.inner`.
    compile: Any  # Gives its operations. It is None while `outer` has only come from the cache.
    block: Block
    cache: Any
    path: tuple[int, ...]  # Its name in the cache.
    cached_rows: Any


@native
def new_stretch(outer: Any, depth: Int, number: Int, cache: Any) -> Stretch:
    stretch: Stretch = Stretch()
    stretch.outer, stretch.depth, stretch.number, stretch.cache = outer, depth, number, cache
    stretch.compile = stretch.cached_rows = None
    stretch.inner = []
    return stretch


@native
def write_symbol(rows: Numbers, at: Int, symbol: Any, constants: list[Any]) -> None:
    data: Data = encode(symbol)
    if data & TAG < WORD and data >> 31 == 0:
        rows[at + OPCODE_AT] += IMMEDIATE << 8
        rows[at + DATUM_AT] = data
    else:
        write_constant(rows, at, A_SYMBOL, symbol, constants)


@native
def write_constant(rows: Numbers, at: Int, kind: Int, constant: Any, constants: list[Any]) -> None:
    rows[at + OPCODE_AT] += kind << 8
    rows[at + DATUM_AT] = len(constants)
    constants.append(constant)


@native
def write_jump(rows: Numbers, at: Int, label: Any) -> None:
    while label.same_as is not None:
        label = label.same_as
    rows[at + DEPTH_AT] = label.depth
    rows[at + POSITION_AT] = label.index


@native
def flat_form(ops: list[Any], depth: Int, constants: list[Any], compilers: list[Any]) -> Any:
    """Give the rows. Add their constants to one list, and what compiles each `later` to another."""
    count: Int = 0
    for op in ops:
        if type(op) is Label:
            op.depth, op.index = depth, count
        else:
            count += 1 + (op["mask"] + 1 if op.name in with_tables else 0)
    written = bytearray(4 * ROW * count)
    rows: Numbers = numbers_in(written)
    at: Int = 0
    for op in ops:
        if type(op) is Label:
            continue
        name, payload = op.name, op.payload
        rows[at + OPCODE_AT] = OPCODES[op.fused if op.fused in OPCODES else name]
        fields: tuple[int, ...] = fields_of[name]
        operands: tuple[int, ...] = op.operands
        position: Int
        for position in range(len(operands)):
            field: Int = fields[position]
            number: Int = operands[position]
            if number >> (24 if field == 3 else 31) > 0:
                raise DefinitionError("a sentence is too large: it needs over 16 million registers")
            rows[at + field] = number
        if op.jump is not None:
            write_jump(rows, at, op.jump)
        if op.symbol is not NO_SYMBOL:
            write_symbol(rows, at, op.symbol, constants)
        elif name == "push" or name == "call":
            write_constant(rows, at, A_CALLEE, payload, constants)
        elif name == "later":
            write_constant(rows, at, A_STRETCH, payload.compile, compilers)
        elif name in with_tables:
            rows[at + OPCODE_AT] += A_TABLE << 8
            rows[at + DATUM_AT] = len(payload)
            for position in range(len(payload)):
                write_symbol(rows, at + ROW * (1 + position), payload[position][0], constants)
                write_jump(rows, at + ROW * (1 + position), payload[position][1])
            at += ROW * (op["mask"] + 1)
        elif payload is not None:
            write_constant(rows, at, A_PAYLOAD, payload, constants)
        at += ROW
    return written


@native
def packed(written: Any) -> Any:
    """Give the count of rows, and the rows in a third of the bytes, each of which a cache checks.

    A row becomes a mask of its numbers that are not 0, then those in 16 bits each.
    """
    rows: Numbers = numbers_in(written)
    count: Int = len(written) // (4 * ROW)
    buffer = bytearray(2 * (1 + 3 * ROW) * count)
    halves: Halves = halves_in(buffer)
    used: Int = 0
    index: Int
    for index in range(count):
        mask_at: Int = used
        used += 1
        column: Int
        for column in range(ROW):
            number: Int = rows[ROW * index + column]
            if number:
                halves[mask_at] |= 1 << column
                if not TWO_HALVES < number < -TWO_HALVES:
                    halves[used] = TWO_HALVES
                    halves[used + 1] = number >> 16
                    number = (number & 65535) + TWO_HALVES
                    used += 2
                halves[used] = number
                used += 1
    return count, bytes(buffer[: 2 * used])


@native
def unpacked(count: Int, buffer: Any) -> Any:
    written = bytearray(4 * ROW * count)
    rows: Numbers = numbers_in(written)
    halves: Halves = halves_in(buffer)
    used: Int = 0
    index: Int
    for index in range(count):
        mask: Int = halves[used]
        used += 1
        column: Int
        for column in range(ROW):
            if mask >> column & 1:
                number: Int = halves[used]
                if number == TWO_HALVES:
                    number = halves[used + 1] * 65536 + (halves[used + 2] - TWO_HALVES)
                    used += 2
                rows[ROW * index + column] = number
                used += 1
    return written


@native
def jump_of(rows: Numbers, at: Int, stretch: Stretch) -> Instruction:
    while stretch.depth > rows[at + DEPTH_AT]:
        stretch = stretch.outer
    return instruction_at(stretch.block, rows[at + POSITION_AT])


@native
def symbol_of(rows: Numbers, at: Int, constants: list[Any]) -> Data:
    if rows[at + OPCODE_AT] >> 8 == IMMEDIATE:
        return rows[at + DATUM_AT]
    return encode(constants[rows[at + DATUM_AT]])


@native
def fill_table(
    switch: Instruction, rows: Numbers, at: Int, constants: list[Any], stretch: Stretch
) -> None:
    """Make a hash table of the instructions after a `switch`."""
    slot: Int
    for slot in range(switch.mask + 1):
        further(switch, 1 + slot).jump = NIL
    case: Int
    for case in range(1, rows[at + DATUM_AT] + 1):
        data: Data = symbol_of(rows, at + ROW * case, constants)
        slot = first_slot(data, switch)
        while further(switch, 1 + slot).jump is not NIL:
            slot = (slot + 1) & switch.mask
        further(switch, 1 + slot).data = data
        further(switch, 1 + slot).jump = jump_of(rows, at + ROW * case, stretch)


@native
def install_rows(written: Any, constants: list[Any], stretch: Stretch, variant: Int) -> None:
    rows: Numbers = numbers_in(written)
    count: Int = len(written) // (4 * ROW)
    kept: list[object] = [constants]
    stretch.block, stretch.inner = instruction_block(count), []
    stretch.block.kept = kept
    index: Int = 0
    while index < count:
        i: Instruction = instruction_at(stretch.block, index)
        at: Int = ROW * index
        kind: Int = rows[at + OPCODE_AT] >> 8
        datum: Int = rows[at + DATUM_AT]
        i.op = rows[at + OPCODE_AT] & 255
        field: Int
        for field in range(4):
            if rows[at + field]:
                set_field(i, field, rows[at + field])
        i.jump = jump_of(rows, at, stretch) if rows[at + DEPTH_AT] else NIL
        if kind == NO_DATUM:
            i.data = hold(None, 0)
        elif kind <= A_SYMBOL:
            i.data = symbol_of(rows, at, constants)
        elif kind == A_TABLE:
            i.data = 0
            fill_table(i, rows, at, constants, stretch)
            index += i.mask + 1
        elif kind == A_STRETCH:
            inner: Stretch = new_stretch(stretch, stretch.depth + 1, datum, stretch.cache)
            stretch.inner.append(inner)
            kept.append(inner)
            i.data = hold(inner, 0)
        else:
            i.data = hold(constants[datum], 0)
            if kind == A_CALLEE:
                routine: Routine = routine_of(constants[datum], variant)
                kept.append(routine)
                i.jump = routine.gate
        index += 1


@native
def hand_down(stretch: Stretch, compilers: list[Any]) -> None:
    inner: Stretch
    for inner in stretch.inner:
        inner.compile = compilers[inner.number]


@native
def compile_outer_again(stretch: Stretch) -> None:
    """Only by compiling what came from the cache can the compiler go on from where it ends."""
    chain = []
    while stretch.compile is None:
        stretch = stretch.outer
        chain.append(stretch)
    for stretch in reversed(chain):
        compilers: list[Any] = []
        if (
            packed(flat_form(stretch.compile(), stretch.depth, [], compilers))
            != stretch.cached_rows
        ):
            stretch.cache.discard()
            raise RefalError("the cached code is not this compiler's; it is removed, so run again")
        hand_down(stretch, compilers)


@native
def install_stretch(stretch: Stretch, variant: Int) -> Instruction:
    cache = stretch.cache
    if cache is not None:
        if stretch.outer is not None:
            stretch.path = stretch.outer.path + (stretch.number,)  # noqa: RUF005
        flat = cache.find(stretch.path)
        if flat is not None:
            stretch.cached_rows = flat[0]
            install_rows(unpacked(flat[0][0], flat[0][1]), flat[1], stretch, variant)
            return instruction_at(stretch.block, 0)
        compile_outer_again(stretch)
    constants: list[Any] = []
    compilers: list[Any] = []
    written = flat_form(stretch.compile(), stretch.depth, constants, compilers)
    if cache is not None:
        constants = cache.add(stretch.path, packed(written), constants)
    install_rows(written, constants, stretch, variant)
    hand_down(stretch, compilers)
    return instruction_at(stretch.block, 0)


@native
def assemble(ops: list[Any], variant: Int) -> Block:
    """Make code that leaves nothing for later."""
    constants: list[Any] = []
    stretch: Stretch = new_stretch(None, 1, 0, None)
    install_rows(flat_form(ops, 1, constants, []), constants, stretch, variant)
    return stretch.block

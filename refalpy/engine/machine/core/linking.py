"""The compiler's operations become instructions, which point to the routines that they call."""

from __future__ import annotations

from typing import Any

from ....model.callees import definitions
from ....model.errors import DefinitionError
from ..compiler.ops import NO_SYMBOL, Label
from ..opcodes import FIELD_OF, INSTRUCTIONS
from .layout import (
    NIL,
    OPCODES,
    Block,
    Data,
    Instruction,
    Int,
    further,
    hold,
    inline,
    instruction_at,
    instruction_block,
    native,
    set_field,
)
from .state import Machine, Routine
from .symbols import encode

GOLDEN = 0x61C8864680B583EB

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


@native
def labelled(label: Label) -> Instruction:
    label = label.resolved()
    block: Block = label.block
    return instruction_at(block, label.index)


@native
def fill_table(switch: Instruction, cases: list[tuple[object, Label]]) -> None:
    """Make a hash table of the instructions after a `switch`."""
    slot: Int
    for slot in range(switch.mask + 1):
        further(switch, 1 + slot).jump = NIL
    for symbol, label in cases:
        data: Data = encode(symbol)
        slot = first_slot(data, switch)
        while further(switch, 1 + slot).jump is not NIL:
            slot = (slot + 1) & switch.mask
        further(switch, 1 + slot).data = data
        further(switch, 1 + slot).jump = labelled(label)


@native
def assemble(ops: list[Any], variant: Int) -> Block:
    placed = []
    count: Int = 0
    for op in ops:
        if type(op) is Label:
            op.index = count
        else:
            placed.append((count, op))
            count += 1 + (op["mask"] + 1 if op.name in with_tables else 0)
    block: Block = instruction_block(count)
    kept: list[object] = []
    block.kept = kept
    for op in ops:
        if type(op) is Label:
            op.block = block
    for index, op in placed:
        i: Instruction = instruction_at(block, index)
        i.op = OPCODES[op.fused if op.fused in OPCODES else op.name]
        fields: tuple[int, ...] = fields_of[op.name]
        operands: tuple[int, ...] = op.operands
        position: Int
        for position in range(len(operands)):
            field: Int = fields[position]
            number: Int = operands[position]
            if number >> (24 if field == 3 else 31) > 0:
                raise DefinitionError("a sentence is too large: it needs over 16 million registers")
            set_field(i, field, number)
        i.data = 0
        if op.symbol is not NO_SYMBOL:
            kept.append(op.symbol)
            i.data = encode(op.symbol)
        elif op.name in with_tables:
            kept.append(op.payload)
            fill_table(i, op.payload)
        else:
            kept.append(op.payload)
            i.data = hold(op.payload, 0)
        if op.name == "push" or op.name == "call":
            routine: Routine = routine_of(op.payload, variant)
            kept.append(routine)
            i.jump = routine.gate
        else:
            i.jump = NIL if op.jump is None else labelled(op.jump)
    return block

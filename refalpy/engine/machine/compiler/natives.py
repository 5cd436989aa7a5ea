"""The pass NATIVE: instructions that try to do a primitive's work before it is called."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .early import BINARY, UNARY
from .ops import MOVE, Label, Op

if TYPE_CHECKING:
    from ....model.callees import HostFunction
    from .ops import Code

# For each operation, the primitives that it serves. The operand `a` tells them apart.
_SERVED = {
    "with_signs": "Add Sub Mul Div Mod Compare",
    "convert_each": "Upper Lower Chr Ord",
    "read_number": "Numb",
    "spell": "Symb Explode",
    "implode": "Implode Implode_Ext",
    "type_of_first": "Type",
    "count_terms": "Lenw",
    "split": "First Last",
    "call_by_name": "Mu",
    "bury": "Br Rp",
    "dig": "Dg Cp",
}
_OPERATIONS = {
    name: (operation, way)
    for operation, names in _SERVED.items()
    for way, name in enumerate(names.split())
}
_OPERATIONS["Explode_Ext"] = _OPERATIONS["Explode"]


def native_code(callee: HostFunction, variant: int) -> Code:
    name, general, slow = callee.native, Label(), Label()
    code: Code = []
    if name in BINARY or name in UNARY:
        load = Op("operands" if name in BINARY else "only_operand", jump=general)
        code += [load, Op((BINARY | UNARY)[name], 4, 2, 3, jump=general), Op("answer", 4)]
    code.append(general)
    operation, way = _OPERATIONS.get(name, ("", 0))
    # A process keeps its store in Python, where its host can read it at any time.
    if operation and (variant & MOVE or operation not in ("bury", "dig")):
        code.append(
            Op(operation, way, jump=slow, payload=callee.body if name == "Type" else callee)
        )
    return [*code, slow]

"""The pass FUSE: common neighbours run as one instruction."""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any
from ..opcodes import FUSIONS
from .ops import Op

if TYPE_CHECKING:
    from .ops import Code


def _fusion_tree() -> dict[str, Any]:
    """A fusion's names lead, one by one, to a branch that has its whole name under ""."""
    tree: dict[str, Any] = {}
    for fusion in FUSIONS:
        branch = tree
        for name in fusion:
            branch = branch.setdefault(name, {})
        branch[""] = "+".join(fusion)
    return tree


_FUSION_TREE = _fusion_tree()


def fuse(code: Code, most: int | None = None) -> None:
    """Mark each operation, or the first `most`, with the longest fusion that starts there."""
    ops: list[Op] = [each for each in code if type(each) is Op]
    names = [op.name for op in ops]
    index: int
    at: int
    for index in range(len(ops) if most is None else min(most, len(ops))):
        branch: dict[str, Any] = _FUSION_TREE
        for at in range(index, len(ops)):
            if names[at] not in branch:
                break
            branch = branch[names[at]]
            if "" in branch:
                ops[index].fused = branch[""]

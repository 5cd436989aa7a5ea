"""Weighing the Refal data that lies on Python's heap. Both engines do, and it pays to compile."""

from __future__ import annotations

import gc
import sys
import types
from typing import Any

from ....model.callees import ClosureBase, Holder
from ....model.symbols import Atom, Sealed
from .layout import Int

NODE_BYTES = 24
SEQUENCE_BYTES = 80  # Those of a list or a tuple, beside its items.
HOLDER_BYTES = 208  # Those of a closure, a box or an entry, with what is kept to go with it.


def weigh(roots: list[Any], most: Int, bytes_of_kind: dict[type, int]) -> int:
    """Count in nodes what can be reached from the roots, until `most` is passed.

    `bytes_of_kind` names an engine's own objects, whose every attribute is followed.
    """
    size: Int = 0
    node_bytes: Int = NODE_BYTES
    sequence_bytes: Int = SEQUENCE_BYTES
    seen: set[int] = set()
    weightless: set[type] = {str}
    pending: list[Any] = [roots]
    item: Any = []
    count_references = sys.getrefcount
    # What has one owner is met once, and to remember it would take more memory than it does.
    unshared: Int = count_references(item) + 1
    while pending and size // node_bytes <= most:
        item = pending.pop()
        references: Int = count_references(item)
        if references > unshared:
            address = id(item)
            if address in seen:
                continue
            seen.add(address)
        kind: Any = type(item)
        inside: Any = ()
        if kind is list or kind is tuple or kind is Sealed:
            size += sequence_bytes + 8 * len(item)
            inside = item
        elif kind is int:
            size += 32 + item.bit_length() // 8
        elif kind is types.GeneratorType:
            size += 32 + sys.getsizeof(item)
            inside = gc.get_referents(item)
        elif kind in bytes_of_kind:
            size += bytes_of_kind[kind]
            inside = gc.get_referents(item)
        elif issubclass(kind, ClosureBase):
            size += HOLDER_BYTES
            inside = (item.values,)
        elif issubclass(kind, Holder):
            size += HOLDER_BYTES
            inside = item._held()
            for part in inside:
                if type(part) is list:  # A term in a box counts as it would outside.
                    size += (node_bytes - 8) * len(part)
        elif kind is Atom:
            size += sequence_bytes
        else:
            weightless.add(kind)
        for part in inside:
            kind = type(part)
            if kind is int:
                if part.bit_length() > 60:
                    pending.append(part)
            elif kind not in weightless:
                pending.append(part)
        part = inside = None
    return -(-size // node_bytes)

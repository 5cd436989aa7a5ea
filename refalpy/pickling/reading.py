"""Opening a bundle."""

from __future__ import annotations

import io
import pickle
from typing import Any

from ..model.callees import interned
from ..model.locks import fork_safe_lock
from .identity import adopt
from .states import VERSION, Head, empty, fill

# Threads that open the same function at once must get one object.
_opening = fork_safe_lock()


class Reader(pickle.Unpickler):
    """Reads the parts of one bundle, in the order in which they were written."""

    def __init__(self, version: int) -> None:
        if version > VERSION:
            raise pickle.UnpicklingError(
                f"this pickle has refalpy's format {version}, and this release reads formats "
                f"up to {VERSION}; upgrade refalpy"
            )
        self._file = io.BytesIO()
        self._members: list[Any] = []
        super().__init__(self._file)

    def persistent_load(self, number: int) -> object:
        return self._members[number]

    def read(self, heads: list[Head], states: bytes, wanted: int) -> object:
        self._file.__init__(states)  # type: ignore[misc]
        with _opening:
            live = [interned.get(token) for _, _, token in heads]
            members = [
                empty(kind, name) if known is None else known
                for (kind, name, _), known in zip(heads, live, strict=True)
            ]
            self._members += members
            # A live member's state is read too, since later states share what it holds.
            read = [self.load() for _ in heads]
            fresh = [index for index, known in enumerate(live) if known is None]
            for index in fresh:
                fill(heads[index][0], members[index], read[index])
            for index in fresh:  # Only now, so that a failure leaves nothing half made behind.
                adopt(heads[index][0], members[index], heads[index][2])
        return self._members[wanted]

"""How the notation's objects are copied and pickled. The work is imported when it is needed."""

from __future__ import annotations

from typing import Any, Self


class Picklable:
    """It is told from others by identity, so a copy of it is itself."""

    __slots__ = ()

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> str | tuple[Any, ...]:
        from ..pickling.writing import reduce

        return reduce(self)


def restored_by(name: str, *arguments: object) -> tuple[Any, ...]:
    """Reduce to a call of a function of `_pickling`."""
    from .. import pickling as _pickling

    return getattr(_pickling, name), arguments

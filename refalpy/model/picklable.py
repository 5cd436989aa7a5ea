"""The seam through which every layer reaches `pickling`, which is imported when it is needed."""

from __future__ import annotations

from .hints import TYPE_CHECKING, Self, SupportsIndex, TypeAlias

if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType

Reduced: TypeAlias = str | tuple[object, ...]


def _pickling() -> ModuleType:
    import refalpy.pickling

    return refalpy.pickling


def restored_by(name: str, *arguments: object) -> tuple[object, ...]:
    """Reduce to a call of a function of `refalpy.pickling`."""
    return getattr(_pickling(), name), arguments


class Stored:
    """Pickles name its class by a row of `pickling.names.NAMES`, so the class is free to move."""

    __slots__ = ()

    def __reduce_ex__(self, protocol: SupportsIndex) -> Reduced:
        # Protocol 2's form holds slots too, and every protocol can write it.
        reduced: Reduced = _pickling().renamed(super().__reduce_ex__(2))
        return reduced


class Picklable:
    """It is told from others by identity, so a copy of it is itself."""

    __slots__ = ()

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> Reduced:
        from ..pickling.writing import reduce

        return reduce(self)


def parcelled(contents: object) -> tuple[object, ...]:
    """Reduce to a member of a bundle, where lambdas pickle and private functions have fixed names.
    A copy of the contents is then themselves."""
    return restored_by("unpacked", _pickling().Parcel(contents))


class Parcelled:
    """A part of a rule over Python's values. Inside its parcel it is reduced in the usual way."""

    __slots__ = ()

    def __reduce_ex__(self, protocol: SupportsIndex) -> Reduced:
        return parcelled(self)


class OldPathFinder:
    """Supplies the private modules that the first release's pickles name. It is asked last."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith("refalpy."):
            return None
        spec: ModuleSpec | None = _pickling().old_module(name)
        return spec

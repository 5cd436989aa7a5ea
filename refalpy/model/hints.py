"""The names of `typing`, for the modules that every run imports.

`typing` brings `re` and `enum` with it, and would take a quarter of the start-up. So a checker sees
the real names, and a run sees stand-ins that do only what a definition needs.
"""

from __future__ import annotations

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import (
        IO,
        Any,
        BinaryIO,
        ClassVar,
        Generic,
        Literal,
        NamedTuple,
        NoReturn,
        Protocol,
        Self,
        SupportsIndex,
        TextIO,
        TypeAlias,
        TypeVar,
        cast,
        overload,
    )
else:
    from collections import namedtuple

    class Generic:
        __slots__ = ()
        __class_getitem__ = classmethod(type(list[int]))

    Any = BinaryIO = NoReturn = Protocol = Self = SupportsIndex = TextIO = TypeAlias = object
    IO = ClassVar = Literal = Generic

    def TypeVar(name, **bounds):
        return object

    def cast(kind, value):
        return value

    def overload(function):
        return function

    class _Fields(type):
        def __new__(cls, name, bases, body):
            if not bases:
                return super().__new__(cls, name, bases, body)
            fields = body["__annotations__"]
            defaults = [body.pop(field) for field in fields if field in body]
            base = namedtuple(name, fields, defaults=defaults)
            return type(name, (base,), {**body, "__slots__": ()})

    class NamedTuple(metaclass=_Fields):
        pass


__all__ = [
    "IO",
    "TYPE_CHECKING",
    "Any",
    "BinaryIO",
    "ClassVar",
    "Generic",
    "Literal",
    "NamedTuple",
    "NoReturn",
    "Protocol",
    "Self",
    "SupportsIndex",
    "TextIO",
    "TypeAlias",
    "TypeVar",
    "cast",
    "overload",
]

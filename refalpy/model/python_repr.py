"""Python's values as `repr` spells them, but only as far as there is room.

The usual containers and records are opened here, without recursion, so that a huge, deep or cyclic
value costs no more than the text that is kept. A class's own `__repr__` is respected.
"""

from __future__ import annotations

import sys
from itertools import chain
from typing import TYPE_CHECKING, Any

from .printing import CUT, Piece, join

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    # Text to write, or a value to spell, alone in a list.
    Layout = Iterator[Piece | list[object]]

_BRACKETS: dict[type, str] = {list: "[]", tuple: "()", dict: "{}", set: "{}", frozenset: "{}"}
_UNSET = object()
COMMA: Piece = ("punctuation", ", ")


def brief(value: object, width: int = 60) -> str:
    return join(repr_pieces(value, width))


def repr_pieces(value: object, width: int = 60) -> list[Piece]:
    """Spell a value on one line. Text past `width` is cut, and never looked at."""
    pieces: list[Piece] = []
    stack: list[tuple[object, Layout]] = [(_UNSET, iter([[value]]))]
    while stack:
        try:
            part = next(stack[-1][1], None)
        except Exception:  # A container has changed, or a field cannot be read.
            part, stack[-1] = CUT, (_UNSET, iter(()))
        if part is None:
            stack.pop()
        elif isinstance(part, list):
            is_inside_itself = any(part[0] is outer for outer, _ in stack)
            stack.append(
                (part[0], iter([("", "...")]) if is_inside_itself else _of(part[0], width))
            )
        elif len(part[1]) > width:
            # Half of a number or a name would read as another one, unless it is all there is.
            is_kept = part[0] in ("text", "object") or not pieces
            return [*pieces, *[(part[0], part[1][:width])] * is_kept, CUT]
        else:
            pieces.append(part)
            width -= len(part[1])
    return pieces


def _of(value: Any, width: int) -> Layout:
    kind = type(value)
    owner = next(each for each in kind.__mro__ if "__repr__" in vars(each))
    if owner in (str, bytes, bytearray):
        yield "text", repr(owner.__getitem__(value, slice(width + 1)))
    elif owner is int and value.bit_length() > min(max(4 * width, 256), 2000):
        yield "object", f"<int of {value.bit_length():,} bits>"
    elif owner in (int, float, complex):
        yield "number", repr(value)
    elif owner is bool or value is None or value is ...:
        yield "word", "..." if value is ... else repr(value)
    elif (fields := _fields(value, owner)) is not None:
        yield "call", kind.__name__ + "("
        yield from _listed(([("", f"{name}=")] if name else []) + [[of]] for name, of in fields)
        yield "call", ")"
    elif owner in _BRACKETS or (owner.__module__ == "collections" and hasattr(owner, "copy")):
        yield from _container(value, owner)
    elif owner is object:
        yield "object", f"<{kind.__name__} object>"
    else:
        yield "object", _own_repr(value, width)


def _own_repr(value: object, width: int) -> str:
    try:
        lines = repr(value)[: 4 * width + 4].splitlines()
    except Exception as error:
        return f"<{type(value).__name__} object, whose repr raises {type(error).__name__}>"
    return " ".join(line.strip() for line in lines)


def _listed(entries: Iterable[Iterable[Any]]) -> Layout:
    for index, entry in enumerate(entries):
        yield from chain([COMMA] * bool(index), entry)


def _container(value: Any, owner: type) -> Layout:
    is_mapping = hasattr(owner, "items")
    opener, closer = tuple(_BRACKETS.get(owner, "{}" if is_mapping else "[]"))
    is_bare = owner in (list, tuple, dict) or (type(value) is set and bool(value))
    is_empty = not is_bare and not value
    yield "bracket", f"{type(value).__name__}(" * (not is_bare) + opener * (not is_empty)
    if is_mapping:
        yield from _listed([[key], ("punctuation", ": "), [of]] for key, of in value.items())
    else:
        yield from _listed([[item]] for item in value)
    comma = "," * (owner is tuple and len(value) == 1)
    yield "bracket", comma + closer * (not is_empty) + ")" * (not is_bare)


def _fields(value: Any, owner: type) -> Iterable[tuple[str | None, object]] | None:
    """Give the fields that a record shows, unless its author has written its `__repr__`."""
    method = vars(owner)["__repr__"]
    code = getattr(getattr(method, "__wrapped__", method), "__code__", None)
    file = code.co_filename if code else ""
    ast = sys.modules.get("ast")
    names: Iterable[str]
    if ast and isinstance(value, ast.AST) and owner in (object, ast.AST):
        shown = ((name, getattr(value, name, None)) for name in value._fields if name != "ctx")
        return ((name, of) for name, of in shown if name == "value" or of not in (None, []))
    if "_fields" in vars(owner) and getattr(method, "__module__", "") == "collections":
        names = value._fields
    elif "__dataclass_fields__" in vars(owner) and file == "<string>":
        names = (field.name for field in sys.modules["dataclasses"].fields(value) if field.repr)
    elif "__attrs_attrs__" in vars(owner) and file.startswith("<attrs generated"):
        if any(callable(field.repr) for field in value.__attrs_attrs__):
            return None
        names = (field.name for field in value.__attrs_attrs__ if field.repr)
    elif owner.__module__.startswith("pydantic.") and hasattr(owner, "__repr_args__"):
        return value.__repr_args__()  # type: ignore[no-any-return]
    else:
        return None
    return ((name, of) for name in names if (of := getattr(value, name, _UNSET)) is not _UNSET)

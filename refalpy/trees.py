"""Python's own trees as expressions: dataclasses, dicts and `ast` nodes, and back without loss.

>>> print(to_expr({"size": [1, None]}))
(`dict` ((`str` 'size') (1 `None`)))
>>> from_expr(to_expr({"size": [1, None]}))
{'size': [1, None]}
"""

from __future__ import annotations

import ast
import dataclasses
from enum import Enum
from functools import cache
from types import BuiltinFunctionType
from typing import TYPE_CHECKING, Any

from .dsl import Variable
from .model.errors import ShapeError
from .model.picklable import Stored, restored_by
from .model.printing import show
from .model.recursion import Deep, recurse
from .model.symbols import Atom, is_enum_member
from .model.tree import Syntax, Token
from .model.values import Expr, as_expr
from .notation.diagnostics import definition_error
from .notation.lowering import refuse_hidden_notation
from .notation.omissions import omission

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    _Wrap = Callable[[object], object]

__all__ = ["Origin", "from_expr", "node", "to_expr"]

_CONTAINERS = (str, tuple, dict)


class Origin(Stored):
    """What an object had besides its fields: for an `ast` node, its position.

    All origins are equal, so equal subtrees match each other wherever they stand.
    """

    __slots__ = ("attributes",)

    def __init__(self, attributes: dict[str, Any] | None = None) -> None:
        self.attributes = attributes or {}

    @property
    def line(self) -> int | None:
        """The line on which an `ast` node starts, if it has one."""
        return self.attributes.get("lineno")

    def __eq__(self, other: object) -> bool:
        return type(other) is Origin

    def __hash__(self) -> int:
        return 0

    def __repr__(self) -> str:
        return f"@{self.line or ''}"


class _Tag:
    """The first symbol of a node. A class has one tag, so tags compare by identity."""

    __slots__ = ("cls", "fields")

    def __init__(self, cls: type[Any]) -> None:
        self.cls = cls
        self.fields: tuple[str, ...] = ()
        if issubclass(cls, ast.AST):
            self.fields = tuple(cls._fields)
        elif cls not in _CONTAINERS:
            self.fields = tuple(field.name for field in dataclasses.fields(cls))

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_by("call", "tag", self.cls)

    def __repr__(self) -> str:
        return self.cls.__name__


class _Field(Enum):
    UNSET = "unset"

    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return restored_by("call", "Unset", self.value)

    def __repr__(self) -> str:
        return "unset"


_tags: dict[type, _Tag] = {}


def _tag(cls: type) -> _Tag:
    return _tags.get(cls) or _tags.setdefault(cls, _Tag(cls))


def _has_fields(cls: type) -> bool:
    if issubclass(cls, ast.AST):
        return True
    if not dataclasses.is_dataclass(cls) or issubclass(cls, Enum):
        return False
    # The contents of a base written in C are not among the fields, so such an object stays whole.
    constructors = [vars(base).get("__new__") for base in cls.__mro__[:-1]]
    return not any(isinstance(new, BuiltinFunctionType) for new in constructors)


def _is_branch(value: object) -> bool:
    cls = type(value)
    return cls is list or cls in _tags or cls in _CONTAINERS or _has_fields(cls)


def _symbol(value: object) -> object:
    """Wrap a leaf that would otherwise be read as something else."""
    ambiguous = isinstance(value, str | list | tuple | Atom | _Tag | Syntax | Token)
    return Atom(value) if ambiguous and not is_enum_member(value) else value


def _origin(value: object, fields: tuple[str, ...]) -> Origin:
    state: Any = vars(value) if isinstance(value, ast.AST) else object.__getstate__(value)
    if type(state) is tuple:  # The instance's dict, and its slots.
        state = {**(state[0] or {}), **state[1]}
    return Origin({name: item for name, item in (state or {}).items() if name not in fields})


def _encode(value: Any, inside: set[int], symbol: _Wrap) -> Deep[tuple[Any, ...]]:
    cls = type(value)
    if cls is str:
        return (_tag(str), *value)
    if id(value) in inside:
        raise ShapeError(f"a {cls.__name__} that holds itself has no expression; wrap it in Atom")
    terms: list[Any] = [] if cls is list else [_tag(cls)]
    children: Iterable[Any] = value
    if cls is dict:
        children = map(list, value.items())
    elif cls is not list and cls is not tuple:
        fields = terms[0].fields
        terms.append(_origin(value, fields))
        children = [getattr(value, name, _Field.UNSET) for name in fields]
    inside.add(id(value))
    for child in children:
        terms.append((yield _encode(child, inside, symbol)) if _is_branch(child) else symbol(child))
    inside.remove(id(value))
    return tuple(terms)


def _convert(value: object, symbol: _Wrap) -> Expr:
    return as_expr([recurse(_encode(value, set(), symbol)) if _is_branch(value) else symbol(value)])


def to_expr(value: object) -> Expr:
    """Turn a tree into an expression of one term.

    >>> print(to_expr(ast.parse("x", mode="eval").body))
    (`Name` `@1` (`str` 'x') (`Load` `@`))
    """
    return _convert(value, _symbol)


def _malformed(term: tuple[Any, ...], expected: str) -> ShapeError:
    return ShapeError(f"{show([term], 120)} is not a {term[0]!r}, which holds {expected}")


def _decode(term: tuple[Any, ...]) -> Deep[Any]:
    tag = term[0] if term and type(term[0]) is _Tag else None
    if tag is not None and tag.cls is str:
        if any(type(character) is not str for character in term[1:]):
            raise _malformed(term, "characters only")
        return "".join(term[1:])
    items = []
    for child in term[tag is not None :]:
        items.append((yield _decode(child)) if type(child) is tuple else _leaf(child))
    if tag is None:
        return items
    if tag.cls is tuple:
        return tuple(items)
    if tag.cls is dict:
        if any(type(pair) is not list or len(pair) != 2 for pair in items):
            raise _malformed(term, "a bracketed key and value for each item")
        try:
            return dict(items)
        except TypeError as error:
            raise _malformed(term, "only keys that can be hashed") from error
    if len(items) != len(tag.fields) + 1 or type(items[0]) is not Origin:
        raise _malformed(term, ", ".join(["an origin", *tag.fields]))
    return _restore(tag, items[0], items[1:])


def _leaf(symbol: object) -> Any:
    return symbol.value if type(symbol) is Atom else symbol


def _restore(tag: _Tag, origin: Origin, values: list[Any]) -> object:
    # As in unpickling, `__init__` is not run: it may refuse or change what it made before.
    base: Any = ast.AST if issubclass(tag.cls, ast.AST) else object
    restored = base.__new__(tag.cls)
    for name, value in (*zip(tag.fields, values, strict=True), *origin.attributes.items()):
        if value is not _Field.UNSET:
            base.__setattr__(restored, name, value)
    return restored


def from_expr(terms: object) -> Any:
    """Turn an expression of one term, or a term taken out of one, back into a tree.

    >>> ast.unparse(from_expr(to_expr(ast.parse("x = (1, 'a')"))))
    "x = (1, 'a')"
    """
    if not isinstance(terms, Expr):
        terms = as_expr([terms])
    if len(terms) != 1:
        raise ShapeError(
            f"a tree is one term, and this expression has {len(terms)}: {show(terms, 80)}; "
            "put brackets round it to get a list"
        )
    return recurse(_decode(terms[0])) if type(terms[0]) is tuple else _leaf(terms[0])


def _constant(value: object) -> object:
    # Wrapped as data, a variable would quietly match nothing.
    if isinstance(value, Syntax):
        raise definition_error(
            f"{value!r} stands inside plain data, where it would be a constant; write what holds "
            "it as node(TheClass, ...), node(tuple, ...) or node(dict, [key, value], ...)"
        )
    refuse_hidden_notation(value)
    return _symbol(value)


def _written(item: Any) -> Deep[Any]:
    """Convert the plain data in a part of a rule, and leave the notation as it is."""
    if isinstance(item, Syntax | Expr):
        return item
    if type(item) is tuple and any(isinstance(part, Syntax) for part in item):
        return item  # InteLib's spelling of a call, or a mistake that the notation reports.
    if type(item) is not list:
        return _convert(item, _constant)
    if item and type(item[0]) is _Tag:
        return item
    parts = []
    for part in item:
        parts.append((yield _written(part)))
    return parts


def _default(cls: type[Any], name: str) -> object:
    if issubclass(cls, ast.AST):  # An optional field is None on the class.
        return None if getattr(cls, name, ...) is None else dataclasses.MISSING
    field = cls.__dataclass_fields__[name]
    # Any other factory may give a new value each time, and a rule would hold only the first.
    return (
        field.default_factory() if field.default_factory in (list, *_CONTAINERS) else field.default
    )


@cache
def _left_out(tag: _Tag, name: str) -> Variable:
    default = _default(tag.cls, name)
    complaint = (
        f"node({tag!r}, ...) lacks the field `{name}`, which has no fixed default; "
        f"outside a pattern, give it as {name}=..."
    )
    known = default is not dataclasses.MISSING
    return Variable(omission(complaint, (lambda: to_expr(default)) if known else None))


def node(cls: type, /, *items: object, **fields: object) -> list[Any]:
    """Write a node in a pattern or a result.

    For a dataclass or an `ast` class, give fields by name; in a pattern, those left out match
    anything, and in a result they take their defaults. One s-variable before them stands for the
    `Origin`. For `str`, `tuple` and `dict`, give the characters, the items or the `[key, value]`
    pairs.

    >>> from refalpy import R, match
    >>> from refalpy.vars import e_rest, s_at
    >>> getter = node(ast.Name, s_at, id=node(str, "get_", e_rest))
    >>> found = match(R(getter), to_expr(ast.parse("get_size", mode="eval").body))
    >>> found[e_rest].text, found[s_at].value.line
    ('size', 1)
    """
    if not isinstance(cls, type) or not (cls in _CONTAINERS or _has_fields(cls)):
        raise definition_error(
            f"node() takes a dataclass, an ast class, str, tuple or dict, not {cls!r}; "
            "a list is written [...]"
        )
    tag = _tag(cls)
    for name in fields:
        if cls is dict:
            raise definition_error(
                f'a dict has pairs, and no fields; write node(dict, ["{name}", value]), '
                "with e_ round the pair in a pattern to allow other keys"
            )
        if name not in tag.fields:
            known = ", ".join(tag.fields) or "none"
            raise definition_error(f"{cls.__name__} has no field {name!r}; its fields are: {known}")
    if cls is str:
        return [tag, *items]
    if cls in _CONTAINERS:
        return [tag, *(recurse(_written(item)) for item in items)]
    if len(items) > 1 or (items and not isinstance(items[0], Syntax | Origin)):
        raise definition_error(
            f"give the fields of {cls.__name__} by name; only its origin may come before them"
        )
    values = [
        recurse(_written(fields[name])) if name in fields else _left_out(tag, name)
        for name in tag.fields
    ]
    return [tag, items[0] if items else Origin(), *values]

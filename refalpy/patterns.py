"""More kinds of pattern, and of result, for sentences that start with `P`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .dsl import ValueForm
from .model.shapes import register
from .notation.combinators import Either, OtherThan, Repeated, Text, Unordered
from .notation.diagnostics import definition_error
from .notation.mappings import Defaulted, holds_notation
from .notation.objects import Classes, Instance, Updated
from .notation.pieces import Piece, one
from .notation.python_lowering import constant

if TYPE_CHECKING:
    from types import ModuleType

__all__ = [
    "classes",
    "code",
    "either",
    "obj",
    "optional",
    "other_than",
    "register",
    "repeat",
    "text",
    "unordered",
    "update",
]


def obj(cls: object, /, *positional: object, **named: object) -> Piece:
    """Match as `case cls(p, name=q)` does; `cls` may be a union. In a result, call `cls`.

    >>> from refalpy import P, match
    >>> from refalpy.vars import t_x
    >>> match(P(obj(complex, imag=t_x)), 3 + 4j)
    <Match t_x=4.0>
    """
    return Instance(cls, positional, named)


def classes(*sources: type | ModuleType) -> Classes:
    """Give a namespace in which `N.Add(...)` is `obj(Add, ...)`, for classes or a module's classes.

    >>> import ast
    >>> from refalpy import P, find
    >>> from refalpy.vars import t_x
    >>> N = classes(ast)
    >>> [m[t_x] for m in find(P(N.Name(t_x)), ast.parse("a + b"))]
    ['a', 'b']
    """
    return Classes(sources)


def code(source: str) -> ValueForm:
    """Give a `P` form over `ast` nodes, written as the code itself.

    A `t_` name stands for an expression, and an `s_` name for a constant's value. Where only a
    name may stand, either is that name, as a string. An `e_` or `v_` name stands for arguments,
    elements, parameters or statements, and `**e_x` for keywords or a dict's items. Several
    statements are a run. A semicolon after a lone expression makes it a statement.

    >>> import ast
    >>> from refalpy import rewrite
    >>> ast.unparse(rewrite(code("len(t_x) == 0") ^ code("not t_x"), ast.parse("len(a.b) == 0")))
    'not a.b'
    """
    from .notation.code import Code

    return ValueForm((Code(source),))


def update(value: object, /, **changes: object) -> Piece:
    """In a result, a copy of the value with these fields changed and its others kept."""
    return Updated(value, changes)


def either(*patterns: object) -> Piece:
    """Match the first that fits, and the next on backtracking. Each binds the same variables.

    >>> from refalpy import P, matches
    >>> from refalpy.vars import t_, t_x
    >>> [m[t_x] for m in matches(P(either([t_x, t_], [t_, t_x])), [1, 2])]
    [1, 2]
    """
    return Either(patterns)


def other_than(pattern: object) -> Piece:
    """Match one value that the pattern does not fit. Variables that are new in it stay inside."""
    return OtherThan(pattern)


def repeat(pattern: object, min: int = 0, max: int | None = None) -> Piece:
    """Match a run of the pattern, the longest first. `repeat(P(p, q))` repeats several items.

    A variable has one value throughout, and needs `min` of 1 or more unless it is bound further
    left.

    >>> from refalpy import P, match
    >>> from refalpy.vars import e_rest, t_x
    >>> match(P([repeat(t_x, min=2), e_rest]), [7, 7, 7, 8])
    <Match t_x=7, e_rest=[8]>
    """
    return Repeated(pattern, min, max)


def unordered(*patterns: object) -> Piece:
    """Match a sequence or a set with these items in any order. One run may take the others.

    >>> from refalpy import P, match
    >>> from refalpy.vars import e_rest
    >>> match(P(unordered(3, 1, e_rest)), [1, 2, 3])
    <Match e_rest=[2]>
    """
    return Unordered(patterns)


def optional(pattern: object, default: object = None) -> Piece:
    """Under a key of a dict, match the pattern against the default where the key is missing."""
    if holds_notation(default):
        raise definition_error("the default of optional is a plain value, which belongs to no rule")
    return Defaulted(one(pattern, "what a key holds"), constant(default).value)


def text(*parts: object) -> Piece:
    """Match a string, character by character; its variables are strings. In a result, join strings.

    >>> from refalpy import P, match
    >>> from refalpy.vars import e_key, e_value
    >>> match(P(text(e_key, "=", e_value)), "port=80")
    <Match e_key='port', e_value='80'>
    """
    return Text(parts)

"""The tree of a `code` form becomes the tokens of a pattern."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING, Any

from ..model.ast_shapes import field_types
from ..model.python_tree import (
    AllOf,
    AnyOf,
    Capture,
    Derived,
    Fields,
    InstanceOf,
    Items,
    NoneOf,
    PyValue,
    Repeat,
    children,
)
from ..model.tree import CLOSE, Var, View, partners
from .code_results import Template
from .code_syntax import IGNORED, PAIRED, Parameter, items_of, one_value, parameters_of, run_of

if TYPE_CHECKING:
    from collections.abc import Container, Iterable, Iterator

    from ..model.tree import Tokens

# These also mark how a variable was written, for `in_sentence`.
_EXPRESSION, _NAME = InstanceOf((ast.expr,)), InstanceOf((str,))
_NOT_STARRED = (NoneOf(), Fields((ast.Starred,), ()), CLOSE, CLOSE)


def pattern_of(item: ast.AST) -> Tokens:
    return tuple(_items([item], "expr") if run_of(item) else _part(item, "expr"))


def in_sentence(parts: list[tuple[bool, Tokens]]) -> list[tuple[bool, Tokens]]:
    """Adjust a sentence's patterns by what a `code` form cannot know on its own."""
    names = {name for is_pattern, tokens in parts if is_pattern for name in _bare_names(tokens)}
    pattern, result = parts[0][1], parts[-1][1]
    is_alone = _is_expression(pattern, 0) and partners(pattern)[0] == len(pattern) - 1
    if is_alone and _gives_statements(result):  # They can replace it only where it is one too.
        parts = [(True, (Fields((ast.Expr,), ("value",)), *pattern, CLOSE)), *parts[1:]]
    return [
        (is_pattern, _with_names(_with_statements(tokens), names) if is_pattern else tokens)
        for is_pattern, tokens in parts
    ]


def _is_expression(pattern: Tokens, position: int) -> bool:
    """Tell whether a `code` form of one expression starts here."""
    token = pattern[position] if pattern else None
    return type(token) is Fields and bool(token.written) and issubclass(token.types[0], ast.expr)


def _gives_statements(result: Tokens) -> bool:
    for position in children(result, partners(result), 0, len(result)):
        template = getattr(getattr(result[position], "callee", None), "function", None)
        if type(template) is Template and isinstance(template.tree, ast.stmt):
            return True
    return False


def _bare_names(pattern: Tokens) -> Iterator[str]:
    """Yield the variables that stand where only a name may, and so are strings."""
    pairs = partners(pattern)
    for position, token in enumerate(pattern):
        if type(token) is Var and _NAME in token.restrictions:
            yield token.name
        elif type(token) is Fields and issubclass(token.types[0], ast.AST):
            inside = children(pattern, pairs, position + 1, pairs[position])
            types = field_types(token.types[0])
            for name, at in zip(token.names, inside, strict=True):
                if type(pattern[at]) is Var and types.get(name, "").startswith("identifier"):
                    yield pattern[at].name


def _with_names(pattern: Tokens, names: Container[str]) -> Tokens:
    """Where such a variable also stands for an expression, that must be the name."""
    found: list[Any] = []
    for token in pattern:
        is_name = type(token) is Var and not token.anonymous and token.name in names
        if is_name and _EXPRESSION in token.restrictions:
            found += Fields((ast.Name,), ("id",)), Var(token.name), CLOSE
        else:
            found.append(token)
    return tuple(found)


def _with_statements(pattern: Tokens) -> Tokens:
    """Among the items of a list, an expression also fits the statement that it makes."""
    pairs = partners(pattern)
    top = children(pattern, pairs, 0, len(pattern))
    in_list, found, position = [len(top) > 1], list[Any](), 0
    while position < len(pattern):
        token, stop = pattern[position], position + 1
        if in_list[-1] and _is_expression(pattern, position):
            stop = pairs[position] + 1
            item = pattern[position:stop]
            found += AnyOf(), *item, Fields((ast.Expr,), ("value",)), *item, CLOSE, CLOSE
        else:
            found.append(token)
            if token is CLOSE:
                in_list.pop()
            elif isinstance(token, AllOf | AnyOf | NoneOf):
                in_list.append(in_list[-1])
            elif isinstance(token, View):
                in_list.append(isinstance(token, Items | Capture | Repeat | Derived))
        position = stop
    return tuple(found)


def _part(part: Any, written: str) -> Iterator[Any]:
    """`written` is the part's type in the grammar."""
    if written.startswith("identifier") and (variable := one_value(part)):
        yield Var(variable.name, False, (_NAME,))
    elif isinstance(part, ast.Name) and (variable := one_value(part.id)):
        if variable.kind == "s":
            yield from (Fields((ast.Constant,), ("value",)), variable, CLOSE)
        else:
            yield Var(variable.name, False, (_EXPRESSION,))
    elif isinstance(part, ast.Constant | ast.MatchSingleton):
        yield from (Fields((type(part),), ("value",)), *_constant(part.value), CLOSE)
    elif isinstance(part, ast.arguments):
        yield from _as_one_list(ast.arguments, Derived("parameters", _parameters))
        yield from (*_items(parameters_of(part), "arg"), CLOSE, CLOSE, CLOSE)
    elif isinstance(part, ast.Dict) and any(map(run_of, items_of(part))):
        yield from _as_one_list(ast.Dict, Derived("items", _pairs))
        yield from (*_items(items_of(part), "expr"), CLOSE, CLOSE, CLOSE)
    elif isinstance(part, tuple):
        yield from (Items(tuple), *_part(part[0], "expr"), *_part(part[1], "expr"), CLOSE)
    elif isinstance(part, ast.AST):
        yield from _node(part)
    else:
        yield PyValue(part)


def _node(node: ast.AST) -> Iterator[Any]:
    fields = {name: each for name, each in field_types(node).items() if name not in IGNORED}
    if isinstance(node, ast.AnnAssign):
        del fields["simple"]  # It follows from the target.
    yield Fields((type(node),), tuple(fields))
    for name, written in fields.items():
        part = getattr(node, name)
        if not isinstance(part, list):
            yield from _part(part, written)
        elif name in PAIRED:
            yield from (Items(), *(token for each in part for token in _part(each, written)), CLOSE)
        else:
            yield from (Items(), *_items(part, written, name in ("args", "elts", "bases")), CLOSE)
    yield CLOSE


def _items(items: Iterable[Any], written: str, may_be_starred: bool = False) -> Iterator[Any]:
    for item in items:
        if run := run_of(item):
            yield run
        elif may_be_starred and isinstance(item, ast.Name) and item.id.startswith("t_"):
            # `*rest` is no one argument: `len(t_x)` must not take `len(*rest)`.
            yield from (AllOf(), *_part(item, written), *_NOT_STARRED, CLOSE)
        else:
            yield from _part(item, written)


def _constant(value: object) -> Tokens:
    if type(value) not in (int, float, complex):
        return (PyValue(value),)
    of_type = Var("t._", False, (InstanceOf((type(value),)),))
    no_bool = (NoneOf(), PyValue(bool(value)), CLOSE) if value in (0, 1) else ()
    return AllOf(), PyValue(value), of_type, *no_bool, CLOSE


def _as_one_list(kind: type, view: Derived) -> Tokens:
    return AllOf(), Fields((kind,), ()), CLOSE, view, Items()


def _parameters(node: ast.arguments) -> list[tuple[list[Parameter]]]:
    return [(parameters_of(node),)]


def _pairs(node: ast.Dict) -> list[tuple[object]]:
    return [(items_of(node),)]

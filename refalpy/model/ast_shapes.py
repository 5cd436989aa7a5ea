"""The shape of `ast` nodes, and what a new node needs before it compiles.

No node is ever changed, for it may be the user's: one that needs something is copied.
"""

from __future__ import annotations

import ast
import re
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from .container_shapes import Shape
from .errors import ShapeError
from .python_tree import MISSING

if TYPE_CHECKING:
    from collections.abc import Generator, Mapping

    Position = Mapping[str, object]
    # Yields each node inside that needs settling, with its ctx, and is sent the settled node.
    Settling = Generator[tuple[ast.AST, ast.AST], ast.AST, ast.AST]


class _NoLine(int):
    """The line of a node that has replaced nothing yet. It gives way to a real one."""


_NOWHERE: Position = {"lineno": _NoLine(1), "col_offset": 0, "end_lineno": 1, "end_col_offset": 0}
_LOAD, _STORE, _DEL = ast.Load(), ast.Store(), ast.Del()
_STORED = frozenset({"target", "targets", "optional_vars", "name"})


def field_types(node: ast.AST | type[ast.AST]) -> dict[str, str]:
    """Give each field's type in the grammar, such as `expr?` or `stmt*`, or "" if it is unknown."""
    kind: type = node if isinstance(node, type) else type(node)
    return _field_types(kind)


@lru_cache(maxsize=1000)
def _field_types(kind: Any) -> dict[str, str]:
    base = next(each for each in kind.__mro__ if each.__module__ in ("ast", "_ast"))
    signature = re.fullmatch(r"\w+\((.*)\)", base.__doc__ or "")
    found = re.findall(r"(\S+) (\w+),?", signature[1]) if signature else []
    types = {name: written for written, name in found}
    return {name: types.get(name, "") for name in kind._fields}


def _copy(node: ast.AST, changes: Mapping[str, object]) -> ast.AST:
    new = ast.AST.__new__(type(node))
    new.__dict__.update(node.__dict__)
    new.__dict__.update(changes)
    return new


def _is_placed(node: ast.AST) -> bool:
    return type(getattr(node, "lineno", None)) is int


def _position_of(nodes: list[Any]) -> Position:
    """Give the stretch of source that the nodes cover."""
    nodes = [node for node in nodes if isinstance(node, ast.AST)]
    placed = [node for node in nodes if _is_placed(node)] or [
        inner for node in nodes for inner in ast.iter_child_nodes(node) if _is_placed(inner)
    ]
    if not placed:
        return _NOWHERE
    starts = [(node.lineno, getattr(node, "col_offset", 0)) for node in placed]
    ends = [(node.end_lineno or 0, node.end_col_offset or 0) for node in placed]
    return dict(zip(_NOWHERE, (*min(starts), *max(starts + ends)), strict=True))


def _context_in(node: ast.AST, name: str, own: ast.AST) -> ast.AST:
    if name in _STORED:
        return _DEL if isinstance(node, ast.Delete) else _STORE
    return own if isinstance(node, (ast.Tuple, ast.List, ast.Starred)) else _LOAD


def _needs_statement(node: ast.AST, name: str) -> bool:
    if name == "finalbody":
        return not getattr(node, "handlers", None)
    return name == "body" and not isinstance(node, ast.mod)


def _is_settled(part: object, context: ast.AST) -> bool:
    if not isinstance(part, ast.AST) or not (part._fields or part._attributes):
        return True
    return _is_placed(part) and (
        "ctx" not in part._fields or type(getattr(part, "ctx", None)) is type(context)
    )


def _as_statement(part: object) -> object:
    if not isinstance(part, ast.expr):
        return part
    statement = ast.Expr(part)
    return ast.copy_location(statement, part) if _is_placed(part) else statement


def _refuse_statements(node: ast.AST, name: str, parts: list[object]) -> None:
    for part in parts:
        if isinstance(part, ast.stmt):
            where = f" at line {getattr(node, 'lineno', 0)}" if _is_placed(node) else ""
            raise ShapeError(
                f"a rule put a statement ({type(part).__name__}) in {type(node).__name__}.{name}"
                f"{where}, where an expression must stand; to match only a call that stands "
                'alone, end it with a semicolon, as in code("f(e_);")'
            )


def _settling(node: ast.AST, context: ast.AST, position: Position) -> Settling:
    changes: dict[str, object] = {}
    if "lineno" in node._attributes and not _is_placed(node):
        changes.update(position)
    for name, written in field_types(node).items():
        old = part = getattr(node, name, MISSING)
        inner = _context_in(node, name, context)
        if written.startswith("expr"):
            _refuse_statements(node, name, old if isinstance(old, list) else [old])
        if name == "ctx":
            part = old if type(old) is type(context) else context
        elif written.endswith("*") and (old is MISSING or isinstance(old, (list, tuple))):
            items: list[Any] = [] if old is MISSING else list(old)  # type: ignore[arg-type]
            if written == "stmt*":
                items = [*map(_as_statement, items)]
                if not items and _needs_statement(node, name):
                    items = [ast.Pass()]
            for index, item in enumerate(items):
                if not _is_settled(item, inner):
                    items[index] = yield item, inner
            part = old if items == old else items
        elif isinstance(old, ast.AST) and not _is_settled(old, inner):
            part = yield old, inner
        if part is not old:
            changes[name] = part
    return _copy(node, changes) if changes else node


def settled(root: ast.AST, context: ast.AST = _LOAD, position: Position = _NOWHERE) -> ast.AST:
    """Give the node with a ctx, a position, all its lists, and a statement in each body. So too
    for the nodes inside it, down to those that already have a position and the right ctx."""
    # A node that is met again is shared, or holds itself, which the walk will report.
    met = {(id(root), type(context)): (root, root)}
    stack = [(root, context, _settling(root, context, position))]
    answer: Any = None
    while stack:
        node, context, steps = stack[-1]
        try:
            node, context = steps.send(answer)
        except StopIteration as finished:
            answer = finished.value
            met[id(node), type(context)] = node, answer
            stack.pop()
            continue
        if (key := (id(node), type(context))) in met:
            answer = met[key][1]
        else:
            met[key], answer = (node, node), None
            stack.append((node, context, _settling(node, context, position)))
    return met[id(root), type(context)][1]


def _settle(values: list[Any], replaced: list[Any]) -> list[Any]:
    first, position = replaced[0], _position_of(replaced)
    context = getattr(first, "ctx", _LOAD)
    if isinstance(first, ast.stmt):
        values = [*map(_as_statement, values)]
    return [settled(v, context, position) if isinstance(v, ast.AST) else v for v in values]


class NodeShape(Shape):
    names: tuple[str, ...]

    def __init__(self, kind: type[ast.AST]) -> None:
        self.names = tuple(kind._fields)
        self.compared = tuple(name for name in self.names if name != "ctx")
        self.settle = _settle

    def rebuild(self, value: Any, parts: list[object]) -> object:
        if type(value) is ast.Expr and isinstance(parts[0], ast.stmt):
            return parts[0]  # A rule has made a statement of an expression that stood as one.
        changes, is_sound = {}, True
        for name, part in zip(self.names, parts, strict=True):
            old = getattr(value, name, MISSING)
            if part is not old:
                changes[name] = part
                # `rewrite` has settled what took a node's place, but not a list's or a None's.
                if not isinstance(old, (ast.AST, str)) or isinstance(part, ast.stmt):
                    is_sound = False
        new = _copy(value, changes)
        return new if is_sound else _settled_like(new, value)

    def updated(self, value: Any, changes: Mapping[str, object]) -> object:
        position = {name: part for name, part in changes.items() if name in value._attributes}
        fields = {name: part for name, part in changes.items() if name not in position}
        new: Any = super().updated(value, fields)
        return _copy(_settled_like(new, value), position)


def _settled_like(new: ast.AST, old: ast.AST) -> ast.AST:
    return settled(new, getattr(new, "ctx", _LOAD), _position_of([old]))

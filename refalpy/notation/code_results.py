"""The tree of a `code` form becomes a result: a call that fills in its variables."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING, Any

from ..model.ast_shapes import field_types, settled
from ..model.errors import ShapeError
from ..model.python_tree import MAKE_LIST, PythonCall
from ..model.tree import END, Begin, Var
from .code_syntax import arguments_of, items_of, parameters_of, run_of, variable_named

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Mapping

    from ..model.python_tree import Written
    from ..model.tree import Tokens

_CONSTANTS = (str, bytes, int, float, complex, type(None), type(...))


def result_of(item: ast.AST, written: Written, place: str) -> Tokens:
    if run := run_of(item):
        return (run,)
    found = (variable_named(name) for name in _names_in(item))
    names = [each.name for each in found if each]
    variables = [Var(name) for name in dict.fromkeys(names)]
    call = PythonCall(Template(item, [each.name for each in variables], place), "code")
    call.pure, call.written = True, written
    arguments = [(Begin(MAKE_LIST), each, END) if each.long else (each,) for each in variables]
    return Begin(call), *(token for each in arguments for token in each), END


def _names_in(item: ast.AST) -> Iterator[object]:
    for node in ast.walk(item):
        for name, written in field_types(node).items():
            if written.startswith("identifier"):
                part = getattr(node, name)
                yield from part if isinstance(part, list) else [part]


class Template:
    """Builds one expression or statement. A value takes the form that its place needs, so that a
    name or a run may move from one kind of place to another."""

    def __init__(self, tree: ast.AST, names: list[str], place: str) -> None:
        self.tree = tree
        self.names = names
        self.place = place

    def __call__(self, *values: object) -> ast.AST:
        try:
            return settled(_filled(self.tree, "expr", dict(zip(self.names, values, strict=True))))
        except ShapeError as error:
            source = ast.unparse(self.tree)
            raise ShapeError(f"{self.place}: cannot build code({source!r}): {error}") from None


def _filled(part: Any, written: str, values: Mapping[str, Any]) -> Any:
    if written == "identifier" and (variable := variable_named(part)):
        return _converted(values[variable.name], written)
    match part:
        case ast.Expr(value=ast.Name(id=name)) if (variable := variable_named(name)) and isinstance(
            values[variable.name], ast.stmt
        ):
            return values[variable.name]
        case ast.Name(id=name) if variable := variable_named(name):
            value = values[variable.name]
            return _constant(value) if variable.kind == "s" else _converted(value, "expr")
        case ast.arguments():
            return arguments_of(_filled_list(parameters_of(part), "arg", values))
        case ast.Dict():
            pairs = _filled_list(items_of(part), "pair", values)
            return ast.Dict([key for key, _ in pairs], [value for _, value in pairs])
        case tuple() if written == "pair":
            return tuple(_filled(each, "expr", values) for each in part)
        case ast.AST():
            return _filled_node(part, values)
    return part


def _filled_node(template: ast.AST, values: Mapping[str, Any]) -> ast.AST:
    node = ast.AST.__new__(type(template))
    for name, written in field_types(template).items():
        part = getattr(template, name)
        fill = _filled_list if isinstance(part, list) else _filled
        setattr(node, name, fill(part, written.rstrip("?*"), values))
    match node:
        case ast.BoolOp(values=[only]):
            return only
        case ast.BoolOp(values=[]):
            return ast.Constant(isinstance(node.op, ast.And))
        case ast.AnnAssign():
            node.simple = int(node.simple and isinstance(node.target, ast.Name))
        case ast.Global(names=[]) | ast.Nonlocal(names=[]) | ast.Delete(targets=[]):
            return ast.Pass()
        case ast.Import(names=[]) | ast.ImportFrom(names=[]):
            return ast.Pass()
        case ast.With(items=[]) | ast.AsyncWith(items=[]) | ast.Assign(targets=[]):
            raise ShapeError("a run is empty where the statement needs at least one item")
    return node


def _filled_list(items: Iterable[Any], written: str, values: Mapping[str, Any]) -> list[Any]:
    found = []
    for item in items:
        if run := run_of(item):
            found += [_converted(each, written) for each in values[run.name]]
        else:
            found.append(_filled(item, written, values))
    return found


def _constant(value: Any) -> ast.expr:
    if not isinstance(value, _CONSTANTS):
        raise ShapeError(f"a value of type {type(value).__name__} cannot be written as a constant")
    if isinstance(value, int | float) and value < 0:  # Or `unparse` would write `-1 ** 2`.
        return ast.UnaryOp(ast.USub(), ast.Constant(-value))
    return ast.Constant(value)


def _converted(value: Any, written: str) -> Any:
    """Give a variable's value as the grammar's type `written`."""
    if isinstance(value, getattr(ast, written, ())):
        return value
    match written, value:
        case "identifier", ast.Name(id=name) | ast.arg(arg=name):
            return name
        case "identifier", str() if value == "*" or all(map(str.isidentifier, value.split("."))):
            return value
        case "expr", str() | ast.arg():
            first, *attributes = _converted(value, "identifier").split(".")
            node: ast.expr = ast.Name(first, ast.Load())
            for name in attributes:
                node = ast.Attribute(node, name, ast.Load())
            return node
        case "expr", ast.Expr(value=inner):
            return inner
        case "expr", _ if isinstance(value, _CONSTANTS):
            return _constant(value)
        case "stmt", ast.expr():
            return value  # It becomes a statement when it is settled.
        case "arg", str() | ast.Name():
            return ast.arg(_converted(value, "identifier"))
        case "alias", str() | ast.Name():
            return ast.alias(_converted(value, "identifier"))
        case "withitem", ast.expr():
            return ast.withitem(value)
        case "pair", (ast.expr() | None, ast.expr()):
            return value
        case "pair", ast.keyword(arg=name, value=inner):
            return name and ast.Constant(name), inner
        case "keyword", (None, ast.expr() as inner):
            return ast.keyword(None, inner)
        case "keyword", (ast.Constant(value=str(name)), inner) if name.isidentifier():
            return ast.keyword(name, inner)
    shown = repr(value) if isinstance(value, str) else f"a value of type {type(value).__name__}"
    raise ShapeError(f"{shown} cannot stand where the grammar needs {_NEEDS.get(written, written)}")


_NEEDS = {
    "identifier": "a name",
    "expr": "an expression",
    "stmt": "a statement",
    "arg": "a parameter",
    "pair": "a dict's item",
    "keyword": "a keyword argument",
}

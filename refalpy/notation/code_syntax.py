"""Reading the source of a `code` form: its items, its variables, and where a run may stand.

Python's tree keeps a function's parameters, and a dict's items, in several lists side by side. A
sequence variable needs one list, so here they are also offered as one.
"""

from __future__ import annotations

import ast
import textwrap
import warnings
from typing import TYPE_CHECKING, Any

from ..model.errors import ShapeError
from ..model.tree import Var
from .diagnostics import definition_error, python_name

if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..model.errors import DefinitionError, Place

# Fields that say nothing of what the code does.
IGNORED = frozenset({"ctx", "type_comment"})
# Lists whose items pair off with those of another list, so that no run may stand in them.
PAIRED = frozenset({"comparators", "keys", "kwd_attrs", "kwd_patterns"})


def parse_items(source: str, place: Place) -> list[ast.AST]:
    """Give the statements, or the expression if one stands alone and no semicolon follows it."""
    text = textwrap.dedent(source).strip()
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(text).body
    except SyntaxError as error:
        where = f" (its line {error.lineno})" if "\n" in text else ""
        advice = "; there write *e_name for a run" if "follows" in error.msg else ""
        raise refusal(source, f"{error.msg}{where}{advice}", place) from None
    except (ValueError, RecursionError, MemoryError) as error:
        raise refusal(source, str(error) or "it is nested too deeply", place) from None
    match statements:
        case [ast.Expr(value=expression, end_lineno=int(line), end_col_offset=column)]:
            if not text.encode().splitlines()[line - 1][column:].lstrip().startswith(b";"):
                return [expression]
    return [*statements]


def refusal(source: str, problem: str, place: Place) -> DefinitionError:
    shown = source if len(source) <= 70 else source[:67] + "..."
    return definition_error(f"code({shown!r}): {problem}", place)


class Misplaced(Exception):
    """A variable stands where it cannot. The form adds its source and its place."""


def variable_named(name: object) -> Var | None:
    if not isinstance(name, str):
        return None
    words = name.split(".")
    variables = [word for word in words if word[:2] in ("s_", "t_", "e_", "v_")]
    if variables and len(words) > 1:
        raise Misplaced(
            f"{variables[0]} cannot be a part of a module's name; write it for the whole"
        )
    return Var(f"{name[0]}.{name[2:] or '_'}") if variables else None


def one_value(name: object) -> Var | None:
    """Give the variable that a name is, in a place that holds exactly one thing."""
    variable = variable_named(name)
    if variable and variable.long:
        written = python_name(variable.name)
        raise Misplaced(
            f"{written} is a run, but only one expression or name can stand there; "
            f"write t{written[1:]}"
        )
    return variable


def run_of(item: object) -> Var | None:
    """Give the sequence variable that an item of a list is, if it is nothing more."""
    match item:
        case ast.Expr(value=ast.Name(id=name)) | ast.Starred(value=ast.Name(id=name)):
            pass
        case ast.Name(id=name) | ast.keyword(arg=None, value=ast.Name(id=name)):
            pass
        case ast.withitem(context_expr=ast.Name(id=name), optional_vars=None):
            pass
        case Parameter(arg=name, annotation=None, default=None) | (None, ast.Name(id=name)):
            pass
        case ast.AST() if [*filter(None, (part for _, part in ast.iter_fields(item)))] == [
            getattr(item, "name", 0)
        ]:  # A bare name in an import, in a `case`, or among type parameters.
            name = item.name  # type: ignore[attr-defined]
        case str(name):
            pass
        case _:
            return None
    variable = variable_named(name)
    return variable if variable and variable.long else None


class Parameter(ast.arg):
    """A parameter with its default, and its `kind`: the field of `ast.arguments` that held it."""

    _fields = ("arg", "annotation", "default", "kind")
    default: ast.expr | None = None
    kind: str = "args"


def _recast(node: ast.arg, cls: type[ast.arg], **fields: object) -> Any:
    new = ast.AST.__new__(cls)
    vars(new).update(
        {k: v for k, v in vars(node).items() if k not in ("default", "kind")}, **fields
    )
    return new


def parameters_of(node: ast.arguments) -> list[Parameter]:
    plain = len(node.posonlyargs) + len(node.args) - len(node.defaults)
    defaults = iter([*[None] * plain, *node.defaults, *node.kw_defaults])
    found = []
    for kind in "posonlyargs", "args", "vararg", "kwonlyargs", "kwarg":
        held = getattr(node, kind)
        if isinstance(held, list):
            found += [_recast(each, Parameter, kind=kind, default=next(defaults)) for each in held]
        elif held is not None:
            found.append(_recast(held, Parameter, kind=kind))
    return found


def arguments_of(parameters: Iterable[ast.arg]) -> ast.arguments:
    node = ast.arguments([], [], None, [], [], None, [])
    for each in parameters:
        kind, default = getattr(each, "kind", "args"), getattr(each, "default", None)
        plain = _recast(each, ast.arg)
        if kind in ("vararg", "kwarg"):
            if getattr(node, kind) is not None:
                raise ShapeError(f"{each.arg} would be a second starred parameter of its kind")
            setattr(node, kind, plain)
            continue
        getattr(node, kind).append(plain)
        if kind == "kwonlyargs":
            node.kw_defaults.append(default)
        elif default is not None:
            node.defaults.append(default)
        elif node.defaults:
            raise ShapeError(f"the parameter {each.arg} has no default, but follows one that has")
    return node


def items_of(node: ast.Dict) -> list[tuple[ast.expr | None, ast.expr]]:
    return list(zip(node.keys, node.values, strict=True))

"""Finding `len(x) == 0` in the syntax tree of a large module."""

import argparse
import ast
import inspect

import koerce
from contests import KOERCE, OURS, STATEMENT, Contest, Entrant

from refalpy import find
from refalpy.patterns import code
from refalpy.vars import t_x

EMPTY = code("len(t_x) == 0")
_Of = koerce.Object
_KOERCE = _Of(
    ast.Compare,
    left=_Of(ast.Call, func=_Of(ast.Name, id="len"), args=[+koerce.var("x")], keywords=[]),
    ops=[ast.Eq],
    comparators=[_Of(ast.Constant, value=0)],
)


def with_statement(node: ast.AST, found: list[object]) -> list[object]:
    """It walks the fields itself, which is faster than `ast.walk` or a visitor."""
    match node:
        case ast.Compare(ast.Call(ast.Name("len"), [x], []), [ast.Eq()], [ast.Constant(0)]):
            found.append(x)
    for name in node._fields:
        part = getattr(node, name, None)
        if isinstance(part, ast.AST):
            with_statement(part, found)
        elif isinstance(part, list):
            for item in part:
                if isinstance(item, ast.AST):
                    with_statement(item, found)
    return found


def with_koerce(module: ast.AST) -> list[object]:
    bound: dict[str, object] = {}
    nodes = ast.walk(module)
    return [bound["x"] for n in nodes if koerce.match(_KOERCE, n, bound) is not koerce.NoMatch]


def contest(copies: int) -> Contest:
    text = (inspect.getsource(argparse) + "assert len(sys.argv) == 0\n") * copies
    module = ast.parse(text)
    return Contest(
        f"finding a `code` pattern in a module of {len(text.splitlines()):,} lines",
        {
            OURS: Entrant(lambda: [m[t_x] for m in find(EMPTY, module)], set),
            STATEMENT: Entrant(lambda: with_statement(module, []), set),
            KOERCE: Entrant(lambda: with_koerce(module), set),
        },
    )

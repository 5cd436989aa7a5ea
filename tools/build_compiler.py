"""Joins the planner and the compiler's busiest modules into one Cython source.

They are ordinary typed Python. Their classes become extension types, their functions C functions,
and those annotations that C can use become declarations.
"""

from __future__ import annotations

import ast
import runpy
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parent.parent
MODULES: tuple[str, ...] = runpy.run_path(str(ROOT / "refalpy" / "engine" / "joined.py"))["MODULES"]
PATHS = {name: ROOT.joinpath(*name.split(".")).with_suffix(".py") for name in MODULES}

DIRECTIVES = "language_level=3, nonecheck=True, auto_pickle=False, binding=False"
C_TYPES = {"int": "cython.Py_ssize_t", "bool": "cython.bint", "Code": "list"}
C_TYPES |= {name: name for name in ("list", "dict", "set", "str")}
ANY = ast.Name("object")
# A C function that Python can call too may hold none of these.
CLOSURES = (ast.Lambda, ast.FunctionDef, ast.GeneratorExp, ast.Yield, ast.YieldFrom)


def expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def is_extension_type(node: ast.AST) -> bool:
    """A private class stays Python's, as does one with a base."""
    return isinstance(node, ast.ClassDef) and not node.bases and not node.name.startswith("_")


class ToC(ast.NodeTransformer):
    def __init__(self, classes: set[str]) -> None:
        self.types = C_TYPES | {name: name for name in classes}
        self.is_outermost = True

    def c_type(self, annotation: ast.expr | None) -> ast.expr | None:
        if isinstance(annotation, ast.Subscript):
            annotation = annotation.value
        name = self.types.get(getattr(annotation, "id", ""))
        return expression(name) if name else None

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if ast.unparse(node.value) == "ranges" and node.attr.isupper():  # The planner's constant.
            return ast.Name(node.attr)
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        self.generic_visit(node)
        kind = self.c_type(node.annotation)
        if kind and isinstance(node.target, ast.Name) and not self.is_outermost:
            node.annotation = kind
            return node
        return ast.Assign([node.target], node.value, lineno=0) if node.value else ast.Pass()

    def visit_FunctionDef(self, node: ast.FunctionDef, may_be_c: bool = True) -> ast.AST:
        arguments, was_outermost = node.args, self.is_outermost
        for argument in (*arguments.args, *arguments.kwonlyargs):
            argument.annotation = self.c_type(argument.annotation)
        starred = [each for each in (arguments.vararg, arguments.kwarg) if each]
        for argument in starred:
            argument.annotation = None
        is_plain = not (starred or arguments.kwonlyargs or node.decorator_list)
        is_plain &= not any(isinstance(each, CLOSURES) for each in list(ast.walk(node))[1:])
        if may_be_c and was_outermost and is_plain and not node.name.startswith("__"):
            node.decorator_list = [expression("cython.ccall")]
            node.returns = self.c_type(node.returns)
        else:
            node.returns = None
        self.is_outermost = False
        self.generic_visit(node)
        self.is_outermost = was_outermost
        return node

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        if not is_extension_type(node):
            node.body = [
                self.visit_FunctionDef(each, False) if isinstance(each, ast.FunctionDef) else each  # type: ignore[misc]
                for each in node.body
            ]
            return node
        declarations = [
            f"{name} = cython.declare({ast.unparse(kind or ANY)}, visibility='public')"
            for name, kind in self.attributes(node).items()
        ]
        methods = [self.visit(each) for each in node.body if isinstance(each, ast.FunctionDef)]
        node.body = [*ast.parse("\n".join(declarations)).body, *methods] or [ast.Pass()]
        node.decorator_list = [expression("cython.cclass")]
        return node

    def attributes(self, definition: ast.ClassDef) -> dict[str, ast.expr | None]:
        """An attribute has the type of its annotation, or of the parameter that it is set from."""
        found: dict[str, ast.expr | None] = {}
        for member in definition.body:
            declared = member.args.args if isinstance(member, ast.FunctionDef) else []
            parameters = {each.arg: each.annotation for each in declared}
            for node in ast.walk(member):
                targets: list[ast.expr] = []
                if isinstance(node, ast.AnnAssign):
                    targets, annotation = [node.target], node.annotation
                elif isinstance(node, ast.Assign):
                    targets = node.targets
                    annotation = parameters.get(ast.unparse(node.value)) or ANY
                for target in targets:
                    owner, _, name = ast.unparse(target).rpartition(".")
                    is_declared = node is member and isinstance(node, ast.AnnAssign)
                    if (owner == "self" or is_declared) and name.isidentifier():
                        found[name] = found.get(name) or self.c_type(annotation)
        return found


def source() -> str:
    texts = {name: path.read_bytes() for name, path in PATHS.items()}
    statements: list[ast.stmt] = []
    meanings: dict[str, str] = {}  # Where each name of the one namespace comes from.

    def claim(name: str, origin: str) -> None:
        if meanings.setdefault(name, origin) != origin:
            raise ValueError(f"both {meanings[name]} and {origin} define {name}")

    for module, text in texts.items():
        tree = ast.parse(text)
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                node.module, node.level = resolve_name(relative, module.rpartition(".")[0]), 0
        for statement in tree.body[1:]:
            if isinstance(statement, ast.If):  # It imports for annotations.
                continue
            if isinstance(statement, ast.ImportFrom):
                origin = str(statement.module)
                is_inner = origin in texts or f"{origin}.{statement.names[0].name}" in texts
                if is_inner or origin in ("__future__", "typing", "refalpy.model.hints"):
                    continue
                for alias in statement.names:
                    claim(alias.asname or alias.name, origin)
            elif isinstance(statement, ast.FunctionDef | ast.ClassDef):
                claim(statement.name, module)
            else:
                for node in ast.walk(statement):
                    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                        claim(node.id, module)
            statements.append(statement)
    to_c = ToC({getattr(each, "name", "") for each in statements if is_extension_type(each)})
    body = [ast.unparse(to_c.visit(statement)) for statement in statements]
    return "\n".join(
        [f"# cython: {DIRECTIVES}", "import cython", f"SOURCES = {texts!r}", *body, ""]
    )

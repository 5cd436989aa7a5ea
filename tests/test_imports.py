"""Imports point one way, make no circle, and no module patches another's class."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "refalpy"
# Lowest first. A module imports from its own layer and from those before it.
LAYERS = [
    *("model", "world", "engine", "notation", "dsl", "vars", "operators", "trees"),
    *("patterns", "python_rules", "runtime"),
    *("library", "source", "pickling", "notebook", "__init__", "cli", "__main__"),
]
# The only places where a lower layer reaches a higher one: a module, and what it may import.
SEAMS = {
    ("refalpy.library", "refalpy.source.supplied"),  # The functions that are written in Refal.
    ("refalpy.model.tree", "refalpy.notation.lowering"),  # lower_notation
    ("refalpy.model.symbols", "refalpy.dsl"),  # `^` and `&` on a word
    ("refalpy.model.picklable", "refalpy.pickling"),
    ("refalpy.model.errors", "refalpy.pickling"),
    ("refalpy.model.errors", "refalpy.notebook.tracebacks"),
}


class WithoutTypeChecking(ast.NodeTransformer):
    """An annotation may name a later layer, since it ties nothing together at run time."""

    def visit_If(self, statement):
        if ast.unparse(statement.test) == "TYPE_CHECKING":
            statement.body = []
        return self.generic_visit(statement)


def name_of(path):
    return ".".join(("refalpy", *Path(path).with_suffix("").parts)).removesuffix(".__init__")


SOURCES = {p.relative_to(PACKAGE).as_posix(): p.read_bytes() for p in sorted(PACKAGE.rglob("*.py"))}
MODULES = set(map(name_of, SOURCES))


def layer_of(module):
    return LAYERS.index([*module.split("."), "__init__"][1])


def imported_by(path, source):
    """Give the modules of refalpy that the source imports, inside functions too, seams aside."""
    package = ".".join(("refalpy", *Path(path).parent.parts))
    found = set()
    for statement in ast.walk(WithoutTypeChecking().visit(ast.parse(source))):
        if isinstance(statement, ast.Import):
            found.update(alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            base = resolve_name("." * statement.level + (statement.module or ""), package)
            names = [f"{base}.{alias.name}" for alias in statement.names]
            found.update(name if name in MODULES else base for name in names)
    seams = tuple(target for module, target in SEAMS if module == name_of(path))
    return {name for name in found & MODULES if not name.startswith(seams)}


def upward_imports(path, source):
    return {name for name in imported_by(path, source) if layer_of(name) > layer_of(name_of(path))}


def circle_in(sources):
    graph = {name_of(path): imported_by(path, source) for path, source in sources.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def patches(source):
    """Give the attributes that the source sets on classes which it imports."""
    nodes = list(ast.walk(ast.parse(source)))
    imported = {a.asname or a.name for n in nodes if isinstance(n, ast.ImportFrom) for a in n.names}
    classes = {name for name in imported if name.lstrip("_")[:1].isupper() and not name.isupper()}
    found = []
    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            owner = node.value
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "setattr":
            owner = node.args[0]
        else:
            continue
        if getattr(owner, "id", "") in classes:
            found.append(ast.unparse(node))
    return found


def test_no_module_imports_from_a_later_layer():
    assert [(p, name) for p, source in SOURCES.items() for name in upward_imports(p, source)] == []


def test_no_modules_import_each_other_in_a_circle():
    assert circle_in(SOURCES) == []


def test_no_module_patches_a_class_of_another():
    assert [(path, patch) for path, source in SOURCES.items() for patch in patches(source)] == []


@pytest.mark.parametrize(
    ("path", "source", "target"),
    [
        ("model/tree.py", "from ..engine.ranges import Plan", "refalpy.engine.ranges"),
        ("model/tree.py", "def f():\n from .. import engine", "refalpy.engine"),
        ("engine/__init__.py", "from refalpy import R", "refalpy"),
        ("world/x.py", "if TYPE_CHECKING: import refalpy\nelse: from .. import dsl", "refalpy.dsl"),
        ("trees.py", "import refalpy.notebook.lexer", "refalpy.notebook.lexer"),
    ],
)
def test_the_check_sees_each_form_of_import(path, source, target):
    assert upward_imports(path, source) == {target}


def test_the_checks_see_a_circle_and_a_patch():
    assert circle_in({"vars.py": "from . import dsl", "dsl.py": "def f(): from .vars import x"})
    assert len(patches("from .a import Word\nWord.f = g\nsetattr(Word, 'h', g)")) == 2

"""Imports point one way: a module imports from its own layer and from those before it."""

import ast
from fnmatch import fnmatch
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "refalpy"

VALUES, ENGINES, FRONT_ENDS, TOOLS = range(4)
# A name covers the modules under it, and the first that fits counts.
LAYERS = {
    "notebook": TOOLS,
    "cli": TOOLS,
    "__main__": TOOLS,
    "__init__": FRONT_ENDS,
    "dsl": FRONT_ENDS,
    "_notation": FRONT_ENDS,
    "_evaluation": FRONT_ENDS,
    "_boxes": FRONT_ENDS,
    "_pickling_errors": VALUES,
    "_pickling*": FRONT_ENDS,
    "_process": FRONT_ENDS,
    "_steps": FRONT_ENDS,
    "operators": FRONT_ENDS,
    "vars": FRONT_ENDS,
    "trees": FRONT_ENDS,
    "source": FRONT_ENDS,
    "library": FRONT_ENDS,
    "engine": ENGINES,
    "_*": VALUES,
}


def layer_of(module):
    top = [*module.split("."), "__init__"][1]
    return next((layer for name, layer in LAYERS.items() if fnmatch(top, name)), None)


class WithoutTypeChecking(ast.NodeTransformer):
    """An annotation may name a later layer, since it ties nothing together at run time."""

    def visit_If(self, statement):
        if ast.unparse(statement.test) == "TYPE_CHECKING":
            statement.body = []
        return self.generic_visit(statement)


def imported_by(source, package):
    """Yield each module of refalpy that the source imports, inside functions as well."""
    for statement in ast.walk(WithoutTypeChecking().visit(ast.parse(source))):
        if isinstance(statement, ast.Import):
            yield from (a.name for a in statement.names if a.name.split(".")[0] == "refalpy")
        elif isinstance(statement, ast.ImportFrom):
            base = resolve_name("." * statement.level + (statement.module or ""), package)
            if base == "refalpy":
                yield from (submodule_or_package(alias.name) for alias in statement.names)
            elif base.startswith("refalpy."):
                yield base


def submodule_or_package(name):
    present = {path.name.removesuffix(".py") for path in PACKAGE.iterdir()}
    return f"refalpy.{name}" if name in present else "refalpy"


def wrong_imports(path, source):
    parts = ("refalpy", *Path(path).with_suffix("").parts)
    own = layer_of(".".join(parts))
    assert own is not None, f"{path} is in no layer: add it to LAYERS"
    targets = imported_by(source, ".".join(parts[:-1]))
    return [target for target in targets if layer_of(target) is None or layer_of(target) > own]


@pytest.mark.parametrize("path", sorted(str(p.relative_to(PACKAGE)) for p in PACKAGE.rglob("*.py")))
def test_a_module_imports_nothing_from_a_later_layer(path):
    assert wrong_imports(path, (PACKAGE / path).read_bytes()) == []


@pytest.mark.parametrize(
    ("path", "source", "target"),
    [
        ("_tree.py", "from .engine.ranges import Plan", "refalpy.engine.ranges"),
        ("_tree.py", "def f():\n from . import engine", "refalpy.engine"),
        ("engine/machine/x.py", "from ..._notation import y", "refalpy.notation"),
        ("engine/__init__.py", "from refalpy import R", "refalpy"),
        ("_tree.py", "if TYPE_CHECKING: import refalpy\nelse: from . import dsl", "refalpy.dsl"),
        ("trees.py", "import refalpy.notebook.views", "refalpy.notebook.views"),
    ],
)
def test_the_check_sees_each_form_of_import(path, source, target):
    assert wrong_imports(path, source) == [target]


def test_a_module_in_no_layer_is_refused():
    with pytest.raises(AssertionError, match="in no layer"):
        wrong_imports("stray.py", "")

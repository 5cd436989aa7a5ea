"""The code in the README, the docs and the docstrings runs, and prints what it says."""

import doctest
import importlib
import re
import sys
import types
from pathlib import Path
from types import FunctionType

import pytest

import refalpy

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

PACKAGE = Path(refalpy.__file__).parent
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


def text_of(page):
    return page.read_text(encoding="utf-8")


def check(examples):
    report = []
    runner = doctest.DocTestRunner(optionflags=OPTIONS, verbose=False)
    assert not runner.run(examples, out=report.append, clear_globs=False).failed, "".join(report)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name
)
def test_code_blocks_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = types.ModuleType("page")  # Dataclasses and pickles look their module up by name.
    monkeypatch.setitem(sys.modules, "page", module)
    text = text_of(page)
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        line = text.count("\n", 0, block.start(2))
        if language == "python":
            exec(compile("\n" * line + code, str(page), "exec"), vars(module))
        else:
            examples = doctest.DocTestParser().get_doctest(code, {}, page.name, str(page), line)
            examples.globs = vars(module)
            check(examples)


def anchors_of(page):
    prose = re.sub(r"```.*?```", "", text_of(page), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text_of(page), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of(PAGES[0])] == []


def test_each_public_module_lists_its_names():
    table = text_of(ROOT / "docs" / "notation.md").partition("## Public modules")[2]
    modules = re.findall(r"^\| `(refalpy[\w.]*)`", table, re.MULTILINE)
    assert "refalpy" in modules
    for module in map(importlib.import_module, modules):
        assert [name for name in module.__all__ if not hasattr(module, name)] == []


@pytest.mark.parametrize("name", MODULES_WITH_EXAMPLES)
def test_docstring_examples_run(name):
    module = importlib.import_module(name)
    finder = doctest.DocTestFinder()
    # Public names give "refalpy" as their module, so the finder would pass them over.
    renamed = [
        value
        for value in vars(module).values()
        if isinstance(value, type | FunctionType)
        and value.__module__ != name
        and re.search(
            rf"^(class|def) {value.__name__}\b", text_of(Path(module.__file__)), re.MULTILINE
        )
    ]
    found = finder.find(module)
    for cls in renamed:
        found += finder.find(cls, module=False, globs=vars(module))
    assert any(docstring.examples for docstring in found)
    for docstring in found:
        check(docstring)

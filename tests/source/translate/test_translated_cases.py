"""The recorded cases and the workloads give the same results after translation."""

import ast
from functools import cache
from importlib import import_module

import pytest
from refal5 import cases
from translating import ROOT, imported, quiet, ruff_complaints, run, translation

from refalpy import Environment, Function, R, load, loads
from refalpy.library import Prout, Step

PROGRAMS = cases.program_cases()
WORKLOADS = sorted((ROOT / "benchmarks" / "workloads").glob("*.ref"))


@cache
def program_text(*paths):
    return translation(*[(path.name, path.read_text("utf-8")) for path in paths]).text


def program_texts():
    return [program_text(*case.paths) for case in PROGRAMS]


@cache
def matching_text():
    return translation(
        "\n".join(
            f"F{n} {body}\n$ENTRY Case{n} {{ = (<F{n} {argument}>) ({result}); }}"
            for n, (body, argument, result) in enumerate(cases.matching_cases())
        )
    ).text


@cache
def library_text():
    rows = enumerate(cases.library_cases())
    return translation("\n".join(f"$ENTRY Case{n} {{ = {row[0]}; }}" for n, row in rows)).text


def test_matching_cases():
    module = imported(matching_text())
    for n, row in enumerate(cases.matching_cases()):
        found, expected = getattr(module, f"Case{n}")()
        assert repr(found) == repr(expected), row


def test_library_cases(tmp_path, monkeypatch):
    module = imported(library_text())
    for n, (expression, result) in enumerate(cases.library_cases()):
        (tmp_path / str(n)).mkdir()
        monkeypatch.chdir(tmp_path / str(n))
        case = getattr(module, f"Case{n}")
        if result == cases.ERROR:
            assert run(case)[1] == "fails", expression
        else:
            expected = str(loads(f"$ENTRY Result {{ = {result}; }}").Result())
            with Environment(**quiet()):
                assert str(case()) == expected, expression


@pytest.mark.parametrize("case", PROGRAMS, ids=lambda case: case.name)
def test_programs(case):
    module = imported(program_text(*case.paths))
    start = getattr(module, "GO", None) or module.Go
    assert cases.run_program(start, case.stdin) == (case.stdout, case.exit)


@pytest.mark.parametrize("path", WORKLOADS, ids=lambda path: path.stem)
def test_workloads_print_the_same_in_as_many_steps(path):
    def outcome(start):
        return run(Function("Counted").define(R() ^ R(start[()], Prout[Step[()]])), "", ["4"])

    expected = outcome(load(path).Go)
    assert expected[1] == 0
    assert outcome(imported(program_text(path)).Go) == expected


def test_the_translations_pass_ruff(tmp_path):
    texts = [matching_text(), library_text(), *program_texts(), *map(program_text, WORKLOADS)]
    assert ruff_complaints(tmp_path, texts) == ""


def test_the_translations_import_only_public_names():
    texts = [library_text(), *program_texts()]
    for node in [node for text in texts for node in ast.walk(ast.parse(text))]:
        if isinstance(node, ast.ImportFrom) and node.module != "refalpy.vars":
            assert "._" not in node.module
            public = import_module(node.module).__all__
            assert [each.name for each in node.names if each.name not in public] == []

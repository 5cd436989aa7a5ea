"""Translating source, and running and linting what comes out."""

import io
import subprocess
import sys
import types
from pathlib import Path

import pytest

from refalpy import Environment, ProgramExit, RefalError
from refalpy.source.module import Options
from refalpy.source.parser import parse_module
from refalpy.source.translate import translate

ROOT = Path(__file__).parents[3]


def translation(*texts, **options):
    """Each text is a file's, or a pair of its name and its text."""
    options = Options(**options)
    files = [text if isinstance(text, tuple) else ("main.ref", text) for text in texts]
    return translate([parse_module(text, file, options) for file, text in files], options)


def imported(text):
    module = types.ModuleType("translated")
    exec(compile(text, "translated.py", "exec"), vars(module))
    return module


def translated(*texts):
    return imported(translation(*texts).text)


def quiet(stdin=""):
    return {"stdin": io.StringIO(stdin), "stdout": io.StringIO(), "stderr": io.StringIO()}


def run(function, stdin="", arguments=()):
    """Give a program's output and its exit code."""
    streams = quiet(stdin)
    code = 0
    try:
        with Environment(**streams, arguments=list(arguments)):
            function()
    except ProgramExit as ended:
        code = ended.code
    except RefalError:
        code = "fails"
    return streams["stdout"].getvalue(), code


def ruff_complaints(folder, texts):
    """Lint by ruff's default rules, then by this project's."""
    pytest.importorskip("ruff")
    for number, text in enumerate(texts):
        (folder / f"module_{number}.py").write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "ruff", "check", "-n", "--output-format=concise", str(folder)]
    said = ""
    for options in (["--isolated"], ["--config", str(ROOT / "pyproject.toml")]):
        done = subprocess.run(command + options, capture_output=True, text=True, check=False)
        said += done.stdout.replace("All checks passed!\n", "") + done.stderr
    return said

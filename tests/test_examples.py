"""Each example runs as a user runs it."""

import ast
import difflib
import json
import os
import runpy
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import refalpy

EXAMPLES = Path(__file__).parent.parent / "examples"

UNTIDY = """\
# café
class Box(object):
    def has(self, key):
        if not key in getattr(self, "keys"):
            return False
        return True
def count(items, limit):
    seen = dict()
    for i in range(0, limit if limit else 3):
        if i:
            if i in set([1, 2]):
                if i % 2:
                    seen[i] = "é"
                else:
                    seen[i] = getattr(items, "__len__")()
    return seen
box = Box()
box.keys = "ab"
answers = box.has("a"), box.has("c"), count("xyz", 0), count("", 2)
"""
UNTIDY_CHANGES = [
    "-class Box(object):",
    "+class Box:",
    "-        if not key in getattr(self, 'keys'):",
    "-            return False",
    "-        return True",
    "+        return key in self.keys",
    "-    seen = dict()",
    "-    for i in range(0, limit if limit else 3):",
    "-        if i:",
    "-            if i in set([1, 2]):",
    "-                if i % 2:",
    "-                    seen[i] = 'é'",
    "-                else:",
    "-                    seen[i] = getattr(items, '__len__')()",
    "+    seen = {}",
    "+    for i in range(limit or 3):",
    "+        if i and i in {1, 2}:",
    "+            seen[i] = 'é' if i % 2 else getattr(items, '__len__')()",
]


def run(example, *arguments):
    # The examples must import the refalpy that is under test, wherever that is.
    home = [str(Path(refalpy.__file__).parent.parent), os.environ.get("PYTHONPATH")]
    return subprocess.run(
        [sys.executable, EXAMPLES / example, *arguments],
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, "PYTHONUTF8": "1", "PYTHONPATH": os.pathsep.join(filter(None, home))},
    )


def output(example, *arguments):
    done = run(example, *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_palindromes():
    assert output("palindromes.py") == [
        "revolver: not a palindrome",
        "Never odd or even: a palindrome",
        "А роза упала на лапу Азора: a palindrome",
    ]
    assert output("palindromes.py", "Ab, ba!") == ["Ab, ba!: a palindrome"]


def test_differentiate():
    assert output("differentiate.py") == [
        "d/dx ((x ^ 3) + (5 * x)) = ((3 * (x ^ 2)) + 5)",
        "d/dx (x * x) = (2 * x)",
        "d/dx sin(x ^ 2) = ((2 * x) * cos(x ^ 2))",
        "d/dx (exp(2 * x) * y) = ((2 * exp(2 * x)) * y)",
    ]


def test_tokenise():
    assert output("tokenise.py") == [
        "(Keyword if) (Name width) (Sign '>=') (Number 12.5) (Sign ':') "
        "(Name label) (Sign '=') (Text 'too wide')"
    ]
    assert output("tokenise.py", "a1 # b\n7.x") == ["(Name a1) (Number 7) (Sign '.') (Name x)"]


def test_tokenise_reports_what_it_cannot_read():
    done = run("tokenise.py", "x = 'open")
    assert (done.returncode, done.stderr) == (1, 'tokenise: no token starts at "\'open"\n')


@pytest.mark.parametrize(
    "content",
    [
        UNTIDY.encode(),
        UNTIDY.encode("utf-8-sig"),
        UNTIDY.replace("\n", "\r\n").rstrip().encode(),
        UNTIDY.replace("café", "coding: latin-1").encode("latin-1"),
    ],
    ids=["plain", "mark", "crlf", "declared"],
)
def test_simplify_prints_a_diff(tmp_path, content):
    path = tmp_path / "untidy.py"
    path.write_bytes(content)
    old, new, *diff = output("simplify_python.py", path)
    assert (old, new) == (f"--- {path}", f"+++ {path} (simplified)")
    assert [line for line in diff if line[0] in "+-"] == UNTIDY_CHANGES
    assert path.read_bytes() == content


def test_simplify_names_each_bad_file_and_goes_on(tmp_path):
    contents = {
        "syntax.py": b"\ndef f(:\n",
        "latin.py": UNTIDY.encode("latin-1"),
        "wide.py": UNTIDY.encode("utf-16"),
        "binary.py": b"\x00\x01\x02",
        "codec.py": b"# coding: nonesuch\n",
        "deep.py": b"x = " + b"-" * 100_000 + b"1\n",
        "good.py": b"n = dict()\n",
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    *bad, _ = paths = [tmp_path, tmp_path / "missing.py", *map(tmp_path.joinpath, contents)]
    done = run("simplify_python.py", *paths)
    assert (done.returncode, done.stdout.splitlines()[3:]) == (1, ["-n = dict()", "+n = {}"])
    problems = done.stderr.splitlines()
    assert len(problems) == len(bad)
    assert all(line.startswith(f"{path}:") for line, path in zip(problems, bad, strict=True))
    assert problems[2].startswith(f"{tmp_path / 'syntax.py'}:2: ")
    assert "save the file as UTF-8" in problems[4]


@pytest.fixture(scope="module")
def simplified():
    return runpy.run_path(EXAMPLES / "simplify_python.py")["simplified"]


def names_after(module):
    names = {"__name__": "simplified"}
    exec(compile(module, "module.py", "exec"), names)
    return names


def test_simplified_code_gives_the_same_answers(simplified):
    module = ast.parse(UNTIDY)
    assert names_after(simplified(module))["answers"] == names_after(module)["answers"]


@pytest.mark.parametrize(
    "source", ["dict = list", "def f(dict): pass", "from m import *", "class dict: pass"]
)
def test_simplify_leaves_a_builtin_alone_that_may_be_rebound(simplified, source):
    module = ast.parse(f"{source}\nx = dict()")
    assert simplified(module) is module


def test_simplified_modules_of_the_standard_library_still_work(simplified):
    def load(library):
        module = ast.parse(Path(library.__file__).read_bytes())
        new = simplified(module)
        assert new is not module
        return names_after(new)

    text = "one 'two three' four # five"
    assert load(shlex)["split"](text, comments=True) == ["one", "two three", "four"]
    assert load(textwrap)["wrap"](text, 9) == textwrap.wrap(text, 9)
    assert load(difflib)["SequenceMatcher"](None, "abcd", "bcde").ratio() == 0.75


def test_audit_json(tmp_path):
    *problems, redacted = output("audit_json.py")
    assert problems == [
        "/services/0: web has no fixed version",
        "/services/0: web lists a port twice",
        "/services/1/env/0: DB_PASSWORD is a secret in plain text",
    ]
    assert json.loads(redacted)["services"][1]["env"] == [{"name": "DB_PASSWORD", "value": None}]
    path = tmp_path / "own.json"
    path.write_text('{"value": "x", "id": 1, "name": "A_TOKEN"}')
    assert output("audit_json.py", path)[1] == '{"value": null, "id": 1, "name": "A_TOKEN"}'
    path.write_text("{")
    done = run("audit_json.py", path)
    assert (done.returncode, done.stderr.startswith(f"audit_json: {path}: ")) == (1, True)


def test_peephole():
    assert output("peephole.py") == [
        "16 instructions became 5:",
        *("load x", "dup", "store y", "label end", "return"),
    ]

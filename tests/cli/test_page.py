"""docs/command.md is true: its sessions print what it shows, and it has every option."""

import re
import shlex
from pathlib import Path

import pytest

from refalpy.cli.options import COMMANDS

PAGE = (Path(__file__).parent.parent.parent / "docs" / "command.md").read_text(encoding="utf-8")
PROMPT = re.compile(r"^(?:refal|  \.\.\.)> (.*\n)", re.MULTILINE)


def test_the_sessions(command, write):
    blocks = re.findall(r"^```(?:console|sh)\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)
    before, *steps = re.split(r"^\$ ", "".join(blocks), flags=re.MULTILINE)
    assert not before
    assert steps
    code = None
    for step in steps:
        line, shown = step.split("\n", 1)
        program, *words = shlex.split(line)
        if program == "cat":  # This is how the page gives a file.
            write(words[0], shown)
        elif line == "echo $?":
            assert shown == f"{code}\n"
        else:
            assert program == "refalpy"
            code, out, _ = command(*words, stdin="".join(PROMPT.findall(shown)), merge=True)
            assert out == PROMPT.sub("", shown)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_on_the_page(command, name):
    code, out, _ = command(name, "--help")
    assert code == 0
    assert f"## {name}\n" in PAGE
    assert [option for option in re.findall(r"--[a-z-]+", out) if f"`{option}" not in PAGE] == []

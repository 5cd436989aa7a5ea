"""Each lesson runs in a real kernel: as it is shipped, then with wrong answers and right ones."""

import json
import os
import re
import runpy
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import refalpy

FOLDER = Path(__file__).parents[2] / "examples" / "notebooks"
LESSONS = sorted(FOLDER.glob("*.ipynb"))
lasting = runpy.run_path(str(FOLDER.parents[1] / "tools" / "save_lessons.py"))["lasting"]
SOLUTION = re.compile(r"<details>\n<summary>Solution to (.*?)</summary>\n\n```\w+\n(.*?)```", re.S)

# A likely mistake in each solution: what is replaced, by what, and what the learner is then told.
MISTAKES = {
    "1.1": [
        ("e_middle, s_1", "e_middle, s_2", "expected  no match\n  got       a match"),
        ("R(s_1, e_middle, s_1)", "R(s_1) ^ s_1", "match takes a pattern, not a sentence"),
    ],
    "1.2": [
        ("@function", "", "put @function on the line before def Swap"),
        ("t_", "s_", "A bracketed term is no symbol"),
        (" | R(e_1) ^ e_1", "", "no sentence of Swap fits <Swap 'a'>"),
        ("^ e_1", "^ e_2", "your rules cannot be read"),
        ("^ e_1", "^ e_9", "NameError"),
        ("^ e_1", "^ Swap[e_1]", "no end after 20,000 steps"),
    ],
    "1.3": [("[Mirror[e_1]]", "[e_1]", "explain(Mirror[1, [2, 3]])")],
    "2.1": [('"="', "s_x", "got       a match with e.key = ‹nothing›")],
    "2.2": [("Squeeze[s_x, e_2]", "s_x, Squeeze[e_2]", "got       'aab'")],
    "2.3": [("[e_3, e_4]", "[e_3, s_x, e_4]", "out of the right side too")],
    "3.1": [("s_x, e_,", "s_x,", "may be far apart")],
    "3.2": [("s_x > s_n", "s_x < s_n", "got       2 1 3")],
    "3.3": [("| R(0, 0) ^ W.FizzBuzz", "", "R(0, 0) goes first")],
    "4.1": [("t.Value", "s.Value", "A value may be bracketed")],
    "4.2": [("t.Else, ", "t.Else, <Eval t.Env t.Else> : t.Early, ", "ZeroDivisionError")],
    "4.3": [("<Eval (e.Pairs) t.Value>", "t.Value", "Store the value")],
    "4.4": [(") e.Pairs) t.Body", ")) t.Body", "the closure's own environment")],
    "5.1": [("[e_, t_x, e_]", "[t_x]", "put e_ on both sides")],
    "5.2": [("t_a + t_b", "t_a", "got       [('push', 1)]")],
    "5.3": [("t_x", "items", "Put a t-variable")],
}


def cells_of(path):
    return nbformat.read(path, as_version=4).cells


def exercises_of(path):
    return [cell.metadata.exercise for cell in cells_of(path) if "exercise" in cell.metadata]


def answered(path):
    """Yield the lesson's code, with each mistake and then the solution in place of an exercise."""
    cells = cells_of(path)
    text = "\n".join(cell.source for cell in cells)
    solutions = dict(SOLUTION.findall(text))
    for cell in cells:
        if number := cell.metadata.get("exercise"):
            check = re.search(rf'^check\("{number}".*', text, re.M)[0]
            for old, new, _ in MISTAKES[number]:
                assert old in solutions[number]
                yield from (solutions[number].replace(old, new), check)
            yield from (solutions[number], check)
        elif cell.cell_type == "code" and not cell.source.startswith("check("):
            yield cell.source


def printed(cells, stream="stdout"):
    return [
        "".join(output.text for output in cell.outputs if output.get("name") == stream)
        for cell in cells
    ]


@pytest.fixture
def execute(tmp_path, monkeypatch):
    # The kernel must be this Python with this refalpy, whatever kernels the user has installed.
    kernel = tmp_path / "kernels" / "lesson"
    kernel.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "lesson"}))
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(Path(refalpy.__file__).parents[1]), prepend=os.pathsep)

    def run(sources):
        notebook = new_notebook(cells=list(map(new_code_cell, sources)))
        resources = {"metadata": {"path": str(FOLDER)}}
        client = nbclient.NotebookClient(notebook, kernel_name="lesson", resources=resources)
        return client.execute().cells

    return run


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_unsolved_and_tells_wrong_answers_from_right(path, execute):
    numbers = exercises_of(path)
    shipped = [cell.source for cell in cells_of(path) if cell.cell_type == "code"]
    cells = execute([*shipped, "%reset -f", *answered(path)])
    assert "".join(printed(cells, "stderr")) == ""
    saved = [cell.outputs for cell in cells_of(path) if cell.cell_type == "code"]
    for cell, outputs in zip(cells, saved, strict=False):
        assert lasting(cell.outputs) == outputs, "run: python tools/save_lessons.py"

    unsolved = "".join(printed(cells[: len(shipped)]))
    assert re.findall(r"Exercise (\S+) is not solved yet", unsolved) == numbers
    assert f"0 of {len(numbers)} solved. Still to do: {', '.join(numbers)}." in unsolved

    later = printed(cells[len(shipped) :])
    for number in numbers:
        *wrong, right = [text for text in later if text[2:].startswith(f"Exercise {number}")]
        for verdict, (_, _, advice) in zip(wrong, MISTAKES[number], strict=True):
            assert verdict.startswith("✗")
            assert advice in verdict
        assert right.startswith(f"✓ Exercise {number} is solved")
    assert later[-1].endswith("The lesson is complete.\n")


def test_every_exercise_is_tried():
    assert [number for path in LESSONS for number in exercises_of(path)] == list(MISTAKES)


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lessons_links_lead_to_files(path):
    cells = cells_of(path)
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([^)]+)\)", prose)
    assert links
    assert [link for link in links if not (FOLDER / link).exists()] == []

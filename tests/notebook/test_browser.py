"""The stepper and the workbench in real JupyterLab. `pytest -m browser` runs these."""

import subprocess
import sys

import nbformat
import pytest
from jupyter_lab import environment, run_notebook, serving

pytestmark = pytest.mark.browser

HOSTILE = "</div><script>window.hit=1</script><img src=x onerror=window.hit=1> $a$ &lt;"
CELLS = [
    f"""
from refalpy import R, explain, loads, stepper, trace, workbench
from refalpy.vars import e_1
program = loads('''
$ENTRY Pal {{ s.1 e.2 s.1 = <Pal e.2>; = True; s.1 = True; e.1 = False; }}
$ENTRY Same {{ e.1 = e.1; }}
''')
hostile = {HOSTILE!r}
""",
    "pal = stepper(program.Pal['abccba'])\npal",
    "stepper(program.Same[hostile], width=200)",
    "trace(program.Same[hostile], width=200)",
    "explain(R(e_1), '</div><script>')",
    "stepper(R(e_1, 'b'), 'ab', predict=True)",
    "workbench(R(e_1, 'b'), 'ab')",
    "print('position', pal.widget.position)",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    for name in "live.ipynb", "export.ipynb":
        nbformat.write(notebook, folder / name)
    return folder


@pytest.fixture(scope="module")
def page(browser, folder, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("home"), folder) as lab:
        page = run_notebook(browser, lab, "live.ipynb")
        yield page
        page.close()


@pytest.fixture
def pal(page, expect):
    stepper = page.get_by_role("group", name="Refal stepper").first
    stepper.get_by_role("slider", name="Step").fill("0")
    expect(stepper).to_contain_text("Step 1 of 4")
    return stepper


def button(stepper, name):
    return stepper.get_by_role("button", name=name)


def test_buttons_and_the_slider_move_through_the_steps(pal, expect):
    expect(pal.locator(".rf-leading")).to_have_text("«<Pal 'abccba'>»")
    expect(button(pal, "Back")).to_be_disabled()
    button(pal, "Forward").click()
    expect(pal.locator(".rf-leading")).to_have_text("«<Pal 'bccb'>»")
    expect(pal.locator(".rf-binding")).to_have_text(["s.1 = 'b'", "e.2 = 'cc'"])
    expect(pal.get_by_role("slider")).to_have_attribute("aria-valuetext", "Step 2 of 4")
    pal.get_by_role("slider").fill("4")
    expect(pal).to_contain_text("Done after 4 steps: True")
    expect(button(pal, "Forward")).to_be_disabled()
    button(pal, "Back").click()
    expect(pal).to_contain_text("sentence 2 of 4")


def test_play_runs_to_the_end_and_stops(pal, expect):
    button(pal, "Play").click()
    expect(pal).to_contain_text("Done after 4 steps")
    expect(button(pal, "Play")).to_be_visible()


def test_keys_step_and_do_not_reach_jupyterlab(page, pal, expect):
    pal.locator(".rf-page").click()
    page.evaluate("""() => {
        window.fired = [];
        jupyterapp.commands.commandExecuted.connect((_, { id }) => fired.push(id));
    }""")
    for key, label in [
        ("ArrowRight", "Step 2 of 4"),
        ("End", "End"),
        ("ArrowLeft", "Step 4 of 4"),
        ("Home", "Step 1 of 4"),
        ("PageDown", "End"),
    ]:
        page.keyboard.press(key)
        expect(pal.locator(".rf-label")).to_have_text(label)
    page.keyboard.press("Space")
    expect(button(pal, "Pause")).to_be_visible()
    page.keyboard.press("Space")
    expect(button(pal, "Play")).to_be_visible()
    for key in "a", "x", "m", "ArrowDown", "Home", "Tab", "Tab", "Tab", "Enter", "Space":
        page.keyboard.press(key)
    expect(pal.locator(".rf-label")).to_have_text("Step 3 of 4")  # Forward was pressed twice.
    assert page.evaluate("fired") == []
    # Chords are still JupyterLab's, and so is every key after Escape.
    page.keyboard.press("Control+b")
    page.wait_for_function("fired.includes('application:toggle-left-area')")
    pal.focus()
    page.keyboard.press("Escape")
    page.keyboard.press("ArrowDown")
    page.wait_for_function("fired.includes('notebook:move-cursor-down')")


def test_the_kernel_learns_the_position(page, pal, expect):
    pal.get_by_role("slider").fill("3")
    cell = page.locator(".jp-CodeCell").nth(len(CELLS) - 1)
    cell.locator(".cm-content").click()
    page.keyboard.press("Control+Enter")
    expect(cell.locator(".jp-OutputArea")).to_contain_text("position 3")


def test_markup_in_a_subject_stays_text(page, expect):
    outputs = page.locator(".jp-CodeCell .jp-OutputArea")
    stepper = outputs.nth(2).get_by_role("group")
    expect(stepper.locator(".rf-binding")).to_have_text(f"e.1 = '{HOSTILE}'")
    stepper.press("End")
    for view in stepper, outputs.nth(3):
        expect(view.locator(".rf-ending")).to_have_text(f"Done after 1 step: '{HOSTILE}'")
    expect(outputs.nth(4).locator(".refal")).to_contain_text("</div><script>")
    assert outputs.locator("script, img").count() == 0
    assert page.evaluate("window.hit") is None


def test_code_is_not_put_on_grey(page, expect):
    outputs = page.locator(".jp-CodeCell .jp-OutputArea")
    for view in outputs.nth(3), outputs.nth(4):
        expect(view.locator("code").first).to_have_css("background-color", "rgba(0, 0, 0, 0)")


def test_a_running_widget_hides_its_static_view(page, pal, expect):
    static = page.locator(".jp-CodeCell").nth(1).locator(".rf-trace")
    expect(static).to_be_attached()
    expect(static).to_be_hidden()


def test_a_prediction_is_revealed_by_a_key(page, expect):
    stepper = page.get_by_role("group", name="Refal stepper").nth(2)
    expect(stepper.get_by_text("is there")).to_be_hidden()
    stepper.press("Enter")
    expect(stepper.get_by_text("is there")).to_be_visible()


def test_the_workbench_answers_keys_with_no_network(page, expect):
    bench = page.get_by_role("group", name="Refal workbench")
    expect(bench.get_by_role("status")).to_have_text("✓ 1 match")
    cells = page.locator(".jp-Cell").count()
    bench.get_by_role("textbox", name="Pattern").press("End")
    page.keyboard.type(" e.bad")
    page.keyboard.press("Tab")
    page.keyboard.press("End")
    page.keyboard.type(" 'bb'")
    expect(bench.get_by_role("status")).to_have_text("✓ 3 matches")
    slider = bench.get_by_role("slider", name="Move")
    for key in "Home", "a", "x", "ArrowRight":
        slider.press(key)
    expect(bench.locator(".rf-moves .rf-label")).to_contain_text("Move 2 of")
    assert page.locator(".jp-Cell").count() == cells


def test_an_export_shows_the_static_view(browser, folder, tmp_path, expect):
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to=html", "export.ipynb"]
    subprocess.run(command, cwd=folder, env=environment(tmp_path), check=True)
    page = browser.new_page(offline=True)
    page.goto((folder / "export.html").as_uri())
    expect(page.locator(".rf-leading").first).to_be_visible()
    expect(page.locator(".rf-ending")).to_have_text(
        ["Done after 4 steps: True", *[f"Done after 1 step: '{HOSTILE}'"] * 2]
    )
    assert page.evaluate("window.hit") is None
    page.close()

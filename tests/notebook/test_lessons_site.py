"""The lessons as a JupyterLite site, in a Chromium that reaches only localhost."""

import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from jupyter_lab import PATIENCE, environment

pytestmark = pytest.mark.browser

TOOL = Path(__file__).parents[2] / "tools" / "build_lessons.py"


@pytest.fixture(scope="module")
def address(node_modules, tmp_path_factory):
    site, home = tmp_path_factory.mktemp("site"), tmp_path_factory.mktemp("home")
    command = [sys.executable, TOOL, site, "--pyodide", node_modules]
    subprocess.run(command, env=environment(home), check=True)
    handler = partial(SimpleHTTPRequestHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_lesson_runs_with_its_widgets(browser, address, expect):
    page = browser.new_page(viewport={"width": 1100, "height": 9000})
    page.set_default_timeout(PATIENCE * 1000)
    page.goto(f"{address}/lab/index.html?path=5-python-values.ipynb")
    expect(page.get_by_text("0 of 3 solved")).to_be_visible()  # It is saved in the lesson.
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_role("menuitem", name="Run All Cells", exact=True).click()
    expect(page.get_by_role("group", name="Refal stepper")).to_have_count(2)
    bench = page.get_by_role("group", name="Refal workbench")
    bench.get_by_role("textbox", name="Subject").fill("{'tags': [1, 2]}")
    expect(bench.get_by_role("status")).to_have_text("✓ 2 matches")
    expect(page.locator(".jp-CodeCell").last).to_contain_text("0 of 3 solved")
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    page.close()

"""The site in headless Chromium, which reaches only localhost. `pytest -m browser` runs these."""

import subprocess
import sys
from urllib.parse import urlencode

import pytest
from jupyter_lab import PATIENCE

from refalpy.notebook.playground.examples import EXAMPLES

pytestmark = pytest.mark.browser

HOSTILE = "</textarea><img src=x onerror=window.hit=1>"


@pytest.fixture(scope="module")
def address(node_modules):
    command = [sys.executable, "-m", "refalpy", "playground", "--offline", node_modules]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().split()[4]
        server.terminate()


def opened(browser, address, **options):
    page = browser.new_page(**options)
    page.set_default_timeout(PATIENCE * 1000)
    page.asked = []
    page.context.on("request", lambda request: page.asked.append(request.url))
    page.goto(address)
    page.locator(".rf-headline").wait_for()
    return page


@pytest.fixture(scope="module")
def page(browser, address):
    page = opened(browser, address, permissions=["clipboard-read", "clipboard-write"])
    page.locator(".cm-editor").first.wait_for()
    yield page
    assert all(url.startswith((address, "blob:")) for url in page.asked)
    assert page.evaluate("window.hit") is None
    page.close()


def enter(page, mode, source, text):
    page.get_by_role("tab", name=mode).click()
    for index, typed in (1, text), (0, source):
        # `fill` selects behind CodeMirror's back, and a repaint may undo that.
        page.get_by_role("textbox").nth(index).press("ControlOrMeta+a")
        page.keyboard.insert_text(typed) if typed else page.keyboard.press("Backspace")
    return page.locator(".rf-status")


def test_every_example_runs(page, expect):
    assert len(EXAMPLES) >= 12
    for title, _, source, _ in EXAMPLES:
        page.get_by_label("Examples").select_option(label=title)
        expect(page.get_by_role("textbox").first).to_contain_text(source.partition("\n")[0])
        expect(page.locator(".rf-workbench")).to_have_attribute("aria-busy", "false")
        expect(page.locator(".rf-status")).to_contain_text("✓")


def test_the_result_follows_the_keys(page, expect):
    status = enter(page, "Pattern", "e.1 s.x", "'abba'")
    expect(status).to_have_text("✓ 1 match")
    page.keyboard.type(" (")
    expect(page.locator(".cm-content .rf-error")).to_have_text("(")
    expect(page.get_by_role("textbox", name="Pattern")).to_have_attribute("aria-invalid", "true")
    page.keyboard.press("Backspace")
    page.keyboard.type("e.2")
    expect(page.get_by_label("Matches").locator("li")).to_have_count(4)
    tints = [
        page.locator(where).first.evaluate("each => getComputedStyle(each).backgroundColor")
        for where in (".cm-content .rf-v1", ".rf-matches .rf-v1 > span", ".cm-content .rf-v0")
    ]
    assert tints[0] == tints[1] != tints[2]


def test_the_keyboard_reaches_the_slider_and_the_tabs(page, expect):
    expect(enter(page, "Pattern", "e.1 s.x s.x", "'abb'")).to_have_text("✓ 1 match")
    for key in "Tab", "Tab", "Tab", "Tab", "Home", "ArrowRight":
        page.keyboard.press(key)
    expect(page.get_by_role("slider", name="Move")).to_be_focused()
    expect(page.locator(".rf-moves .rf-label")).to_contain_text("Move 2 of")
    expect(page.locator(".rf-moves .rf-cursor")).to_have_count(2)
    page.get_by_role("tab", name="Pattern").press("ArrowRight")
    expect(page.get_by_role("textbox", name="Program")).to_be_visible()


@pytest.mark.parametrize(
    ("mode", "source", "text"),
    [
        ("Program", "G { e.1 = 'a' <G e.1> }", "<G>"),
        ("Program", "G { e.1 = <G (e.1) e.1> }", "<G>"),
        ("Python", "sum(iter(int, 1))", ""),  # Only ending the worker stops this one.
    ],
)
def test_a_runaway_is_stopped_and_the_page_goes_on(page, expect, mode, source, text):
    expect(enter(page, mode, source, text)).to_contain_text("that does not end")
    expect(enter(page, "Pattern", "s.1", "1")).to_have_text("✓ 1 match")


def test_the_stop_button(page, expect):
    status = enter(page, "Python", "sum(iter(int, 1))", "")
    expect(status).to_have_text("Running…")
    page.get_by_role("button", name="Stop").click()
    expect(status).to_contain_text("Stopped. Change the text")
    expect(enter(page, "Python", "1 + 1", "")).to_have_text("✓ Done: 2")


PROGRAM = "$ENTRY Same { e.1 = e.1 } $ENTRY Deep { 0 e.1 = e.1; s.n e.1 = <Deep <- s.n 1> (e.1)> }"


@pytest.mark.parametrize("engine", ["machine", "vector"])
@pytest.mark.parametrize(("call", "terms"), [("Same['a' * 100_000]", 100_000), ("Deep[10_000]", 1)])
def test_long_and_deep_data_do_not_kill_pyodide(page, call, terms, engine):
    script = f"""
import gc, refalpy
size = len(refalpy.evaluate(refalpy.loads({PROGRAM!r}).{call}, engine={engine!r}))
gc.collect()
size
"""
    length = page.evaluate(
        """async (script) => {
            const { loadPyodide } = await import("./pyodide/pyodide.mjs");
            window.own ??= await loadPyodide();
            own.unpackArchive(await (await fetch("refalpy.zip")).arrayBuffer(), "zip");
            return own.runPython(script);
        }""",
        script,
    )
    assert length == terms


def test_a_link_carries_its_contents_as_text(page, expect, browser):
    subject = f"'{HOSTILE} & #ё😀'"
    enter(page, "Pattern", "s.1 e.2", subject)
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator("#notice")).to_have_text("The link is copied.")
    other = opened(browser, page.evaluate("navigator.clipboard.readText()"))
    expect(other.locator(".cm-content").nth(1)).to_have_text(subject)
    expect(other.locator(".rf-status")).to_have_text("✓ 1 match")
    assert other.locator("main img[src=x]").count() == 0 and other.evaluate("window.hit") is None
    other.close()


def test_a_links_python_runs_only_after_a_click(page, expect, address):
    source = "import builtins\nbuiltins.runs = getattr(builtins, 'runs', 0) + 1\nprint(runs)"
    page.goto(f"{address}#{urlencode({'mode': 'python', 'source': source, 'input': ''})}")
    expect(page.locator(".rf-held-back")).to_contain_text("came with the link")
    page.get_by_role("tab", name="Pattern").click()
    page.get_by_role("tab", name="Python").click()
    page.get_by_role("textbox", name="Subject").press("Space")
    expect(page.locator(".rf-workbench")).to_have_attribute("aria-busy", "false")
    expect(page.locator(".rf-status")).to_be_empty()
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_label("Output")).to_have_text("1")


def test_a_phone_in_the_dark_without_codemirror(browser, address, expect):
    page = browser.new_page(viewport={"width": 360, "height": 740}, color_scheme="dark")
    page.route("**/editor/**", lambda route: route.abort())
    page.goto(address)
    expect(enter(page, "Program", "F { e.1 = " + "(e.1) " * 30 + "<G> }", "<F>")).to_contain_text(
        "G"
    )
    expect(page.locator(".rf-editor pre .rf-error")).to_have_text("G")
    page.get_by_label("Examples").select_option(label="A derivative")
    expect(page.locator(".rf-status")).to_contain_text("Done")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("getComputedStyle(document.body).color") == "rgb(230, 232, 235)"
    page.close()

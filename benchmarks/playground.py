"""Time the playground's answers in headless Chromium. It needs the extra `browser`.

The exit code is 1 if a target is missed. The targets are a learner's patience, so they are times.
"""

import argparse
import shutil
import subprocess
import sys
import time
from importlib import import_module
from statistics import median
from typing import Any

from refalpy.notebook.playground.examples import EXAMPLES

KEYSTROKE_MS, RUNAWAY_MS = 100, 3000
RUNAWAYS = [
    ("Program", "G { e.1 = 'a' <G e.1> }", "<G>"),
    ("Program", "G { e.1 = <G e.1 e.1> }", "<G 1>"),
    ("Pattern", "e.1 e.2 e.3 e.4 e.5, e.1 e.2 e.3 e.4 : 0", "'" + "x" * 300 + "'"),
    ("Python", "while True: pass", ""),
    ("Python", "sum(iter(int, 1))", ""),
]
# From the key's event until the answer is in the page.
WATCH = """() => {
    const root = document.querySelector(".rf-workbench");
    addEventListener("keydown", (event) => {
        [window.began, window.took] = [event.timeStamp, 0];
    }, true);
    new MutationObserver(() => {
        if (root.ariaBusy === "false") window.took = performance.now() - window.began;
    }).observe(root, { attributeFilter: ["aria-busy"] });
}"""


def answer_to(page: Any, key: str) -> float:
    page.wait_for_selector(".rf-workbench[aria-busy=false]")
    page.keyboard.press(key)
    return float(page.wait_for_function("window.took").json_value())


def measure(page: Any) -> bool:
    page.evaluate(WATCH)
    slowest = {}
    for title, *_ in EXAMPLES:
        page.get_by_label("Examples").select_option(label=title)
        page.get_by_role("textbox").first.press("Control+End")
        times = [answer_to(page, key) for key in ("Space", "Backspace") * 5]
        slowest[title] = max(times)
        print(f"{title:30} median {median(times):4.0f} ms, slowest {max(times):4.0f} ms")
    stops = []
    for mode, source, text in RUNAWAYS:
        page.get_by_role("tab", name=mode).click()
        page.get_by_role("textbox").first.fill("")
        page.get_by_role("textbox").last.fill(text)
        page.get_by_role("textbox").first.fill(source + "?")
        stops.append(answer_to(page, "Backspace"))
        assert "does not end" in page.inner_text(".rf-status")
        print(f"{source:45} stopped in {stops[-1]:5.0f} ms")
    print(f"Targets: {KEYSTROKE_MS} ms for a keystroke, {RUNAWAY_MS} ms for a runaway")
    return max(slowest.values()) <= KEYSTROKE_MS and max(stops) <= RUNAWAY_MS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("offline", metavar="FOLDER", help="as for `refalpy playground --offline`")
    command = [
        sys.executable,
        "-m",
        "refalpy",
        "playground",
        "--offline",
        parser.parse_args().offline,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            if not (server.stdout and (said := server.stdout.readline())):
                return 1
            with import_module("playwright.sync_api").sync_playwright() as playwright:
                quiet = ["--disable-background-networking", "--disable-component-update"]
                browser = playwright.chromium.launch(
                    executable_path=shutil.which("chromium"), args=quiet
                )
                page, began = browser.new_page(), time.perf_counter()
                page.goto(said.split()[4])
                page.wait_for_selector(".rf-headline")
                print(f"Booted in {time.perf_counter() - began:.1f} s")
                return 0 if measure(page) else 1
        finally:
            server.terminate()


if __name__ == "__main__":
    sys.exit(main())

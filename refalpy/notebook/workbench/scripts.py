"""The workbench's own script and style, and the packages of others that a browser fetches."""

from __future__ import annotations

from ..common import asset, page_style

CDN = "https://cdn.jsdelivr.net"
PYODIDE = "314.0.8"
# CodeMirror, and all that it imports: each package's version and its module.
EDITOR = {
    "@codemirror/commands": ("6.11.2", "dist/index.js"),
    "@codemirror/language": ("6.13.1", "dist/index.js"),
    "@codemirror/state": ("6.7.6", "dist/index.js"),
    "@codemirror/streamparser": ("6.0.0", "dist/index.js"),
    "@codemirror/view": ("6.44.3", "dist/index.js"),
    "@lezer/common": ("1.5.7", "dist/index.js"),
    "@lezer/highlight": ("1.2.5", "dist/index.js"),
    "@marijn/find-cluster-break": ("1.0.4", "src/index.js"),
    "crelt": ("1.0.7", "index.js"),
    "style-mod": ("4.1.5", "src/style-mod.js"),
    "w3c-keyname": ("2.2.8", "index.js"),
}


def editor_on_cdn() -> dict[str, str]:
    return {name: f"{CDN}/npm/{name}@{version}/{file}" for name, (version, file) in EDITOR.items()}


def npm_packages() -> list[str]:
    """Give what `npm install` needs for use offline."""
    return [f"pyodide@{PYODIDE}", *(f"{name}@{version}" for name, (version, _) in EDITOR.items())]


def script(host: str) -> str:
    """A widget is one module, so the parts are joined and not imported."""
    return "\n".join(map(asset, ("workbench/editor.js", "workbench/workbench.js", host)))


def style() -> str:
    return page_style() + asset("workbench/workbench.css")

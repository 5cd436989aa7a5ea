"""The files of the site. None is run by the server that holds them."""

from __future__ import annotations

import io
import json
import zipfile
from pathlib import Path

from ..common import asset
from ..workbench.scripts import CDN, EDITOR, PYODIDE, editor_on_cdn, script, style
from ..workbench.starting import USUAL
from .examples import EXAMPLES

PACKAGE = Path(__file__).parents[2]
PYODIDE_FILES = (
    *("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm"),
    *("pyodide-lock.json", "python_stdlib.zip"),
)
_SHIPPED = (".py", ".ref", ".css", ".js", ".html")


class NoPyodide(ValueError):
    pass


def package_files() -> dict[str, bytes]:
    """Give this very refalpy, less what is compiled for this machine."""
    paths = sorted(path for path in PACKAGE.rglob("*") if path.suffix in _SHIPPED)
    return {path.relative_to(PACKAGE.parent).as_posix(): path.read_bytes() for path in paths}


def zipped(files: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, contents in files.items():
            archive.writestr(zipfile.ZipInfo(name), contents, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def pyodide_in(folder: Path) -> Path:
    """The folder may be Pyodide's own, or one in which npm has put it."""
    for each in folder / "node_modules" / "pyodide", folder / "pyodide", folder:
        if all((each / name).is_file() for name in PYODIDE_FILES):
            return each
    raise NoPyodide(f"{folder} does not hold Pyodide; `npm install pyodide@{PYODIDE}` fetches it")


def site_files(offline: Path | None) -> dict[str, bytes]:
    """Give each file by its path. Offline, CodeMirror is used only if it lies beside Pyodide."""
    files = {
        "index.html": asset("playground/index.html").encode(),
        "page.css": (style() + asset("playground/page.css")).encode(),
        "page.js": script("playground/page.js").encode(),
        "worker.js": asset("playground/worker.js").encode(),
        "refalpy.zip": zipped(package_files()),
    }
    pyodide, editor = f"{CDN}/pyodide/v{PYODIDE}/full/", editor_on_cdn()
    if offline is not None:
        home = pyodide_in(offline)
        files |= {f"pyodide/{name}": (home / name).read_bytes() for name in PYODIDE_FILES}
        modules = {name: home.parent / name / file for name, (_, file) in EDITOR.items()}
        pyodide, editor = "pyodide/", {}
        if all(path.is_file() for path in modules.values()):
            editor = {name: f"editor/{name.lstrip('@')}.js" for name in modules}
            files |= {editor[name]: path.read_bytes() for name, path in modules.items()}
    settings = {"pyodide": pyodide, "editor": editor, "texts": USUAL, "examples": EXAMPLES}
    return {**files, "settings.json": json.dumps(settings).encode()}

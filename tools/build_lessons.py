"""Build the lessons as a JupyterLite site, which needs no network once it is built.

Pyodide comes from npm. Its own packages are not there, so pure wheels from PyPI take their place.
"""

import argparse
import email
import json
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from hashlib import sha256
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from refalpy.notebook.playground.site import (
    PYODIDE_FILES,
    NoPyodide,
    package_files,
    pyodide_in,
    zipped,
)
from refalpy.notebook.workbench.scripts import PYODIDE

LESSONS = Path(__file__).parents[1] / "examples" / "notebooks"
FOR_THE_KERNEL = ("micropip", "ipython", "jedi")  # In the versions that Pyodide names.
FOR_WIDGETS = ("anywidget", "ipywidgets", "comm")  # In those of the extensions installed here.
UNNEEDED = ("widgetsnbextension", "jupyterlab-widgets", "pexpect", "ptyprocess")


def normal(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def add_wheels(folder: Path, lock: dict[str, Any]) -> None:
    wanted = [f"{name}=={lock['packages'][name]['version']}" for name in FOR_THE_KERNEL]
    wanted += [f"{name}=={metadata.version(name)}" for name in FOR_WIDGETS]
    target = ["--only-binary=:all:", "--platform=any", f"--python-version={lock['info']['python']}"]
    run(sys.executable, "-m", "pip", "download", "--quiet", "--dest", folder, *target, *wanted)
    version = metadata.version("refalpy")
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: refalpy\nVersion: {version}\n"
        "Requires-Dist: anywidget\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    files = {f"refalpy-{version}.dist-info/{name}": text.encode() for name, text in about.items()}
    (folder / f"refalpy-{version}-py3-none-any.whl").write_bytes(zipped(package_files() | files))


def lock_entry(wheel: Path) -> dict[str, Any]:
    """The kernel loads a package when a cell names one of its `imports`."""
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        path = next(name for name in names if re.fullmatch(r"[^/]*\.dist-info/METADATA", name))
        about = email.message_from_bytes(archive.read(path))
    needs = [need for need in about.get_all("Requires-Dist", []) if "extra ==" not in need]
    tops = {name.partition("/")[0].removesuffix(".py") for name in names}
    return {
        "name": normal(about["Name"]),
        "version": about["Version"],
        "file_name": wheel.name,
        "install_dir": "site",
        "package_type": "package",
        "sha256": sha256(wheel.read_bytes()).hexdigest(),
        "imports": sorted(filter(str.isidentifier, tops)),
        "depends": [normal(re.split(r"[^\w.-]", need)[0]) for need in needs],
    }


def assemble_pyodide(source: Path, folder: Path) -> None:
    folder.mkdir(parents=True)
    for name in PYODIDE_FILES:
        shutil.copy(source / name, folder)
    lock = json.loads((folder / "pyodide-lock.json").read_text("utf-8"))
    add_wheels(folder, lock)
    packages = {}
    for wheel in sorted(folder.glob("*.whl")):
        if (entry := lock_entry(wheel))["name"] in UNNEEDED:
            wheel.unlink()
        else:
            packages[entry["name"]] = entry
    for entry in packages.values():
        entry["depends"] = [name for name in entry["depends"] if name in packages]
    (folder / "pyodide-lock.json").write_text(json.dumps({**lock, "packages": packages}), "utf-8")


def run(*command: object, **options: Any) -> None:
    subprocess.run([*map(str, command)], check=True, **options)


def build(site: Path, pyodide: Path | None, work: Path) -> None:
    if pyodide is None:
        if (npm := shutil.which("npm")) is None:
            sys.exit("fetching Pyodide needs npm; or give a folder that holds it, by --pyodide")
        run(npm, "install", "--silent", "--ignore-scripts", "--prefix", work, f"pyodide@{PYODIDE}")
    lite = work / "lite"
    assemble_pyodide(pyodide_in(pyodide or work), lite / "static" / "pyodide")
    shutil.copytree(LESSONS, lite / "files", ignore=shutil.ignore_patterns(".*", "__*", "*.toml"))
    options = f"--output-dir={site}", "--no-sourcemaps"
    run(sys.executable, "-m", "jupyterlite_core", "build", *options, cwd=lite)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path, help="the folder to write")
    parser.add_argument("--pyodide", type=Path, metavar="FOLDER", help="one that holds it")
    arguments = parser.parse_args()
    site = arguments.site.resolve()
    if not find_spec("jupyterlite_pyodide_kernel"):
        sys.exit("building the lessons needs the extra `lessons` of refalpy")
    if site.is_file() or (any(site.glob("*")) and not (site / "jupyter-lite.json").exists()):
        sys.exit(f"{site} holds other files; name another folder")
    with tempfile.TemporaryDirectory() as work:
        try:
            build(site, arguments.pyodide, Path(work))
        except (NoPyodide, subprocess.CalledProcessError) as error:
            sys.exit(str(error))
    print(f"The lessons are in {site}. To try them: python -m http.server -b 127.0.0.1 -d {site}")


if __name__ == "__main__":
    main()

"""`refalpy playground`, as far as it needs no browser."""

import json
import socket
import subprocess
import sys
import zipfile
from http.client import HTTPConnection
from pathlib import Path


def test_the_built_site_holds_a_refalpy_that_runs(command):
    assert command("playground", "--build", "site") == (0, "", "")
    assert command("playground", "--build", "site").code == 0
    settings = json.loads(Path("site/settings.json").read_text())
    assert settings["pyodide"].startswith("https://cdn.jsdelivr.net/pyodide/")
    zipfile.ZipFile("site/refalpy.zip").extractall("unpacked")
    script = "import refalpy as r; print(r.compiled, r.workbench('s.1', 1))"
    said = subprocess.check_output([sys.executable, "-SEXutf8", "-c", script], cwd="unpacked")
    assert said.decode().split() == ["False", "s.1", "1", "✓", "1", "match"]


def test_mistakes_are_named_and_nothing_is_overwritten(command, write):
    write("mine/index.html", "my page")
    assert "would be overwritten" in command("playground", "--build", "mine").err
    assert [path.read_text() for path in Path("mine").iterdir()] == ["my page"]
    assert "does not hold Pyodide" in command("playground", "--offline", "mine").err
    assert command("playground", "--build", "mine/index.html").code == 1
    assert command("playground", "--port", "70000").code == 2
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "cannot serve on port" in command("playground", "--port", taken.getsockname()[1]).err


def test_the_server_gives_only_the_sites_files(python):
    address = python("-m", "refalpy", "playground").stdout.readline().decode().split()[4]
    for method, path, status in ("GET", "/", 200), ("GET", "/../x", 404), ("POST", "/", 501):
        connection = HTTPConnection(address.split("/")[2])
        connection.request(method, path)
        assert connection.getresponse().status == status
        connection.close()

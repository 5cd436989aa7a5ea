"""What the tests in a browser share."""

import subprocess

import pytest
from jupyter_lab import chromium

from refalpy.notebook.workbench.scripts import npm_packages


@pytest.fixture(scope="session")
def expect():
    from playwright.sync_api import expect

    return expect


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def node_modules(tmp_path_factory):
    """Pyodide and CodeMirror, in the versions that the site would take from the CDN."""
    folder = tmp_path_factory.mktemp("npm")
    command = ["npm", "install", "--silent", "--ignore-scripts", "--prefix", folder]
    subprocess.run([*command, *npm_packages()], check=True)
    return folder / "node_modules"

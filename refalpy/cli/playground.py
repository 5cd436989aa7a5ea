"""`refalpy playground`: write the workbench's site, or serve it on localhost."""

from __future__ import annotations

from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ..notebook.playground.site import NoPyodide, site_files
from .config import Config
from .console import CommandError, print_output, standard_output

# A browser refuses a module of any other type, and a system's own table may be wrong.
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".json": "application/json",
    ".wasm": "application/wasm",
}


def execute(config: Config) -> int:
    try:
        files = site_files(None if config.offline is None else Path(config.offline))
    except NoPyodide as error:
        raise CommandError(str(error)) from None
    if config.output is None:
        _serve(files, config.port)
    else:
        _write(files, Path(config.output))
    return 0


def _write(files: dict[str, bytes], folder: Path) -> None:
    taken = [name for name in files if (folder / name).exists()]
    if taken and not (folder / "refalpy.zip").exists():
        raise CommandError(f"{folder / taken[0]} would be overwritten; name another folder")
    for name, data in sorted(files.items(), key=lambda file: file[0] != "refalpy.zip"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def _serve(files: dict[str, bytes], port: int) -> None:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            name = urlsplit(self.path).path[1:] or "index.html"
            if name not in files:
                self.send_error(404)
                return
            self.send_response(200)
            self.send_header("Content-Type", _TYPES.get(Path(name).suffix, "application/zip"))
            self.send_header("Content-Length", str(len(files[name])))
            self.end_headers()
            with suppress(ConnectionError):  # The page was closed, or its worker stopped.
                self.wfile.write(files[name])

        def log_message(self, format: str, *args: Any) -> None:
            pass

    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), Handler)
    except OSError as error:
        raise CommandError(f"cannot serve on port {port}: {error.strerror}") from None
    with server:
        print_output(f"The playground is at http://127.0.0.1:{server.server_port}/ until Ctrl-C.")
        standard_output().flush()
        server.serve_forever()

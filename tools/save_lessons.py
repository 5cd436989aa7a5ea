"""Run the lessons, and save their outputs in them, so that they can be read without running."""

import re
from pathlib import Path
from typing import Any

import nbclient
import nbformat

FOLDER = Path(__file__).parents[1] / "examples" / "notebooks"
CELL_FILE = re.compile(r"[^\s>]*ipykernel_\d+.\d+\.py")
WIDGET = "application/vnd.jupyter.widget-view+json"


def lasting(outputs: list[Any]) -> list[Any]:
    """Keep what is the same at each run. A widget leaves the static view that stands in for it."""
    kept: list[Any] = []
    for output in outputs:
        data = output.get("data", {})
        for kind in data.keys() & {"text/html", "text/plain"}:
            data[kind] = re.sub(
                r"rf-stand-in-\w+", "rf-stand-in", CELL_FILE.sub("cell", data[kind])
            )
        if kept and "name" in output and kept[-1].get("name") == output["name"]:
            kept[-1]["text"] += output["text"]
        elif WIDGET not in data:
            kept.append(output)
    return kept


def main() -> None:
    formats: Any = nbformat
    for path in sorted(FOLDER.glob("*.ipynb")):
        notebook = formats.read(path, as_version=4)
        metadata = dict(notebook.metadata)
        resources = {"metadata": {"path": str(FOLDER)}}
        nbclient.NotebookClient(notebook, resources=resources, record_timing=False).execute()
        notebook.metadata = metadata
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.outputs = lasting(cell.outputs)
        formats.write(notebook, path)


if __name__ == "__main__":
    main()

"""What the views share."""

from importlib.resources import files
from importlib.util import find_spec
from typing import Any

from ..model.html import STYLE

TIMEOUT = 5  # Seconds. A view of a runaway must not hang the notebook.


def asset(path: str) -> str:
    """Read a style sheet or a script, by its path in this folder."""
    return files(__package__).joinpath(path).read_text(encoding="utf-8")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def page_style() -> str:
    """Give the rules for all that a widget may show of a run or a search."""
    sheets = "explain/explain.css", "trace/trace.css", "explain/pictures.css"
    return STYLE + "".join(map(asset, sheets))


def show_widget(widget: Any, html: str, text: str) -> None:
    """Publish two outputs, of which the widget hides the second once it runs. In one bundle the
    widget would win even where it cannot load, as in an export that is read offline."""
    from IPython import display

    publish: Any = display.publish_display_data
    if widget is not None:
        publish({**widget._repr_mimebundle_()[0], "text/plain": ""})
        html = f'<div class="rf-stand-in-{widget.key}">{html}</div>'
    publish({"text/html": html, "text/plain": text})


def require_widgets(what: str) -> None:
    if not find_spec("anywidget"):
        raise ModuleNotFoundError(f"{what} needs the extra `notebook` of refalpy", name="anywidget")

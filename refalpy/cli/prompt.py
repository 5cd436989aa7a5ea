"""Reading lines for `repl`: with editing and history at a terminal, plainly from elsewhere."""

from __future__ import annotations

import os
import sys
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ..model.errors import NoMatch
from ..world.environment import current_environment
from .endings import CommandError

if TYPE_CHECKING:
    from collections.abc import Iterator

HISTORY_LINES = 1000


def at_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def read_line(prompt: str) -> str | None:
    """Give None at the end of input."""
    sys.stdout.flush()
    if at_terminal():
        try:
            return input(prompt)
        except EOFError:
            print()
            return None
    world = current_environment()  # Entries and `Card` take their lines in turn.
    try:
        line = world._codec.to_host(world._read_line())
    except NoMatch as error:
        raise CommandError(str(error)) from None
    return line.removeprefix("\ufeff").rstrip("\r\n") if line else None


@contextmanager
def history() -> Iterator[None]:
    """Keep the lines typed at a terminal. Where that cannot be done, the session goes on."""
    if not at_terminal() or find_spec("readline") is None:
        yield
        return
    import readline

    path = os.environ.get("REFALPY_HISTORY", os.path.expanduser("~/.refalpy_history"))
    readline.set_history_length(HISTORY_LINES)
    readline.parse_and_bind("tab: tab-insert")  # Pasted programs are indented with tabs.
    with suppress(OSError):
        readline.read_history_file(path)
    try:
        yield
    finally:
        if os.path.isfile(path) or (path and not os.path.exists(path)):  # Never over a device.
            with suppress(OSError):
                readline.write_history_file(path)

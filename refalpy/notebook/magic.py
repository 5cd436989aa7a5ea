"""The `%%refal` cell magic."""

from __future__ import annotations

import sys
from typing import Any

from ..model.errors import SourceError
from ..source.module import Options
from .cells import Cells

_FLAGS = ("--classic", "--dotless", "--bytes")
# A cell may rebind a name and then use it, and a widget's callback may run between two cells.
_EVENTS = ("pre_run_cell", "post_run_cell")


def load_ipython_extension(ipython: Any) -> None:
    """Add `%%refal` to a shell. IPython calls this for `%load_ext refalpy`."""
    known = getattr(ipython.find_cell_magic("refal"), "__self__", None)
    if isinstance(known, _Magic):  # `%reload_ext` must not part functions from their callers.
        return
    magic = _Magic(ipython)
    ipython.register_magic_function(magic.refal, "cell", "refal")
    for event in _EVENTS:
        ipython.events.register(event, magic.between_cells)


class _Magic:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._cells = Cells(shell.user_ns, lambda file: bool(shell.compile.format_code_name(file)))

    def refal(self, line: str, cell: str) -> None:
        """Define the cell's Refal functions in the notebook's namespace.

        Usage: %%refal [--classic] [--dotless] [--bytes]

        --classic  refuse the extensions to Refal-5
        --dotless  read e1 and sX as variables
        --bytes    a byte of the source is a character

        The functions can call the notebook's own, in Refal or in Python, by name.
        Running the cell again updates their callers.
        """
        options = _options(line)
        # `execution_count` moves on before a cell runs in some versions, and after it in others.
        file = f"In[{len(self._shell.history_manager.input_hist_raw) - 1}]"
        try:
            warnings = self._cells.run("\n" + cell, file, options)  # Line 1 is `%%refal`.
        except SourceError as error:
            # IPython shows these lines in place of a traceback, and Run All still stops here.
            lines = str(error).splitlines()
            vars(error)["_render_traceback_"] = lines.copy
            raise
        for warning in warnings:
            print(warning, file=sys.stderr)

    def between_cells(self, _event: object) -> None:
        self._cells.unlink()


def _options(line: str) -> Options:
    from IPython.core.error import UsageError

    words = line.split()
    for word in words:
        if word not in _FLAGS:
            raise UsageError(
                f"%%refal has no option {word}; it takes {', '.join(_FLAGS)}, "
                "and the source starts on the next line"
            )
    return Options(
        classic="--classic" in words, dotless="--dotless" in words, bytes="--bytes" in words
    )

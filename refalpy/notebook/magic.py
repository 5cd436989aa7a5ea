"""The `%%refal` cell magic: Refal source that shares its names with a notebook's Python."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

from ..dsl import Definition, Function
from ..engine.machine import driver
from ..library.catalogue import BUILTIN_NAMES
from ..model.callees import Callee
from ..model.errors import DefinitionError, SourceError
from ..model.values import Expr
from ..notation.redefining import announce
from ..source.diagnostics import Diagnostic, did_you_mean, in_order
from ..source.lexer import Source
from ..source.lint import warnings_of
from ..source.module import SIMPLE, Dialect, Module, Options, library_hint
from ..source.session import Session

_FLAGS = ("--classic", "--dotless", "--bytes", "--simple")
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

    def refal(self, line: str, cell: str) -> Expr | None:
        """Define the cell's Refal functions in the notebook's namespace.

        Usage: %%refal [--classic] [--dotless] [--bytes] [--simple]

        --classic  refuse the extensions to Refal-5
        --dotless  read e1 and sX as variables
        --bytes    a byte of the source is a character
        --simple   the cell is in Simple Refal

        The functions can call the notebook's own, in Refal or in Python, by name.
        A call outside the functions is run, and its value shown.
        Running the cell again updates their callers.
        """
        options = _options(line)
        dialect = SIMPLE if "--simple" in line.split() else None
        # `execution_count` moves on before a cell runs in some versions, and after it in others.
        file = f"In[{len(self._shell.history_manager.input_hist_raw) - 1}]"
        definitions, expression = split_cell("\n" + cell, options, dialect)  # Line 1 is `%%refal`.
        try:
            for warning in self._cells.run(definitions, file, options, dialect):
                print(warning, file=sys.stderr)
            tokens = expression and self._cells.expression(expression, file, options, dialect)
        except SourceError as error:
            # IPython shows these lines in place of a traceback, and Run All still stops here.
            lines = str(error).splitlines()
            vars(error)["_render_traceback_"] = lines.copy
            raise
        return driver.evaluate(tuple(tokens), None, None) if expression else None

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


def split_cell(text: str, options: Options, dialect: Dialect | None) -> tuple[str, str]:
    """Part a cell's definitions from its expressions, by blanking each out of the other."""
    source = Source(text, "", options._replace(bytes=False), dialect)
    text, lexemes = source.text, source.lexemes()
    borders, depth, starts, in_expression = [0], 0, True, False
    for index, lexeme in enumerate(lexemes[: lexemes.index("")]):
        defines = lexeme[0] in "$;" or (lexeme[0].isalpha() and lexemes[index + 1] == "{")
        if not depth and (defines if in_expression else starts and lexeme[0] in "<('"):
            borders.append(source.offset(index))
            in_expression = not in_expression
        opens, closes = ("<([{", ">)]}") if in_expression else ("{", "}")
        depth = max(depth + (lexeme[0] in opens) - (lexeme[0] in closes), 0)
        starts = lexeme in ("}", ";")
    parts = [text[start:stop] for start, stop in pairwise([*borders, len(text)])]
    definitions, expression = (
        "".join(
            part if at % 2 == kept else re.sub(r"\S", " ", part) for at, part in enumerate(parts)
        )
        for kept in (0, 1)
    )
    return definitions, expression.rstrip()


def _in_python(name: str) -> str:
    return name.replace("-", "_")


class Cells(Session):
    """A name means what the namespace holds, whichever language put it there last."""

    def __init__(self, namespace: dict[str, object], is_cell: Callable[[str], bool]) -> None:
        super().__init__(Options(), self._value)
        self._namespace = namespace
        self._is_cell = is_cell  # Tells a cell of Python from a module, by the name of its file.

    def run(
        self, text: str, file: str, options: Options, dialect: Dialect | None = None
    ) -> list[Diagnostic]:
        """Define a cell's functions, and give its warnings. A `SourceError` changes nothing."""
        module = self.define(text, file, options, dialect)
        for name, function in module.functions.items():
            # `a-b` is `a_b` to Python, unless a function has that very name.
            if "-" not in name or _in_python(name) not in self.functions:
                self._namespace[_in_python(name)] = function
                announce(self._namespace, [_in_python(name)])
        return in_order([*self._unknown(module, options), *warnings_of(module)])

    def unlink(self) -> None:
        """Have each function look its callees up again when it is next used.

        A direct link, unlike a function that forwards, adds no step to a run or a trace.
        """
        for function, read in list(self._readers.items()):
            assert isinstance(function, Function)
            if function._read_first is not read:  # `F | ...` has given it other sentences.
                del self._readers[function]
            elif function._read is None:
                function._install(read, function._added)

    def _relink(self) -> None:
        self.unlink()

    def _value(self, name: str) -> object:
        held = self._namespace.get(_in_python(name))
        return None if "-" in name and held is self.functions.get(_in_python(name)) else held

    def _find(self, name: str) -> Callee | None:
        offered = self._offered(name)
        return super()._find(name) if offered is None else offered

    def _names(self) -> list[str]:
        names = super()._names()
        for name, value in list(self._namespace.items()):
            if not callable(value) or name.startswith("_"):  # IPython keeps outputs in `_1`, ...
                continue
            if not str(getattr(value, "__module__", "")).startswith(("IPython", "ipykernel")):
                with suppress(DefinitionError):  # Not every callable can be a primitive.
                    self._find(name)
                    names += {name: None, name.replace("_", "-"): None}
        return names

    def _superseded(self, name: str) -> Callee | None:
        """Take over a function of the notebook's own, but never an imported one or an alias."""
        held = self._value(name)
        if isinstance(held, Definition):
            held = held.function
        if (
            isinstance(held, Function)
            and held.name in (name, _in_python(name))
            and held.place is not None
            and self._is_cell(held.place.file)
        ):
            return held
        return self.functions.get(name)

    def _unknown(self, module: Module, options: Options) -> Iterator[Diagnostic]:
        scope = self._scope_for(options)
        for name, extern in module.externs.items():
            if self._lookup(name, scope) is None:
                known = [key for key, value in self._namespace.items() if callable(value)]
                hint = library_hint(name) or did_you_mean(name, [*known, *BUILTIN_NAMES])
                hint = hint or "define it in any cell, in Refal or in Python, before it is called"
                assert extern.place is not None
                message = f"the function {name} is not defined yet"
                yield Diagnostic(extern.place, message, hint, is_error=False)

"""Checking one module without linking it."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ..model.callees import RuleSet
from ..model.errors import SourceError
from .diagnostics import Diagnostic, in_order
from .dotless import dotless_warnings
from .files import read_text
from .names import Names
from .parser import read_definitions
from .reachability import unreachable

if TYPE_CHECKING:
    from collections.abc import Container

    from .module import Module, Options


def check_file(path: str | os.PathLike[str], options: Options) -> list[Diagnostic]:
    """Give the errors and warnings in the order of the text. `OSError` passes through."""
    file = os.fspath(path)
    names = Names(file, options)
    try:
        read_definitions(read_text(file, options), names)
    except SourceError as error:
        return error.diagnostics
    return in_order([*names.errors, *warnings_of(names.module, names.faulty)])


def warnings_of(module: Module, faulty: Container[object] = ()) -> list[Diagnostic]:
    found = []
    for function in module.functions.values():
        # What recovery made of a faulty function is not what its author meant.
        if isinstance(function, RuleSet) and function not in faulty:
            for sentence, earlier in unreachable(function.sentences):
                assert sentence.place is not None and earlier.place is not None
                message = "this sentence can never be reached"
                hint = f"the sentence at line {earlier.place.line} takes all that this one would"
                found.append(Diagnostic(sentence.place, message, hint, is_error=False))
    functions = [each for each in module.functions.values() if isinstance(each, RuleSet)]
    return found + dotless_warnings(functions)

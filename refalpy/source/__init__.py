"""Refal-5 source: loading files and text, and importing `.ref` files as modules."""

from __future__ import annotations

import builtins
import os
import sys
from collections.abc import Callable, Mapping

from .linker import Program, link, read_all
from .module import SIMPLE, Options

__all__ = ["Program", "install", "load", "loads", "uninstall"]


def load(
    *paths: str | os.PathLike[str],
    externs: Mapping[str, Callable[..., object]] | None = None,
    classic: bool = False,
    dotless: bool = False,
    encoding: str | None = None,
    bytes: bool = False,
) -> Program:
    """Read and link source files and compiled ones. `externs` fills `$EXTERN`s from Python.

    A `SourceError` holds the errors of all the files.
    """
    if not paths:
        raise TypeError("load needs at least one file")
    options = Options(classic=classic, dotless=dotless, encoding=encoding, bytes=bytes)
    return link(read_all(paths, options), externs)


def loads(
    text: str | builtins.bytes,
    *,
    externs: Mapping[str, Callable[..., object]] | None = None,
    classic: bool = False,
    dotless: bool = False,
    encoding: str | None = None,
    bytes: bool = False,
    simple: bool = False,
    file: str = "<string>",
) -> Program:
    """Read and link one module. Errors call it `file`. With `simple`, it is Simple Refal.

    >>> loads("$ENTRY Twice { e.X = e.X e.X; }").Twice("ab").text
    'abab'
    """
    from .files import decode
    from .parser import parse_module

    options = Options(classic=classic, dotless=dotless, encoding=encoding, bytes=bytes)
    if not isinstance(text, str):
        if not hasattr(text, "decode"):
            raise TypeError(f"loads takes source text, not {type(text).__name__}; load takes paths")
        text = decode(text, file, options)
    return link([parse_module(text, file, options, dialect=SIMPLE if simple else None)], externs)


def install(
    *,
    externs: Mapping[str, Callable[..., object]] | None = None,
    classic: bool = False,
    dotless: bool = False,
    encoding: str | None = None,
    bytes: bool = False,
) -> None:
    """Let `import name` find `name.ref`, where Python has no module of that name."""
    from .importer import Importer

    uninstall()
    options = Options(classic=classic, dotless=dotless, encoding=encoding, bytes=bytes)
    sys.meta_path.append(Importer(options, externs or {}))


def uninstall() -> None:
    """Remove the import hook. Modules that it has imported stay."""
    from .importer import Importer

    sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, Importer)]

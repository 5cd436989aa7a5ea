"""Refal-5 source: loading files and text, and importing `.ref` files as modules."""

from __future__ import annotations

import builtins
import os
import sys
from collections.abc import Callable, Mapping

from ..model.hints import TYPE_CHECKING
from .gathering import gather, read_all
from .linker import Program, as_callee, link, warn_of
from .module import SIMPLE, Folders, Options, search_path_of

if TYPE_CHECKING:
    from ..dsl import LeftSide

__all__ = ["Program", "install", "load", "loads", "parse_pattern", "uninstall"]


def load(
    *paths: str | os.PathLike[str],
    externs: Mapping[str, Callable[..., object]] | None = None,
    classic: bool = False,
    dotless: bool = False,
    encoding: str | None = None,
    bytes: bool = False,
    search_path: Folders = (),
) -> Program:
    """Read and link source files and compiled ones. `externs` fills `$EXTERN`s from Python.

    Modules that `*$FROM` lines name are found too, if need be in the folders of `search_path`.
    A `SourceError` holds the errors of all the files.
    """
    if not paths:
        raise TypeError("load needs at least one file")
    options = Options(classic, dotless, encoding, bytes, search_path=search_path_of(search_path))
    return warn_of(link(gather(read_all(paths, options), options, externs or ()), externs))


def loads(
    text: str | builtins.bytes,
    *,
    externs: Mapping[str, Callable[..., object]] | None = None,
    classic: bool = False,
    dotless: bool = False,
    encoding: str | None = None,
    bytes: bool = False,
    search_path: Folders = (),
    simple: bool = False,
    file: str = "<string>",
) -> Program:
    """Read and link one module. Errors call it `file`. With `simple`, it is Simple Refal.

    >>> loads("$ENTRY Twice { e.X = e.X e.X; }").Twice("ab").text
    'abab'
    """
    from .files import decode
    from .parser import parse_module

    options = Options(classic, dotless, encoding, bytes, search_path=search_path_of(search_path))
    if not isinstance(text, str):
        if not hasattr(text, "decode"):
            raise TypeError(f"loads takes source text, not {type(text).__name__}; load takes paths")
        text = decode(text, file, options)
    module = parse_module(text, file, options, dialect=SIMPLE if simple else None)
    return warn_of(link(gather([module], options, externs or ()), externs))


def parse_pattern(
    text: str, *, externs: Mapping[str, Callable[..., object]] | None = None
) -> LeftSide:
    """Read a pattern in Refal's spelling, with any conditions. It serves wherever `R(...)` does.

    Conditions may call the built-in functions, and those of `externs`.

    >>> from refalpy import match
    >>> match(parse_pattern("e.1 s.x s.x e.2"), "book")
    <Match e.1 = 'b'; s.x = 'o'; e.2 = 'k'>
    """
    from .session import Session

    if not isinstance(text, str):
        raise TypeError(f"parse_pattern takes source text, not {type(text).__name__}")
    offered = {name: as_callee(name, value) for name, value in (externs or {}).items()}
    return Session(Options(), offered.get).pattern(text, "<pattern>")


def install(
    *,
    externs: Mapping[str, Callable[..., object]] | None = None,
    classic: bool = False,
    dotless: bool = False,
    encoding: str | None = None,
    bytes: bool = False,
    search_path: Folders = (),
) -> None:
    """Let `import name` find `name.ref`, where Python has no module of that name."""
    from .importer import Importer

    uninstall()
    options = Options(classic, dotless, encoding, bytes, search_path=search_path_of(search_path))
    sys.meta_path.append(Importer(options, externs or {}))


def uninstall() -> None:
    """Remove the import hook. Modules that it has imported stay."""
    from .importer import Importer

    sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, Importer)]

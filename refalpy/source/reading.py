"""Modules from files. A file that cannot be opened raises `OSError`, as anywhere in Python."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from .files import decode, read_text
from .limits import MOST_BYTES
from .parser import parse_module

if TYPE_CHECKING:
    from .module import Module, Options

MAGIC = b"\x89RASL\r\n\x1a"


def read_module(path: str | os.PathLike[str], options: Options) -> Module:
    file = os.fspath(path)
    return parse_module(read_text(file, options), file, options)


def read_any(path: str | os.PathLike[str], options: Options) -> list[Module]:
    """Read a source file or a compiled one. It is opened once, since it may be a pipe."""
    file = os.fspath(path)
    with open(file, "rb") as stream:
        data = stream.read(MOST_BYTES + 1)
        if data.startswith(MAGIC) or file.lower().endswith(".rasl"):
            from .rasl import read_modules

            return read_modules(data + stream.read() if data.startswith(MAGIC) else data, file)
    return [parse_module(decode(data, file, options), file, options)]

"""Compiled programs. docs/stored-formats.md describes the format."""

from __future__ import annotations

from ..files import MAGIC, reject
from ..module import Module, Options
from .format import BYTES_FLAG, FormatError, needs_bytes, unwrap, wrap

__all__ = ["MAGIC", "disassemble", "needs_bytes", "read_modules", "write_modules"]

# Running a file needs neither the writer nor the listing, so each part is imported when used.


def write_modules(modules: list[Module], options: Options) -> bytes:
    """Give the file for unlinked modules."""
    from .writer import body_of

    try:
        return wrap(*body_of(modules), BYTES_FLAG if options.bytes else 0)
    except FormatError as reason:
        reject(modules[0].file, str(reason))


def read_modules(data: bytes, file: str) -> list[Module]:
    """Verify a file and give its modules, unlinked. `file` names it in errors."""
    from .reader import modules_in

    try:
        return modules_in(unwrap(data))
    except FormatError as reason:
        reject(file, str(reason))


def disassemble(modules: list[Module], optimised: bool = False) -> str:
    """List the portable instructions, or with `optimised` those that the machine runs."""
    from .disassembly import listing_of

    return listing_of(modules, optimised)

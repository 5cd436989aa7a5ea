"""Compiled programs. docs/stored-formats.md describes the format."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .format import BYTES_FLAG, MAGIC, IllFormed, Refusal, flags_of, unwrap, wrap

if TYPE_CHECKING:
    from ...model.errors import SourceError
    from ..module import Module, Options

__all__ = ["MAGIC", "disassemble", "needs_bytes", "read_modules", "write_modules"]

# Running a file needs neither the writer nor the listing, so each part is imported when used.


def write_modules(modules: list[Module], options: Options) -> bytes:
    """Give the file for unlinked modules."""
    from .writer import body_of

    try:
        return wrap(body_of(modules), BYTES_FLAG if options.bytes else 0)
    except Refusal as reason:
        raise _error(str(reason), modules[0].file) from None


def read_modules(data: bytes, file: str) -> list[Module]:
    """Verify a file and give its modules, unlinked. `file` names it in errors."""
    from .reader import modules_in

    try:
        return modules_in(unwrap(data))
    except Refusal as reason:
        raise _error(str(reason), file) from None
    except IllFormed as fault:
        message = f"the compiled file is ill-formed: it has {fault}; compile the source again"
        raise _error(message, file) from None


def needs_bytes(data: bytes) -> bool:
    """Tell whether a file was compiled with `--bytes`."""
    return bool(flags_of(data) & BYTES_FLAG)


def disassemble(modules: list[Module], optimised: bool = False) -> str:
    """List the portable instructions, or with `optimised` those that the machine runs."""
    from .disassembly import listing_of

    return listing_of(modules, optimised)


def _error(message: str, file: str) -> SourceError:
    from ..diagnostics import refusal

    return refusal(file, message)

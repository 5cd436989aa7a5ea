"""The stored format: a header, a row of numbers and a checksum, and the instruction set.

Stored files depend on these numbers: never change or reuse one.
"""

from __future__ import annotations

from enum import Enum
from struct import Struct
from zlib import crc32

from ..files import MAGIC
from ..module import LARGEST_NUMBER

VERSION = 2  # A file gets the lowest version that can hold it, so that older releases open it.
MAX_BODY = 64 * 2**20
BYTES_FLAG = 1

# Control.
STOP, SENTENCE, CONDITION, BLOCK, RETURN = range(5)
# Matching. The first six take from the left, and with RIGHT added from the right.
SYMBOL, TEXT, BRACKETS, SEALED, BIND, REPEAT = range(16, 28, 2)
RIGHT = 1
CLOSED, SEARCH, EMPTY = range(28, 31)
# Building.
NEW_SYMBOL, NEW_TEXT, NEW_BRACKETS, NEW_SEALED, CALL, APPLY, NEW_END = range(48, 55)
COPY, SPLICE, CLOSURE, FAILING_CLOSURE = range(55, 59)

# The kinds of row in the tables of functions and of symbols.
DEFINED, BOX, EXTERN, BUILTIN, SCOPED, FAILING = range(6)
NUMBER, WORD, REAL, FUNCTION, INTEGER = range(5)


class OperandKind(Enum):
    """What a number, or a few, after an instruction's code stand for."""

    RANGE, SYMBOL, TEXT, VARIABLE, FUNCTION, NAME, PLACE = range(7)


# Each instruction's name in a listing, and its operands.
FORMS: dict[int, tuple[str, list[OperandKind]]] = {
    STOP: ("stop", []),
    SENTENCE: ("sentence", [OperandKind.PLACE]),
    CONDITION: ("condition", []),
    BLOCK: ("block", []),
    RETURN: ("return", []),
    **{
        code + side: (f"{name}_{'right' if side else 'left'}", [OperandKind.RANGE, *operands])
        for code, name, operands in [
            (SYMBOL, "symbol", [OperandKind.SYMBOL]),
            (TEXT, "text", [OperandKind.TEXT]),
            (BRACKETS, "brackets", []),
            (SEALED, "sealed", []),
            (BIND, "bind", [OperandKind.VARIABLE]),
            (REPEAT, "repeat", [OperandKind.VARIABLE]),
        ]
        for side in (0, RIGHT)
    },
    CLOSED: ("closed", [OperandKind.RANGE, OperandKind.VARIABLE]),
    SEARCH: ("open", [OperandKind.RANGE, OperandKind.VARIABLE]),
    EMPTY: ("empty", [OperandKind.RANGE]),
    NEW_SYMBOL: ("symbol", [OperandKind.SYMBOL]),
    NEW_TEXT: ("text", [OperandKind.TEXT]),
    NEW_BRACKETS: ("brackets", []),
    NEW_SEALED: ("sealed", []),
    CALL: ("call", [OperandKind.FUNCTION]),
    APPLY: ("apply", []),
    NEW_END: ("end", []),
    COPY: ("copy", [OperandKind.VARIABLE]),
    SPLICE: ("splice", [OperandKind.VARIABLE]),
    CLOSURE: ("closure", [OperandKind.NAME, OperandKind.PLACE]),
    FAILING_CLOSURE: ("failing_closure", [OperandKind.NAME, OperandKind.PLACE]),
}

_HEADER = Struct("<8sHHI")  # Magic, version, flags, length of the body.
_CHECKSUM = Struct("<I")


class FormatError(Exception):
    """Why a file cannot be read or written, as a whole message."""


def ill_formed(fault: str) -> FormatError:
    """Make the error for a fault inside a file whose checksum is right."""
    return FormatError(f"the compiled file is ill-formed: it has {fault}; compile the source again")


def wrap(body: bytes, version: int, flags: int) -> bytes:
    if len(body) > MAX_BODY:
        raise FormatError(f"the compiled program would be larger than {MAX_BODY >> 20} MiB")
    data = _HEADER.pack(MAGIC, version, flags, len(body)) + body
    return data + _CHECKSUM.pack(crc32(data))


def needs_bytes(data: bytes) -> bool:
    """Tell whether a file was compiled with `--bytes`, without checking the file."""
    has_header = len(data) >= _HEADER.size and data.startswith(MAGIC)
    return has_header and bool(_HEADER.unpack_from(data)[2] & BYTES_FLAG)


def unwrap(data: bytes) -> bytes:
    """Check everything outside the body, and give the body."""
    if not data or not MAGIC.startswith(data[: len(MAGIC)]):
        if data[1:5] == MAGIC[1:5] or data[3:7] == MAGIC[1:5]:
            raise _damaged("its first bytes were changed, as by copying it as text")
        raise FormatError("this is not a program compiled by refalpy; compile its source")
    if len(data) < _HEADER.size + _CHECKSUM.size:
        raise _damaged("it is cut short")
    _, version, flags, length = _HEADER.unpack_from(data)
    end = _HEADER.size + length
    if len(data) != end + _CHECKSUM.size:
        how = "is cut short" if len(data) < end + _CHECKSUM.size else "goes on past its end"
        raise _damaged(f"it {how} ({len(data):,} bytes, not {end + _CHECKSUM.size:,})")
    if _CHECKSUM.unpack_from(data, end)[0] != crc32(memoryview(data)[:end]):
        raise _damaged("its checksum is wrong")
    # Every version has this frame, so damage is not mistaken for a newer version.
    if version > VERSION:
        raise FormatError(
            f"the compiled file has format version {version}, and this refalpy reads up to "
            f"{VERSION}; upgrade refalpy, or compile the source again"
        )
    if version == 0 or flags & ~BYTES_FLAG:
        raise ill_formed("an unknown version or flag")
    if length > MAX_BODY:
        raise FormatError(f"the compiled file is larger than {MAX_BODY >> 20} MiB")
    return data[_HEADER.size : end]


def _damaged(how: str) -> FormatError:
    return FormatError(f"the compiled file is damaged: {how}; compile the source again")


def pack_numbers(numbers: list[int]) -> bytes:
    """Seven bits to a byte, lowest first; the high bit says that more follow."""
    body = bytearray()
    for number in numbers:
        while number > 0x7F:
            body.append(number & 0x7F | 0x80)
            number >>= 7
        body.append(number)
    return bytes(body)


def unpack_numbers(body: bytes) -> list[int]:
    numbers = []
    low = shift = 0
    for byte in body:
        if byte > 0x7F:
            low |= (byte & 0x7F) << shift
            shift += 7
            if shift > 28:
                raise ill_formed("a number of more than 32 bits")
        elif shift:
            low |= byte << shift
            if low > LARGEST_NUMBER:
                raise ill_formed("a number of more than 32 bits")
            numbers.append(low)
            low = shift = 0
        else:
            numbers.append(byte)
    if shift:
        raise ill_formed("an unfinished number")
    return numbers

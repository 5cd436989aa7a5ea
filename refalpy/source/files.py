"""The one place where a file's bytes become text."""

from __future__ import annotations

import codecs
from typing import NoReturn

from ..model.errors import Place, SourceError
from ..world.streams import marked_encoding
from .module import MOST_BYTES, Options

MAGIC = b"\x89RASL\r\n\x1a"  # How a compiled file starts.


def reject(file: str, message: str, hint: str = "") -> NoReturn:
    """Raise the error for a fault of a whole file."""
    from .diagnostics import Diagnostic

    raise SourceError([Diagnostic(Place(file, 0), message, hint)]) from None


def check_size(size: int, file: str) -> None:
    if size > MOST_BYTES:
        reject(file, f"the source is larger than {MOST_BYTES >> 20} MiB", "split it into modules")


def read_text(path: str, options: Options) -> str:
    with open(path, "rb") as stream:
        return decode(stream.read(MOST_BYTES + 1), path, options)


def decode(data: bytes, file: str, options: Options) -> str:
    """A byte that does not fit is kept as a surrogate, since a comment may hold anything."""
    check_size(len(data), file)
    encoding = marked_encoding(data) or options.encoding
    if encoding is None and b"\0" in data[:2]:
        hint = "if it is UTF-16 without a byte-order mark, pass --encoding utf-16-le or utf-16-be"
        reject(file, "this is not a text file in UTF-8", hint)
    try:
        encoding = codecs.lookup(encoding or "utf-8").name
        if encoding.startswith(("utf-16", "utf-32")):
            # DOS tools add their Ctrl-Z as one byte, whatever the encoding.
            return (data.removesuffix(b"\x1a") if len(data) % 2 else data).decode(encoding)
        return data.decode("utf-8" if options.bytes else encoding, "surrogateescape")
    except LookupError:
        hint = "--encoding takes a name such as utf-8, cp1251, cp866 or koi8-r"
        reject(file, f"there is no text encoding {encoding}", hint)
    except UnicodeError as error:
        reject(file, f"the file is not valid {encoding}", f"{error}; check --encoding")

"""The one place where loading asks about files, and where a file's bytes become text.

The cache of compiled code trusts that a load depends on no file but through `read_bytes`, `is_file`
and `real_path`.
"""

from __future__ import annotations

import codecs
import os
from collections.abc import Callable, Iterable
from contextvars import ContextVar

from ..model.errors import Place, SourceError
from ..model.hints import Any, NoReturn, TypeAlias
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


def _contents(path: str) -> bytes:
    with open(path, "rb") as stream:
        data = stream.read(MOST_BYTES + 1)
        return data + stream.read() if data.startswith(MAGIC) else data


Answer: TypeAlias = bytes | bool | str | OSError
_QUESTIONS: dict[str, Callable[[str], Answer]] = {
    "contents": _contents,
    "is file": os.path.isfile,
    "real path": os.path.realpath,
}
_recording: ContextVar[Record | None] = ContextVar("recording", default=None)


class Record:
    """Inside `with`, each question about a file is noted in `asked`, and put only once."""

    def __init__(self) -> None:
        self.asked: dict[tuple[str, str], Answer] = {}
        self._known: dict[tuple[str, str], Answer] = {}

    def __enter__(self) -> None:
        self._token = _recording.set(self)

    def __exit__(self, *error: object) -> None:
        _recording.reset(self._token)

    def answer(self, question: str, path: str) -> Answer:
        if (question, path) not in self._known:
            try:
                self._known[question, path] = _QUESTIONS[question](path)
            except OSError as error:
                self._known[question, path] = error
        return self.asked.setdefault((question, path), self._known[question, path])


def _ask(question: str, path: str) -> Any:
    answer = (_recording.get() or Record()).answer(question, path)
    if isinstance(answer, OSError):
        raise answer
    return answer


def read_bytes(path: str) -> bytes:
    """Give a compiled file whole, and of any other enough to tell that it is too large."""
    return _ask("contents", path)  # type: ignore[no-any-return]


def is_file(path: str) -> bool:
    return bool(_ask("is file", path))


def real_path(path: str) -> str:
    return str(_ask("real path", path))


def places_to_look(name: str, suffixes: Iterable[str], file: str, options: Options) -> list[str]:
    """Give the paths for a name in a file: beside it, in the current folder, on the search path."""
    folders = dict.fromkeys([os.path.dirname(file), "", *options.search_path])
    return [os.path.join(folder, name + suffix) for folder in folders for suffix in suffixes]


def read_text(path: str, options: Options) -> str:
    return decode(read_bytes(path), path, options)


def _is_text(data: bytes, encoding: str | None) -> bool:
    is_wide = (encoding or "").lower().replace("_", "-").startswith(("utf-16", "utf-32"))
    return is_wide or all(byte >= 32 or byte in b"\t\n\r\f\x1a" for byte in data[:4096])


def decode(data: bytes, file: str, options: Options) -> str:
    """A byte that does not fit is kept as a surrogate, since a comment may hold anything."""
    check_size(len(data), file)
    encoding = marked_encoding(data) or options.encoding
    if file.lower().endswith(".rsl") and not _is_text(data, encoding):
        hint = "give the .ref file that it was compiled from"
        reject(file, "this is Refal-5's compiled code, which refalpy does not read", hint)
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

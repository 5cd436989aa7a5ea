"""Lines of text to and from streams of either kind, however the text was saved."""

from __future__ import annotations

import codecs
import io
import os
import sys
from _thread import RLock  # `threading` would add to the start-up.
from contextlib import suppress
from itertools import groupby
from weakref import WeakKeyDictionary

from ..model.errors import NoMatch
from ..model.hints import IO, Any, BinaryIO, TypeAlias
from ..model.picklable import Stored

Stream: TypeAlias = IO[Any]  # Text or binary.

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_UNMARKED = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
_WIDE = ("utf-16", "utf-32")
# The last two include the others, and are slow to ask.
_BINARY = (io.BufferedWriter, io.BytesIO, io.BufferedIOBase, io.RawIOBase)
_ADVICE = "name the data's encoding, with --data-encoding or Environment(encoding=...)"


def data_encoding(name: str) -> str:
    """Give an encoding's standard name, if lines can be read in it."""
    with suppress(LookupError, ValueError):
        if b"\n" in "\n".encode(name):  # Unlike a look-up, this refuses codecs not for text.
            return codecs.lookup(name).name
    raise ValueError(f"{name!r} is not an encoding for lines of text, such as cp1251 or utf-16")


def marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def is_unread(stream: object) -> bool:
    """Tell whether this is a text layer that holds nothing read ahead from its `buffer`."""
    if type(stream) is io.TextIOWrapper:
        with suppress(OSError, ValueError):
            stream.reconfigure(errors=stream.errors)  # It refuses once it has read.
            return True
    return False


def _is_at_start(stream: Stream | io.IOBase) -> bool | None:
    try:
        return bool(stream.tell() == 0)
    except (AttributeError, OSError, ValueError):
        return None


def _encoding_of(stream: io.TextIOWrapper) -> str:
    return codecs.lookup(stream.encoding).name


def _looks_wide(line: bytes) -> bool:
    """Tell UTF-16 that has no mark by the high bytes of a first line in a European alphabet."""
    if len(line) < 5 or b"\0" not in line or not line.endswith(b"\n"):
        return False
    high, low = (line[1::2], line[::2]) if len(line) % 2 else (line[::2], line[1::2])
    return max(high) <= 4 and 0 not in low


class Codec(Stored):
    """Classic programs see a byte as a character. Others see UTF-8, in which a byte that is not
    valid becomes a lone surrogate, and so survives the way back."""

    def __init__(self, classic: bool) -> None:
        self.classic = classic

    def decode(self, data: bytes) -> str:
        return data.decode("latin-1") if self.classic else data.decode("utf-8", "surrogateescape")

    def encode(self, text: str) -> bytes:
        try:
            return text.encode("latin-1" if self.classic else "utf-8", "surrogateescape")
        except UnicodeEncodeError:
            return b"".join(map(self._encode_character, text))

    def _encode_character(self, character: str) -> bytes:
        if self.classic and character < "\u0100":
            return character.encode("latin-1")
        escaped = "\udc80" <= character <= "\udcff"
        return character.encode("utf-8", "surrogateescape" if escaped else "surrogatepass")

    def from_host(self, text: str) -> str:
        """Give a name or an argument of Python's as the program sees it."""
        return self.decode(Codec(False).encode(text)) if self.classic else text

    def to_host(self, text: str) -> str:
        return Codec(False).decode(self.encode(text)) if self.classic else text


class Channel:
    """What must be remembered of a stream between lines. It does not keep the stream alive.

    `encoding` is for a binary stream. An `exact` channel gives no meaning to a mark or a CR.
    Nothing is read ahead, so the stream's owner may go on with the next line.
    """

    def __init__(self, codec: Codec, encoding: str | None, exact: bool = False) -> None:
        self._codec = codec
        self._named = encoding
        self._exact = exact or codec.classic
        self._make_locks()
        self._rewind()

    def _make_locks(self) -> None:
        # A text stream is not safe for threads, and one that waits to read must not stop writers.
        self._reading, self._writing = RLock(), RLock()

    def _rewind(self) -> None:
        self._has_read = self._has_written = False
        self._encoding = _UNMARKED.get(self._named or "utf-8-sig") or str(self._named)
        self._waiting: list[str] = []  # Lines that end in CR, the last first.

    def note_move(self, position: int) -> None:
        """Forget what belonged to the stream's old position."""
        with self._reading:
            self._waiting = []
            if position == 0:
                self._rewind()

    def read_line(self, stream: Stream) -> str:
        """Give a line that ends in LF, or else what is left before the end of input."""
        with self._reading:
            if self._waiting:
                return self._waiting.pop()
            is_first = not self._has_read
            try:
                line = self._read(stream, is_first)
            except UnicodeError as error:
                raise NoMatch(f"cannot read: {error}; check the data's encoding") from None
            self._has_read = True
            if self._exact:
                return line
            if is_first:
                line = line.removeprefix("\ufeff")
            if line.endswith("\n"):
                return line[:-1].rstrip("\r") + "\n" if "\r" in line else line
            line = line.rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
            if is_first and "\r" in line and "\n" not in line:  # With no LF at all, CR ends lines.
                *whole, rest = line.split("\r")
                self._waiting = [rest] * bool(rest) + [each + "\n" for each in reversed(whole)]
                return self._waiting.pop()
            return line[:-1] + "\n" if line.endswith("\r") else line

    def _read(self, stream: Stream, is_first: bool) -> str:
        if type(stream) is io.TextIOWrapper:
            stream = self._layer_to_read(stream, is_first)
        line = stream.readline()
        if isinstance(line, str):
            if self._codec.classic and isinstance(stream, io.TextIOWrapper):
                name = _encoding_of(stream)
                return self._codec.decode(line.encode(_UNMARKED.get(name, name), "surrogateescape"))
            return self._codec.from_host(line)
        if self._codec.classic:
            return self._codec.decode(line)
        if is_first and not self._exact:
            if marked := marked_encoding(line):
                self._encoding = marked
            elif self._named is None and _looks_wide(line):
                raise NoMatch(f"the data looks like UTF-16 without a byte-order mark; {_ADVICE}")
        if self._encoding != "utf-8" and self._encoding.startswith(_WIDE):
            return self._read_wide(stream, line)
        return str(line, self._encoding, "surrogateescape")

    def _layer_to_read(self, stream: io.TextIOWrapper[BinaryIO], is_first: bool) -> Stream:
        """Go under a text layer only where it would spoil the data, and holds none of it."""
        if not (is_first or self._codec.classic or stream is sys.__stdin__):
            return stream
        is_utf8 = _encoding_of(stream) == "utf-8"
        if self._codec.classic or (stream is sys.__stdin__ and (is_utf8 or self._named)):
            return stream.buffer if is_unread(stream) else stream
        if is_first and is_utf8 and stream.errors == "strict" and is_unread(stream):
            stream.reconfigure(errors="surrogateescape")
        return stream

    def _read_wide(self, stream: IO[bytes], data: bytes) -> str:
        """The byte at which `readline` stops may be any part of any character."""
        decoder = codecs.getincrementaldecoder(self._encoding)("surrogatepass")
        parts = []
        while data:
            parts.append(decoder.decode(data))
            if parts[-1].endswith("\n"):
                break
            data = stream.read(1) if decoder.getstate()[0] else stream.readline()
        if decoder.getstate()[0] != b"\x1a":  # Ctrl-Z is one byte, whatever the encoding.
            parts.append(decoder.decode(b"", True))
        return "".join(parts)

    def write(self, stream: Stream, text: str) -> None:
        with self._writing:
            try:
                if isinstance(stream, io.TextIOWrapper):
                    if self._codec.classic:
                        stream.flush()
                        stream.buffer.write(self._codec.encode(text))
                    else:
                        self._write_text(stream, text)
                elif type(stream) is not io.StringIO and isinstance(stream, _BINARY):
                    is_plain = self._named is None and self._encoding == "utf-8" and text.isascii()
                    stream.write(text.encode() if is_plain else self._encode(stream, text))
                else:
                    stream.write(self._codec.to_host(text))
            except UnicodeEncodeError as error:
                name = getattr(stream, "encoding", None) or self._encoding
                raise NoMatch(f"cannot write {error.object[error.start]!r} in {name}") from None

    def _encode(self, stream: Stream | io.IOBase, text: str) -> bytes:
        mark = ""
        if self._named in _UNMARKED and not self._has_written and not self._exact:
            mark = "\ufeff" * (_is_at_start(stream) is not False)
        if self._encoding == "utf-8":
            data = self._codec.encode(mark + text)
        else:
            errors = "strict" if self._encoding.startswith(_WIDE) else "surrogateescape"
            data = (mark + text).encode(self._encoding, errors)
        self._has_written = True
        return data

    def _write_text(self, stream: io.TextIOWrapper, text: str) -> None:
        try:
            stream.write(text)
        except UnicodeEncodeError:
            if _encoding_of(stream).startswith(_WIDE):
                raise
            # Surrogates stand for bytes that were not valid, which go back as they came.
            for is_raw, run in groupby(text, lambda each: "\ud800" <= each <= "\udfff"):
                if is_raw:
                    stream.flush()
                    stream.buffer.write(self._codec.encode("".join(run)))
                else:
                    stream.write("".join(run))

    def flush(self, stream: Stream) -> None:
        with self._writing:
            if hasattr(stream, "flush") and not getattr(stream, "closed", False):
                stream.flush()


_channels: WeakKeyDictionary[Stream, dict[tuple[bool, str | None], Channel]] = WeakKeyDictionary()


def shared_channel(stream: Stream, codec: Codec, encoding: str | None) -> Channel:
    """Runs that use one stream, in turn or at once, go on from where the last one stopped."""
    try:
        known = _channels.setdefault(stream, {})
    except TypeError:  # It has no hash, or takes no weak reference.
        known = {}
    key = codec.classic, encoding
    channel = known.get(key) or known.setdefault(key, Channel(codec, encoding))
    if channel._has_read and channel._reading.acquire(blocking=False):
        try:
            if _is_at_start(stream):  # Its owner has gone back.
                channel._rewind()
        finally:
            channel._reading.release()
    return channel


def _after_fork() -> None:
    for known in list(_channels.values()):
        for channel in known.values():
            channel._make_locks()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)

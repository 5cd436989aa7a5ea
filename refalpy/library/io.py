"""Lines in and out: the standard streams, and files by descriptor."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import IO, TYPE_CHECKING, Any

from ..engine.host import text_of
from ..model.digits import to_decimal
from ..model.errors import NoMatch
from ..model.printing import Named
from ..model.symbols import is_word
from ..model.tree import Marker, flatten
from ..world.environment import Environment, current_environment
from ..world.streams import Channel, marked_encoding
from .builtin import impure, leading_count, only_count

if TYPE_CHECKING:
    from ..model.tree import Terms

DESCRIPTORS = 40


def _printed(token: Any) -> str:
    if type(token) is Marker:
        return token.text
    if type(token) is int:
        return to_decimal(token) + " "
    return f"{token.name if isinstance(token, Named) else token} "


def printed(terms: Terms) -> str:
    if {str}.issuperset(map(type, terms)):
        return "".join(terms)
    return "".join([each if type(each) is str else _printed(each) for each in flatten(terms)])


def with_files() -> Environment:
    environment = current_environment()
    if not environment.allow_files:
        raise NoMatch("the file functions are withheld from this run")
    return environment


def path_of(name: Terms) -> str:
    return with_files()._codec.to_host(text_of(name, "a file's name"))


def reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def open_file(path: str, mode: str, exact: bool = False) -> tuple[IO[bytes], Channel]:
    environment = with_files()
    encoding = environment.encoding
    if mode in ("a", "a+", "r+") and not exact and not environment.bytes and os.path.isfile(path):
        # What is added must be in the encoding of what is there.
        with suppress(OSError), open(path, "rb") as file:
            encoding = marked_encoding(file.read(4)) or encoding
    try:
        return open(path, mode + "b"), Channel(environment._codec, encoding, exact)
    except (OSError, ValueError) as error:
        raise NoMatch(f"cannot open {path!r}: {reason(error)}") from None


def _close(environment: Environment, descriptor: int) -> None:
    try:
        environment._close(descriptor)
    except OSError as error:
        raise NoMatch(f"cannot write file {descriptor}: {reason(error)}") from None


def _file(descriptor: int, mode: str) -> tuple[IO[bytes], Channel]:
    files = with_files()._files
    if descriptor not in files:
        files[descriptor] = open_file(f"REFAL{descriptor}.DAT", mode)
    file, channel = files[descriptor]
    if not (file.readable() if mode == "r" else file.writable()):
        raise NoMatch(
            f"file {descriptor} is not open for {'reading' if mode == 'r' else 'writing'}"
        )
    return file, channel


def _read(descriptor: int) -> object:
    environment = current_environment()
    if not descriptor:
        environment._flush_standard()  # Whoever answers must have seen the question.
    try:
        if descriptor:
            with environment._holding(descriptor):
                file, channel = _file(descriptor, "r")
                line = channel.read_line(file)
        else:
            line = environment._read_line()
    except OSError as error:
        raise NoMatch(f"cannot read: {reason(error)}") from None
    return line[:-1] if line.endswith("\n") else (*line, 0)


def _write(terms: Terms, ending: str) -> None:
    environment = current_environment()
    descriptor = leading_count(terms, "a descriptor") % DESCRIPTORS
    text = printed(terms[1:]) + ending
    if not descriptor:
        environment._write("stderr", text)
        return
    try:
        with environment._holding(descriptor):
            file, channel = _file(descriptor, "w")
            channel.write(file, text)
    except OSError as error:
        raise NoMatch(f"cannot write file {descriptor}: {reason(error)}") from None


@impure
def Card(terms: Terms) -> object:
    """A line of standard input. At its end, the number 0 follows."""
    return _read(0)


@impure
def Prout(terms: Terms) -> None:
    """Print a line."""
    current_environment()._write("stdout", printed(terms) + "\n")


@impure
def Print(terms: Terms) -> Terms:
    """Print a line, and give the argument back."""
    Prout.body(terms)
    return terms


@impure
def Open(terms: Terms) -> None:
    """`<Open mode descriptor name>`, where the mode is 'r', 'w' or 'a', or a word such as "rb"."""
    named = bool(terms) and (type(terms[0]) is str or is_word(terms[0]))
    mode = str(terms[0]).lower().replace("b", "").replace("t", "") if named else ""
    if mode not in ("r", "w", "a", "r+", "w+", "a+"):
        raise NoMatch("the mode must be 'r', 'w' or 'a'")
    descriptor = leading_count(terms[1:], "a mode and a descriptor") % DESCRIPTORS
    if not descriptor:
        raise NoMatch("descriptor 0 is the standard streams")
    path = path_of(terms[2:]) or f"REFAL{descriptor}.DAT"
    environment = with_files()
    with environment._holding(descriptor):
        _close(environment, descriptor)
        environment._files[descriptor] = open_file(path, mode, "b" in str(terms[0]).lower())


@impure
def Close(terms: Terms) -> None:
    """Close a file, if it is open."""
    _close(current_environment(), only_count(terms, "a descriptor") % DESCRIPTORS)


@impure
def Get(terms: Terms) -> object:
    """A line of a file. At its end, the number 0 follows."""
    return _read(only_count(terms, "a descriptor") % DESCRIPTORS)


@impure
def Putout(terms: Terms) -> None:
    """Write a line to a file."""
    _write(terms, "\n")


@impure
def Put(terms: Terms) -> Terms:
    """Write a line to a file, and give it back."""
    _write(terms, "\n")
    return terms[1:]


@impure
def Write(terms: Terms) -> None:
    """Write to a file, with no line end."""
    _write(terms, "")

"""Refal-5λ's functions on files and the system: bytes, positions, and whole files at once."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from itertools import groupby, takewhile

from ..engine.host import text_of
from ..model.errors import NoMatch
from ..model.hints import IO
from ..model.symbols import Word, is_word
from ..model.tree import Terms
from ..world.environment import ProgramExit, current_environment
from ..world.streams import Channel
from .arithmetic import number_of, terms_of
from .builtin import (
    DEPENDS_ON_RUN,
    READS_OR_WRITES,
    impure,
    is_character,
    leading_count,
    only_count,
    only_term,
)
from .io import (
    DESCRIPTORS,
    Misspelled,
    Open,
    expression_in,
    file_at,
    lines_of,
    open_file,
    path_of,
    printed,
    reason,
    save_text,
    with_files,
)

_ORIGINS = {"BEGIN": os.SEEK_SET, "CURRENT": os.SEEK_CUR, "END": os.SEEK_END}
_CHUNK = 1 << 20
_FAULTS = {
    "(": "this `(` is never closed",
    ")": "this `)` closes nothing",
    "\\": "this `\\` starts no escape",
    "/*": "this comment is never closed",
    **dict.fromkeys("'\"", "this quote is not closed on its line, or holds an unknown escape"),
}


@contextmanager
def _failing_to(act: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, OverflowError) as error:
        raise NoMatch(f"cannot {act}: {reason(error)}") from None


@contextmanager
def _using(number: int, act: str) -> Iterator[tuple[IO[bytes], Channel]]:
    environment, descriptor = with_files(), number % DESCRIPTORS
    if not descriptor:
        raise NoMatch("descriptor 0 is the standard streams, which only take and give lines")
    with environment._holding(descriptor), _failing_to(f"{act} file {descriptor}"):
        if act in ("read", "write"):
            yield file_at(environment, descriptor, act[0])
        elif descriptor in environment._files:
            yield environment._files[descriptor]
        else:
            raise NoMatch(f"file {descriptor} is not open")


def _bytes_of(terms: Terms) -> bytes:
    environment = current_environment()
    # An exact channel encodes characters as the run does, and writes no byte-order mark.
    channel = Channel(environment._codec, environment.encoding, exact=True)
    data = BytesIO()
    for kind, group in groupby(terms, type):
        run = list(group)
        if kind is str:
            channel.write(data, "".join(run))
        elif kind is int and min(run) >= 0 and max(run) <= 255:
            data.write(bytes(run))
        else:
            raise NoMatch("a byte is a number from 0 to 255, or a character")
    return data.getvalue()


def _named_first(terms: Terms) -> str:
    if not terms or type(terms[0]) is not tuple:
        raise NoMatch("the argument must start with a file's name in brackets")
    return path_of(terms[0])


@impure(READS_OR_WRITES)
def Open_Auto(terms: Terms) -> int:
    """`<Open-Auto mode name>` opens a file on a free descriptor, and gives that."""
    environment = with_files()
    mode = terms[:1]
    if mode and type(mode[0]) is tuple:
        mode = (Word(text_of(mode[0], "the mode")),)
    # From the top, since programs that choose descriptors themselves choose small ones.
    for descriptor in range(DESCRIPTORS - 1, 0, -1):
        if descriptor not in environment._files:  # A thread may hold an open one for long.
            with environment._holding(descriptor):
                if descriptor not in environment._files:
                    Open.body((*mode, descriptor, *terms[1:]))
                    return descriptor
    raise NoMatch(f"all {DESCRIPTORS - 1} descriptors are in use")


@impure(READS_OR_WRITES)
def ReadBytes(terms: Terms) -> Terms:
    """`<ReadBytes file count>` gives up to that many numbers."""
    what = "a descriptor and a count"
    descriptor, count = leading_count(terms, what), only_count(terms[1:], what)
    data = bytearray()
    with _using(descriptor, "read") as (file, _):
        while chunk := file.read(min(count - len(data), _CHUNK)):
            data += chunk
    return tuple(data)


@impure(READS_OR_WRITES)
def WriteBytes(terms: Terms) -> None:
    """`<WriteBytes file bytes>` writes numbers as bytes, and characters too."""
    descriptor, data = leading_count(terms, "a descriptor"), _bytes_of(terms[1:])
    with _using(descriptor, "write") as (file, _):
        file.write(data)


@impure(READS_OR_WRITES)
def FTell(terms: Terms) -> Terms:
    """The position in a file, in bytes."""
    with _using(only_count(terms, "a descriptor"), "find the position in") as (file, _):
        return terms_of(file.tell())


@impure(READS_OR_WRITES)
def FSeek(terms: Terms) -> None:
    """`<FSeek file origin sign offset>`, where the origin is BEGIN, CURRENT or END."""
    descriptor = leading_count(terms, "a descriptor")
    if len(terms) < 3 or not is_word(terms[1]) or str(terms[1]) not in _ORIGINS:
        raise NoMatch("after the descriptor must come BEGIN, CURRENT or END, a sign and an offset")
    offset = number_of(terms[2:])
    if type(offset) is not int:
        raise NoMatch("the offset must be a whole number")
    with _using(descriptor, "move in") as (file, channel):
        channel.note_move(file.seek(offset, _ORIGINS[str(terms[1])]))


@impure(DEPENDS_ON_RUN)
def RenameFile(terms: Terms) -> bool:
    """`<RenameFile (old) (new)>` gives True or False."""
    if [*map(type, terms)] != [tuple, tuple]:
        raise NoMatch("the argument must be two names, each in brackets")
    old, new = map(path_of, terms)
    try:
        os.rename(old, new)
    except (OSError, ValueError):
        return False
    return True


@impure(DEPENDS_ON_RUN)
def Platform(terms: Terms) -> object:
    """POSIX or Windows."""
    return Word("Windows" if os.name == "nt" else "POSIX")


@impure(DEPENDS_ON_RUN)
def DirectorySeparator(terms: Terms) -> str:
    """The character between the folders of a path."""
    return os.sep


@impure(DEPENDS_ON_RUN)
def PathSeparator(terms: Terms) -> str:
    """The character between the paths of a list."""
    return os.pathsep


@impure(DEPENDS_ON_RUN)
def IsDirectorySeparator(terms: Terms) -> bool:
    """True or False."""
    return is_character(only_term(terms, "one character"), os.sep + (os.altsep or ""))


@impure(DEPENDS_ON_RUN)
def ArgList(terms: Terms) -> Terms:
    """Each argument in brackets, from the program's name up to the first that is empty."""
    environment = current_environment()
    given = takewhile(bool, environment.arguments)
    return tuple([tuple(environment._codec.from_host(each)) for each in given])


@impure(READS_OR_WRITES)
def LoadFile(terms: Terms) -> Terms:
    """Each line of a file, in brackets."""
    return tuple([tuple(line.removesuffix("\n")) for line in lines_of(path_of(terms))])


def _save_lines(terms: Terms, mode: str) -> None:
    path = _named_first(terms)
    if not {tuple}.issuperset(map(type, terms)):
        raise NoMatch("each line must be in brackets")
    save_text(path, mode, "".join([printed(line) + "\n" for line in terms[1:]]))


@impure(READS_OR_WRITES)
def SaveFile(terms: Terms) -> None:
    """`<SaveFile (name) (line) ...>` writes a file."""
    _save_lines(terms, "w")


@impure(READS_OR_WRITES)
def AppendFile(terms: Terms) -> None:
    """`<AppendFile (name) (line) ...>` adds to a file."""
    _save_lines(terms, "a")


@impure(READS_OR_WRITES)
def LoadBytes(terms: Terms) -> Terms:
    """The bytes of a file, as numbers."""
    path = path_of(terms)
    with _failing_to(f"read {path!r}"), open_file(path, "r", exact=True)[0] as file:
        return tuple(file.read())


def _save_bytes(terms: Terms, mode: str) -> None:
    path, data = _named_first(terms), _bytes_of(terms[1:])
    with _failing_to(f"write {path!r}"), open_file(path, mode, exact=True)[0] as file:
        file.write(data)


@impure(READS_OR_WRITES)
def SaveBytes(terms: Terms) -> None:
    """`<SaveBytes (name) bytes>` writes a file."""
    _save_bytes(terms, "w")


@impure(READS_OR_WRITES)
def AppendBytes(terms: Terms) -> None:
    """`<AppendBytes (name) bytes>` adds to a file."""
    _save_bytes(terms, "a")


def _load_expression(name: Terms) -> Terms:
    path = path_of(name)
    try:
        text = "".join(lines_of(path))
    except NoMatch as error:
        return Word("Fails"), (0, 0), *current_environment()._codec.from_host(str(error))
    try:
        return Word("Success"), *expression_in(text, has_comments=True)
    except Misspelled as fault:
        line = text.count("\n", 0, fault.offset) + 1
        column = fault.offset - text.rfind("\n", 0, fault.offset)
        message = _FAULTS.get(fault.spelling, "this is no word, nor a number below 2**32")
        return Word("Fails"), (line, column), *message


@impure(READS_OR_WRITES)
def TryLoadExpr(terms: Terms) -> Terms:
    """`Success` and the expression that a file spells, or `Fails (line column) message`."""
    return _load_expression(terms)


@impure(READS_OR_WRITES)
def LoadExpr(terms: Terms) -> Terms:
    """The expression that a file spells. A fault goes to standard error, and ends the run."""
    outcome, *rest = _load_expression(terms)
    if outcome is Word("Success"):
        return tuple(rest)
    (line, column), *message = rest
    current_environment()._write("stderr", f"{''.join(terms)}:{line}:{column}:{''.join(message)}\n")
    raise ProgramExit(1)

"""The standard streams and files: lines by descriptor, and whole expressions by `Sysfun`."""

from __future__ import annotations

import os
from contextlib import suppress
from io import BytesIO
from itertools import groupby

from ..engine.host import text_of
from ..model.digits import from_decimal, to_decimal
from ..model.errors import NoMatch
from ..model.hints import IO
from ..model.printing import Named, is_name
from ..model.symbols import Word, is_word
from ..model.tree import CLOSE, OPEN, Marker, Terms, flatten
from ..model.values import nest
from ..world.environment import Environment, current_environment, is_allowed
from ..world.streams import Channel, marked_encoding
from .arithmetic import BASE, terms_of
from .builtin import READS_OR_WRITES, impure, leading_count, only_count

DESCRIPTORS = 40
_WITHHELD = "the file functions are withheld from this run"


def _printed(token: object) -> str:
    if type(token) is Marker:
        return token.text
    if type(token) is int:
        return to_decimal(token) + " "
    return f"{token.name if isinstance(token, Named) else token} "


def printed(terms: Terms) -> str:
    if len(terms) == 1 and type(terms[0]) is str:  # The list machine may give the whole text so.
        return terms[0]
    if {str}.issuperset(map(type, terms)):
        return "".join(terms)
    return "".join([each if type(each) is str else _printed(each) for each in flatten(terms)])


def with_files() -> Environment:
    environment = current_environment()
    if not is_allowed("allow_files"):
        raise NoMatch(_WITHHELD)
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


def file_at(environment: Environment, descriptor: int, mode: str) -> tuple[IO[bytes], Channel]:
    if not is_allowed("allow_files"):
        raise NoMatch(_WITHHELD)
    files = environment._files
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
    if not descriptor and environment._unflushed:
        environment._flush_standard()  # Whoever answers must have seen the question.
    try:
        if descriptor:
            with environment._holding(descriptor):
                file, channel = file_at(environment, descriptor, "r")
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
            file, channel = file_at(environment, descriptor, "w")
            channel.write(file, text)
    except OSError as error:
        raise NoMatch(f"cannot write file {descriptor}: {reason(error)}") from None


@impure(READS_OR_WRITES)
def Card(terms: Terms) -> object:
    """A line of standard input. At its end, the number 0 follows."""
    return _read(0)


@impure(READS_OR_WRITES)
def Prout(terms: Terms) -> None:
    """Print a line."""
    current_environment()._write("stdout", printed(terms) + "\n")


@impure(READS_OR_WRITES)
def Print(terms: Terms) -> Terms:
    """Print a line, and give the argument back."""
    Prout.body(terms)
    return terms


@impure(READS_OR_WRITES)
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


@impure(READS_OR_WRITES)
def Close(terms: Terms) -> None:
    """Close a file, if it is open."""
    _close(current_environment(), only_count(terms, "a descriptor") % DESCRIPTORS)


@impure(READS_OR_WRITES)
def Get(terms: Terms) -> object:
    """A line of a file. At its end, the number 0 follows."""
    return _read(only_count(terms, "a descriptor") % DESCRIPTORS)


@impure(READS_OR_WRITES)
def Putout(terms: Terms) -> None:
    """Write a line to a file."""
    _write(terms, "\n")


@impure(READS_OR_WRITES)
def Put(terms: Terms) -> Terms:
    """Write a line to a file, and give it back."""
    _write(terms, "\n")
    return terms[1:]


@impure(READS_OR_WRITES)
def Write(terms: Terms) -> None:
    """Write to a file, with no line end."""
    _write(terms, "")


_LETTERS = {"n": "\n", "t": "\t", "r": "\r"}
_ESCAPES = str.maketrans(
    {chr(code): f"\\x{code:02X}" for code in (*range(32), 127)}
    | {character: "\\" + letter for letter, character in _LETTERS.items()}
    | {character: "\\" + character for character in "\\'\"()<>"}
)
_ESCAPE = r"""\\(?:x[0-9A-Fa-f]{2}|[ntr\\'"()<>])"""
_TOKEN = (
    rf"""'(?:[^'\\\n]|{_ESCAPE})*+'|"(?:[^"\\\n]|{_ESCAPE})*+"|"""
    rf"{_ESCAPE}|[0-9]+|[^\W\d_][\w$-]*|\S"
)
_COMMENT = r"((?<![^\n])\*.*|/\*(?s:.*?)\*/)|/\*"  # Outside the group is one that never ends.


def _spell(token: object) -> str:
    if token is OPEN or token is CLOSE:
        return token.text
    if type(token) is int:
        return "".join("'-'" if t == "-" else f"{to_decimal(t)} " for t in terms_of(token))
    if not is_word(token):
        raise NoMatch("only characters, words, whole numbers and brackets can be written")
    name = str(token)
    return name + " " if is_name(name) else '"' + name.translate(_ESCAPES) + '"'


def _write_expression(terms: Terms) -> None:
    if not terms or type(terms[-1]) is not tuple:
        raise NoMatch("the argument must be a file's name and (width expression)")
    path, width = path_of(terms[:-1]), leading_count(terms[-1], "a width, in the brackets")
    text = "".join(
        "'" + "".join(run).translate(_ESCAPES) + "'" if kind is str else "".join(map(_spell, run))
        for kind, run in groupby(flatten(terms[-1][1:]), type)
    )
    if width:
        text = "\n".join(text[start : start + width] for start in range(0, len(text), width))
    save_text(path, "w", text)


def save_text(path: str, mode: str, text: str) -> None:
    environment = with_files()
    if mode == "w":  # Text that cannot be encoded must not cost the file its contents.
        Channel(environment._codec, environment.encoding).write(BytesIO(), text)
    file, channel = open_file(path, mode)
    try:
        with file:
            channel.write(file, text)
    except OSError as error:
        raise NoMatch(f"cannot write {path!r}: {reason(error)}") from None


def _unescape(escape: str) -> str:
    return chr(int(escape[2:], 16)) if escape[1] == "x" else _LETTERS.get(escape[1], escape[1])


def lines_of(path: str) -> list[str]:
    """Each line ends in LF, but for the last, which may not."""
    file, channel = open_file(path, "r")
    try:
        with file:
            return list(iter(lambda: channel.read_line(file), ""))
    except OSError as error:
        raise NoMatch(f"cannot read {path!r}: {reason(error)}") from None


class Misspelled(Exception):
    """What starts at `offset` is no token, is a `)` too many, or is a `(` that is never closed."""

    def __init__(self, offset: int, spelling: str) -> None:
        self.offset, self.spelling = offset, spelling


def expression_in(text: str, has_comments: bool = False) -> Terms:
    """Read source notation without variables or calls."""
    import re

    tokens: list[object] = []
    opened: list[int] = []
    for found in re.finditer(f"{_COMMENT}|{_TOKEN}" if has_comments else _TOKEN, text):
        if found.lastindex:
            continue
        spelling = found[0]
        plain = (
            re.sub(_ESCAPE, lambda m: _unescape(m[0]), spelling) if "\\" in spelling else spelling
        )
        if len(spelling) > 1 and spelling[0] in "'\"\\":
            inside = plain if spelling[0] == "\\" else plain[1:-1]
            tokens += [Word(inside)] if spelling[0] == '"' else inside
        elif spelling[0] in "0123456789" and from_decimal(spelling) < BASE:
            tokens.append(from_decimal(spelling))
        elif spelling[0].isalpha():
            tokens.append(Word(spelling))
        elif spelling == "(":
            tokens.append(OPEN)
            opened.append(found.start())
        elif spelling == ")" and opened:
            tokens.append(CLOSE)
            opened.pop()
        elif len(spelling) == 1 and spelling not in "'\"\\)":  # It can start no token.
            tokens.append(spelling)
        else:
            raise Misspelled(found.start(), spelling[:20])
    if opened:
        raise Misspelled(opened[-1], "(")
    return nest(tuple(tokens))


def _read_expression(name: Terms) -> Terms:
    path = path_of(name)
    text = "".join(lines_of(path)).replace("\r", "").replace("\n", "")
    try:
        return expression_in(text.removeprefix("\ufeff"))
    except Misspelled as fault:
        if fault.spelling == "(":
            raise NoMatch(f"{path!r} ends inside brackets") from None
        raise NoMatch(f"{path!r} has {fault.spelling!r} at character {fault.offset + 1}") from None


@impure(READS_OR_WRITES)
def Sysfun(terms: Terms) -> Terms | None:
    """`<Sysfun 1 name>` reads an expression; `<Sysfun 2 name (width expression)>` writes one."""
    service = leading_count(terms, "1 or 2")
    if service == 1:
        return _read_expression(terms[1:])
    if service != 2:
        raise NoMatch("the argument must start with 1 or 2")
    _write_expression(terms[1:])
    return None


@impure(READS_OR_WRITES)
def DeSysfun(terms: Terms) -> None:
    """`<DeSysfun name (width expression)>` writes an expression."""
    _write_expression(terms)

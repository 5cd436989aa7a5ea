"""A module as the parser gives it to the linker, with the options and limits of reading one."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable

from ..library.catalogue import LIBRARIES, LIBRARY_OF, scoped_functions
from ..model.callees import Callee
from ..model.errors import Place
from ..model.hints import TYPE_CHECKING, NamedTuple, TypeAlias
from ..model.locks import cached_property
from ..model.tree import Begin, Lambda, Sentence

if TYPE_CHECKING:
    from .lexer import Source

Folders: TypeAlias = "str | os.PathLike[str] | Iterable[str | os.PathLike[str]]"


# The manual states each of these.
MOST_BYTES = 32 * 2**20
MOST_BRACKETS = 10_000  # Open at once in one expression, calls among them.
MOST_BLOCKS = 1_000  # Open at once, with nested functions and assignments.
MOST_INCLUDES = 1_000
MOST_ERRORS = 50
LARGEST_NUMBER = 2**32 - 1

SUFFIXES = (".ref", ".REF", ".sref", ".SREF", ".rasl", ".RASL")


class Options(NamedTuple):
    """How source is read."""

    classic: bool = False
    dotless: bool = False
    encoding: str | None = None
    bytes: bool = False
    bare: bool = False  # Whether only the machine will see its functions, and no Python program.
    search_path: tuple[str, ...] = ()  # For modules and includes.


def search_path_of(given: Folders) -> tuple[str, ...]:
    """Give these folders, then those of `REFALPY_PATH`."""
    folders = [given] if isinstance(given, str | os.PathLike) else given
    usual = filter(None, os.environ.get("REFALPY_PATH", "").split(os.pathsep))
    return (*map(os.fsdecode, folders), *usual)


class Dialect(NamedTuple):
    """What differs between the languages that the parser reads."""

    line_comment: str  # A regular expression for its start.
    # With a mark before a word, a bare name is a function.
    word_mark: str
    # Besides the common escapes: a regular expression for what follows the `\`, and its summary.
    escapes: str
    escapes_hint: str
    keywords: tuple[str, ...]  # Besides the common ones.
    includes: tuple[str, ...]  # The suffixes that `$INCLUDE` tries.
    libraries: tuple[str, ...]  # The supplied ones whose names need no declaration.


REFAL5 = Dialect(
    line_comment=r"^\*",
    word_mark="",
    escapes=r"x[0-9a-fA-F]{2}",
    escapes_hint=r"and \xHH",
    keywords=(),
    includes=(".refi", "", ".REFI", ".srefi"),
    libraries=(),
)
SIMPLE = Dialect(
    line_comment="//",
    word_mark="#",
    escapes=r"[abfv]|[0-7]{1,3}|[dD][0-9]{1,3}|[xX][0-9a-fA-F]{1,2}",
    escapes_hint=r"\a \b \f \v, octal \NNN, decimal \dNNN and \xHH",
    keywords=("$FORWARD",),
    includes=(".srefi", "", ".SREFI", ".refi"),
    libraries=("SimpleRefal", "LibraryEx"),
)
_DIALECTS = {".ref": REFAL5, ".refi": REFAL5, ".sref": SIMPLE, ".srefi": SIMPLE}


def dialect_of(file: str, otherwise: Dialect = REFAL5) -> Dialect:
    return _DIALECTS.get(file[file.rfind(".") :].lower(), otherwise)


class Extern(Callee):
    """Stands in sentences for a function of another module, until linking replaces it.

    Its `place` is its first use. Where no module has the name, a built-in function may.
    """


class Module:
    """Its sentences name its own functions, built-in ones, and an `Extern` for each other."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.classic = False
        # A `Function` or a `Box` each, in the order of the text. `$ENUM` has no sentences.
        self.functions: dict[str, Callee] = {}
        self.entries: list[str] = []
        # Only those that are used.
        self.externs: dict[str, Extern] = {}
        # The parser gives all the calls of one name one token. Without these, or where a function
        # is a symbol, linking must copy the sentences.
        self.calls: Iterable[Begin] | None = None
        # This module's own Mu, Residue and Up, which look names up in it first.
        self.scoped: dict[str, Callee] = scoped_functions(self.find, self.names)
        # Finds what the rest of the program offers. Linking sets it.
        self.outside: Callable[[str], Callee | None] = lambda name: None
        self.outside_names: Callable[[], Iterable[str]] = tuple
        # The module's own text, then those that it includes.
        self.sources: list[Source] = []
        self.declared: Collection[str] = ()  # By `$EXTERN`, used or not.
        self.included_libraries: list[str] = []
        # One that was not given, but found by `*$FROM` or supplied, yields to one that was.
        self.was_found = False
        self.advice: dict[str, str] = {}  # Why an extern may be missing.
        # The externs that were meant to come from a missing module, and that a library has too.
        self.doubtful: dict[str, str] = {}

    def wanted(self) -> set[str]:
        """An extern that is not called may still be named by a word."""
        return {*self.externs, *self.declared} - self.functions.keys()

    def needs(self) -> list[tuple[str, str]]:
        """Give each module that `$FROM` or `$INCLUDE` names, and the file that names it."""
        comments = self.comments if any("FROM" in each.text for each in self.sources) else ()
        named = [
            (words[1].rstrip(";,"), place.file)
            for place, comment in comments
            if len(words := comment.split()) > 1 and words[0] in ("$FROM", "FROM")
            if words[0] == "$FROM" or (comment.startswith("FROM") and self.dialect is SIMPLE)
        ]
        return named + [(library, self.file) for library in self.included_libraries]

    @property
    def dialect(self) -> Dialect:
        return self.sources[0].dialect if self.sources else REFAL5

    def libraries(self) -> set[str]:
        """Give the supplied libraries in which its externs are sought."""
        named = {name.removesuffix(".ref") for name, _ in self.needs()} & LIBRARIES.keys()
        return {"Library", "Processes", *self.dialect.libraries, *named}

    def find(self, name: str) -> Callee | None:
        own = self.functions.get(name)
        return self.outside(name) if own is None else own

    def names(self) -> list[str]:
        return [*self.functions, *self.outside_names()]

    @cached_property
    def comments(self) -> list[tuple[Place, str]]:
        """Each comment's place and text, without its `*` or `/* */`."""
        return [comment for source in self.sources for comment in source.comments()]


def library_hint(name: str) -> str:
    library = LIBRARY_OF.get(name)
    return f'{library} has one: write $INCLUDE "{library}";' if library else ""


def inner_sentences(sentence: Sentence) -> list[Sentence]:
    """Give the sentences one level down: those of its nested functions, then of its block."""
    nested = [token for _, part in sentence.parts() for token in part if type(token) is Lambda]
    inner = [each for token in nested for each in token.template.sentences]
    return inner + list(sentence.block or ())

"""What the library's functions are made with."""

from __future__ import annotations

from collections.abc import Callable

from ..engine.host import text_of
from ..model.awaiting import AwaitsNotation, with_notation
from ..model.callees import HostFunction
from ..model.errors import NoMatch
from ..model.hints import TYPE_CHECKING, Any, TypeAlias
from ..model.tree import Terms

if TYPE_CHECKING:
    from ..dsl import Primitive
else:
    Primitive = HostFunction  # Until the notation comes.

Body: TypeAlias = Callable[[Terms], object]

DEFINED: dict[str, Builtin] = {}
# The families that load only when a program asks for one of their functions.
ON_REQUEST = {
    "ordering": "SymbCompare TermCompare TermCompare-T Sort Min Max Unique",
    "files": """Open-Auto ReadBytes WriteBytes FTell FSeek RenameFile Platform DirectorySeparator
        PathSeparator IsDirectorySeparator ArgList LoadFile SaveFile AppendFile LoadBytes SaveBytes
        AppendBytes TryLoadExpr LoadExpr""",
    "simple": "WriteLine ReadLine FOpen FClose FReadLine FWriteLine StrFromInt IntFromStr",
    "processes": "APPLY",
}
FAMILY_OF = {name: family for family, names in ON_REQUEST.items() for name in names.split()}

# The effects of impure built-ins, as `purity` words them.
USES_STORE = "uses the store"
USES_BOX = "uses a box"
READS_OR_WRITES = "reads or writes"
DEPENDS_ON_RUN = "depends on the system or on the run"


class Builtin(AwaitsNotation, Primitive):
    """A primitive whose body takes the whole argument as a plain tuple.

    It is pure unless it has an `effect`.
    """

    def __init__(self, name: str, body: Body, effect: str = "") -> None:
        HostFunction.__init__(self, name)
        self.__name__ = self.native = name
        self.__doc__ = body.__doc__
        self.body = body
        self.pure, self.effect = not effect, effect

    def __repr__(self) -> str:
        return f"<built-in {self.name}>"


@with_notation
def _become_primitives() -> None:
    from ..dsl import Primitive

    Builtin.__bases__ = (AwaitsNotation, Primitive)


def define(name: str, body: Body, effect: str = "") -> Builtin:
    if name.replace("_", "-") in FAMILY_OF:
        name = name.replace("_", "-")
    DEFINED[name] = Builtin(name, body, effect)
    return DEFINED[name]


def pure(body: Body) -> Builtin:
    return define(body.__name__, body)


def impure(effect: str) -> Callable[[Body], Builtin]:
    return lambda body: define(body.__name__, body, effect)


def is_character(term: object, among: str) -> bool:
    return type(term) is str and term in among


def leading_text(terms: Terms) -> str:
    try:
        return text_of(terms, "")
    except NoMatch:
        return "".join(terms[: next(i for i, term in enumerate(terms) if type(term) is not str)])


def leading_count(terms: Terms, what: str) -> int:
    if not terms or type(terms[0]) is not int or terms[0] < 0:
        raise NoMatch(f"the argument must start with {what}")
    return terms[0]


def only_count(terms: Terms, what: str) -> int:
    if len(terms) != 1 or type(terms[0]) is not int or terms[0] < 0:
        raise NoMatch(f"the argument must be {what}")
    return terms[0]


def only_term(terms: Terms, what: str) -> Any:
    if len(terms) != 1:
        raise NoMatch(f"the argument must be {what}")
    return terms[0]

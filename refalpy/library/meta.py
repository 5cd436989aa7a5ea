"""Calling by name, and metacode."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import takewhile

from ..model.callees import Callee, ClosureBase
from ..model.errors import NoMatch
from ..model.picklable import Picklable
from ..model.printing import show
from ..model.symbols import Word, is_word
from ..model.tree import CLOSE, END, OPEN, Begin, Syntax, Terms, Tokens, flatten, partners
from ..model.values import call_of, nest
from .builtin import DEFINED, FAMILY_OF, Builtin, define, is_character, pure

_LISTED = (
    (1, "Mu Add Arg Br Card Chr Cp Dg Dgall Div Divmod Explode First Get Implode Last Lenw Lower"),
    (19, "Mod Mul Numb Open Ord Print Prout Put Putout Rp Step Sub Symb Time Type Upper Sysfun"),
    (45, "Freeze Freezer Dn Up Ev-met Residue GetEnv System Exit Close ExistFile"),
    (56, "GetCurrentDirectory RemoveFile Implode_Ext Explode_Ext TimeElapsed Compare DeSysfun"),
    (63, "XMLParse Random RandomDigit Write ListOfBuiltin SizeOf GetPID"),
    (71, "GetPPID"),
)
NUMBERS = {name: n for start, names in _LISTED for n, name in enumerate(names.split(), start)}
_SIGNS = {"+": "Add", "-": "Sub", "*": "Mul", "/": "Div", "%": "Mod", "?": "Residue"}
_NAME_WIDTH = 100


@pure
def ListOfBuiltin(terms: Terms) -> Terms:
    """`(number name kind)` for each name that needs no `$EXTERN`."""
    return tuple(
        (number, Word(name), Word("special" if number in (1, 48, 49, 50) else "regular"))
        for name, number in NUMBERS.items()
    )


def _not_provided(name: str) -> Builtin:
    def body(terms: Terms) -> None:
        """Refal-5 lists this name, and refalpy does not provide it."""
        raise NoMatch(f"{name} is listed among the built-in functions, but is not provided")

    return define(name, body)


Freeze = _not_provided("Freeze")
Freezer = _not_provided("Freezer")
Ev_met = _not_provided("Ev-met")
XMLParse = _not_provided("XMLParse")


@pure
def Dn(terms: Terms) -> Terms:
    """The metacode of an expression: each '*' becomes '*V'."""
    tokens: list[object] = []
    for token in flatten(terms):
        tokens += "*V" if is_character(token, "*") else (token,)
    return nest(tuple(tokens))


class _Raised(Syntax):
    """What `Up` gives: an expression whose calls are still to be made."""

    __slots__ = ("tokens",)

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens


def _why_no_function(terms: Terms) -> str:
    if not terms:
        return "the argument is empty, and must start with a function or its name"
    first = terms[0]
    if type(first) is str:
        name = show(tuple(takewhile(lambda term: type(term) is str, terms)), _NAME_WIDTH)
        return f"a name made of characters goes in brackets, as in ({name})"
    spelled = type(first) is tuple and first and {str}.issuperset(map(type, first))
    if not spelled and not is_word(first):
        return "the first term must be a function, a word, or characters in brackets"
    name = show(first if spelled else (first,), _NAME_WIDTH)
    return f"no function is named {name}; a function of another module must be an $ENTRY"


class Scoped(Builtin):
    """Mu, Residue or Up, which find functions by name in a scope."""

    calls_back = True

    def __init__(self, name: str, scope: Scope) -> None:
        body = self._raise if name == "Up" else self._call
        super().__init__(name, body, "calls a function by name")
        self.native = "" if name == "Up" else "Mu"
        self.scope = scope

    def resolve(self, name: object) -> Callee | ClosureBase | None:
        if isinstance(name, Callee | ClosureBase):
            return name
        if type(name) is tuple and {str}.issuperset(map(type, name)):
            return self.scope._find("".join(name))
        return self.scope._find(str(name)) if is_word(name) or type(name) is str else None

    def _start(self, terms: Terms) -> Tokens:
        callee = self.resolve(terms[0]) if terms else None
        if callee is None:
            raise NoMatch(_why_no_function(terms))
        return (Begin(None), callee) if isinstance(callee, ClosureBase) else (Begin(callee),)

    def _call(self, terms: Terms) -> object:
        """Call the function that the first term names: a word, bracketed characters or itself."""
        begin, *closure = self._start(terms)
        return call_of(begin.callee, (*closure, *terms[1:]))

    def _raise(self, terms: Terms) -> object:
        """The expression that metacode stands for, whose calls are then made."""
        tokens = (*flatten(terms), None, None, None, None)
        pairs = partners(tokens)
        closers: set[int] = set()
        raised: list[object] = []
        index = 0
        while index < len(tokens) - 4:
            token, mark = tokens[index : index + 2]
            if not is_character(token, "*"):
                raised.append(END if index in closers else token)
                index += 1
            elif is_character(mark, "V"):
                raised.append("*")
                index += 2
            elif is_character(mark, "!") and tokens[index + 2] is OPEN:
                raised += tokens[index + 3 : pairs[index + 2]]
                index = pairs[index + 2] + 1
            elif mark is OPEN and tokens[index + 2] is OPEN and tokens[index + 4] is CLOSE:
                raised += self._start(tokens[index + 3 : index + 4])
                closers.add(pairs[index + 1])
                index += 5
            else:
                raise NoMatch("after '*' must come 'V', '!' and brackets, or ((name) argument)")
        return _Raised(tuple(raised))


class Scope(Picklable):
    """A module's own `Mu`, `Residue` and `Up`.

    Each table is a function that gives a mapping from names to Refal functions. The tables are
    searched in order, and then the built-in functions.
    """

    __module__ = "refalpy.library"

    def __init__(self, *tables: Callable[[], Mapping[str, object]]) -> None:
        self._tables = tables
        self.Mu = Scoped("Mu", self)
        self.Residue = Scoped("Residue", self)
        self.Up = Scoped("Up", self)

    def _own(self, name: str) -> Callee | None:
        for table in self._tables:
            found = table().get(name)
            if found is not None and not isinstance(found, Callee):
                from ..runtime.steps import function_in

                found = function_in(found)  # `Function("F") | ...` is a definition of one.
            if isinstance(found, Callee):
                return found
        return None

    def _names(self) -> Iterable[str]:
        return [name for table in self._tables for name in list(table())]

    def _snapshot(self) -> dict[str, Callee]:
        """Give what each name means now, the built-in functions aside."""
        found = {name: self._own(name) for name in self._names()}
        return {name: callee for name, callee in found.items() if callee is not None}

    def _find(self, name: str) -> Callee | None:
        name = _SIGNS.get(name, name)
        scoped = {"Mu": self.Mu, "Residue": self.Residue, "Up": self.Up}
        built_in = None if name in FAMILY_OF else DEFINED.get(name)  # Whatever has been loaded.
        return self._own(name) or scoped.get(name) or built_in

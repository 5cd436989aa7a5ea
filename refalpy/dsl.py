"""The notation: Refal's sentences as Python expressions. `docs/notation.md` is the reference."""

from .notation.forms import Form, R
from .notation.functions import (
    RWITH,
    AnonymousFunction,
    Closure,
    Definition,
    Function,
    anonymous,
    function,
)
from .notation.matching import Match, match, matches
from .notation.operands import Variable, WrittenCall, variable
from .notation.primitives import Primitive, primitive
from .notation.sentences import LeftSide, Rules, Sentences

__all__ = [
    "RWITH",
    "AnonymousFunction",
    "Closure",
    "Definition",
    "Form",
    "Function",
    "LeftSide",
    "Match",
    "Primitive",
    "R",
    "Rules",
    "Sentences",
    "Variable",
    "WrittenCall",
    "anonymous",
    "function",
    "match",
    "matches",
    "primitive",
    "variable",
]

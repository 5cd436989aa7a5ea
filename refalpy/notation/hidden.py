"""Variables that look as if a rule would fill them in, where no rule could reach them."""

from __future__ import annotations

import sys
from abc import ABCMeta
from gc import get_referents
from itertools import chain, islice
from types import FrameType, FunctionType, GeneratorType, MethodType, ModuleType

from ..model.callees import Callee, ClosureBase
from ..model.hints import TYPE_CHECKING, Any
from ..model.symbols import Atom, Word
from ..model.tree import Syntax, Token
from .diagnostics import definition_error, python_name

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ..model.errors import DefinitionError

# No variable hides in these, and they are most of the symbols in rules and of what those hold.
SIMPLE = frozenset({int, bool, float, str, type(None), Word, type, ABCMeta})
_COLLECTIONS: tuple[Any, ...] = (list, tuple, set, frozenset)
# These are code, and not data: they may refer to any variable.
_CODE = (type, ModuleType, FunctionType, MethodType, FrameType, GeneratorType)
_OPAQUE = (*_CODE, Callee, ClosureBase, Syntax, Token)
# What is written out in a rule is small, and `F[large_object]` must stay cheap.
_MOST_NESTED = 400


class VariableName(str):
    """What `t_u.name` gives. A rule refuses it, as it reads like an attribute of the value."""

    __slots__ = ("_variable",)
    _variable: str

    def __new__(cls, text: str, variable: str) -> VariableName:
        name = super().__new__(cls, text)
        name._variable = variable
        return name

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)

    def __radd__(self, other: object) -> Any:
        if not isinstance(other, str):
            return NotImplemented
        return VariableName(other + str(self), self._variable)


def _still_a_name(method: Callable[..., str]) -> Callable[..., object]:
    def derive(name: VariableName, *arguments: object) -> object:
        if method is str.__add__ and not isinstance(arguments[0], str):
            return NotImplemented
        return VariableName(method(name, *arguments), name._variable)

    return derive


for _method in ("__add__", "capitalize", "casefold", "lower", "strip", "title", "upper"):
    setattr(VariableName, _method, _still_a_name(getattr(str, _method)))


def attribute_error(item: object) -> DefinitionError | None:
    """Give the mistake, if the item is an attribute of a variable itself, and not of its value."""
    if type(item) is VariableName:
        owner, attribute, what = python_name(item._variable), "name", "the variable's own name"
    elif type(item) is MethodType and isinstance(item.__self__, Syntax):
        owner, attribute, what = repr(item.__self__), item.__name__, "a method of the notation"
    else:
        return None
    return definition_error(
        f"{owner} has no value until a rule runs, so {owner}.{attribute} is {what}, and not an "
        f"attribute of its value; read .{attribute} in a @primitive F, and write F[{owner}], "
        f"or after P write `lambda {owner}: ...`"
    )


def _parts(item: Any) -> Iterable[Any]:
    """Give what an object holds, without running any code of its own."""
    kind = type(item)
    if kind in SIMPLE or issubclass(kind, _OPAQUE):
        return ()
    if issubclass(kind, dict):
        return chain(dict.keys(item), dict.values(item))
    for base in _COLLECTIONS if issubclass(kind, _COLLECTIONS) else ():
        if issubclass(kind, base):
            return base.__iter__(item)  # type: ignore[no-any-return]
    return get_referents(item)


def held_by(symbol: object) -> list[Any]:
    """Give the symbol and all that it holds itself, then the nearest of what those hold."""
    found = [symbol]
    found += [part for part in _parts(symbol) if type(part) not in SIMPLE]
    for item in islice(found, 1, _MOST_NESTED):  # It grows, and the bound also ends a cycle.
        if len(found) > _MOST_NESTED:
            break
        found += [part for part in islice(_parts(item), _MOST_NESTED) if type(part) not in SIMPLE]
    return found


def advice_for_class(name: str, module: str = "") -> str:
    written, source = (f"ast.{name}", "ast") if module == "ast" else (name, name)
    return (
        f"write obj({written}, ...), or N.{name}(...) with N = classes({source}), "
        "both from refalpy.patterns"
    )


def hint_for(symbol: object) -> str:
    """Say what to write for an object in an `R` rule that holds a variable."""
    kind = type(symbol)
    if kind in (set, frozenset, Atom):
        return _hint_for_r(kind)
    written = "{key: value}" if kind is dict else f"obj({kind.__name__}, ...)"
    return (
        f"over Python's own values, start the pattern with P, as in P({written}); "
        f"with R, {_hint_for_r(kind)}"
    )


def _hint_for_r(kind: type) -> str:
    if kind in (set, frozenset, Atom):
        return "write brackets as [...], or build the object in a @primitive"
    ast = sys.modules.get("ast")
    if kind is dict or hasattr(kind, "__dataclass_fields__") or (ast and issubclass(kind, ast.AST)):
        written = "dict, [key, value]" if kind is dict else f"{kind.__name__}, field=..."
        return (
            f"write node({written}) from refalpy.trees, with to_expr and from_expr round the run, "
            "or handle the object in a @primitive"
        )
    return f"match it whole, as s_x.of({kind.__name__}), and read or build it in a @primitive"

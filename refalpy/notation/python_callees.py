"""What a result over Python's values calls, to compute and to build."""

from __future__ import annotations

import operator
from functools import partial
from inspect import signature
from types import BuiltinFunctionType, FunctionType, MethodType
from typing import TYPE_CHECKING, Any

from ..engine.failures import recognition_impossible
from ..engine.machine import driver
from ..model.callees import Callee, ClosureBase
from ..model.errors import NoMatch, RecognitionImpossible, ShapeError
from ..model.freeing import anchored
from ..model.python_tree import PythonCall, PyValue, make_list
from .diagnostics import SELF, definition_error
from .operands import VariableBase
from .pieces import Piece
from .primitives import PrimitiveBase
from .redefining import callee_in

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

FUNCTIONS = (FunctionType, MethodType, BuiltinFunctionType, partial)
_MATCHING = frozenset({"P", "R", "match", "matches", "find", "rewrite", "code"})


def pure_call(
    function: Callable[..., object], name: str, keywords: tuple[str, ...] = ()
) -> PythonCall:
    callee = PythonCall(function, name, keywords)
    callee.pure = True
    return callee


def make_dict(*entries: object) -> dict[object, object]:
    """The arguments are each key, and then its value."""
    return anchored(dict(zip(entries[::2], entries[1::2], strict=True)))


def merge_dict(*entries: Any) -> dict[object, object]:
    """As `make_dict`, but the key `...` adds those keys of a mapping that are not written."""
    written: dict[object, Any] = make_dict(*entries)
    merged = {}
    for key, value in written.items():
        if key is ...:
            merged.update({each: value[each] for each in value if each not in written})
        else:
            merged[key] = value
    return anchored(merged)


def only_value(*values: object) -> object:
    if len(values) != 1:
        raise ShapeError(
            f"a call gives {len(values)} values where only one can stand; "
            "write [...] round it to make a list of them"
        )
    return values[0]


def _is_failing(function: object) -> bool:
    callee = callee_in(function.function if isinstance(function, ClosureBase) else function)
    return callee is not None and callee.failing


def failing_as_primitive(function: Callable[..., object], *arguments: object) -> object:
    """Call across the border of `P` and `R`, where a failure must become a primitive's."""
    try:
        return function(*arguments)
    except RecognitionImpossible as error:
        if not (_is_failing(function) and _is_failing(error.call.function)):
            raise
        raise NoMatch(str(error).partition("\n")[0]) from None


def _plain(callee: Any) -> Any:
    """Give what stands for a callee in a `P` sentence: for a primitive, the function it wraps."""
    if isinstance(callee, PrimitiveBase):
        home = str(getattr(callee.body, "__module__", ""))
        if home == "refalpy.operators":
            return getattr(operator, callee.name)
        if not home.startswith("refalpy."):  # The library's own take Refal's terms.
            return callee.body
    return partial(failing_as_primitive, callee) if _is_failing(callee) else callee


def call_value(function: Any, /, *arguments: object, **keywords: object) -> object:
    """`self.helper(x)`. The machine does not come here for a `@rules` function."""
    try:
        return _plain(function)(*arguments, **keywords)
    except NoMatch as refusal:
        if _is_failing(function):
            raise
        callee = PythonCall(function, getattr(function, "__name__", type(function).__name__))
        terms = tuple(map(PyValue, arguments))
        raise recognition_impossible(callee, terms, (), 0, refusal) from None


def subscript_value(value: Any, /, *arguments: object) -> object:
    """`t_f[x]` and `self.f[x]`: a call, or an item of what cannot be called."""
    if callable(value):
        return call_value(value, *arguments)
    return value[arguments[0] if len(arguments) == 1 else arguments]


def call_attribute(value: Any) -> object:
    """`self.f.call` is the notation's for a function of ours, and else a plain attribute."""
    return value if isinstance(value, Callee | ClosureBase | driver.core.Entry) else value.call


def value_call(function: Callable[..., object], keywords: tuple[str, ...] = ()) -> PythonCall:
    """It fails only where the function that it turns out to call is a failing one."""
    callee = PythonCall(function, "call", keywords)
    callee.is_step = callee.calls_back = callee.failing = True
    if not keywords:
        callee.native = "call_value"
    return callee


OPERATORS = {
    name: pure_call(getattr(operator, name), name)
    for names in ("add sub mul truediv floordiv mod pow lshift rshift", "neg abs invert")
    for name in (*names.split(), "lt", "le", "gt", "ge", "eq", "ne")
}
MAKE_DICT, MERGE_DICT = pure_call(make_dict, "dict"), pure_call(merge_dict, "dict")
# These two are not written. One makes a list of a run, and the other insists on one value.
AS_LIST, ONLY_VALUE = pure_call(make_list, "list"), pure_call(only_value, "one")
CALL_VALUE, SUBSCRIPT_VALUE = value_call(call_value), value_call(subscript_value)


class Forwarded(PythonCall):
    """A call of `target`, which is a primitive or a function of `R` sentences."""

    is_step = True

    def __init__(self, target: Callee) -> None:
        super().__init__(_plain(target), target.name)
        self.target = target
        self.failing = _is_failing(target)
        self.place = getattr(target, "place", None)
        self.pure = getattr(target, "pure", False)


def forwarded(target: object) -> Forwarded:
    return Forwarded(callee_in(target) or target)  # type: ignore[arg-type]


class Callback(PythonCall):
    """A plain function as a guard or a result. It takes the variables that its parameters name."""

    def __init__(self, function: Any) -> None:
        name = getattr(function, "__name__", type(function).__name__)
        self.variables: list[str] = []
        keywords: list[str] = []
        by_position = True
        for parameter in _parameters(function, name):
            variable = _variable_named(parameter.name)
            if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                by_position = False
            elif variable is not None:
                self.variables.append(variable)
                if not by_position or parameter.kind == parameter.KEYWORD_ONLY:
                    keywords.append(parameter.name)
            elif parameter.default is parameter.empty:
                raise definition_error(
                    f"the parameter `{parameter.name}` of {name} names no variable; call it as the "
                    "variable that it takes, such as t_x, or pass arguments through a @primitive. "
                    "For the function itself as a value, write Atom(f)"
                )
            else:
                by_position = False
        super().__init__(function, name, tuple(keywords))


def _parameters(function: Any, name: str) -> list[Any]:
    try:
        return list(signature(function).parameters.values())
    except ValueError:
        raise definition_error(
            f"{name} has no parameters that name variables; write `lambda t_x: {name}(t_x)`, "
            f"or Atom({name}) for the function itself"
        ) from None


def _variable_named(parameter: str) -> str | None:
    if parameter[:2] in ("s_", "t_", "e_", "v_"):
        return f"{parameter[0]}.{parameter[2:] or '_'}"
    return SELF if parameter == "self" else None


def takes_variables(function: object) -> bool:
    """Tell a function that computes a part of a result from one that is a constant in it."""
    code = function.__code__ if type(function) is FunctionType else None
    return code is not None and any(map(_variable_named, code.co_varnames[: code.co_argcount]))


def notation_read_by(function: object) -> Iterator[str]:
    """Yield the variables that a function reads from outside itself, where they have no values."""
    if type(function) is not FunctionType:
        return
    code = function.__code__
    outside = [function.__globals__.get(name) for name in code.co_names]
    for cell in function.__closure__ or ():
        try:
            outside.append(cell.cell_contents)
        except ValueError:  # Its name has no value yet.
            continue
    may_match = code.co_name != "<lambda>" or _MATCHING & {*code.co_names, *code.co_freevars}
    for value in outside:
        if issubclass(type(value), VariableBase) and not may_match:
            yield value.tokens[0].name  # type: ignore[union-attr]
        elif issubclass(type(value), Piece) and type(value)._name == "self":  # type: ignore[union-attr]
            yield SELF

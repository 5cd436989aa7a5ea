"""Lowering the sides of a sentence that starts with `P`, which converts nothing.

What depends on the variables that a whole sentence binds is left to `python_scopes.py`.
"""

from __future__ import annotations

from ast import AST
from itertools import chain
from types import FunctionType
from typing import TYPE_CHECKING, Any

from ..engine.machine import driver
from ..model.callees import Callee, ClosureBase
from ..model.errors import DefinitionError
from ..model.printing import join
from ..model.python_tree import (
    MAKE_LIST,
    MAKE_TUPLE,
    AllOf,
    AnyOf,
    Capture,
    Characters,
    InstanceOf,
    Items,
    NoneOf,
    PythonCall,
    PyValue,
    Repeat,
)
from ..model.shapes import shape_of
from ..model.symbols import Atom
from ..model.tree import CLOSE, END, Begin, Condition, Restriction, Syntax, Token, Tokens, Var, View
from .diagnostics import SELF, definition_error, python_name
from .hidden import SIMPLE, advice_for_class, attribute_error, held_by
from .lowering import NotAnExpression
from .mappings import mapping_pattern
from .operands import VariableBase
from .pieces import Applied, Piece, is_run
from .primitives import PrimitiveBase
from .python_callees import (
    AS_LIST,
    FUNCTIONS,
    MAKE_DICT,
    MERGE_DICT,
    ONLY_VALUE,
    OPERATORS,
    SUBSCRIPT_VALUE,
    Callback,
    forwarded,
    notation_read_by,
    takes_variables,
)
from .sentences import BlockBase

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from ..model.errors import Place

_TRUTH = (Var("t._", restrictions=(Restriction("bool", bool, True),)),)


def _expanded(written: object, expand: Callable[[Any], Iterable[object]]) -> Iterator[Any]:
    """Yield tokens. `expand` takes what is written one level apart."""
    stack: list[tuple[Iterator[object], object]] = [(iter((written,)), None)]
    inside: set[int] = set()
    try:
        while stack:
            for item in stack[-1][0]:
                if type(item) is PyValue or issubclass(type(item), Token):
                    yield item
                elif id(item) in inside:
                    raise definition_error(
                        f"a {type(item).__name__} that holds itself cannot be written out; "
                        "write Atom(...) round it to make it one constant"
                    )
                else:
                    inside.add(id(item))
                    stack.append((iter(expand(item)), item))
                    break
            else:
                inside.discard(id(stack.pop()[1]))
    except DefinitionError as error:
        places = [item._place for _, item in stack if isinstance(item, Piece)]
        raise _moved(error, next(filter(None, reversed(places)), None)) from None


def _moved(error: DefinitionError, place: Place | None) -> DefinitionError:
    """A pattern is lowered when it is used, which may be far from where it was written."""
    if place is None:
        return error
    return DefinitionError(str(error).removeprefix(f"{error.file}:{error.line}: "), place)


def _applied(item: object) -> Applied | None:
    if type(item) is Applied:
        return item
    is_call = issubclass(type(item), Syntax) and hasattr(type(item), "_written")
    return item._written if is_call else None  # type: ignore[attr-defined]


def constant(value: Any) -> PyValue:
    """Refuse a value in which notation lies where no rule could reach it."""
    if type(value) in SIMPLE:
        return PyValue(value)
    if isinstance(value, Syntax):
        raise _foreign(value)
    for part in held_by(value):
        if error := attribute_error(part):
            raise error
        if issubclass(type(part), VariableBase | Piece) or _applied(part):
            raise _hidden(value, part)
    return PyValue(value.value if type(value) is Atom else value)


def _foreign(notation: Syntax) -> DefinitionError:
    if isinstance(notation, BlockBase):
        return definition_error(
            "a P sentence takes no anonymous function of sentences; define it by @rules, "
            "or write Atom(lambda ...) for one of Python's"
        )
    if isinstance(notation, NotAnExpression):
        return definition_error(notation._complaint)
    return definition_error(
        f"{notation!r} is written for R, and this sentence starts with P; write P(...) in the "
        "place of R(...), and F[...] for a call"
    )


def _hidden(value: object, part: object) -> DefinitionError:
    name = type(value).__name__
    if isinstance(value, set | frozenset):
        advice = "match a set by unordered(...) from refalpy.patterns, and build one in a lambda"
    elif isinstance(value, Atom):
        advice = "leave out the Atom"
    elif isinstance(value, dict | list):
        advice = f"write a plain {'dict' if isinstance(value, dict) else 'list'}"
    else:
        advice = advice_for_class(name, type(value).__module__)
    return definition_error(
        f"a real {name} is a constant, so {part!r} inside it would never get a value; {advice}"
    )


def _for_values(variable: Var) -> Var:
    """`.of` was read as `R` reads it, where no term is a list and no bool a number."""
    restrictions = []
    for restriction in variable.restrictions:
        test = getattr(restriction, "test", None)
        if type(test) is tuple:
            if variable.kind == "s" and test and all(map(shape_of, test)):
                raise definition_error(
                    f"{python_name(variable.name)} takes only a leaf, and the walk opens every "
                    f"{restriction.name}; use a t_ variable"
                )
            restriction = InstanceOf(test)
        elif isinstance(test, PrimitiveBase):
            restriction = Restriction(test.name, forwarded(test).function, test.pure)
        restrictions.append(restriction)
    return Var(variable.name, variable.fresh, tuple(restrictions)) if restrictions else variable


def _in_pattern(item: Any) -> Iterable[object]:
    kind = type(item)
    if kind is list or kind is tuple:
        return Items(kind), *item, CLOSE
    if kind is dict:
        return mapping_pattern(item)
    if issubclass(kind, Piece):
        return kind._in_pattern(item)
    if issubclass(kind, VariableBase):
        return item.tokens  # type: ignore[no-any-return]
    if _applied(item):
        raise definition_error(
            "a pattern cannot hold a call; match a variable, and test it with .when(...); "
            "to take a string apart write text(...)"
        )
    if kind is FunctionType and item.__name__ == "<lambda>":
        raise definition_error(
            "a function in a pattern is a constant, and no test; write t_.of(lambda value: ...)"
        )
    if item is ...:
        raise definition_error(
            "`...` is no wildcard; write t_ for any value, e_ for any run, and Atom(...) for itself"
        )
    if kind not in SIMPLE or kind is type:
        _refuse_lookalike(item)
    return (constant(item),)


def _refuse_lookalike(value: object) -> None:
    """These read as patterns, but as constants they would quietly fit nothing."""
    kind = value if isinstance(value, type) else type(value)
    if kind.__module__ == "ast" and issubclass(kind, AST):
        advice = advice_for_class(kind.__name__, "ast")
    elif type(value).__module__ == "re" and hasattr(value, "fullmatch"):
        advice = "write t_.of(str).of(regex.fullmatch)"
    else:
        return
    raise definition_error(
        f"in a pattern, this {kind.__name__} is a constant that equals only itself; {advice}; "
        "or write Atom(...) round it to mean just that"
    )


def lower_pattern(written: object) -> Tokens:
    tokens: list[object] = []
    # For each open view: whether its items are characters, and whether they may be a run.
    views = [(False, True)]
    for token in _expanded(written, _in_pattern):
        in_text, takes_runs = views[-1]
        if type(token) is Var:
            token = _for_values(token)
        elif type(token) is Capture:
            token = Capture(_for_values(token.variable))
        elif token is CLOSE:
            views.pop()
        elif in_text and type(token) is PyValue:
            tokens += _characters(token.value, takes_runs)
            continue
        if isinstance(token, View):
            takes_runs = isinstance(token, Characters | Capture | Repeat)
            stays = takes_runs or isinstance(token, AllOf | AnyOf | NoneOf)
            views.append((type(token) is Characters or (in_text and stays), takes_runs))
        tokens.append(token)
    return tuple(tokens)


def _characters(text: object, takes_runs: bool) -> Iterable[PyValue]:
    if not isinstance(text, str):
        raise definition_error(f"text(...) is made of strings, and {text!r} is none")
    if len(text) != 1 and not takes_runs:
        raise definition_error(
            f"one character stands here in text(...), and {text!r} is not one; "
            "write a text(...) for each alternative, or test the string with .when(...)"
        )
    return map(PyValue, text)


def _gives_a_run(written: object) -> bool:
    """Tell a call that may turn out to be one of a `@rules` function."""
    applied = _applied(written)
    if applied is None or type(applied.target) is str:
        return False
    if type(applied.target) is PythonCall:
        return applied.target.calls_back
    return not issubclass(type(applied.target), Callee | ClosureBase)


def single(written: object, is_checked: bool = True) -> tuple[object, ...]:
    """Give a part of a result where just one value can stand. There a run is a list."""
    if is_run(written):
        return Begin(AS_LIST), written, END
    return (Begin(ONLY_VALUE), written, END) if is_checked and _gives_a_run(written) else (written,)


def call_of(
    callee: Callee, operands: tuple[object, ...], keywords: tuple[str, ...] = ()
) -> tuple[object, ...]:
    count = len(operands) - len(keywords)
    named = chain.from_iterable(map(single, operands[count:]))
    return Begin(callee), *operands[:count], *named, END


def _call(target: Any, operands: tuple[object, ...], keywords: tuple[str, ...]) -> Iterable[object]:
    kind = type(target)
    if kind is str:
        # Once the left one is known to be one value, the operator itself counts the right.
        left = single(operands[0], _gives_a_run(operands[1])) if len(operands) > 1 else ()
        return Begin(OPERATORS[target]), *left, *single(operands[-1], is_checked=False), END
    if kind is PythonCall:
        return call_of(target, operands, keywords)
    if issubclass(kind, driver.core.Entry):
        bound = [each if issubclass(type(each), Piece) else PyValue(each) for each in target._bound]
        return call_of(target._function, (*bound, *operands))
    if issubclass(kind, VariableBase) or _applied(target):
        return call_of(SUBSCRIPT_VALUE, (*single(target), *operands))
    if issubclass(kind, BlockBase):
        raise _foreign(target)
    return call_of(forwarded(target), operands)


def _callback(function: object) -> Iterator[object]:
    callee = Callback(function)
    for name in notation_read_by(function):
        spelt = "self" if name == SELF else python_name(name)
        raise definition_error(
            f"{callee.name} reads {spelt} from outside, where it has no value; "
            f"name {spelt} as a parameter"
        )
    yield Begin(callee)
    for variable in map(Var, callee.variables):
        yield from (Begin(AS_LIST), variable, END) if variable.long else (variable,)
    yield END


def _in_result(item: Any) -> Iterable[object]:
    kind = type(item)
    if kind is tuple and all(type(each) in SIMPLE for each in item):
        return (PyValue(item),)
    if kind is list or kind is tuple:
        return Begin(MAKE_LIST if kind is list else MAKE_TUPLE), *item, END
    if kind is dict:
        entries = [
            (key, value) for key, value in item.items() if key is not ... or value is not None
        ]
        parts = chain.from_iterable(map(single, chain.from_iterable(entries)))
        return Begin(MERGE_DICT if ... in dict(entries) else MAKE_DICT), *parts, END
    if issubclass(kind, Piece):
        return kind._in_result(item)
    if issubclass(kind, VariableBase):
        return item.tokens  # type: ignore[no-any-return]
    if applied := _applied(item):
        return _call(*applied)
    return _callback(item) if takes_variables(item) else (constant(item),)


def lower_result(written: object, is_guard: bool = False) -> Tokens:
    """Lower a result, or the subject of a condition."""
    if isinstance(written, Piece):
        written = written._as_whole(is_guard)
    if issubclass(type(written), FUNCTIONS) and attribute_error(written) is None:
        return tuple(_callback(written))
    return tuple(_expanded(written, _in_result))


def spelling(call: object) -> str:
    from ..model.python_printing import result_pieces

    try:
        return join(result_pieces(lower_result(call)))
    except DefinitionError:
        return "a call"


def form_pieces(form: Any) -> list[tuple[str, str]]:
    """Spell a `P` form, which may be meant as a pattern or as a result, or may be a mistake."""
    from ..model.python_printing import pattern_pieces
    from ..model.python_repr import brief

    for lower in lower_pattern, lower_result:
        try:
            return pattern_pieces(lower(form))
        except DefinitionError:
            continue
    return [("", f"P({', '.join(brief(item, 200) for item in form._items)})")]


def lower_guard(test: object) -> Condition:
    if is_run(test) and not isinstance(test, VariableBase):
        raise definition_error(".when takes one test; write .when(first).when(second)")
    tokens = lower_result(test, is_guard=True)
    if type(tokens[0]) is PyValue:
        raise definition_error(
            f".when({test!r}) tests a constant, which Python worked out before any match; write "
            "a function of variables, as in .when(lambda t_x: ...), or a call, such as test[t_x]"
        )
    return Condition((Begin(AS_LIST), *tokens, END) if is_run(test) else tokens, _TRUTH)


def lower_exception(subject: object, pattern: object) -> Condition:
    """Lower `.unless(subject, pattern)`."""
    result, forbidden = lower_result(subject), lower_pattern(pattern)
    if is_run(subject) or is_run(pattern) or _gives_a_run(subject):
        result, forbidden = (Begin(AS_LIST), *result, END), (Items(), *forbidden, CLOSE)
    return Condition(result, (NoneOf(), *forbidden, CLOSE))


def lower_to_run(written: object) -> Tokens:
    """Lower an expression outside any sentence. There data is passed as it is, and not rebuilt."""

    def expand(item: Any) -> Iterable[object]:
        is_data = not issubclass(type(item), Syntax | Applied) and not _holds_calls(item)
        return (
            (PyValue(item.value if type(item) is Atom else item),) if is_data else _in_result(item)
        )

    tokens = tuple(_expanded(written, expand))
    for token in tokens:
        if type(token) is Var:
            raise definition_error(
                f"{python_name(token.name)} has no value here: evaluate takes values and calls, "
                "and variables belong in sentences"
            )
    return tokens


def _holds_calls(value: object) -> bool:
    pending: list[Any] = [value]
    seen: set[int] = set()
    while pending:
        item = pending.pop()
        if issubclass(type(item), Syntax):
            return True
        if type(item) in (list, tuple, dict) and id(item) not in seen:
            seen.add(id(item))
            pending += chain(item, item.values()) if type(item) is dict else item
    return False

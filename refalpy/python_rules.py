"""`@rules`: functions and methods made of `P` sentences."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import partial, wraps
from inspect import getattr_static
from operator import attrgetter
from types import FunctionType
from typing import TYPE_CHECKING, Any, NoReturn, overload

from .dsl import Operand, Primitive, Sentences, Target, ValueCall, ValueSide
from .engine.machine.driver import core
from .model.errors import Place
from .model.frames import is_ours
from .model.picklable import Picklable, Reduced, restored_by
from .model.printing import join
from .model.python_printing import function_pieces
from .model.python_repr import brief
from .model.python_tree import PythonCall
from .model.tree import END, Begin, Sentence, Tokens, Var
from .notation.diagnostics import SELF, CodePlace, definition_error
from .notation.functions import Body, FunctionBase, announce_definition, place_of, take_identity
from .notation.hidden import advice_for_class
from .notation.lowering import lower
from .notation.mappings import holds_notation
from .notation.pieces import Applied, Piece
from .notation.python_callees import (
    CALL_VALUE,
    SUBSCRIPT_VALUE,
    call_attribute,
    call_value,
    failing_as_primitive,
    value_call,
)
from .notation.python_scopes import finished

if TYPE_CHECKING:
    from collections.abc import Iterable


class ValueFunction(FunctionBase, Picklable):
    """The sentences of a `@rules` function, as the engines see them."""

    on_values = True
    owner: type | None = None  # The class whose method it is.
    entry: RuleFunction  # What `@rules` gave for it.

    def __str__(self) -> str:
        return join(function_pieces(self.name, self.sentences, self.is_method))

    def __repr__(self) -> str:
        return f"<rules {self.name}>"

    def _repr_html_(self) -> str | None:
        from .model.html import listing

        try:
            return listing(function_pieces(self.name, self.sentences, self.is_method))
        except NameError:  # The body may name a function that a later cell defines.
            return None


class RuleFunction(core.Entry, Target):
    """What `@rules` gives. `f(...)` runs a call, and `f[...]` writes one."""

    __name__: str
    __qualname__: str
    _function: ValueFunction
    _method_type: type[RuleFunction]

    @property
    def name(self) -> str:
        return self._function.name

    def call(self, *argument: object) -> ValueCall:
        """Write a call. Unlike `f[(a, b)]`, `f.call((a, b))` passes one tuple."""
        return ValueCall._of(self, argument, partial(self._for_terms, argument))

    def __getitem__(self, argument: object) -> ValueCall:
        if type(argument) is slice:
            super().__getitem__(argument)
        return self.call(*argument) if type(argument) is tuple else self.call(argument)

    def _for_terms(self, argument: tuple[object, ...]) -> Tokens:
        """An `R` sentence calls it as a primitive."""
        if "_primitive" not in vars(self):
            self._primitive = _AsPrimitive(self)
        return Begin(self._primitive), *lower(argument), END

    def __reduce__(self) -> Reduced:
        return restored_by("rules", self._function, *self._bound)

    def __set_name__(self, owner: type, name: str) -> None:
        self._function.owner = self._function.owner or owner

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: object) -> RuleFunction: ...

    def __str__(self) -> str:
        return str(self._function)

    def __repr__(self) -> str:
        return repr(self._function)

    def _repr_html_(self) -> str | None:
        return self._function._repr_html_()


class _Method(RuleFunction):
    """A method with its instance. One is made for each use, so it copies nothing."""

    def __getattr__(self, name: str) -> object:
        if name in ("__name__", "__qualname__"):
            return getattr(self._function, name)
        if name == "__self__":
            return self._bound[0]
        raise AttributeError(f"{self!r} has no attribute {name!r}")

    @property
    def __doc__(self) -> str | None:  # type: ignore[override]
        return self._function.__doc__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Method):
            return NotImplemented
        return self._function is other._function and self._bound[0] is other._bound[0]

    def __hash__(self) -> int:
        return hash((self._function, id(self._bound[0])))


RuleFunction._method_type = _Method


class _AsPrimitive(Primitive):
    def __init__(self, entry: RuleFunction) -> None:
        function = entry._function
        super().__init__(
            partial(failing_as_primitive, entry), name=function.name, failing=function.failing
        )
        self.entry, self.place = entry, function.place


class _Attribute(Piece):
    """`self`, or an attribute of it, in the body of a method."""

    __slots__ = ("_names", "_owner")
    _name = "self"
    _complaint = "`self` stands only in a sentence that starts with P; write `P(pattern) ^ result`"

    def __init__(self, owner: type | None, names: tuple[str, ...] = ()) -> None:
        self._owner, self._names = owner, names

    def __getattribute__(self, name: str) -> Any:
        """Any name may be one of the instance's, so only this package sees the real attributes."""
        if name == "__class__" and self._owner and not self._names:
            return self._owner  # So `super()` takes it for an instance.
        if (name.startswith("__") and name.endswith("__")) or is_ours(sys._getframe(1)):
            return object.__getattribute__(self, name)
        return _Attribute(self._owner, (*self._names, name))

    def _as_whole(self, is_guard: bool) -> object:
        """A plain method, as any plain function, takes the variables that its parameters name."""
        name = ".".join(self._names)
        method = getattr_static(self._owner, name, None) if self._owner else None
        if is_guard and isinstance(method, Target):
            raise definition_error(f"{self!r} is a function, and no test; call it: {self!r}[t_x]")
        if isinstance(method, staticmethod | classmethod):
            return getattr(self._owner, name)
        if type(method) is not FunctionType:
            return self

        @wraps(method)
        def overridable(instance: object, /, *values: object, **named: object) -> object:
            return getattr(instance, name)(*values, **named)

        return overridable

    def _in_pattern(self) -> NoReturn:
        raise definition_error(
            f"a pattern cannot hold {self!r}, which is read when the rule runs; match a variable, "
            f"and test it, as in .when(t_x == {self!r})"
        )

    def _in_result(self) -> Iterable[object]:
        path = ".".join(self._names)
        reader = PythonCall(attrgetter(path), path)
        return (Begin(reader), Var(SELF), END) if path else (Var(SELF),)

    def __call__(self, /, *arguments: object, **keywords: object) -> ValueCall:
        target: object = self
        if self._names[-1:] == ("call",):
            holder = _Attribute(self._owner, self._names[:-1])
            target = Applied(PythonCall(call_attribute, "call"), (holder,))
        callee = value_call(call_value, tuple(keywords)) if keywords else CALL_VALUE
        operands = (target, *arguments, *keywords.values())
        return ValueCall._of(callee, operands, _needs_p, callee.keywords)

    def __getitem__(self, argument: object) -> ValueCall:
        arguments = argument if type(argument) is tuple else (argument,)
        return ValueCall._of(SUBSCRIPT_VALUE, (self, *arguments), _needs_p)

    def _has_no_value(self, *arguments: object) -> NoReturn:
        raise definition_error(
            f"{self!r} has no value until a rule runs, since all instances share the sentences; "
            f"test it by .when({self!r}), or use it in a `lambda self: ...`"
        )

    __bool__ = __iter__ = __len__ = __contains__ = __index__ = __float__ = _has_no_value
    __format__ = __str__ = __and__ = __or__ = __ror__ = __xor__ = _has_no_value

    def __repr__(self) -> str:
        return ".".join(("self", *self._names))

    __hash__ = object.__hash__


def _needs_p() -> NoReturn:
    raise definition_error(_Attribute._complaint)


for _name, _method in vars(Operand).items():
    if isinstance(_method, FunctionType) and _name not in vars(_Attribute):
        setattr(_Attribute, _name, _method)


class _ValueBody(Body):
    _defined: ValueFunction

    def _written(self) -> tuple[Sentence, ...]:
        defined = self._defined
        body = self._body(*[_Attribute(defined.owner)] * defined.is_method)
        sentences: list[Sentence] = []
        while isinstance(body, Iterator):
            try:
                written = next(body)
            except StopIteration as stop:
                if stop.value is None:
                    return finished(sentences, defined.is_method)
                break
            except (TypeError, ValueError) as error:
                _explain(error)
                raise
            frame = getattr(body, "gi_frame", None)
            sentences += sentences_in(written, CodePlace(frame) if frame else defined.place)
        raise definition_error(
            f"{defined.name} must yield its sentences, and not return them: "
            "write `yield P(pattern) ^ result` for each",
            defined.place,
        )


def _explain(error: Exception) -> None:
    """Some slips are refused by Python or by pydantic, before the notation can see them."""
    trace = error.__traceback__ and error.__traceback__.tb_next
    if trace is None:
        return
    place = Place(trace.tb_frame.f_code.co_filename, trace.tb_lineno)
    if str(error).startswith("unsupported operand type(s) for ^") and trace.tb_next is None:
        message = "`^` has no pattern on its left; write `P(pattern) ^ result`, with the P(...)"
        raise definition_error(message, place) from None
    if type(error).__module__.startswith("pydantic"):
        for refused in getattr(error, "errors", list)():
            if holds_notation(refused.get("input")):
                name = getattr(error, "title", "model")
                message = f"a real {name} cannot hold a variable; {advice_for_class(name)}"
                raise definition_error(message, place) from error


def sentences_in(written: object, place: Place | None = None) -> tuple[Sentence, ...]:
    if isinstance(written, Sentences):
        return written._finished()
    if isinstance(written, list | Iterator):
        return tuple(each for part in written for each in sentences_in(part, place))
    if isinstance(written, ValueSide):
        raise definition_error("this pattern has no result; write `P(pattern) ^ result`", place)
    if type(written) is tuple and any(isinstance(each, Sentences) for each in written):
        raise definition_error(
            "a comma ends the sentence here; write `P(a, b) ^ P(c, d)` for runs, and "
            "`P((a, b)) ^ (c, d)` for tuples",
            place,
        )
    raise definition_error(
        f"{brief(written, 40)} is not a sentence; write `P(pattern) ^ result`",
        place,
    )


def _takes_self(body: Callable[..., object], defined: ValueFunction) -> bool:
    code = getattr(body, "__code__", None)
    if code is None or hasattr(body, "__self__"):
        return False
    required = code.co_varnames[: code.co_argcount - len(body.__defaults__ or ())]
    in_class = body.__qualname__.rpartition(".")[0].rpartition(".")[2] not in ("", "<locals>")
    if required and (len(required) > 1 or not (in_class or required[0] == "self")):
        raise definition_error(
            f"{defined.name} must take no parameters but a method's `self`, since its patterns "
            "take the arguments",
            defined.place,
        )
    return bool(required)


_Body = Callable[[], object] | Callable[[Any], object]


@overload
def rules(body: _Body, /, *, name: str | None = None, failing: bool = False) -> RuleFunction: ...
@overload
def rules(*, name: str | None = None, failing: bool = False) -> Callable[[_Body], RuleFunction]: ...
def rules(body: Any = None, /, *, name: str | None = None, failing: bool = False) -> Any:
    """Make a function over Python's values of a body that yields `P` sentences.

    The body is read at first use. In a method, `self` stands for the instance of each call. With
    `failing`, finding no sentence fails the condition that made the call. For a type checker,
    annotate the body `-> Iterator[Rules]`.

    >>> from refalpy import P
    >>> from refalpy.vars import e_rest, t_x
    >>> @rules
    ... def total():
    ...     yield P([]) ^ 0
    ...     yield P([t_x, e_rest]) ^ t_x + total[[e_rest]]
    >>> total([1, 2, 3])
    6
    """
    if body is None:
        return lambda body: rules(body, name=name, failing=failing)
    if not callable(body) or isinstance(body, Target):
        raise definition_error("@rules decorates a def that yields sentences")
    name = name or str(getattr(body, "__name__", type(body).__name__))
    defined = ValueFunction(name, failing=failing)
    defined.place = place_of(body)
    defined.is_method = _takes_self(body, defined)
    entry = defined.entry = RuleFunction(defined)
    for each in defined, entry:
        take_identity(each, body)
    defined._redefine(_ValueBody(body, defined))
    defined._as_imported = True
    announce_definition(defined, body)
    return entry

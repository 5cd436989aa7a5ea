"""Functions written in Python."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FunctionType

from ..model.callees import Callee, HostFunction
from ..model.hints import Any
from ..model.values import Expr
from .diagnostics import definition_error
from .functions import place_of, take_identity

_VARARGS, _COROUTINE = 0x04, 0x80  # Flags of a code object.


def _shape(annotation: object) -> str:
    annotation = getattr(annotation, "__forward_arg__", annotation)
    if isinstance(annotation, str):
        return {"str": "s", "Expr": "e"}.get(annotation.strip("'\"").rpartition(".")[2], "t")
    return "s" if annotation is str else "e" if annotation is Expr else "t"


def _annotations(body: FunctionType) -> dict[str, object]:
    if sys.version_info >= (3, 14):
        try:
            return body.__annotations__
        except Exception:  # They are evaluated only now, and may name what only a checker sees.
            from annotationlib import Format, get_annotations

            return get_annotations(body, format=Format.FORWARDREF)
    return body.__annotations__


def _parameters(body: Callable[..., object]) -> tuple[list[object], int, bool, list[str]]:
    """Give the positional annotations, how many are required, whether the last one repeats, and
    the keywords that are required."""
    if type(body) is FunctionType and not body.__dict__:
        # The usual case, which spares the import of `inspect`.
        code = body.__code__
        count, named = code.co_argcount, code.co_argcount + code.co_kwonlyargcount
        repeats = bool(code.co_flags & _VARARGS)
        names = code.co_varnames[:count] + code.co_varnames[named : named + repeats]
        defaults = body.__kwdefaults__ or {}
        return (
            [_annotations(body).get(name) for name in names],
            count - len(body.__defaults__ or ()),
            repeats,
            [name for name in code.co_varnames[count:named] if name not in defaults],
        )
    from inspect import signature

    options: dict[str, Any] = {}
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        options["annotation_format"] = Format.FORWARDREF
    try:
        every = signature(body, **options).parameters.values()
    except ValueError:  # Some built-ins do not tell.
        return [None], 0, True, []
    positional = [each for each in every if each.kind <= each.VAR_POSITIONAL]
    required = [each for each in every if each.default is each.empty]
    return (
        [each.annotation for each in positional],
        sum(each.kind < each.VAR_POSITIONAL for each in required),
        any(each.kind == each.VAR_POSITIONAL for each in positional),
        [each.name for each in required if each.kind == each.KEYWORD_ONLY],
    )


class PrimitiveBase(HostFunction):
    """Reads from a Python function's signature how it takes its terms."""

    # A session sets these, for pickling. The first finds the function that a stand-in awaits; the
    # second marks a callable that merely lay in a notebook's namespace.
    _stands_for: Callable[[], Callee | None] | None = None
    _is_incidental = False

    def __init__(
        self,
        body: Callable[..., object],
        *,
        name: str | None = None,
        pure: bool = False,
        failing: bool = False,
    ) -> None:
        if not callable(body) or isinstance(body, Callee):
            raise definition_error(f"@primitive decorates a Python function, and not {body!r}")
        super().__init__(name or str(getattr(body, "__name__", type(body).__name__)))
        take_identity(self, body)
        self.__name__ = self.name
        self.body = body
        self.pure = pure
        self.failing = failing
        self.place = place_of(body)
        if hasattr(body, "__code__") and body.__code__.co_flags & _COROUTINE:
            raise definition_error(
                f"rules cannot await {self.name}; make it a plain def", self.place
            )
        annotations, fewest, repeats, keywords = _parameters(body)
        if keywords:
            raise definition_error(
                f"rules pass terms by position; give {self.name}'s `{keywords[0]}` a default",
                self.place,
            )
        self.shapes = "".join(map(_shape, annotations))
        if self.shapes in ("s", "e") and not repeats:
            self.shapes = self.shapes.upper()
        else:
            self.fewest = fewest
            self.most = sys.maxsize if repeats else len(annotations)

    def __repr__(self) -> str:
        return f"<primitive {self.name}>"

    def _repr_html_(self) -> str:
        from ..model.html import listing

        return listing([("note", "primitive "), ("function", self.name)])

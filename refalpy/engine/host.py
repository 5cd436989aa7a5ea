"""What the engines need from Python's side: a primitive's parameters, and a turn for signals."""

from __future__ import annotations

import sys
from itertools import pairwise

from ..model.errors import NoMatch
from ..model.hints import TYPE_CHECKING, Any
from ..model.values import as_expr

if TYPE_CHECKING:
    from ..model.callees import HostFunction
    from ..model.tree import Terms


def let_python_run() -> None:
    """Entering any Python function runs signal handlers and offers other threads the lock."""


def text_of(terms: Terms, what: str) -> str:
    if not {str}.issuperset(map(type, terms)):
        raise NoMatch(f"{what} must be characters only")
    return "".join(terms)


def _count_hint(callee: HostFunction, terms: Terms) -> str:
    if hint := getattr(callee, "count_hint", ""):
        return f"; {hint}"
    has_text = any(type(one) is str and type(two) is str for one, two in pairwise(terms))
    if not has_text or not 0 < callee.most < len(terms):
        return ""
    brackets = ", and pass it in brackets" * (callee.most > 1)
    return f"; each character is a term, so to take text annotate the parameter `str`{brackets}"


def shaped_parameters(callee: HostFunction, terms: Terms) -> list[Any]:
    shapes = callee.shapes
    if shapes == "S":
        return [text_of(terms, "the argument")]
    if not callee.fewest <= len(terms) <= callee.most:
        fewest, most = callee.fewest, callee.most
        count = f"at least {fewest}" if most == sys.maxsize else f"{fewest} to {most}"
        count = str(most) if fewest == most else count
        takes = f"it takes {count} term{'s' * (count != '1')}, and not {len(terms)}"
        raise NoMatch(takes + _count_hint(callee, terms))
    parameters = []
    for index, term in enumerate(terms):
        shape = shapes[min(index, len(shapes) - 1)]
        if shape != "t":
            if type(term) is not tuple:
                raise NoMatch(f"term {index + 1} must be in brackets")
            term = text_of(term, f"term {index + 1}") if shape == "s" else as_expr(term)
        parameters.append(term)
    return parameters


def call_primitive(callee: HostFunction, terms: Terms) -> Any:
    if callee.shapes in ("T", "E"):
        return callee.body(terms if callee.shapes == "T" else as_expr(terms))
    return callee.body(*shaped_parameters(callee, terms))

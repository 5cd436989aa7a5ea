"""Fields that `node` was not given: anything in a pattern, and their default in a result."""

from __future__ import annotations

from ..model.hints import TYPE_CHECKING
from ..model.tree import Terms, Tokens, Var, flatten

if TYPE_CHECKING:
    from collections.abc import Callable

# `node` cannot know which side it is written on, so it leaves an anonymous variable that is
# known here by identity. There is one for each field of a class.
_omitted: dict[Var, tuple[str, Callable[[], Terms] | None]] = {}


def omission(complaint: str, default: Callable[[], Terms] | None) -> Var:
    var = Var("t._")
    _omitted[var] = complaint, default
    return var


def complaint_about(var: Var) -> str | None:
    """Say why a result cannot hold the variable, if it stands for a field."""
    return _omitted[var][0] if var in _omitted else None


def with_defaults(result: Tokens) -> Tokens:
    if not _omitted:
        return result
    tokens: list[object] = []
    for token in result:
        default = _omitted[token][1] if type(token) is Var and token in _omitted else None
        tokens += flatten(default()) if default else (token,)
    return tuple(tokens)

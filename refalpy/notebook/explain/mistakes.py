"""What to tell a learner who has given a tool something that it cannot have meant."""

from __future__ import annotations

import ast
import linecache
import re
from itertools import islice

from ...model.frames import users_frame
from ...model.symbols import is_word
from ...model.tree import Syntax, Tokens

_VARIABLE = re.compile(r"(?<![\w.])[stev][._]\w")
_LONGEST = 80


def is_plain(given: object) -> bool:
    """Tell data from notation, at any depth."""
    pending, seen = [given], set()
    while pending:
        item = pending.pop()
        if issubclass(type(item), Syntax):
            return False
        if type(item) in (list, tuple) and id(item) not in seen:
            seen.add(id(item))
            pending += item  # type: ignore[arg-type]
    return True


def _written_argument(tool: str) -> ast.expr | None:
    """Read the first argument of the user's call of the tool, if its source is at hand."""
    frame = users_frame()
    places = islice(frame.f_code.co_positions(), frame.f_lasti // 2, None)
    first, last, start, stop = next(places, (None,) * 4)
    if first is None or last is None:
        return None
    lines = linecache.getlines(frame.f_code.co_filename)[first - 1 : last]
    try:
        data = [line.encode() for line in lines]  # Columns count bytes.
        data[-1] = data[-1][:stop]
        call = ast.parse(b"".join(data)[start:], mode="eval").body
    except (IndexError, SyntaxError, ValueError):
        return None
    is_ours = isinstance(call, ast.Call) and ast.unparse(call.func).endswith(tool)
    return call.args[0] if is_ours and isinstance(call, ast.Call) and call.args else None


def about_result(tool: str, given: object) -> str:
    if type(given) is str and given.lstrip().startswith("<"):
        return f"This is text, and no call. Write the call <F 1 2> as {tool}(F[1, 2])."
    function, argument = "F", "..."
    call = _written_argument(tool)
    if isinstance(call, ast.Call) and not call.keywords and len(ast.unparse(call)) < _LONGEST:
        function = ast.unparse(call.func)
        argument = ", ".join(map(ast.unparse, call.args)) or "()"
    return (
        f"{tool} was given a value, and no call: {function}(...) runs at once and gives its result."
        f" Square brackets only write the call: {tool}({function}[{argument}])."
    )


def about_source(pattern: Tokens) -> str:
    """Advise on a pattern of characters that spell a pattern."""
    if not all(type(token) is str for token in pattern):
        return ""
    text = "".join(pattern)
    if not (found := _VARIABLE.search(text)):
        return ""
    lead = "A Python string stands for its characters, so this pattern has no variables. "
    if found[0][1] == "_":
        return lead + "Write them outside the quotes, as in R(e_1, 'a', s_x)."
    shown = repr(text) if len(text) < _LONGEST else "..."
    return lead + f"For Refal's spelling, write refalpy.parse_pattern({shown})."


def about_words(pattern: Tokens) -> str:
    """Advise on a word that was meant as a variable."""
    for token in pattern:
        if is_word(token) and (
            found := re.fullmatch(r"([ste])(?:_(\w*)|([\dA-Z]\w*))", str(token))
        ):
            meant = f"{found[1]}.{found[2] or found[3] or '_'}"
            return f"{token} is a word. In Refal's spelling a variable has a dot: {meant}."
    return ""

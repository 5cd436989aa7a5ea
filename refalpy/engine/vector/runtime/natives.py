"""Library functions that work on ranges, so that their cost is not that of their argument.

Each gives None for an argument that the library's own code must see.
"""

from __future__ import annotations

from _thread import get_ident
from functools import cache
from typing import TYPE_CHECKING, Any

from ....world.environment import current_environment
from ....world.store import store_lock
from ...builtins import FROM_START, REPLACE, TAKE, native_of
from .sequences import kept, push_left, read_only
from .terms import FALSE, NOTHING, PLAIN, TRUE, Range, Seal, bring_out, linked

if TYPE_CHECKING:
    from collections.abc import Callable

    from ....model.callees import HostFunction
    from ....model.tree import Terms
    from ....world.store import Store
    from .run import Run


def flat(whole: Range) -> Range:
    return whole if type(whole[0]) is list else whole[0].force(whole[1], whole[2])


def with_ends(whole: Range) -> Range:
    """Give a range whose first and last few terms can be indexed."""
    return whole if type(whole[0]) is list else whole[0].ends(whole[1], whole[2])


@cache
def on_two_ints(template: str, guard: str) -> Callable[[Run, int, int], Any]:
    """Compile the arithmetic that generated code has inline, for the calls that it cannot foresee.
    The function gives None where the guard fails."""
    code = f"lambda run, x, y: {template} if {guard or True} else None".format(x="x", y="y")
    return eval(code, {"TRUE": TRUE, "FALSE": FALSE})  # type: ignore[no-any-return]


def kind_of(run: Run, library_type: HostFunction, term: Any) -> str:
    """Give the two letters of `Type`."""
    if type(term) is tuple:
        return "Ba" if type(term[0]) is Seal else "B0"
    if type(term) is not str:
        return "".join(library_type.body(bring_out([term]))[:2])
    if term not in run.kinds:
        run.kinds[term] = "".join(library_type.body((term,))[:2])
    return run.kinds[term]


def kind_of_first(run: Run, library_type: HostFunction, whole: Range) -> str:
    vector, low, high = with_ends(whole)
    return kind_of(run, library_type, vector[low]) if low < high else "*0"


def divide(run: Run, callee: HostFunction, whole: Range) -> tuple[Any, ...]:
    """`First` or `Last`, as a bracketed term and a range."""
    vector, low, high = with_ends(whole)
    if low == high or type(vector[low]) is not int or vector[low] < 0:
        run.primitive(callee, whole)  # It refuses.
    count = min(vector[low], high - low - 1)
    middle = low + 1 + count if native_of(callee).mode == FROM_START else high - count
    return linked(kept(vector, low + 1, middle)), vector, middle, high


class Buried:
    """A value in the store that is still a range.

    Only the thread that buried it gets it back as one, since two would race for its margins.
    """

    __slots__ = ("inside", "thread")

    def __init__(self, inside: Range) -> None:
        self.inside = inside
        self.thread = get_ident()

    def terms(self) -> Terms:
        return bring_out(read_only(self.inside), read_only)


def _store_and_key(run: Run, whole: Range) -> tuple[Store, Terms | None, Range]:
    """Give the key, if it is plain, and what is left from the '=' on."""
    vector, low, high = with_ends(whole)
    sign = low
    while sign < high and type(vector[sign]) in PLAIN and vector[sign] != "=":
        sign += 1
    run.store = run.store or current_environment()._store
    plain = sign == high or vector[sign] == "="
    return run.store, tuple(vector[low:sign]) if plain else None, (vector, sign, high)


def _bury(run: Run, callee: HostFunction, whole: Range) -> Range | None:
    store, key, (vector, sign, high) = _store_and_key(run, whole)
    if key is None or sign == high:
        return None
    buried = Buried(kept(vector, sign + 1, high))
    with store_lock:
        stack = store.stacks.get(key) if native_of(callee).mode == REPLACE else None
        entry = stack[-1] if stack else store.push(key, key, ())
        if type(entry.stored) is not Buried:
            entry.value = ()
        entry.stored = buried
    return NOTHING


def _dig(run: Run, callee: HostFunction, whole: Range) -> Range | None:
    store, key, (_, sign, high) = _store_and_key(run, whole)
    if key is None or sign != high:
        return None
    with store_lock:
        stack = store.stacks.get(key)
        if not stack:
            return NOTHING
        buried = stack[-1].stored
        if type(buried) is not Buried or buried.thread != get_ident():
            return None
        if native_of(callee).mode == TAKE:
            store.remove(key, stack[-1])
    return buried.inside


def _classify(run: Run, callee: HostFunction, whole: Range) -> Range:
    letters = kind_of_first(run, callee, whole)
    return push_left(run, letters[0], *push_left(run, letters[1], *whole))


def _count_terms(run: Run, callee: HostFunction, whole: Range) -> Range:
    return push_left(run, whole[2] - whole[1], *whole)


ON_RANGE = {"bury": _bury, "dig": _dig, "classify": _classify, "count_terms": _count_terms}

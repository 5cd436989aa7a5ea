"""Pickling what can be called: by name where there is one, and else by value, in a bundle."""

from __future__ import annotations

import io
import pickle
import sys
import weakref
from _thread import _local
from bisect import bisect_right
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from itertools import islice
from types import FunctionType
from typing import Any

from .. import operators
from ..dsl import Primitive, WrittenCall
from ..library.builtin import DEFINED
from ..model.callees import ClosureBase
from ..model.picklable import Parcelled, Reduced, restored_by
from ..model.tree import all_tokens
from ..python_rules import ValueFunction
from .members import (
    MAY_DRIFT,
    MEMBERS,
    VERSION,
    State,
    is_original,
    kind_of,
    note_digest,
    serial,
    state_of,
    token_of,
)
from .names import value_names

_PROTOCOL = 5
_latest = _local()  # Holds `bundle`, a weak reference to the last one that this thread began.


def reduce(member: object) -> Reduced:
    named = _by_name(member)
    if named is not None:
        return named
    bundle = _latest.bundle() if hasattr(_latest, "bundle") else None
    bundle = bundle or _Bundle()
    return restored_by("last", bundle, _Part(bundle, member))


def _by_name(member: object) -> Reduced | None:
    own: dict[str, str] = getattr(member, "__dict__", {})
    name = own.get("name", "")
    if DEFINED.get(name) is member:
        return restored_by("builtin", name)
    if vars(operators).get(name) is member:
        return restored_by("operator", name)
    module, path = own.get("__module__", ""), own.get("__qualname__")
    if not path or not own.get("_as_imported", True) or not _is_importable(module):
        return None
    found = _found_at(module, path)
    if isinstance(member, ValueFunction):
        return restored_by("imported_rules", module, path) if found is member.entry else None
    return path if found is member else None


def _found_at(module: str, path: str) -> object:
    found: object = sys.modules.get(module)
    for step in path.split("."):
        found = getattr(found, step, None)
    return found


def _is_class_of_the_script(value: object) -> bool:
    is_in_script = isinstance(value, type) and value.__module__ in ("__main__", "__mp_main__")
    return is_in_script and _found_at(value.__module__, value.__qualname__) is value  # type: ignore[attr-defined]


def _is_importable(module: str) -> bool:
    if module in ("__main__", "__mp_main__"):
        return False
    if getattr(sys.modules.get(module), "__spec__", None) is None:
        return False
    cloudpickle = sys.modules.get("cloudpickle")
    by_value = cloudpickle.list_registry_pickle_by_value() if cloudpickle else ()
    return not any(f"{module}.".startswith(f"{each}.") for each in by_value)


class _Bundle:
    """All that one pickler takes by value, so that many functions of a program carry it once.

    `__reduce__` is not told which pickler asks. But a pickler's memo keeps the bundle alive, and
    spares it a second reduction: so a bundle that is reduced twice has met another pickler.
    """

    def __init__(self) -> None:
        self.writer = _Writer()
        self.reductions = 0
        _latest.bundle = weakref.ref(self)

    def __reduce__(self) -> Reduced:
        self.reductions += 1
        return restored_by("bundle", VERSION)


class _Part:
    """What a member adds to the bundle. It is reduced just after the bundle has been offered."""

    def __init__(self, bundle: _Bundle, member: object) -> None:
        self._bundle = bundle
        self._member = member

    def __reduce__(self) -> Reduced:
        ours = self._bundle.reductions == 1 and self._bundle.writer.is_sound
        bundle = self._bundle if ours else _Bundle()
        return restored_by("part", bundle, *bundle.writer.write(self._member))


def _pickler(file: io.BytesIO, refer: Callable[[object], object]) -> Any:
    """Make a pickler that writes what `refer` gives in the place of each member."""
    try:
        from cloudpickle import Pickler
    except ImportError:
        Pickler = pickle.Pickler
    pickler = _referring(Pickler)(file, _PROTOCOL)
    pickler.refer, pickler.classes = refer, []
    return pickler


@cache
def _referring(base: type) -> type:
    class Referring(base):  # type: ignore[misc]
        def write(self, state: object, on_values: bool) -> None:
            """`on_values` says that the state is a part of a rule over Python's values."""
            self.on_values, self.names = on_values, value_names()
            self.dump(state)

        def persistent_id(self, value: object) -> object:
            if self.on_values and _is_class_of_the_script(value):
                # Such rules must know the very class of the data that travels beside them. So it
                # is left to the user's pickler, which may take it by name where this one would not.
                self.classes.append(value)
                return -len(self.classes)
            by_value = isinstance(value, MEMBERS) and _by_name(value) is None
            return self.refer(value) if by_value else None

        def reducer_override(self, value: Any) -> object:
            if name := self.names.get(id(value)):
                return restored_by("constant", name)
            reduced = _reduced_in_bundle(value, self.on_values)
            if reduced is None and hasattr(base, "reducer_override"):
                return super().reducer_override(value)
            return reduced or NotImplemented

    return Referring


def _reduced_in_bundle(value: Any, on_values: bool) -> Reduced | None:
    if issubclass(type(value), Parcelled):
        return object.__reduce_ex__(value, _PROTOCOL)
    if issubclass(type(value), WrittenCall) and value._written is not None:
        is_for_values = on_values or not value._suits_r()
        return restored_by("value_call", type(value), value._written) if is_for_values else None
    if type(value) is FunctionType:  # A primitive has taken the name of the function that it wraps.
        wrapper = _found_at(value.__module__, value.__qualname__)
        if isinstance(wrapper, Primitive) and wrapper.body is value and _by_name(wrapper):
            return getattr, (wrapper, "body")
    return None


def _digest(state: object, on_values: bool = False) -> bytes:
    def refer(member: object) -> object:
        if isinstance(member, ClosureBase):  # It takes no weak reference.
            return serial(member.function), id(member)
        return serial(member) if hasattr(member, "__weakref__") else id(member)

    file = io.BytesIO()
    _pickler(file, refer).write(state, on_values)
    return sha256(file.getbuffer()).digest()


def _is_picklable(callee: object) -> bool:
    """A notebook's Mu sees every callable of the namespace, and few were meant for it."""
    try:
        if isinstance(callee, Primitive) and callee._is_incidental:
            _digest(callee.body)
    except Exception:
        return False
    return True


class _Writer:
    """Writes each member's state in turn, with numbers for members, so nothing recurses."""

    def __init__(self) -> None:
        members: list[object] = []
        numbers: dict[int, int] = {}

        def number(member: object) -> int:  # Not a method: a cycle would keep the members alive.
            if id(member) not in numbers:
                numbers[id(member)] = len(members)
                members.append(member)
            return numbers[id(member)]

        self._members, self._number = members, number
        self._file = io.BytesIO()
        self._pickler = _pickler(self._file, number)
        self.is_sound = True

    def write(self, root: object) -> tuple[object, ...]:
        """Give the arguments of `part` after the first."""
        self.is_sound = False
        start = len(self._members)
        wanted = self._number(root)
        written: list[tuple[str, object]] = []
        finders = [start]  # Where the members that each member was the first to name begin.
        while start + len(written) < len(self._members):
            member = self._members[start + len(written)]
            written.append((kind := kind_of(member), member))
            finders.append(len(self._members))
            state = self._state(kind, member)
            on_values = kind == "parcel" or _is_on_values(member)
            try:
                self._pickler.write(state, on_values)
                if kind in MAY_DRIFT and is_original(member):
                    # The lambdas of a `@rules` function lie in its sentences.
                    drifting = list(all_tokens(state[-1])) if on_values else state
                    note_digest(member, _digest(drifting, on_values), islice(self._members, start))
            except Exception as error:
                raise _refusal(_owners(written, finders, start), error) from error
        states = self._file.getvalue()
        self._file.seek(0)
        self._file.truncate()
        heads = [(kind, _name(member), token_of(kind, member)) for kind, member in written]
        # A class may hold rules, which would be read before this part: so they start a new bundle.
        self.is_sound = not self._pickler.classes
        return heads, states, wanted, *self._pickler.classes

    def _state(self, kind: str, member: object) -> State:
        state = state_of(kind, member)
        if kind == "scope":
            return {name: each for name, each in state[0].items() if _is_picklable(each)}, *state[
                1:
            ]
        return state


def _is_on_values(member: object) -> bool:
    return getattr(member, "on_values", False) is True


def _name(member: object) -> str:
    return str(getattr(member, "name", ""))


def _owners(written: list[tuple[str, object]], finders: list[int], start: int) -> list[str]:
    """Name the last member written, and the function that it belongs to if it is only a piece."""
    names = []
    index = len(written) - 1
    while index >= 0:
        kind, member = written[index]
        if kind not in ("sentence", "scope", "parcel"):
            names.append(f"the {'function' if kind == 'rules' else kind} {_name(member)}")
            if kind != "restriction":
                break
        index = bisect_right(finders, start + index) - 2
    return names


def _refusal(owners: list[str], error: Exception) -> pickle.PicklingError:
    message = f"cannot pickle {' in '.join(owners) or 'a scope or a pattern'}: {error}"
    if sys.modules.get("cloudpickle") is None:
        message += (
            "; Python code that cannot be imported by name needs cloudpickle: "
            "install it, or the extra refalpy[parallel]"
        )
    return pickle.PicklingError(message)

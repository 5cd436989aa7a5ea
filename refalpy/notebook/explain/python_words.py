"""Each move over Python's values, in words."""

from __future__ import annotations

from typing import Any

from ...engine import ranges
from ...engine.machine import events
from ...engine.machine.events import Look, Matching
from ...model.printing import Piece, join
from ...model.python_printing import class_names, is_self, restriction_name
from ...model.python_repr import repr_pieces
from ...model.python_tree import (
    SEQUENCE_FLAG,
    AllOf,
    AnyOf,
    Characters,
    Derived,
    Fields,
    Items,
    Keys,
    NoneOf,
    Repeat,
    length_bounds,
)
from ...model.tree import Var
from ..common import count
from .blocks import PROSE, say
from .python_drawing import found_by, is_unwritten, token_of, variable_of, written
from .replay import SearchStep

_MOST_WAYS = 12
_CHOICES = {"pick": "item", "key": "key"}  # What each `Derived` that searches goes through.
_KINDS: dict[type, str] = {AnyOf: "either", NoneOf: "other_than", Repeat: "repeat"}


def _own_values(matching: Matching) -> tuple[int, int]:
    """Give where the subject starts after a method's instance, and how many values it has."""
    start = is_self(matching.plan.pattern) and matching.condition is None
    return start, len(matching.subject) - start


def place_of(matching: Matching, look: Look) -> list[Piece]:
    """Spell the way to a value, as Python would take it. The subject itself needs none."""
    start, size = _own_values(matching)
    ways = [(way, key - start) for way, key in look.place[:1] if size > 1] + [*look.place[1:]]
    pieces: list[Piece] = []
    for index, (way, key) in enumerate(ways):
        if way == events.WITHIN:
            break
        if _MOST_WAYS // 2 <= index < len(ways) - _MOST_WAYS // 2:
            pieces += [("", "…")] * (index == _MOST_WAYS // 2)
        elif way == events.ATTRIBUTE:
            pieces.append(("", f".{key}"))
        else:
            pieces += [("bracket", "["), *repr_pieces(key, 30), ("bracket", "]")]
    return [("", "subject"), *pieces] if pieces else []


def is_told(step: SearchStep, look: Look) -> bool:
    """Leave out the moves that test nothing and choose nothing."""
    token = token_of(step, look)
    if look.way_back and type(token) is Derived and not token.searches:
        return False
    if step.failed:
        return True
    if type(token) is Derived and look.kind != ranges.EMPTY:
        return look.way_back or token.name == "unordered"
    if look.kind == ranges.BRACKETS:
        return type(token) is not AllOf and not ranges.is_postponed(token)
    return not is_unwritten(step, look)


def words(step: SearchStep, look: Look) -> list[Piece]:
    matching = step.event.matching
    said = (_failed if step.failed else _took)(step, look, written(step, look), found_by(look))
    if look.way_back:
        said = say("back to ", written(step, look), ": ", said)
    elif place := place_of(matching, look):
        is_within = look.run is not None or any(way == events.WITHIN for way, _ in look.place)
        said = say("in " if is_within else "at ", place, ", ", said)
    if look.inside:
        kind = _KINDS[type(matching.plan.pattern[look.inside[-1]])]
        said = say("inside ", [("call", kind)], ": ", said)
    style, first = said[0]
    return say(
        [(style, first[0].upper() + first[1:])] if style == PROSE else said[:1], said[1:], "."
    )


def _took(step: SearchStep, look: Look, what: list[Piece], found: list[Piece]) -> list[Piece]:
    token = token_of(step, look)
    if type(token) is Repeat:
        after = " after its first round" * token.is_unrolled
        if look.way_back:
            return say("it gives up a round, and holds ", found, after)
        return say(what, f" takes as much as it can{after}: ", found)
    if look.kind == ranges.SEARCH:
        if look.way_back:
            return say("it lengthens to ", found)
        return say(what, " is open. It starts as short as it can, with ", found)
    if look.kind == ranges.CLOSED:
        return say(what, " is closed, and takes what is left: ", found)
    if look.kind in (ranges.BIND, ranges.EDGE):
        return say(what, " takes ", found)
    if look.kind == ranges.REPEAT:
        return say(what, " is found again: ", found)
    if type(token) is Derived and look.way_back:
        return say(f"it tries the next {_CHOICES[token.name]}")
    if look.way_back:
        return say("it takes ", found, " in another way")
    if type(token) is NoneOf:
        return say(found, " is not what ", what, " forbids")
    if type(token) is AnyOf:
        return say(what, " fits ", found)
    if type(token) is Derived:
        return say(what, " tries the items of ", found, " in turn")
    if type(token) is Fields:
        return say(found, " is an instance of ", [("call", class_names(token.types))])
    shapes: dict[type, str] = {Items: "a sequence", Keys: "a mapping", Characters: "a string"}
    return (
        say(found, f" is {shapes[type(token)]}")
        if type(token) in shapes
        else say(found, " is there")
    )


def _length(step: SearchStep, start: int, stop: int, noun: str, less: int = 0) -> str:
    plan = step.event.matching.plan
    least, most = length_bounds(plan.pattern, plan.pairs, start, stop)
    return "at least " * (least != most) + count(least - less, noun)


def _of_class(value: object, found: list[Piece]) -> list[Piece]:
    return say(found, ", of class ", [("call", type(value).__name__)])


def _failed(step: SearchStep, look: Look, what: list[Piece], found: list[Piece]) -> list[Piece]:
    token, test, value = token_of(step, look), look.test, look.value
    if not look.kind:
        start, size = _own_values(step.event.matching)
        wanted = _length(step, 0, look.stop, "value", start)
        return say(f"the pattern takes {wanted}, but is given {size:,}")
    if test in ("attribute", "key"):
        name = [("", look.wanted)] if test == "attribute" else repr_pieces(look.wanted[0])
        return say(found, f" has no {test} ", name)
    if test in ("is_sequence", "is_text", "is_mapping"):
        return _wrong_shape(step, look, what, found)
    if test in ("is_equal", "is_identical"):
        itself = " itself" * (test == "is_identical")
        needed = repr_pieces(look.wanted)
        if join(needed).strip("'") == join(found).strip("'"):  # They only look alike.
            needed, found = _of_class(look.wanted, needed), _of_class(value, found)
        return say("the pattern needs ", needed, itself, ", but finds ", found)
    if test in ("is_same", "same_items"):
        return say(what, " must be ", *_again(look), ", but finds ", found)
    if test == "is_leaf":
        return say(what, " takes only a leaf, and ", found, " has parts")
    if test == "is_instance":
        types = look.wanted if isinstance(look.wanted, tuple) else (look.wanted,)
        who = say("the pattern") if type(token) is Fields else what
        needs = say(" needs an instance of ", [("call", class_names(types))])
        return say(who, needs, ", but finds ", _of_class(value, found))
    if test == "satisfies":
        tests = variable_of(step, look).restrictions
        name = [
            ("function", restriction_name(each)) for each in tests if each.accepts is look.wanted
        ]
        return say(what, " takes only what passes ", name[:1], ", and ", found, " does not")
    if type(token) is Derived:
        return _cannot_derive(token, look, what, found)
    if look.way_back:
        ends = {Var: "can lengthen no further", Repeat: "can be no shorter"}
        return say("it ", ends.get(type(token), "has no other way to fit"))
    if type(token) is AnyOf:
        return say("no alternative of ", what, " fits ", found)
    if type(token) is NoneOf:
        return say(found, " is just what ", what, " forbids")
    if type(token) is Repeat:
        return say(what, " finds too few rounds")
    if look.kind == ranges.EMPTY:
        return say("the pattern takes nothing more, but ", found, " is left over")
    if look.kind == ranges.REPEAT:
        return say(what, " must repeat its value, and ", found, " has no room for it")
    return say(what, " needs at least one value, and gets none")


def _cannot_derive(view: Derived, look: Look, what: list[Piece], found: list[Piece]) -> list[Piece]:
    if look.way_back:
        return say(f"it has no other {_CHOICES.get(view.name, 'way')} to try")
    if view.name == "unordered":
        shape: Any = view.derive
        size = "at least " * shape.has_rest + count(shape.size, "item")
        return say(what, f" needs a sequence or a set of {size}, but finds ", found)
    if view.name == "others":
        return say(found, " has other keys, which ", [("word", "...: None")], " forbids")
    return say(found, f" has no {_CHOICES.get(view.name, 'part')} left that ", what, " could take")


def _again(look: Look) -> tuple[list[Piece], str]:
    if look.test == "is_same":
        kinds = type(look.wanted), type(look.value)
        if kinds[0] is not kinds[1]:
            return repr_pieces(look.wanted), " again, and of the same class"
    elif isinstance(look.value, str) and all(type(each) is str for each in look.wanted):
        return repr_pieces("".join(look.wanted)), " again"
    return repr_pieces(look.wanted), " again"


def _wrong_shape(
    step: SearchStep, look: Look, what: list[Piece], found: list[Piece]
) -> list[Piece]:
    value: Any = look.value
    is_text = look.test == "is_text"
    if look.test == "is_mapping":
        return say("the pattern needs a mapping, but finds ", _of_class(value, found))
    if isinstance(value, str) if is_text else type(value).__flags__ & SEQUENCE_FLAG:
        wanted = _length(step, look.start + 1, look.stop - 1, "character" if is_text else "item")
        return say(what, f" needs {wanted}, but ", found, f" has {len(value):,}")
    needs = "a string" if is_text else "a sequence"
    said = say(what, f" needs {needs}, but finds ", _of_class(value, found))
    if isinstance(value, str):
        said += say("; ", [("call", "text(...)")], " looks inside a string")
    return said

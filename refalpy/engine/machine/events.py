"""What the machine did while it matched, as `recording` reports it."""

from __future__ import annotations

from ...model.hints import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from ...model.tree import Sentence, Terms, Tokens
    from ..ranges import Move, Plan

STARTED = "started"  # A pattern meets a subject.
TOOK = "took"  # A move took the subject's tokens from `start` to `stop`.
# A move did not fit the range from `start` to `stop`. Of a search: it can lengthen no further.
FAILED = "failed"
LENGTHENED = "lengthened"  # On a way back, a search's variable now reaches from `start` to `stop`.
MATCHED = "matched"  # The whole pattern fits.
NO_VALUE = "no value"  # A failing function failed in a condition, so its pattern met no subject.


class Matching:
    """One pattern against one subject, both as flat tokens.

    `path` numbers the sentence from 1, and goes on with a number for each block that it is in.
    `condition` counts the sentence's conditions from 0, and is None for its own pattern.
    The subject of its block counts as one more condition.
    """

    __slots__ = ("condition", "path", "plan", "sentence", "subject")

    def __init__(
        self,
        sentence: Sentence,
        path: tuple[int, ...],
        condition: int | None,
        plan: Plan,
        subject: Tokens,
    ) -> None:
        self.sentence = sentence
        self.path = path
        self.condition = condition
        self.plan = plan
        self.subject = subject


# The ways from a Python value to a part of it. What a `Derived` gives lies somewhere WITHIN.
INDEX, KEY, ATTRIBUTE, WITHIN = "index", "key", "attribute", "within"


class Look(NamedTuple):
    """What a move saw of Python's values. Inside `either`, `other_than` and `repeat` it is a move
    of a smaller plan, and the event's own move is that of the outermost such pattern."""

    kind: str  # One of the kinds in `ranges.py`, or "" if the subject has too few or many values.
    start: int  # The move's tokens in the whole pattern.
    stop: int
    inside: tuple[int, ...]  # The positions of the patterns whose smaller plans it is in.
    place: tuple[tuple[str, Any], ...]  # Each way and its key, from an index in the subject on.
    value: Any
    run: tuple[int, int] | None  # The indexes, if it is about a run of the value's items.
    test: str  # The instruction that failed, if one did.
    wanted: Any  # That one's class, key, constant or predicate, or the values that must recur.
    way_back: bool  # Whether a later failure led back to it.


class Event:
    """A search that has a hint skips straight to it, in one TOOK or LENGTHENED.

    Over Python's values, where a subject is not flat, `look` stands for `start` and `stop`.
    """

    __slots__ = ("cut", "kind", "look", "matching", "move", "start", "stop")

    def __init__(
        self, kind: str, matching: Matching, move: Move | None = None, start: int = 0, stop: int = 0
    ) -> None:
        self.kind = kind
        self.matching = matching
        self.move = move
        self.start = start
        self.stop = stop
        self.look: Look | None = None
        # The search that fails here, and the later one that has shown it to be in vain.
        self.cut: tuple[Move, Move] | None = None


class Recording:
    """The events of one call or one search, in order, and how it ended.

    Calls inside conditions are made, and not recorded. Past the most events that were asked for,
    the first and the last half are kept and `dropped` counts those between.
    """

    def __init__(self) -> None:
        self.events: list[Event] = []
        self.dropped = 0
        self.path: tuple[int, ...] | None = None  # Of the sentence that applied, if one did.
        self.matches = 0
        self.bindings: dict[str, Terms] = {}
        self.result: Terms = ()  # What the call became, with a `Call` for each new call.
        self.gave_up = False  # Whether the recording stopped before the match was decided.

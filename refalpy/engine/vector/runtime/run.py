"""One run: its counts and limits, its calls of unknown target, and its stack on the heap.

Generated functions call each other directly while they are shallow. Each has a twin that is a
generator, and yields its calls to `Run.deep`. So depth needs no change to Python's settings.
"""

from __future__ import annotations

import sys
from time import monotonic
from types import GeneratorType
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from ....model.callees import Callee, ClosureBase, HostFunction
from ....model.errors import LimitExceeded, NoMatch
from ....model.python_tree import PyValue
from ....model.symbols import Word, plain_boolean
from ....model.tree import CLOSE, END, OPEN, SEAL, UNSEAL, Begin, Spliced, lower_notation
from ....model.values import Expr, convert
from ....world.context import check_time
from ....world.store import store_lock
from ...builtins import CALL_BY_NAME, CALL_VALUE, native_of
from ...collecting import LARGE, put_off_full_collection
from ...failures import name_the_call
from ...host import call_primitive
from ...machine.driver import core
from .chunks import Chunked
from .natives import ON_RANGE, Buried, on_two_ints, with_ends
from .python_values import terms_of
from .sequences import Deferred, concat, join, spread
from .terms import (
    NOTHING,
    PLAIN,
    Foreign,
    LazyClosure,
    Link,
    Many,
    NotData,
    Range,
    Seal,
    Stopped,
    bring_in,
    bring_out,
    items_of,
    linked,
    symbol_in,
)

if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable, Iterator

    from ....model.tree import Tokens
    from ....world.store import Store

_T = TypeVar("_T")

POLL_STEPS = 10_000
TIMED_POLL_STEPS = 64
POLL_SECONDS = 0.001
_BYTES = {Deferred: 80, Chunked: 88, LazyClosure: 88, Foreign: 16}
_BYTES |= dict.fromkeys((Seal, Link, Many, Buried), 72)
NODES_TO_AN_ENTRY = 8
NODES_TO_A_BLOCK = 3  # The usual size of the blocks that Python's allocator counts.
NODES_TO_A_CALL = 8  # What a waiting call takes beyond that.


class Stuck(Exception):
    """Nothing fits a call. `refusal` is a primitive's reason, or a block's place and value."""

    def __init__(self, callee: Callee | None, argument: Range, refusal: Any = None) -> None:
        self.callee = callee
        self.argument = argument
        self.refusal = refusal


class Failure(Stuck):
    """That of a failing function, which the innermost waiting condition may catch."""

    def uncaught(self) -> Stuck:
        return Stuck(self.callee, self.argument, self.refusal)


def stuck(callee: Callee | None, argument: Range, refusal: Any = None) -> Stuck:
    return (Failure if callee is not None and callee.failing else Stuck)(callee, argument, refusal)


class Run:
    def __init__(self, max_steps: int, max_nodes: int, entry_of: Callable[[Any], Any]) -> None:
        self.steps = self.conditions = 0
        self.is_timed = check_time()
        self._stride = 0 if self.is_timed else min(POLL_STEPS, max_nodes // 128)
        self._polled = 0.0
        self.stop = min(max_steps, self._stride)
        self.max_steps = max_steps
        self.max_nodes = max_nodes
        self.entry_of = entry_of
        self.value: Any = None
        self.store: Store | None = None
        self.kinds: dict[str, str] = {}
        self.waiting: list[Generator[Any, Any, Any]] = []
        self._found: dict[tuple[Any, Word], object] = {}
        self.made = 0  # Nodes in large objects, of which the count of blocks says nothing.
        self._census = Census(max_nodes)

    def poll(self, gathered: int = 0) -> None:
        """Check the limits. A loop says how many terms it has set aside for its result."""
        if self.steps > self.max_steps or len(self.waiting) - 1 > 2 * self.max_steps + 100:
            raise LimitExceeded("max_steps", self.max_steps)
        if gathered > self.max_nodes:
            raise LimitExceeded("max_nodes", self.max_nodes)
        if self.is_timed:
            check_time()
            # A step may take any time, so the stride is long only while steps prove quick.
            before, self._polled = self._polled, monotonic()
            is_quick = self._polled - before < POLL_SECONDS
            self._stride = min(2 * self._stride + 1, TIMED_POLL_STEPS) if is_quick else 0
        self.stop = min(self.max_steps, self.steps + self._stride)
        self._census.check(self)

    def search(self, positions: Iterable[_T]) -> Iterable[_T]:
        """Give the positions that a search tries. Under a time limit each counts towards a poll."""
        return self._polling(positions) if self.is_timed else positions

    def _polling(self, positions: Iterable[_T]) -> Iterator[_T]:
        for position in positions:
            self.stop -= 1
            if self.steps > self.stop:
                self.poll()
            yield position

    def charge(self, nodes: int) -> None:
        """Note memory that has been taken in one piece, and the work of filling it."""
        self.made += nodes
        self.stop -= nodes >> 4

    def long(self, number: int) -> int:
        """Account for a long number that arithmetic has made."""
        self.charge(number.bit_length() // 192)
        if self.is_timed or self.steps > self.stop:
            self.poll()
        return number

    def deep(self, call: Any) -> Any:
        """Finish a call that may be a generator. One yields each of its calls, and finds the result
        in `value`. It leaves there its own result, or a tail call."""
        if type(call) is not GeneratorType:
            return call
        waiting = self.waiting
        base = len(waiting)
        failure: Failure | None = None
        while True:
            try:
                if failure is None:
                    inner = next(call, None)
                else:
                    thrown, failure = failure.with_traceback(None), None
                    inner = call.throw(thrown)
            except StopIteration:
                inner = None
            except Failure as error:
                if len(waiting) == base:
                    raise
                failure, call = error, waiting.pop()
                continue
            if type(inner) is GeneratorType:
                waiting.append(call)
                call = inner
                self.stop -= 1  # A descent through conditions completes no step.
            elif inner is not None:
                self.value = inner
            elif type(self.value) is GeneratorType:
                call = self.value
            elif len(waiting) == base:
                value, self.value = self.value, None
                return value
            else:
                if self.steps > self.stop:
                    self.poll()
                call = waiting.pop()

    def call(self, depth: int, callee: Callee | None, argument: Range) -> Range:
        """Make a call whose format is not known."""
        callee, closure, argument = self._target(callee, argument)
        if isinstance(callee, HostFunction):
            return self.deep(self.primitive(callee, argument))  # type: ignore[no-any-return]
        return self.entry_of(callee).direct(self, closure, *argument, depth + 2)  # type: ignore[no-any-return]

    def start(self, callee: Callee | None, argument: Range) -> Any:
        """Give what `deep` takes to make such a call."""
        callee, closure, argument = self._target(callee, argument)
        if isinstance(callee, HostFunction):
            return self.primitive(callee, argument)
        return self.entry_of(callee).deep(self, closure, *argument)

    def _target(self, callee: Any, argument: Range) -> tuple[Callee, LazyClosure | None, Range]:
        """Follow an indirect call, any `Mu`, or a call of a value, to the function meant."""
        native = native_of(callee)
        if native is CALL_VALUE and argument[1] < argument[2]:
            vector, low, high = with_ends(argument)
            if isinstance(entry := vector[low].value, core.Entry):
                self.steps += 1
                argument = concat(self, terms_of(entry._bound), (vector, low + 1, high))
                return entry._function, None, argument
        while callee is None or native is CALL_BY_NAME:
            vector, low, high = with_ends(argument)
            first = vector[low] if low < high else None
            if type(first) is not LazyClosure:
                target = self._named(callee, first) if low < high else None
                if not isinstance(target, (Callee, ClosureBase)):
                    if callee is None:
                        raise Stuck(None, argument)
                    break
            self.steps += callee is not None
            argument = vector, low + 1, high
            if type(first) is LazyClosure:
                return first.function, first, argument
            if isinstance(target, ClosureBase):
                closure = LazyClosure(target.function, bring_in(target.values)[0])
                closure.value = target
                return target.function, closure, argument
            callee, native = target, native_of(target)
        return callee, None, argument

    def _named(self, mu: Any, term: Any) -> object:
        if mu is None or type(term) is not Word:
            (name,) = bring_out([term])
            return name if mu is None else mu.resolve(name)
        found = self._found.get((mu, term))
        if found is None:
            found = self._found[mu, term] = mu.resolve(term)
        return found

    def primitive(self, callee: HostFunction, argument: Range) -> Any:
        """Run a primitive. If its result has calls, give a generator that makes them."""
        if self.steps >= self.max_steps:
            raise LimitExceeded("max_steps", self.max_steps)
        if self.steps > self.stop:
            self.poll()
        native, (vector, low, high) = native_of(callee), argument
        result: Any = None
        if native.on_range:
            result = ON_RANGE[native.on_range](self, callee, argument)
        elif native.template and high - low == 2:
            x, y = vector[low], vector[low + 1]
            if type(x) is int and type(y) is int:
                term = on_two_ints(native.template, native.guard)(self, x, y)
                result = None if term is None else ([term], 0, 1)
        if result is None:
            result = self._returned(callee, argument)
        self.steps += 1
        return result

    def _returned(self, callee: HostFunction, argument: Range) -> Any:
        terms = bring_out(items_of(argument))
        try:
            returned = call_primitive(callee, terms)
        except NoMatch as refusal:
            raise stuck(callee, argument, refusal) from None
        except Exception as error:
            name_the_call(error, callee, terms)
            if isinstance(error, StopIteration):
                raise Stopped(error) from None
            raise
        if self.is_timed:
            check_time()
        if returned is None:
            return NOTHING
        if type(returned) is PyValue:
            return [returned], 0, 1
        if type(returned) is int:
            self.charge(returned.bit_length() // 192 + len(terms) + 1)
            return [returned], 0, 1
        items = returned if type(returned) is tuple else (returned,)
        if not PLAIN.issuperset(map(type, items)):
            items = tuple([plain_boolean(item, True) for item in items])
        try:
            if type(returned) is str:
                result: Range = list(returned), 0, len(returned)
            else:
                result = bring_in(returned if type(returned) is Expr else convert(items))
        except NotData:
            return self.evaluate(lower_notation(items, True), None)
        self.charge(len(terms) + result[2])
        return result

    def compute(self, callee: HostFunction, x: Any, y: Any, owed: int) -> Any:
        """Do arithmetic on unusual operands. The caller counts this step, and those that it still
        owes, unless this fails."""
        self.steps += owed
        result = self.deep(self._returned(callee, join(self, spread(x), spread(y))))
        self.steps -= owed
        return result[0][result[1]] if result[2] - result[1] == 1 else Many(result)

    def split(
        self, callee: Callee, form: tuple[int, bool, int], argument: Range, *closure: Any
    ) -> Any:
        """Take an argument apart as a function's format asks."""
        lead, is_open, trail = form
        size = argument[2] - argument[1]
        if size < lead + trail or (not is_open and size > lead):
            self.give_up(callee, *map(spread, closure), argument)
        vector, low, high = with_ends(argument)
        middle = (vector, low + lead, high - trail) if is_open else ()
        return (*vector[low : low + lead], *middle, *vector[high - trail : high])

    def blame(self, error: Exception, callee: Callee, *parts: Any) -> None:
        name_the_call(error, callee, bring_out(items_of(concat(self, NOTHING, *parts))))

    def give_up(self, callee: Callee, *parts: Any, block: Any = None) -> NoReturn:
        raise stuck(callee, concat(self, NOTHING, *parts), block)

    def evaluate(self, tokens: Tokens, depth: int | None) -> Generator[Any, None, None]:
        """Evaluate a ground expression. With no `depth`, it is too deep to call directly."""
        levels: list[list[Any]] = [[[]]]  # For each open bracket: ranges, and last a list of terms.
        callees: list[Callee | None] = []
        for token in tokens:
            if token is OPEN or token is SEAL or type(token) is Begin:
                levels.append([[]])
                callees.append(getattr(token, "callee", None))
            elif token is CLOSE or token is UNSEAL or token is END:
                inside, callee = concat(self, *levels.pop()), callees.pop()
                if token is not END:
                    term = linked(inside) if token is CLOSE else (Seal(inside), 0, -1)
                    levels[-1][-1].append(term)
                elif depth is None:
                    if self.steps > self.stop:
                        self.poll()
                    yield self.start(callee, inside)
                    levels[-1] += self.value, []
                else:
                    levels[-1] += self.call(depth, callee, inside), []
            elif type(token) is Spliced:
                levels[-1] += bring_in(token.terms), []
            else:
                levels[-1][-1].append(symbol_in(token))
        self.value = concat(self, *levels[0])


def live_nodes(run: Run) -> int:
    """Count, until the limit is passed, in nodes of the list machine's size."""
    roots: list[Any] = []
    frame: Any = sys._getframe()
    while frame is not None:
        if frame.f_globals.get("GENERATED") is True:
            roots += frame.f_locals.values()
        frame = frame.f_back
    with store_lock:
        stored = [entry.stored for entry in run.store._held()] if run.store is not None else []
    nodes = NODES_TO_AN_ENTRY * len(stored)
    return nodes + int(core.weigh([stored, roots, run.waiting], run.max_nodes - nodes, _BYTES))


class Census:
    """The memory limit. A run's data is on Python's heap, where only a census can find its size.

    That is dear, so it waits until cheap signs say that the limit may have been passed.
    Each one shows what the signs are worth for this run, and the first two come early for that.
    """

    def __init__(self, max_nodes: int) -> None:
        self._headroom = max_nodes // 32
        self._baseline: int | None = None
        self._live = 0
        self._work = self._signs = self._pause = 0  # As they were at the last check.
        self._is_growing = False  # Whether the heap grows by live data, and so not by garbage.

    def check(self, run: Run) -> None:
        if self._is_growing:
            put_off_full_collection()
        work = run.steps // 3 + run.made + NODES_TO_A_CALL * len(run.waiting)
        if 0 <= work - self._work < self._pause:
            return  # Even counting blocks takes time in proportion to the heap.
        signs = work + NODES_TO_A_BLOCK * sys.getallocatedblocks()
        done = max(work - self._work, 1)
        self._pause = self._headroom // 64 * done // max(signs - self._signs, 4 * done)
        self._work, self._signs = work, signs
        if self._baseline is None or signs < self._baseline:
            self._baseline = signs - run.made * (self._baseline is None)
        if signs - self._baseline > self._headroom:
            live = live_nodes(run)
            if live > run.max_nodes:
                raise LimitExceeded("max_nodes", run.max_nodes)
            worth = max((live - self._live) / (signs - self._baseline), 0.5)
            self._is_growing = worth > 0.5 and live > LARGE
            room = max(run.max_nodes - live + run.max_nodes // 16, run.max_nodes // 4)
            if not self._live:
                room = run.max_nodes // 16
            self._pause = 0
            self._baseline, self._live, self._headroom = signs, live, int(room / worth)

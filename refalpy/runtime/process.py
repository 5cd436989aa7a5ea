"""Processes: runs that their host can pause, inspect, correct and resume."""

from __future__ import annotations

from _thread import allocate_lock
from collections.abc import Callable, Iterable, Set
from enum import Enum
from functools import wraps
from time import process_time
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

from ..dsl import P
from ..engine.machine.compiler.hooks import STEPS
from ..engine.machine.compiler.ops import STEPPING
from ..engine.machine.driver import DEFAULT_MAX_NODES, core
from ..engine.machine.opcodes import UNLIMITED
from ..model.callees import Callee
from ..model.errors import LimitExceeded, RefalError, ShapeError
from ..model.tree import Tokens
from ..model.values import Call, Expr, as_expr, nest
from ..world.context import TimeLimit
from ..world.environment import Environment, current_environment
from ..world.store import Store, first_sign
from .engines import engine_named
from .evaluation import check_limit, is_over_values, plain_value, tokens_to_run
from .steps import Profile, Step, as_seen, cut_expression, describe_choice, function_in


class State(Enum):
    """Where a process stands. From any state but `DONE` it can be resumed."""

    PAUSED = "paused"
    DONE = "done"
    NO_MATCH = "no match"
    OUT_OF_MEMORY = "out of memory"


State.__module__ = "refalpy"


def require_machine(tool: str, engine: str) -> None:
    if engine != "machine":
        engine_named(engine)  # An unknown name has its own message.
        raise ValueError(
            f"{tool} cannot use the {engine} engine: stepping belongs to the list machine; "
            "leave out engine=, or call evaluate for the result alone"
        )


def _functions(given: object) -> list[object]:
    several = given if isinstance(given, list | tuple | set | frozenset) else [given]
    functions = [*map(function_in, several)]
    if not all(isinstance(each, Callee) for each in functions):
        raise TypeError(f"a breakpoint is a function, and not {given!r}")
    return functions


class _Stops(frozenset[object]):
    """A `P` sentence calls a primitive or a `Function` through a callee that has it as `target`."""

    def __contains__(self, callee: object) -> bool:
        return super().__contains__(getattr(callee, "target", callee))


_P = ParamSpec("_P")
_T = TypeVar("_T")


def _exclusive(
    method: Callable[Concatenate[Process, _P], _T],
) -> Callable[Concatenate[Process, _P], _T]:
    """Keep other threads, and callbacks, from a machine whose nodes are being read or changed."""

    @wraps(method)
    def guarded(self: Process, /, *arguments: _P.args, **options: _P.kwargs) -> _T:
        if not self._lock.acquire(blocking=False):
            raise RefalError("the process is in the middle of a step")
        try:
            return method(self, *arguments, **options)
        finally:
            self._lock.release()

    return guarded


class Process:
    """An expression on its way to a value, with a view field and a store of its own.

    It has the streams and rights of the environment in which it is made. Given an `environment`,
    it uses that one's store and files too. With `profile`, it counts each function's work.
    The only `engine` that can step is the list machine.
    """

    __module__ = "refalpy"
    _on_values = False  # Whether its view field holds Python's own values.
    _variant = STEPPING
    timer = 0.0
    """The seconds of processor time that its steps have taken. It may be assigned."""

    def __init__(
        self,
        expression: object,
        *,
        max_nodes: int | None = None,
        environment: Environment | None = None,
        profile: bool = False,
        engine: str = "machine",
    ) -> None:
        require_machine("Process", engine)
        self._begin(tokens := tokens_to_run(expression), max_nodes, environment, profile)
        if is_over_values(expression):
            self._on_values, self._head = True, tokens[:1]

    def _begin(
        self, tokens: Tokens, max_nodes: int | None, environment: Environment | None, profile: bool
    ) -> None:
        check_limit("max_nodes", max_nodes)
        self.breakpoints: set[object] = set()
        """`run` pauses before each call of these functions."""
        self._state = State.PAUSED
        self._error: Exception | None = None
        self._lock = allocate_lock()
        self._steps = 0
        self._value = Expr()
        self._max_nodes = DEFAULT_MAX_NODES if max_nodes is None else max_nodes
        self._counts: dict[Callee | None, list[int]] | None = {} if profile else None
        self._owns_environment = environment is None
        self._environment = environment or current_environment()._fork()
        self._start(tokens)

    def _start(self, tokens: Tokens) -> None:
        self._stepped: Any = core.Stepped(self._max_nodes, self._variant)
        self._stepped.machine.steps = self._steps
        self._stepped.machine.environment = self._environment
        self._stepped.machine.profile = self._counts
        self._unloaded: Tokens | None = tokens  # Until there is memory for them.
        self._load()

    @property
    def state(self) -> State:
        return self._state

    @property
    def error(self) -> Exception | None:
        """What a plain run would have raised, in `NO_MATCH` and `OUT_OF_MEMORY`."""
        return self._error

    @property
    def steps(self) -> int:
        """The number of calls completed."""
        stepped = self._stepped
        return stepped.machine.steps if stepped else self._steps

    @property
    def max_nodes(self) -> int:
        """The limit on memory. Raise it to resume from `OUT_OF_MEMORY`."""
        return self._max_nodes

    @max_nodes.setter
    def max_nodes(self, limit: int) -> None:
        check_limit("max_nodes", limit)
        self._max_nodes = limit
        if self._stepped:
            self._stepped.machine.max_nodes = min(limit, UNLIMITED)

    @property
    @_exclusive
    def view(self) -> Expr:
        """The view field, with a `Call` for each call that is still to be made."""
        terms = self._value
        if self._state is not State.DONE:
            terms = as_expr(nest(self._unloaded or tuple(self._stepped.view(UNLIMITED))))
        return as_seen(terms, self._on_values)  # type: ignore[no-any-return]

    @property
    @_exclusive
    def leading(self) -> Call | None:
        """The call that is made next, which may be inside a condition."""
        if self._state is State.DONE or self._unloaded is not None:
            return None
        tokens = tuple(self._stepped.call(UNLIMITED))
        return Call(tokens) if tokens else None

    @property
    def result(self) -> Any:
        """An `Expr`; but of a call of a `@rules` function, the value that it gives."""
        if self._state is not State.DONE:
            raise RefalError(f"the process has no result: its state is {self._state.name}")
        return plain_value(self._head, self._value) if self._on_values else self._value

    @property
    def store(self) -> Expr:
        """The store's entries, as `Dgall` gives them. It may be assigned in the same form."""
        return as_expr(self._environment._store.entries())

    @store.setter
    def store(self, entries: Iterable[object]) -> None:
        store = Store()
        for entry in reversed(Expr(entries)):
            if type(entry) is not tuple or (sign := first_sign(entry)) == len(entry):
                raise ShapeError("each entry of a store is a key, '=' and a value, in brackets")
            store.bury(entry[:sign], entry[sign + 1 :])
        self._environment._store = store

    @property
    def profile(self) -> Profile:
        if self._counts is None:
            raise RefalError("the process counts nothing; make it with profile=True")
        return Profile(self._counts)

    @_exclusive
    def run(
        self, steps: int | None = None, *, until: object = (), timeout: float | None = None
    ) -> State:
        """Go on to the end, for at most `steps` steps, or to a call of a function in `until` or in
        `breakpoints`. The call that leads when it starts is no reason to pause.

        After `timeout` seconds it raises `LimitExceeded`, and can then be resumed.
        """
        check_limit("steps", steps)
        stops: Set[object] = {*_functions(until), *_functions(self.breakpoints)}
        if stops and self._on_values:
            stops = _Stops(stops)
        with TimeLimit(timeout):
            if steps != 0 and self._load():
                self._advance(None if steps is None else self.steps + steps, 0, stops)
        return self._state

    def step(self) -> Step | None:
        """Complete one call and report it, or give `None` and let `state` say why not."""
        return self._step()

    @_exclusive
    def _step(self, context: int | None = None) -> Step | None:
        if not self._load():
            return None
        stepped, target = self._stepped, self.steps + 1
        while isinstance(report := self._advance(target, STEPS, ()), tuple):
            self._chosen = describe_choice(stepped, report, context)
        if self.steps < target:
            return None
        terms = cut_expression(stepped.result, context)
        self._chosen.result = as_seen(terms, self._on_values)
        return self._chosen

    @_exclusive
    def replace(self, expression: object) -> None:
        """Put an expression, which may hold calls, in the leading call's place. This is no step."""
        if self._state is State.DONE or self._unloaded is not None or self._stepped.is_done():
            raise RefalError("the process has no leading call to replace")
        is_plain = self._on_values and not is_over_values(expression)
        self._stepped.replace(tokens_to_run(P(expression) if is_plain else expression))
        self._note("done" if self._stepped.is_done() else "paused")

    @_exclusive
    def load(self, expression: object) -> None:
        """Give a new expression to a process that has finished or failed.

        It keeps its store, breakpoints, timer and counts.
        """
        if self._state is State.PAUSED:
            raise RefalError("the process is only paused; run it to its end, or use replace")
        tokens = tokens_to_run(expression)
        self._on_values, self._head = is_over_values(expression), tokens[:1]
        self._steps, self._value = self.steps, Expr()
        self._start(tokens)

    def close(self) -> None:
        """Close the files that it has opened. This happens by itself at `DONE`."""
        if self._owns_environment:
            self._environment._finish()

    def __getstate__(self) -> dict[str, object]:
        if self._state is not State.DONE:
            raise TypeError(
                f"cannot pickle a process until it is DONE, and it is {self._state.name}"
            )
        return {name: value for name, value in vars(self).items() if name != "_lock"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state, _lock=allocate_lock(), _stepped=None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Process {self._state.name} after {self.steps} steps>"

    def _load(self) -> bool:
        """Tell whether there is something to run."""
        if self._unloaded is not None:
            try:
                self._stepped.load(self._unloaded)
            except LimitExceeded as error:
                self._state, self._error = State.OUT_OF_MEMORY, error
                return False
            self._unloaded = None
            self._note("done" if self._stepped.is_done() else "paused")
        return self._state is not State.DONE

    def _advance(self, pause_at: int | None, events: int, stops: object) -> object:
        stepped = self._stepped
        stepped.machine.breakpoints = stops
        self._state, self._error = State.PAUSED, None
        self._environment._users.add(self)  # Else a run inside it would close its files.
        began = process_time()
        try:
            report = stepped.advance(pause_at, events)
        except (LimitExceeded, MemoryError) as error:
            limit = getattr(error, "limit", "max_nodes")
            if stepped.machine.culprit is not None or limit != "max_nodes":
                raise
            self._state, self._error = State.OUT_OF_MEMORY, error
            return None
        finally:
            self.timer += process_time() - began
            self._environment._users.discard(self)
            self._environment._flush()
        self._note(report)
        return report

    def _note(self, report: object) -> None:
        self._state, self._error = State.PAUSED, None
        if report == "stuck":
            self._state, self._error = State.NO_MATCH, self._stepped.failure()
        elif report == "done":
            self._value = as_expr(nest(tuple(self._stepped.view(UNLIMITED))))
            self._state, self._steps, self._stepped = State.DONE, self.steps, None
            self.close()

"""Purity: whether a call can do anything but give a value."""

from __future__ import annotations

from operator import attrgetter
from typing import TYPE_CHECKING, Any

from ..model.callees import Callee, ClosureBase, HostFunction, RuleSet
from ..model.python_tree import Capture, PythonCall
from ..model.tree import Begin, Lambda, Sentence, Var
from .machine.driver import core

if TYPE_CHECKING:
    from collections.abc import Iterator


class Purity:
    """True if the function is pure. If it is not, `chain` has the functions from it to the one
    that is to blame, and `reason` says why."""

    __module__ = "refalpy"

    def __init__(self, chain: tuple[Any, ...], reason: str) -> None:
        self.chain = chain
        self.reason = reason

    def __bool__(self) -> bool:
        return not self.reason

    def __str__(self) -> str:
        names = [callee.name for callee in self.chain]
        if self:
            return f"{names[0]} is pure"
        calls = "".join(f"calls {name}, which " for name in names[1:])
        return f"{names[0]} is impure: it {calls}{self.reason}"

    def __repr__(self) -> str:
        return f"<{self}>"


def _sentences_of(function: RuleSet) -> Iterator[Sentence]:
    pending = list(function.sentences)
    while pending:
        yield (sentence := pending.pop())
        pending += sentence.block or ()


def _meant(callee: Any) -> Any:
    """Give the function behind a call from `P` sentences or into them."""
    if isinstance(callee, PythonCall):
        callee = getattr(callee, "target", callee)
    if isinstance(entry := getattr(callee, "entry", callee), core.Entry):
        return entry._function
    return callee.function if isinstance(callee, ClosureBase) else callee


class Facts:
    """What a callee's own text says. Making a closure does nothing; calling one may."""

    def __init__(self, callee: Callee) -> None:
        callee = _meant(callee)
        self.callees: dict[Callee, None] = {}
        self.symbols: list[Any] = []
        self.reason = callee.effect if isinstance(callee, HostFunction) and not callee.pure else ""
        self.has_impure_test = False
        for sentence in _sentences_of(callee) if isinstance(callee, RuleSet) else ():
            for _, tokens in sentence.parts():
                for token, following in zip(tokens, (*tokens[1:], None), strict=False):
                    self._note(token, following)

    def _note(self, token: Any, following: Any) -> None:
        if type(token) is Begin:
            target = token.callee or (
                following.template if type(following) is Lambda else following
            )
            if isinstance(target, PythonCall) and _meant(target) is target:
                self._note_python(target)
            elif isinstance(target, Callee):
                self.callees[target] = None
            else:
                self.reason = self.reason or "makes an indirect call of unknown target"
        elif type(token) is Var or type(token) is Capture:
            for test in (token.variable if isinstance(token, Capture) else token).restrictions:
                if not test.pure:
                    self.has_impure_test = True
                    self.reason = (
                        self.reason or f"has a restriction, {test.name}, not known to be pure"
                    )
        elif type(token) not in (str, int):
            self.symbols.append(token.template if type(token) is Lambda else token)

    def _note_python(self, callee: PythonCall) -> None:
        if callee.pure:
            return
        # One that is no step is made with its sentence's match, as a restriction's test is.
        self.has_impure_test |= not callee.is_step
        if callee.calls_back:
            reason = "makes an indirect call of unknown target"
        elif isinstance(callee.function, attrgetter):
            reason = f"reads self.{callee.name}, which may change"
        else:
            reason = f"calls {callee.name}, Python code that is not known to be pure"
        self.reason = self.reason or reason


class CallGraph:
    """Answers for functions as they are now. It is not told of new definitions."""

    def __init__(self) -> None:
        self._facts: dict[Callee, Facts] = {}
        self._reached: dict[Callee, dict[Callee, Callee | None]] = {}

    def facts(self, callee: Callee) -> Facts:
        if callee not in self._facts:
            self._facts[callee] = Facts(callee)
        return self._facts[callee]

    def reached(self, start: Callee) -> dict[Callee, Callee | None]:
        """Map each function that a call may reach, nearest first, to the one that calls it."""
        if start not in self._reached:
            callers: dict[Callee, Callee | None] = {start: None}
            for callee in (queue := [start]):
                for inner in self.facts(callee).callees:
                    if inner not in callers:
                        callers[inner] = callee
                        queue.append(inner)
            self._reached[start] = callers
        return self._reached[start]

    def purity(self, start: Callee) -> Purity:
        callers = self.reached(start)
        for callee in callers:
            if reason := self.facts(callee).reason:
                chain = [callee]
                while (caller := callers[chain[-1]]) is not None:
                    chain.append(caller)
                return Purity(tuple(reversed(chain)), reason)
        return Purity((start,), "")


def purity(function: object) -> Purity:
    """Tell whether a function is pure, and why not.

    >>> from refalpy import loads
    >>> print(purity(loads("$ENTRY Go { = <Say> } Say { = <Prout 'hi'> }").Go))
    Go is impure: it calls Say, which calls Prout, which reads or writes
    """
    function = function._function if isinstance(function, core.Entry) else function
    wrapped = isinstance(function, ClosureBase) or not isinstance(function, Callee)
    callee = getattr(function, "function", None) if wrapped else function
    if not isinstance(callee, Callee):
        raise TypeError(f"purity takes a function, a closure or a primitive, and not {function!r}")
    return CallGraph().purity(callee)

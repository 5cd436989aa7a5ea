"""The code of each kind of callee."""

from __future__ import annotations

from itertools import takewhile
from typing import TYPE_CHECKING, Any

from ....model.callees import Callee, HostFunction, RuleSet, is_callback
from ....model.python_tree import PythonCall
from ....model.tree import CLOSE, OPEN, Sentence, Var
from ...builtins import native_of
from ...indexing import build_index
from ...searchers import Searcher
from ..opcodes import ANY_SHAPE, INSTRUCTIONS, TERMS, WHOLE, WHOLE_EXPR
from .hooks import HookEmitter, RecordedEmitter, bindings_table, checkpoint, chosen, entry
from .liveness import with_parts
from .ops import CALL_HOOKS, HOOKS, MOVE, NATIVE, RECORDED, SHARE, Label, Op, fuse
from .python_patterns import Indexed, Position, ValueMatcher
from .scope import Gap, Scope, Value
from .sentences import Emitter

if TYPE_CHECKING:
    from ....model.tree import Tokens
    from .ops import Code
    from .sentences import Subject

_MOST_TERMS = 2**31 - 1
_RESULT, _REST = Var("e.%result"), Var("e.%rest")


class _SearchEmitter(Emitter):
    function: Searcher

    def conclude(self, sentence: Sentence, inline: bool, scope: Scope, out: Code) -> None:
        searcher = self.function
        table: object
        if self.variant & HOOKS:
            table = bindings_table((sentence,), scope, out)
        elif not searcher.on_values:
            # The call's own nodes outlast the match, so a value among them can be read later.
            call = takewhile(lambda cell: scope.before.get(cell.right) != 1, scope.cells)
            lasting = with_parts(call, scope)
            found = bindings_table((sentence,), scope, out)
            table = [(name, at, scope.bound[name] in lasting) for name, at in found]
        else:
            result = None
            if searcher.gives_result:
                at = len(sentence.conditions)
                self.evaluate(sentence, at, inline, [(_RESULT,)], scope, out)(
                    (_RESULT,), scope, out
                )
                result = scope.locate(_RESULT.name, out)
            places: list[Any] = [scope.locate(name, out) for name in searcher.names]
            # A register by itself is one value, and a list of them is a run.
            places = [
                at if n[0] in "ev" else at[0] for n, at in zip(searcher.names, places, strict=True)
            ]
            rest: Any = scope.bound.get(_REST.name)
            table = places, rest and rest.register + 1, result
        out.append(Op("found", jump=scope.fail, payload=table))

    def probed(self, scope: Scope, out: Code) -> Subject:
        """Take the call that a walk keeps: any `self`, a value, and the list and index of a run."""
        node, values = 0, []
        for _ in range(self.function.is_method + (3 if self.function.seeks_runs else 1)):
            node, previous = scope.reserve(2), node
            out += [Op("fetch_next", node, previous), Op("symbol", node, jump=self.stuck)]
            values.append(Value(node + 1))
        if not self.function.seeks_runs:
            return lambda pattern, scope, out: ValueMatcher(
                scope, pattern, self.variant, out
            ).match_items(values)
        *bound, _, items, start = values
        length, count = scope.reserve(), len(bound)
        out.append(Op("is_sequence", length, items.register, jump=self.stuck, symbol=0))

        def subject(pattern: Tokens, scope: Scope, out: Code) -> None:
            ValueMatcher(scope, pattern[:count], self.variant, out).match_items(bound)
            rest = Indexed(items.register, Position(start.register), Position(length))
            ValueMatcher(scope, (*pattern[count:], _REST), self.variant, out).match_indexed(rest)

        return subject


class _RecordedSearchEmitter(_SearchEmitter, RecordedEmitter):
    pass


def compile_callee(callee: Callee | None, variant: int) -> Code:
    stuck = Label()
    giving_up = Op("halt") if isinstance(callee, Searcher) else Op("fail", payload=callee)
    if callee is None:
        code: Code = [Op("apply", jump=stuck)]
    elif isinstance(callee, HostFunction):
        code = _primitive(callee, variant, stuck)
    else:
        assert isinstance(callee, RuleSet)
        code = _function(callee, variant, stuck)
    if variant & CALL_HOOKS:
        code = [Op("call_hook", is_callback(callee), payload=callee), *code]
        fuse(code[:8], 1)
    if not variant & HOOKS:
        return [*code, stuck, giving_up]
    reports = [chosen(None, (), [])] if isinstance(callee, HostFunction) else []
    return [entry(callee), *reports, *code, stuck, checkpoint(callee, 1), giving_up]


def _native_code(callee: HostFunction, variant: int) -> Code:
    """The pass NATIVE: instructions that try to do a primitive's work before it is called."""
    native, general, slow = native_of(callee), Label(), Label()
    code: Code = []
    if native.inline and native.inline != "classify":  # That one gives three symbols.
        code.append(Op("operands" if native.arity == 2 else "only_operand", jump=general))
        code += [Op(native.inline, 4, *(2, 3)[: native.arity], jump=general), Op("answer", 4)]
    code.append(general)
    # A process keeps its store in Python, where its host can read it at any time.
    if native.instruction and (variant & MOVE or native.instruction not in ("bury", "dig")):
        mode = [native.mode] * len(INSTRUCTIONS[native.instruction])
        payload = callee.body if native.inline == "classify" else callee
        code.append(Op(native.instruction, *mode, jump=slow, payload=payload))
    return [*code, slow]


def _primitive(callee: HostFunction, variant: int, stuck: Label) -> Code:
    if callee.native == PythonCall.native:
        return [Op("finish_python", jump=stuck, payload=callee)]
    code = _native_code(callee, variant) if variant & NATIVE else []
    shape = {"T": WHOLE, "E": WHOLE_EXPR}.get(
        callee.shapes, ANY_SHAPE if callee.shapes.strip("t") else TERMS
    )
    fewest, most = callee.fewest, min(callee.most, _MOST_TERMS)
    host = Op("host", shape, fewest, most, jump=stuck, payload=(callee, callee.body))
    return [*code, host, Op("deliver")]


def _function(function: RuleSet, variant: int, stuck: Label) -> Code:
    kind = RecordedEmitter if variant & RECORDED else HookEmitter if variant & HOOKS else Emitter
    if isinstance(function, Searcher):
        kind = _RecordedSearchEmitter if variant & RECORDED else _SearchEmitter
        variant &= ~MOVE  # A match shows every variable, so none may be taken.
    emitter = kind(function, variant, stuck)
    scope = emitter.fork(Scope(stuck))
    scope.function = function
    left, right = Gap(), Gap()
    scope.cells.append(scope.node_cell(Gap(), left, 0))
    closer = scope.node_cell(right, scope.end, 1)
    out: Code = []
    if function.captured:
        _enter_closure(emitter, left, right, closer, scope, out)
        return emitter.finished(out)
    subject, arguments = emitter.subject_between(left, right, closer), None
    if isinstance(emitter, _SearchEmitter) and emitter.function.is_for_walk:
        subject, arguments = emitter.probed(scope, out), 1 + function.is_method
    is_indexed = function.on_values and variant & SHARE
    index = build_index(function.sentences, arguments) if is_indexed else None
    emitter.choose(function.sentences, subject, scope, out, index if type(index) is tuple else None)
    return emitter.finished(out)


def _enter_closure(
    emitter: Emitter, left: Gap, right: Gap, closer: Any, scope: Scope, out: Code
) -> None:
    """The argument starts with the closure. What it captured lies as a condition's value does."""
    node, end, start = scope.reserve(2), scope.reserve(2), Gap()
    out += [Op("fetch_next", node, 0), Op("is_closure", node, jump=emitter.stuck)]
    out.append(Op("unpack", end, node + 1))
    own = scope.node_cell(left, start, node)
    own.content = Value(node + 1)
    pattern: list[Any] = []
    for variable in map(Var, emitter.function.captured):
        pattern += [OPEN, variable, CLOSE] if variable.long else [variable]
    opener, scope.cells = scope.cells, []
    emitter.attach(end + 1, end, scope, out)(tuple(pattern), scope, out)
    captured, scope.cells = scope.cells, [*opener, own]
    match_argument = emitter.subject_between(start, right, closer)

    def subject(pattern: tuple[Any, ...], scope: Scope, out: Code) -> None:
        match_argument(pattern, scope, out)
        scope.cells += captured

    emitter.choose(emitter.function.sentences, subject, scope, out)

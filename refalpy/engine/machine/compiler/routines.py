"""The code of each kind of callee."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....model.callees import Callee, HostFunction, RuleSet, is_callback
from ....model.tree import CLOSE, OPEN, Sentence, Var
from ...builtins import native_of
from ..opcodes import ANY_SHAPE, INSTRUCTIONS, TERMS, WHOLE, WHOLE_EXPR
from .hooks import HookEmitter, RecordedEmitter, bindings_table, checkpoint, chosen, entry
from .ops import CALL_HOOKS, HOOKS, MOVE, NATIVE, RECORDED, Label, Op, fuse
from .scope import Gap, Scope, Value
from .sentences import Emitter

if TYPE_CHECKING:
    from .ops import Code

_MOST_TERMS = 2**31 - 1


class Searcher(RuleSet):
    """A sentence that reports each of its matches, for `match` and `matches`."""


class _SearchEmitter(Emitter):
    def conclude(self, sentence: Sentence, early: bool, scope: Scope, out: Code) -> None:
        table = bindings_table((sentence,), scope, out)
        out.append(Op("found", jump=scope.fail, payload=table))


class _RecordedSearchEmitter(_SearchEmitter, RecordedEmitter):
    pass


def searcher_for(sentence: Sentence) -> Searcher:
    if sentence.searcher is None:
        searcher = Searcher("match")
        searcher._sentences, searcher.place = (sentence,), sentence.place
        sentence.searcher = searcher
    return sentence.searcher  # type: ignore[no-any-return]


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
    left, right = Gap(), Gap()
    scope.cells.append(scope.node_cell(Gap(), left, 0))
    closer = scope.node_cell(right, scope.end, 1)
    out: Code = []
    if function.captured:
        _enter_closure(emitter, left, right, closer, scope, out)
    else:
        subject = emitter.subject_between(left, right, closer)
        emitter.choose(function.sentences, subject, scope, out)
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

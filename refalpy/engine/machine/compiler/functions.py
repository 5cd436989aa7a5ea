"""The code of a function that is made of sentences, and of a search."""

from __future__ import annotations

from itertools import takewhile

from ....model.callees import RuleSet
from ....model.hints import TYPE_CHECKING, Any
from ....model.tree import CLOSE, OPEN, Sentence, Var
from ...indexing import build_index
from ...searchers import Searcher
from .hooks import HookEmitter, RecordedEmitter, bindings_table
from .liveness import with_parts
from .ops import HOOKS, MOVE, RECORDED, SHARE, Label, Op
from .python_patterns import Indexed, Position, ValueMatcher
from .scope import Gap, Scope, Value
from .sentences import Emitter

if TYPE_CHECKING:
    from ....model.tree import Tokens
    from .ops import Code
    from .sentences import Subject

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
            call = takewhile(lambda cell: scope.before.get(cell.right) != 1, scope.all_cells())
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


def function_code(function: RuleSet, variant: int, stuck: Label) -> Code:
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

"""Compiling sentences: a pattern, its conditions, and a result or a block."""

from __future__ import annotations

from functools import partial

from ....model.callees import can_fail
from ....model.hints import TYPE_CHECKING, Any
from ....model.python_tree import immediate_ends
from ....model.tree import Begin, Sentence, Tokens, Var
from ...builtins import native_of
from ..opcodes import REGISTERS
from .fusing import fuse
from .inlining import compute_inline, fits_registers, in_register, match_registers
from .items import allocate, call_ops, is_symbol, items_of, pair_op, pairs_of
from .liveness import movable
from .ops import (
    ABBREVIATING,
    CALL_HOOKS,
    FUSE,
    HOOKS,
    IN_PLACE,
    INLINE_ARITHMETIC,
    MOVE,
    SHARE,
    Label,
    Op,
    Uncompiled,
)
from .patterns import Matcher
from .results import Rewriter
from .scope import Cell, Gap, Location, Scope, Slice, Value
from .sharing import Branch, arrange, arrange_by_index

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ....model.callees import RuleSet
    from .ops import Code
    from .python_patterns import ValueMatcher

    # Matches a pattern with a value that is ready, and adds the cells that it finds to the scope.
    Subject = Callable[[Tokens, Scope, Code], None]

# In a longer function most sentences are never used, so each waits until its pattern has fitted.
EAGER_SENTENCES = 10


class Emitter:
    """Writes one stretch of a function's code. `stuck` is where the function gives up."""

    def __init__(self, function: RuleSet, variant: int, stuck: Label) -> None:
        self.function = function
        self.variant = variant
        self.stuck = stuck
        self.aside: Code = []  # Ways back and other code that nothing falls into.
        self.scopes: list[Scope] = []
        self.latest_value: Location = []

    def fork(self, scope: Scope, fail: Label | None = None) -> Scope:
        inner = scope.fork(fail)
        self.scopes.append(inner)
        return inner

    def finished(self, out: Code) -> Code:
        registers = max([scope.registers for scope in self.scopes], default=0)
        code = [Op("reserve", registers), *out] if registers > REGISTERS else out
        code += self.aside
        if self.variant & FUSE:
            fuse(code)
        return code

    def later(self, scope: Scope, write: Callable[..., None], *arguments: Any) -> Op:
        """Leave `write(emitter, *arguments, scope, out)` until the machine gets there."""
        kind, function, variant, stuck = type(self), self.function, self.variant, self.stuck

        def compile_rest() -> Code:
            emitter = kind(function, variant, stuck)
            out: Code = []
            write(emitter, *arguments, emitter.fork(scope), out)
            return emitter.finished(out)

        return Op("later", payload=Uncompiled(compile_rest))

    def set_aside(self, op: Op) -> Label:
        label = Label()
        self.aside += [label, op]
        return label

    def choose(
        self,
        sentences: Sequence[Sentence],
        subject: Subject,
        scope: Scope,
        out: Code,
        index: object = None,
    ) -> None:
        """Try the sentences in turn. When none is left, go to `scope.fail`."""
        branches: list[Branch] = []
        register = scope.reserve(2) if index else 0
        for sentence in sentences:
            branch = Branch()
            branch.fail.is_final = len(branches) == len(sentences) - 1
            inner = self.fork(scope, branch.fail)
            inner.sentences += (sentence,)
            inner.path += (len(branches) + 1,)
            subject(sentence.pattern, inner, branch.code)
            if len(sentences) > EAGER_SENTENCES and not _is_table_row(sentence, inner):
                branch.code.append(self.later(inner, type(self).conditions, sentence, 0, True))
            else:
                self.conditions(sentence, 0, True, inner, branch.code)
            branches.append(branch)
        if index:
            out += arrange_by_index(branches, index, register, scope.fail)
        else:
            out += arrange(branches, scope.fail, bool(self.variant & SHARE))

    def conditions(
        self, sentence: Sentence, start: int, inline: bool, scope: Scope, out: Code
    ) -> None:
        """Compile a sentence from one condition on. `inline` is off for that one after it has met
        symbols that the registers cannot compute with."""
        for index in range(start, len(sentence.conditions)):
            condition = sentence.conditions[index]
            out += [Op("tally")] * inline
            subject = self.evaluate(sentence, index, inline, [condition.pattern], scope, out)
            subject(condition.pattern, scope, out)
            inline = True
        if sentence.block is None:
            self.conclude(sentence, inline, scope, out)
            return
        out += [Op("tally")] * inline
        patterns = [inner.pattern for inner in sentence.block]
        subject = self.evaluate(sentence, len(sentence.conditions), inline, patterns, scope, out)
        scope.fail = self.no_way_back(scope)
        if not self.function.failing:
            note = Op("note_block", jump=scope.fail, payload=(sentence.place, self.latest_value))
            scope.fail = self.set_aside(note)
        # Leaving a block for later also keeps the compiler from recursing into it.
        out.append(self.later(scope, type(self).choose, sentence.block, subject))

    def no_way_back(self, scope: Scope) -> Label:
        last = scope.before[scope.end]
        return self.stuck if last == 1 else self.set_aside(Op("drop", 1, last, jump=self.stuck))

    def conclude(self, sentence: Sentence, inline: bool, scope: Scope, out: Code) -> None:
        items, credit = self.items(sentence, len(sentence.conditions), inline, scope, out)
        is_watched = self.variant & (HOOKS | CALL_HOOKS)
        self.keep_values(out, not is_watched and not _has_call(items))
        Rewriter(items, scope, self.variant, out).rewrite(credit)

    def keep_values(self, out: Code, may_end: bool = False) -> None:
        """Python values are about to go into nodes, or to wait in saved registers."""
        if self.function.on_values:
            out.append(Op("keep_values", may_end))

    def items(
        self, sentence: Sentence, index: int, inline: bool, scope: Scope, out: Code
    ) -> tuple[list[Any], int]:
        result = _result_at(sentence, index)
        if self.function.on_values:
            from .python_results import compute_immediate

            items = items_of(result, scope, out)
            return compute_immediate(items, immediate_ends(result), scope, out), 0
        if not (inline and self.variant & INLINE_ARITHMETIC and _has_inline_call(result)):
            return items_of(result, scope, out), 0
        slow = self.set_aside(
            self.later(scope.fork(), type(self).conditions, sentence, index, False)
        )
        return compute_inline(items_of(result, scope, out), scope, slow, out)

    def evaluate(
        self,
        sentence: Sentence,
        index: int,
        inline: bool,
        patterns: list[Tokens],
        scope: Scope,
        out: Code,
    ) -> Subject:
        """Make ready the value of a condition, or of a block's subject, for these patterns."""
        result, scope.condition = _result_at(sentence, index), index
        if self.variant & IN_PLACE and len(result) == 1 and type(result[0]) is Var:
            cell = scope.bound[result[0].name]
            if isinstance(cell, Cell):
                self.latest_value = scope.borders(cell.left, cell.right, out)
                return partial(_match_in_place, self.matcher_class(), self.variant, cell)
        items, credit = self.items(sentence, index, inline, scope, out)
        if self.function.on_values and (subject := self.values_at_hand(items, scope, out)):
            return subject
        self.keep_values(out)
        if credit and not _has_call(items):
            # No call is left to count the steps, so the last computation does.
            out[-1]["credit"], credit = credit, 0  # type: ignore[index]
        if (
            self.variant & INLINE_ARITHMETIC
            and all(map(is_symbol, items))
            and all(fits_registers(pattern, len(items), scope) for pattern in patterns)
        ):
            symbols = [in_register(item, scope, out) for item in items]
            self.latest_value = [symbol.register for symbol in symbols]
            return partial(_match_symbols, symbols)
        abbreviates = bool(self.variant & ABBREVIATING)
        moves = movable(sentence, index, items, scope, abbreviates) if self.variant & MOVE else {}
        return self.build_value(items, credit, moves, can_fail(result), scope, out)

    def values_at_hand(self, items: list[Any], scope: Scope, out: Code) -> Subject | None:
        """Python values that no call has to make are matched in registers."""
        from .python_results import are_at_hand, as_slice, value_items

        if not are_at_hand(items):
            return None
        items = value_items(items, scope, out)
        is_plain = all(type(item) is Value for item in items)
        if not is_plain and len(items) > 1:
            items = [as_slice(tuple(items), scope, out)]
        self.latest_value = [item.register for item in items] if is_plain else items[0]
        return partial(_match_values, self.value_matcher(), self.variant, items)

    def build_value(
        self,
        items: list[Any],
        credit: int,
        moves: dict[Cell, int],
        catches: bool,
        scope: Scope,
        out: Code,
    ) -> Subject:
        """Put a value after the call, where freeing the call will free it too, and evaluate it."""
        end = scope.reserve()
        scratch = self.fork(scope)
        last_use = {item: index for index, item in enumerate(items) if type(item) is Cell}
        nodes = {}
        for index, item in enumerate(items):
            is_last = type(item) is Cell and last_use[item] == index
            nodes[index] = allocate(item, scratch, out, moves.get(item, 0) if is_last else 0)[0]
        out.append(Op("new", end, symbol=0))
        pairs = pairs_of(items)
        out += [
            pair_op(items[start], nodes[start], nodes[stop])
            for start, stop in pairs
            if type(items[start]) is not Begin
        ]
        last = scope.before[scope.end]
        subject = self.attach(nodes.get(0, end), end, scope, out)
        calls = call_ops(items, pairs, nodes, 0)
        if calls:
            done = Label()
            wait = Op("wait", scope.registers, end, credit, True, jump=done, payload=self.function)
            resume = Op("resume", scope.registers, catches, last, jump=scope.fail)
            out += [wait, *calls, done, resume]
        return subject

    def attach(self, first: int, end: int, scope: Scope, out: Code) -> Subject:
        last = scope.before[scope.end]
        out.append(Op("attach", last, first, end))
        self.latest_value = last, end
        way_back = self.set_aside(Op("drop", last, end, jump=scope.fail))
        way_back.is_final, scope.fail = scope.fail.is_final, way_back
        left, right, scope.end = scope.end, Gap(), Gap()
        return self.subject_between(left, right, scope.node_cell(right, scope.end, end))

    def matcher(self) -> type[Matcher]:
        return Matcher

    def value_matcher(self) -> type[ValueMatcher]:
        from .python_patterns import ValueMatcher

        return ValueMatcher

    def matcher_class(self) -> type[Matcher | ValueMatcher]:
        return self.value_matcher() if self.function.on_values else self.matcher()

    def subject_between(self, left: Gap, right: Gap, closer: Cell) -> Subject:
        matcher, variant = self.matcher_class(), self.variant

        def match(pattern: Tokens, scope: Scope, out: Code) -> None:
            scope.cells += [*matcher(scope, pattern, variant, out).match(left, right), closer]

        return match


def _is_table_row(sentence: Sentence, scope: Scope) -> bool:
    """Such a result costs little to compile, and would feel the extra jump of `later`."""
    is_short = len(sentence.result) <= 1 and not sentence.conditions and sentence.block is None
    return is_short and not scope.shared_registers


def _has_call(items: list[Any]) -> bool:
    return Begin in map(type, items)


def _has_inline_call(result: Tokens) -> bool:
    return any([native_of(each.callee).inline for each in result if type(each) is Begin])  # noqa: C419


def _result_at(sentence: Sentence, index: int) -> Tokens:
    conditions = sentence.conditions
    return conditions[index].result if index < len(conditions) else sentence.result


def _match_values(
    matcher: type[ValueMatcher],
    variant: int,
    items: list[Value | Slice],
    pattern: Tokens,
    scope: Scope,
    out: Code,
) -> None:
    matcher(scope, pattern, variant, out).match_items(items)


def _match_in_place(
    matcher: type[Matcher | ValueMatcher],
    variant: int,
    cell: Cell,
    pattern: Tokens,
    scope: Scope,
    out: Code,
) -> None:
    parts = matcher(scope, pattern, variant, out).match(cell.left, cell.right)
    scope.views[cell] = (*scope.views.get(cell, ()), parts)


def _match_symbols(symbols: list[Value], pattern: Tokens, scope: Scope, out: Code) -> None:
    match_registers(pattern, symbols, scope, out)

"""Parsing sentences, with their conditions, assignments, blocks and nested functions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..model.tree import END, Begin, Condition, Lambda, Sentence, Tokens, Var
from ..notation.functions import Function
from .expressions import ExpressionParser, Lost
from .lexer import LexemePlace
from .limits import MOST_BLOCKS
from .vocabulary import COLON, COMMA, EQUALS, KEYWORD, LEFT_BRACE, RIGHT_BRACE, SEMICOLON

if TYPE_CHECKING:
    from ..model.recursion import Deep


class SentenceParser(ExpressionParser):
    """Only an inner body is read through `yield`, so that its depth is not Python's."""

    owner = ""  # The function that is being read.
    nested_count = 0

    def body(self, outer: set[Var], depth: int) -> Deep[tuple[Sentence, ...]]:
        """Read from a `{` to its `}`."""
        start, meanings = self.at, self.meanings
        self._check_depth(depth)
        self.at += 1
        errors = self.names.faults
        sentences = []
        while (kind := meanings[self.at][0]) != RIGHT_BRACE:
            if kind >= KEYWORD:
                if self.names.faults == errors:
                    self.error(start, "this `{` is never closed", "add a `}`")
                return ()
            try:
                sentences.append((yield from self._sentence(outer.copy(), depth)))
                kind = meanings[self.at][0]
                if kind == SEMICOLON:
                    self.at += 1
                elif kind != RIGHT_BRACE and kind < KEYWORD:
                    self.expected("`;` or `}`", "is a `;` missing after the sentence before?")
            except Lost:
                self.skip(RIGHT_BRACE)
        if self.at == start + 1:
            self.extension(start, "a body without sentences")
        self.at += 1
        return tuple(sentences)

    def _check_depth(self, depth: int) -> None:
        if depth > MOST_BLOCKS:
            message = f"blocks, nested functions and assignments go more than {MOST_BLOCKS:,} deep"
            self.names.give_up(self.place(self.at), message)

    def _sentence(self, bound: set[Var], depth: int) -> Deep[Sentence]:
        out: list[Any] = []
        place = LexemePlace(self.source, self.at)
        sign = self.expression(out, [], bound, True)
        first = sentence = Sentence(tuple(out), (), (), None, place)
        conditions: list[Condition] = []
        while True:
            sign_at = self.at
            if sign != EQUALS and sign != COMMA:
                hint = "a pattern cannot hold a nested function" if sign == LEFT_BRACE else ""
                if sign == COLON and "&" in self.lexemes[place.index : sign_at]:
                    hint = "`&Name` is a function; start the condition with `,`, or pass --classic"
                self.expected("`=` or `,` after a pattern", hint)
            self.at += 1
            out = []
            opened: list[int] = []
            kind = self.expression(out, opened, bound, False)
            if kind == LEFT_BRACE:
                kind = yield from self.nested_functions(out, opened, bound, depth)
            if kind != COLON:
                if sign == COMMA:
                    self.expected("`:` after a condition's expression")
                break
            if sign == EQUALS and self.classic:
                self.extension(sign_at, "a `:` after `=`")
            self.at += 1
            if self.meanings[self.at][0] == LEFT_BRACE:
                sentence.block = yield from self._blocks(out, bound, depth)
                if sentence.block is not None:
                    break
            result, out, start = tuple(out), [], self.at
            next_sign = self.expression(out, [], bound, True)
            if sign == COMMA:
                conditions.append(Condition(result, tuple(out)))
            else:
                # There is no way back from an assignment, so it is a block of one sentence.
                depth += 1
                self._check_depth(depth)
                rest = Sentence(tuple(out), (), (), None, self.place(start))
                sentence.conditions, sentence.result = tuple(conditions), result
                sentence.block = (rest,)
                sentence, conditions = rest, []
            sign = next_sign
        sentence.conditions, sentence.result = tuple(conditions), tuple(out)
        return first

    def nested_functions(
        self, out: list[Any], opened: list[int], bound: set[Var], depth: int
    ) -> Deep[int]:
        """Read the rest of a result, from a `{` on."""
        kind = LEFT_BRACE
        while kind == LEFT_BRACE:
            start = self.at
            if self.classic:
                self.extension(start, "a nested function")
            out.append(self._lambda(start, (yield self.body(bound, depth + 1))))
            kind = self.expression(out, opened, bound, False)
        return kind

    def _blocks(
        self, out: list[Any], bound: set[Var], depth: int
    ) -> Deep[tuple[Sentence, ...] | None]:
        """Give the block that ends the sentence, if one does. Others become calls around `out`."""
        heads: list[Tokens] = []
        last = None
        while last is None and self.meanings[self.at][0] == LEFT_BRACE:
            start = self.at
            block = yield self.body(bound, depth + 1)
            if self.meanings[self.at][0] == COLON:
                self.extension(self.at, "a `:` after a block")
                self.at += 1
                heads.append((Begin(None), self._lambda(start, block)))
                self._check_depth(depth + len(heads))
            else:
                last = block
        out[:0] = [token for head in reversed(heads) for token in head]
        out += [END] * len(heads)
        return last

    def _lambda(self, start: int, sentences: tuple[Sentence, ...]) -> Lambda:
        self.nested_count += 1
        template = Function(f"{{{self.owner}:{self.nested_count}}}")
        template.place, template._sentences = self.place(start), sentences
        return Lambda(template)

    def skip(self, stop: int) -> None:
        """Go past the next `;`, or up to the kind `stop`, leaving out whole bodies."""
        depth = 0
        while (kind := self.meanings[self.at][0]) < KEYWORD:
            if kind == stop and depth == 0:
                return
            self.at += 1
            depth = max(depth + (kind == LEFT_BRACE) - (kind == RIGHT_BRACE), 0)
            if kind == SEMICOLON and depth == 0:
                return

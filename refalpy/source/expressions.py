"""Parsing patterns and results, with the checks of their brackets and variables."""

from __future__ import annotations

import re
from itertools import compress, count

from ..model.hints import NoReturn, TypeAlias
from ..model.tree import CLOSE, END, SEAL, UNSEAL, Begin, Var
from .lexer import LexemePlace, Source
from .module import MOST_BRACKETS, SIMPLE
from .names import SymbolTable
from .tokens import (
    AMPERSAND,
    ANGLE,
    ANONYMOUS,
    CALL,
    CARET,
    CLOSING,
    COLON,
    COMMA,
    EQUALS,
    FAILING,
    FUNCTION,
    INVALID,
    KEYWORDS,
    LEFT_BRACE,
    OPENING,
    OPERATORS,
    RIGHT_BRACE,
    SQUARE,
    SYMBOL,
    TEXT,
    UNFINISHED,
    VARIABLE,
    TokenError,
    is_dotless,
    not_classic,
)

# In the order of binding, so that a sentence's own can be taken off the end.
Bound: TypeAlias = dict[Var, None]

_CLOSERS = {"(": CLOSE, "<": END, "[": UNSEAL}
_CHECKED = frozenset(("{", "}", *KEYWORDS, *SIMPLE.keywords, *OPERATORS))
_LOOKAHEAD = 2_000  # Lexemes that are read to tell which bracket is at fault.


class ParseAbort(Exception):
    """An error has been reported, and the parser must skip to where it can go on."""


class ExpressionParser:
    """`at` is the number of the next lexeme."""

    def __init__(self, source: Source, names: SymbolTable) -> None:
        self.source = source
        self.names = names
        self.classic = names.options.classic
        self.tokens = names.tokens_of(source.dialect)
        self.lexemes = source.lexemes()
        self.meanings = list(map(self.tokens.__getitem__, self.lexemes))
        # Where the braces, keywords and operators are: one pass serves both checks of them.
        self._checked = list(compress(count(), map(_CHECKED.__contains__, self.lexemes)))
        checked = [self.lexemes[at] for at in self._checked]
        self.spare_braces = checked.count("}") - checked.count("{")
        self.at = 0
        self.definition_start = 0
        names.module.sources.append(source)

    def _restrict(self, pattern: list[object], stop: int) -> None:
        """Give each variable of the pattern just read the tests that comments after it name."""
        known, text = self.names.restrictions, self.source.text
        written = (at for at in range(self.at, stop) if type(self.meanings[at][1]) is Var)
        for index, token in enumerate(pattern):
            if type(token) is Var and (at := next(written, None)) is not None:
                comments = re.compile(r"\^?((?:/\*.*?\*/)*)").match(
                    text, self.source.offset(at) + len(token.name)
                )
                named = comments[1][2:-2].split("*//*") if comments else []
                tests = tuple([known[name] for name in named if name in known])
                pattern[index] = Var(token.name, token.fresh, tests) if tests else token

    def place(self, index: int) -> LexemePlace:
        return LexemePlace(self.source, index)

    def error(self, index: int, message: str, hint: str = "") -> None:
        self.names.error(self.place(index), message, hint)

    def extension(self, index: int, what: str) -> None:
        if self.classic:
            self.error(index, *not_classic(what))

    def check_tokens(self, depth: int) -> None:
        """Report the bad tokens, before parsing. At a `depth` of 0 a keyword is in its place."""
        lexemes, has_errors = self.lexemes, self.tokens.has_errors
        # With a `}` missing, a keyword ends the function instead.
        is_closed = depth or self.spare_braces >= 0
        in_doubt = has_errors  # A bad token may have hidden a brace.
        for at in self._checked:
            lexeme = lexemes[at]
            if lexeme == "{":
                depth += 1
            elif lexeme == "}":
                depth -= depth > 0
            elif lexeme in OPERATORS:
                has_errors |= lexemes[at - 1] != "<"
            elif lexeme == "$FAILING" and lexemes[at + 1] == "{":
                self.meanings[at] = FAILING, None
            elif depth and is_closed and not in_doubt:
                error = TokenError(f"the keyword {lexeme} belongs between definitions")
                self.meanings[at], has_errors = (INVALID, error), True
        if has_errors:
            from .recovery import BadTokens

            BadTokens(self).report()

    def expected(self, what: str, hint: str = "") -> NoReturn:
        lexeme = self.lexemes[self.at]
        found = f"`{lexeme[:40]}`" if lexeme else "the end of the text"
        self.error(self.at, f"expected {what}, and found {found}", hint)
        raise ParseAbort

    def expression(
        self, out: list[object], opened: list[int], bound: Bound, is_pattern: bool
    ) -> int:
        """Add tokens to `out` as far as they go, and give the kind of the lexeme that ends them.

        `opened` holds the numbers of the open brackets. A nested function stops the reading,
        which can go on after it with the same two lists.
        """
        meanings, at = self.meanings, self.at
        while True:
            kind, value = meanings[at]
            if kind == VARIABLE:
                if is_pattern:
                    bound[value] = None
                elif value not in bound:
                    self._unbound(at, bound)
                out.append(value)
            elif kind >= EQUALS:
                is_sign = kind <= COLON or (kind == RIGHT_BRACE and self.spare_braces > 0)
                if not (opened and is_sign and self._closed_later(at + 1, len(opened))):
                    break
                sign = self.lexemes[at]
                hint = f"spaces separate terms, and a character goes in quotes: '{sign}'"
                self.error(at, f"a `{sign}` cannot stand inside brackets", hint)
            elif kind == SYMBOL:
                out.append(value)
            elif kind == CLOSING:
                if opened and _CLOSERS[self.lexemes[opened[-1]][0]] is value:
                    opened.pop()
                else:
                    self._mismatch(at, opened)
                out.append(value)
            elif kind == TEXT:
                out += value
            elif kind == AMPERSAND and self._starts_condition(at, is_pattern and not opened):
                kind = COMMA  # The textbook's other sign for a condition.
                break
            elif kind in (OPENING, CALL, ANGLE, SQUARE):
                opened.append(at)
                if len(opened) > MOST_BRACKETS:
                    message = f"brackets nest more than {MOST_BRACKETS:,} deep"
                    self.names.give_up(self.place(at), message)
                if is_pattern and kind in (CALL, ANGLE):
                    hint = "a call belongs in a result, or in a condition: `, <F e.X> : pattern`"
                    self.error(at, "a pattern cannot hold a call", hint)
                if value is None:
                    at = self._call(at, out) if kind == ANGLE else self._seal(at, out)
                else:
                    out.append(value)
            else:
                at = self._uncommon_token(at, out, is_pattern)
            at += 1
        if is_pattern and self.names.restrictions:
            self._restrict(out, at)
        self.at = at
        if opened and kind != LEFT_BRACE and kind != UNFINISHED:
            self._unclosed(opened.pop())
        return kind

    def names_function(self, at: int) -> bool:
        return self.tokens.is_name(self.lexemes[at])

    def _starts_condition(self, at: int, ends_pattern: bool) -> bool:
        if not self.names_function(at + 1):
            return True
        if not (self.classic and ends_pattern):
            return False
        # Classic source has no `&Name`. With no `:` ahead it is one, and is refused as such.
        at += 1
        while (kind := self.meanings[at][0]) < EQUALS and kind != AMPERSAND:
            at += 1
        return kind == COLON

    def _call(self, at: int, out: list[object]) -> int:
        """Read a `<` that no name touches."""
        head = self.lexemes[at + 1]
        if head in OPERATORS or self.names_function(at + 1):
            out.append(self.tokens.call(OPERATORS.get(head, head)))
            return at + 1
        kind = self.meanings[at + 1][0]
        if kind in (VARIABLE, CALL, ANGLE, AMPERSAND, LEFT_BRACE, FAILING, OPENING):
            if self.classic:
                hint = "write <Mu s.F ...>, or leave out --classic"
                self.error(at, not_classic("a call without a function's name")[0], hint)
        elif kind != INVALID:
            self.error(at + 1, "a function's name must follow `<`")
        out.append(Begin(None))
        return at

    def _seal(self, at: int, out: list[object]) -> int:
        out.append(SEAL)
        if self.classic:
            self.extension(at, "a term in square brackets")
        elif not self.names_function(at + 1):
            self.error(at + 1, "a tag must follow `[`", "declare one with $ENUM Tag;")
        else:
            out.append(self.names.symbol(self.lexemes[at + 1], self.place(at + 1)))
            return at + 1
        return at

    def _uncommon_token(self, at: int, out: list[object], is_pattern: bool) -> int:
        kind, value = self.meanings[at]
        if kind == ANONYMOUS:
            if not is_pattern:
                hint = f"give it a name, such as {value.kind}.1"
                self.error(at, f"{value.name} is anonymous, so it has no value", hint)
            out.append(value)
        elif kind == AMPERSAND:
            self.extension(at, "a function as a symbol")
            out.append(self.names.symbol(self.lexemes[at + 1], self.place(at + 1)))
            return at + 1
        elif kind == FUNCTION:
            out.append(self.names.symbol(self.lexemes[at], self.place(at)))
        elif kind == FAILING:
            self.extension(at, "$FAILING")
        elif kind == CARET:
            if is_pattern and self.meanings[at - 1][0] in (VARIABLE, ANONYMOUS):
                self.extension(at, "redefining a variable with `^`")
                variable = self.meanings[at - 1][1]
                out[-1] = Var(variable.name, fresh=not variable.anonymous)
            else:
                self.error(at, "`^` belongs after a variable in a pattern")
        else:
            self.names.error_count += 1  # A bad token, which has been reported.
        return at

    def _unclosed(self, at: int) -> None:
        opener = self.lexemes[at][0]
        self.error(at, f"this `{opener}` is never closed", f"add a `{_CLOSERS[opener].text}`")

    def _mismatch(self, at: int, opened: list[int]) -> None:
        closer = self.meanings[at][1]
        # If it closes the last bracket but one, the last has been forgotten.
        if len(opened) > 1 and _CLOSERS[self.lexemes[opened[-2]][0]] is closer:
            self._unclosed(opened.pop())
            opened.pop()
        elif opened and not self._closed_later(at + 1, len(opened)):
            opener = self.lexemes[opened.pop()][0]
            hint = f"did you mean `{_CLOSERS[opener].text}`?"
            self.error(at, f"this `{closer.text}` does not match the `{opener}` before it", hint)
        else:
            self.error(at, f"this `{closer.text}` closes nothing")

    def _closed_later(self, at: int, depth: int) -> bool:
        for kind, _ in self.meanings[at : at + _LOOKAHEAD]:
            if kind >= EQUALS and kind != COMMA:
                break
            depth += (kind in (OPENING, CALL, ANGLE, SQUARE)) - (kind == CLOSING)
        return depth <= 0

    def _unbound(self, at: int, bound: Bound) -> None:
        from .diagnostics import DOTLESS, did_you_mean

        name = self.meanings[at][1].name
        known = sorted(variable.name for variable in bound)
        dotless = name[0] + name[2:]
        if is_dotless(dotless) and dotless in self.lexemes[self.definition_start : at]:
            hint = DOTLESS if not self.names.options.dotless else ""
        else:
            same_index = [each for each in known if each[1:] == name[1:]]
            hint = did_you_mean(name, same_index) or did_you_mean(name, known)
        self.error(at, f"the variable {name} is not bound by a pattern before it", hint)

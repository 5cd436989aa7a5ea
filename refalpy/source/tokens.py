"""The kind and value of each lexeme, worked out once for each distinct spelling in a module."""

from __future__ import annotations

import re

from ..model.hints import Any, TypeAlias
from ..model.symbols import Word
from ..model.tree import CLOSE, END, OPEN, UNSEAL, Begin, Var
from .module import LARGEST_NUMBER, Options

Meaning: TypeAlias = tuple[int, Any]  # A kind and its value.

# Kinds that stand inside an expression.
VARIABLE, SYMBOL, TEXT, OPENING, CALL, CLOSING = range(6)
ANONYMOUS, ANGLE, SQUARE, AMPERSAND, CARET, INVALID = range(6, 12)
# Kinds that end one. DEFINITION is a name that starts a function while a `{` is still open.
EQUALS, SEMICOLON, COMMA, COLON, LEFT_BRACE, RIGHT_BRACE = range(12, 18)
UNFINISHED, KEYWORD, DEFINITION, FINISH = range(18, 22)

OPERATORS = {"+": "Add", "-": "Sub", "*": "Mul", "/": "Div", "%": "Mod", "?": "Residue"}

EXTERNS = ("$EXTERN", "$EXTRN", "$EXTERNAL")
ENUMS = ("$ENUM", "$EENUM")
HINTS = ("$INLINE", "$DRIVE", "$SPEC", "$LABEL", "$INTRINSIC")
KEYWORDS = ("$ENTRY", "$INCLUDE", "$SWAP", "$ESWAP", *EXTERNS, *ENUMS, *HINTS)

_PUNCTUATION: dict[str, Meaning] = {
    "(": (OPENING, OPEN),
    ")": (CLOSING, CLOSE),
    "<": (ANGLE, None),
    ">": (CLOSING, END),
    "[": (SQUARE, None),
    "]": (CLOSING, UNSEAL),
    "&": (AMPERSAND, None),
    "^": (CARET, None),
    "=": (EQUALS, None),
    ";": (SEMICOLON, None),
    ",": (COMMA, None),
    ":": (COLON, None),
    "{": (LEFT_BRACE, None),
    "}": (RIGHT_BRACE, None),
    "": (FINISH, None),
}
ESCAPES = {"n": "\n", "t": "\t", "r": "\r", **{c: c for c in "\\'\"()<>"}}
_ESCAPE = r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|.?)"


class TokenError(Exception):
    """What is wrong with a lexeme, `shift` characters into it."""

    def __init__(self, message: str, hint: str = "", shift: int = 0) -> None:
        self.message = message
        self.hint = hint
        self.shift = shift


def not_classic(what: str) -> tuple[str, str]:
    return f"{what} is not classic Refal-5", "leave out --classic to allow the extensions"


def is_dotless(name: str) -> bool:
    return len(name) == 2 and name[0] in "set" and name[1].isalnum()


class TokenTable(dict[str, Meaning]):
    def __init__(self, options: Options) -> None:
        super().__init__(_PUNCTUATION)
        self.options = options
        self.has_errors = False
        # One token for all the calls of a name, so that one assignment tells them their function.
        self.calls: dict[str, Begin] = {}

    def __missing__(self, lexeme: str) -> Meaning:
        try:
            meaning = self._read(lexeme)
        except TokenError as error:
            meaning = INVALID, error.with_traceback(None)
        # An operator is sound after `<`, which only the parser can see.
        self.has_errors |= meaning[0] in (INVALID, UNFINISHED) and lexeme not in OPERATORS
        self[lexeme] = meaning
        return meaning

    def call(self, name: str) -> Begin:
        return self.calls.setdefault(name, Begin(None))

    def is_name(self, lexeme: str) -> bool:
        first = lexeme[:1]
        return (first.isalpha() or first == "_") and self[lexeme][0] == SYMBOL

    def _read(self, lexeme: str) -> Meaning:
        first = lexeme[0]
        if first in "'\"":
            return self._quoted(lexeme)
        if first in "set" and lexeme[1:2] == ".":
            return self._variable(lexeme)
        if first == "<":
            self._check_name(lexeme[1:], 1)
            return CALL, self.call(lexeme[1:])
        if "0" <= first <= "9" or (first == "-" and len(lexeme) > 1):
            return SYMBOL, self._number(lexeme)
        if first == "_" or (first.isalpha() and (first.isascii() or not self.options.bytes)):
            if self.options.dotless and is_dotless(lexeme):
                return self[f"{first}.{lexeme[1]}"]
            self._check_name(lexeme, 0)
            return SYMBOL, Word(lexeme)
        if lexeme in KEYWORDS:
            return KEYWORD, None
        if first == "\\":
            return TEXT, self._unescaped(lexeme, 0)
        if lexeme.startswith("/*"):
            return UNFINISHED, TokenError("this comment is never closed", "end it with */")
        from .diagnostics import did_you_mean, unexpected_character

        if first == "$" and len(lexeme) > 1:
            hint = did_you_mean(lexeme, KEYWORDS) or "a variable is written s.X, t.X or e.X"
            raise TokenError(f"there is no keyword {lexeme}", hint)
        raise TokenError(*unexpected_character(first, self.options))

    def _check_name(self, name: str, shift: int) -> None:
        if name[0] == "_" and self.options.classic:
            raise TokenError(*not_classic("a name that starts with `_`"), shift)

    def _variable(self, lexeme: str) -> Meaning:
        if len(lexeme) == 2:
            raise TokenError(
                f"the variable {lexeme} has no index", f"write {lexeme}1 or {lexeme}Name"
            )
        variable = Var(lexeme)
        if lexeme[2] == "_" and self.options.classic:
            raise TokenError(*not_classic(f"the variable {lexeme}"))
        return ANONYMOUS if variable.anonymous else VARIABLE, variable

    def _number(self, lexeme: str) -> int | float:
        if not lexeme.isascii():
            raise TokenError("a number is written in the digits 0 to 9")
        if lexeme.isdigit():
            digits = lexeme.lstrip("0") or "0"
            if len(digits) > 10 or int(digits) > LARGEST_NUMBER:
                raise TokenError(
                    f"this number is larger than a macrodigit, {LARGEST_NUMBER}",
                    f"write <Numb '{digits if len(digits) < 40 else '...'}'>",
                )
            return int(digits)
        if lexeme[1:].isdigit():
            raise TokenError("a number has no sign of its own", f"write '-' {lexeme[1:40]}")
        if self.options.classic:
            raise TokenError(*not_classic("a real number"))
        if abs(float(lexeme)) == float("inf"):
            raise TokenError("this real number is too large")
        return float(lexeme)

    def _quoted(self, lexeme: str) -> Meaning:
        quote, text = lexeme[0], lexeme[1:-1]
        escaped = (len(text) - len(text.rstrip("\\"))) % 2
        if len(lexeme) < 2 or lexeme[-1] != quote or escaped:
            hint = f"a quote ends on its own line; inside it, write \\{quote} for {quote}"
            return UNFINISHED, TokenError("this quote is never closed", hint)
        if not text.isascii() and (found := re.search("[\ud800-\udfff]", text)):
            from .diagnostics import undecoded

            raise TokenError(*undecoded("this literal", self.options), found.start() + 1)
        if "\\" in text:
            text = self._unescaped(text, 1)
        return (TEXT, text) if quote == "'" else (SYMBOL, Word(text))

    def _unescaped(self, text: str, shift: int) -> str:
        def character(found: re.Match[str]) -> str:
            code = found[1]
            if code in ESCAPES:
                return ESCAPES[code]
            if len(code) == 3 or (len(code) == 5 and not self.options.classic):
                number = int(code[1:], 16)
                if number < 256 or not self.options.bytes:
                    return chr(number)
                raise TokenError(f"\\{code} is not a byte", "", shift + found.start())
            if len(code) == 5:
                raise TokenError(*not_classic("the escape \\u"), shift + found.start())
            hint = r"""the escapes are \n \t \r \\ \' \" \( \) \< \> and \xHH"""
            raise TokenError(f"there is no escape \\{code}", hint, shift + found.start())

        return re.sub(_ESCAPE, character, text)

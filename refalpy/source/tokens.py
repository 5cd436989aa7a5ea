"""The kind and value of each lexeme, worked out once for each distinct spelling in a module."""

from __future__ import annotations

import re

from ..model.digits import from_decimal
from ..model.hints import Any, TypeAlias
from ..model.symbols import Word
from ..model.tree import CLOSE, END, OPEN, UNSEAL, Begin, Var
from .module import LARGEST_NUMBER, Dialect, Options

Meaning: TypeAlias = tuple[int, Any]  # A kind and its value.

# Kinds that stand inside an expression. FUNCTION is a bare name, where words have a mark.
VARIABLE, SYMBOL, TEXT, OPENING, CALL, CLOSING = range(6)
ANONYMOUS, ANGLE, SQUARE, AMPERSAND, CARET, FUNCTION, FAILING, INVALID = range(6, 14)
# Kinds that end one. DEFINITION is a name that starts a function while a `{` is still open.
EQUALS, SEMICOLON, COMMA, COLON, LEFT_BRACE, RIGHT_BRACE = range(14, 20)
UNFINISHED, KEYWORD, DEFINITION, FINISH = range(20, 24)

OPERATORS = {"+": "Add", "-": "Sub", "*": "Mul", "/": "Div", "%": "Mod", "?": "Residue"}

EXTERNS = ("$EXTERN", "$EXTRN", "$EXTERNAL")
ENUMS = ("$ENUM", "$EENUM")
HINTS = ("$INLINE", "$DRIVE", "$SPEC", "$LABEL", "$INTRINSIC")
PREFIXES = ("$ENTRY", "$FAILING")  # Of a definition.
KEYWORDS = (*PREFIXES, "$INCLUDE", "$SWAP", "$ESWAP", *EXTERNS, *ENUMS, *HINTS)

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
_CONTROLS = {"a": "\a", "b": "\b", "f": "\f", "v": "\v"}
_BASES = {"x": 16, "u": 16, "d": 10}  # Of a code in an escape. One without a letter is octal.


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
    def __init__(self, options: Options, dialect: Dialect, calls: dict[str, Begin]) -> None:
        super().__init__(_PUNCTUATION)
        self.options = options
        self.dialect = dialect
        self.calls = calls
        self.has_errors = False
        self.name_kind = FUNCTION if dialect.word_mark else SYMBOL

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
        return (first.isalpha() or first == "_") and self[lexeme][0] == self.name_kind

    def _read(self, lexeme: str) -> Meaning:
        first = lexeme[0]
        if first in "'\"":
            return self._quoted(lexeme)
        if first in "setv" and lexeme[1:2] == ".":
            return self._variable(lexeme)
        if first == "<":
            self._check_name(lexeme[1:], 1)
            return CALL, self.call(lexeme[1:])
        if "0" <= first <= "9" or (first in "-+" and len(lexeme) > 1):
            return SYMBOL, self._number(lexeme)
        if first == "_" or (first.isalpha() and (first.isascii() or not self.options.bytes)):
            if self.options.dotless and is_dotless(lexeme):
                return self[f"{first}.{lexeme[1]}"]
            self._check_name(lexeme, 0)
            return self.name_kind, Word(lexeme)
        if first == self.dialect.word_mark and len(lexeme) > 1:
            return SYMBOL, Word(lexeme[1:].lstrip())
        if lexeme in KEYWORDS or lexeme in self.dialect.keywords:
            return KEYWORD, None
        if first == "\\":
            return TEXT, self._unescaped(lexeme, 0)
        if lexeme.startswith("/*"):
            return UNFINISHED, TokenError("this comment is never closed", "end it with */")
        from .diagnostics import did_you_mean, foreign, unexpected_character

        if said := foreign(lexeme):
            raise TokenError(*said)
        if first == "$" and len(lexeme) > 1:
            hint = did_you_mean(lexeme, [*KEYWORDS, *self.dialect.keywords])
            if lexeme == "$FROM":
                hint = "it is a comment: write *$FROM, with the `*` in the first column"
            hint = hint or "a variable is written s.X, t.X or e.X"
            raise TokenError(f"there is no keyword {lexeme}", hint)
        raise TokenError(*unexpected_character(first, self.options, self.dialect))

    def _check_name(self, name: str, shift: int) -> None:
        if name[0] == "_" and self.options.classic:
            raise TokenError(*not_classic("a name that starts with `_`"), shift)

    def _variable(self, lexeme: str) -> Meaning:
        if len(lexeme) == 2:
            raise TokenError(
                f"the variable {lexeme} has no index", f"write {lexeme}1 or {lexeme}Name"
            )
        variable = Var(lexeme)
        if self.options.classic and lexeme[0] == "v":
            raise TokenError(*not_classic(f"the v-variable {lexeme}"))
        if self.options.classic and lexeme[2] in "_-":
            what = f"the variable {lexeme}, whose index starts with `{lexeme[2]}`,"
            raise TokenError(*not_classic(what))
        return ANONYMOUS if variable.anonymous else VARIABLE, variable

    def _number(self, lexeme: str) -> int | float:
        if not lexeme.isascii():
            raise TokenError("a number is written in the digits 0 to 9")
        if lexeme.isdigit():
            digits = lexeme.lstrip("0") or "0"
            if len(digits) > 10 or int(digits) > LARGEST_NUMBER:
                shown = digits if len(digits) < 40 else "..."
                signed = "" if self.options.classic else f", or +{shown} for one symbol"
                raise TokenError(
                    f"this number is larger than a macrodigit, {LARGEST_NUMBER}",
                    f"write <Numb '{shown}'>{signed}",
                )
            return int(digits)
        if lexeme[1:].isdigit():
            if self.options.classic:
                message, hint = not_classic("a number with a sign of its own")
                raise TokenError(message, f"write '{lexeme[0]}' {lexeme[1:40]}, or {hint}")
            return from_decimal(lexeme[1:]) * (-1 if lexeme[0] == "-" else 1)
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
            code, other, at = found[1], found[2], shift + found.start()
            if other in ESCAPES:
                return ESCAPES[other]
            if code is None:
                hint = r"""the escapes are \n \t \r \\ \' \" \( \) \< \> """
                raise TokenError(f"there is no escape \\{other}", hint + dialect.escapes_hint, at)
            if code in _CONTROLS:
                return _CONTROLS[code]
            if code[0] == "u" and self.options.classic:
                raise TokenError(*not_classic("the escape \\u"), at)
            number = int(code, 8) if code.isdigit() else int(code[1:], _BASES[code[0].lower()])
            if number > 255 and self.options.bytes:
                raise TokenError(f"\\{code} is not a byte", "", at)
            return chr(number)

        dialect = self.dialect
        return re.sub(rf"\\(?:({dialect.escapes}|u[0-9a-fA-F]{{4}})|(.?))", character, text)

"""Refal notation for expressions and sentences, as pieces that each carry their style."""

from __future__ import annotations

from .digits import to_decimal
from .hints import TYPE_CHECKING, Any, TypeAlias
from .recursion import Deep, recurse
from .symbols import Word
from .tree import CLOSE, END, OPEN, SEAL, UNSEAL, Begin, Lambda, Sentence, Var, flatten

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

Piece: TypeAlias = tuple[str, str]  # A style and its text.

SPACE: Piece = ("", " ")
CUT: Piece = ("note", "…")
_FAILING: list[Piece] = [("punctuation", "$FAILING"), SPACE]
_ESCAPES = {"\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\"}
_LONGEST_RUN = 4096  # Text is handed on in runs, so that a reader who cuts can stop early.


class Named:
    """A symbol that prints as `&Name`."""

    __slots__ = ()
    name: str


def escape(text: str, quote: str) -> str:
    if text.isprintable() and "\\" not in text and quote not in text:
        return text
    return "".join(_escape_character(character, quote) for character in text)


def _escape_character(character: str, quote: str) -> str:
    if character == quote:
        return "\\" + quote
    if character in _ESCAPES:
        return _ESCAPES[character]
    code = ord(character)
    if code < 0x20 or 0x7F <= code < 0xA0:
        return f"\\x{code:02X}"
    # A lone surrogate stands for a byte that was not UTF-8, and no stream can print it.
    return f"\\u{code:04X}" if 0xD800 <= code <= 0xDFFF else character


def is_name(text: str) -> bool:
    return text[:1].isalpha() and text.replace("-", "a").replace("_", "a").isalnum()


def spell_word(name: str) -> str:
    return name if is_name(name) else '"' + escape(name, '"') + '"'


def spell(token: Any) -> Piece:
    """Spell one token, other than an anonymous function."""
    kind = type(token)
    if kind is str:
        return "text", "'" + escape(token, "'") + "'"
    if kind is Word or kind is bool:
        return "word", spell_word(str(token))
    if kind is int:
        return "number", to_decimal(token)
    if kind is float:
        return "number", repr(token)
    if kind is Var:
        tests = "".join(f"/*{test.name}*/" for test in token.restrictions)
        return "variable", token.name + "^" * token.fresh + tests
    if kind is Begin:
        return "call", "<" + (token.callee.name if token.callee else "")
    if token is END:
        return "call", ">"
    if token is OPEN or token is CLOSE or token is SEAL or token is UNSEAL:
        return "bracket", token.text
    if isinstance(token, Named):
        return "function", token.name if token.name.startswith("{") else "&" + token.name
    return CUT if token is ... else ("object", f"`{token!r}`")


def opens(token: Any) -> bool:
    """Tell whether no space follows the token."""
    return token is OPEN or token is SEAL or (type(token) is Begin and token.callee is None)


def closes(token: Any) -> bool:
    return token is CLOSE or token is UNSEAL or token is END


def _pieces(items: Iterable[Any], as_source: bool = False) -> Iterator[Piece | Lambda]:
    previous: Any = OPEN
    run: list[str] = []
    for token in flatten(items):
        if type(token) is str:
            if type(previous) is not str:
                if not opens(previous):
                    yield SPACE
                yield "text", "'"
            run.append(token)
            if len(run) == _LONGEST_RUN:
                yield "text", escape("".join(run), "'")
                run.clear()
            previous = token
            continue
        if type(previous) is str:
            yield "text", escape("".join(run), "'") + "'"
            run.clear()
        if not opens(previous) and not closes(token):
            yield SPACE
        if type(token) is Lambda:
            yield token
        elif previous is SEAL and isinstance(token, Named):
            yield "function", token.name
        elif as_source and type(token) is int and token >= 2**32:
            yield "number", "+" + to_decimal(token)  # Without a sign it would be a macrodigit.
        else:
            yield spell(token)
        previous = token
    if type(previous) is str:
        yield "text", escape("".join(run), "'") + "'"


def expression_pieces(items: Iterable[Any], width: int | None = None) -> list[Piece]:
    """Spell terms or tokens. Text past `width` is cut, and never looked at."""
    pieces: list[Piece] = []
    for piece in _pieces(items):
        spelled = [piece] if type(piece) is tuple else _lambda_pieces(piece)
        for style, text in spelled:
            if width is not None:
                if len(text) > width:
                    return [*pieces, (style, text[:width]), CUT]
                width -= len(text)
            pieces.append((style, text))
    return pieces


def _lambda_pieces(token: Any) -> list[Piece]:
    pieces: list[Piece] = []
    recurse(_expression([token], pieces))
    return pieces


def _expression(tokens: Iterable[Any], out: list[Piece]) -> Deep[None]:
    for piece in _pieces(tokens, as_source=True):
        if isinstance(piece, Lambda):
            out += _FAILING * piece.template.failing
            yield _body(piece.template.sentences, None, out)
        else:
            out.append(piece)


def _sentence(sentence: Sentence, indent: str | None, out: list[Piece]) -> Deep[None]:
    start = len(out)
    yield _expression(sentence.pattern, out)
    for condition in sentence.conditions:
        out.append(("punctuation", ", "))
        yield _expression(condition.result, out)
        out.append(("punctuation", " : "))
        yield _expression(condition.pattern, out)
    if sentence.block is None:
        out.append(("punctuation", " " * (len(out) > start) + "=" + " " * bool(sentence.result)))
        yield _expression(sentence.result, out)
    else:
        out.append(("punctuation", ", "))
        yield _expression(sentence.result, out)
        out.append(("punctuation", " : "))
        yield _body(sentence.block, indent, out)


def _body(sentences: Iterable[Sentence], indent: str | None, out: list[Piece]) -> Deep[None]:
    """Spell `{ ... }`, on one line where there is no indent."""
    inner = None if indent is None else indent + "  "
    out.append(("punctuation", "{"))
    for sentence in sentences:
        out.append(SPACE if inner is None else ("", "\n" + inner))
        yield _sentence(sentence, inner, out)
        out.append(("punctuation", ";"))
    out.append(SPACE if indent is None else ("", "\n" + indent))
    out.append(("punctuation", "}"))


def sentence_pieces(sentence: Sentence) -> list[Piece]:
    pieces: list[Piece] = []
    recurse(_sentence(sentence, None, pieces))
    return pieces


def function_pieces(name: str, sentences: Iterable[Sentence], failing: bool) -> list[Piece]:
    pieces = _FAILING * failing + ([] if name.startswith("{") else [("function", name), SPACE])
    recurse(_body(sentences, "", pieces))
    return pieces


def cut_to(pieces: list[Piece], width: int) -> list[Piece]:
    for index, (style, text) in enumerate(pieces):
        if len(text) > width:
            return [*pieces[:index], (style, text[:width]), CUT]
        width -= len(text)
    return pieces


def stretch(pieces: Iterable[Piece], start: int, stop: int) -> list[Piece]:
    """Give the pieces of the characters from `start` to `stop`."""
    kept: list[Piece] = []
    for style, text in pieces:
        if stop <= 0:
            break
        if part := text[max(start, 0) : stop]:
            kept.append((style, part))
        start, stop = start - len(text), stop - len(text)
    return kept


def join(pieces: Iterable[Piece]) -> str:
    return "".join([text for _, text in pieces])


def show(items: Iterable[Any], width: int | None = None) -> str:
    return join(expression_pieces(items, width))

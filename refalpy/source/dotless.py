"""Noticing words that were meant as variables, and lack only the dot."""

from __future__ import annotations

import re
from functools import cache
from typing import TYPE_CHECKING

from ..model.callees import RuleSet
from ..model.symbols import Word
from ..model.tree import Lambda, Var, all_tokens
from .diagnostics import DOTLESS, Diagnostic
from .lexer import LexemePlace, Source
from .vocabulary import is_dotless

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence

    from ..model.tree import Sentence, Tokens

    Lexemes = Callable[[Source], list[str]]


def dotless_warnings(functions: Sequence[RuleSet]) -> list[Diagnostic]:
    lexemes = cache(Source.lexemes)
    sentences = [sentence for function in functions for sentence in function.sentences]
    if any(type(token) is Var for token in all_tokens(sentences)):
        return list(_forgotten_dots(sentences, lexemes))
    # A dotless program is also a sound one of words, so only its lack of variables tells.
    for sentence, name in _suspects(sentences):
        if place := _unquoted(name, sentence, lexemes):
            message = f"{name} is a word here, and the module has no variables"
            hint = DOTLESS if is_dotless(name) else f"a variable is written {_dotted(name)}"
            return [Diagnostic(place, message, hint, is_error=False)]
    return []


def dotless_advice(function: object) -> str:
    """Say what to try, if a function's patterns hold words that look like variables."""
    for _, name in _suspects(function.sentences if isinstance(function, RuleSet) else ()):
        if is_dotless(name):
            return f"{name} is a word here; {DOTLESS}"
    return ""


def _dotted(name: str) -> str:
    return f"{name[:1]}.{name[1:]}"


def _words(tokens: Iterable[object]) -> list[str]:
    return [token.name for token in tokens if type(token) is Word]


def _inner(sentence: Sentence) -> list[Sentence]:
    nested = [token for _, part in sentence.parts() for token in part if type(token) is Lambda]
    return [
        *(each for token in nested for each in token.template.sentences),
        *(sentence.block or ()),
    ]


def _suspects(sentences: Iterable[Sentence]) -> Iterator[tuple[Sentence, str]]:
    """Find patterns' words that look like variables. `to` or `eX1` must also be used as one."""
    pending = list(sentences)
    for sentence in pending:  # The list grows as it is read.
        pending += _inner(sentence)
        patterns: list[Tokens] = []
        results: list[Tokens] = [each.result for each in sentence.block or ()]
        for is_pattern, tokens in sentence.parts():
            (patterns if is_pattern else results).append(tokens)
        used = {name for tokens in results for name in _words(tokens)}
        for name in (name for tokens in patterns for name in _words(tokens)):
            plain = is_dotless(name) and not name[1].islower()
            if plain or (name in used and re.fullmatch(r"[set]([^\W_]|[A-Z\d][\w-]+)", name)):
                yield sentence, name


def _forgotten_dots(sentences: Iterable[Sentence], lexemes: Lexemes) -> Iterator[Diagnostic]:
    pending: list[tuple[Sentence, frozenset[str]]] = [(each, frozenset()) for each in sentences]
    for sentence, bound in pending:
        tokens = [token for _, part in sentence.parts() for token in part]
        bound = bound.union(each.name for each in tokens if type(each) is Var)
        pending += [(each, bound) for each in _inner(sentence)]
        for name in dict.fromkeys(_words(tokens)):
            if _dotted(name) in bound and (place := _unquoted(name, sentence, lexemes)):
                message = f"{name} is a word, in a sentence that binds {_dotted(name)}"
                hint = f'write {_dotted(name)} for the variable, or "{name}" for the word'
                yield Diagnostic(place, message, hint, is_error=False)


def _unquoted(name: str, sentence: Sentence, lexemes: Lexemes) -> LexemePlace | None:
    """Find the word in the sentence's own text. In quotes, it is surely meant as a word."""
    place, depth = sentence.place, 0
    if not isinstance(place, LexemePlace):
        return None
    text = lexemes(place.source)
    for at in range(place.index, len(text)):
        depth += (text[at] == "{") - (text[at] == "}")
        if depth < 0 or (depth == 0 and text[at] == ";"):
            break
        if depth == 0 and text[at] == name:
            return LexemePlace(place.source, at)
    return None

"""Checking a module without linking it: unreachable sentences, and variables that lack a dot."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, TypeAlias

from ..model.bound_names import BoundNames
from ..model.callees import RuleSet
from ..model.errors import SourceError
from ..model.symbols import Word
from ..model.tree import (
    CLOSE,
    OPEN,
    SEAL,
    UNSEAL,
    Lambda,
    Marker,
    Sentence,
    Tokens,
    Var,
    all_tokens,
)
from .diagnostics import DOTLESS, Diagnostic, in_order
from .files import read_text
from .lexer import LexemePlace, Source
from .module import Module, Options, inner_sentences
from .names import SymbolTable
from .parser import read_definitions
from .tokens import is_dotless


def check_file(file: str, options: Options) -> tuple[Module, list[Diagnostic]]:
    """Give what could be read of a module, and its errors and warnings in the order of the text.

    `OSError` passes through.
    """
    names = SymbolTable(file, options)
    try:
        read_definitions(read_text(file, options), names)
    except SourceError as error:
        return names.module, error.diagnostics
    return names.module, in_order([*names.errors, *warnings_of(names.module, names.faulty)])


def warnings_of(module: Module, faulty: Container[object] = ()) -> list[Diagnostic]:
    found = []
    for function in module.functions.values():
        # What recovery made of a faulty function is not what its author meant.
        if isinstance(function, RuleSet) and function not in faulty:
            for sentence, earlier in unreachable(function.sentences):
                assert sentence.place is not None and earlier.place is not None
                message = "this sentence can never be reached"
                hint = f"the sentence at line {earlier.place.line} takes all that this one would"
                found.append(Diagnostic(sentence.place, message, hint, is_error=False))
    functions = [each for each in module.functions.values() if isinstance(each, RuleSet)]
    return found + dotless_warnings(functions)


_Lexemes: TypeAlias = "Callable[[Source], list[str]]"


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


def _suspects(sentences: Iterable[Sentence]) -> Iterator[tuple[Sentence, str]]:
    """Find patterns' words that look like variables. `to` or `eX1` must also be used as one."""
    pending = list(sentences)
    for sentence in pending:  # The list grows as it is read.
        pending += inner_sentences(sentence)
        patterns: list[Tokens] = []
        results: list[Tokens] = [each.result for each in sentence.block or ()]
        for is_pattern, tokens in sentence.parts():
            (patterns if is_pattern else results).append(tokens)
        used = {name for tokens in results for name in _words(tokens)}
        for name in (name for tokens in patterns for name in _words(tokens)):
            plain = is_dotless(name) and not name[1].islower()
            if plain or (name in used and re.fullmatch(r"[set]([^\W_]|[A-Z\d][\w-]+)", name)):
                yield sentence, name


def _forgotten_dots(sentences: Iterable[Sentence], lexemes: _Lexemes) -> Iterator[Diagnostic]:
    pending: list[tuple[Sentence, BoundNames]] = [(each, BoundNames()) for each in sentences]
    for sentence, bound in pending:
        tokens = [token for _, part in sentence.parts() for token in part]
        bound = bound.adding(each.name for each in tokens if type(each) is Var)
        pending += [(each, bound) for each in inner_sentences(sentence)]
        for name in dict.fromkeys(_words(tokens)):
            if _dotted(name) in bound and (place := _unquoted(name, sentence, lexemes)):
                message = f"{name} is a word, in a sentence that binds {_dotted(name)}"
                hint = f'write {_dotted(name)} for the variable, or "{name}" for the word'
                yield Diagnostic(place, message, hint, is_error=False)


def _unquoted(name: str, sentence: Sentence, lexemes: _Lexemes) -> LexemePlace | None:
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


# A pattern with each symbol as a key, and each variable as its kind and its name.
_Shape: TypeAlias = tuple[Any, ...]

_SEARCH_STEPS = 2_000  # Steps of search for one sentence, besides a few for each of its tokens.
_MOST_COMPARED = 200
_KEYED_TOKENS = 40


class _Slot:
    """A variable. One that has a value from outside the sentence is `fixed`."""

    __slots__ = ("fixed", "kind")

    def __init__(self, kind: str, fixed: bool) -> None:
        self.kind = kind
        self.fixed = fixed


def unreachable(sentences: Sequence[Sentence]) -> Iterator[tuple[Sentence, Sentence]]:
    """Yield each such sentence with the one that beats it, in blocks and nested functions too."""
    pending: list[tuple[Sequence[Sentence], BoundNames]] = [(sentences, BoundNames())]
    while pending:
        body, outer = pending.pop()
        if len(body) > 1:
            yield from _in_body(body, outer)
        for sentence in body:
            bound = outer
            for is_pattern, tokens in sentence.parts():
                if is_pattern:
                    bound = bound.adding(
                        t.name for t in tokens if type(t) is Var and not t.anonymous
                    )
                else:
                    pending += [(t.template.sentences, bound) for t in tokens if type(t) is Lambda]
            if sentence.block:
                pending.append((sentence.block, bound))


def _in_body(body: Sequence[Sentence], outer: BoundNames) -> Iterator[tuple[Sentence, Sentence]]:
    names = {token.name for each in body for token in each.pattern if type(token) is Var}
    fixed = {name: _Slot(name[0], True) for name in names if name in outer}
    # Earlier patterns by their leading constants, so that a long table is not compared in pairs.
    earlier: dict[_Shape, list[tuple[Sentence, _Shape, set[object]]]] = {}
    for sentence in body:
        shape = _shape(sentence.pattern, fixed)
        constants = {item for item in shape if type(item) is not _Slot}
        lead = shape[:_KEYED_TOKENS]
        lead = lead[: next((n for n, item in enumerate(lead) if type(item) is _Slot), None)]
        rivals = (rival for n in range(len(lead) + 1) for rival in earlier.get(lead[:n], ()))
        subject = _Subject(shape)
        for rival, pattern, needed in rivals:
            if needed <= constants and subject.is_covered_by(pattern):
                yield sentence, rival
                break
        else:
            # A condition may fail, while a block gives no way back.
            if not sentence.conditions and len(earlier.setdefault(lead, [])) < _MOST_COMPARED:
                earlier[lead].append((sentence, shape, constants))


def _shape(pattern: Tokens, fixed: dict[str, _Slot]) -> _Shape:
    slots = {t.name: _Slot(t.kind, False) for t in pattern if type(t) is Var and t.fresh}
    shape: list[object] = []
    for token in pattern:
        if type(token) is not Var:
            shape.append(token if type(token) is Marker else (type(token), token))
        elif token.anonymous:
            shape.append(_Slot(token.kind, False))
        else:
            slot = fixed.get(token.name) or _Slot(token.kind, False)
            shape.append(slots.setdefault(token.name, slot))
    return tuple(shape)


class _Subject:
    """A pattern taken as data, in which a variable is something unknown of its kind."""

    def __init__(self, shape: _Shape) -> None:
        self._shape = (*shape, None)
        self._steps_left = _SEARCH_STEPS + 4 * len(shape)
        self._ends: dict[int, int] = {}
        opened = []
        for index, item in enumerate(shape):
            if item is OPEN or item is SEAL:
                opened.append(index)
            elif item is CLOSE or item is UNSEAL:
                self._ends[opened.pop()] = index

    def _after(self, at: int) -> int | None:
        """Give the end of what starts at `at`, unless a bracket or the pattern ends there."""
        item = self._shape[at]
        return None if item in (None, CLOSE, UNSEAL) else self._ends.get(at, at) + 1

    def is_covered_by(self, pattern: _Shape) -> bool:
        shape, pattern = self._shape, (*pattern, None)
        values: dict[_Slot, tuple[int, int]] = {}
        open_variables: list[tuple[int, int]] = []  # Each with how many values came before it.
        index = at = 0
        while index < len(pattern):
            self._steps_left -= 1
            if self._steps_left < 0:
                return False
            item = pattern[index]
            if type(item) is not _Slot or item.fixed:
                end = at + 1 if shape[at] == item else None
            elif item in values:
                value = shape[slice(*values[item])]
                end = at + len(value) if shape[at : at + len(value)] == value else None
            elif item.kind == "e":
                open_variables.append((index, len(values)))
                values[item] = at, (end := at)
            elif (end := self._after(at) if self._fits(item.kind, shape[at]) else None) is not None:
                if item.kind == "v":
                    open_variables.append((index, len(values)))
                values[item] = at, end
            while end is None:
                if not open_variables:
                    return False
                index, count = open_variables[-1]
                while len(values) > count + 1:
                    values.popitem()
                start, stop = values[pattern[index]]
                if (end := self._after(stop)) is None:
                    open_variables.pop()
                else:
                    values[pattern[index]] = start, end
            index, at = index + 1, end
        return True

    @staticmethod
    def _fits(kind: str, item: object) -> bool:
        """Tell whether a variable, or the start of a v-variable, can surely take the item."""
        if type(item) is _Slot:
            return "stve".index(item.kind) <= "stve".index(kind)
        return kind != "s" or type(item) is tuple

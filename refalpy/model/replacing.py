"""Copying sentences with some functions put in the place of others."""

from __future__ import annotations

from collections.abc import Callable

from .callees import Callee
from .hints import TypeAlias
from .recursion import Deep, recurse
from .tree import Begin, Condition, Lambda, Sentence, Tokens

# Gives None for a function that stays.
Replacement: TypeAlias = "Callable[[Callee], Callee | None]"


def replaced(sentences: tuple[Sentence, ...], replace: Replacement) -> tuple[Sentence, ...]:
    return recurse(_sentences(sentences, replace))


def _sentences(sentences: tuple[Sentence, ...], replace: Replacement) -> Deep[tuple[Sentence, ...]]:
    copies = []
    for sentence in sentences:
        parts: list[Tokens] = []
        for _, tokens in sentence.parts():
            copy = list(tokens)
            for index, token in enumerate(tokens):
                if type(token) is Begin:
                    other = None if token.callee is None else replace(token.callee)
                    if other is not None:
                        copy[index] = Begin(other)
                elif type(token) is Lambda:
                    template = token.template.capturing(())
                    template._sentences = yield _sentences(template.sentences, replace)
                    copy[index] = Lambda(template)
                elif isinstance(token, Callee) and (other := replace(token)) is not None:
                    copy[index] = other
            parts.append(tuple(copy))
        conditions = tuple(map(Condition, parts[1:-1:2], parts[2:-1:2]))
        block = sentence.block and (yield _sentences(sentence.block, replace))
        copies.append(
            Sentence(parts[0], conditions, parts[-1], block, sentence.place, sentence.on_values)
        )
    return tuple(copies)

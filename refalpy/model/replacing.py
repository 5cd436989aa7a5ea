"""Copying sentences with some functions put in the place of others."""

from __future__ import annotations

from collections.abc import Callable

from .callees import Callee, RuleSet
from .hints import Any, TypeAlias
from .symbols import Word
from .tree import Begin, Condition, Lambda, Marker, Sentence, Tokens, Var

# Gives None for a function that stays.
Replacement: TypeAlias = "Callable[[Callee], Callee | None]"
_NEVER_REPLACED = frozenset((Var, Marker, str, int, Word))


def replaced(
    sentences: tuple[Sentence, ...],
    replace: Replacement,
    restricted: Callable[[Var], Var] | None = None,
) -> tuple[Sentence, ...]:
    """The copy shares each expression in which nothing is replaced.

    `restricted` gives what stands for each variable that has tests.
    """
    kept = _NEVER_REPLACED if restricted is None else _NEVER_REPLACED - {Var}
    # Sentences that are copied, and whose blocks and anonymous functions are not yet.
    blocks: list[Sentence] = []
    templates: list[RuleSet] = []

    def changed(tokens: Tokens) -> Tokens:
        copy = None
        for index, token in enumerate(tokens):
            kind = type(token)
            other: Any = None
            if kind in kept:
                continue
            if kind is Begin:
                other = None if token.callee is None else replace(token.callee)
            elif kind is Lambda:
                templates.append(other := token.template.capturing(()))
            elif kind is Var and restricted is not None:
                other = restricted(token) if token.restrictions else None
            elif isinstance(token, Callee):
                other = replace(token)
            if other is not None:
                copy = copy or list(tokens)
                copy[index] = kind(other) if kind is Begin or kind is Lambda else other
        return tokens if copy is None else tuple(copy)

    def copied(body: tuple[Sentence, ...]) -> tuple[Sentence, ...]:
        copies = []
        for old in body:
            pattern, conditions = changed(old.pattern), old.conditions
            if conditions:
                conditions = tuple(
                    [Condition(changed(each.result), changed(each.pattern)) for each in conditions]
                )
            result = changed(old.result)
            copies.append(
                Sentence(pattern, conditions, result, old.block, old.place, old.on_values)
            )
            if old.block:
                blocks.append(copies[-1])
        return tuple(copies)

    whole = copied(sentences)
    while blocks or templates:
        if blocks:
            sentence = blocks.pop()
            sentence.block = copied(sentence.block or ())
        else:
            template = templates.pop()
            template._sentences = copied(template.sentences)
    return whole

"""The sentences of one function, as Python expressions in the notation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...model.callees import Callee
from ...model.recursion import Deep, recurse
from ...model.symbols import is_word
from ...model.tree import (
    CLOSE,
    END,
    OPEN,
    SEAL,
    UNSEAL,
    Begin,
    Lambda,
    Sentence,
    Tokens,
    Var,
    partners,
)
from .layout import INDENT, Alternatives, Chain, Characters, Code, Group, Link

if TYPE_CHECKING:
    from collections.abc import Sequence

    from .comments import Comments
    from .vocabulary import Vocabulary

# Python's parser and compiler recurse on brackets and on operators, and readers give up sooner.
_DEEPEST = 12
_LONGEST_CHAIN = 40


def _is_test(subject: Tokens, pattern: Tokens) -> bool:
    """Tell whether a condition asks one call to give `True`."""
    return (
        len(pattern) == 1
        and pattern[0] is True
        and bool(subject)
        and type(subject[0]) is Begin
        and partners(subject)[0] == len(subject) - 1
    )


class Body:
    """Writes the body of a `@function`. What nests too deeply goes first, into variables."""

    def __init__(self, vocabulary: Vocabulary, comments: Comments) -> None:
        self._vocabulary = vocabulary
        self._comments = comments
        self._lines: list[str] = []
        self._parts = 0

    def lines(self, sentences: Sequence[Sentence]) -> list[str]:
        written, short = recurse(self._sentences(sentences))
        whole = Alternatives("", written) if short else Group("[", written, "]", tall=True)
        return self._lines + whole.lines(INDENT, "return ")

    def _set_aside(self, code: Code) -> Code:
        self._parts += 1
        while not self._vocabulary.names.is_free(name := f"part_{self._parts}"):
            self._parts += 1
        self._lines += code.lines(INDENT, f"{name} = ")
        return Code(name)

    def _shallow(self, code: Code) -> Code:
        return self._set_aside(code) if code.depth > _DEEPEST else code

    def _sentences(self, sentences: Sequence[Sentence]) -> Deep[tuple[list[Code], bool]]:
        """Write each sentence, and tell whether `|` can join them all."""
        written = []
        for sentence in sentences:
            written.append((yield self._sentence(sentence)))
        return written, 0 < sum([1 + len(each.conditions) for each in sentences]) <= _LONGEST_CHAIN

    def _block(self, sentences: Sequence[Sentence]) -> Deep[Code]:
        written, short = yield self._sentences(sentences)
        use = self._vocabulary.use
        if short:
            return self._shallow(Alternatives(use("RWITH"), written))
        return self._shallow(Group(use("anonymous") + "(", written, ")", tall=True))

    def _sentence(self, sentence: Sentence) -> Deep[Code]:
        links: list[Link] = [("", self._form((yield self._terms(sentence.pattern))))]
        for condition in sentence.conditions:
            if len(links) > _LONGEST_CHAIN:
                # `&` leaves a sentence open, and an open sentence can wait in a variable.
                links = [("", self._set_aside(Alternatives("", [Chain(links[:-1])]))), links[-1]]
            subject = yield self._result(condition.result)
            operator, pattern = links[-1]
            if _is_test(condition.result, condition.pattern) and pattern.size < 50:
                links[-1] = operator, Group(f"{pattern.flat}.when(", [subject], ")")
            else:
                fitted = self._form((yield self._terms(condition.pattern)))
                links += [("& ", subject), ("| ", fitted)]
        result = yield self._result(sentence.result)
        if sentence.block is None:
            links.append(("^ ", result))
        else:
            links += [("& ", result), ("| ", (yield self._block(sentence.block)))]
        return Chain(links, self._comments.of(sentence))

    def _form(self, terms: list[Code]) -> Code:
        return Group(self._vocabulary.use("R") + "(", terms, ")", fill=True)

    def _result(self, tokens: Tokens) -> Deep[Code]:
        terms: list[Code] = yield self._terms(tokens)
        alone = len(terms) == 1 and not (isinstance(terms[0], Characters) and terms[0].size > 40)
        return terms[0] if alone else self._form(terms)

    def _terms(self, tokens: Tokens) -> Deep[list[Code]]:
        terms: list[Code] = []
        around: list[tuple[int, list[Code]]] = []
        text: list[str] = []
        for index, token in enumerate((*tokens, None)):
            if type(token) is str:
                text.append(token)
                continue
            if text:
                terms.append(Characters("".join(text)))
                text.clear()
            if token is OPEN or token is SEAL or type(token) is Begin:
                around.append((index, terms))
                terms = []
            elif token is CLOSE or token is UNSEAL or token is END:
                inside, (start, terms) = terms, around.pop()
                term = self._bracketed(tokens[start], tokens[start + 1], inside)
                terms.append(self._shallow(term))
            elif type(token) is Lambda:
                terms.append((yield self._block(token.template.sentences)))
            elif token is not None:
                terms.append(self._symbol(token))
        return terms

    def _bracketed(self, opening: Any, first: Any, inside: list[Code]) -> Code:
        if opening is OPEN:
            return Group("[", inside, "]", fill=True)
        if opening is SEAL:
            return Group(self._vocabulary.use("R") + ".sealed(", inside, ")", fill=True)
        if opening.callee is not None:
            target = self._vocabulary.callee(opening.callee)
        elif type(first) is Var:
            target, inside = self._vocabulary.variable(first), inside[1:]
        else:
            return Group(self._vocabulary.use("R") + ".call(", inside, ")", fill=True)
        return (
            Group(target + "[", inside, "]", fill=True) if inside else _EmptyCall(target + "[()]")
        )

    def _symbol(self, token: Any) -> Code:
        if type(token) is Var:
            return Code(self._vocabulary.variable(token) + ".fresh" * token.fresh)
        if is_word(token):
            return self._vocabulary.word(str(token))
        if isinstance(token, Callee):
            return Code(self._vocabulary.callee(token))
        number = repr(token)
        return Code(f'float("{number}")' if number.lstrip("-").isalpha() else number)


class _EmptyCall(Code):
    depth = 1

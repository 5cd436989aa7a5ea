"""Printing then parsing is the identity, and no text gives anything but a result or an error."""

import io
import random

from refal5 import cases

import refalpy
from refalpy import Expr, RefalError, SourceError, Word, loads
from refalpy.model.callees import Callee
from refalpy.model.symbols import same_terms
from refalpy.model.tree import Begin, Lambda, Var
from refalpy.source.lint import unreachable
from refalpy.source.module import Options
from refalpy.source.parser import parse_module

CHARACTERS = "aZ1 '\"\\\n\r\t\0\x1a\x7f\x85\xa0*/(<$.-_я²Ⅷ\u2028\ufeff\udc80\U0001f600"
TEXTS = [path.read_text() for case in cases.program_cases() for path in case.paths]


def term(chance, depth):
    text = "".join(chance.choices(CHARACTERS, k=chance.randrange(4)))
    inside = [term(chance, depth - 1) for _ in range(chance.randrange(4) if depth else 0)]
    real = chance.uniform(-1, 1) * 10.0 ** chance.randint(-30, 30)
    whole = chance.choice([chance.randrange(2**32), -chance.randrange(2**70), -1])
    word = Word(chance.choice(["e", "s1", "True", "a-"]))
    return chance.choice([text, Word(text), word, inside, whole, real, 1e22])


def test_a_printed_expression_reads_back():
    chance = random.Random(1)
    for _ in range(200):
        expression = Expr([term(chance, 2) for _ in range(6)])
        tokens = loads(f"$ENTRY F {{ = {expression} }}").F()
        assert same_terms(tokens, expression), str(expression)


def outline(token):
    if type(token) is Lambda:
        return outlines(token.template.sentences)
    if type(token) is Var:
        return token.name, token.fresh
    if type(token) is Begin:
        return "<", outline(token.callee)
    return ("&", token.name) if isinstance(token, Callee) else (type(token), token)


def outlines(sentences):
    return [
        ([list(map(outline, tokens)) for _, tokens in each.parts()], outlines(each.block or ()))
        for each in sentences
    ]


def test_a_printed_function_reads_back():
    count = 0
    for text in [*TEXTS, *(f"F {body}" for body, _, _ in cases.matching_cases())]:
        for name, function in parse_module(text, "a", Options()).functions.items():
            if isinstance(function, refalpy.Function):
                again = parse_module(str(function), "b", Options(), open_ended=True).functions[name]
                assert outlines(again.sentences) == outlines(function.sentences)
                count += 1
    assert count > 600


PIECES = [
    *"(){}[]<>;:,=&^'\"\\*$\n\0\udcff",
    "/*",
    "e.",
    " e.1 ",
    "$ENTRY ",
    "$SPEC ",
    "1.5",
    "<F ",
]


def mutated(chance):
    text = chance.choice(TEXTS)
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(text) + 1)
        other = chance.randrange(len(text) + 1)
        piece = chance.choice(["", chance.choice(PIECES), text[other : other + 12]])
        text = text[:start] + piece + text[start + chance.choice([0, 1, 1, 5, 5, 2000]) :]
    return text


def test_mutated_source_gives_a_result_or_a_refal_error(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chance = random.Random(1)
    loaded = refused = 0
    for _ in range(600):
        text = mutated(chance)
        options = {name: chance.random() < 0.15 for name in ("classic", "dotless", "bytes")}
        try:
            program = loads(text, **options)
        except SourceError as error:
            assert error.line >= 1 and str(error).encode(), text
            refused += 1
            continue
        loaded += 1
        for name in program:
            list(unreachable(program[name].sentences))
        try:
            with refalpy.Environment(stdin=io.StringIO(), stdout=io.StringIO()):
                cases.run(program._start(), max_steps=100, max_nodes=10_000)
        except (RefalError, refalpy.ProgramExit):
            continue
    assert loaded > 30 and refused > 30

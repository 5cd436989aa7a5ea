"""A bad token gives its own error, and no other."""

import random

import pytest
from refal5 import cases

from refalpy import SourceError
from refalpy.source.lexer import Source
from refalpy.source.module import Options
from refalpy.source.parser import parse_module

TEXTS = [path.read_text() for case in cases.program_cases() for path in case.paths]
BAD = {
    "$X": "no keyword $X",
    "$": "`$`",
    "@": "`@`",
    "!!": "`!`",
    "#": "`#`",
    "// it's {": "`/`",
    ".": "`.`",
    "e.": "no index",
    "‘x’": "`‘`",
    "“a; } b!”": "`“`",
    "’": "`’`",
    "；": "FULLWIDTH SEMICOLON",
    "е.X": "CYRILLIC SMALL LETTER IE",
    "τ.1": "GREEK SMALL LETTER TAU",
    "E.1": "not with `E`",
    "\u200b": "U+200B",
    "\0": "U+0000",
    "\udcff": "not valid UTF-8",
    "\\q": "no escape",
    "'\\q'": "no escape",
    "99999999999": "macrodigit",
    "'": "quote is never closed",
    '"': "quote is never closed",
    "/*": "comment is never closed",
}


def errors(text, **options):
    with pytest.raises(SourceError) as caught:
        parse_module(text, "a", Options(**options))
    return caught.value.diagnostics


@pytest.mark.parametrize("token", BAD, ids=ascii)
def test_one_bad_token_in_a_valid_program_gives_one_error(token):
    chance = random.Random(ascii(token))
    for _ in range(40):
        source = Source(chance.choice(TEXTS), "a", Options())
        offset = source.offset(chance.randrange(len(source.lexemes())))
        before, after = source.text[:offset], source.text[offset:]
        line, column = source.position(offset)
        is_quote = token in ("'", '"')
        rest = after.partition("\n")[0]
        if (token == "/*" and "*/" in after) or (is_quote and (token in rest or "/*" in rest)):
            continue  # Something later closes it.
        text = f"{before} {token} {after}"
        found = errors(text)
        assert len(found) == 1 and BAD[token] in found[0].message, (found, text)
        assert (found[0].line, found[0].column) == (line, column + 1 + (token == "'\\q'"))


# Each has an error at each `§`, and no other.
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Go { = <Prout §$X>; }", "no keyword"),
        ("Go { = <Prout §‘x’>; }", "quotes are the plain"),
        ("Go { = <Prout §‘x'>; }", "quotes are the plain"),
        ("Go { = <Prout §$ENTRY>; } F { = <Go> }", "between definitions"),
        ("Go { = <Prout 'it's 100%!§'>; }\nF { = <Go> }", "never closed"),
        ("Go { = <Prout 1§, 2§, 3>; }", "inside brackets"),
        ("Go { (1 §= 2) = (3§; 4) }", "inside brackets"),
        ("Go { = <Prout 1§}>; }", "inside brackets"),
        ("Go { = <F { = §<F 1 }> } F { = }", "never closed"),
        ("Go { = <Prout §'two\n lines!'>; }\nF { = <Go> }", "its own line"),
        ("Go { 1 = §'one;\n 2 = §'two; }", "never closed"),
        ("Go { §ѕ.1 = s.1 }", "Latin letter s"),
        ("Go { t.1 = <§т.1> }", "Latin letter t"),
        ("Go { §ｅ.1 = e.1 }", "Latin letter e"),
        ("Go { e.X = §e.Х }", "CYRILLIC CAPITAL LETTER HA"),
        ("Go { = <§Рrout> }", "CYRILLIC CAPITAL LETTER ER"),
        ("Go { e.§\u200bX = e.X }", "U+200B"),
        ("Fo§\u200bo { = } Go { = <Foo> }", "U+200B"),
        ("§$EXTEN A, B; Go { = <A> <B> }", "$EXTERN"),
        ("Go { = <F> §｝\nF { = }", "FULLWIDTH"),
        ("Go { 1 = §e.1; 2 = (§$X; 3 = <§Lost> }", "not bound"),
        ("Go { = §‘}’ }\nF { = §e.1 }\nG { = §'a }\nH { = <§Lost> }", "plain"),
    ],
)
def test_errors_are_the_true_ones(text, words):
    parts = text.split("§")
    befores = ["".join(parts[:n]).split("\n") for n in range(1, len(parts))]
    found = errors("".join(parts))
    assert [(d.line, d.column) for d in found] == [(len(b), len(b[-1]) + 1) for b in befores]
    assert words in str(found[0])


def test_a_look_alike_is_named_when_the_source_is_read_as_bytes():
    (found,) = errors("Go { е.X = e.X }", bytes=True)
    assert "CYRILLIC SMALL LETTER IE" in found.message

"""Faulty source is refused with every error's place and a hint."""

import pickle

import pytest

from refalpy import SourceError, loads
from refalpy.source import module as limits


def error_of(text, **options):
    with pytest.raises(SourceError) as caught:
        loads(text, **options)
    return caught.value


def test_the_form_of_an_error():
    error = error_of("$ENTRY Go {\n\t= <Prot 1>;\n}", file="a.ref")
    assert (error.file, error.line, error.column) == ("a.ref", 2, 5)
    assert str(error) == (
        "a.ref:2:5: error: the function Prot is not defined\n"
        "  \t= <Prot 1>;\n"
        "  \t   ^\n"
        "  did you mean Prout?"
    )
    assert str(pickle.loads(pickle.dumps(error)).diagnostics[0]) == str(error)


# Each has one error, at the `§`.
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("F { e.Rest = §e.Rst }", "did you mean e.Rest?"),
        ("F { s.X = §e.X }", "did you mean s.X?"),
        ("F { = { s.X = } §s.X }", "not bound"),
        ("F { e._ = §e._ }", "anonymous"),
        ("F { s.X = s.X§^ }", "in a pattern"),
        ("F { §<F> = }", "cannot hold a call"),
        ("F { §{ = } = }", "cannot hold a nested function"),
        ("F { = §(1 }", "`(` is never closed"),
        ("F { = <F §(1> }", "`(` is never closed"),
        ("F { = <F 1§) 2> }", "closes nothing"),
        ("F { = <F 1§) }", "did you mean `>`?"),
        ("F { = <§> }", "name must follow"),
        ("F { = [§1] }", "tag must follow"),
        ("F { = &§G }", "G is not defined"),
        ("F { = <§PROUT> }", "did you mean Prout?"),
        ("F { 1 = 2\n 3 §= 4 }", "`;` missing"),
        ("F { 1§; }", "`=` or `,`"),
        ("F { 1, 2 §= 3 }", "`:`"),
        ("F §{ = 1;\nG { = <F> }", "`{` is never closed"),
        ("F §{ = 1\n$ENTRY G { = <F> }", "`{` is never closed"),
        ("F { = 1 } §}", "expected a definition"),
        ("F { = <F §'abc> }\nG { = <F> }", "quote is never closed"),
        ("F { = §'abc\\' }", "quote is never closed"),
        ("F { = 1 } §/* no end", "comment is never closed"),
        ("F { = 'ab§\\q' }", "no escape \\q"),
        ("F { = §4294967296 }", "<Numb '4294967296'>"),
        ("F { = §" + "9" * 5000 + " }", "larger than a macrodigit"),
        ("F { = 1§-5 }", "'-'"),
        ("F { = §1e999 }", "too large"),
        ("F { §e. = }", "no index"),
        ("F { = §+ }", "'+'"),
        (" §* comment\nF { = }", "first column"),
        ("F { = } §F { = }", "defined twice"),
        ("§$ENTRI Go { = <Go> }", "did you mean $ENTRY?"),
        ("ENTRY §Go { = }", "did you mean $ENTRY?"),
        ("$ENTRY §Go; Goo { = }", "did you mean Goo?"),
        ("$EXTERN A §F { = <A> <F> }", "`,` or `;`"),
        ("$EXTERN A; F { = 1 <§A> <A> }", "no module has the entry function A"),
        ("$ENTRY§", "the end of the text"),
        ('$INCLUDE §"nowhere";', "cannot find nowhere"),
    ],
    ids=lambda text: text[:30],
)
def test_one_fault_gives_one_error(text, words):
    before = text[: text.index("§")].split("\n")
    error = error_of(text.replace("§", ""))
    assert words in str(error)
    assert [(d.line, d.column) for d in error.diagnostics] == [(len(before), len(before[-1]) + 1)]


def test_every_error_is_reported_in_order():
    error = error_of("F {\n = <G>;\n 1 2;\n = e.X;\n}\nH { = ( }\n")
    assert [each.line for each in error.diagnostics] == [2, 3, 4, 6]


def test_the_count_of_errors_and_the_width_of_a_line_are_capped():
    error = error_of("F { = " + "e.X " * 10_000 + "}")
    assert len(error.diagnostics) == limits.MOST_ERRORS + 1
    assert max(map(len, str(error).splitlines())) < 200


NESTINGS = {
    "brackets": (limits.MOST_BRACKETS, lambda n: "(" * n + ")" * n),
    "blocks": (limits.MOST_BLOCKS, lambda n: "1 : { 1 = " * n + "1" + "}" * n),
    "functions": (limits.MOST_BLOCKS, lambda n: "{ = " * n + "&Go" + "}" * n),
    "assignments": (limits.MOST_BLOCKS, lambda n: "1 : 1 = " * n + "1"),
    "chains": (limits.MOST_BLOCKS, lambda n: "1" + " : { 1 = 1 }" * (n + 1)),
}


@pytest.mark.parametrize("kind", NESTINGS)
def test_nesting_works_up_to_its_limit(kind):
    limit, nested = NESTINGS[kind]
    assert len(loads(f"$ENTRY Go {{ = {nested(limit)} }}").Go()) == 1
    assert f"more than {limit:,} deep" in str(error_of(f"Go {{ = {nested(limit + 1)} }}"))


def test_source_past_the_size_limit_is_refused():
    assert "larger than 32 MiB" in str(error_of(" " * (limits.MOST_BYTES + 1)))


def test_five_thousand_sentences():
    body = "".join(f"Key{n} = {n};\n" for n in range(5000))
    assert str(loads(f"F {{ {body} }} $ENTRY Go {{ = <F Key4999> }}").Go()) == "4999"


def test_a_literal_of_a_megabyte():
    assert loads(f"$ENTRY Go {{ = '{'a' * 2**20}\\n' }}").Go().text == "a" * 2**20 + "\n"

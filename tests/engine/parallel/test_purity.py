"""Whether a function is pure, and why not."""

import pytest

from refalpy import Function, R, loads, primitive, purity
from refalpy.vars import s_x


def purity_of(body, others=""):
    externs = {
        "Declared": primitive(abs, name="Declared", pure=True),
        "Plain": primitive(abs, name="Plain"),
    }
    source = f"$EXTERN Declared, Plain; $ENTRY F {{ {body} }} {others}"
    return purity(loads(source, externs=externs).F)


@pytest.mark.parametrize(
    ("body", "others"),
    [
        ("s.N = <Add s.N 1> <Upper 'a'> <Declared s.N>", ""),
        ("= <G>", "G { = <F> <G> }"),
        ("= &Prout { = <Prout> }", ""),
        ("= <{ = 1 }>", ""),
    ],
)
def test_pure(body, others):
    answer = purity_of(body, others)
    assert answer
    assert (str(answer), answer.reason) == ("F is pure", "")


@pytest.mark.parametrize(
    ("body", "others", "chain", "reason"),
    [
        ("= <Card>", "", "F Card", "reads or writes"),
        ("= <Dg 'k'>", "", "F Dg", "uses the store"),
        ("= <Cell>", "$SWAP Cell;", "F Cell", "is a box"),
        ("= <Step>", "", "F Step", "depends on the system or on the run"),
        ("= <Mu F>", "", "F Mu", "calls a function by name"),
        ("= <Plain 1>", "", "F Plain", "is a primitive that is not declared pure"),
        ("s.F = <s.F>", "", "F", "makes an indirect call of unknown target"),
        (", <Card> : 0 = ", "", "F Card", "reads or writes"),
        ("e.X, e.X : { 0 = ; 1 = <Card> }", "", "F Card", "reads or writes"),
        ("= <G>", "G { = <F> <H> } H { = <Prout> }", "F G H Prout", "reads or writes"),
        ("= <G> <Card>", "G { = <Dg 'k'> }", "F Card", "reads or writes"),
    ],
)
def test_impure_with_the_shortest_chain_to_blame(body, others, chain, reason):
    answer = purity_of(body, others)
    assert not answer
    assert ([each.name for each in answer.chain], answer.reason) == (chain.split(), reason)


def test_the_reason_reads_as_a_sentence():
    text = str(purity_of("= <G>", "G { = <Br 'k='> }"))
    assert text == "F is impure: it calls G, which calls Br, which uses the store"


def test_a_restriction_counts():
    assert purity(Function("F").define(R(s_x.of(int)) ^ 1))
    assert "restriction" in purity(Function("F").define(R(s_x.of(lambda x: True)) ^ 1)).reason


def test_a_closure_is_as_pure_as_its_body():
    quiet, loud = loads("$ENTRY F { s.X = { = s.X } { = <Prout s.X> } }").F(1)
    assert purity(quiet)
    assert not purity(loud)


def test_only_a_function_has_purity():
    with pytest.raises(TypeError, match="takes a function"):
        purity(len)

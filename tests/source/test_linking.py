"""Modules, Python functions, sessions and the import hook."""

import importlib
import sys

import pytest

from refalpy import Function, R, RecognitionImpossible, SourceError, evaluate, load, loads, source
from refalpy.model.values import Call
from refalpy.source.module import Options
from refalpy.source.session import Session
from refalpy.vars import e_1


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.ref").write_text(text)
        return [tmp_path / f"{name}.ref" for name in texts]

    return write


def test_entries_by_attribute_and_by_name():
    program = loads("$ENTRY a-b { = 1 } $ENTRY c-d { = 2 } $ENTRY c_d { = 3 } Local { = }")
    assert (program.a_b().value, program["c-d"]().value, program.c_d().value) == (1, 2, 3)
    assert list(program) == ["a-b", "c-d", "c_d"]
    assert "a-b" in program and "Local" not in program
    with pytest.raises(AttributeError, match=r"needs \$ENTRY"):
        program.Local
    with pytest.raises(KeyError, match="did you mean a-b"):
        program["a-bb"]


def test_the_start():
    assert loads("$ENTRY Go { = } $ENTRY GO { = }")._start().name == "GO"
    with pytest.raises(SourceError, match=r"needs \$ENTRY"):
        loads("Go { = }")._start()


def test_python_and_source_call_each_other():
    def shout(text: str):
        return text.upper()

    Wrap = Function("Wrap")
    Wrap | R(e_1) ^ R([e_1])
    adder = loads("$ENTRY F { s.1 = { s.2 = <+ s.1 s.2> } }").F(1).value
    program = loads(
        "$EXTERN Shout, Wrap, Inc; $ENTRY F { e.1 = <Wrap <Shout e.1>> <Mu Inc 1> <&Inc 2> }",
        externs={"Shout": shout, "Wrap": Wrap, "Inc": adder},
    )
    Outer = Function("Outer")
    Outer | R(e_1) ^ program.F[e_1, "!"]
    assert str(Outer("a")) == "('A!') 2 3"
    with pytest.raises(TypeError, match="extern A must be a function"):
        loads("", externs={"A": 1})


def test_symbols_and_tags_are_the_same_across_modules(files):
    paths = files(
        a="$EXTERN Tag, Open, Sin; $ENTRY Go { = <{ = <Open [Tag 1] &Open> }> <Sin> <Cos> }",
        b="$EENUM Tag; $ENTRY Open { [Tag s.1] &Open = s.1 } $ENTRY Sin { = 2 } $ENTRY Cos { = 3 }",
    )
    assert load(*paths).Go() == (1, 2, 3)


def test_errors_of_linking_and_of_several_files(files):
    with pytest.raises(SourceError, match=r"(?s)b\.ref:1:8: .*defined twice.*a\.ref:1"):
        load(*files(a="$ENTRY F { = }", b="$ENTRY F { = }"))
    with pytest.raises(SourceError, match=r"b\.ref:1 needs \$ENTRY"):
        load(*files(a="$EXTERN G; F { = <G> }", b="G { = }"))
    with pytest.raises(SourceError, match=r"(?s)a\.ref:1.*b\.ref:1"):
        load(*files(a="F { = e.1 }", b="G"))


def answer(session, text):
    return str(evaluate(Call(session.expression(text, "<input>"))))


def test_a_session_redefines_for_every_caller():
    session = Session(Options())
    first = session.define("F { = <G> <Mu G> } H { = <F> }", "1").functions["F"]
    with pytest.raises(RecognitionImpossible, match="G is not defined"):
        first()
    session.define("G { = 1 }", "2")
    assert answer(session, "<H> <Mu H> <{ = &G }>") == "1 1 1 1 &G"
    assert session.define("F { = <Add 1 <G>> }", "3").functions["F"] is first
    with pytest.raises(SourceError):
        session.define("G { = 5 } F { = e.1 }", "4")
    assert answer(session, "<H>") == "2"
    session.define("$SWAP G; Add { e.1 = Own e.1 }", "5")
    assert answer(session, "<G 7> <H>") == "Own 1 7"


def test_a_session_sees_programs_and_python():
    namespace = {}
    session = Session(Options(), namespace.get)
    program = loads("$ENTRY F { = <Local> } Local { = 1 }")
    session.add(program)
    assert answer(session, "<F> <Local>") == "1 1"
    session.define("Local { = <Later 2> }", "cell")
    with pytest.raises(RecognitionImpossible):
        program.F()
    namespace["Later"] = lambda n: n * 10
    assert program.F().value == 20


@pytest.mark.parametrize(
    ("text", "words"),
    [("<Prot>", "did you mean Prout"), ("e.1", "not bound"), ("1 = 2", "end of"), ("(", "closed")],
)
def test_a_faulty_expression(text, words):
    with pytest.raises(SourceError, match=words):
        Session(Options()).expression(text, "<input>")


def test_the_import_hook(files, tmp_path, monkeypatch):
    files(
        ref_even="*$FROM ref_odd\n$EXTERN Odd; $ENTRY Is-Even { = True; s.1 e.2 = <Odd e.2> }",
        ref_odd="*$FROM ref_even\n$EXTERN Is-Even; $ENTRY Odd { = False; s.1 e.2 = <Is-Even e.2> }",
        ref_bad="F {",
    )
    monkeypatch.syspath_prepend(tmp_path)
    finders = list(sys.meta_path)
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("ref_even")
    source.install()
    source.install()
    try:
        assert importlib.import_module("ref_even").Is_Even("abcd").value is True
        with pytest.raises(SourceError):
            importlib.import_module("ref_bad")
    finally:
        source.uninstall()
        for name in ("ref_even", "ref_odd"):
            sys.modules.pop(name, None)
    assert sys.meta_path == finders

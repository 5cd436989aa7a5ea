"""A compiled program is the program that its source is."""

import io
from pathlib import Path

import pytest

import refalpy
from refalpy import Environment, Function, RecognitionImpossible, SourceError
from refalpy.model.callees import RuleSet
from refalpy.model.tree import Begin, Lambda, Var
from refalpy.source.linker import link
from refalpy.source.module import MOST_BLOCKS, MOST_BRACKETS, Options
from refalpy.source.parser import parse_module, read_module
from refalpy.source.rasl import disassemble, needs_bytes, read_modules, write_modules
from refalpy.source.rasl.format import FORMS
from refalpy.source.rasl.writer import instructions_of

HERE = Path(__file__).parent
CASES = HERE.parents[1] / "refal5"
SOURCES = [
    *sorted((CASES / "programs").glob("*.ref")),
    *sorted((HERE.parents[2] / "benchmarks" / "workloads").glob("*.ref")),
    HERE / "version1.ref",
]


def parsed(text, **options):
    return parse_module(text, "test.ref", Options(**options))


def stored(*modules):
    return read_modules(write_modules(list(modules), Options()), "test.rasl")


def facts(module):
    """Yield all that a module says, flat, as values that `==` can compare."""

    def where(place):
        return place.file, place.line, place.column

    yield module.file, module.classic, module.entries
    yield [(name, where(extern.place)) for name, extern in module.externs.items()]
    yield [(name, type(each), where(each.place)) for name, each in module.functions.items()]
    bodies = [each.sentences for each in module.functions.values() if isinstance(each, RuleSet)]
    for body in bodies:
        yield len(body)
        for sentence in body:
            yield where(sentence.place), sentence.block is None
            bodies.append(sentence.block or ())
            for _, tokens in sentence.parts():
                yield len(tokens)
                for token in tokens:
                    if type(token) is Lambda:
                        bodies.append(token.template.sentences)
                        yield token.template.name, where(token.template.place)
                    elif type(token) is Var:
                        yield token.name, token.fresh
                    else:
                        value = token.callee if type(token) is Begin else token
                        yield type(token), type(value), getattr(value, "name", value)


def assert_survives(module):
    (loaded,) = stored(module)
    assert list(facts(loaded)) == list(facts(module))
    return loaded


def rows(name):
    return [line.split("\t") for line in (CASES / name).read_text("utf-8").splitlines()[1:]]


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.name)
def test_a_program_comes_back_as_the_same_tree(path):
    assert_survives(read_module(path, Options()))


def test_every_matching_case_comes_back_as_the_same_tree():
    cases = enumerate(rows("matching.tsv"))
    assert_survives(parsed("".join(f"F{n} {row[0]} G{n} {{ = {row[1]}; }}\n" for n, row in cases)))


def test_every_library_case_comes_back_as_the_same_tree():
    sentences = "".join(f"  = {row[0]};\n" for row in rows("library.tsv"))
    assert_survives(parse_module(f"F {{\n{sentences}}}", "test.ref", Options(), open_ended=True))


@pytest.mark.parametrize(
    "body",
    [
        "e.1 A 'bc' 1 'de' = ",
        "e.1 " + "'abc' 1 A " * 20 + "= ",
        "(e.1 e.2) (e.2 e.3) e._ e._ = e.1 e.1",
        "s.1 e.2, e.2 : s.1 s.1^ e.2 = s.1",
        "s.1, s.1 : { }",
        r"= '\uDC80\x00😀' '' True 0.0 -0.0 1 1.0 " + '""',
        "(" * MOST_BRACKETS + ")" * MOST_BRACKETS + " = ",
        "= " + "{ = " * MOST_BLOCKS + "}" * MOST_BLOCKS,
        "e.1" + " = e.1 : e.1" * MOST_BLOCKS + " = ",
    ],
    ids=lambda body: ascii(body[:20]),
)
def test_an_unusual_sentence_comes_back_and_can_be_listed(body):
    assert "  return\n" in disassemble([assert_survives(parsed(f"F {{ {body}; = }}"))])


@pytest.mark.parametrize("name", ["extensions", "order", "steps", "syntax"])
def test_a_loaded_file_prints_what_its_source_does(name, tmp_path):
    programs = CASES / "programs"
    paths = [programs / f"{name}.ref", *programs.glob(f"{name}+*.ref")]
    data = write_modules([read_module(path, Options()) for path in paths], Options())
    (tmp_path / "program.rasl").write_bytes(data)
    output = io.StringIO()
    with Environment(stdout=output):
        refalpy.load(tmp_path / "program.rasl")._start()()
    assert output.getvalue() == (programs / f"{name}.out").read_text("utf-8")


def test_a_file_of_version_1_still_runs():
    program = refalpy.load(HERE / "version1.rasl", externs={"Supplied": lambda term: [term]})
    assert str(program.Main()) == (
        "1 2 3 (4) (4) 'middle' 5 6 (('a,b;c') ('d')) (21) ('ёж') (Number Word Real Function) "
        '(([Point "two words"]))'
    )
    with pytest.raises(RecognitionImpossible, match=r"version1\.ref:32"):
        program.Fails(2)


def test_a_file_of_version_2_still_runs():
    Main = refalpy.load(HERE / "version2.rasl").Main
    results = [str(Main(each)) for each in ("/a/b", 1, 2)]
    assert results == ["'/a'", "One", "-5 2 4294967296"]


def test_the_stored_files_have_every_instruction():
    modules = [m for path in HERE.glob("*.rasl") for m in read_modules(path.read_bytes(), "")]
    functions = [f for m in modules for f in m.functions.values() if isinstance(f, RuleSet)]
    used = {op[0] for each in functions for op in instructions_of(each.sentences)}
    assert used == set(FORMS)


def test_an_extern_is_filled_at_load_from_source_or_from_python():
    text = "$EXTERN G; $ENTRY F { = <G> <Mu G>; }"
    assert link([*stored(parsed(text)), parsed("$ENTRY G { = 1; }")]).F() == (1, 1)
    assert link(stored(parsed(text)), {"G": lambda: 2}).F() == (2, 2)
    with pytest.raises(SourceError, match=r"test\.ref:1:\d+: .*no module has the entry function G"):
        link(stored(parsed(text)))


def test_the_options_that_matter_at_run_time_are_kept():
    assert needs_bytes(write_modules([parsed("")], Options(bytes=True)))
    assert not needs_bytes(write_modules([parsed("")], Options()))
    assert not needs_bytes(b"F { = ; } * source, not a compiled file")
    assert assert_survives(parsed("F { = ; }", classic=True)).classic


@pytest.mark.parametrize("symbol", [Function("Stranger"), object()])
def test_what_source_cannot_say_is_not_written(symbol):
    module = parsed("F { = ; }")
    module.functions["F"].sentences[0].result = (symbol,)
    with pytest.raises(SourceError, match="a compiled file cannot hold"):
        stored(module)

"""Every recorded case gives the result that Refal-5's compilers give."""

import io

import pytest
from refal5 import cases

import refalpy
from refalpy import RefalError, load, loads
from refalpy.model.symbols import same_terms

pytestmark = pytest.mark.parametrize("engine", cases.ENGINES)
BATCH = 50


@pytest.mark.parametrize("first", range(0, len(cases.matching_cases()), BATCH))
def test_matching(first, engine):
    for body, argument, result in cases.matching_cases()[first : first + BATCH]:
        text = f"F {body} $ENTRY Got {{ = <F {argument}> }} $ENTRY Wanted {{ = {result} }}"
        program = loads(text, classic=True)
        assert str(cases.run(program.Got, engine)) == str(program.Wanted()), text


@pytest.mark.parametrize(("expression", "result"), cases.library_cases())
def test_library(expression, result, engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = loads(f"$ENTRY Got {{ = {expression} }}", classic=True).Got
    with refalpy.Environment(stdin=io.StringIO(), arguments=["program"]):
        if result == cases.ERROR:
            with pytest.raises(RefalError):
                cases.run(function, engine)
        else:
            got = cases.run(function, engine)
            assert same_terms(got, loads(f"$ENTRY Wanted {{ = {result} }}").Wanted()), str(got)


@pytest.mark.parametrize("case", cases.program_cases(), ids=lambda case: case.name)
def test_program(case, engine):
    program = load(*case.paths, classic=case.name != "extensions")
    assert cases.run_program(program._start(), case.stdin, engine) == (case.stdout, case.exit)

"""Common slips get their remedy, in a few lines."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from refalpy import (
    DefinitionError,
    Function,
    P,
    R,
    SourceError,
    explain,
    function,
    match,
    matches,
    parse_pattern,
    rules,
    stepper,
    trace,
)
from refalpy.vars import e_1, s_1, s_2, s_x, t_x

Sort = Function("Sort") | R(e_1) ^ e_1


@rules
def same():
    yield P(t_x) ^ t_x


def test_a_result_in_place_of_a_call():
    for view, remedy in [
        (explain(Sort(3, 1, 2)), "explain(Sort[3, 1, 2])"),
        (trace(Sort(3, 1, 2)), "trace(Sort[3, 1, 2])"),
        (stepper(Sort()), "stepper(Sort[()])"),
        (explain(same({"a": 1})), "explain(same[{'a': 1}])"),
        (trace(same([1])), "trace(same[[1]])"),
        (eval("explain(Sort(1))"), "explain(F[...])"),
        (trace("<Sort 3 1 2>"), "trace(F[1, 2])"),
    ]:
        assert remedy in str(view) and len(str(view).splitlines()) <= 2


def test_what_was_meant_gets_no_advice():
    for view in explain(R()), explain(R(e_1)), explain([e_1]), trace(R(1)), explain("e.1", "e.1"):
        assert "Square brackets" not in str(view) and "parse_pattern" not in str(view)


def test_source_in_place_of_a_pattern():
    for pattern in "e.1 s.x s.x e.2", R("e.1 s.x s.x e.2"):
        told = str(explain(pattern, "book"))
        assert "parse_pattern('e.1 s.x s.x e.2')" in told and len(told.splitlines()) == 3
    assert "outside the quotes" in str(explain("e_1, s_x", "book"))


def test_a_pattern_from_source_serves_as_any_other():
    double = parse_pattern("e.1 s.x s.x e.2")
    assert match(double, "book")[s_x].text == "o" and "✓ Match" in str(explain(double, "book"))
    assert (Function("F") | double.when(s_x != "o") ^ e_1)("bookkeeper").text == "boo"
    odd = parse_pattern(
        "e._ s.n e._, <Odd s.n> : True, <+ s.n 1> : s.m", externs={"Odd": lambda n: n % 2 == 1}
    )
    assert [m["s.m"].value for m in matches(odd, 1, 2, 3)] == [2, 4]
    assert match(parse_pattern(""), "") is not None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("e.1 = e.1", "a pattern has no result"),
        ("(e.1", "never closed"),
        ("<F>", "cannot hold a call"),
        ("s.x, <Od s.x> : True", "Od is not defined"),
        ("s.x, s.y : 1", "s.y is not bound"),
        ("s.x, s.x : { 1 = 2 }", "a block belongs in a function"),
        ("s.x;", "the end of the pattern"),
        ("s.x,", "expected `:`"),
    ],
)
def test_a_bad_pattern_in_source(text, said):
    with pytest.raises(SourceError, match="<pattern>:1:") as caught:
        parse_pattern(text)
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("body", "remedy"),
    [
        (lambda: (R | s_1, s_2) ^ (R | s_2, s_1), "R(a, b) ^ (R|c, d)"),
        (lambda: (R | s_1, s_2) ^ True, "R(a, b) ^ (R|c, d)"),
        (lambda: (R | s_1, s_2) & (R < Sort, s_1 > R) | (R | True) ^ (R | True), "R(a, b) & "),
        (lambda: (R | s_1, s_2) & (R | R < Sort, s_1 > R), "R(a, b) & "),
        (lambda: ["a" ^ each for each in "b"], "two plain values"),
    ],
)
def test_an_operator_between_plain_values(body, remedy):
    with pytest.raises(DefinitionError) as caught:
        function(body)(1, 2)
    assert remedy in str(caught.value) and caught.value.line == body.__code__.co_firstlineno


def test_another_type_error_is_left_as_it_is():
    def helper():
        return () ^ ()

    for body in lambda: 1 + "a", lambda: helper():
        with pytest.raises(TypeError):
            function(body)()


@pytest.fixture
def cell(capsys):
    config = Config(
        {"HistoryManager": {"enabled": False}, "InteractiveShell": {"colors": "nocolor"}}
    )
    shell = InteractiveShell.instance(config=config)
    shell.run_cell("from refalpy import *\nfrom refalpy.vars import e_1, s_n\n%load_ext refalpy")

    def run(text):
        capsys.readouterr()
        outcome = shell.run_cell(text, store_history=True)
        return outcome.result, capsys.readouterr().out

    yield run
    InteractiveShell.clear_instance()


REV = "%%refal\nRev { s.1 e.2 = <Rev e.2> s.1; = ; }\n"


def test_a_call_in_a_refal_cell_is_run(cell):
    assert cell(REV)[0] is None
    assert cell("%%refal\n<Rev 'abc'>")[0].text == "cba"
    assert cell("%%refal\n* why not\n'x' <Rev 'ab'>;\n")[0].text == "xba"
    assert cell("%%refal\nTwice { e.X = e.X e.X }\n<Twice <Rev 'ab'>>")[0].text == "baba"
    assert str(cell("%%refal --simple\n<Map { s.X = #A; } 1>")[0]) == "A"
    assert cell("%%refal\n<Later 1>\nLater { 1 = 2 }\n<Later 1>")[0] == (2, 2)
    assert "get_ipython" not in cell("%%refal\n<Div 1 0>")[1]
    result, said = cell("%%refal\nF { = }\n <Rve 'a'>")
    assert result is None and ":3:3: error: the function Rve" in said and "did you mean Rev" in said


def test_a_failed_call_is_told_in_a_few_lines(cell):
    cell("@function\ndef Big():\n    return R(s_n).when(s_n > 10) ^ 1 | R([e_1]) ^ 2")
    assert cell("x = 3\nBig(x)")[1].splitlines() == [
        "In[2]:2",
        "    Big(x)",
        "RecognitionImpossible: no sentence of Big fits <Big 3>",
        "  Big is defined at In[1]:1",
        "  ✗ Sentence 1: s.n, <gt s.n 10> : True = 1",
        "      Condition 1 fails: 3 > 10 is False.",
        "  ✗ Sentence 2: (e.1) = 2",
        "      From the left, (e.1) needs brackets, but finds 3.",
    ]
    # IPython's own traceback is not drawn here: it would leave marks on `ast`'s shared nodes.
    assert hasattr(DefinitionError(""), "_render_traceback_")
    cell("%xmode Verbose")
    assert not hasattr(DefinitionError(""), "_render_traceback_")


def test_telling_why_runs_no_condition_with_an_effect(cell):
    cell("Say = primitive(lambda n: print('asked') or False)")
    said = cell("(Function('F') | R(s_n).when(Say[s_n]) ^ 1)(3)")[1]
    assert said.count("asked\n") == 1 and "Its pattern fits. explain(F[...])" in said


def test_a_mistake_in_a_rule_is_shown_at_its_line(cell):
    cell("@function\ndef F():\n    return R(s_n) ^ e_1")
    *places, message = cell("F(1)")[1].splitlines()
    assert places == ["In[2]:1", "    F(1)", "In[1]:3", "    return R(s_n) ^ e_1"]
    assert message.startswith("DefinitionError: e_1 is unbound")


def test_a_function_is_no_pattern():
    with pytest.raises(DefinitionError, match=r"stepper\(F\[...\]\)"):
        stepper(Sort, 3)


def test_a_cell_finds_the_module_that_it_names(cell, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.ref").write_text("*$FROM LibraryEx\n$EXTERN Inc; $ENTRY Hi { = <Inc 1> }")
    assert cell("%%refal\n*$FROM mine\n$EXTERN Hi;\n<Hi>")[0] == (2,)

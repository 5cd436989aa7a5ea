"""What the workbench answers, and what it starts from. `test_playground.py` drives its page."""

import ast
import random
from dataclasses import dataclass
from pathlib import Path

import pytest
from pages import cursors, text_of

from refalpy import Function, P, R, loads, primitive, rules, workbench
from refalpy.notebook.playground.examples import EXAMPLES
from refalpy.notebook.workbench import outcomes
from refalpy.notebook.workbench.answering import Answerer
from refalpy.patterns import code, obj
from refalpy.vars import e_, e_1, e_2, s_n, s_x, t_x

HOSTILE = "<img src=x onerror=alert(1)>"


def ask(mode, source, text, **more):
    return Answerer().answer({"mode": mode, "source": source, "input": text, **more})


def said(answer):
    return text_of(answer["status"] + answer["details"])


def edited(bench, old="", new=""):
    texts = {key: value.replace(old, new) for key, value in bench._question.items()}
    return said(bench._answerer.answer({**texts, "mode": bench._question["mode"]}))


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    monkeypatch.setattr(outcomes, "SECONDS", 60)
    monkeypatch.setattr(outcomes, "RECORDING_SECONDS", 60)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example[0])
def test_every_example_succeeds_and_every_page_can_be_drawn(example):
    answerer, question = (
        Answerer(),
        dict(zip(("mode", "source", "input"), example[1:], strict=True)),
    )
    first = answerer.answer(question)
    assert said(first).startswith("✓")
    for step in range(first.get("step", {"last": 0})["last"] + 1):
        moves = answerer.answer({**question, "step": step}).get("move", {"last": -1})
        for move in range(moves["last"] + 1):
            page = answerer.answer({**question, "step": step, "move": move})["move"]
            assert page["at"] == move and "Pattern" in page["html"]


def test_all_the_matches_and_the_search_through_them():
    answer = ask("pattern", "e._ s.x '+' e.2", "'a+b+'")
    assert said(answer) == (
        "✓ 2 matches ∅{e._} 'a'{s.x} '+' 'b+'{e.2} 'a+'{e._} 'b'{s.x} '+' ∅{e.2}"
    )
    moves = [
        ask("pattern", "e._ s.x '+' e.2", "'a+b+'", move=move)["move"]["html"]
        for move in range(answer["move"]["last"] + 1)
    ]
    assert ["The pattern fits" in move for move in moves].count(True) == 2
    assert cursors(moves[2]) == ["+", "+"] and "lengthen no further" in moves[-1]


def test_a_variable_has_one_colour_everywhere():
    answer = ask("pattern", "e.1 s.x s.x", "'abb'")
    colours = [classes.split()[-1] for _, _, classes in answer["marks"]["source"]]
    assert colours == ["rf-v0", "rf-v1", "rf-v1"]
    assert answer["details"].count("rf-held rf-v1") == 2


def test_many_matches_are_counted_and_a_few_listed():
    answer = ask("pattern", "e._ e._ e._", "'" + "x" * 200 + "'")
    assert said(answer).startswith("✓ More than 1,000 matches")
    assert answer["details"].count("<li>") == 50


@pytest.mark.parametrize(
    ("mode", "source", "text", "field", "underlined", "message"),
    [
        ("pattern", "'😀' (e.1", "", "source", (5, 6), "Pattern, line 1, column 5: this `(`"),
        ("pattern", "e.1", "'a' e.X", "input", (4, 7), "Subject, line 1, column 5"),
        ("program", "F {\n = <G> }", "<F>", "source", (8, 9), "the function G is not defined"),
        ("program", "F { = }", "<F", "input", (0, 2), "never closed"),
        ("python", "x = 1\nP(nope)", "1", "source", (6, 13), "NameError"),
        ("python", "P(1", "1", "source", (1, 2), "SyntaxError"),
        ("python", "P(t_x)", "1 / 0", "input", (0, 5), "ZeroDivisionError"),
    ],
)
def test_an_error_is_underlined(mode, source, text, field, underlined, message):
    answer = ask(mode, source, text)
    assert (*underlined, "rf-error") in answer["marks"][field] and answer["invalid"] == [field]
    assert message in said(answer) and "move" not in answer


def test_a_failure_says_why():
    assert "needs the number 1, but finds the character '1'" in said(ask("pattern", "1", "'1'"))
    assert "in single quotes: 'book'" in said(ask("pattern", "s.1 s.2 e.3", "book"))
    answer = ask("program", "F { 1 = <F 2> }", "<F 1>")
    assert said(answer).startswith("✗ Failed after 1 step") and answer["step"]["label"] == "End"
    assert "needs 1, but finds 2" in text_of(answer["move"]["html"])


def test_a_run_goes_on_past_the_slider_and_shows_its_output():
    answer = ask("program", "F { 0 = <Prout 'end'>; s.n = <F <- s.n 1>> }", "<F 400> 7", step=999)
    assert said(answer) == "✓ Done after 802 steps: 7 end"
    assert "Left out before this: 502 steps" in answer["step"]["html"]


@pytest.mark.parametrize(
    ("mode", "source", "text"),
    [
        ("program", "F { = <F> }", "<F>"),
        ("program", "G { e.1 = 'a' <G e.1> }", "<G>"),
        ("program", "F { e.1 = <F e.1 e.1> }", "<F 1>"),
        ("pattern", "e.1 e.2 e.3 e.4 e.5 e.6, e.1 e.2 e.3 e.4 e.5 : 0", "'" + "x" * 300 + "'"),
        ("python", "while True: pass", ""),
        ("python", "P(t_x).when(lambda t_x: any(False for _ in iter(int, 1)))", "1"),
    ],
)
def test_a_runaway_is_stopped(monkeypatch, mode, source, text):
    monkeypatch.setattr(outcomes, "SECONDS", 0.3)
    monkeypatch.setattr(outcomes, "RECORDING_SECONDS", 0.1)
    assert "that does not end" in said(ask(mode, source, text))


def test_typing_reaches_no_file_and_inert_python_does_not_run(tmp_path):
    path = (tmp_path / "made").as_posix()
    assert "withh" in said(ask("program", "", f"<Open 'w' 1 '{path}'>"))
    answer = ask("python", f"open({path!r}, 'w')", "", inert=True)
    assert answer["marks"]["source"] and answer["status"] == "" and not Path(path).exists()
    assert "SystemExit" in said(ask("python", "raise SystemExit", ""))


@pytest.mark.parametrize(
    ("mode", "source", "text"),
    [
        ("pattern", f"e.1 '{HOSTILE}'", f"\"{HOSTILE}\" '{HOSTILE}'"),
        ("pattern", "s.1 s.2", f'"{HOSTILE}"'),
        ("pattern", HOSTILE, HOSTILE),
        ("program", f"F {{ '{HOSTILE}' = ; e.1 = <Prout e.1> <F> <+ e.1> }}", f"<F 1 '{HOSTILE}'>"),
        ("python", f"P({{'{HOSTILE}': t_x}})", f"{{'{HOSTILE}': '{HOSTILE}'}}"),
        ("python", f"raise ValueError('{HOSTILE}')", ""),
    ],
)
def test_markup_stays_text(mode, source, text):
    for at in range(4):
        assert "<img" not in str(ask(mode, source, text, step=at, move=at))


def test_whatever_is_half_typed_gets_an_answer():
    chance = random.Random(1)
    for _, mode, *texts in EXAMPLES * 15:
        at = chance.randrange(2)
        cut = chance.randrange(len(texts[at]))
        texts[at] = texts[at][:cut] + chance.choice(["", texts[at][cut + 1 :]])
        answer = ask(mode, *texts, move=chance.randrange(9))
        assert said(answer)[0] in "✓✗"
        assert mode == "python" or "Error:" not in said(answer).replace("Impossible:", "")


def test_starting_from_an_r_pattern_keeps_its_tests_and_callbacks():
    Big = primitive(lambda n: n > 5, name="Big")
    bench = workbench(R(e_, s_n.of(int), e_2).when(Big[s_n]).when(s_n < 9), "a", 7, 8, 1)
    assert bench._question["source"].startswith("e._ s.n/*int*/ e.2, <Big s.n> : True, <lt")
    assert edited(bench).startswith("✓ 2 matches")
    assert edited(bench, "<lt s.n 9>", "<lt s.n 8>").startswith("✓ 1 match ")


def test_starting_from_a_function_shows_what_it_calls():
    Inner = loads("$ENTRY Inner { s.1 = (s.1) }").Inner
    Outer = Function("Outer") | R(s_x, e_1) ^ R(Inner[s_x], s_x + 1)
    for bench in workbench(Outer, 1, 2), workbench(Outer[1, 2]):
        assert bench._question["input"] == "<Outer 1 2>" and "Inner {" in bench._question["source"]
        assert edited(bench).endswith(": (1) 2") and edited(bench, "1 2", "5").endswith(": (5) 6")
        assert edited(bench, "(s.1)", "Changed").endswith(": Changed 2")
    assert Inner(1) == ((1,),)
    assert edited(workbench(R(s_x) ^ R(s_x, s_x), "a")).endswith("'aa'")
    assert edited(workbench("F { e.1 = (e.1) }", "<F 1>")).endswith("(1)")


@dataclass
class Point:
    x: int
    y: int


def test_starting_from_p_rules_keeps_the_callers_names_and_objects():
    bench = workbench(P(obj(Point, t_x, 0)), Point(3, 0))
    assert edited(bench) == "✓ 1 match 3{t_x}" and edited(bench, "y=0", "y=1").startswith("✗ No")
    assert edited(bench, "t_x, 0", "3, t_x") == "✓ 1 match 0{t_x}"
    flip = workbench(P(obj(Point, t_x, 0)) ^ obj(Point, 0, t_x), Point(3, 0))
    assert edited(flip, "0, t_x", "7, t_x").endswith("Point(x=7, y=3)")
    opaque = workbench(P([t_x, e_]), [object(), 1])
    assert edited(opaque, "e_", "1").startswith("✓ 1 match")

    @rules
    def double():
        yield P(t_x) ^ t_x * 2

    for bench in workbench(double, 4), workbench(double[4]), workbench(P(t_x) ^ t_x * 2, 4):
        assert edited(bench).endswith(": 8") and edited(bench, "4", "5").endswith(": 10")
        assert edited(bench, "* 2", "* 3").endswith(": 12")


def test_without_a_widget_it_shows_its_first_result():
    bench = workbench("s.1 e.2", HOSTILE)
    assert repr(bench).endswith("✓ 1 match") and "<img" not in bench._repr_html_()
    assert "cdn" in str(bench.widget.editor) and workbench(online=False).widget.editor == {}


def test_things_that_share_a_name_stay_apart_after_an_edit():
    pattern = R(s_x.of(lambda x: x > 1), s_n.of(lambda x: x < 1))
    assert edited(workbench(pattern, 5, 0), "s.x", "s.y").startswith("✓ 1 match")
    A, B = (Function("AddK") | R(s_x) ^ s_x + k for k in (1, 100))
    bench = workbench(R(s_x) ^ R(A[s_x], B[s_x]), 1)
    assert edited(bench, "s.x", "s.y").endswith(": 2 101")

    def adder(k):
        @rules
        def add():
            yield P(t_x) ^ t_x + k

        return add

    one, other = adder(1), adder(100)
    assert edited(workbench(P(t_x) ^ one[t_x], 1), "t_x", "t_y").endswith(": 2")
    both = workbench(P(t_x) ^ [one[t_x], other[t_x]], 1)
    assert edited(both).endswith("[2, 101]") and "several things named add" in edited(
        both, "_x", "_y"
    )
    lost = workbench(P(t_x).when(eval("lambda t_x: t_x > 1")), 1)
    assert "source is not known" in edited(lost, "P(", "P( ")


def test_starting_from_closures_primitives_and_syntax_trees():
    closure = loads("$ENTRY Mk { s.k = { s.x = <+ s.x s.k> } }").Mk(3).value
    assert edited(workbench(closure, 4), "4", "5").endswith(": 8")
    assert edited(workbench(primitive(lambda n: -n), 4), "4", "5").endswith(": -5")
    bench = workbench(code("t_x + 1") ^ code("t_x + 2"), ast.parse("a + 1", mode="eval").body)
    assert "value=3" in edited(bench, "+ 2", "+ 3")
    with pytest.raises(TypeError, match="plain Python"):
        workbench(len, "a")


def test_source_calls_the_callers_refal_functions():
    Twice = Function("Twice") | R(e_1) ^ R(e_1, e_1)
    assert edited(workbench("<Twice 7>")).endswith(str(Twice(7)))
    assert "not defined" in edited(workbench("<ask>"))


@pytest.mark.parametrize(
    ("mode", "source", "text", "wanted"),
    [
        (
            "python",
            "from dataclasses import dataclass\n@dataclass\nclass Pt:\n  x: int\nP(obj(Pt, t_x))",
            "Pt(1)",
            "1 match 1{t_x}",
        ),
        ("python", "P(t_x) ^ t_x + 1", "1", "step: 2"),
        ("python", "p = P([t_x])", "[1]", "End the first field with a pattern"),
        ("program", "F { = }", "F(1)", "There is no call here"),
        ("program", "$ENTRY Go { = 7 }", "", "1 step: 7"),
        ("pattern", "e_1 s_x", "'ab'", "a variable has a dot: e.1"),
        ("pattern", "sX", "'a'", "a variable has a dot: s.X"),
    ],
)
def test_what_a_newcomer_types(mode, source, text, wanted):
    assert wanted in said(ask(mode, source, text))

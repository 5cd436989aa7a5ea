"""Values and functions display as coloured Refal."""

import re
import subprocess
import sys
from html import unescape

import pytest

from refalpy import RWITH, Box, Expr, Function, R, W, Word, function, match
from refalpy.model.html import MOST_CHARACTERS, STYLE
from refalpy.operators import add
from refalpy.vars import e_1, e_2, s_x

Swap = Function("Swap").define(R(s_x, e_1) ^ R(e_1, s_x))
Keep = Function("Keep").define(e_1 ^ (RWITH | s_x ^ e_1))


def body(value):
    return re.sub("<style>.*?</style>", "", value._repr_html_(), flags=re.DOTALL)


def seen(value):
    return unescape(re.sub("<[^>]*>", "", body(value))).strip()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Expr(["ab", [1, W.A]]), "'ab' (1 A)"),
        (Expr(), "empty"),
        (Swap["a", add[1, 2]], "<Swap 'a' <add 1 2>>"),
        (Swap, "Swap {\n  s.x e.1 = e.1 s.x;\n}"),
        (Function("F") | R(0) ^ 1, "F {\n  0 = 1;\n}"),
        (RWITH | R(0) ^ 1, "{\n  0 = 1;\n}"),
        (Keep("ab").value, "{\n  s.x = e.1;\n}\nwhere\ne.1 = 'ab'"),
        (add, "primitive add"),
        (Box(1, name="B"), "box B: 1"),
        (match(R(e_1, "+", e_2), "a+"), "e.1 = 'a'\ne.2 = empty"),
        (match(R(1), 1), "a match, with no variables"),
        (R(e_1, [s_x]), "e.1 (s.x)"),
        (s_x.when(s_x > 1), "s.x, <gt s.x 1> : True"),
        (R(0) ^ 1 | R(1) ^ 0, "0 = 1;\n1 = 0;"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_the_html_reads_as_refal_without_its_style(value, text):
    assert seen(value) == text


def test_each_kind_of_piece_has_its_style():
    styles = set(re.findall(r'class="(rf-\w+)"', body(R("a", 1, W.A, e_1, Swap[Swap]))))
    assert styles == {f"rf-{s}" for s in ("text", "number", "word", "variable", "call", "function")}
    assert all(f".refal .{style}" in STYLE for style in styles)


def test_an_unfinished_sentence_falls_back_to_text():
    opened = R(e_1) & e_1
    assert opened._repr_html_() is None
    assert (Function("F") | opened)._repr_html_() is None


def test_a_function_displays_once_the_names_in_its_body_exist():
    names = {"R": R}
    early = function(eval("lambda: R(0) ^ Later[1]", names), name="Early")
    assert early._repr_html_() is None
    names["Later"] = Swap
    assert "0 = <Swap 1>;" in seen(early)


def test_markup_stays_text():
    class Tag:
        def __repr__(self):
            return "<img>"

    value = Expr(["<script>&lt;", Word("</div>"), Tag(), Function("<b>")])
    assert set(re.findall(r"<(\w+)", body(value))) == {"div", "pre", "span"}
    assert seen(value) == str(value)


def test_large_values_are_cut_with_a_note():
    text = seen(Expr(["a" * 100_000]))
    assert len(text) < MOST_CHARACTERS + 50
    assert text.endswith("…Cut after 4,000 characters.")
    assert seen(match(R(e_1, s_x), "a" * 9000, "z")).count("… (cut)") == 1


def test_ipython_gets_html_and_text_that_is_cut_too():
    formatter = pytest.importorskip("IPython.core.formatters").DisplayFormatter()
    formatter.active_types = formatter.format_types
    small, _ = formatter.format(Expr([1, "a"]))
    assert small["text/plain"] == "Expr((1, 'a'))"
    assert "rf-number" in small["text/html"]
    large, _ = formatter.format(Expr(range(50_000)))
    assert large["text/plain"].startswith("<Expr, cut: 0 1 2")
    assert len(large["text/plain"]) < MOST_CHARACTERS + 50
    assert "rf-call" in formatter.format(Swap[1])[0]["text/html"]


def test_importing_refalpy_loads_no_display_code():
    modules = {"refalpy.model.html", "refalpy.notebook"}
    code = f"import refalpy, sys; print({modules} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

"""`explain` tells what the machine did, in words that are true."""

import re
from html.parser import HTMLParser
from itertools import product

import pytest

from refalpy import (
    RWITH,
    Box,
    DefinitionError,
    Function,
    R,
    RecognitionImpossible,
    W,
    explain,
    loads,
    match,
    primitive,
)
from refalpy.notebook.explain import explanation as explaining
from refalpy.notebook.explain.blocks import Diagram, columns
from refalpy.operators import add
from refalpy.vars import e_, e_1, e_2, e_3, s_n, s_x, s_y, t_1, v_1


class Page(HTMLParser):
    def __init__(self, explanation):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(re.sub("<style>.*?</style>", "", explanation._repr_html_(), flags=re.DOTALL))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def told(*arguments):
    explanation = explain(*arguments)
    assert str(explanation) == repr(explanation)
    assert Page(explanation).text[:7] == str(explanation)[:7]
    return str(explanation)


def test_marks_stand_under_their_spans():
    assert told(R(e_1, "+", e_2, [e_3]), "ab+c", []).splitlines()[2:5] == [
        "  'ab' '+' 'c' (     )",
        "  └──┘     └─┘   └┘",
        "  e.1      e.2   e.3",
    ]


@pytest.mark.parametrize(("text", "width"), [("日本語", 6), ("e\u0301e\u0301", 2), ("🙂", 2)])
def test_marks_allow_for_the_width_of_characters(text, width):
    subject, marks, _ = told(R(e_1, s_x), text, "z").splitlines()[2:5]
    assert marks == f"  └{'─' * width}┘ └─┘"
    assert columns(subject) == len(marks)


def test_each_lengthening_and_each_way_back_is_told():
    assert told(R(e_1, "+", s_x, "+", e_2, "."), "+ab+c+.").split("Search:\n")[1].splitlines() == [
        "   1   From the right, '.' is there.",
        "   2   e.1 is open. It skips to its hint '+', and holds nothing.",
        "   3   From the left, '+' is there.",
        "   4   From the left, s.x takes 'a'.",
        "   5 ✗ From the left, the pattern needs '+', but finds 'b'.",
        "   6 ↩ Back to e.1: it lengthens to the next '+', and holds '+ab'.",
        "   7   From the left, '+' is there.",
        "   8   From the left, s.x takes 'c'.",
        "   9   From the left, '+' is there.",
        "  10   e.2 is closed, and takes what is left: nothing.",
        "  11 ✓ The pattern fits.",
    ]


def test_the_range_tree_has_a_branch_for_each_pair_of_brackets():
    tree = told(R([s_x, [e_2]], e_1, [t_1]), [1, []], [2]).split("Range tree:\n")[1]
    assert [line[:22].rstrip() for line in tree.splitlines()[:4]] == [
        "  (s.x (e.2)) e.1 (t.1",
        "  ├─ s.x (e.2)",
        "  │  └─ e.2",
        "  └─ t.1",
    ]


@pytest.mark.parametrize(
    ("pattern", "subject", "reason"),
    [
        (R(e_1, "x"), ["ab"], "From the right, the pattern needs 'x', but finds 'b'."),
        (R("x"), [], "the pattern needs 'x', but nothing is left."),
        (R("a" * 40), ["a" * 39, "b"], f"but finds '{'a' * 39}b'."),
        (R(s_x), [[1, [2]]], "s.x needs a symbol, but finds (1 (2))."),
        (R(e_1, s_x), [0, [1, [2]]], "From the right, s.x needs a symbol, but finds (1 (2))."),
        (R(t_1), [], "t.1 needs a term, but nothing is left."),
        (R(v_1), [], "v.1 needs at least one term"),
        (R(v_1, "x", e_2), [], "v.1 needs at least one term"),
        (R(v_1, "x", e_2), ["xa"], "its hint 'x' is not after the first term of 'xa'."),
        (R([e_1]), [1], "(e.1) needs brackets, but finds 1."),
        (R(R.sealed(W.P, e_1)), [[W.P]], "needs sealed brackets, but finds (P)."),
        (R(s_x), [1, 2], "takes nothing more, but 2 is left over."),
        (R([s_x]), [[1, 2]], "takes nothing more inside the brackets, but 2 is left over."),
        (R([e_1], e_1), [["ab"], "ac"], "e.1 must be 'ab' again, but finds 'ac'."),
        (R(s_x, s_x), [1, True], "s.x must be the number 1 again, but finds the word True."),
        (R(s_x.of(int)), ["a"], "s.x takes only what passes int, and 'a' does not."),
        (R(s_x, s_x.of(int)), ["aa"], "s.x takes only what passes int, and 'a' does not."),
        (R(e_1.of(int)), [1, "a"], "e.1 takes only what passes int, and 1 'a' does not."),
        (R(e_1.of(int), "x", e_2), [1, "ax"], "cannot lengthen. e.1 takes only what passes int"),
        (R(e_1, "+", e_2), ["ab"], "its hint '+' is not among the terms of 'ab'."),
        (R(e_1, ["+", e_], e_2), [["a"]], "its hint ('+' …) is not among the terms of ('a')."),
        (R(e_1, s_x, s_x, e_2), ["ab"], "Back to e.1: it can lengthen no further."),
        (R(s_n).when(s_n > 3), [1], "Condition 1 fails: 1 > 3 is False."),
        (R(s_n).where(s_n + 1, s_n), [1], "s.n must be 1 again, but finds 2."),
    ],
)
def test_a_failure_says_why(pattern, subject, reason):
    text = told(pattern, *subject)
    assert text.startswith("✗ No match")
    assert reason in text


def test_the_failure_that_is_drawn_got_furthest():
    assert told(R(e_1, "abc", e_2), "axabx").splitlines()[4:7] == [
        "  'ax' 'ab' 'x'",
        "  └──┘      ^^^",
        "  e.1       ✗ 'c'",
    ]


@pytest.mark.parametrize(
    "pattern",
    [
        R(e_1, s_x, e_2, s_x, e_3),
        R(e_1, [e_2], e_1),
        R(v_1, v_1, e_2),
        R(e_1, [s_x, e_2], t_1, e_3),
    ],
    ids=repr,
)
def test_the_drawing_agrees_with_match(pattern):
    for subject in product([1, 2, [1]], repeat=3):
        found, explanation = match(pattern, *subject), explain(pattern, *subject)
        assert str(explanation).startswith("✓" if found else "✗")
        if found:
            spans = next(b for b in explanation._blocks if isinstance(b, Diagram)).spans
            drawn = {s.label[0][1]: "".join(t for _, t in s.pieces) for s in spans if s.label}
            assert drawn == {name: str(value) for name, value in found.items()}


def test_a_call_tells_each_sentence_and_its_conditions():
    Sort = Function("Sort")
    Sort | R() ^ R() | R(e_1, s_x, s_y, e_2).when(s_x > s_y) ^ Sort[e_1, s_y, s_x, e_2] | e_1 ^ e_1
    text = told(Sort[1, 3, 2])
    assert text.startswith("✓ Sentence 2 of 3 applies: <Sort 1 3 2> becomes <Sort 1 2 3>")
    assert "✗ Sentence 1 does not apply" in text
    assert text.index("is False.") < text.index("Back to e.1") < text.rindex("is True.")
    assert text.endswith("1 later sentence was not tried.")
    assert told((R < Sort, 1, 3, 2 > R)) == text  # fmt: skip


def test_a_block_has_numbered_sentences_and_no_way_back():
    F = loads("$ENTRY F { s.1 e.2, e.2 : { s.1 = Same; = Alone }; e.1 = Other }").F
    text = told(F[1])
    assert re.findall(r"(?m)^ *(. Sentence [\d.]+) (?!of)", text) == [
        "✓ Sentence 1",
        "✗ Sentence 1.1",
        "✓ Sentence 1.2",
    ]
    text = told(F[1, 2])
    assert text.startswith("✗ No sentence applies: <F 1 2>")
    assert "s.1 must be 1 again, but finds 2." in text
    assert "no way back out of a block" in text


def test_a_failing_function_leaves_no_value():
    Never, F = Function("Never", failing=True), Function("F")
    F | s_n.where(Never[s_n], s_x) ^ 1 | s_n.block(Never[s_n], s_x ^ 2) | e_ ^ 3
    text = told(F[0])
    assert "Condition 1: <Never 0> has no value" in text
    assert "The block gets no value" in text
    assert "Never has no sentences" in told(Never[0])


def test_an_error_in_a_condition_is_raised():
    with pytest.raises(RecognitionImpossible):
        explain(s_n.where(Function("Never")[s_n], s_x), 1)


def test_arguments_are_evaluated_first_and_results_are_not():
    F = Function("F").define(s_n ^ s_n + 1)
    text = told(F[add[1, 2]])
    assert "<F 3> becomes <add 3 1>" in text
    assert "evaluated first" in text
    assert told(s_n, add[1, 2]).startswith("✓ Match: 3 fits s.n")


def test_a_closure_shows_what_it_holds():
    closure = Function("F").define(e_1 ^ (RWITH | s_x ^ R(e_1, s_x)))("ab").value
    text = told(closure[1])
    assert "becomes 'ab' 1" in text
    assert "The closure holds e.1 as 'ab'." in text


def test_a_primitive_is_named_and_not_run():
    calls, box = [], Box(1)
    assert "Log is a primitive" in told(primitive(name="Log")(lambda n: calls.append(n))[1])
    assert "is a box" in told(box[2])
    assert (calls, box.contents) == ([], (1,))


def test_mistakes_say_what_to_write():
    F = Function("F")
    with pytest.raises(DefinitionError, match=r"explain\(F\[...\]\)"):
        explain(F, 1)
    with pytest.raises(DefinitionError, match="e_1 has no value"):
        explain(F[e_1])


def test_long_searches_and_values_are_cut_with_a_note():
    text = told(R(e_1, s_x, s_x, e_2), *range(100), 99)
    assert "(262 steps are left out; full=True shows them.)" in text
    assert "Long values are cut" in text
    assert text.count("\n") < 60
    assert len(told(R(e_1, "+", e_2), "a" * 5000, "+")) < 1000


def test_a_short_line_of_text_is_whole_in_every_picture():
    subject = "the quick brown fox jumps over dogs"
    assert "…" not in explain(R(e_1, "fox", e_2), subject)._repr_html_()


def test_the_diagram_keeps_a_span_that_fits_on_a_line():
    assert told(R(e_1, s_x), "a" * 80, "z").splitlines()[2] == f"  '{'a' * 80}' 'z'"


def test_values_are_right_when_events_were_dropped(monkeypatch):
    monkeypatch.setattr(explaining, "_MOST_EVENTS", 12)
    text = told(R(e_1, s_x, e_2, s_y, e_3).when(s_x + s_y > 14), *range(10))
    assert "Many steps are left out" in text
    assert "s.x is 6" in text
    assert "s.y is 9" in text


def test_many_sentences_are_cut_with_a_note():
    text = told(Function("F").define(R(n) ^ n for n in range(40))[39])
    assert text.count("does not apply") == 15
    assert "sentences between are left out" in text
    assert "Sentence 40 applies" in text


def test_a_deep_subject_needs_no_recursion():
    deep = []
    for _ in range(3000):
        deep = [deep]
    assert "s.x needs a symbol, but finds ((((" in told(s_x, deep)


def test_markup_in_a_subject_stays_text():
    page = Page(explain(R(e_1, "&", e_2), "<script>&</div><img>"))
    assert not {"script", "img"} & set(page.tags)
    assert "'<script>&</div><img>' fits" in page.text

"""`explain` tells, in Python's spelling, what the machine did with Python's values."""

import ast
import random
from collections import defaultdict
from dataclasses import dataclass

import pytest

from refalpy import P, explain, match, rules
from refalpy.dsl import sentence_of
from refalpy.engine.machine import events
from refalpy.engine.machine.recording import record_search
from refalpy.model.printing import join
from refalpy.model.python_tree import PyValue
from refalpy.notebook.explain.replay import replay
from refalpy.patterns import (
    classes,
    code,
    either,
    obj,
    optional,
    other_than,
    repeat,
    text,
    unordered,
)
from refalpy.vars import e_, e_1, e_2, e_rest, s_a, t_, t_rest, t_x, t_y, v_1


@dataclass(frozen=True)
class Add:
    left: object
    right: object


class Plain:
    pass


N = classes(Add)


def is_even(number):
    return number % 2 == 0


def reason(pattern, *subject):
    headline, *paragraphs = str(explain(pattern, *subject)).split("\n\n")
    assert headline.startswith("✗ No match: ")
    assert match(pattern, *subject) is None
    return paragraphs[-2]


FAILURES = [
    (P(N.Add(t_, t_)), 3, "The pattern needs an instance of Add, but finds 3, of class int."),
    (P(obj(Plain, size=t_x)), Plain(), "<Plain object> has no attribute size."),
    (P({"a": {"b": t_x}}), {"a": {"c": 1}}, "At subject['a'], {'c': 1} has no key 'b'."),
    (P({"a": t_x}), [1], "The pattern needs a mapping, but finds [1], of class list."),
    (P([t_x, t_y]), [1], "[t_x, t_y] needs 2 items, but [1] has 1."),
    (P([t_x, e_]), (), "[t_x, e_] needs at least 1 item, but () has 0."),
    (P([t_x]), 7, "[t_x] needs a sequence, but finds 7, of class int."),
    (P(N.Add(t_, 0)), Add(1, 2), "At subject.right, the pattern needs 0, but finds 2."),
    (P(True), 1, "The pattern needs True itself, but finds 1."),
    (P([t_x, t_x]), [1, 2], "At subject[1], t_x must be 1 again, but finds 2."),
    (
        P([t_x, t_x]),
        [1, 1.0],
        "At subject[1], t_x must be 1 again, and of the same class, but finds 1.0.",
    ),
    (P([[e_1], [e_1]]), [[1], [2]], "In subject[1], e_1 must be [1] again, but finds [2]."),
    (
        P([[e_1], [e_1]]),
        [[1], [1, 2]],
        "In subject[1], the pattern takes nothing more, but [2] is left over.",
    ),
    (P(s_a), [1], "s_a takes only a leaf, and [1] has parts."),
    (P(t_x.of(int)), "a", "t_x needs an instance of int, but finds 'a', of class str."),
    (
        P([e_1.of(is_even)]),
        [2, 3],
        "At subject[1], e_1 takes only what passes is_even, and 3 does not.",
    ),
    (P(either(1, 2)), 3, "No alternative of either(1, 2) fits 3."),
    (P(other_than(None)), None, "None is just what other_than(None) forbids."),
    (P([repeat(0, min=2), e_]), [0, 1], "repeat(0, min=2) finds too few rounds."),
    (P(text("db_", e_1)), 5, "text('db_', e_1) needs a string, but finds 5, of class int."),
    (P(text("db_", e_1)), "dx_a", "At subject[1], the pattern needs 'b', but finds 'x'."),
    (P(t_x, t_y), 1, "The pattern takes 2 values, but is given 1."),
    (P(t_x).when(t_x > 1), 0, "Only a true value passes."),
]


@pytest.mark.parametrize(("pattern", "subject", "words"), FAILURES, ids=range(len(FAILURES)))
def test_each_failure_has_its_words(pattern, subject, words):
    assert reason(pattern, subject) == words


def test_a_string_is_no_sequence_and_the_remedy_is_named():
    assert reason(P([e_1]), "ab").endswith("of class str; text(...) looks inside a string.")


def test_the_alternatives_each_say_why():
    told = str(explain(P(either([t_x], {"k": t_x})), {"j": 1}))
    assert "Inside either: [t_x] needs a sequence" in told
    assert "Inside either: {'j': 1} has no key 'k'." in told


def test_unordered_and_keys_that_are_sought():
    assert reason(P(unordered(1, e_)), []).endswith("a set of at least 1 item, but finds [].")
    assert reason(P({"a": 1, ...: None}), {"a": 1, "b": 2}) == (
        "{'a': 1, 'b': 2} has other keys, which ...: None forbids."
    )
    told = str(explain(P(unordered(1, e_rest)), [2, 1]))
    assert "↩ Back to unordered(1, e_rest): it tries the next item." in told
    told = str(explain(P({t_x: 0}), {"a": 1}))
    assert "✗ Back to {t_x: 0}: it has no other key to try." in told and "_Left" not in told


def test_code_is_told_as_it_was_written():
    call = ast.parse("len(a, b)", mode="eval").body
    assert reason(code("len(t_x)"), call) == (
        "At subject.args, code('len(t_x)') needs 1 item, but [Name(id='a'), Name(id='b')] has 2."
    )


def test_a_repeat_gives_up_rounds():
    told = str(explain(P([e_1 @ repeat(0), 0, e_]), [0, 0, 1]))
    assert "repeat(0) takes as much as it can: [0, 0]." in told
    assert "↩ Back to repeat(0): it gives up a round, and holds [0]." in told


def test_a_guard_leads_back_into_the_search():
    told = str(explain(P([e_, t_x, e_]).when(t_x > 1), [1, 2]))
    rows = [row.split(None, 1)[1] for row in told.split("Search:\n")[1].splitlines()]
    assert rows[5:8] == [
        "Condition 1: 1 > 1 is False.",
        "✗ Only a true value passes.",
        "↩ Back to e_: it lengthens to [1].",
    ]


def test_a_call_tells_of_each_sentence():
    @rules
    def simplify():
        yield P(N.Add(t_x, 0)) ^ t_x
        yield P(N.Add(t_x, t_x)) ^ t_x * 2

    told = str(explain(simplify[Add(4, 4)]))
    assert told.startswith("✓ Sentence 2 of 2 applies: simplify(Add(left=4, right=4)) becomes 8\n")
    assert "✗ Sentence 1 does not apply: P(Add(t_x, 0)) ^ t_x\n" in told
    assert "At subject.right, the pattern needs 0, but finds 4." in told


def test_a_method_does_not_show_its_instance_as_a_value():
    class Scaler:
        factor = 2

        @rules
        def scale(self):
            yield P(t_x, t_y) ^ 0
            yield P([s_a]) ^ s_a * self.factor

    told = str(explain(Scaler().scale[[21]]))
    assert "<Scaler object>.scale([21]) becomes 42" in told
    assert "The pattern takes 2 values, but is given 1." in told
    assert "At subject[0], s_a takes 21." in told


def test_users_text_stays_text():
    tag = "<script>alert(1)</script>"
    html = explain(P({tag: [t_x, tag]}), {tag: [tag, tag + "!"]})._repr_html_()
    assert "<script" not in html and "&lt;script&gt;" in html


def test_huge_deep_and_cyclic_subjects_are_told_briefly():
    deep = []
    for _ in range(100_000):
        deep = [deep]
    loop = []
    loop.append(loop)
    for subject in deep, loop, [0] * 100_000:
        told = str(explain(P([t_x, e_]), subject))
        assert told.startswith("✓ Match") and len(told) < 1500


def test_a_long_search_keeps_its_ends():
    told = str(explain(P([e_, 1, t_x, e_]), [0] * 5000 + [1, 7]))
    assert "steps are left out" in told and "At subject[5001], t_x takes 7." in told


def test_explaining_changes_nothing():
    table = defaultdict(list)
    explain(P({"k": t_x}), table)
    assert not table


def steps_of(pattern, *subject):
    return replay(record_search(sentence_of(pattern), tuple(map(PyValue, subject)), 4000))


def test_a_move_knows_its_span_in_the_pattern_and_its_place_in_the_subject():
    steps = steps_of(P({"k": [e_1, N.Add(t_x, 0)]}), {"k": [5, Add("a", 0)]})
    seen = {
        join(step.pattern.pieces)[slice(*step.span_of(look))]: (look.place[1:], look.run)
        for step in steps
        if (look := step.event.look)
    }
    assert seen["t_x"] == ((("key", "k"), ("index", 1), ("attribute", "left")), None)
    assert seen["e_1"] == ((("key", "k"),), (0, 1))


PATTERNS = [
    P([e_1, t_x, e_2, t_x]),
    P([e_1, e_1]),
    P([v_1, either(0, [e_]), e_2]),
    P([e_1 @ repeat(t_x, min=2), other_than(t_x), e_]),
    P([e_, either([e_, t_x, e_], {"k": t_x}), e_, t_x, e_]),
    P([e_, {"k": optional(s_a, 0), ...: t_rest}, e_]),
    P(unordered(0, [t_x], e_rest)),
    P([e_, text(e_1, "b", e_2), e_]),
    P([e_, t_x, e_rest]).unless([e_rest], [e_, t_x, e_]).when(t_x != 0),
    P([e_, t_, e_1]).where(e_1, P(e_, 1, t_y, e_)),
]


@pytest.mark.parametrize("pattern", PATTERNS, ids=range(len(PATTERNS)))
def test_it_agrees_with_match_and_each_place_holds_its_value(pattern):
    choose = random.Random(12)
    for _ in range(25):
        items = [0, 1, [0], [1, 0], {"k": 1}, "ab"]
        subject = choose.choices(items, k=choose.randrange(6))
        told = explain(pattern, subject)
        assert str(told).startswith("✓") == (match(pattern, subject) is not None)
        assert "<table" in told._repr_html_()
        for step in steps_of(pattern, subject):
            look = step.event.look
            if look and look.place and all(way != events.WITHIN for way, _ in look.place):
                value = step.event.matching.subject[look.place[0][1]].value
                for way, key in look.place[1:]:
                    value = value.get(key, 0) if way == events.KEY else value[key]
                assert value == look.value

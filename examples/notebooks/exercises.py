"""The cases that each exercise must pass, easiest first, with a hint for each likely slip."""

from typing import NamedTuple

from refalpy import W


class Case(NamedTuple):
    subject: tuple[object, ...]
    # A function's result; for a pattern, some of its bindings, or None where it must not match.
    wanted: tuple[object, ...] | dict[str, object] | None
    hint: str = ""
    on_values: bool = False  # Whether it is for a `P` pattern or rule.


def text(subject: str, wanted: object, hint: str = "") -> Case:
    return Case((subject,), (wanted,), hint)


def value(subject: object, wanted: dict[str, object] | None, hint: str = "") -> Case:
    return Case((subject,), wanted, hint, on_values=True)


def rewritten(subject: object, wanted: object, hint: str = "") -> Case:
    """A string is Python's code."""
    return Case((subject,), (wanted,), hint, on_values=True)


ADD = ("add",)
ANYWHERE = "The name may be anywhere in the list: put e_ on both sides."
A_RUN = "Give P the three instructions, with no list round them."
ONE_TERM = "A bracketed term is no symbol: t_ takes either."
ENV = [[W.x, 1], [W.y, 2], [W.x, 3]]
FACTORIAL = "(let f (fn self (fn n (if (< n 2) 1 (* n ((self self) (- n 1)))))) ((f f) 10))"

EXERCISES = {
    "1.1": [
        Case(("level",), {"e.middle": "eve"}, "Name what lies between the ends e_middle."),
        Case(("oo",), {"e.middle": ""}, "An e-variable may be empty."),
        Case(("lever",), None, "Write one variable twice to ask for equal values."),
        Case(("a",), None, "One symbol cannot be both ends."),
    ],
    "1.2": [
        text("star", "rtas", "Take a term from each end, and an e-variable for the rest."),
        text("on", "no"),
        text("a", "a", "Add a sentence for what is too short, and put it last."),
        text("", "", "The empty expression needs a sentence too; R(e_1) takes anything."),
        Case(([1, 2], 3, 4), (4, 3, [1, 2]), ONE_TERM),
    ],
    "1.3": [
        text("", "", "The recursion ends at R() ^ R()."),
        text("abc", "cba", "Put the first term after the reversed rest."),
        Case((1, [2, 3]), ([3, 2], 1), "Open brackets by [e_1], in a sentence before any t_."),
        Case(([[1, 2], 3], [], 4), (4, [], [3, [2, 1]]), "Mirror the inside and the rest."),
    ],
    "2.1": [
        Case(("tea=green",), {"e.key": "tea", "e.value": "green"}, "Use e_key and e_value."),
        Case(("x=a=b",), {"e.key": "x", "e.value": "a=b"}, "The first `=` divides them."),
        Case(("tea",), None, "The `=` must be there."),
        Case(("tea=",), {"e.key": "tea", "e.value": ""}, "The value may be empty."),
    ],
    "2.2": [
        text("abc", "abc", "End with a sentence that leaves its argument as it is."),
        text("aab", "ab", "Look for s_x, s_x between two e-variables."),
        text("aaab", "ab", "The symbol that you keep may have yet another twin: pass it on."),
        text("bookkeeper", "bokeper", "Go on after the first pair."),
        text("banana", "banana", "Only neighbours count."),
    ],
    "2.3": [
        Case((["abc"], ["xbz"]), ("b",), "Use the same s-variable inside both brackets."),
        Case((["abc"], ["xyz"]), (), "With nothing in common, give R()."),
        Case((["stone"], ["notes"]), ("stone",), "Go on with what follows the find on the left."),
        Case((["aab"], ["ba"]), ("ab",), "Take each find out of the right side too."),
    ],
    "3.1": [
        Case((2, 7, 5, 3), {"s.x": 7, "s.y": 3}, "Name them s_x and s_y; they may be far apart."),
        Case((1, 2, 3), None, "Add .when(...) to the pattern."),
        Case((5, 1), None, "One number cannot be used twice."),
        Case((9, 4, 6, 1), {"s.x": 9, "s.y": 1}),
    ],
    "3.2": [
        Case((2, [1, 3]), (1, 2, 3), "Search for the first number that is greater."),
        Case((0, [1, 3]), (0, 1, 3)),
        Case((9, [1, 3]), (1, 3, 9), "If the search fails, the next sentence is tried."),
        Case((4, []), (4,)),
        Case((5, [1, 2, 5, 7, 8]), (1, 2, 5, 5, 7, 8), "Keep every number."),
    ],
    "3.3": [
        Case((3,), (W.Fizz,), "Give the block both remainders: R(s_n % 3, s_n % 5)."),
        Case((10,), (W.Buzz,)),
        Case((7,), (7,), "The block needs a sentence for all else: there is no way out of it."),
        Case((30,), (W.FizzBuzz,), "The first sentence that fits wins, so R(0, 0) goes first."),
    ],
    "4.1": [
        Case((ENV, W.y), (2,), "Put an e-variable on each side of (s.Name t.Value)."),
        Case((ENV, W.x), (1,), "The leftmost pair wins."),
        Case(([[W.f, [1, 2]]], W.f), ([1, 2],), "A value may be bracketed: take it by t.Value."),
        Case((ENV, W.z), ([W.Unbound, W.z],), "A second sentence takes the names not found."),
    ],
    "4.2": [
        text("(if (< 1 2) 10 20)", 10, "Evaluate the test, and give its value to a block."),
        text("(if (< 2 1) 10 (+ 10 10))", 20, "The chosen branch needs evaluating too."),
        text("(if (= 0 0) 1 (/ 1 0))", 1, "Evaluate only the branch that is chosen."),
    ],
    "4.3": [
        text("(let x 3 (* x x))", 9, "Evaluate the body with one more pair. This needs 4.1."),
        text("(let x (+ 1 2) x)", 3, "Store the value, and not the expression."),
        text("(let x 1 (let y 2 (+ x y)))", 3, "Keep the pairs that were there."),
        text("(let x 1 (let x 2 x))", 2, "Lookup finds the leftmost pair: put the new one first."),
    ],
    "4.4": [
        text("((fn x (* x x)) 7)", 49, "Open the Closure, and evaluate its body. This needs 4.1."),
        text("(((fn a (fn b (- a b))) 10) 3)", 7, "Add to the closure's own environment."),
        text("(((fn a (fn a a)) 1) 2)", 2, "The new pair goes first."),
        text(FACTORIAL, 3628800, "This needs 4.2 and 4.3 as well."),
    ],
    "5.1": [
        value({"author": "ann", "reviewers": ["ann"]}, {"t_x": "ann"}, "Use t_x for the name."),
        value({"author": "ann", "reviewers": ["bob"]}, None, "Write t_x in both places."),
        value({"author": "cy", "reviewers": ["bob", "cy", "di"]}, {"t_x": "cy"}, ANYWHERE),
    ],
    "5.2": [
        rewritten([("push", 1), ("push", 2), ADD], [("push", 3)], "t_a + t_b adds in a result."),
        rewritten([("push", 1), ADD], [("push", 1), ADD]),
        rewritten([("push", 1), ("push", 2), ("push", 3), ADD, ADD], [("push", 6)], A_RUN),
    ],
    "5.3": [
        rewritten("len(items) == 0", "not items", 'Write both sides as code("...").'),
        rewritten("len(a.b) == 0", "not a.b", "Put a t-variable in the place of items."),
        rewritten("len(items) == 1", "len(items) == 1", "Only 0 means empty."),
    ],
}

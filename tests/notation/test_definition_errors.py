"""A slip raises where it is written, and says how to mend it."""

import copy

import pytest

from refalpy import DefinitionError, R, RefalError, evaluate
from refalpy.vars import s_1

PRELUDE = """\
from refalpy import *
from refalpy.vars import e_, e_1, e_2, s_1, s_2, s_n
F, G = Function("F"), Function("G")
"""


def assert_slip(source, *mends):
    """The slip is on the line that ends in `# here`, or else on the only one."""
    lines = (PRELUDE + source).splitlines()
    line = next((n for n, text in enumerate(lines, 1) if text.endswith("# here")), len(lines))
    with pytest.raises(DefinitionError) as raised:
        exec(compile(PRELUDE + source, "rules.py", "exec"), {})
    error = raised.value
    assert isinstance(error, RefalError)
    assert (error.file, error.line) == ("rules.py", line)
    assert str(error).startswith(f"rules.py:{line}: ")
    for mend in mends:
        assert mend in str(error)


@pytest.mark.parametrize(
    "source",
    [
        "F | R(e_1) ^ e_2",
        "F | R(e_1) & e_2 | R(e_2) ^ 1",
        "F | R(e_1) & e_1 | (RWITH | R(e_2) ^ 1 | R() ^ e_2)",
        "F | R(e_1) ^ (RWITH | R() ^ e_2)",
        "F |= R(e_1) ^ e_2",
        "match(R(e_1).when(G[e_2]), 1)",
        "(F\n | R(e_2) ^ 1\n | R(e_1) ^ e_2  # here\n | R() ^ 1)",
        "@function\ndef H():\n    return R(e_1) ^ e_2  # here\nH()",
    ],
)
def test_an_unbound_variable(source):
    assert_slip(source, "e_2 is unbound", "add it to a pattern", "use one of e_1")


@pytest.mark.parametrize(
    "source",
    [
        "F | R(G[e_1]) ^ 1",
        "F | (R<G, e_1>R) ^ R(1)",
        "F | R([s_1 + 1]) ^ 1",
        "F | R(e_1) & e_1 | R(G[e_1]) ^ 1",
        "match(R(G[1]), 1)",
    ],
)
def test_a_call_in_a_pattern(source):
    assert_slip(source, "a pattern cannot hold a call", ".when(")


@pytest.mark.parametrize(
    "result", ["(R<G, e_1)", "(R<G)", "(R<G, R<G, e_1>R)", "R([R<G, 1], 2>R)", "G[R<G, 1]"]
)
def test_an_unclosed_call(result):
    assert_slip(f"F | R(e_1) ^ {result}", "`R<` is not closed", "end the call with `>R`")


@pytest.mark.parametrize(
    "source",
    [
        "F | R(e_1) ^ R<G, e_1>R",
        "F | R(e_1) ^ R<G>R",
        "F | R(e_1) & R<G, e_1>R | R(True) ^ 1",
        "F | W.A ^ R<G, 1>R",
    ],
)
def test_a_call_without_its_parentheses(source):
    assert_slip(source, "needs its own parentheses", "(R<F, x>R)")


@pytest.mark.parametrize("result", ["G(e_1)", "G(1, [e_1])", "G(G[e_1])", "G(R(e_1))"])
def test_running_a_call_for_writing_one(result):
    assert_slip(f"F | R(e_1) ^ {result}", "e_1 has no value", "write the call as F[...]")


@pytest.mark.parametrize(
    "test", ["0 < s_n < 9", "s_n > 0 and s_n < 9", "not s_n", "s_n in (1, 2)", "G[1] == 2 or s_n"]
)
def test_a_chained_comparison_or_any_other_truth_test(test):
    assert_slip(f"F | R(s_n).when({test}) ^ 1", "no truth value", ".when(0 < s_n).when(s_n < 9)")


@pytest.mark.parametrize("result", ["R(1, (e_1, 2))", "G[(e_1,), 2]", "R((G[1], 2))"])
def test_a_nested_tuple_with_a_variable_or_a_call(result):
    assert_slip(f"F | R(e_1) ^ {result}", "write brackets as [...]")


@pytest.mark.parametrize(
    ("source", "mend"),
    [
        ("F | R(e_1) ^ (G, e_1>R)", "`>R` has no call to close"),
        ("F | R(e_1) ^ (R<len, e_1>R)", "use @primitive"),
        ("F | R(e_1) ^ (R>G, e_1<R)", "wrong way round"),
        ("F | R(e_1) ^ (R<G, 1>R) + (R<G, 2>R)", "write F[x] + G[y]"),
        ("F | R(e_1) ^ (R<G, 1>R) * 2", "write F[x] + G[y]"),
        ("F | R(e_1) ^ G[(R|1, 2)]", "F[[a, b]] or F[[a], b]"),
        ("F | R(e_1) ^ R[e_1]", "write R(a, b)"),
        ("F | R(e_1) ^ e_1[1:]", "with a pattern"),
        ("F | R(e_1) ^ {1: e_1}", "in a @primitive"),
        ("F | R(e_1) ^ {e_1}", "in a @primitive"),
        ("F | R(e_1) ^ Atom(G[1])", "in a @primitive"),
        ("F | R(s_1) ^ s_1(2)", "s_1[...]"),
        ("F | R(s_1) ^ R(s_1) + 1", "write R(a, b) to join"),
        ("F | R(s_1) ^ s_1 + 'ab'", "write R(a, b) to join"),
        ("F | R(s_1) ^ s_1 > 2", "needs parentheses"),
        ("F | R(s_1) & s_1 > 2 | R(True) ^ 1", "needs parentheses"),
        ("F | R(s_1, s_2) ^ s_1 > s_2 | R() ^ 1", "needs parentheses"),
        ("F | R(s_1)", "write `pattern ^ result`"),
        ("F | 1 ^ 0", "write `R(pattern) ^ result`"),
        ("F | R(0) ^ 1 ^ 2", "a `|` is missing"),
        ("F | R(0) ^ 1 | (RWITH | R(1) ^ 2)", "a block needs a subject"),
        ("F | R(e_1) & e_1 | RWITH | R(1) ^ 2", "(RWITH | pattern ^ result)"),
        ("F | R(e_1) & e_1 | RWITH(R(1) ^ 2)", "anonymous(sentence, sentence)"),
        ("F | R((RWITH | R(1) ^ 2)) ^ 1", "a block follows a condition"),
        ("F |= R(e_1) & e_1", "left open by `&`"),
        ("F | R(e_1) & e_1  # here\nF(1)", "left open by `&`"),
        ("F | R(e_) ^ e_", "give it a name"),
        ("F | R(s_1) ^ s_1.of(int)", "write plain s_1"),
        ("F | R(s_1) ^ s_1.fresh", "write plain s_1"),
        ("F | R(s_1).when(isinstance(s_1, int)) ^ 1", "s_1.of(test)"),
        ("F | R(s_1).when(s_1 > 0, s_1 < 9) ^ 1", ".when(first).when(second)"),
        ("s_1.of(3)", "a type or a predicate"),
        ("R(s_1.of(list)) ^ 1", ".of(tuple)"),
        ("variable('x_1')", "s_, t_, e_ or v_"),
        ("Function('')", 'Function("Name")'),
        ("match(R(e_1) ^ 1, 2)", "takes a pattern"),
        ("evaluate(G[e_1])", "variables belong in sentences"),
        ("@function  # here\ndef H(n): pass", "use @primitive"),
        ("@function  # here\ndef H(): R(0) ^ 1\nH(0)", "must return its sentences"),
        ("@function\ndef H():\n    return R(0) ^ H(1)  # here\nH(0)", "write H[...]"),
        ("@primitive  # here\nasync def H(): pass", "plain def"),
        ("@primitive  # here\ndef H(*, key): pass", "a default"),
    ],
)
def test_other_slips(source, mend):
    assert_slip(source, mend)


@pytest.mark.parametrize("test", ["s_1 % 2", "-s_1", "G[s_1] / 2", "1 + e_1"])
def test_arithmetic_as_a_test(test):
    assert_slip(f"R(s_1, e_1).when({test})", "only True passes", "!= 0")


@pytest.mark.parametrize(
    "test", ["(s_1 > 1) & (s_1 < 5)", "(s_1 < 1) | (s_1 > 5)", "s_1 & s_2", "s_1 == 1 | s_1 == 2"]
)
def test_and_and_or_between_tests(test):
    assert_slip(f"R(s_1, s_2).when({test})", ".when(first).when(second)", "a sentence for each")


@pytest.mark.parametrize(
    "rule", ["R(s_1) ^ D(s_1)", "R(D(s_1)) ^ 1", "R(s_1) ^ G[D([1, D({2: s_1 + 1})])]"]
)
def test_a_variable_inside_a_dataclass(rule):
    source = f"import dataclasses\nD = dataclasses.make_dataclass('D', ['x'])\nF | {rule}"
    assert_slip(source, "D is one symbol", "node(D, ")


def test_an_object_that_holds_itself_is_still_a_symbol():
    loop = {}
    loop[0] = [loop]
    assert evaluate(R(loop)).value is loop


@pytest.mark.parametrize(
    ("written", "mend"),
    [
        ("str(s_1)", 'R(s_1, "!")'),
        ("'%s' % s_1", 'R(s_1, "!")'),
        ("f'{s_1:>3}'", 'R(s_1, "!")'),
        ("'%d' % s_1", "@primitive"),
        ("s_1.isdigit()", "s_1.of(str.isdigit)"),
        ("s_1.upper()", "@primitive"),
        ("G[1].value", "F(...) runs a call now"),
        ("R(s_1) ^ s_1 ** 2", "@primitive"),
        ("R(s_1) ^ abs(G[s_1])", "@primitive"),
        ("len(e_1)", "Len[...]"),
        ("int(s_1)", "@primitive"),
        ("float(s_1)", "@primitive"),
        ("'a' in e_1", "with a pattern"),
        ("s_1.of(int, float)", ".of(int | float)"),
    ],
)
def test_asking_for_a_value_before_there_is_one(written, mend):
    assert_slip(written, mend)


def test_a_variable_can_still_be_inspected():
    assert not hasattr(s_1, "isdigit")
    assert f"{s_1!r}" == repr(copy.copy(s_1)) == "s_1"


def test_a_name_that_is_no_variable_cannot_be_imported():
    with pytest.raises(ImportError, match="x_1"):
        from refalpy.vars import x_1  # noqa: F401

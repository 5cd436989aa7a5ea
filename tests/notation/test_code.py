"""Python source as a pattern and as a result."""

import ast
import pickle
import sys

import pytest

from refalpy import DefinitionError, P, ShapeError, find, match, rewrite, rules
from refalpy.patterns import code, either, obj, update
from refalpy.vars import e_, e_1, e_2, s_a, s_b, s_c, t_f, t_x


def rewritten(sentence, source, **options):
    """Also check that the result compiles, is what its text parses to, and spares the input."""
    old = ast.parse(source)
    before = ast.dump(old, include_attributes=True)
    new = rewrite(sentence, old, **options)
    compile(new, "new.py", "exec")
    assert ast.dump(old, include_attributes=True) == before
    assert ast.dump(new) == ast.dump(ast.parse(ast.unparse(new)))
    return ast.unparse(new)


def found(pattern, source):
    return [ast.unparse(m.value) for m in find(pattern, ast.parse(source))]


# fmt: off
REWRITES = [
    ("t_x = t_x + t_y", "t_x += t_y", "n[0] = n[0] + 1; a = b + 1", "n[0] += 1; a = b + 1"),
    ("len(t_x) == 0", "not t_x", "len(a) == 0; len(*a) == 0", "not a; len(*a) == 0"),
    ("t_f = open(e_1); e_2; t_f.close()", "with open(e_1) as t_f: e_2",
     "f = open(a, b); g.close(); f.close(); z", "with open(a, b) as f: g.close()\nz"),
    ("t_f = open(e_1); e_2; t_f.close()", "with open(e_1) as t_f: e_2",
     "f = open(a); f.close()", "with open(a) as f: pass"),
    # Only a name may stand here.
    ("t_x.t_name", "get(t_x, t_name)", "a.b", "get(a, b)"),
    ("getattr(t_x, s_name)", "t_x.s_name", "getattr(a, 'b'), getattr(a, b)", "a.b, getattr(a, b)"),
    ("def t_f(e_1): return t_x", "t_f = lambda e_1: t_x",
     "def f(a, /, b=1, *c, d, e=2, **g): return a", "f = lambda a, /, b=1, *c, d, e=2, **g: a"),
    ("t_f = lambda e_1: t_x", "def t_f(e_1): return t_x", "f = lambda: 1", "def f(): return 1"),
    ("lambda t_p: t_f(t_p)", "t_f", "lambda a: f(a), lambda a: f(b)", "f, lambda a: f(b)"),
    ("f(t_k=t_k)", "g(t_k)", "f(a=a), f(a=b), f(**a)", "g(a), f(a=b), f(**a)"),
    ("import t_m as t_n", "t_n = t_m", "import a.b as c; import d", "c = a.b; import d"),
    ("from t_m import e_1, old, e_2", "from t_m import e_1, e_2",
     "from a.b import c as d, old\nfrom e import old", "from a.b import c as d\npass"),
    ("try: e_1\nexcept t_x as t_e: raise t_e", "e_1", "try: a; b\nexcept E as e: raise e", "a; b"),
    ("global e_1, t_n, e_2, t_n", "global e_1, t_n, e_2", "global a, b, a", "global a, b"),
    # Runs.
    ("f(e_1)", "g(0, e_1)", "f(), f(a, *b), f(k=1)", "g(0), g(0, a, *b), f(k=1)"),
    ("f(v_1)", "[v_1]", "f(), f(a)", "f(), [a]"),
    ("f(*e_1, **e_2, k=t_, **e_3)", "f(e_1, **e_2, **e_3)",
     "f(1, a=2, k=3, **b)", "f(1, a=2, **b)"),
    ("dict(**e_1)", "{**e_1}", "dict(a=1, **b)", "{'a': 1, **b}"),
    ("{**e_1, t_k: t_, **e_2, t_k: t_v, **e_3}", "{**e_1, t_k: t_v, **e_2, **e_3}",
     "{**a, 1: 2, **a, 1.0: 3, 1: 4}", "{**a, 1: 4, **a, 1.0: 3}"),
    ("def t_f(e_1, t_p=[], *e_2): e_3", "def t_f(e_1, t_p=(), *e_2): e_3",
     "def f(a, b=[], c=1, *, d): x", "def f(a, b=(), c=1, *, d): x"),
    ("@e_1\n@old\n@e_2\ndef t_f(e_3): e_4", "@e_1\n@e_2\ndef t_f(e_3): e_4",
     "@a\n@old\ndef f(): x", "@a\ndef f(): x"),
    ("class t_c(e_1, object): e_2", "class t_c(e_1): e_2",
     "class A(B, object): x", "class A(B): x"),
    ("with e_1:\n with e_2: e_3", "with e_1, e_2: e_3", "with a as b:\n with c: d",
     "with a as b, c: d"),
    ("e_1 and True and e_2", "e_1 and e_2", "a and True, a and True and b", "a, a and b"),
    ("match t_x:\n case [e_1, 0]: e_2", "match t_x:\n case [e_1]: e_2",
     "match a:\n case [b, 0]: c", "match a:\n case [b]: c"),
    # What is not written must not be there.
    ("if t_c: e_1", "while t_c: e_1", "if a: b\nelse: c", "if a: b\nelse: c"),
    ("return t_x", "yield t_x", "def f():\n return\n return 1", "def f():\n return\n yield 1"),
    ("t_x: int = t_v", "t_x: float = t_v",
     "a.b: int = 1; c: int = 2", "a.b: float = 1; c: float = 2"),
    # Statements and expressions.
    ("print(e_);", "", "if a: print(1)\nb = print(2)", "if a: pass\nb = print(2)"),
    ("print(e_);", "", "try: a\nfinally: print()", "try: a\nfinally: pass"),
    ("setattr(t_x, s_n, t_v)", "t_x.s_n = t_v", "setattr(a, 'b', 1)", "a.b = 1"),
    ("swap(t_x, t_y)", "old = t_x; t_x = t_y; t_y = old", "swap(a, b); f(swap(a, b))",
     "old = a; a = b; b = old; f(swap(a, b))"),
    ("drop(t_x);", "del t_x", "drop((a, [b.c]))", "del (a, [b.c])"),
    ("del t_x", "use(t_x)", "del (a, b[0])", "use((a, b[0]))"),
    ("old", "new.name", "old = old; del old", "new.name = new.name; del new.name"),
    ("str(t_x)", "f'{t_x}'", "str(a)", "f'{a}'"),
]
# fmt: on


@pytest.mark.parametrize(("pattern", "result", "source", "expected"), REWRITES)
def test_rewrites(pattern, result, source, expected):
    assert rewritten(code(pattern) ^ code(result), source) == ast.unparse(ast.parse(expected))


@pytest.mark.parametrize("constant", ["1", "1.0", "True", "0", "0j", "False", "'1'", "b'1'", "..."])
def test_a_constant_keeps_its_type(constant):
    assert found(code(constant), "1, 1.0, True, 0, 0j, False, '1', b'1', ..., None") == [constant]


def test_what_variables_bind():
    call = ast.parse("a.b(1, c, d)").body[0].value
    m = match(code("t_x.t_f(s_a, e_1)"), call)
    assert (m[t_x], m[t_f], m[s_a], m[e_1]) == (call.func.value, "b", 1, call.args[1:])
    m = match(code("lambda e_1: t_"), ast.parse("lambda a, *, b=1: 0").body[0].value)
    assert [(each.arg, each.kind) for each in m[e_1]] == [("a", "args"), ("b", "kwonlyargs")]
    assert found(code("t_"), "x = f(t_)") == ["x", "f(t_)", "f", "t_"]


def test_conditions():
    assert found(code("f(s_a)").when(lambda s_a: s_a > 1), "f(1), f(2), f(x)") == ["f(2)"]
    fold = code("s_a - s_b").where(s_a - s_b, s_c) ^ code("s_c")
    assert rewritten(fold, "(1 - 3) ** x") == "(-2) ** x"
    unclosed = code("t_f = open(e_); e_2").unless([e_2], [e_, code("t_f.close()"), e_])
    body = ast.parse("f = open(a); g.close()").body
    assert match(unclosed, *body) is not None
    assert match(unclosed, *ast.parse("f = open(a); f.close()").body) is None


def test_among_other_patterns():
    either_call = P(t_x @ either(code("f(e_1)"), code("g(e_1)")))
    assert found(either_call, "f(1); g(); h()") == ["f(1)", "g()"]
    ending = P(obj(ast.FunctionDef, name=t_f, body=[e_, code("return t_f(e_)")]))
    assert found(ending, "def f(): return g()\ndef g(): return g()") == ["def g():\n    return g()"]
    run = P(code("def t_f(): e_"), e_1, code("t_f()"))
    assert found(run, "def f(): a\ng()\nf()\nh()") == ["def f():\n    a\ng()\nf()"]
    first = P(t_x @ obj(ast.For, body=[e_1])) ^ update(t_x, body=[code("tick()"), e_1])
    assert rewritten(first, "for a in b: c", once="up") == "for a in b:\n    tick()\n    c"


def test_positions():
    old = ast.parse("\n\nx = [0,\n  len(\n a) == 0]")
    new = rewrite(code("len(t_x) == 0") ^ code("not t_x"), old).body[0].value.elts[1]
    assert (new.lineno, new.col_offset, new.end_lineno, new.end_col_offset) == (4, 2, 5, 8)
    assert new.operand is old.body[0].value.elts[1].left.args[0]


def test_a_direct_call_gives_a_node_that_compiles():
    @rules
    def assign():
        yield P(t_x, s_a) ^ code("t_x = s_a")

    names = {}
    exec(compile(ast.Module([assign("n", 5)], []), "new.py", "exec"), names)
    assert names["n"] == 5


@pytest.mark.parametrize(
    "source",
    [
        "match a:\n case {1: b, **c} | [1, *_] | A(1, b=None) if x: pass\n case -1 as z: pass",
        "async def f(a, /, b: int = 1, *, c) -> None:\n async with a as b: [x async for x in y]",
        "try: a\nexcept* E as e: raise b from e\nelse: del c[1:, ...]\nfinally: assert d, e",
        "class A(B, metaclass=M):\n (a): int = 1\n from .. import b as c\n x = f'{a!r:>{b}} c'",
        *["type A[T: int, *Ts, **P] = list[T]"] * (sys.version_info >= (3, 12)),
    ],
)
def test_source_without_variables_matches_itself_and_builds_itself(source):
    [statement] = ast.parse(source).body
    assert match(code(source), statement)
    assert ast.dump(rewrite(P(0) ^ code(source), 0, once="up")) == ast.dump(statement)


def test_a_form_pickles():
    pattern = pickle.loads(pickle.dumps(code("lambda e_1: dict(**e_2)")))
    assert found(pattern, "f(lambda a: dict(b=a))") == ["lambda a: dict(b=a)"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("f(", "was never closed"),
        ("x = 1\ny = = 2", r"its line 2"),
        ("f(k=1, e_1)", r"write \*e_name"),
        ("e_1 + 1", "e_1 is a run, but only one .* write t_1"),
        ("a.e_1", "e_1 is a run"),
        ("a < e_1", "e_1 is a run"),
        ("{e_1: 1}", "e_1 is a run"),
        ("def f(e_1=0): pass", "e_1 is a run"),
        ("import os.t_x", "t_x cannot be a part of a module's name"),
        ("\0", "null"),
        (b"x", "takes Python source as a string"),
    ],
)
def test_bad_source_is_refused_at_its_line(source, message):
    with pytest.raises(DefinitionError, match=message) as caught:
        code(source)
    assert (caught.value.file, caught.value.line) == (__file__, sys._getframe().f_lineno - 1)


@pytest.mark.parametrize(
    ("pattern", "result", "source", "message"),
    [
        ("f(t_x)", "a.t_x", "f(1 + 2)", r"test_code.py:\d+: .* BinOp cannot stand .* a name"),
        ("f(s_a)", "a.s_a", "f('no name')", "'no name' cannot stand"),
        ("if t_: e_1", "f(e_1)", "if a: b = 1", "Assign cannot stand .* an expression"),
        ("f()", "", "f()", "end the pattern with a semicolon"),
        ("lambda e_1: 0", "lambda e_1, z: 1", "lambda a=1: 0", "z has no default"),
    ],
)
def test_a_value_that_cannot_stand_in_its_place(pattern, result, source, message):
    with pytest.raises(ShapeError, match=message):
        rewritten(code(pattern) ^ code(result), source)


@pytest.mark.parametrize("source", ["g(f())", "-f()"])
def test_a_statement_cannot_stand_in_an_expression(source):
    with pytest.raises(ShapeError, match=r"put a statement \(Pass\) in .* at line 1"):
        rewritten(code("f()") ^ obj(ast.Pass), source)


@pytest.mark.parametrize("result", ["f(t_y)", "a.t_", "f(e_)"])
def test_a_variable_in_a_result_needs_a_value(result):
    with pytest.raises(DefinitionError, match=r"unbound|anonymous"):
        rewritten(code("f(t_x)") ^ code(result), "f(1)")

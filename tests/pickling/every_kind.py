"""One of every kind of public object that pickles.

`every-kind-1.pickle` was written by running this module with the first release. It never changes.
"""

import ast
import pickle
import sys

import refalpy
from refalpy import (
    RWITH,
    Atom,
    Box,
    Environment,
    Expr,
    Function,
    Primitive,
    Process,
    R,
    RefalError,
    Sealed,
    W,
    anonymous,
    evaluate,
    library,
    loads,
    match,
    operators,
    purity,
    trees,
)
from refalpy.vars import e_, e_1, e_2, s_n, s_x, t_x

SOURCE = """
$SWAP Cell;
$ENTRY Go { s.F e.X = <Mu s.F e.X>; }
$ENTRY Adder { s.N = { s.X = <+ s.X s.N>; }; }
$ENTRY Keep { e.X = <Cell e.X>; }
$ENTRY Loop { = <Loop>; }
Rev { t.1 e.2 = <Rev e.2> t.1; = ; }
"""


def caught(action, *arguments, **options):
    try:
        action(*arguments, **options)
    except RefalError as error:
        return error


def used_environment(**options):
    with Environment(**options) as environment:
        library.Br("k=", [1, "a"])
    return environment


def sample():
    program = loads(SOURCE)
    Next = Function("Next").define(R(s_n.of(int)) ^ s_n + 1)
    process = Process(program.Go[W.Rev, "ab"], profile=True)
    process.step()
    step = process.step()
    process.run()
    source_error = caught(loads, "F { = e.X; }")
    return {
        "W": W,
        "word": W.Name,
        "atom": Atom("text"),
        "sealed": Sealed((W.Tag, 1)),
        "expression": Expr(["ab", 1.5, [2**70, []], Sealed((W.Tag, 1)), Next]),
        "R": R,
        "RWITH": RWITH,
        "variable": s_x,
        "restricted variable": e_1.of(str.isdigit).of(str).fresh,
        "form": R(s_n, [1, "a"], Next[2]),
        "headed form": R | 1,
        "sealed form": R.sealed(W.Tag, s_x),
        "written call": Next[1],
        "angle call": (R < Next, 1 > R),
        "arithmetic": s_n * 2 + e_1,
        "left side": R(s_n).when(s_n > 0),
        "sentences": R(0) ^ W.Zero | R(s_n) & s_n % 2 | (RWITH | R(0) ^ "even" | R(e_) ^ "odd"),
        "open sentence": R(s_n) & s_n % 2,
        "sentence with a closure": R(s_n) ^ (RWITH | R(s_x) ^ s_x + s_n),
        "function": Next,
        "failing function": Function("Zero", failing=True).define(R(0) ^ 1),
        "definition": Function("Not") | R(0) ^ 1 | R(1) ^ 0,
        "anonymous function": anonymous(R(0) ^ 1),
        "closure": program.Adder(3).value,
        "primitive": Primitive(abs, pure=True),
        "operator": operators.add,
        "built-in": library.Lenw,
        "Mu": library.Mu,
        "scope": library.Scope(lambda: {"Next": Next}),
        "box": Box(1, [2], name="B"),
        "program": program,
        "match": match(R(e_1, "+", e_2), "a+b"),
        "call": step.call,
        "step": step,
        "state": process.state,
        "profile": process.profile,
        "counts": process.profile["Rev"],
        "purity": purity(program.Go),
        "environment": Environment(arguments=["p", "x"], allow_files=False, bytes=True),
        "used environment": used_environment(),
        "tree": trees.to_expr({"a": (1, [ast.parse("x", mode="eval").body, ast.Name("y")])}),
        "origin": trees.Origin({"lineno": 3}),
        "node": trees.node(ast.Name, id=t_x),
        "no match": caught(program.Adder, 1, 2),
        "limit": caught(evaluate, program.Loop[()], max_steps=5),
        "definition error": caught(Next.define, R() ^ s_x),
        "source error": source_error,
        "diagnostic": source_error.diagnostics[0],
        "shape error": caught(lambda: Expr().value),
        "exit": caught(library.Exit, 3),
        "refusal": refalpy.NoMatch("why"),
        "base error": RefalError("what"),
        "lost worker": refalpy.WorkerLost("gone"),
        "explanation": refalpy.explain(R(e_1, "+", e_2), "a+b"),
        "explained call": refalpy.explain(Next[1]),
        "trace": refalpy.trace(program.Go[W.Rev, "ab"]),
        "stepper": refalpy.stepper(Next[1]),
    }


if __name__ == "__main__":
    sys.modules["cloudpickle"] = None
    # One pickle for each, so that each is shown to open by itself.
    pickles = {name: pickle.dumps(value, 5) for name, value in sample().items()}
    with open(sys.argv[1], "xb") as file:
        pickle.dump(pickles, file, 5)

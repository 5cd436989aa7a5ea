"""The kinds of public object that `every_kind.py` lacks.

`more-kinds-1.pickle` was written by running this module with the first release. It holds these,
and every kind in each older protocol in which it pickled. It never changes.
"""

import io
import pickle
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import refalpy
from refalpy import Environment, Expr, Process, R, W, dsl, library, loads, trees

FUNCTIONS = [
    "anonymous",
    "evaluate",
    "explain",
    "function",
    "generated_code",
    "load",
    "load_ipython_extension",
    "loads",
    "match",
    "matches",
    "primitive",
    "purity",
    "stepper",
    "trace",
    "variable",
]


@dataclass
class Point:
    x: int
    y: int


def stand_in():
    from IPython.core.interactiveshell import InteractiveShell

    shell = InteractiveShell()
    refalpy.load_ipython_extension(shell)
    shell.run_cell_magic("refal", "", "Early { 0 = <Never>; e.X = <Later e.X>; }")
    shell.run_cell_magic("refal", "", "Later { e.X = e.X e.X; }")
    return shell.user_ns["Early"]


def sample():
    program = loads("$ENTRY Go { = <Br 'k=' 1 (2)> <Br 'j=' 3> Done; }")
    process = Process(program.Go[()], profile=True)
    process.step()
    process.run()
    with TemporaryDirectory() as folder, Environment(stdout=io.StringIO()) as environment:
        program.Go()
        library.Prout("first")
        library.Open("w", 1, str(Path(folder, "out")))
        library.Putout(1, "line")
    return {
        "finished process": process,
        "environment after a run": environment,
        "dataclass": trees.to_expr(Point(1, 2)),
        "stand-in": stand_in(),
        "spliced terms": R.sealed(W.Tag, Expr(range(1000))),
        "public functions": [getattr(refalpy, name) for name in FUNCTIONS],
    }


if __name__ == "__main__":
    import every_kind
    import more_kinds

    sys.modules["cloudpickle"] = None
    more = more_kinds.sample()
    pickles = {(name, 5): pickle.dumps(value, 5) for name, value in more.items()}
    pickles["public classes", 5] = pickle.dumps([dsl.Form, dsl.Definition, dsl.WrittenCall], 5)
    for name, value in {**every_kind.sample(), **more}.items():
        for protocol in 0, 2:
            with suppress(TypeError, pickle.PicklingError):
                pickles[name, protocol] = pickle.dumps(value, protocol)
    with open(sys.argv[1], "xb") as file:
        pickle.dump(pickles, file, 5)

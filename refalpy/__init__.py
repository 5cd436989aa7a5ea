"""Refal, the language of pattern matching on nested sequences, embedded in Python."""

import sys as _sys

from .model.hints import TYPE_CHECKING
from .model.picklable import OldPathFinder as _OldPathFinder

if TYPE_CHECKING:
    from .dsl import (
        RWITH,
        Closure,
        Function,
        Match,
        P,
        Primitive,
        R,
        Rules,
        Variable,
        anonymous,
        function,
        match,
        matches,
        primitive,
        variable,
    )
    from .engine.machine.driver import compiled
    from .engine.parallel.tasks import WorkerLost
    from .engine.purity import Purity, purity
    from .library.box import Box
    from .model.errors import (
        DefinitionError,
        LimitExceeded,
        NoMatch,
        RecognitionImpossible,
        RefalError,
        ShapeError,
        SourceError,
    )
    from .model.symbols import Atom, Sealed, W, Word
    from .model.values import Call, Expr
    from .notebook.explain.explanation import explain
    from .notebook.magic import load_ipython_extension
    from .notebook.trace.tracing import stepper, trace
    from .notebook.workbench.starting import workbench
    from .python_rules import rules
    from .runtime.evaluation import evaluate, generated_code
    from .runtime.process import Process, State
    from .runtime.searching import find, rewrite
    from .runtime.steps import Profile, Step
    from .source import Program, load, loads, parse_pattern
    from .world.environment import Environment, ProgramExit
else:
    # Each name is imported when it is first asked for, so that the command starts without them.
    _NAMES_IN = {
        "dsl": "RWITH Closure Function Match P Primitive R Rules Variable "
        "anonymous function match matches primitive variable",
        "engine.machine.driver": "compiled",
        "engine.parallel.tasks": "WorkerLost",
        "engine.purity": "Purity purity",
        "library.box": "Box",
        "model.errors": "SourceError DefinitionError LimitExceeded NoMatch "
        "RecognitionImpossible RefalError ShapeError",
        "model.symbols": "Atom Sealed W Word",
        "model.values": "Call Expr",
        "notebook.explain.explanation": "explain",
        "notebook.magic": "load_ipython_extension",
        "notebook.trace.tracing": "stepper trace",
        "notebook.workbench.starting": "workbench",
        "python_rules": "rules",
        "runtime.evaluation": "evaluate generated_code",
        "runtime.process": "Process State",
        "runtime.searching": "find rewrite",
        "runtime.steps": "Profile Step",
        "source": "Program load loads parse_pattern",
        "world.environment": "Environment ProgramExit",
    }
    _HOMES = {name: home for home, names in _NAMES_IN.items() for name in names.split()}
    _MODULES = ("dsl", "library")  # `import refalpy` is enough to reach these.

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return __import__(name, globals(), level=1)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name == "Box":
            __getattr__("dsl")  # It makes a box callable.
        value = getattr(__import__(_HOMES[name], globals(), None, [name], 1), name)
        if type(value) is type(__getattr__):
            value.__module__ = __name__  # Pickles then name its public path, which never changes.
        globals()[name] = value
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES, *_MODULES})


_sys.meta_path.append(_OldPathFinder)

__all__ = [
    "RWITH",
    "Atom",
    "Box",
    "Call",
    "Closure",
    "DefinitionError",
    "Environment",
    "Expr",
    "Function",
    "LimitExceeded",
    "Match",
    "NoMatch",
    "P",
    "Primitive",
    "Process",
    "Profile",
    "Program",
    "ProgramExit",
    "Purity",
    "R",
    "RecognitionImpossible",
    "RefalError",
    "Rules",
    "Sealed",
    "ShapeError",
    "SourceError",
    "State",
    "Step",
    "Variable",
    "W",
    "Word",
    "WorkerLost",
    "anonymous",
    "compiled",
    "evaluate",
    "explain",
    "find",
    "function",
    "generated_code",
    "load",
    "load_ipython_extension",
    "loads",
    "match",
    "matches",
    "parse_pattern",
    "primitive",
    "purity",
    "rewrite",
    "rules",
    "stepper",
    "trace",
    "variable",
    "workbench",
]

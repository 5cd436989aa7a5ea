"""Refal, the language of pattern matching on nested sequences, embedded in Python."""

import sys as _sys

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
from .engine.machine import driver as _driver
from .library.box import Box
from .model.errors import (
    DefinitionError,
    LimitExceeded,
    NoMatch,
    RecognitionImpossible,
    RefalError,
    ShapeError,
)
from .model.hints import TYPE_CHECKING
from .model.picklable import OldPathFinder as _OldPathFinder
from .model.symbols import Atom, Sealed, W, Word
from .model.values import Call, Expr
from .runtime.evaluation import evaluate, generated_code
from .world.environment import Environment, ProgramExit

if TYPE_CHECKING:
    from .engine.parallel.tasks import WorkerLost
    from .engine.purity import Purity, purity
    from .model.errors import SourceError
    from .notebook.explain.explanation import explain
    from .notebook.magic import load_ipython_extension
    from .notebook.trace.tracing import stepper, trace
    from .python_rules import rules
    from .runtime.process import Process, State
    from .runtime.searching import find, rewrite
    from .runtime.steps import Profile, Step
    from .source import Program, load, loads
else:
    # What a program of inline rules never needs is imported when it is first asked for.
    _LAZY = {
        "SourceError": "model.errors",
        "Program": "source",
        "load": "source",
        "loads": "source",
        "Process": "runtime.process",
        "rules": "python_rules",
        "find": "runtime.searching",
        "rewrite": "runtime.searching",
        "purity": "engine.purity",
        "Purity": "engine.purity",
        "WorkerLost": "engine.parallel.tasks",
        "State": "runtime.process",
        "Profile": "runtime.steps",
        "Step": "runtime.steps",
        "explain": "notebook.explain.explanation",
        "trace": "notebook.trace.tracing",
        "stepper": "notebook.trace.tracing",
        "load_ipython_extension": "notebook.magic",
    }

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(__import__(_LAZY[name], globals(), None, [name], 1), name)
        _publish(globals()[name])
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})


def _publish(*values: object) -> None:
    """Have pickles name a function by its public path, which never changes."""
    for value in values:
        if type(value) is type(_publish):
            value.__module__ = __name__


_publish(anonymous, evaluate, function, generated_code, match, matches, primitive, variable)
_sys.meta_path.append(_OldPathFinder)

compiled: bool = _driver.compiled
"""Whether the machine runs as compiled code, and not as Python source."""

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
    "primitive",
    "purity",
    "rewrite",
    "rules",
    "stepper",
    "trace",
    "variable",
]

"""Refal-5's built-in functions, for use in the notation. `docs/library.md` is the reference."""

import sys as _sys

from ..model.hints import TYPE_CHECKING

if TYPE_CHECKING:
    # ruff: noqa: F403
    from ..dsl import Primitive
    from .arithmetic import *
    from .box import *
    from .io import *
    from .meta import *
    from .meta import Scope as Scope
    from .store import *
    from .symbols import *
    from .system import *

    Mu: Primitive
    Residue: Primitive
    Up: Primitive
else:
    from ..model import awaiting as _awaiting
    from . import arithmetic, box, builtin, io, meta, store, symbols, system  # noqa: F401

    # Importing a family defines its functions, and to be defined is to be public.
    _FUNCTIONS = {name.replace("-", "_"): each for name, each in builtin.DEFINED.items()}
    _SCOPED = ("Mu", "Residue", "Up")
    _awaiting.with_notation(lambda: globals().update(_FUNCTIONS, Scope=meta.Scope))
    __all__ = sorted([*_FUNCTIONS, *_SCOPED, "Scope"])

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .. import dsl  # noqa: F401  It makes the functions primitives.

        if name not in _SCOPED:
            return globals()[name]
        # These three look names up in the module that holds the call, so each gets its own.
        names = _sys._getframe(1).f_globals
        return getattr(meta.Scope(lambda: names), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_FUNCTIONS, "Scope"})

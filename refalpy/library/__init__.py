"""Refal-5's built-in functions, for use in the notation. `docs/library.md` is the reference."""

import sys as _sys

from ..model.hints import TYPE_CHECKING
from .meta import Scope as Scope

if TYPE_CHECKING:
    # ruff: noqa: F403
    from ..dsl import Primitive
    from .arithmetic import *
    from .box import *
    from .io import *
    from .meta import *
    from .store import *
    from .symbols import *
    from .system import *

    Mu: Primitive
    Residue: Primitive
    Up: Primitive
else:
    from . import arithmetic, box, builtin, io, store, symbols, system  # noqa: F401

    # Importing a family defines its functions, and to be defined is to be public.
    _FUNCTIONS = {name.replace("-", "_"): each for name, each in builtin.DEFINED.items()}
    _SCOPED = ("Mu", "Residue", "Up")
    globals().update(_FUNCTIONS)
    __all__ = sorted([*_FUNCTIONS, *_SCOPED, "Scope"])

    def __getattr__(name: str) -> object:
        """These three look names up in the module that holds the call, so each gets its own."""
        if name not in _SCOPED:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        names = _sys._getframe(1).f_globals
        return getattr(Scope(lambda: names), name)

"""Refal-5's built-in functions, for use in the notation. `docs/library.md` is the reference."""

import sys as _sys

from ..model.hints import TYPE_CHECKING

if TYPE_CHECKING:
    # ruff: noqa: F403
    from ..dsl import Function, Primitive
    from .arithmetic import *
    from .box import *
    from .files import *
    from .io import *
    from .meta import *
    from .meta import Scope as Scope
    from .ordering import *
    from .processes import *
    from .simple import *
    from .store import *
    from .symbols import *
    from .system import *

    Mu: Primitive
    Residue: Primitive
    Up: Primitive
    Apply: Function
    Fetch: Function
    Map: Function
    Reduce: Function
    MapAccum: Function
    Pipe: Function
    Seq: Function
    UnBracket: Function
    DelAccumulator: Function
    Inc: Function
    Dec: Function
    Trim: Function
    Trim_L: Function
    Trim_R: Function
    OneOf: Function
else:
    from ..model import awaiting as _awaiting
    from . import arithmetic, box, builtin, io, meta, store, symbols, system  # noqa: F401

    # Importing a family defines its functions, and to be defined is to be public.
    _FUNCTIONS = {name.replace("-", "_"): each for name, each in builtin.DEFINED.items()}
    _SCOPED = ("Mu", "Residue", "Up")
    _awaiting.with_notation(lambda: globals().update(_FUNCTIONS, Scope=meta.Scope))
    __all__ = sorted([*_FUNCTIONS, *_SCOPED, "Scope"])

    def _supplied() -> dict[str, str]:
        """They are not in `__all__`, so that `import *` hides no program's own `Map` or `Sort`."""
        from .catalogue import LIBRARY_OF

        return {name.replace("-", "_"): name for name in LIBRARY_OF}

    def __getattr__(name: str) -> object:
        if name not in __all__ and (name[:1].islower() or name not in _supplied()):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .. import dsl  # noqa: F401  It makes the functions primitives.
        from .catalogue import builtin as built_in

        # Mu and its callers look names up in the module that holds the call, so each gets its own.
        names = _sys._getframe(1).f_globals
        if name in _SCOPED:
            return getattr(meta.Scope(lambda: names), name)
        if name in __all__:
            return globals()[name]
        from ..source.supplied import for_notation

        return built_in(_supplied()[name]) or for_notation(names)[_supplied()[name]]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_FUNCTIONS, *_supplied(), "Scope"})

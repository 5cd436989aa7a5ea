"""Refal-5's built-in functions, for use in the notation. `docs/library.md` is the reference."""

import sys as _sys
from typing import TYPE_CHECKING

from .arithmetic import Add, Compare, Div, Divmod, Mod, Mul, Numb, Random, RandomDigit, Sub, Symb
from .boxes import Gtr, New, Ptr, Rdr, Swr, Wtr
from .io import Card, Close, Get, Open, Print, Prout, Put, Putout, Write
from .meta import Dn, Ev_met, Freeze, Freezer, ListOfBuiltin, Scope, XMLParse
from .reals import Acos, Asin, Atan, Cos, Exp, Log, Log10, Pi, Pow, Real, Sin, Sqrt, Tan, Trunc
from .store import Br, Cp, Dg, Dgall, Rp
from .symbols import (
    Chr,
    Explode,
    Explode_Ext,
    First,
    Implode,
    Implode_Ext,
    Last,
    Lenw,
    Lower,
    Ord,
    Type,
    Upper,
)
from .sysfun import DeSysfun, Sysfun
from .system import (
    Arg,
    Argc,
    ExistFile,
    Exit,
    GetCurrentDirectory,
    GetEnv,
    GetPID,
    GetPPID,
    RemoveFile,
    SizeOf,
    Step,
    System,
    Time,
    TimeElapsed,
)

if TYPE_CHECKING:
    from ..notation.primitives import Primitive

    Mu: Primitive
    Residue: Primitive
    Up: Primitive
else:

    def __getattr__(name: str) -> object:
        """These three look names up in the module that holds the call, so each gets its own."""
        if name not in ("Mu", "Residue", "Up"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        names = _sys._getframe(1).f_globals
        return getattr(Scope(lambda: names), name)


__all__ = [
    "Acos",
    "Add",
    "Arg",
    "Argc",
    "Asin",
    "Atan",
    "Br",
    "Card",
    "Chr",
    "Close",
    "Compare",
    "Cos",
    "Cp",
    "DeSysfun",
    "Dg",
    "Dgall",
    "Div",
    "Divmod",
    "Dn",
    "Ev_met",
    "ExistFile",
    "Exit",
    "Exp",
    "Explode",
    "Explode_Ext",
    "First",
    "Freeze",
    "Freezer",
    "Get",
    "GetCurrentDirectory",
    "GetEnv",
    "GetPID",
    "GetPPID",
    "Gtr",
    "Implode",
    "Implode_Ext",
    "Last",
    "Lenw",
    "ListOfBuiltin",
    "Log",
    "Log10",
    "Lower",
    "Mod",
    "Mu",
    "Mul",
    "New",
    "Numb",
    "Open",
    "Ord",
    "Pi",
    "Pow",
    "Print",
    "Prout",
    "Ptr",
    "Put",
    "Putout",
    "Random",
    "RandomDigit",
    "Rdr",
    "Real",
    "RemoveFile",
    "Residue",
    "Rp",
    "Scope",
    "Sin",
    "SizeOf",
    "Sqrt",
    "Step",
    "Sub",
    "Swr",
    "Symb",
    "Sysfun",
    "System",
    "Tan",
    "Time",
    "TimeElapsed",
    "Trunc",
    "Type",
    "Up",
    "Upper",
    "Write",
    "Wtr",
    "XMLParse",
]

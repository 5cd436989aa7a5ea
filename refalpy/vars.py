"""Variables: import any name that starts with s_, t_, e_ or v_.

>>> from refalpy.vars import e_rest
>>> e_rest.name
'e.rest'
"""

from . import dsl as _dsl

__all__: list[str] = []


def __getattr__(name: str) -> _dsl.Variable:
    if name[:2] not in ("s_", "t_", "e_", "v_"):
        raise AttributeError(f"{name!r} is no variable's name; start it with s_, t_, e_ or v_")
    return _dsl.variable(name)

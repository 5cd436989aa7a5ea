"""Python's operators as primitives: `add[s_n, 1]` is the named form of `s_n + 1`.

>>> add(1, 2).value, lt("a", "b").value
(3, True)
"""

from .dsl import _OPERATORS

__all__ = [
    "add",
    "eq",
    "floordiv",
    "ge",
    "gt",
    "le",
    "lt",
    "mod",
    "mul",
    "ne",
    "neg",
    "sub",
    "truediv",
]

add = _OPERATORS["add"]
sub = _OPERATORS["sub"]
mul = _OPERATORS["mul"]
truediv = _OPERATORS["truediv"]
floordiv = _OPERATORS["floordiv"]
mod = _OPERATORS["mod"]
lt = _OPERATORS["lt"]
le = _OPERATORS["le"]
gt = _OPERATORS["gt"]
ge = _OPERATORS["ge"]
eq = _OPERATORS["eq"]
ne = _OPERATORS["ne"]
neg = _OPERATORS["neg"]
operand = _OPERATORS["operand"]

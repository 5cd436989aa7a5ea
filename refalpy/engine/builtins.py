"""The built-in functions that an engine does itself, one row each, by a primitive's `native` name.

The library's Python is the definition of each. An engine takes only the usual arguments, and
leaves the others to it. The build of the core reads this file, so it imports nothing of refalpy.
"""

from __future__ import annotations

# The `mode` operand, where one instruction serves several functions.
ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, COMPARE, DIVMOD = range(7)
TO_UPPER, TO_LOWER, TO_CHARACTER, TO_CODE = range(4)
NAME_ONLY, ANY_TEXT = range(2)
FROM_START, FROM_END = range(2)
PUSH, REPLACE = range(2)
TAKE, COPY = range(2)


class Native:
    """How the engines do one function. What is empty, they leave to the library.

    List machine: the instruction `inline` computes with `arity` symbols in registers, and
    `instruction`, given `mode`, works on the call's nodes. A function that prints its terms from
    the one numbered `prints_from` is given them as one text; if it `echoes`, they are its value.
    Vector engine: `template` is the value for the `int`s x and y wherever `guard` holds, and
    `on_range` names a function of `vector/runtime/natives.py` that takes the whole argument.
    `on_pieces` names one of `vector/codegen/calling.py` that writes code in place of the call.
    `gives_int` asks for a second copy of a result, without tests, for operands that are `int`s.
    """

    def __init__(
        self,
        inline: str = "",
        instruction: str = "",
        mode: int = 0,
        *,
        arity: int = 2,
        prints_from: int | None = None,
        echoes: bool = False,
        template: str = "",
        guard: str = "",
        gives_int: bool = False,
        on_range: str = "",
        on_pieces: str = "",
    ) -> None:
        self.inline, self.arity = inline, arity
        self.instruction, self.mode = instruction, mode
        self.prints_from, self.echoes = prints_from, echoes
        self.template, self.guard, self.gives_int = template, guard, gives_int
        self.on_range, self.on_pieces = on_range, on_pieces


def _python_arithmetic(sign: str, inline: str, guard: str = "") -> Native:
    template = f"(n if (n := {{x}} {sign} {{y}}).bit_length() < 2048 else run.long(n))"
    return Native(inline, template=template, guard=guard, gives_int=True)


def _python_comparison(sign: str, inline: str) -> Native:
    return Native(inline, template=f"(TRUE if {{x}} {sign} {{y}} else FALSE)")


def _refal_arithmetic(inline: str, mode: int, template: str, guard: str = "") -> Native:
    return Native(inline, "long_arithmetic", mode, template=template, guard=guard)


_FITS = "0 <= (n := {x} %s {y}) < 4294967296"
_DIVISIBLE = "0 <= {x} < 4294967296 and {y} > 0"
_SIGN = "('-' if {x} < {y} else '+' if {x} > {y} else '0')"

NATIVES = {
    "+": _python_arithmetic("+", "python_add"),
    "-": _python_arithmetic("-", "python_sub"),
    "*": _python_arithmetic("*", "python_mul"),
    "//": _python_arithmetic("//", "python_floordiv", guard="{y}"),
    "%": _python_arithmetic("%", "python_mod", guard="{y}"),
    "<": _python_comparison("<", "python_lt"),
    "<=": _python_comparison("<=", "python_le"),
    ">": _python_comparison(">", "python_gt"),
    ">=": _python_comparison(">=", "python_ge"),
    "==": _python_comparison("==", "python_eq"),
    "!=": _python_comparison("!=", "python_ne"),
    "Add": _refal_arithmetic("refal_add", ADD, "n", _FITS % "+"),
    "Sub": _refal_arithmetic("refal_sub", SUBTRACT, "n", _FITS % "-"),
    "Mul": _refal_arithmetic("refal_mul", MULTIPLY, "n", _FITS % "*"),
    "Div": _refal_arithmetic("refal_div", DIVIDE, "{x} // {y}", _DIVISIBLE),
    "Mod": _refal_arithmetic("refal_mod", MODULO, "{x} % {y}", _DIVISIBLE),
    "Compare": _refal_arithmetic("refal_compare", COMPARE, _SIGN),
    "Divmod": Native("", "long_arithmetic", DIVMOD),
    "Chr": Native("to_character", "convert_each", TO_CHARACTER, arity=1),
    "Ord": Native("to_code", "convert_each", TO_CODE, arity=1),
    "Upper": Native("", "convert_each", TO_UPPER),
    "Lower": Native("", "convert_each", TO_LOWER),
    "Type": Native("classify", "type_of_first", arity=1, on_range="classify", on_pieces="classify"),
    "Numb": Native("", "read_number"),
    "Symb": Native("", "spell_number"),
    "Explode": Native("", "explode"),
    "Explode_Ext": Native("", "explode"),
    "Implode": Native("", "implode", NAME_ONLY),
    "Implode_Ext": Native("", "implode", ANY_TEXT),
    "Lenw": Native("", "count_terms", on_range="count_terms", on_pieces="count_terms"),
    "First": Native("", "split", FROM_START, on_pieces="split"),
    "Last": Native("", "split", FROM_END, on_pieces="split"),
    "Mu": Native("", "call_by_name"),
    "Step": Native("", "count_steps"),
    "Arg": Native("", "program_argument"),
    "Prout": Native(prints_from=0),
    "Print": Native(prints_from=0, echoes=True),
    "Putout": Native(prints_from=1),
    "Put": Native(prints_from=1, echoes=True),
    "Write": Native(prints_from=1),
    "call_value": Native("", "call_value"),
    "Br": Native("", "bury", PUSH, on_range="bury"),
    "Rp": Native("", "bury", REPLACE, on_range="bury"),
    "Dg": Native("", "dig", TAKE, on_range="dig"),
    "Cp": Native("", "dig", COPY, on_range="dig"),
}
CALL_BY_NAME, CALL_VALUE = NATIVES["Mu"], NATIVES["call_value"]
_NOT_NATIVE = Native()


def native_of(callee: object) -> Native:
    return NATIVES.get(getattr(callee, "native", ""), _NOT_NATIVE)

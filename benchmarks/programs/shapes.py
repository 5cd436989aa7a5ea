"""Programs that grow in two ways at once, on which a careless front end takes quadratic time.

Each function takes a size, and gives the text and the argument for which `Go` gives `Done`.
"""

from collections.abc import Callable


def _each(template: str, size: int) -> str:
    return " ".join(template.replace("#", str(number)) for number in range(size))


def variables_round_a_block(size: int) -> tuple[str, list[int]]:
    block = f"{_each('(#) s.Own = s.#;', size)} s.Last = Done;"
    return f"$ENTRY Go {{ {_each('s.#', size)}, s.0 : {{ {block} }}; }}", [0] * size


def variables_round_a_table(size: int) -> tuple[str, list[int]]:
    block = f"{_each('Key# = s.#;', size)} 0 = Done;"
    return f"$ENTRY Go {{ {_each('s.#', size)}, s.0 : {{ {block} }}; }}", [0] * size


def variables_round_conditions(size: int) -> tuple[str, list[int]]:
    block = f"{_each('s.Own, <Same s.#> : No = No;', size)} s.Last = Done;"
    text = f"$ENTRY Go {{ {_each('s.#', size)}, s.0 : {{ {block} }}; }} Same {{ e.X = e.X; }}"
    return text, [0] * size


def variables_round_closures(size: int) -> tuple[str, list[int]]:
    result = f"<Drop {_each('{ s.Own = s.#; }', size)}>"
    return f"$ENTRY Go {{ {_each('s.#', size)} = {result}; }} Drop {{ e.X = Done; }}", [0] * size


def chain_of_conditions(size: int) -> tuple[str, list[int]]:
    conditions = _each(", <Same t.X> : s.#", size)
    return f"$ENTRY Go {{ t.X {conditions} = Done; }} Same {{ e.X = e.X; }}", [0]


def wide_result(size: int) -> tuple[str, list[int]]:
    result = f"<Drop {_each('(s.# 1) <Drop s.#>', size)}>"
    return f"$ENTRY Go {{ {_each('s.#', size)} = {result}; }} Drop {{ e.X = Done; }}", [0] * size


def chain_of_functions(size: int) -> tuple[str, list[int]]:
    functions = " ".join(f"F{number} {{ = <F{number + 1}>; }}" for number in range(size))
    return f"$ENTRY Go {{ = <F0>; }} {functions} F{size} {{ = Done; }}", []


SHAPES: tuple[Callable[[int], tuple[str, list[int]]], ...] = (
    variables_round_a_block,
    variables_round_a_table,
    variables_round_conditions,
    variables_round_closures,
    chain_of_conditions,
    wide_result,
    chain_of_functions,
)

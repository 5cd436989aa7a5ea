"""The machine's arithmetic on macrodigits gives what Python's integers do."""

import itertools
import random

import pytest

from refalpy import LimitExceeded, R, RecognitionImpossible, evaluate, library
from refalpy.engine.machine import driver
from refalpy.engine.machine.compiler.ops import FAST, PLAIN
from refalpy.model.digits import to_decimal
from refalpy.model.values import call_of

BASE = 2**32
EDGES = [0, 1, 2, 2**31 - 1, 2**31, 2**31 + 1, BASE - 2, BASE - 1]
ROUNDS = 1500 if driver.compiled else 150
NAMES = ["Add", "Sub", "Mul", "Div", "Mod", "Divmod", "Compare"]


@pytest.fixture(autouse=True)
def on_digits(monkeypatch):
    """The source build leaves long numbers to Python. Here it takes them, and checks each index."""
    if not driver.compiled:
        monkeypatch.setattr("refalpy.engine.machine.core.number_ops.COMPILED", True)


def value(sign, digits):
    size = int.from_bytes(b"".join(digit.to_bytes(4) for digit in digits))
    return -size if sign == "-" else size


def spelled(number):
    data = abs(number).to_bytes((number.bit_length() + 31) // 32 * 4 or 4)
    digits = [int.from_bytes(data[start : start + 4]) for start in range(0, len(data), 4)]
    return (*"-" * (number < 0), *digits)


def expected(name, x, y):
    if name == "Compare":
        return ("-" if x < y else "+" if x > y else "0",)
    if name in ("Add", "Sub", "Mul"):
        return spelled({"Add": x + y, "Sub": x - y, "Mul": x * y}[name])
    quotient = abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)
    whole, rest = spelled(quotient), spelled(x - quotient * y)
    return {"Div": whole, "Mod": rest, "Divmod": (whole, *rest)}[name]


def check(name, x_sign, x, y_sign, y):
    call = getattr(library, name)[(*x_sign, *x), *y_sign, *y]
    if name in ("Div", "Mod", "Divmod") and not any(y):
        with pytest.raises(RecognitionImpossible, match="division by zero"):
            evaluate(call)
    else:
        assert tuple(evaluate(call)) == expected(name, value(x_sign, x), value(y_sign, y)), call


def some_number(chance):
    pool = chance.choice([EDGES, [0, BASE - 1], range(BASE)])
    digits = chance.choices(pool, k=chance.choice([1, 1, 2, 2, 3, 4, 7, 20]))
    return chance.choice(["", "", "-", "+"]), digits


@pytest.mark.parametrize("name", NAMES)
def test_signs_carries_and_leading_zeros(name):
    chance = random.Random(name)
    for _ in range(ROUNDS):
        x_sign, x = some_number(chance)
        y_sign, y = some_number(chance)
        check(name, x_sign, x, y_sign, x if chance.random() < 0.1 else y)


def test_the_corrections_of_long_division():
    """Just under a multiple of the divisor, a digit's guess is too large, and is added back."""
    edges = EDGES if driver.compiled else [1, 2**31, BASE - 1]
    for *y, digit in itertools.product(edges, repeat=4):
        for less in 0, 1:
            check("Divmod", "", spelled(abs(value("", y) * (digit + 1) - less)), "", y)


@pytest.mark.parametrize("lengths", [(501, 501), (1003, 501), (5000, 1), (5000, 2), (2, 5000)])
def test_both_sides_of_the_length_where_python_takes_over(lengths):
    chance = random.Random(1)
    for name, less in itertools.product(["Sub", "Mul", "Divmod"], range(1 + driver.compiled)):
        x, y = (chance.choices(range(BASE), k=max(n - less, 1)) for n in lengths)
        check(name, "-", x, "", y)


def test_decimal_text():
    chance = random.Random(1)
    numbers = [some_number(chance) for _ in range(ROUNDS)]
    numbers += [("", spelled(10**n - less)) for n in range(40) for less in (0, 1)]
    numbers += [("-", [7] * n) for n in (900, 999, 1001) if driver.compiled]
    for sign, digits in numbers:
        text = to_decimal(value("", digits))
        assert library.Symb(*sign, *digits).text == sign + text
        before, zeros, after = (chance.choice(["", each]) for each in (" \t", "0" * 9, "x1"))
        read = library.Numb(before + sign + zeros + text + after)
        assert tuple(read) == spelled(value(sign, digits))


def within(call, variant, **limits):
    stats = {}
    try:
        return driver.evaluate(call.tokens, variant=variant, stats=stats, **limits), stats["steps"]
    except LimitExceeded as error:
        return str(error), stats["steps"]


@pytest.mark.parametrize("name", [*NAMES, "Symb", "Numb"])
def test_limits_are_met_where_the_library_meets_them(name):
    argument = {"Symb": (1, 2, 3), "Numb": tuple("9" * 25)}.get(name, (("-", 9, 8, 7), 5, 6))
    call = call_of(getattr(library, name), argument)
    for nodes in range(1, 40):
        assert within(call, FAST, max_nodes=nodes) == within(call, PLAIN, max_nodes=nodes)
    for steps in range(3):
        both = R(call, call)
        assert within(both, FAST, max_steps=steps) == within(both, PLAIN, max_steps=steps)

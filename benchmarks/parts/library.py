"""library: the built-in functions, and long arithmetic against Python's integers"""

import io
import operator
import os
import random
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import repeat
from typing import Any

from measure import Figure, Options, best_times, check, duration, time_of

import refalpy
from refalpy import Environment, library
from refalpy.library.arithmetic import number_of, terms_of

LINE = "a line of forty characters, more or less"
PAIRS = {"Add": operator.add, "Sub": operator.sub, "Mul": operator.mul}
PAIRS |= {"Div": operator.floordiv, "Mod": operator.mod, "Divmod": divmod, "Compare": operator.lt}
# A row's calls, and the most that they may cost, in turns of an empty loop.
CALLS = {
    "<Divmod 7 2>": 8,
    "<Mul 100000 100000>": 8,
    "<Sub 2 7>": 8,
    "<Numb ' -12'>": 8,
    "<Symb 12345>": 8,
    "<Implode 'Name'>": 12,
    "<Implode 'Name + 1'>": 12,
    "<Implode_Ext 'a b'>": 12,
    "<Explode Name>": 8,
    "<Type 'a'>": 3,
    "<Type Name>": 8,
    "<Type 'я'>": 12,
    "<Upper 'ab' ('c')>": 8,
    "<Lower 'Я'>": 12,
    "<Chr 1103>": 8,
    "<Ord 'я'>": 3,
    "<Lenw 'abc'>": 3,
    "<First 1 'abc'>": 3,
    "<Last 1 'abc'>": 3,
    "<Mu Drop>": 8,
    "<Mu ('Drop')>": 12,
    "<Br 'k=' 1> <Dg 'k'>": 50,
    "<Br (K 1) '=' 1> <Dg (K 1)>": 90,
    "<Rp 'r=' 1> <Cp 'r'>": 50,
    "<Step>": 3,
    "<Arg 1>": 12,
    "<Prout 'x'>": 90,
    f"<Prout '{LINE}'>": 90,
    "<Print Name (1 'x')>": 130,
    "<Write 1 'x'>": 130,
    f"<Putout 1 '{LINE}'>": 130,
    f"<Put 1 '{LINE}'>": 130,
    "<Card>": 130,
    "<Get 2>": 130,
    "<Dgall>": None,
    "<Dn 'a*'>": None,
    "<Up 'a*V'>": None,
    "<RandomDigit 9>": None,
    "<TimeElapsed>": None,
    "<GetEnv 'HOME'>": None,
    "<ExistFile 'none'>": None,
    "<Sqrt 2>": None,
}
LOOP = """
$EXTERN Sqrt;
$ENTRY Loop {{ 0 e.X = ; s.N e.X = <Drop {calls}> <Loop <Sub s.N 1> e.X> }}
$ENTRY Files {{ (e.Out) e.In = <Open 'w' 1 e.Out> <Open 'r' 2 e.In> }}
Drop {{ e.X = }}
"""
# Conway's PRIMEGAME, in which the powers of two that appear have the primes as exponents.
FRACTIONS = [(17, 91), (78, 85), (19, 51), (23, 38), (29, 33), (77, 29), (95, 23), (77, 19)]
FRACTIONS += [(1, 17), (11, 13), (13, 11), (15, 2), (1, 7), (55, 1)]
FRACTRAN = """
$ENTRY Run { 0 (e.N) e.Program = e.N; s.Left (e.N) e.Program =
  <Run <Sub s.Left 1> (<Next (e.N) e.Program>) e.Program> }
Next { (e.N) (s.Top s.Bottom) e.Rest, <Divmod (<Mul (e.N) s.Top>) s.Bottom> :
  { (e.Next) 0 = e.Next; e.Other = <Next (e.N) e.Rest> } }
"""


def load(options: Options, text: str) -> Any:
    path = options.folder / "library.ref"
    path.write_text(text, encoding="utf-8")
    return refalpy.load(path)


def short_calls(options: Options) -> Iterator[Figure]:
    turns = options.size(20_000, 2)
    data = f"{LINE}\n".encode() * turns
    (options.folder / "lines").write_bytes(data)

    def loop_of(calls: str) -> Callable[[], object]:
        module = load(options, LOOP.format(calls=calls))

        def work() -> None:
            with (
                open(os.devnull, "wb") as output,
                Environment(stdin=io.BytesIO(data), stdout=output, arguments=["a", "b"]),
            ):
                module.Files([os.devnull], str(options.folder / "lines"))
                module.Loop(turns)

        return work

    empty = loop_of("")
    for calls, most in CALLS.items():
        turn, time = best_times(options, empty, loop_of(calls))
        note = f"turns of an empty loop ({duration((time - turn) / turns)})"
        yield Figure(calls.replace(LINE, "40 letters"), time / turn - 1, note, most)


def python_loop(turns: int, function: Callable[..., object], *operands: object) -> None:
    for _ in repeat(None, turns):
        function(*operands)


def long_call(
    options: Options, name: str, function: Callable[..., object], lengths: tuple[int, ...]
) -> Figure:
    """The loop that only copies the operands is timed too, and taken off."""
    chance = random.Random(1)
    numbers = [chance.getrandbits(32 * n) | 1 << 32 * n - 1 for n in lengths]
    if name == "Compare":  # Python's worst case, since Refal must look at every digit anyway.
        numbers[1] = numbers[0] ^ 1
    operands = [str(numbers[0])] if name == "Numb" else numbers
    argument: list[Any] = [*map(terms_of, numbers[:-1]), *terms_of(numbers[-1])]
    argument = operands if name == "Numb" else argument
    answer, expected = getattr(library, name)(*argument), function(*operands)
    if name == "Divmod":
        check(name, (number_of(answer[0]), number_of(answer[1:])), expected)
    elif name == "Compare":
        check(name, answer.text == "-", expected)
    else:
        check(name, answer.text if name == "Symb" else number_of(answer), expected)
    # The turns must outweigh handing the operands over.
    once = time_of(partial(function, *operands))
    turns = options.size(int(0.01 / max(once, 1e-6)) + 1, 1)
    loops = [load(options, LOOP.format(calls=calls)).Loop for calls in (f"<{name} e.X>", "e.X")]
    works = [partial(loop, turns, *argument) for loop in loops]
    works.append(partial(python_loop, turns, function, *operands))
    time, copying, python = best_times(options, *works) if once < 0.05 else map(time_of, works)
    note = f"times Python's ({duration((time - copying) / turns)} / {duration(python / turns)})"
    sizes = " by ".join(f"{length:,}" for length in lengths)
    return Figure(f"{name} {sizes}", (time - copying) / python, note, 3)


def long_calls(options: Options) -> Iterator[Figure]:
    sys.set_int_max_str_digits(0)
    longest = options.size(100_000, 5)
    for length in 1, 3, 100, options.size(600, 4), options.size(10_000, 4), longest:
        # At the greatest length Python itself needs many seconds to divide, or to spell.
        is_quick = length < 100_000
        for name, function in PAIRS.items():
            divides = name in ("Div", "Mod", "Divmod")
            if is_quick or not divides:
                yield long_call(options, name, function, (length * (1 + divides), length))
            if length in (100, longest) and name in ("Add", "Mul", "Divmod"):
                yield from (long_call(options, name, function, (length, n)) for n in (1, 3))
        if is_quick:
            yield long_call(options, "Numb", int, (length,))
            yield long_call(options, "Symb", str, (length,))


def fractran(steps: int, number: int) -> int:
    for _ in range(steps):
        for top, bottom in FRACTIONS:
            quotient, remainder = divmod(number * top, bottom)
            if not remainder:
                number = quotient
                break
    return number


def figures(options: Options) -> Iterator[Figure]:
    yield from short_calls(options)
    yield from long_calls(options)
    steps, start = options.size(20_000, 30), 2**200
    run = partial(load(options, FRACTRAN).Run, steps, terms_of(start), *FRACTIONS)
    check("Fractran", number_of(run()), fractran(steps, start))
    time, python = best_times(options, run, partial(fractran, steps, start))
    yield Figure("Fractran", time / python, f"times Python's ({duration(time)})")

"""loading: the time that `refalpy run` takes to start and to load, without its cache"""

import gc
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import Figure, Options, check, time_of
from processes import REFALPY_RUN, run, yardstick

import refalpy

HELLO = "$ENTRY Go { = <Prout 'Hello, world'>; }\n"

# Ten lines, with a real program's share of comments, conditions and blocks.
FUNCTION = """\
* Looks a name up in table {n}, and goes on to the next.
Find-{n} {{
  (e.Name) e.Before (e.Name '=' t.Value) e.After = Found t.Value;
  (e.Name) (Scope e.Inner) e.Rest, <Find-{next} (e.Name) e.Inner> : {{
    Found t.Value = Found t.Value;
    Missing = <Find-{n} (e.Name) e.Rest>;
  }};
  (s.First e.Name) e.Table, <Type s.First> : 'D' e.Any = Number <Add {n} <Numb e.Name>>;
  (e.Name) e.Table = Missing;
}}
"""


def program(lines: int) -> str:
    count = lines // FUNCTION.count("\n")
    return HELLO + "".join(FUNCTION.format(n=n, next=(n + 1) % count) for n in range(count))


def load_time(path: Path) -> float:
    """Time loading alone, with the collector off as the command has it."""
    gc.collect()
    gc.disable()
    try:
        return time_of(lambda: refalpy.load(path))
    finally:
        gc.enable()


def in_yardsticks(name: str, path: Path, target: float, options: Options) -> Figure:
    unit = yardstick(options)
    runs = (run([*REFALPY_RUN, path], REFALPY_NO_CACHE=1) for _ in range(options.repeats))
    seconds, _, output, *_ = min(runs)
    check(name, output, "Hello, world\n")
    return Figure(name, seconds / unit, f"yardsticks ({seconds:.3f} s / {unit:.3f} s)", target)


def figures(options: Options) -> Iterator[Figure | str]:
    lines = options.size(10_000, 20)
    hello, small, large = (options.folder / f"{name}.ref" for name in ("hello", "small", "large"))
    hello.write_text(HELLO)
    small.write_text(program(lines))
    large.write_text(program(4 * lines))

    yield in_yardsticks("hello world", hello, 1, options._replace(repeats=3 * options.repeats))
    yield in_yardsticks(f"{lines:,} lines", small, 6, options)

    # The sizes take turns, so that a busy spell slows both.
    rounds = [(load_time(small), load_time(large)) for _ in range(2 * options.repeats - 1)]
    few, many = map(min, zip(*rounds, strict=True))
    note = f"times the load of {lines:,} ({many:.3f} s / {few:.3f} s); linear is 4"
    yield Figure(f"{4 * lines:,} lines", many / few, note, 5)

    python = min(run([sys.executable, "-c", "pass"]).seconds for _ in range(options.repeats))
    yield f"Python alone starts in {python:.3f} s."

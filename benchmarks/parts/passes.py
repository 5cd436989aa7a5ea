"""passes: the time with one pass off over the time with all on, where it gains most"""

import io
from collections.abc import Callable, Iterator
from statistics import geometric_mean

from jobs import Job, job
from measure import Figure, Options, time_of

import refalpy
from refalpy.engine.machine import driver
from refalpy.engine.machine.compiler import ops
from refalpy.runtime.evaluation import tokens_to_run

SIZES = {
    "fib": 24,
    "reverse": 10_000,
    "palindrome": 4000,
    "lookup": 5000,
    "mergesort": 5000,
    "queens": 8,
    "derivative": 20,
    "calculator": 2000,
    "automaton": 400,
    "doubling": 18,
    "formatter": 200,
    "scanner": 300,
}
CONTROL = "none"


def flags() -> dict[str, int]:
    """Read the passes from `ops`, so that a new one is measured too."""
    names = list(vars(ops))
    listed = names[names.index("SHARE") : names.index("PLAIN")]
    found: dict[str, int] = {name: getattr(ops, name) for name in listed}
    assert sum(found.values()) == ops.FAST, "ops lists its passes from SHARE to before PLAIN"
    return found


def timer(work: Job) -> Callable[[int], float]:
    tokens = tokens_to_run(refalpy.load(work.file)["Go"][()])

    def seconds(variant: int) -> float:
        output = io.StringIO()
        with refalpy.Environment(stdout=output, arguments=[work.name, *work.arguments]):
            taken = time_of(lambda: driver.evaluate(tokens, variant=variant))
        work.check(output.getvalue())
        return taken

    return seconds


def gains(work: Job, options: Options) -> dict[str, float]:
    seconds = timer(work)
    without = {name: ops.FAST & ~flag for name, flag in (flags() | {CONTROL: 0}).items()}
    variants = [ops.FAST, *without.values()]
    # One round more, since the first compiles each variant.
    count = options.size(options.repeats + 1, 1)
    rounds = [list(map(seconds, variants)) for _ in range(count)]
    fast, *others = map(min, zip(*rounds, strict=True))
    return {name: time / fast for name, time in zip(without, others, strict=True)}


def figures(options: Options) -> Iterator[Figure | str]:
    table = {name: gains(job(name, options, size), options) for name, size in SIZES.items()}
    for flag in (*flags(), CONTROL):
        ratios = {name: row[flag] for name, row in table.items()}
        best = max(ratios, key=ratios.__getitem__)
        mean = geometric_mean(ratios.values())
        note = f"on {best:10}  geometric mean {mean:.2f}, formatter {ratios['formatter']:.2f}"
        yield Figure(flag, ratios[best], note)
    yield f"`{CONTROL}` turns nothing off. A pass that is not clearly above it gains nothing."

"""source-scaling: how loading, checking, writing and first running grow with a program's size"""

from collections.abc import Callable, Iterator
from time import process_time

from growth import SLACK
from measure import Figure, Options, check, duration
from programs.shapes import SHAPES, variables_round_conditions

from refalpy import W, loads
from refalpy.source import lint, module, parser, rasl

GROWTH = 4


def stages(text: str, argument: list[int]) -> dict[str, Callable[[], object]]:
    options = module.Options()
    parsed, program = parser.parse_module(text, "shape.ref", options), loads(text)
    return {
        "load": lambda: loads(text),
        "check": lambda: lint.warnings_of(parsed),
        "write": lambda: rasl.write_modules([parsed], options),
        "first run": lambda: check("a shape", program.Go(*argument).value, W.Done),
    }


def times(text: str, argument: list[int], repeats: int) -> dict[str, float]:
    best: dict[str, float] = {}
    for _ in range(repeats):
        for stage, work in stages(text, argument).items():
            start = process_time()
            work()
            seconds = max(process_time() - start, 1e-6)
            best[stage] = min(seconds, best.get(stage, seconds))
    return best


def figures(options: Options) -> Iterator[Figure | str]:
    size, repeats = options.size(5_000, 3), options.size(2, 1)
    for shape in SHAPES:
        # Each condition with a call saves every register, so that run is quadratic: keep it short.
        small = size // 5 + 1 if shape is variables_round_conditions else size
        short, long = (times(*shape(each), repeats) for each in (small, GROWTH * small))
        for stage, seconds in long.items():
            name = f"{shape.__name__.replace('_', ' ')}, {stage}"
            note = f"{duration(seconds)} / {duration(short[stage])}"
            yield Figure(name, seconds / short[stage], note, GROWTH * SLACK)
    yield f"Sizes go up to {GROWTH * size:,}. Linear growth is {GROWTH}."

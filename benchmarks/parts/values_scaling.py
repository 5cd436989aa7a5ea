"""values-scaling: how rules over Python's values fare as the data and the rules grow"""

import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import make_dataclass
from typing import Any

from contests import OURS
from growth import SLACK
from measure import Figure, Options, best_times, check, duration
from values import JOBS

from refalpy import P, rules
from refalpy.patterns import obj
from refalpy.vars import e_, t_x

Work = Callable[[], object]
LEAST_BYTES = 100_000  # Below this, what Python keeps for reuse hides the growth.


@rules
def first_size() -> Any:
    yield P({"rows": [{"size": t_x}, e_]}) ^ t_x


def looking(count: int) -> Work:
    value = {**dict.fromkeys(map(str, range(count))), "rows": [{"size": 7}] * count}
    check("one field", first_size(value), 7)
    return lambda: first_size(value)


def choosing(patterns: Sequence[object], values: Sequence[object]) -> Work:
    """Every sentence is in use, and each round makes a thousand calls."""

    @rules
    def choose() -> Any:
        for number, pattern in enumerate(patterns):
            yield P(pattern) ^ number

    check("choosing", [*map(choose, values)], [*range(len(values))])
    calls = [values[k % len(values)] for k in range(1000)]
    return lambda: [*map(choose, calls)]


def by_class(count: int) -> Work:
    kinds = [make_dataclass(f"Kind{k}", ["size"]) for k in range(count)]
    return choosing([obj(kind, t_x) for kind in kinds], [kind(1) for kind in kinds])


def by_key(count: int) -> Work:
    keys = [f"key{k}" for k in range(count)]
    return choosing([{key: t_x} for key in keys], [{key: 1} for key in keys])


def by_tag(count: int) -> Work:
    tags = [f"tag{k}" for k in range(count)]
    return choosing([{"type": tag} for tag in tags], [{"type": tag} for tag in tags])


def ratio(name: str, small: Work, large: Work, at_most: float, options: Options) -> Figure:
    short, long = best_times(options, small, large)
    return Figure(name, long / short, f"{duration(long)} / {duration(short)}", at_most)


def peak(work: Work) -> int:
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return max(most, LEAST_BYTES)


def figures(options: Options) -> Iterator[Figure | str]:
    huge, many = options.size(1_000_000, 20), options.size(1000, 20)
    yield ratio("one field, of 10^6 and 10", looking(10), looking(huge), SLACK, options)
    for name, make in (("classes", by_class), ("keys", by_key), ("tags", by_tag)):
        yield ratio(f"1,000 {name} and 10", make(10), make(many), 2, options)
    yield "Ten times the data. Memory is the peak of what Python allocates during the job."
    for name, (contest, full, tiny) in JOBS.items():
        size = options.size(full, tiny)
        small, large = (contest(n).entrants[OURS].run for n in (size, size * options.size(10, 1)))
        yield ratio(f"{name}, time", small, large, 10 * SLACK, options)
        little, much = peak(small), peak(large)
        yield Figure(f"{name}, memory", much / little, f"{much:,} / {little:,} bytes", 10 * SLACK)

"""What every part shares: its options, the timing of calls, and the report of its figures."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

MEBIBYTE = 2**20


class Options(NamedTuple):
    folder: Path  # For generated files. It is removed after the run.
    repeats: int
    tiny: bool
    peers: dict[str, str]
    baseline: Path | None = None  # A built checkout of another version.

    def size(self, full: int, tiny: int) -> int:
        return tiny if self.tiny else full


class Figure(NamedTuple):
    name: str
    value: float
    note: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def target(self) -> str:
        if self.at_most is not None:
            return f"<= {self.at_most:.3g}"
        return "" if self.at_least is None else f">= {self.at_least:.3g}"

    @property
    def missed(self) -> bool:
        if self.at_most is not None:
            return self.value > self.at_most
        return self.at_least is not None and self.value < self.at_least


def report(heading: str, rows: Iterable[Figure | str], judged: bool) -> int:
    """Print figures and remarks as they come, and give the number of targets missed."""
    print(f"\n{heading}")
    missed = 0
    for index, row in enumerate(rows):
        if isinstance(row, Figure):
            if index == 0:  # A part that starts with a remark has a table of its own.
                print(f"{'':28}{'measured':>9}{'target':>9}")
            verdict = ("MISSED" if row.missed else "ok") if judged and row.target else ""
            missed += verdict == "MISSED"
            row = f"{row.name:28}{row.value:9.2f}{row.target:>9}  {verdict:6}  {row.note}"
        print(row, flush=True)
    return missed


def check(what: str, actual: object, expected: object) -> None:
    if actual != expected:
        raise SystemExit(f"{what} gave {actual!r:.200}, not {expected!r:.200}")


def duration(seconds: float) -> str:
    for unit, scale in (("s", 1), ("ms", 1e3), ("us", 1e6)):
        if seconds * scale >= 1:
            return f"{seconds * scale:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def time_of(work: Callable[[], object], calls: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - start) / calls


def best_times(options: Options, *works: Callable[[], object]) -> list[float]:
    """Give the best seconds a call of each. They take turns, so that a busy spell slows all."""
    # The first call compiles. The second shows how many make a round long enough to time.
    for work in works:
        work()
    counts = [options.size(int(0.02 / max(time_of(work), 1e-7)) + 1, 1) for work in works]
    rounds = [list(map(time_of, works, counts)) for _ in range(options.repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]

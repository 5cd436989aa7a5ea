"""large: what a process spends on a program of 5,000 lines, besides running its rules"""

import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from measure import Figure, Options, check
from processes import REFALPY_RUN, run
from programs import large

import refalpy
from parts.loading import HELLO


def figures(options: Options) -> Iterator[Figure | str]:
    program = large.write(options.folder / "large", options.size(305, 16))
    hello, output, cache = (options.folder / name for name in ("hello.ref", "output", "cache"))
    hello.write_text(HELLO)

    def process(**variables: object) -> float:
        output.unlink(missing_ok=True)
        command = [*REFALPY_RUN, *program.files, "--", program.input, output]
        seconds = run(command, REFALPY_CACHE_DIR=cache, **variables).processor_seconds
        check("the large program", output.read_text(), program.answer)
        return seconds

    def one_round() -> tuple[float, ...]:
        shutil.rmtree(cache, ignore_errors=True)
        times = process(), process(), process(REFALPY_NO_CACHE=1)
        earlier = process(PYTHONPATH=options.baseline) if options.baseline else 0
        return *times, earlier, run([*REFALPY_RUN, hello]).processor_seconds

    rounds = [one_round() for _ in range(options.size(2 * options.repeats, 1))]
    rules = rules_alone(program, output, options)
    *whole, unit = map(min, zip(*rounds, strict=True))
    first, second, uncached, earlier = (seconds - rules for seconds in whole)

    for name, seconds, target in (
        ("second process", second, 1.3),
        ("first process", first, None),
        ("without the cache", uncached, None),
    ):
        note = f"times hello world ({seconds:.3f} s / {unit:.3f} s)"
        yield Figure(name, seconds / unit, note, target)
    if options.baseline:
        note = f"of the baseline's ({first:.3f} s / {earlier:.3f} s)"
        yield Figure("first process", first / earlier, note, 0.5)
    yield f"Processor time, less the {rules:.3f} s that the rules of {program.lines:,} lines take."


def rules_alone(program: large.Large, output: Path, options: Options) -> float:
    """Time a run that has nothing left to load or compile."""
    start = refalpy.load(*program.files).Go

    def once() -> float:
        started = time.process_time()
        with refalpy.Environment(arguments=("large", str(program.input), str(output))):
            start()
        return time.process_time() - started

    return min(once() for _ in range(1 + options.repeats))

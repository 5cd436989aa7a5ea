"""python: how many times as fast refalpy is as what a Python user would pick instead"""

from collections.abc import Iterator

from contests import HAND_WRITTEN, MATCHPY, OURS, lookup, rewriting, small_calls, timed
from measure import Figure, Options, duration

TARGETS = {("look-up", MATCHPY): 300, ("small calls", HAND_WRITTEN): 0.1}


def figures(options: Options) -> Iterator[Figure | str]:
    contests = {
        "look-up": lookup.contest(options.size(500, 5)),
        "rewriting": rewriting.contest(options.size(10, 5)),
        "small calls": small_calls.contest(),
    }
    for task, contest in contests.items():
        times = timed(contest, HAND_WRITTEN, options)
        ours = times.pop(OURS)
        yield f"{task}: {contest.description}"
        for name, theirs in times.items():
            note = f"{duration(theirs)} / {duration(ours)}"
            yield Figure(f"  {name}", theirs / ours, note, at_least=TARGETS.get((task, name)))
    yield "refalpy converts its data in the timed call. MatchPy's patterns and subjects are ready."

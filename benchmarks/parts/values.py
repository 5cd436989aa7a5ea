"""values: the time of rules over Python's own values, over that of `match` statements"""

from collections.abc import Iterator
from statistics import geometric_mean

from contests import OURS, STATEMENT, timed
from measure import Figure, Options, duration
from values import JOBS


def figures(options: Options) -> Iterator[Figure | str]:
    ratios = []
    for name, (make, full, tiny) in JOBS.items():
        contest = make(options.size(full, tiny))
        times = timed(contest, STATEMENT, options)
        ours, unit = times.pop(OURS), times.pop(STATEMENT)
        ratios.append(ours / unit)
        note = f"{duration(ours)} / {duration(unit)}: {contest.description}"
        yield Figure(name, ours / unit, note, at_most=2)
        for rival, theirs in times.items():
            yield Figure(f"  {rival}", theirs / unit, duration(theirs))
    yield Figure("geometric mean", geometric_mean(ratios), "", at_most=1)
    yield "Each time is that of the whole job, from the user's data to the user's answer."

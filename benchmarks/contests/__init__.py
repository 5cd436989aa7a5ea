"""Tasks for the part `python`, each solved in refalpy and in three other ways."""

from collections.abc import Callable
from typing import Any, NamedTuple

from measure import Options, best_times, check

KOERCE = "koerce"
OURS, MATCHPY, STATEMENT, HAND_WRITTEN = "refalpy", "MatchPy", "match statement", "hand-written"


class Entrant(NamedTuple):
    run: Callable[[], Any]
    read: Callable[[Any], object] = lambda answer: answer  # Into a common form. It is not timed.


class Contest(NamedTuple):
    description: str
    entrants: dict[str, Entrant]


def timed(contest: Contest, judge: str, options: Options) -> dict[str, float]:
    """Check each entrant's answer against the judge's, and give the best time of each."""
    answers = {name: each.read(each.run()) for name, each in contest.entrants.items()}
    for name, answer in answers.items():
        check(f"{contest.description} by {name}", answer, answers[judge])
    runs = (each.run for each in contest.entrants.values())
    return dict(zip(contest.entrants, best_times(options, *runs), strict=True))

"""searches: how a failing search grows, and what a binding costs that no one reads"""

from collections.abc import Callable, Iterator

from growth import SLACK
from measure import Figure, Options, best_times, check, duration

from refalpy import R, W, evaluate, loads, matches
from refalpy.vars import e_, e_1, e_2, s_u

PROGRAM = """
$ENTRY Letters { e.1 'a' e.2 'b' e.3 'c' e.4 = Found; e.1 = Missing; }
$ENTRY Events {
  e.1 (Enter s.User) e.2 (Read s.User) e.3 (Write s.User) e.4 (Leave s.User) e.5 = Found;
  e.1 = Missing;
}
"""


def events(count: int) -> list[object]:
    return [((W.Enter, W.Read, W.Write)[k % 3], k % 10) for k in range(count)]


def failing(name: str, subject: list[object], engine: str) -> Callable[[], object]:
    call = loads(PROGRAM)[name][tuple(subject)]
    check(name, evaluate(call, engine=engine).value, W.Missing)
    return lambda: evaluate(call, engine=engine)


def figures(options: Options) -> Iterator[Figure | str]:
    length, count = options.size(10_000, 10), options.size(400, 6)
    for engine in ("machine", "vector"):
        for name, subjects, growth, order in (
            ("Letters", [["ab" * length], ["ab" * 4 * length]], 4, "linear"),
            ("Events", [events(count), events(4 * count)], 16, "quadratic"),
        ):
            short, long = best_times(options, *(failing(name, [*s], engine) for s in subjects))
            note = f"{duration(long)} / {duration(short)} at 4 times the size; {order} is {growth}"
            yield Figure(f"{name.lower()}, {engine}", long / short, note, growth * SLACK)

    log = events(options.size(20_000, 60))
    named, unnamed = R(e_1, [W.Read, s_u], e_2), R(e_, [W.Read, s_u], e_)
    works = [lambda p=p: [m[s_u] for m in matches(p, *log)] for p in (named, unnamed)]
    check("matches", works[0](), works[1]())
    long, short = best_times(options, *works)
    yield Figure("unread bindings", long / short, f"{duration(long)} / {duration(short)}", 2)

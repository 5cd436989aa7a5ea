"""Rules over Python's values agree with the `match` statement, and with naive models."""

import naive_values as naive
import pytest
from random_values import CLASSES, TIMES, Generaliser, neighbour, places, random_value, seeded

from refalpy import P, find, match, matches, rewrite, rules


def as_dict(found):
    return {name.replace(".", "_"): value for name, value in found.items()}


def with_neighbours(random, value, count):
    return [value, *(neighbour(random, value) for _ in range(count))]


def statement_of(patterns):
    """Give a function that tells which case fits, and what it binds."""
    cases = "".join(
        f"  case {pattern.source()}: return {index}, locals()\n"
        for index, pattern in enumerate(patterns)
    )
    namespace = dict(CLASSES)
    exec(f"def choose(subject):\n match subject:\n{cases} return None, {{}}", namespace)
    return namespace["choose"]


def function_of(sentences):
    return rules(lambda: iter(sentences))


def test_a_pattern_binds_what_the_match_statement_binds():
    fitted = missed = 0
    for random in seeded(250):
        value = random_value(random)
        pattern = Generaliser(random, plain=True).pattern(value)
        form, choose = P(pattern.written()), statement_of([pattern])
        for subject in with_neighbours(random, value, 6):
            case, expected = choose(subject)
            found = match(form, subject)
            assert (found is None) == (case is None), (pattern.source(), subject)
            if found is None:
                missed += 1
                continue
            fitted += 1
            del expected["subject"]
            assert naive.same(as_dict(found), expected), (pattern.source(), subject)
    assert min(fitted, missed) > 400 * TIMES


def test_all_the_matches_come_in_order():
    fitted = ambiguous = 0
    for random in seeded(400):
        value = random_value(random, random.choice([1, 2, 2]))
        maker = Generaliser(random)
        side = maker.side([maker.pattern(value)])
        form = side.written()
        for subject in with_neighbours(random, value, 4):
            expected = side.matches(subject)
            found = [as_dict(each) for each in matches(form, subject)]
            assert naive.same(found, expected), (form, subject, found, expected)
            fitted += bool(found)
            ambiguous += len(found) > 1
    assert fitted > 600 * TIMES
    assert ambiguous > 100 * TIMES


@pytest.mark.parametrize("plain", [True, False], ids=["statement", "naive"])
def test_a_function_of_many_sentences_takes_the_first_that_fits(plain):
    late = 0
    for random in seeded(15):
        first = random_value(random, 2)
        values = with_neighbours(random, first, 10)
        values += [random_value(random, random.randint(0, 2)) for _ in range(15)]
        patterns = [Generaliser(random, plain=plain).pattern(value) for value in values]
        # Those that fit much go last, where they hide no others.
        patterns.sort(key=lambda p: sum(any(True for _ in p.fits(v, {})) for v in values))
        sentences = [P(pattern.written()) ^ index for index, pattern in enumerate(patterns)]
        function = function_of([*sentences, P(naive.Variable("t_").written()) ^ None])
        choose = statement_of(patterns) if plain else None
        for subject in [each for value in values for each in with_neighbours(random, value, 2)]:
            fitting = (i for i, p in enumerate(patterns) if naive.Side([p]).matches(subject))
            expected = choose(subject)[0] if plain else next(fitting, None)
            assert function(subject) == expected, (str(function), subject)
            late += expected is not None and expected > 8
    assert late > 400 * TIMES


def test_find_gives_every_place_in_order():
    values = runs = 0
    for random in seeded(250):
        value = random_value(random)
        side = Generaliser(random).side_within(value)
        expected = list(naive.find(side, value))
        found = [(m.path, m.span, m.value, as_dict(m)) for m in find(side.written(), value)]
        assert naive.same(found, expected), (side.written(), value, found, expected)
        runs += bool(found) and side.seeks_runs
        values += bool(found) and not side.seeks_runs
    assert min(values, runs) > 25 * TIMES


def kept_places(new, old, path=()):
    if new is old:
        yield path
    elif type(new) is type(old) and (parts := naive.parts_of(old)):
        for label, part in naive.parts_of(new).items():
            if label in parts:
                yield from kept_places(part, parts[label], (*path, label))


@pytest.mark.parametrize("once", [None, "up", "down"])
def test_rewrite_gives_what_starting_again_from_the_left_gives(once):
    changed = shared = 0
    for random in seeded(120):
        value = random_value(random)
        sentences = []
        for _ in range(random.randint(1, 3)):
            maker = Generaliser(random)
            side = maker.side_within(value)
            sentences.append((side, maker.result(None if side.seeks_runs else 1)))
        try:
            expected = naive.Rewriter(sentences, once).rewrite(value)
        except naive.Unsettled:
            continue
        function = function_of([s.written() ^ P(*naive.written(row)) for s, row in sentences])
        before = [(place, naive.parts_of(place)) for place in places(value)]
        result = rewrite(function, value, once=once)
        assert naive.same(result, expected), (str(function), value, result, expected)
        assert all(naive.same(naive.parts_of(place), parts) for place, parts in before)
        kept = set(kept_places(expected, value))
        assert kept <= set(kept_places(result, value)), (str(function), value)
        changed += expected is not value
        shared += expected is not value and bool(kept)
    assert changed > 40 * TIMES
    assert shared > 15 * TIMES

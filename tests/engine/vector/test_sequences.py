"""Ranges behave as plain tuples do, whatever is later built from them."""

import random

import pytest

from refalpy.engine.vector.runtime import sequences
from refalpy.engine.vector.runtime.natives import flat, with_ends
from refalpy.engine.vector.runtime.run import Run
from refalpy.engine.vector.runtime.sequences import SHORT
from refalpy.engine.vector.runtime.terms import NOTHING, bring_in, bring_out, items_of

SIZES = [0, 1, 2, 5, SHORT // 2, SHORT - 1, SHORT, SHORT + 1, 2 * SHORT, 6 * SHORT]
TERMS = ["a", "b", 0, 1000, ("a",), ()]


class Pool:
    """Each operation gives a range, and the tuple that it must always be."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.run = Run(1 << 62, 1 << 62, None)
        self.values = [(NOTHING, ())]

    def pick(self):
        # Mostly a recent one, so that several ranges compete for one margin.
        return self.random.choice(self.values[-3:] if self.random.random() < 0.7 else self.values)

    def new(self):
        terms = tuple(self.random.choices(TERMS, k=self.random.choice(SIZES)))
        return bring_in(terms), terms

    def term(self):
        term = self.random.choice(TERMS)
        return items_of(bring_in((term,)))[0], term

    def part(self):
        whole, terms = self.pick()
        vector, low, _ = self.random.choice([flat, with_ends])(whole)
        cuts = [0, len(terms), min(1, len(terms)), self.random.randint(0, len(terms))]
        start, stop = sorted(self.random.sample(cuts, 2))
        return (vector, low + start, low + stop), terms[start:stop]

    def kept(self):
        whole, terms = self.part()
        return sequences.kept(*whole), terms

    def join(self):
        (first, left), (second, right) = self.pick(), self.pick()
        return sequences.join(self.run, first, second), left + right

    def push_left(self):
        (item, term), (whole, terms) = self.term(), self.pick()
        return sequences.push_left(self.run, item, *whole), (term, *terms)

    def push_right(self):
        (item, term), (whole, terms) = self.term(), self.pick()
        return sequences.push_right(self.run, *whole, item), (*terms, term)

    def concat(self):
        item, term = self.term()
        parts = [([item], (term,)), self.pick(), self.pick(), self.new()]
        self.random.shuffle(parts)
        wholes, terms = zip(*parts, strict=True)
        return sequences.concat(self.run, *wholes), sum(terms, ())

    def surround(self):
        (a, first), (b, second), (middle, terms) = self.part(), self.part(), self.pick()
        item, term = self.term()
        before, after = [item, sequences.held(*a)], [item, sequences.held(*b)]
        whole = sequences.surround(self.run, before, middle, after)
        return whole, (term, *first, *terms, *second, term)


OPERATIONS = [Pool.new, Pool.part, Pool.kept, Pool.concat, Pool.surround]
OPERATIONS += [Pool.join, Pool.push_left, Pool.push_right] * 2


@pytest.mark.parametrize("seed", range(15))
def test_no_range_ever_changes(seed):
    pool = Pool(seed)
    for _ in range(200):
        whole, terms = pool.random.choice(OPERATIONS)(pool)
        assert whole[2] - whole[1] == len(terms)
        if len(terms) <= 12 * SHORT:
            pool.values.append((whole, terms))
        if pool.random.random() < 0.1:  # Looking forces, so most are left deferred until the end.
            (one, first), (other, second) = pool.pick(), pool.pick()
            assert sequences.same_terms(one, other) == (first == second)
            assert sequences.same_terms(one, bring_in(first))
    pool.random.shuffle(pool.values)
    for whole, terms in pool.values * 2:  # Forcing one must not spoil another.
        assert bring_out(items_of(whole)) == terms


def test_empty_operands_and_adjacent_ranges_are_free():
    run, vector = Pool(0).run, list(range(10 * SHORT))
    left, right = (vector, 1, 3 * SHORT), (vector, 3 * SHORT, 9 * SHORT)
    assert sequences.join(run, NOTHING, left) is sequences.join(run, left, NOTHING) is left
    joined = sequences.join(run, left, right)
    assert joined[0] is vector and joined[1:] == (1, 9 * SHORT)


@pytest.mark.parametrize("sides", ["left", "right", "left right"])
def test_growth_at_either_end_copies_each_term_a_few_times(sides):
    run, whole, copied = Pool(0).run, NOTHING, 0
    for term in range(3000):
        for side in sides.split():
            old = whole[0]
            if side == "left":
                whole = sequences.push_left(run, term, *whole)
            else:
                whole = sequences.push_right(run, *whole, term)
            whole = flat(whole)
            copied += 0 if whole[0] is old else whole[2] - whole[1]
    assert copied < 5 * (whole[2] - whole[1])


def test_seek_finds_each_place_within_the_range():
    assert list(sequences.seek(list("abaabca"), 1, 6, "a")) == [2, 3]

"""Changing a value at its ends copies as few terms at any size, and leaves old versions whole."""

import random

import pytest

from refalpy import evaluate, loads
from refalpy.engine.vector.runtime import sequences
from refalpy.engine.vector.runtime.natives import flat, with_ends
from refalpy.engine.vector.runtime.run import Run
from refalpy.engine.vector.runtime.terms import bring_in, items_of

STEPS = {
    "the top, at the right": "e.X s.A = e.X <Add s.A 1>",
    "the top, at the left": "s.A e.X = <Add s.A 1> e.X",
    "both ends": "s.A e.X s.B = <Add s.B 1> e.X <Add s.A 1>",
    "several": "s.A s.B s.C e.X = <Add s.B 1> s.C s.A e.X",
    "growing at the left": "s.A e.X = <Add s.A 1> <Add s.A 2> e.X",
    "growing at the right": "e.X s.A = e.X <Add s.A 1> <Add s.A 2>",
    "shrinking": "e.X s.A s.B = e.X <Add s.A 1>",
    "a queue": "s.A e.X = e.X <Add s.A 1>",
    "a queue, backwards": "e.X s.A = <Add s.A 1> e.X",
    "long swings": "e.X = <Push 120 <Pop 120 e.X>>",
    "in brackets": "e.X = <Open <Top (e.X)>>",
    "in a condition": "e.X, e.X : e.Y s.A, e.Y 7 : e.Z s.B s.C = e.Z s.C <Add s.A 1>",
    "in the store": "s.A e.X = <Br 'S=' <Add s.A 1> e.X> <Dg 'S'>",
    "with the old version held": "e.X = <Both (e.X) <Top (e.X)>>",
}
PROGRAM = """
$ENTRY Go {{ 0 (e.X) = e.X; s.N (e.X) = <Go <Sub s.N 1> (<Step e.X>)>; }}
Step {{ {}; }}
Pop {{ 0 e.X = e.X; s.N s.A e.X = <Pop <Sub s.N 1> e.X>; }}
Push {{ 0 e.X = e.X; s.N e.X = <Push <Sub s.N 1> s.N e.X>; }}
Top {{ (e.X s.A) = (e.X <Add s.A 1>); }}
Open {{ (e.X) = e.X; }}
Both {{ (e.Old s.A) (e.New s.B) = e.New <Sub <Add s.B s.B> s.A>; }}
"""


@pytest.mark.parametrize("name", STEPS)
def test_a_long_value_is_not_copied_for_each_step(name, monkeypatch):
    # Every copy of more than a few terms is charged to the run, at three terms to a node.
    copied, size, rounds = [], 3000, 10 if name == "long swings" else 200
    call = loads(PROGRAM.format(STEPS[name])).Go[rounds, list(range(size))]
    monkeypatch.setattr(Run, "charge", lambda run, nodes: copied.append(3 * nodes))
    assert evaluate(call, engine="vector") == evaluate(call)
    assert sum(copied) <= 3 * size


@pytest.mark.parametrize("seed", range(5))
def test_every_version_of_a_deque_stays_as_it_was(seed):
    chance, run = random.Random(seed), Run(1 << 62, 1 << 62, None)
    terms = tuple(range(300))
    versions = [(bring_in(terms), terms)]
    for step in range(1500):
        if step % 250 == 0:
            lefts, most_popped = chance.choice([0, 0.5, 1]), chance.choice([1, 10, 40])
        whole, terms = versions[-1] if chance.random() < 0.99 else chance.choice(versions)
        vector, low, high = (with_ends if chance.random() < 0.998 else flat)(whole)
        for index in (0, len(terms) - 1, chance.randrange(len(terms)))[: 2 + (step % 50 == 0)]:
            assert vector[low + index] == terms[index]
        count = min(chance.randint(0, most_popped), len(terms) - 1)
        if chance.random() < 0.5:
            whole, terms = (vector, low + count, high), terms[count:]
        else:
            whole, terms = (vector, low, high - count), terms[: len(terms) - count]
        new = tuple(chance.choices(range(1000), k=chance.choice([1, 2, 30])))
        if chance.random() < 0.5:
            is_left = chance.random() < lefts
            pushed = (step, *whole) if is_left else (*whole, step)
            whole = (sequences.push_left if is_left else sequences.push_right)(run, *pushed)
            terms = (step, *terms) if is_left else (*terms, step)
        elif chance.random() < lefts:
            whole, terms = sequences.join(run, bring_in(new), whole), new + terms
        else:
            whole, terms = sequences.join(run, whole, bring_in(new)), terms + new
        versions.append((sequences.kept(*whole), terms))
    for whole, terms in versions[::7]:
        assert tuple(sequences.read_only(whole)) == terms == tuple(items_of(whole))

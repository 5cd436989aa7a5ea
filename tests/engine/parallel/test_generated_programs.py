"""With every pure call sent to a worker, generated programs end as they do in a sequential run."""

import pickle
import random
from concurrent.futures import Executor, Future

import pytest
from parallel_runs import Recording, ending, heavy
from strategies import write_program
from test_against_reference import assert_same, run_reference

from refalpy import compiled
from refalpy.engine.parallel import driver, slices
from refalpy.engine.parallel import speculator as speculator
from refalpy.model.tree import END, Begin, flatten

SEEDS = range(120 if compiled else 20)


class AtOnce(Executor):
    """Real workers are too slow for such small calls: the run would take most of them back."""

    def __init__(self, carry):
        self.carry = carry

    def submit(self, function, order):
        future = Future()
        future.set_result(function(self.carry(order)))
        return future


@pytest.fixture(autouse=True)
def everything_is_sent(monkeypatch):
    monkeypatch.setattr(speculator.Speculator, "_try", lambda self, call: None)
    monkeypatch.setattr(slices.Sliced, "run_slice", lambda self: self.run(1))
    monkeypatch.setattr(driver._Leader, "is_time_to_scan", lambda self: True)


def generated_runs():
    for seed in SEEDS:
        program = write_program(random.Random(seed))
        entry = program.functions[-1]
        cheap = [each for each in program.arguments if run_reference(entry, each)[1] < 60]
        calls = [(Begin(entry), *flatten(argument), END) for argument in cheap[:4]]
        yield seed, tuple(token for call in calls for token in call)


@pytest.mark.parametrize("way", ["shared", pytest.param("pickled", marks=heavy), "threads"])
@pytest.mark.filterwarnings("error:calls of .* stay local")
def test_result_steps_and_error(way, thread_pool):
    inner = {
        "shared": AtOnce(lambda order: order),
        "pickled": AtOnce(lambda order: pickle.loads(pickle.dumps(order))),
        "threads": thread_pool,
    }[way]
    sent = 0
    for seed, tokens in generated_runs():
        executor = Recording(inner)
        expected, actual = ending(tokens), ending(tokens, executor)
        assert actual[1:] == expected[1:], f"seed {seed}"
        assert_same(actual.value or (), expected.value or ())
        sent += len(executor.orders)
    assert sent > len(SEEDS) // 2

"""Threads, tasks and callbacks that share what a run uses."""

import asyncio
import contextvars
import gc
import io
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import refalpy
from refalpy import (
    Box,
    Call,
    Environment,
    Function,
    Process,
    R,
    RecognitionImpossible,
    RefalError,
    ShapeError,
    evaluate,
    loads,
    matches,
    primitive,
)
from refalpy.library import Br, Dg, Dgall, ExistFile, Prout, Ptr
from refalpy.vars import e_, e_1, s_x

ENGINES = ["machine", "vector"]
ROUNDS = 3000 if refalpy.compiled else 150
STORE = loads("""
$ENTRY Churn { 0 e.X = ; s.N e.X = <Br 'k=' e.X> <Dg 'k'> <Churn <- s.N 1> e.X>; }
$ENTRY Mixed {
  = ;
  0 e.Rest = <Br 'k=' ('abc')> <Mixed e.Rest>;
  1 e.Rest = <Dg 'k'> <Mixed e.Rest>;
  2 e.Rest = <Cp 'k'> <Mixed e.Rest>;
  3 e.Rest = <Rp 'k=' ('abc')> <Mixed e.Rest>;
  4 e.Rest = <Values <Dgall>> <Mixed e.Rest>;
}
Values { = ; ('k=' t.Value) e.Rest = t.Value <Values e.Rest>; }
$ENTRY Adder { s.N = { s.X = <+ s.X s.N> } }
""")


@pytest.fixture(autouse=True)
def eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


def in_threads(work, count=8):
    with ThreadPoolExecutor(count) as pool:
        futures = [pool.submit(contextvars.copy_context().run, work, n) for n in range(count)]
        return [future.result() for future in futures]


@pytest.mark.parametrize("engines", [["machine"], ["vector"], ENGINES])
def test_threads_that_share_a_store_dig_each_buried_value_once(engines):
    def work(n):
        return evaluate(STORE.Churn[ROUNDS, [n, "abc"]], engine=engines[n % len(engines)])

    with Environment():
        dug = [term for result in in_threads(work) for term in result]
        assert Dgall() == ()
    assert sorted(dug) == [(n, *"abc") for n in range(8) for _ in range(ROUNDS)]


def test_a_random_mix_of_the_stores_functions_gives_only_whole_values():
    def work(seed):
        actions = random.Random(seed).choices(range(5), [8, 8, 4, 4, 1], k=ROUNDS)
        return evaluate(STORE.Mixed.call(*actions), engine=ENGINES[seed % 4 == 0])

    with Environment():
        assert {term for result in in_threads(work) for term in result} == {tuple("abc")}


def test_a_finalizer_may_use_the_store_in_the_middle_of_a_run():
    taken = []

    def collect(phase, info):
        taken.extend(Dg("k"))

    thresholds = gc.get_threshold()
    with Environment():
        Dg("k")
        gc.callbacks.append(collect)
        gc.set_threshold(1)
        try:
            result = STORE.Churn(100, [[1], [2]])
        finally:
            gc.set_threshold(*thresholds)
            gc.callbacks.remove(collect)
    assert {*result, *taken} == {((1,), (2,))}


def test_a_keys_comparison_may_empty_the_store():
    class Key:
        def __eq__(self, other):
            Dgall()
            return True

    with Environment():
        Br(Key(), "=", 1), Br(Key(), "=", 2)
        assert Dg(Key()) == (2,)
        assert Dgall() == ()


def test_threads_lose_nothing_that_they_put_in_a_box():
    box = Box()

    def work(n):
        taken = []
        for _ in range(ROUNDS // 10):
            Ptr(box, n)
            taken += box()
        return taken

    assert sorted(n for taken in in_threads(work) for n in taken) == sorted(
        list(range(8)) * (ROUNDS // 10)
    )


def test_threads_cannot_read_a_process_that_another_is_running():
    process = Process(STORE.Churn[ROUNDS // 10, 7])

    def work(n):
        while process.state is not refalpy.State.DONE:
            try:
                process.run(3) if n % 2 else (process.view, process.leading, process.step())
            except RefalError as error:
                assert "in the middle of a step" in str(error)

    in_threads(work, 4)
    assert process.result == (7,) * (ROUNDS // 10)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("after_the_block", [False, True])
def test_a_task_that_outlives_its_run_keeps_the_streams_and_the_rights(engine, after_the_block):
    output, tasks = io.StringIO(), []

    async def later():
        evaluate(Prout["late"], engine=engine)
        with pytest.raises(RecognitionImpossible, match="withheld"):
            evaluate(ExistFile["x"], engine=engine)

    @primitive
    def Spawn():
        tasks.append(asyncio.create_task(later()))

    async def main():
        with Environment(stdout=output, allow_files=False):
            evaluate(Spawn[()], engine=engine)
            if not after_the_block:
                await tasks[0]
        await tasks[0]

    asyncio.run(main())
    assert output.getvalue() == "late\n"


@pytest.mark.parametrize("engine", ENGINES)
def test_work_that_outlives_a_plain_run_does_not_see_its_store(engine):
    contexts = []
    Keep = primitive(lambda: contexts.append(contextvars.copy_context()))
    evaluate(R(Br["k=abc"], Keep[()]), engine=engine)
    assert contexts[0].run(evaluate, R(Dg["k"], Br["k=x"], Dg["k"]), engine=engine) == ("x",)


def test_a_thread_keeps_the_store_of_a_run_that_ends_before_it():
    begun, ended, results = threading.Event(), threading.Event(), []
    Wait = primitive(lambda: (begun.set(), ended.wait(), None)[-1])
    work = R(Br["j=1"], Wait[()], Dg["k"], Dg["j"])
    threads = []

    @primitive
    def Spawn():
        run = contextvars.copy_context().run
        threads.append(threading.Thread(target=lambda: results.append(run(evaluate, work))))
        threads[0].start()
        begun.wait()

    evaluate(R(Br["k=abc"], Spawn[()]))
    ended.set()
    threads[0].join()
    assert results[0].text == "abc1"


def test_a_search_keeps_the_rights_under_which_it_was_made():
    with Environment(allow_files=False):
        found = matches(R(e_, s_x, e_).where(ExistFile[s_x], e_1), "ab")
    with pytest.raises(RecognitionImpossible, match="withheld"):
        next(found)


@pytest.mark.parametrize("argument", [(), (5,), ("a",), (object(),), ([1],)])
def test_a_closures_function_refuses_a_call_without_the_closure(argument):
    with pytest.raises(RecognitionImpossible):
        STORE.Adder(1).value.function(*argument)


@pytest.mark.parametrize("part", [slice(1, None), slice(None, -1), slice(None, 2)])
def test_a_call_whose_brackets_do_not_pair_off_is_refused(part):
    broken = Call(Prout[[1]].tokens[part])
    with pytest.raises(ShapeError, match="do not pair off"):
        evaluate(broken)
    with pytest.raises((ShapeError, IndexError)):
        Function("F").define(R(e_) ^ broken)([2])

"""`Step` counts conditions and blocks as Refal-5's compilers do. Nothing else counts them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from refalpy import Process, evaluate, loads


def by_process(call):
    process = Process(call)
    process.run()
    return process.result


@pytest.mark.parametrize(
    "run", [evaluate, lambda call: evaluate(call, engine="vector"), by_process]
)
@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("= <Step>", 1),
        (", : = <Step>", 2),
        (", <Step> : s.N = s.N", 1),
        (", 'ab' : e.X, e.X : s.1 s.2 = <Step>", 3),
        (", 1 : 2 = 0; = <Step>", 2),
        (", 1 : { 2 = 0; s.1, s.1 : { 1 = <Step> } }", 3),
        (", 'abc' : e.1 s.X e.2, s.X : 'c' = <Step>", 5),
        (", <Add 1 2> : 3 = <Step>", 3),
        (", <Add 4294967295 2> : e.Long = <Step>", 3),
        ("= 1 : s.1 = <Step>", 2),
    ],
)
def test_each_condition_and_block_counts_each_time(body, count, run):
    assert run(loads(f"$ENTRY Go {{ {body}; }}").Go[()]).value == count


def test_limits_and_processes_count_only_calls():
    go = loads("$ENTRY Go { , 'abc' : e.1 s.X e.2, s.X : 'c' = ; }").Go
    process = Process(go[()])
    process.run()
    assert process.steps == 1
    assert evaluate(go[()], max_steps=1) == ()


def test_the_conditions_that_workers_meet_count_too():
    go = loads("""
        $ENTRY Go { = <Down 30000> <Down 30000> <Down 30000> <Step>; }
        Down { s.N, s.N : { 0 = ; s.1 = <Down <Sub s.N 1>>; }; }
    """).Go
    with ThreadPoolExecutor(2) as pool:
        assert evaluate(go[()], executor=pool).value == 1 + 3 * (2 * 30001 + 30000)

"""No stage is quadratic in a program's size. Bytes are counted, and nothing is timed."""

import runpy
import sys
import tracemalloc
from pathlib import Path

import pytest

from refalpy import W, loads
from refalpy.engine.machine.compiler import liveness, scope
from refalpy.model import bound_names, checks
from refalpy.source import lint, module, parser, rasl

SHAPES = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/programs/shapes.py"))


@pytest.fixture(autouse=True)
def sharing_starts_early(monkeypatch):
    monkeypatch.setattr(scope, "CROWDED", 16)
    monkeypatch.setattr(bound_names, "MOST_COPIED", 16)


def allocated(work, watches_calls):
    """Add up the rises in memory between Python's calls, since a copy may soon be freed again."""
    total = latest = 0

    def note(*event):
        nonlocal total, latest
        now, peak = tracemalloc.get_traced_memory()
        tracemalloc.reset_peak()
        total, latest = total + max(peak - latest, 0), now

    tracemalloc.start()
    sys.setprofile(note if watches_calls else None)
    try:
        work()
        note()
    finally:
        sys.setprofile(None)
        tracemalloc.stop()
    return total


def costs(text, argument):
    options = module.Options()
    parsed, program, results = parser.parse_module(text, "f.ref", options), loads(text), []
    stages = {
        "load": lambda: loads(text),
        "check": lambda: lint.warnings_of(parsed),
        "faults": lambda: list(checks.faults(parsed.functions["Go"].sentences)),
        "write": lambda: rasl.write_modules([parsed], options),
        "run": lambda: results.append(program.Go(*argument).value),
    }
    found = {stage: allocated(work, stage != "run") for stage, work in stages.items()}
    assert results == [W.Done]
    return found


def test_four_times_the_program_allocates_about_four_times_as_much():
    shape = SHAPES["variables_round_a_table"]
    costs(*shape(2))  # Whatever is imported or compiled once is now behind.
    small, large = costs(*shape(50)), costs(*shape(200))
    growth = {stage: large[stage] / small[stage] for stage in small}
    assert max(growth.values()) < 5.5, growth


def test_a_condition_reads_only_so_many_of_those_after_it(monkeypatch):
    read = []
    free_names = liveness.free_names
    monkeypatch.setattr(liveness, "MOST_CONDITIONS_AHEAD", 5)
    monkeypatch.setattr(liveness, "free_names", lambda rest: read.append(rest) or free_names(rest))
    conditions = " ".join(f", <Same e.{number}> : e.{number + 1}" for number in range(30))
    program = loads(f"$ENTRY Go {{ e.0 {conditions} = e.30; }} Same {{ e.X = e.X; }}")
    assert program.Go("abc").text == "abc" and len(read) == 5


def test_a_sentence_does_not_see_what_its_neighbour_bound():
    variables = " ".join(f"s.{number}" for number in range(40))
    block = "s.Own 1 = First; s.Other s.Own, s.Own : s.39 = s.Other; e.Own, s.0 : { s.1 = Same; };"
    go = loads(f"$ENTRY Go {{ {variables} e.X, e.X : {{ {block} }}; }}").Go
    assert go(*[0] * 39, 7, 5, 7).value == 5
    assert go(*[0] * 39, 7, 5, 8).value == W.Same


def test_bound_names_are_shared_and_never_change():
    outer = bound_names.BoundNames(map(str, range(40)))
    one, other = outer.adding(["a", "0"]).adding(["b"]), outer.adding(["c"])
    assert sorted(one) == sorted([*outer, "a", "b"])
    assert "39" in other and "c" in other and "a" not in other and "c" not in outer

"""The cache of compiled code changes no result, whatever has happened to it."""

import os
import random
import runpy
import sys
from pathlib import Path

import pytest
from refal5 import cases

from refalpy.engine.machine.compiler import functions
from refalpy.source import parser
from refalpy.source.cache import code, folder

LARGE = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/programs/large.py"))["write"]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs owners and modes")

BRANCHES = """\
$SWAP Counter;
$ENTRY Go { = <Prout <Pick <Arg 1>>>; }
Pick {
  'table' = <Table A> <Table 1> <Table 1.0> <Table True> <Table 'x'> <Table 4294967295>;
  'zeros' = 0.0 -0.0 0 4095 4096 8192 268435455 268435456 '😀' False
    'a text that is long enough to be kept whole';
  'box' = <Counter 1> <Counter 2> <Type 'a'> <Mu Table A> <Up '*'((Table) 1)>;
  'closure' e.X = <Apply { e.Y = e.X e.Y { = e.X; }; }>;
  'same' e.X = <Same <Plain 1> <Plain '-' 1> <Plain 4294967295>>;
  'block' e.X, e.X : { 'a' e.Y, e.Y : { 'b' = Deep; 'c' = <Add 1 2>; }; 'z' = Shallow; };
  'nested' = <Apply { 1 = 2; }>;
  'call' = <Table Missing>;
  'enum' = <Empty>;
  'refused' = <Div 1 0>;
}
$ENUM Empty;
Table { A = 1; 1 = 2; 1.0 = 3; True = 4; 'x' = 5; 4294967295 = 6; }
Apply { s.F = <s.F 'given'>; }
Plain { s.N = <Second (<Add s.N 1>) { = ; }>; e.Other = ; }
Second { t.1 s.2 = s.2; }
Same { s.F s.F = Same; e.Other = Different; }
"""
# Runs in one process hand on their memory, and only one of them warns that it is slow.
VARYING = ("seconds: ", "nodes allocated: ", "refalpy: warning: refalpy's machine is not")
CHOICES = ["table", "zeros", "box", "closure1", "same", "blockab", "blockac", "blockz"]
CHOICES += ["blockaq", "blockq", "nested", "call", "enum", "refused", "?"]  # These fail.


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("REFALPY_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def run(command, monkeypatch):
    """Give the outcome without its seconds. `run.was_warm` tells if all came from the cache."""

    def watch(module, name):
        def watched(*arguments):
            call.was_warm = False
            return original(*arguments)

        original = getattr(module, name)
        monkeypatch.setattr(module, name, watched)

    def call(*words, **options):
        call.was_warm = True
        status, out, err = command("run", "--stats", *words, **options)
        return status, out, [line for line in err.split("\n") if not line.startswith(VARYING)]

    watch(parser, "read_any")
    watch(functions, "function_code")
    return call


def says(text):
    return f"$ENTRY Go {{ = <Prout '{text}'>; }}"


@pytest.mark.parametrize("case", cases.program_cases(), ids=lambda case: case.name)
def test_a_recorded_program_runs_warm_as_it_does_cold(case, run):
    cold = run(*case.paths, stdin=case.stdin)
    assert not run.was_warm
    assert run(*case.paths, stdin=case.stdin) == cold
    assert run.was_warm or case.exit is None  # A failure quotes the source.
    assert cold[1].encode() == case.stdout


@pytest.mark.parametrize("seed", range(3))
def test_later_runs_add_their_code_and_fail_in_the_same_words(seed, run, write):
    write("a.ref", BRANCHES)
    wanted = {choice: run("--no-cache", "a", "--", choice) for choice in CHOICES}
    assert [status for status, _, _ in wanted.values()] == [0] * 8 + [101] * 7
    assert wanted["same"][1] == "Same \n"
    for is_known in (False, True):
        for choice in random.Random(seed).sample(CHOICES, len(CHOICES)):
            assert run("a", "--", choice) == wanted[choice]
            assert run.was_warm or not is_known or wanted[choice][0]


def test_processes_with_other_hashes_build_on_the_code_of_each_other(python, monkeypatch, run):
    program = LARGE(Path("large"), 24)
    lines = program.input.read_text().splitlines()
    files = [*map(str, program.files), "--"]
    for seed in range(3):
        chance = random.Random(seed)
        parts = [line.split() for line in chance.sample(lines, 18)]
        some = [[name, *chance.sample(nodes, len(nodes) // 2)] for name, *nodes in parts]
        Path("part").write_text("".join(" ".join(each) + " \n" for each in some))
        monkeypatch.setenv("PYTHONHASHSEED", str(seed))
        process = python("-m", "refalpy", "run", *files, "part", "out")
        assert process.communicate() == (b"", b"")
    for _ in range(2):
        assert run(*files, program.input, "out")[0] == 0
        assert Path("out").read_text() == program.answer
    assert run.was_warm


def test_a_second_process_allocates_what_the_first_did(python, write):
    write("a.ref", BRANCHES)
    words = "-m", "refalpy", "run", "--stats", "a", "--", "closure" + "x" * 1000
    cold, warm = (python(*words).communicate()[1].partition(b"seconds")[0] for _ in range(2))
    assert cold == warm and b"nodes allocated" in cold


def test_a_later_run_goes_on_from_the_deepest_of_a_thousand_blocks(run, write):
    deepest = "e.X, e.X : { 'a' = A; e.Y, e.Y : { 'b' = B; }; }"
    nest = "e.X, e.X : { " * 997 + deepest + " }" * 997
    write("a.ref", f"$ENTRY Go {{ = <Prout <F <Arg 1>>>; }} F {{ {nest} }}")
    assert [run("a", "--", choice)[1] for choice in "abb"] == ["A \n", "B \n", "B \n"]
    assert run.was_warm


def test_an_edit_is_seen_though_it_keeps_the_size_and_the_time(run, write):
    write("a.ref", '$INCLUDE "part";')
    for name, text in ("part.refi", "one"), ("part.refi", "two"), ("a.ref", "six"):
        os.utime(write(name, says(text)), (1, 1))
        assert run("a")[1] == run("a")[1] == text + "\n"
        assert run.was_warm


def test_a_file_that_was_missing_is_seen_when_it_comes_and_goes(run, write):
    write("sub/a.ref", '$INCLUDE "part";')
    write("part.refi", says("far"))
    assert run("sub/a")[1] == "far\n"
    write("sub/part.refi", says("near"))
    assert run("sub/a")[1] == "near\n"
    os.remove("sub/part.refi")
    os.remove("part.refi")
    assert "cannot find part to include" in run("sub/a")[2][0]


def test_a_program_that_overwrites_its_source_goes_on_as_it_was_loaded(run, write):
    spoil = "'yes' = <Open 'w' 1 'a.ref'> <Close 1> <Then>; e.No = ;"
    write("a.ref", f"$ENTRY Go {{ = <If <Arg 1>>; }} If {{ {spoil} }} Then {{ = <Prout 1>; }}")
    run("a")
    assert run("a", "--", "yes")[:2] == (0, "1 \n")


def test_options_and_the_build_are_part_of_the_key(run, write, monkeypatch, tmp_path):
    write("a.ref", "$ENTRY Go { = <Prout <Lenw 'я'>>; }")
    assert [run(*flags, "a")[1] for flags in ([], ["--bytes"])] == ["1 я\n", "2 я\n"]
    monkeypatch.setattr(code, "BUILD_FOLDERS", [*code.BUILD_FOLDERS, tmp_path / "more"])
    for text in "1", "22":
        write("more/compiler.py", text)
        assert [run("a") and run.was_warm for _ in range(2)] == [False, True]


def test_the_build_covers_each_module_that_compiling_imports():
    folders = {Path(code.PACKAGE, each) for each in code.BUILD_FOLDERS}
    assert {Path(each.__file__).parent for each in (parser, functions, code)} < folders


def test_a_warning_is_printed_again(run, write):
    write("a.ref", says("hi"))
    write("data.txt", "")
    cold = run("a", "data.txt")
    assert "data.txt defines nothing" in cold[2][0]
    assert run("a", "data.txt") == cold and run.was_warm


def test_a_damaged_entry_is_replaced(run, write, cache):
    write("a.ref", says("hi"))
    wanted = run("a")
    (entry,) = cache.iterdir()
    whole = entry.read_bytes()
    spots = range(0, len(whole), len(whole) // 25)
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in spots]
    for damaged in [*(whole[:at] for at in spots), *flipped, whole + b"\0"]:
        entry.write_bytes(damaged)
        assert run("a") == wanted and not run.was_warm
    assert run("a") == wanted and run.was_warm


def test_swapped_entries_are_not_used(run, write, cache):
    for name in "ab":
        run(write(f"{name}.ref", says(name)))
    one, two = cache.iterdir()
    contents = one.read_bytes(), two.read_bytes()
    two.write_bytes(contents[0])
    one.write_bytes(contents[1])
    assert [run(name)[1] for name in "ab"] == ["a\n", "b\n"]


def test_code_that_the_compiler_would_not_give_again_is_not_built_on(run, write, monkeypatch):
    write("a.ref", BRANCHES)
    run("a", "--", "table")
    write_code = functions.function_code
    monkeypatch.setattr(functions, "function_code", lambda f, _, stuck: write_code(f, 0, stuck))
    status, _, errors = run("a", "--", "blockz")
    assert status == 1 and "it is removed, so run again" in "".join(errors)
    assert run("a", "--", "blockz")[0] == 0


@posix_only
def test_only_private_files_are_made_and_used(run, write, cache, monkeypatch):
    wanted = run(write("a.ref", says("hi")))
    (entry,) = cache.iterdir()
    assert (cache.stat().st_mode & 0o777, entry.stat().st_mode & 0o777) == (0o700, 0o600)
    entry.chmod(0o620)
    assert run("a") == wanted and not run.was_warm
    entry.rename("elsewhere")
    entry.symlink_to(Path("elsewhere").absolute())
    assert run("a") == wanted and not run.was_warm
    entry.unlink()
    os.mkfifo(entry)
    assert run("a") == wanted and not run.was_warm
    assert run("a") == wanted and run.was_warm
    with monkeypatch.context() as patch:
        patch.setattr(os, "geteuid", lambda: entry.stat().st_uid + 1)
        assert run("a") == wanted and not run.was_warm
    cache.chmod(0o777)
    assert run("a") == wanted and not run.was_warm


def test_a_folder_that_cannot_be_written_changes_nothing(run, write, cache, monkeypatch):
    def refuse(*arguments):
        raise PermissionError  # The mode alone would not stop root.

    write("a.ref", BRANCHES)
    run("a", "--", "table")
    before = {each: each.read_bytes() for each in cache.iterdir()}
    cache.chmod(0o500)
    monkeypatch.setattr(os, "replace", refuse)
    monkeypatch.setattr(os, "utime", refuse)
    assert run("a", "--", "table") and run.was_warm
    assert run("a", "--", "box") == run("--no-cache", "a", "--", "box")
    assert {each: each.read_bytes() for each in cache.iterdir()} == before
    cache.chmod(0o700)
    monkeypatch.setenv("REFALPY_CACHE_DIR", "a.ref/under-a-file")
    assert run("a", "--", "box")[0] == 0


def test_writers_at_one_time_leave_one_whole_entry(run, write, python, cache):
    write("a.ref", BRANCHES)
    wanted = {choice: run("--no-cache", "a", "--", choice) for choice in CHOICES[:4]}
    started = [python("-m", "refalpy", "run", "a", "--", choice) for choice in wanted]
    assert [each.communicate()[0].decode() for each in started] == [w[1] for w in wanted.values()]
    assert len(list(cache.iterdir())) == 1
    assert {choice: run("a", "--", choice) for choice in wanted} == wanted


def test_it_can_be_switched_off(run, write, cache, monkeypatch):
    run("--no-cache", write("a.ref", says("hi")))
    assert not cache.exists()
    run("a")
    monkeypatch.setenv("REFALPY_NO_CACHE", "1")
    assert run("a")[1] == "hi\n" and not run.was_warm


@pytest.mark.parametrize(("limit", "most"), [("MOST_ENTRIES", 2), ("MOST_BYTES", 2.5)])
def test_the_entries_unused_for_longest_make_room(limit, most, run, write, cache, monkeypatch):
    for name in "ab":
        run(write(f"{name}.ref", says(name)))
    for entry in cache.iterdir():
        os.utime(entry, (1, 1))
    monkeypatch.setattr(folder, limit, most * (entry.stat().st_size if "BYTES" in limit else 1))
    os.utime(write("cache/not-ours", ""), (0, 0))
    run("a")
    run(write("c.ref", says("c")))
    assert [run(name) and run.was_warm for name in "acb"] == [True, True, False]
    assert (cache / "not-ours").exists()


@posix_only
def test_the_usual_folder(monkeypatch):
    monkeypatch.delenv("REFALPY_CACHE_DIR")
    monkeypatch.setenv("HOME", "/home/user")
    monkeypatch.setenv("XDG_CACHE_HOME", "/caches")
    assert folder.cache_folder() == "/caches/refalpy"
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    assert folder.cache_folder().startswith("/home/user/")

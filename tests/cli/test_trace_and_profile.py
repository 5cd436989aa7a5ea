"""`run --trace` and `run --profile`."""

import re

import pytest

PROGRAM = "$ENTRY Go { = <Prout <F 1>> <G> } F { s.1, <Add s.1 1> : s.2 = s.2 } G { = }"
HEADER = "calls        steps       copied  function\n"
WAYS = [["--trace"], ["--profile"], ["--trace", "--profile"]]


def test_a_trace_is_in_order_with_the_output(command, write):
    assert command("run", "--trace", write("a.ref", PROGRAM), merge=True).out.splitlines() == [
        "     1  <Go> → <Prout <F 1>> <G>  (sentence 1 of 1)",
        "     2    <Add 1 1> → 2",
        "     3  <F 1> → 2  (sentence 1 of 1)",
        "2 ",
        "     4  <Prout 2> → nothing",
        "     5  <G> → nothing  (sentence 1 of 1)",
    ]


def test_long_values_are_cut(command, write):
    write("a.ref", "$ENTRY Go { = <F (<Card>)> } F { t.1 = t.1 t.1 }")
    code, _, err = command("run", "--trace", "a", stdin="x" * 50_000)
    assert (code, err.count("…")) == (0, 3)
    assert len(err) < 500


def test_a_trace_of_bytes_is_text(command, write):
    write("a.ref", "$ENTRY Go { = 'я' }")
    assert r"→ '\xD1\x8F'" in command("run", "--trace", "--bytes", "a").err


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("source", "limit"),
    [
        *((PROGRAM, f"--max-steps {n}") for n in (0, 1, 2, 3, 4, 5, 10**30)),
        (PROGRAM, "--max-nodes 0"),
        ("$ENTRY Go { = <Prout 1> <Exit 7> }", ""),
        ("$ENTRY Go { = <Prout <Div 1 0>> }", ""),
        ("$ENTRY Go { = <Open 'r' 1 'a.ref'> }", "--no-files"),
        ("$ENTRY Go { , <Go> : e.1 = }", "--max-steps 50"),
        ("$ENTRY Go { = <F 1> } F { e.1 = <F e.1 e.1> }", "--max-nodes 5000"),
    ],
)
def test_a_stepped_run_ends_as_a_plain_one(command, write, way, source, limit):
    words = "run", write("a.ref", source), "--stats", *limit.split()
    plain, stepped = command(*words), command(*words, *way)
    assert stepped[:2] == plain[:2]
    assert (HEADER in stepped.err) == ("--profile" in way)
    # A plain run counts fused steps together, so it may pass a limit by more.
    steps = r"steps: \d+" if plain.code == 102 else r"(steps: \d+)"
    ending = re.compile(rf"^{steps}\n.*seconds: \S+\n(.*)", re.MULTILINE | re.DOTALL)
    assert ending.findall(stepped.err) == ending.findall(plain.err) != []


def test_a_profile_counts_each_function(command, write):
    write("a.ref", "$ENTRY Go { = <F 1 2 3> } F { s.1 e.2 = <F e.2> }")
    rows = [line.split() for line in command("run", "--profile", "a").err.splitlines()[1:3]]
    assert rows == [["4", "3", "0", "F"], ["1", "1", "0", "Go"]]

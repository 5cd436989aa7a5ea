"""A bad file gives a clear error, and a changed one that still loads runs safely."""

import io
import os
import random
import struct
import zlib
from collections import Counter
from pathlib import Path

import pytest

from refalpy import Environment, RefalError, SourceError, evaluate
from refalpy.model.callees import RuleSet
from refalpy.model.checks import faults
from refalpy.source.linker import link
from refalpy.source.module import MOST_BLOCKS, Options
from refalpy.source.rasl import MAGIC, disassemble, read_modules, write_modules
from refalpy.source.rasl import format as container
from refalpy.source.rasl.format import FORMS, pack_numbers, unpack_numbers

GOOD = (Path(__file__).parent / "version1.rasl").read_bytes()
BODY = GOOD[16:-4]
MUTANTS = 30_000 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 600


def framed(body, version=1, flags=0):
    data = MAGIC + struct.pack("<HHI", version, flags, len(body)) + body
    return data + struct.pack("<I", zlib.crc32(data))


NAMES = ["a.ref", "F", "e.1", "e.2", "s.1", "e._", "x.1", ""]
WORDS = {name: [code] for code, (name, _) in FORMS.items()}
WORDS |= {"sentence": [1, 0, 1, 1], "closure": [57, 1, 0, 1, 1]}
WORDS |= {name: [index] for index, name in enumerate(["e.1", "e.2", "s.1", "e._", "e.1^"])}
TABLES = {
    "functions": "1  0 1 0 1 1",
    "entries": "1  1",
    "symbols": "1  0 7",
    "variables": "5  2 0  3 0  4 0  5 0  2 1",
}


def assembled(code="empty 0 return", **tables):
    """Make a file whose entry F has this one sentence, without the writer's help."""
    text = " ".join(["1 0 0", *(TABLES | tables).values(), "sentence", code, "stop"])
    names = [number for name in NAMES for number in (len(name), *map(ord, name))]
    rest = [number for word in text.split() for number in WORDS.get(word) or [int(word)]]
    return framed(pack_numbers([len(NAMES), *names, *rest]))


def complaint(data):
    with pytest.raises(SourceError) as caught:
        read_modules(data, "bad.rasl")
    assert caught.value.file == "bad.rasl"
    return str(caught.value)


def test_any_order_of_matching_is_accepted():
    data = assembled("symbol_right 0 0 bind_left 0 s.1 closed 0 e.1 splice e.1 copy s.1 return")
    assert link(read_modules(data, "good.rasl")).F(1, 2, 7) == (2, 1)


BAD_FILES = [
    (b"", "not a program compiled by refalpy"),
    (b"$ENTRY Go { = ; }", "not a program compiled by refalpy"),
    (GOOD.replace(b"\r\n", b"\n"), "copying it as text"),
    (GOOD.decode("utf-8", "replace").encode(), "copying it as text"),
    (GOOD + b"\n", "goes on past its end"),
    (GOOD[:-1] + bytes([GOOD[-1] ^ 1]), "checksum is wrong"),
    (framed(BODY, version=3), "format version 3"),
    (framed(BODY, version=0), "unknown version"),
    (framed(BODY, flags=2), "unknown version or flag"),
    (framed(BODY + b"\0"), "data after the last module"),
    (framed(BODY[:-1]), "an end in the middle"),
    (framed(b"\x80"), "unfinished number"),
    (framed(b"\xff" * 100), "more than 32 bits"),
    (framed(pack_numbers([2**32])), "more than 32 bits"),
    (framed(pack_numbers([2**32 - 1])), "an end in the middle"),
    (framed(pack_numbers([1, 2**32 - 1, 65])), "an end in the middle"),
    (framed(pack_numbers([1, 1, 2**32 - 1])), "outside Unicode"),
    (assembled(functions="2  0 1 0 1 1  2 1 0 1 1"), "two functions named 'F'"),
    (assembled(functions="1  3 1"), "needs the built-in function 'F'"),
    (assembled(functions="1  9 1 0 1 1"), "function of kind 9"),
    (assembled(functions="1  0 7 0 1 1"), "without a name"),
    (assembled(entries="1  0"), "entry that is not defined"),
    (assembled(symbols="1  9"), "symbol of kind 9"),
    (assembled(symbols="1  2 1 2146959360"), "not finite"),
    (assembled(variables="1  6 0"), "variable named 'x.1'"),
    (assembled(variables="1  2 2"), "2 where 0 or 1"),
]


@pytest.mark.parametrize(("data", "reason"), BAD_FILES, ids=[reason for _, reason in BAD_FILES])
def test_a_bad_file_is_refused_with_the_reason(data, reason):
    assert reason in complaint(data)


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("return", "unfinished range"),
        ("brackets_left 0 empty 0 return", "unfinished range"),
        ("empty 1 return", "never made"),
        ("brackets_left 0 empty 1 empty 1 return", "is finished"),
        ("symbol_left 0 1 empty 0 return", "past the end of its table"),
        ("empty 0 call 1 end return", "past the end of its table"),
        ("bind_left 0 e.1 empty 0 return", "cannot bind e.1"),
        ("closed 0 s.1 return", "cannot bind s.1"),
        ("open 0 e.1 closed 0 e.1 return", "cannot bind e.1"),
        ("closed 0 e.1 condition closed 0 e.1 return", "bound twice"),
        ("repeat_left 0 e.1 closed 0 e.1 return", "repeated before"),
        ("closed 0 e.1 condition repeat_left 0 e.1^ empty 0 return", "repeated before"),
        ("brackets_left 0 open 0 e.1 closed 0 e.2 empty 1 return", "opened before"),
        ("brackets_right 0 open 1 e.1 closed 1 e.2 empty 0 return", "opened before"),
        ("empty 0 copy e.1 return", "no value"),
        ("closed 0 e._ copy e._ return", "no value"),
        ("closed 0 e.1 splice e.1 copy e.1 return", "no value"),
        ("closed 0 e.1 return sentence empty 0 copy e.1 return", "no value"),
        ("empty 0 closure sentence closed 0 e.1 return stop copy e.1 return", "no value"),
        ("closed 0 e.1 splice e.1 condition empty 0 return", "may yet need"),
        ("empty 0 end return", "nothing to close"),
        ("empty 0 apply return", "without an end"),
        ("empty 0 sealed end return", "without a tag"),
        ("sealed_left 0 empty 0 empty 1 return", "without a tag"),
        ("empty 0 99 return", "instruction 99"),
        ("empty 0 return return", "where a sentence should start"),
        pytest.param("empty 0 block sentence " * (MOST_BLOCKS + 1), "nested more", id="deep"),
    ],
)
def test_ill_formed_code_is_refused_with_the_reason(code, reason):
    assert reason in complaint(assembled(code))


def test_every_cut_and_every_changed_byte_is_noticed():
    for at in range(1, len(GOOD)):
        assert "cut short" in complaint(GOOD[:at])
    for at in range(len(MAGIC), len(GOOD)):
        assert "damaged" in complaint(GOOD[:at] + bytes([GOOD[at] ^ 1 << at % 8]) + GOOD[at + 1 :])


def test_a_file_past_the_size_limit_is_neither_read_nor_written(monkeypatch):
    modules = read_modules(GOOD, "good.rasl")
    monkeypatch.setattr(container, "MAX_BODY", 100)
    assert "larger than" in complaint(GOOD)
    with pytest.raises(SourceError, match="larger than"):
        write_modules(modules, Options())


def mutated(chance):
    numbers = unpack_numbers(BODY)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at, other = chance.randrange(len(numbers)), chance.randrange(len(numbers))
        number, length = numbers[at], chance.randint(1, 4)
        if chance.random() < 0.7:
            numbers[at] = chance.choice([number ^ 1, number + 2, numbers[other], 0, 2**32 - 1])
        else:
            numbers[at : at + chance.choice([0, length])] = numbers[other : other + length]
    return framed(pack_numbers(numbers))


def outcome(data):
    try:
        modules = read_modules(data, "mutant.rasl")
    except SourceError:
        return "refused"
    for module in modules:
        for function in module.functions.values():
            assert not isinstance(function, RuleSet) or not list(faults(function.sentences))
    assert disassemble(modules).startswith("module")
    streams = {name: io.StringIO() for name in ("stdin", "stdout", "stderr")}
    try:
        with Environment(allow_files=False, allow_system=False, **streams):
            program = link(modules, {"Supplied": lambda *terms: None})
            if "Main" in program:
                evaluate(program.Main[()], max_steps=100, max_nodes=10_000)
    except RefalError:
        return "failed"
    return "ran"


def test_a_mutant_with_a_right_checksum_gives_a_result_or_a_refal_error():
    chance = random.Random(1)
    outcomes = Counter(outcome(mutated(chance)) for _ in range(MUTANTS))
    assert min(outcomes[each] for each in ("refused", "failed", "ran")) > MUTANTS // 50

"""What the recorded cases leave out: Python's numbers, reals, Unicode, metacode and scopes."""

import io
import math
import random

import pytest

from refalpy import (
    Atom,
    Environment,
    Function,
    R,
    RecognitionImpossible,
    W,
    Word,
    evaluate,
    library,
    primitive,
    purity,
)
from refalpy.engine.machine import driver
from refalpy.engine.machine.compiler.ops import FAST, PLAIN
from refalpy.library import Add, Br, Chr, Cp, Dg, Div, Dn, Mu, Mul, Numb, Step, Symb, Type, Up
from refalpy.model.values import call_of
from refalpy.vars import e_1, s_1, s_2

Double = Function("Double").define(R(e_1) ^ R(e_1, e_1))


def test_arithmetic_takes_any_int_and_answers_in_macrodigits():
    assert Add(-5, 2) == ("-", 3)
    assert Mul(2**40, 2**24) == (1, 0, 0)
    assert Div(-7, 2) == ("-", 3)
    assert Symb(-12).text == "-12"


def test_a_number_may_be_longer_than_python_prints():
    digits = "123456789" * 2000
    assert Symb(Numb(digits)).text == digits


def test_reals():
    assert Add(1.5, 2).value == 3.5 and Div(1.0, 4).value == 0.25
    assert library.Trunc(-2.7) == ("-", 2)
    assert library.Real("2.5").value == 2.5 and type(library.Real(2).value) is float
    assert library.Pow(2, 0.5) == library.Sqrt(2) == (math.sqrt(2),)
    assert library.Cos(library.Pi()).value == -1.0
    with pytest.raises(RecognitionImpossible, match="not a real number"):
        library.Sqrt("-", 1)


def test_letters_are_unicodes_unless_a_byte_is_a_character():
    assert Type("Я").text == "LuЯ" and library.Upper("éß").text == "Éß"
    assert library.Implode("имя!") == (W.имя, "!")
    with Environment(bytes=True):
        assert Type("é").text == "Olé" and library.Upper("aé").text == "Aé"
        assert Chr(256 + 65).text == "A"


def test_metacode_goes_down_and_up():
    assert Dn("a*", ["*"]) == ("a", "*", "V", ("*", "V"))
    assert Up(Dn("a*", ["*"])) == ("a", "*", ("*",))
    assert Up("*", [[W.Double], "*", [[W.Add], 1, 2]], "*!", ["*"]) == (3, 3, "*")
    with pytest.raises(RecognitionImpossible, match="after '\\*'"):
        Up("*E", 1)


@pytest.mark.parametrize("name", ["Freeze", "Freezer", "Ev_met", "XMLParse"])
def test_a_listed_name_that_is_not_provided_says_so(name):
    with pytest.raises(RecognitionImpossible, match="not provided"):
        getattr(library, name)()


def test_mu_looks_in_the_python_module_that_took_it():
    assert Mu(W.Double, "ab").text == Mu(["Double"], "ab").text == Mu(Double, "ab").text == "abab"
    other = library.Scope(lambda: {"Double": Add}).Mu
    assert other(W.Double, 1, 2).value == 3


def test_the_store_tells_apart_keys_that_python_takes_for_equal():
    with Environment():
        for key in (1, 1.0, True, Atom([1])):
            Br(key, "=", type(key).__name__)
        assert [Dg(key).text for key in (1, 1.0, True, Atom([1]))] == [
            "int",
            "float",
            "bool",
            "Atom",
        ]


def test_the_store_belongs_to_the_run():
    assert evaluate(R(Br["k=", 1], Cp["k"])) == (1,)
    assert Cp("k") == ()


def test_step_counts_arithmetic_done_ahead_in_its_turn():
    Sum = Function("Sum").define(R(s_1) ^ R(Step[()], Add[s_1, 1], Step[()], Add[s_1, 2]))
    assert evaluate(R(Sum[0], Step[()])) == (1, 1, 3, 2, 5)


NATIVE = "Add Sub Mul Div Mod Compare Chr Ord Type Lenw First Last Mu Numb Symb Upper Lower"
NATIVE += " Explode Explode_Ext Implode Implode_Ext Divmod Step Arg Prout Print Put Putout Write"
TERMS = [0, 1, 2, 7, 255, 256, 65535, 65536, 2**32 - 1, 2**32, -1, 2**70, 0.5, "-", "a", "Z", "5"]
TERMS += ["@", "[", "`", "{", "\x7f", "\n", "я", W.Add, W.Lenw, True, Double, (), (1, ("x",))]
TEXTS = [*"aZ9$ яЯßǅ²€\xff\udc80😀", 1103, 0x110000, ("Add",), ("+",), ("я", 300), "+"]
TEXTS += map(Word, ["", "a-1_", "a$", "1a", "имя", "aя", "a я"])
SIGNED = ["-", "-", "+", 0, 3, 7, 2**30, 2**32 - 1, ("-", 5), (2**30 - 1, 1), ("-",)]


def outcome(call, variant, classic):
    stats, output = {}, io.BytesIO()
    with Environment(
        stdout=output, stderr=output, arguments=["a", "я"], allow_files=False, bytes=classic
    ):
        try:
            result = repr(driver.evaluate(call.tokens, variant=variant, stats=stats))
        except RecognitionImpossible as error:
            result = str(error)
    return result, stats["steps"], output.getvalue()


@pytest.mark.parametrize("name", NATIVE.split())
def test_the_machine_computes_what_the_library_does(name):
    builtin = getattr(library, name)
    Early = Function("Early").define(
        R(s_1) ^ builtin[s_1], R(s_1, s_2) ^ builtin[s_1, s_2], R(e_1) ^ builtin[e_1]
    )
    chance = random.Random(name)
    for _ in range(300 if driver.compiled else 60):
        pool = chance.choice([TERMS, TERMS[:9], TEXTS, SIGNED, "0149a_-Z"])
        classic = chance.random() < 0.3
        argument = tuple(chance.choices(pool, k=chance.choice([0, 1, 1, 2, 2, 2, 3, 4, 10])))
        if name in ("Put", "Putout", "Write") and chance.random() < 0.8:
            argument = (0, *argument)
        for callee in (builtin, Early):
            call = call_of(callee, argument)
            assert outcome(call, FAST, classic) == outcome(call, PLAIN, classic)


def test_the_store_in_the_arena_behaves_as_the_one_in_python():
    chance = random.Random(1)
    Nested = primitive(lambda *terms: (Dg, Cp)[len(terms) % 2](*terms))
    keys = [(), ("a",), ("a", "b"), (1,), (True,), (W.A,), (("a",),), ("a", "=", 1)]
    keys += [((),), (("=",), 1), ((("a",),),), ((True,),)]
    for _ in range(150):
        calls = []
        for _ in range(12):
            callee = chance.choice([Br, Br, library.Rp, Dg, Cp, Nested, Nested, library.Dgall])
            value = ("=", *chance.choices([1, "=", ("x",), 2.5], k=chance.randrange(4)))
            terms = chance.choice(keys) + (value if callee in (Br, library.Rp) else ())
            calls.append([call_of(callee, terms)])
        seen = []
        for variant in FAST, PLAIN:
            with Environment():
                seen.append(
                    repr((driver.evaluate(R(*calls).tokens, variant=variant), library.Dgall()))
                )
        assert seen[0] == seen[1]


def test_burying_and_digging_a_long_value_copies_nothing():
    Pile = Function("Pile")
    Pile.define(R(0) ^ Dg["k"], R(s_1) ^ R(Br["k=", s_1, Dg["k"]], Pile[s_1 - 1]))
    stats = {}
    assert driver.evaluate(Pile[2000].tokens, stats=stats) == tuple(range(1, 2001))
    assert stats["copied"] == 0


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (library.Add, ""),
        (library.Dgall, "uses the store"),
        (library.DeSysfun, "reads or writes"),
        (library.New, "uses a box"),
        (library.Random, "depends on the system or on the run"),
        (library.Up, "calls a function by name"),
    ],
)
def test_a_built_in_says_why_it_is_impure(function, reason):
    assert purity(function).reason == reason


def test_a_count_for_random_numbers_may_have_a_plus():
    assert library.RandomDigit("+", 0) == (0,)
    assert 1 <= len(library.Random("+", 5)) <= 5
    with pytest.raises(RecognitionImpossible, match="must be a macrodigit"):
        library.RandomDigit("-", 5)


def test_elapsed_time_has_three_decimals():
    assert len(library.TimeElapsed().text.partition(".")[2]) == 3


def test_sysfun_reads_a_character_that_starts_no_token_as_itself(tmp_path):
    path = tmp_path / "data"
    path.write_text("12 !@# _a<")
    assert library.Sysfun(1, str(path)) == (12, *"!@#_", W.a, "<")

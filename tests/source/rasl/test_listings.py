"""What `disassemble` shows."""

import re
from pathlib import Path

from refalpy.source.module import Options
from refalpy.source.parser import parse_module
from refalpy.source.rasl import disassemble
from refalpy.source.rasl.format import FORMS

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs" / "stored-formats.md").read_text("utf-8")


def listing(text, optimised=False):
    return disassemble([parse_module(text, "swap.ref", Options())], optimised)


def test_the_example_in_the_docs_is_what_is_listed():
    source, shown = re.search(r"`(Swap .*?)` is stored as:\n\n```\n(.*?)```", PAGE, re.S).groups()
    assert listing(source) == f"module swap.ref\n\n{shown}"


def test_the_docs_give_each_instruction_its_number():
    documented = {}
    for numbers, names in re.findall(r"^\| ([\d, ]+) \| (`.*?`) \|", PAGE, re.M):
        pairs = zip(numbers.split(", "), names.split(", "), strict=True)
        documented.update({int(number): name.strip("`") for number, name in pairs})
    assert documented == {code: name for code, (name, _) in FORMS.items()}


def test_declarations_are_listed_and_only_a_last_use_is_spliced():
    text = listing("$EXTERN G; $ESWAP B; $ENTRY F { e.1, e.1 : e._ = <G e.1 e.1>; }")
    assert re.findall(r"^\w.*", text, re.M)[1:] == ["extern G", "entry box B", "entry function F"]
    assert re.findall("copy|splice", text) == ["copy", "copy", "splice"]


def test_the_optimised_listing_goes_into_blocks_long_functions_and_closures():
    cases = "".join(f"{n} = Case{n};" for n in range(12))
    text = listing(f"F {{ e.1, e.1 : {{ {cases} s.2 = {{ = s.2 {{ = Inner }} }} }} }}", True)
    assert "later" not in text
    for expected in ("switch", "Case11", "captures s.2", "Inner"):
        assert expected in text


def test_the_optimised_listing_leaves_the_slow_path_of_arithmetic_for_later():
    conditions = "".join(f", <Add s.{n} 1> : s.{n + 1}" for n in range(30))
    assert listing(f"F {{ s.0 {conditions} = s.30; }}", True).count("later") == 30

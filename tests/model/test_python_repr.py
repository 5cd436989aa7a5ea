"""Values are spelled as `repr` spells them, within a width, whatever they hold."""

import ast
from collections import OrderedDict, defaultdict, deque, namedtuple
from dataclasses import dataclass, field

import pytest

from refalpy.model.python_repr import brief

Point = namedtuple("Point", "x y")


@dataclass
class Account:
    name: object
    password: str = field(default="secret", repr=False)


@dataclass
class Masked:
    card: str

    def __repr__(self):
        return "Masked(\n  ****)"


class Broken:
    def __repr__(self):
        raise KeyError("no")


@pytest.mark.parametrize(
    "value",
    [
        *(None, True, -3, 2.5, 1j, "it's", b"\0", (), (1,), [[], {}], {"a": (1, 2)}, {1}, set()),
        *(frozenset({2}), frozenset(), deque([1]), Point(1, [2]), Account("ann"), range(3), int),
    ],
    ids=repr,
)
def test_a_small_value_reads_as_its_repr(value):
    assert brief(value) == repr(value)


def test_mappings_of_the_standard_library_keep_their_class():
    assert brief([defaultdict(list, a=[1]), OrderedDict()]) == (
        "[defaultdict({'a': [1]}), OrderedDict()]"
    )


def test_what_a_class_hides_stays_hidden():
    assert brief([Account("ann"), Masked("1234")]) == "[Account(name='ann'), Masked( ****)]"


def test_an_ast_node_shows_its_fields():
    call = ast.parse("f(None)", mode="eval").body
    assert brief(call) == "Call(func=Name(id='f'), args=[Constant(value=None)])"


@pytest.mark.parametrize(
    "wrap", [lambda x: [x], lambda x: {"k": x}, Account, lambda x: Point(x, x), lambda x: (x, x)]
)
def test_deep_data_is_cut(wrap):
    value = 0
    for _ in range(100_000):
        value = wrap(value)
    text = brief(value, 40)
    assert text.endswith("…") and len(text) <= 41


def test_what_lies_past_the_width_is_not_looked_at():
    seen = []

    class Noted:
        def __repr__(self):
            seen.append(self)
            return "noted"

    assert brief([Noted() for _ in range(1000)], 15) == "[noted, noted, …"
    assert len(seen) == 3


def test_huge_leaves():
    assert brief("a" * 10**6, 5) == "'aaaa…"
    assert brief(1 << 100_000) == "<int of 100,001 bits>"


def test_a_cycle_is_marked_and_a_shared_part_is_not():
    shared = [1]
    loop = [shared, shared]
    loop.append(Account(loop))
    assert brief(loop) == "[[1], [1], Account(name=...)]"


def test_a_repr_that_raises():
    assert brief([Broken(), 1], 80) == "[<Broken object, whose repr raises KeyError>, 1]"

"""Variables and other libraries' objects."""

import ast
import collections
import functools
import pickle
import sys
import types

import attrs
import numpy
import pydantic
import pytest

from refalpy import DefinitionError, Function, R, evaluate, match, primitive
from refalpy.trees import node
from refalpy.vars import e_rest, s_x, t_u

F = Function("F") | R(e_rest) ^ e_rest
Pair = collections.namedtuple("Pair", "left right")


@attrs.define
class Slotted:
    field: object


class Model(pydantic.BaseModel):
    field: object


class Plain:
    def __init__(self, field):
        self.field = field


@pytest.mark.parametrize(
    "make",
    [
        lambda x: ast.Name(id=x),
        lambda x: ast.Expr(ast.Call(ast.Name("f"), [ast.Name(x)], [])),
        Slotted,
        lambda x: Model(field=x),
        Plain,
        lambda x: Plain(Pair(1, [x])),
        lambda x: types.SimpleNamespace(field=x),
        lambda x: collections.OrderedDict(field=x),
        lambda x: collections.deque([x]),
        ValueError,
    ],
)
def test_an_object_cannot_hold_a_variable(make):
    cause = f"{type(make(1)).__name__} is one symbol, so .* inside it would never get a value"
    for write in lambda: R(make(t_u)), lambda: R(t_u) ^ make(F[t_u]), lambda: match(make(t_u), 1):
        with pytest.raises(DefinitionError, match=cause):
            write()
    constant = make(1)
    assert evaluate(F[constant]).value is constant


def test_a_named_tuple_is_brackets_and_may_hold_variables():
    assert match(R(Pair(s_x, 2)), Pair(1, 2))[s_x].value == 1


@pytest.mark.parametrize(
    "write",
    [
        lambda: R(t_u) ^ t_u.name,
        lambda: R(t_u) ^ R([F[t_u.name]]),
        lambda: R(t_u) ^ "Dear " + t_u.name.upper() + "!",
        lambda: R(t_u) ^ Plain(t_u.name),
        lambda: R(t_u) ^ node(ast.Name, id=t_u.name),
        lambda: R(t_u, s_x).when(t_u.name == s_x),
        lambda: R(t_u).when(t_u.name == "Ann"),
        lambda: R(t_u) ^ t_u.block,
    ],
)
def test_a_variables_attribute_is_not_its_values(write):
    with pytest.raises(DefinitionError, match="not an attribute of its value"):
        write()


def test_a_variables_name_is_text_outside_rules():
    assert e_rest.name == "e.rest"
    assert match(R(e_rest), "ab")[e_rest.name].text == "ab"
    assert F(e_rest.name).text == evaluate(R(str(e_rest.name))).text == "e.rest"
    assert primitive(lambda: e_rest.name)().text == "e.rest"
    assert type(pickle.loads(pickle.dumps(e_rest.name))) is str


def test_a_numpy_boolean_in_a_rule_is_a_bool():
    assert match(R([numpy.True_]), [True])
    assert evaluate(F[numpy.False_]).value is False


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated at once")
@pytest.mark.parametrize("wrap", [lambda body: body, functools.cache, functools.partial])
def test_an_annotation_may_name_what_only_a_type_checker_imports(wrap):
    def count(terms: Expr) -> Fraction:  # noqa: F821
        return len(terms)

    def size(text: str) -> functools.Missing:
        return len(text)

    assert primitive(wrap(count))(1, 2, 3).value == primitive(wrap(size))("abc").value == 3

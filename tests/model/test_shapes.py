"""How the walk opens and rebuilds each kind of Python's values."""

import ast
import enum
import subprocess
import sys
import time
from collections import Counter, OrderedDict, defaultdict, namedtuple
from dataclasses import InitVar, dataclass, field
from functools import cached_property

import attrs
import pydantic
import pytest

from refalpy import P, find, rewrite
from refalpy.model.shapes import field_names, register, shape_of, updated
from refalpy.vars import s_n


def doubled(value):
    return rewrite(P(s_n.of(int)) ^ s_n * 2, value, once="up")


Point = namedtuple("Point", "x y")


class Row(list):
    def __init__(self, title, *items):
        super().__init__(items)
        self.title = title


class Pair(tuple):
    def __new__(cls, one, other):
        return super().__new__(cls, (one, other))


@dataclass(frozen=True, slots=True)
class Frozen:
    x: int
    note: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Keyed(Frozen):
    y: int = field(kw_only=True)


@dataclass
class Box:
    width: int
    height: int
    area: int = field(init=False, default=0)
    label: str = field(init=False, default="")

    def __post_init__(self):
        self.area = self.width * self.height
        self.is_square = self.width == self.height


@dataclass
class Scaled:
    x: int
    scale: InitVar[int]

    def __post_init__(self, scale):
        self.x *= scale

    @cached_property
    def text(self):
        return str(self.x)


@attrs.frozen
class Secret:
    _x: int
    y: int = attrs.field(alias="why", eq=False)
    cents: float = attrs.field(default=1.0, converter=lambda euros: euros * 100)


class Model(pydantic.BaseModel, extra="allow", frozen=True):
    x: int = pydantic.Field(alias="X")
    name: str = "none"
    _token: str = pydantic.PrivateAttr("")


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ([1, "a"], [2, "a"]),
        ((1, "a"), (2, "a")),
        ({"a": 1}, {"a": 2}),
        (OrderedDict(b=1, a=2), OrderedDict(b=2, a=4)),
        (Counter(a=1), Counter(a=2)),
        (Point(1, 2), Point(2, 4)),
        (Pair(1, 2), Pair(2, 4)),
        (Row("t", 1), Row("t", 2)),
        (time.struct_time(range(9)), time.struct_time(range(0, 18, 2))),
        (Frozen(1), Frozen(2)),
        (Keyed(1, y=2), Keyed(2, y=4)),
        (Box(2, 3), Box(4, 6)),
        (Scaled(1, 10), Scaled(2, 10)),
        (Secret(1, 2), Secret(2, 4)),
    ],
)
def test_a_rebuilt_value_keeps_its_class_and_the_old_one_is_unchanged(value, expected):
    before = repr(value)
    new = doubled(value)
    assert (type(new), repr(new), repr(value)) == (type(expected), repr(expected), before)


def test_state_beside_the_parts_is_kept_unless_it_follows_from_them():
    assert doubled(defaultdict(list, a=1)).default_factory is list
    assert doubled(Row("title", 1)).title == "title"
    box = Box(2, 3)
    box.label = "set later"
    assert (doubled(box).label, doubled(box).area) == ("set later", 24)
    scaled = Scaled(1, 10)
    assert (scaled.text, doubled(scaled).text) == ("10", "20")


def test_a_model_keeps_extras_private_attributes_and_which_fields_were_set():
    model = Model(X=1, more=5)
    model._token = "t"
    new = doubled(model)
    assert (new.x, new.more, new._token, new.model_fields_set) == (2, 10, "t", {"x", "more"})
    assert [m.path for m in find(P(5), model)] == [("model_extra", "more")]
    new = updated(model, {"name": "none", "more": 6, "other": 7})
    assert new.model_dump(exclude_unset=True) == {"x": 1, "name": "none", "more": 6, "other": 7}
    assert model.model_dump(exclude_unset=True) == {"x": 1, "more": 5}


def test_fields_that_are_not_compared():
    assert shape_of(Keyed).compared == ("x", "y")
    assert shape_of(Secret).compared == ("_x", "cents")
    assert shape_of(ast.Name).compared == ("id",)


def test_leaves():
    planet = enum.Enum("planet", {"EARTH": (1, 2)}, type=tuple)
    assert [shape_of(kind) for kind in (str, set, type, planet)] == [None] * 4


def test_register_takes_effect_at_once_and_for_subclasses():
    class Cell:
        def __init__(self, x):
            self.x = x

    class Inner(Cell):
        pass

    assert shape_of(Inner) is None
    register(Cell, lambda cell: [cell.x], lambda cell, parts: type(cell)(*parts))
    assert doubled(Inner(2)).x == 4
    with pytest.raises(TypeError, match="register a subclass"):
        register(str, list, lambda _, parts: "".join(parts))


def test_updated():
    assert updated(Point(1, 2), {"y": 3}) == Point(1, 3)
    assert updated({"a": 1}, {"b": 2}) == {"a": 1, "b": 2}
    assert updated(Box(1, 2), {"width": 5}).area == 10
    assert updated(Box(1, 2), {"width": 5, "area": 7}).area == 7
    assert updated(Secret(1, 2), {"cents": 3}).cents == 300
    with pytest.raises(TypeError, match="Point has no field 'z'; its fields are: x, y"):
        updated(Point(1, 2), {"z": 3})


def test_field_names():
    assert {"width", "is_square"} <= field_names(Box)
    assert "widht" not in field_names(Box)
    assert {"y", "x"} <= field_names(Frozen)
    assert {"id", "lineno"} <= field_names(ast.Name)
    assert "func" not in field_names(ast.Name)
    assert field_names(Model) is field_names(Row) is field_names(object) is None


def test_a_new_node_gets_what_it_needs_to_compile_and_the_input_is_unchanged():
    module = ast.parse("\n\nprint((a, *b), c)")
    before = ast.dump(module, include_attributes=True)
    [old] = module.body
    target, source = old.value.args
    loop = ast.For(target=target, iter=source, body=[])
    values = shape_of(ast.Expr).settle([loop, ast.Yield()], [old])
    new = shape_of(ast.Module).rebuild(module, [values[:1], []])
    compile(new, "new", "exec")
    assert ast.unparse(new) == "for a, *b in c:\n    pass"
    assert (values[0].lineno, values[0].iter is source, type(values[1])) == (3, True, ast.Expr)
    assert ast.dump(module, include_attributes=True) == before


def test_a_deep_new_node_is_settled():
    old = node = ast.parse("x").body[0].value
    for _ in range(5000):
        node = ast.UnaryOp(ast.Not(), node)
    [node] = shape_of(ast.Name).settle([node], [old])
    while node is not old:
        assert node.lineno == 1
        node = node.operand


def test_no_library_is_imported_to_recognise_its_classes():
    program = (
        "import sys; from refalpy.model.shapes import shape_of; shape_of(float);"
        "print({'attr', 'pydantic', 'refalpy.model.ast_shapes'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"

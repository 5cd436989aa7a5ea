"""The one table that ties the names in stored pickles to today's code."""

from __future__ import annotations

import sys
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# The name that pickles give: (where it is today, where the first release had it). A place is a
# module under `refalpy`, and after a colon the name there, if that differs. Only today's place
# may ever change. To give a class new attributes, give it a `__setstate__` too.
NAMES = {
    "Place": ("model.errors", "_errors"),
    "W": ("model.symbols", "_symbols"),
    "restore_expr": ("pickling:expression", "_values:_restore_expr"),
    **dict.fromkeys(("OPEN", "CLOSE", "SEAL", "UNSEAL", "END"), ("model.tree", "_tree")),
    **dict.fromkeys(("Begin", "Spliced", "Var", "Lambda"), ("model.tree", "_tree")),
    **dict.fromkeys(("Condition", "Sentence"), ("model.tree", "_tree")),
    **dict.fromkeys(("Store", "Entry"), ("world.store", "_store")),
    "Codec": ("world.streams", "_streams"),
    **dict.fromkeys(("FormConstructor", "SealedTerm"), ("dsl", "_notation.forms")),
    **dict.fromkeys(("Angle", "Opening", "Closing"), ("dsl", "_notation.operands")),
    **dict.fromkeys(("LeftSide", "Sentences"), ("dsl", "_notation.sentences")),
    "With": ("dsl", "_notation.functions"),
    "Origin": ("trees", "trees"),
    "tag": ("trees:_tag", "trees:_tag"),
    "Unset": ("trees:_Field", "trees:_Field"),
    "Counts": ("runtime.steps", "_steps"),
    "Explanation": ("notebook.explain.explanation", "notebook._explain"),
    **dict.fromkeys(
        ("Line", "Diagram", "Story", "Tree", "Fold", "Section"),
        ("notebook.explain.blocks", "notebook._explain_blocks"),
    ),
    "Segment": ("notebook.explain.blocks", "notebook._explain_blocks:Span"),
    "StoryRow": ("notebook.explain.blocks", "notebook._explain_blocks:Row"),
    "Trace": ("notebook.trace.tracing", "notebook._trace"),
    **dict.fromkeys(("Field", "Row", "Ending"), ("notebook.trace.rows", "notebook._trace_rows")),
    "Stepper": ("notebook.trace.stepping", "notebook._stepper"),
    **dict.fromkeys(("bundle", "part", "last", "builtin", "operator"), ("pickling", "_pickling")),
    **dict.fromkeys(("notation", "forward", "program", "diagnostic"), ("pickling", "_pickling")),
    # Public functions and classes, which the first release pickled by their private paths.
    **dict.fromkeys(("evaluate", "generated_code"), ("", "_evaluation")),
    **dict.fromkeys(("function", "anonymous"), ("", "_notation.functions")),
    **dict.fromkeys(("Definition", "AnonymousFunction"), ("dsl", "_notation.functions")),
    **dict.fromkeys(("match", "matches"), ("", "_notation.matching")),
    **dict.fromkeys(("variable", "WrittenCall"), ("dsl", "_notation.operands")),
    "Form": ("dsl", "_notation.forms"),
    "primitive": ("", "_notation.primitives"),
    "purity": ("", "engine.purity"),
    "explain": ("", "notebook._explain"),
    "trace": ("", "notebook._trace"),
    "stepper": ("", "notebook._stepper"),
    "load_ipython_extension": ("", "notebook._magic"),
}

# What rules over Python's values are made of: classes, functions, and objects that are known by
# their identity. Each is pickled as "P.name", and found by that name in the module of its row.
_FOR_VALUES = {
    "model.tree": "Restriction",
    "model.python_tree": "MISSING PyValue InstanceOf Items Characters Fields Keys AllOf AnyOf "
    "NoneOf Derived Repeat Capture PythonCall make_list make_tuple MAKE_LIST MAKE_TUPLE",
    "notation.pieces": "Applied Bound",
    "notation.combinators": "Either OtherThan Repeated Unordered Text Collected pick_item "
    "items_left join_text JOIN_TEXT",
    "notation.mappings": "Defaulted Entries Others",
    "notation.objects": "Instance Constructor Classes Updated update_value",
    "notation.python_callees": "Forwarded Callback make_dict merge_dict only_value call_value "
    "subscript_value call_attribute failing_as_primitive MAKE_DICT MERGE_DICT AS_LIST ONLY_VALUE "
    "CALL_VALUE SUBSCRIPT_VALUE",
    "notation.code": "Code",
    "notation.code_syntax": "Parameter",
    "notation.code_patterns": "_parameters _pairs _EXPRESSION _NAME",
    "notation.code_results": "Template",
    "dsl": "P ValueForm ValueLeftSide ValueCall WrittenCall",
    "python_rules": "rules",
    "patterns": "classes code either obj optional other_than repeat text unordered update",
    "model.shapes": "register",
    "runtime.searching": "find rewrite",
}
# To rename one of them, write `stored:today` in its row.
VALUE_NAMES = {
    f"P.{name.partition(':')[0]}": f"{module}:{name.rpartition(':')[2]}"
    for module, names in _FOR_VALUES.items()
    for name in names.split()
}


def _path(name: str, place: str) -> tuple[str, str]:
    module, _, other_name = place.partition(":")
    return f"refalpy.{module}".rstrip("."), other_name or name


_BY_OLD_PATH = {_path(name, old): name for name, (_, old) in NAMES.items()}


@cache
def find(name: str) -> Any:
    module, attribute = _path(name, VALUE_NAMES.get(name) or NAMES[name][0])
    return getattr(import_module(module), attribute)


_BY_ATTRIBUTE = {_path(name, today)[1]: name for name, (today, _) in NAMES.items()}


def name_of(maker: object) -> str | None:
    """Give the table's name for a class, and import nothing for the sake of other rows."""
    name = _BY_ATTRIBUTE.get(getattr(maker, "__name__", ""))
    return name if name is not None and find(name) is maker else None


def value_names() -> dict[int, str]:
    """Map the id of each of `VALUE_NAMES` to its name, as far as their modules are imported."""
    return _value_names(tuple(each for each in _FOR_VALUES if f"refalpy.{each}" in sys.modules))


@cache
def _value_names(modules: tuple[str, ...]) -> dict[int, str]:
    rows = VALUE_NAMES.items()
    return {id(find(name)): name for name, place in rows if place.partition(":")[0] in modules}


class _OldModule(ModuleType):
    """A module of the first release. It is also its own loader."""

    def __getattr__(self, name: str) -> object:
        if (self.__name__, name) not in _BY_OLD_PATH:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return find(_BY_OLD_PATH[self.__name__, name])

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return self

    def exec_module(self, module: ModuleType) -> None:
        pass


def old_module(name: str) -> ModuleSpec | None:
    if not any(f"{module}.".startswith(f"{name}.") for module, _ in _BY_OLD_PATH):
        return None
    return ModuleSpec(name, _OldModule(name), is_package=True)  # type: ignore[arg-type]

"""The part of a translated module that takes functions and symbols from Python.

It is written out, and not imported, so that a stored module depends on less.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .layout import Code, Group, String, assignment

if TYPE_CHECKING:
    from collections.abc import Mapping

    from ...model.callees import Callee
    from .directives import Directives
    from .vocabulary import Vocabulary

_SUPPLIED = '''\
def supplied(name: str) -> object:
    """Take a value from the first host module that has it."""
    for module in HOST_MODULES:
        if hasattr(module, name):
            return getattr(module, name)
    searched = ", ".join(module.__name__ for module in HOST_MODULES)
    raise ImportError(f"cannot find {name} in {searched}")'''

_SUPPLIED_FUNCTION = '''\
def supplied_function(name: str) -> Function | Primitive:
    """Take a function from the host modules, in a form that rules can call."""
    found = supplied(name)
    if isinstance(found, Function | Primitive):
        return found
    if not callable(found):
        raise TypeError(f"{name} must be a function, and not {found!r}")
    return Primitive(found, name=name)'''

_UNSUPPLIED = '''\
def unsupplied(name: str) -> Primitive:
    """Stand in for a function until the host assigns its own."""

    def refuse(*argument: object) -> None:
        raise RefalError(f"assign a function to {__name__}.{name} before the first call")

    return Primitive(refuse, name=name)'''


def _call(function: str, text: str) -> Code:
    return Group(function + "(", [String(text)], ")")


def host_blocks(
    vocabulary: Vocabulary, externals: Mapping[str, Callee], directives: Directives
) -> list[list[str]]:
    """Write the host modules, the external functions, and the words that have Python names."""
    used = dict.fromkeys([each.value for each in directives["DECLARE_USED_MODULE"]])
    symbols = {each.value for each in directives["DECLARE_EXTERNAL_SYMBOL"]} if used else set()
    blocks = []
    if used:
        imported = [_call(vocabulary.use("import_module", "importlib"), name) for name in used]
        blocks.append(Group("[", imported, "]").lines(0, "HOST_MODULES = "))
    if symbols or (used and externals):
        blocks.append(_SUPPLIED.split("\n"))
    if externals:
        blocks.append((_SUPPLIED_FUNCTION if used else _UNSUPPLIED).split("\n"))
        vocabulary.use("Primitive")
        vocabulary.use("Function" if used else "RefalError")
    lines = []
    for name in map(vocabulary.callee, externals.values()):
        lines += assignment(name, _call("supplied_function" if used else "unsupplied", name))
    for word, name in vocabulary.words.items():
        value = _call("supplied", name) if word in symbols else vocabulary.plain_word(word)
        lines += assignment(name, value)
    return [*blocks, lines]

"""Python names for Refal's functions, words and variables, and the order that ruff wants."""

from __future__ import annotations

import builtins
import os
import re
from collections.abc import Mapping, Sequence
from keyword import iskeyword
from typing import TYPE_CHECKING
from unicodedata import normalize

from ...library.catalogue import LIBRARIES
from ...model.callees import Callee
from ...model.printing import spell_word
from ...model.tree import Var
from ..module import Module
from .layout import Code, Group, String, width

if TYPE_CHECKING:
    from .directives import Directive, Directives

LONGEST = 72  # So that a line holds a name with whatever must stand beside it.

# What a translated module may import or define for itself.
_OURS = """
    R RWITH W Box Function Primitive RefalError Rules Scope Word anonymous function
    variable import_module run_main HOST_MODULES supplied supplied_function entry_functions
    cache unsupplied s_ t_ e_ v_ s__ t__ e__ v__
"""
# Linters refuse these, which look like digits.
_AMBIGUOUS = ("l", "O", "I")
_RESERVED = frozenset([*_OURS.split(), *_AMBIGUOUS, *dir(builtins)]) - {"_"}


def is_identifier(name: str) -> bool:
    """Python normalises names as it reads them, which could make two of them one."""
    return name.isidentifier() and not iskeyword(name) and normalize("NFKC", name) == name


def is_usable(name: str) -> bool:
    return (
        is_identifier(name)
        and name not in _RESERVED
        and not name.startswith("__")
        and width(name) <= LONGEST
    )


class Identifiers:
    """Hands out each name of one Python module once."""

    def __init__(self, replacements: Mapping[str, str]) -> None:
        self._replacements = {"-": "_", **replacements}
        self._taken: set[str] = set()
        self._counts: dict[str, int] = {}

    def is_free(self, name: str) -> bool:
        return name not in self._taken and is_usable(name)

    def spell(self, name: str, prefix: str = "") -> str:
        """Give the nearest identifier, which may be reserved or taken."""
        spelled = prefix + "".join(map(self._character, name[:LONGEST]))
        if normalize("NFKC", spelled) != spelled:
            spelled = "".join([each if each.isascii() else f"_{ord(each)}_" for each in spelled])
        if not spelled.isidentifier():
            spelled = "_" + spelled
        if spelled.startswith("__"):
            spelled = "x" + spelled
        while width(spelled) > LONGEST:
            spelled = spelled[:-1]
        return spelled

    def _character(self, character: str) -> str:
        if character in self._replacements:
            return self._replacements[character]
        fits = character.isprintable() and ("_" + character).isidentifier()
        return character if fits else f"_{ord(character)}_"

    def take(self, wanted: str, qualifier: str = "") -> str:
        """Take an identifier or, if it is not free, one like it."""
        qualified = [f"{wanted}_{qualifier}"] if qualifier and wanted in self._taken else []
        name = next(filter(self.is_free, [wanted, *qualified, wanted + "_"]), None)
        stem = wanted[: LONGEST // 2 - 5].rstrip("_") or "x"
        while name is None or not self.is_free(name):
            count = self._counts[stem] = self._counts.get(stem, 1) + 1
            name = f"{stem}_{count}"
        self._taken.add(name)
        return name


def _natural(name: str) -> list[tuple[str, int, str]]:
    """Runs of digits compare as numbers, unless they start with a zero."""
    return [
        ("0", 0 if part[0] == "0" else len(part), part) if "0" <= part[0] <= "9" else (part, 0, "")
        for part in re.findall(r"[0-9]+|.", name)
    ]


def _category(name: str) -> int:
    return 0 if len(name.encode()) > 1 and name.isupper() else 1 if name[0].isupper() else 2


def import_order(name: str) -> tuple[object, ...]:
    return _category(name), _natural(name.lower()), _natural(name)


def export_order(name: str) -> tuple[object, ...]:
    return _category(name), _natural(name)


def file_name(module: Module) -> str:
    return os.path.basename(module.file)


class PythonNames:
    """Names go first to those that a directive gives, then to public things, then to the rest."""

    def __init__(
        self, modules: Sequence[Module], externals: Mapping[str, Callee], directives: Directives
    ) -> None:
        self.identifiers = Identifiers(directives.replacements)
        self.notes: list[str] = []
        self.imports: dict[str, set[str]] = {}
        self.aliases: dict[str, str] = {}  # For built-ins whose own names are taken.
        self.words: dict[str, str] = {}  # Those that have a Python name.
        self.renamed_variables: dict[str, str] = {}
        self.public: list[str] = []
        self.entries = {name: each.functions[name] for each in modules for name in each.entries}
        self._modules = modules
        self._externals = externals
        self._callees: dict[Callee, str] = {}
        self._variables: dict[str, str] = {}
        self._owners = {callee: each for each in modules for callee in each.scoped.values()}

        for directive in directives["DECLARE_NAME"]:
            self._declare(directive, directives)
        self._name_public(directives)
        for directive in directives["DECLARE_EXTERNAL_SYMBOL"]:
            self._name_word(directive.value)
        for callee in externals.values():
            self._name(callee)
        for module in modules:
            for callee in module.functions.values():
                self._name(callee, module)

    def _functions(self, name: str, module: Module) -> list[Callee]:
        """Find what a directive in the module means by a name."""
        found = module.functions.get(name) or self.entries.get(name) or self._externals.get(name)
        if found is not None:
            return [found]
        return [each.functions[name] for each in self._modules if name in each.functions]

    def _declare(self, directive: Directive, directives: Directives) -> None:
        subject, name = directive.subject, directive.value
        symbols = directives["DECLARE_PUBLIC_SYMBOL"] + directives["DECLARE_EXTERNAL_SYMBOL"]
        functions = self._functions(subject, directive.module)
        if directive.names_variable:
            earlier = self._variables.get(subject)
            self._variables[subject] = name
        elif functions and subject not in [each.value for each in symbols]:
            earlier = self._callees.get(functions[0])
            self._callees[functions[0]] = name
        else:
            earlier = self.words.get(subject)
            self.words[subject] = name
        if earlier == name:
            return
        if earlier is not None:
            raise directive.error(f"{subject!r} is already named {earlier}")
        if self.identifiers.take(name) != name:
            raise directive.error(f"{name} already names something else")

    def _name_public(self, directives: Directives) -> None:
        functions = list(self.entries.values())
        for directive in directives["DECLARE_PUBLIC_FUNCTION"]:
            found = self._functions(directive.value, directive.module)
            if len(found) != 1:
                problem = "several other files define" if found else "no file defines"
                raise directive.error(f"{problem} {spell_word(directive.value)}")
            functions += found
        # A name that Python can spell as it is must not lose it to one that had to be changed.
        for callee in sorted(functions, key=lambda each: not is_identifier(each.name)):
            is_supplied = callee.place is not None and callee.place.file[1:-1] in LIBRARIES
            self._publish(callee.name, self._name(callee), directives, is_supplied)
        for directive in directives["DECLARE_PUBLIC_SYMBOL"]:
            self._publish(directive.value, self._name_word(directive.value), directives)

    def _publish(
        self, name: str, spelled: str, directives: Directives, quietly: bool = False
    ) -> None:
        if spelled in self.public:
            return
        self.public.append(spelled)
        if quietly:
            return
        if spelled != name and all(each.value != spelled for each in directives["DECLARE_NAME"]):
            self.notes.append(f"{spell_word(name)} is called {spelled} in Python")

    def _name(self, callee: Callee, module: Module | None = None) -> str:
        if callee not in self._callees:
            self._callees[callee] = self.take(callee.name, module)
        return self._callees[callee]

    def _name_word(self, word: str) -> str:
        if word not in self.words:
            self.words[word] = self.take(word)
        return self.words[word]

    def take(self, name: str, module: Module | None = None) -> str:
        """Take a Python name for a Refal name. Where two meet, the later adds its file's."""
        stem = os.path.splitext(file_name(module))[0] if module else ""
        plain = "".join([each if each.isascii() and each.isalnum() else "_" for each in stem])
        return self.identifiers.take(self.identifiers.spell(name), plain.strip("_"))

    def use(self, name: str, source: str = "refalpy") -> str:
        self.imports.setdefault(source, set()).add(name)
        return name

    def is_used(self, callee: Callee) -> bool:
        return callee in self._callees

    def callee(self, callee: Callee) -> str:
        if callee in self._callees or callee in self._owners:
            return self._name(callee, self._owners.get(callee))
        attribute = callee.name.replace("-", "_")
        name = self._callees[callee] = self.identifiers.take(attribute, "builtin")
        if name == attribute:
            return self.use(name, "refalpy.library")
        self.aliases[name] = attribute
        return name

    def word(self, word: str) -> Code:
        return Code(self.words[word]) if word in self.words else self.plain_word(word)

    def plain_word(self, word: str) -> Code:
        if word in ("True", "False"):
            return Code(word)
        if is_identifier(word) and not word.startswith("_") and len(word) <= LONGEST // 2:
            return Code(f"{self.use('W')}.{word}")
        written = Group(self.use("Word") + "(", [String(word)], ")")
        return Code(written.flat) if written.size <= LONGEST else written

    def variable(self, var: Var) -> str:
        prefix = var.kind + "_"
        if var.anonymous:
            return self.use(prefix, "refalpy.vars")
        if var.name not in self._variables:
            self._variables[var.name] = self.identifiers.take(
                self.identifiers.spell(var.name[2:], prefix)
            )
        name = self._variables[var.name]
        if name.startswith(prefix):
            return self.use(name, "refalpy.vars")
        if name not in self.renamed_variables:
            # The notation tells variables apart by name, so this one must be no other's.
            own = self.identifiers.take(self.identifiers.spell(var.name[2:], prefix))
            self.renamed_variables[name] = f"{var.kind}.{own[2:]}"
        return name

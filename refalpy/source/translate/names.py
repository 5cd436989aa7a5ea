"""Python names for Refal's, and the order in which ruff wants them."""

from __future__ import annotations

import builtins
import re
from keyword import iskeyword
from typing import TYPE_CHECKING
from unicodedata import normalize

from .layout import width

if TYPE_CHECKING:
    from collections.abc import Mapping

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


class Names:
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

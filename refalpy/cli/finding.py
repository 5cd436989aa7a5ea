"""From the names on the command line to files."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from .endings import CommandError

if TYPE_CHECKING:
    from collections.abc import Iterable

SUFFIXES = (".ref", ".REF", ".rasl", ".RASL")


def find_files(names: Iterable[str], *, advice: str = "") -> list[str]:
    """Each file comes once. `advice` is for a missing name that may not be meant as a file."""
    found: dict[str, str] = {}
    for name in names:
        for path in _split(name, advice if found else ""):
            found.setdefault(os.path.realpath(path), path)
    return list(found.values())


def _file_named(name: str) -> str | None:
    # A suffix comes first: beside `main.ref`, `main` is likely another compiler's executable.
    candidates = [] if name.endswith(SUFFIXES) else [name + suffix for suffix in SUFFIXES]
    for path in (*candidates, name):
        if os.path.exists(path) and not os.path.isdir(path):  # A pipe will do.
            return path
    return None


def _split(name: str, advice: str) -> list[str]:
    """Read `main+lib`. A plus may also be part of a name, so the longest that exists is taken."""
    parts = name.split("+")
    paths: list[str] = []
    while parts:
        folders = ["", *map(os.path.dirname, paths[:1])]
        for count in range(len(parts), 0, -1):
            joined = "+".join(parts[:count])
            files = (_file_named(os.path.join(folder, joined)) for folder in folders)
            if joined and (path := next(filter(None, files), None)):
                paths.append(path)
                del parts[:count]
                break
        else:
            raise _missing("+".join(parts), advice)
    return paths


def _missing(name: str, advice: str) -> CommandError:
    from difflib import get_close_matches

    if os.path.isdir(name):
        return CommandError(f"{name} is a directory; name the files in it")
    folder, base = os.path.split(name)
    try:
        present = [each for each in os.listdir(folder or ".") if each.endswith(SUFFIXES)]
    except PermissionError as error:
        return CommandError(f"{name}: {error.strerror}")
    except (OSError, ValueError):
        present = []
    stems = {os.path.splitext(each)[0].lower(): each for each in sorted(present, reverse=True)}
    if close := get_close_matches(os.path.splitext(base)[0].lower(), stems, 1, 0.7):
        advice = f"did you mean {os.path.join(folder, stems[close[0]])}?"
    return CommandError(f"{name or repr(name)}: no such file" + f"; {advice}" * bool(advice))

"""The files that the command was given: finding, loading and saving them."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ..library.catalogue import LIBRARIES
from ..source.files import MAGIC
from ..source.gathering import gather, read_all
from ..source.linker import Program, fallbacks, link
from ..source.module import SUFFIXES, Module
from .collector import collector_off
from .config import Config
from .console import CommandError, is_closed_pipe, print_error

HEADER_BYTES = 256  # More than a compiled file's header takes.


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
            # A first part that is nowhere may be the start of one name, such as `c++.ref`.
            is_list = all(parts) and (paths or any(map(_file_named, parts[1:])))
            raise _missing(parts[0] if is_list else "+".join(parts), advice)
    return paths


def _missing(name: str, advice: str) -> CommandError:
    from difflib import get_close_matches

    if os.path.isdir(name):
        return CommandError(f"{name} is a directory; name the files in it")
    if name.removesuffix(".ref") in LIBRARIES:
        advice = f"it is supplied, so leave it out and write *$FROM {name} in the source"
        return CommandError(f"{name}: no such file; {advice}")
    if os.path.isfile(name + ".rsl"):
        advice = f"{name}.rsl is Refal-5's compiled code, and refalpy needs the source"
        return CommandError(f"{name}.ref: no such file; {advice}")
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


def _header(path: str) -> bytes:
    if not os.path.isfile(path):  # A pipe cannot be read twice.
        return b""
    with open(path, "rb") as file:
        return file.read(HEADER_BYTES)


def is_compiled(path: str) -> bool:
    return path.lower().endswith(".rasl") or _header(path).startswith(MAGIC)


def adopt_bytes(paths: Sequence[str], config: Config) -> None:
    """A file compiled with --bytes runs with it."""
    for path in filter(is_compiled, paths):
        from ..source.rasl import needs_bytes

        config.bytes |= needs_bytes(_header(path))


def load_program(paths: Sequence[str], config: Config) -> Program:
    adopt_bytes(paths, config)
    return load_as_configured(paths, config)


def load_as_configured(paths: Sequence[str], config: Config, bare: bool = False) -> Program:
    options = config.source_options()._replace(bare=bare)
    with collector_off():
        program = link(gather(read_all(paths, options), options))
    for warning in program._warnings:
        print_error(str(warning))
    return program


def warn_of_fallbacks(modules: Sequence[Module]) -> None:
    """Give the warnings that linking would, for a sub-command that does not link."""
    for warning in fallbacks(modules, {name for each in modules for name in each.entries}):
        print_error(str(warning))


def found_files(modules: Iterable[Module]) -> list[str]:
    return [each.file for each in modules if each.was_found and os.path.isfile(each.file)]


def read_unlinked(paths: Sequence[str], config: Config) -> list[Module]:
    with collector_off():
        adopt_bytes(paths, config)
        return read_all(paths, config.source_options())


def save(path: str, name: str, data: bytes, inputs: Iterable[str]) -> None:
    """Write a file whole or not at all. If `path` is a folder, the file is `name` in it."""
    if os.path.isdir(path):
        path = os.path.join(path, name)
    if os.path.isfile(path) and any(os.path.samefile(path, each) for each in inputs):
        raise CommandError(f"{path} is an input, and would be overwritten; name another with -o")
    # `-o main.ref lib.ref` is a mistake that would cost the user a source file.
    if path.lower().endswith((".ref", ".sref")):
        raise CommandError(f"{path} is the name of a source file; name another with -o")
    try:
        if not os.path.basename(path) or (os.path.exists(path) and not os.path.isfile(path)):
            with open(path, "wb") as device:  # Such as /dev/null, which must not be replaced.
                device.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except OSError as error:
        if is_closed_pipe(error):
            raise
        raise CommandError(f"cannot write {path or repr(path)}: {error.strerror}") from None


def _replace(path: str, data: bytes) -> None:
    exists = os.path.exists(path)
    if exists:
        os.close(os.open(path, os.O_WRONLY))  # Renaming would go round a read-only file.
    draft = os.path.join(os.path.dirname(path), f".refalpy-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if exists:
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    except BaseException:
        with suppress(OSError):
            os.remove(draft)
        raise

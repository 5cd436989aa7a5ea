"""`refalpy run`: link the files and start the program."""

from __future__ import annotations

import os

from ..model.errors import RefalError, SourceError
from ..model.tree import END, Begin
from ..source.cache.code import CachedCode
from ..source.cache.folder import cache_folder
from ..source.module import SUFFIXES
from .collector import collector_off
from .config import ARGUMENTS_ADVICE, Config
from .console import print_error
from .files import adopt_bytes, find_files, load_as_configured
from .running import VARIANT, start


def execute(config: Config) -> int:
    paths = find_files(config.files, advice=ARGUMENTS_ADVICE)
    # A module may have any name, so only its text shows that a file was meant as data.
    doubtful = [path for path in paths[1:] if not path.endswith(SUFFIXES)]
    cache = CachedCode(lambda: load_as_configured(paths, config, bare=True), VARIANT)
    try:
        adopt_bytes(paths, config)
        if folder := _cache_folder(paths, config):
            with collector_off():
                program = cache.program(folder, paths, config.source_options())
        else:
            # Workers get functions by pickle, which needs the notation's.
            program = load_as_configured(paths, config, bare=not config.jobs)
    except SourceError as error:
        faulty = {diagnostic.file for diagnostic in error.diagnostics}
        if path := next((each for each in doubtful if each in faulty), None):
            error.add_note(f"{path} was read as a module; {ARGUMENTS_ADVICE}")
        raise
    for module in program._modules:
        if module.file in doubtful and not module.functions:
            print_error(f"refalpy: warning: {module.file} defines nothing; {ARGUMENTS_ADVICE}")
    try:
        code = start((Begin(program._start()), END), paths[0], config, program._modules, {})
    except (RefalError, OSError):  # Not at a signal, which may come while code is half added.
        cache.save()
        raise
    cache.save()
    return code


def _cache_folder(paths: list[str], config: Config) -> str | None:
    """The other ways to run need other code, and a pipe has another name each time."""
    is_usual = config.engine == "machine" and not (config.trace or config.profile or config.jobs)
    return cache_folder() if config.cache and is_usual and all(map(os.path.isfile, paths)) else None

"""`refalpy compile`: save a program as a .rasl file."""

from __future__ import annotations

import os
import sys

from ..source.gathering import gather
from ..source.rasl import write_modules
from .config import Config
from .console import CommandError, standard_output
from .files import find_files, found_files, read_unlinked, save, warn_of_fallbacks


def execute(config: Config) -> int:
    paths = find_files(config.files)
    modules = gather(read_unlinked(paths, config), config.source_options())
    warn_of_fallbacks(modules)
    data = write_modules(modules, config.source_options())
    usual = os.path.splitext(paths[0])[0] + ".rasl"
    output = usual if config.output is None else config.output
    if output == "-":
        if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
            raise CommandError("a compiled program is not text; name a file with -o")
        standard_output().write(data)
        return 0
    save(output, os.path.basename(usual), data, [*paths, *found_files(modules)])
    return 0

"""`refalpy translate`: write a program as a Python module."""

from __future__ import annotations

import os
import re

from ..source.translate import translate
from .config import Config
from .console import print_error, write_output
from .files import find_files, read_unlinked, save


def execute(config: Config) -> int:
    paths = find_files(config.files)
    modules = read_unlinked(paths, config)
    translation = translate(modules, config.source_options())
    for note in translation.notes:
        print_error(note)
    output = config.output
    if output is None or output == "-":
        write_output(translation.text)
    else:
        stem = os.path.splitext(os.path.basename(paths[0]))[0]
        name = translation.module_name or re.sub(r"\W", "_", stem)  # So that it imports.
        save(output, f"{name}.py", translation.text.encode(), paths)
    return 0

"""`refalpy translate`."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from ..source.translate import translate
from .finding import find_files
from .loading import read_unlinked
from .options import add_files, add_source_options
from .saving import refuse_to_overwrite, save
from .streams import print_error, write_output

if TYPE_CHECKING:
    from argparse import ArgumentParser

    from .settings import Settings


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION ...] FILE ... [-o MODULE.py]"
    add_files(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="the file to write, or a folder to write it in; by default, standard output",
    )
    add_source_options(parser)


def execute(settings: Settings) -> int:
    paths = find_files(settings.files)
    modules = read_unlinked(paths, settings)
    translation = translate(modules, settings.source_options())
    for note in translation.notes:
        print_error(note)
    output = settings.output
    if output is None or output == "-":
        write_output(translation.text)
    else:
        if os.path.isdir(output):
            stem = os.path.splitext(os.path.basename(paths[0]))[0]
            name = translation.module_name or re.sub(r"\W", "_", stem)  # So that it imports.
            output = os.path.join(output, f"{name}.py")
        refuse_to_overwrite(output, paths)
        save(output, translation.text.encode())
    return 0

"""`refalpy compile`."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING

from ..source.rasl import write_modules
from .endings import CommandError
from .finding import find_files
from .loading import read_unlinked
from .options import add_files, add_source_options
from .saving import refuse_to_overwrite, save
from .streams import standard_output

if TYPE_CHECKING:
    from argparse import ArgumentParser

    from .settings import Settings


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION ...] FILE ... [-o PROGRAM.rasl]"
    add_files(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="the file to write, or a folder to write it in; by default, the first FILE's folder",
    )
    add_source_options(parser)


def execute(settings: Settings) -> int:
    paths = find_files(settings.files)
    modules = read_unlinked(paths, settings)
    data = write_modules(modules, settings.source_options())
    usual = os.path.splitext(paths[0])[0] + ".rasl"
    output = usual if settings.output is None else settings.output
    if output == "-":
        if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
            raise CommandError("a compiled program is not text; name a file with -o")
        standard_output().write(data)
        return 0
    if os.path.isdir(output):
        output = os.path.join(output, os.path.basename(usual))
    refuse_to_overwrite(output, paths)
    save(output, data)
    return 0

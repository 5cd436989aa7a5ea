"""`refalpy disassemble`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..source.rasl import disassemble
from .finding import find_files
from .loading import read_unlinked
from .options import ENGINES, add_files, add_source_options
from .streams import print_output

if TYPE_CHECKING:
    from argparse import ArgumentParser

    from .settings import Settings


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION ...] FILE ..."
    add_files(parser)
    parser.add_argument(
        "--optimised",
        "--optimized",
        action="store_true",
        help="list what the machine runs, after its passes",
    )
    parser.add_argument(
        "--engine", choices=ENGINES, help="with vector, list the Python that it generates"
    )
    add_source_options(parser)


def execute(settings: Settings) -> int:
    modules = read_unlinked(find_files(settings.files), settings)
    if settings.engine == "vector":
        from .generated import generated_listing

        listing = generated_listing(modules)
    else:
        listing = disassemble(modules, optimised=settings.optimised)
    print_output(listing.rstrip("\n"))
    return 0

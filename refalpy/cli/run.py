"""`refalpy run`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..model.errors import SourceError
from .finding import SUFFIXES, find_files
from .loading import load_program
from .running import start
from .streams import print_error

if TYPE_CHECKING:
    from argparse import ArgumentParser

    from .settings import Settings

ARGUMENTS = "the program's own arguments go after --"


def configure(parser: ArgumentParser) -> None:
    from .options import add_files, add_jobs, add_run_options, add_source_options

    parser.usage = "%(prog)s [OPTION ...] FILE ... [-- ARGUMENT ...]"
    add_files(parser)
    add_source_options(parser)
    add_run_options(parser)
    add_jobs(parser)
    add = parser.add_argument_group("watching").add_argument
    add("--trace", action="store_true", help="print each step on standard error")
    add("--profile", action="store_true", help="print each function's work on standard error")


def execute(settings: Settings) -> int:
    paths = find_files(settings.files, advice=ARGUMENTS)
    # A module may have any name, so only its text shows that a file was meant as data.
    doubtful = [path for path in paths[1:] if not path.endswith(SUFFIXES)]
    try:
        program = load_program(paths, settings)
    except SourceError as error:
        faulty = {diagnostic.file for diagnostic in error.diagnostics}
        if path := next((each for each in doubtful if each in faulty), None):
            error.add_note(f"{path} was read as a module; {ARGUMENTS}")
        raise
    for module in program._modules:
        if module.file in doubtful and not module.functions:
            print_error(f"refalpy: warning: {module.file} defines nothing; {ARGUMENTS}")
    return start(program._start(), paths[0], settings, program._modules)

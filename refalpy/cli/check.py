"""`refalpy check`."""

from __future__ import annotations

from copy import copy
from typing import TYPE_CHECKING

from ..model.errors import RefalError
from ..source.lint import check_file
from .endings import ERROR, report
from .finding import find_files
from .loading import is_compiled, read_unlinked
from .options import add_files, add_source_options
from .streams import print_error

if TYPE_CHECKING:
    from argparse import ArgumentParser

    from .settings import Settings


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION ...] FILE ..."
    add_files(parser)
    add_source_options(parser)


def execute(settings: Settings) -> int:
    sound = True
    for name in settings.files:
        try:  # One file that cannot be read does not hide the errors of the rest.
            for path in find_files([name]):
                sound &= _check(path, settings)
        except (RefalError, OSError) as error:
            report(error)
            sound = False
    return 0 if sound else ERROR


def _check(path: str, settings: Settings) -> bool:
    if is_compiled(path):
        read_unlinked([path], copy(settings))  # Reading verifies it.
        return True
    diagnostics = check_file(path, settings.source_options())
    for diagnostic in diagnostics:
        print_error(str(diagnostic))
    return not any(diagnostic.is_error for diagnostic in diagnostics)

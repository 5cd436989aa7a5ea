"""`refalpy check`: report each file's errors and warnings, without linking."""

from __future__ import annotations

from copy import copy

from ..model.errors import RefalError
from ..source.lint import check_file
from .config import Config
from .console import ERROR, print_error, report
from .files import find_files, is_compiled, read_unlinked


def execute(config: Config) -> int:
    sound = True
    for name in config.files:
        try:  # One file that cannot be read does not hide the errors of the rest.
            for path in find_files([name]):
                sound &= _check(path, config)
        except (RefalError, OSError) as error:
            report(error)
            sound = False
    return 0 if sound else ERROR


def _check(path: str, config: Config) -> bool:
    if is_compiled(path):
        read_unlinked([path], copy(config))  # Reading verifies it.
        return True
    diagnostics = check_file(path, config.source_options())
    for diagnostic in diagnostics:
        print_error(str(diagnostic))
    return not any(diagnostic.is_error for diagnostic in diagnostics)

"""`refalpy check`: report each file's errors and warnings, without linking."""

from __future__ import annotations

from copy import copy

from ..model.errors import RefalError
from ..source.gathering import gather
from ..source.lint import check_file
from ..source.module import Module, Options
from .config import Config
from .console import ERROR, print_error, report
from .files import find_files, is_compiled, read_unlinked, warn_of_fallbacks


def execute(config: Config) -> int:
    faults: list[object] = []

    def check(names: list[str], options: Options) -> list[Module]:
        modules = []
        for name in names:
            try:  # One file that cannot be read does not hide the errors of the rest.
                for path in find_files([name]):
                    if is_compiled(path):
                        modules += read_unlinked([path], copy(config))  # Reading verifies it.
                        continue
                    module, diagnostics = check_file(path, options)
                    modules.append(module)
                    for diagnostic in diagnostics:
                        print_error(str(diagnostic))
                    faults.extend(each for each in diagnostics if each.is_error)
            except (RefalError, OSError) as error:
                report(error)
                faults.append(error)
        return modules

    options = config.source_options()
    modules = gather(check(list(config.files), options), options, read=check)
    warn_of_fallbacks(modules)
    return ERROR if faults else 0

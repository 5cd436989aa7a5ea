"""`refalpy run`: link the files and start the program."""

from __future__ import annotations

from ..model.errors import SourceError
from ..model.tree import END, Begin
from .config import ARGUMENTS_ADVICE, Config
from .console import print_error
from .files import SUFFIXES, find_files, load_program
from .running import start


def execute(config: Config) -> int:
    paths = find_files(config.files, advice=ARGUMENTS_ADVICE)
    # A module may have any name, so only its text shows that a file was meant as data.
    doubtful = [path for path in paths[1:] if not path.endswith(SUFFIXES)]
    try:
        program = load_program(paths, config)
    except SourceError as error:
        faulty = {diagnostic.file for diagnostic in error.diagnostics}
        if path := next((each for each in doubtful if each in faulty), None):
            error.add_note(f"{path} was read as a module; {ARGUMENTS_ADVICE}")
        raise
    for module in program._modules:
        if module.file in doubtful and not module.functions:
            print_error(f"refalpy: warning: {module.file} defines nothing; {ARGUMENTS_ADVICE}")
    return start((Begin(program._start()), END), paths[0], config, program._modules, {})

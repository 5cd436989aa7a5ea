"""`refalpy eval`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import ProgramExit
from ..source.session import Session
from .finding import find_files
from .loading import load_program
from .options import add_files, add_run_options, add_source_options
from .running import environment, evaluate, exit_code, print_result

if TYPE_CHECKING:
    from argparse import ArgumentParser

    from .settings import Settings

FILE = "<expression>"


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION ...] EXPRESSION [FILE ...] [-- ARGUMENT ...]"
    parser.add_argument("expression", metavar="EXPRESSION", help="such as '<Add 1 2>'")
    add_files(parser, optional=True)
    add_source_options(parser)
    add_run_options(parser)


def execute(settings: Settings) -> int:
    paths = find_files(settings.files)
    program = load_program(paths, settings) if paths else None
    session = Session(settings.source_options())
    if program is not None:
        session.add(program)
    tokens = session.expression(settings.expression, FILE)
    modules = () if program is None else program._modules
    try:
        with environment(paths[0] if paths else "refalpy", settings):
            result = evaluate(tokens, settings, modules, {FILE: settings.expression})
            print_result(result, settings)
    except ProgramExit as stop:
        return exit_code(stop)
    return 0

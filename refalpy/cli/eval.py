"""`refalpy eval`: print the value of one expression."""

from __future__ import annotations

from ..source.session import Session
from .config import Config
from .files import find_files, load_program
from .running import start

FILE = "<expression>"


def execute(config: Config) -> int:
    paths = find_files(config.files)
    program = load_program(paths, config) if paths else None
    session = Session(config.source_options())
    if program is not None:
        session.add(program)
    tokens = session.expression(config.expression, FILE)
    modules = () if program is None else program._modules
    name = paths[0] if paths else "refalpy"
    return start(tokens, name, config, modules, {FILE: config.expression})

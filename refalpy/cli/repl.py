"""`refalpy repl`."""

from __future__ import annotations

import shlex
from typing import TYPE_CHECKING

from .. import Environment, ProgramExit
from ..model.errors import RefalError
from ..source.session import Session
from ..world.environment import current_environment
from .endings import CommandError, report
from .entries import is_definition, is_finished, is_lone_name
from .finding import find_files
from .loading import adopt_bytes, load_program
from .options import add_files, add_run_options, add_source_options, version
from .prompt import at_terminal, history, read_line
from .running import environment, evaluate, print_result
from .streams import is_closed_pipe, print_error, print_output

if TYPE_CHECKING:
    from argparse import ArgumentParser

    from ..source.module import Module
    from .settings import Settings

HELP = """\
<Add 1 2>          evaluate an expression
F { e.X = e.X; }   define a function, or define it anew; an open bracket goes on to the next line
:load FILE ...     load modules, or load them again
:help              show this
:quit              leave, as Ctrl-D does; Ctrl-C stops an evaluation or drops an entry"""


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION ...] [FILE ...] [-- ARGUMENT ...]"
    add_files(parser, optional=True)
    add_source_options(parser)
    add_run_options(parser)


def execute(settings: Settings) -> int:
    paths = find_files(settings.files)
    adopt_bytes(paths, settings)
    repl = Repl(settings)
    if paths:
        repl.load(paths)
    if at_terminal():
        print_output(f"{version()}. Type :help for help.")
    with history(), environment(paths[0] if paths else "refalpy", settings) as world:
        repl.loop(world)
    return 0


class Repl:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.session = Session(settings.source_options())
        self.modules: dict[str, Module] = {}
        self.typed: dict[str, str] = {}
        self.last_name = ""
        self.over = False

    def loop(self, world: Environment) -> None:
        while not self.over:
            try:
                self.attempt(self.read_entry(), world)
            except KeyboardInterrupt:
                print_error("\n" * at_terminal() + "refalpy: interrupted")

    def read_entry(self) -> str:
        lines: list[str] = []
        while (line := read_line("  ...> " if lines else "refal> ")) is not None:
            if not lines and line.lstrip().startswith(":"):
                return line.strip()
            if not lines and line.lstrip().startswith("{") and self.last_name:
                lines.append(self.last_name)  # Many programs put the brace on a line of its own.
            lines.append(line)
            if is_finished("\n".join(lines)):
                break
        else:
            self.over = True
        return "\n".join(lines)

    def attempt(self, entry: str, world: Environment) -> None:
        self.last_name = entry if is_lone_name(entry) else ""
        try:
            if entry.startswith(":"):
                self.obey(entry)
            elif entry.strip():
                self.enter(entry)
                world._flush()  # So that a file can be looked at while the session goes on.
        except ProgramExit as stop:
            print_error(f"refalpy: the program exited with code {stop.code}")
        except (RefalError, OSError, MemoryError) as error:
            if is_closed_pipe(error):
                raise
            report(error)

    def enter(self, text: str) -> None:
        file = f"<entry {len(self.typed) + 1}>"
        self.typed[file] = text
        if is_definition(text):
            self.session.define(text, file)
            return
        tokens = self.session.expression(text, file)
        result = evaluate(tokens, self.settings, list(self.modules.values()), self.typed)
        print_result(result, self.settings)

    def obey(self, line: str) -> None:
        try:
            command, *names = shlex.split(line)
        except ValueError as error:
            raise CommandError(f"cannot read {line}: {str(error).lower()}") from None
        if command in (":quit", ":q"):
            self.over = True
        elif command in (":help", ":h"):
            current_environment()._write("stdout", HELP + "\n")
        elif command in (":load", ":l"):
            if not names:
                raise CommandError(f"{command} needs the name of a file")
            self.load(find_files(names))
        else:
            raise CommandError(f"there is no command {command}; :help lists them")

    def load(self, paths: list[str]) -> None:
        program = load_program(paths, self.settings)
        self.session.add(program)
        self.modules.update((module.file, module) for module in program._modules)

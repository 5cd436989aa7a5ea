"""`refalpy repl`: read definitions, expressions and commands, one entry after another."""

from __future__ import annotations

import os
import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec

from ..model.errors import NoMatch, RefalError
from ..source.module import Module
from ..source.session import Session
from ..world.environment import Environment, ProgramExit, current_environment
from .config import Config
from .console import CommandError, is_closed_pipe, print_error, print_output, report
from .files import adopt_bytes, find_files, load_program
from .options import version
from .running import environment, evaluate, print_result

HELP = """\
<Add 1 2>          evaluate an expression
F { e.X = e.X; }   define a function, or define it anew; an open bracket goes on to the next line
:load FILE ...     load modules, or load them again
:help              show this
:quit              leave, as Ctrl-D does; Ctrl-C stops an evaluation or drops an entry"""
# Comments and quotes, whose brackets do not count towards finishing an entry.
_OPAQUE = re.compile(
    r"""(?P<comment> ^\*.* | /\*(?s:.*?)\*/ )
      | (?P<open> /\*(?s:.*) )
      | '(?:\\.|[^'\\\n])*' | "(?:\\.|[^"\\\n])*" | \\.
      | (?P<unclosed> ['"].* )""",
    re.MULTILINE | re.VERBOSE,
)
_NAME = r"[^\W\d][\w-]*"
HISTORY_LINES = 1000


def execute(config: Config) -> int:
    paths = find_files(config.files)
    adopt_bytes(paths, config)
    repl = Repl(config)
    if paths:
        repl.load(paths)
    if _at_terminal():
        print_output(f"{version()}. Type :help for help.")
    with _history(), environment(paths[0] if paths else "refalpy", config) as world:
        repl.loop(world)
    return 0


class Repl:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.session = Session(config.source_options())
        self.modules: dict[str, Module] = {}
        self.typed: dict[str, str] = {}
        self.last_name = ""
        self.finished = False

    def loop(self, world: Environment) -> None:
        while not self.finished:
            try:
                self.attempt(self.read_entry(), world)
            except KeyboardInterrupt:
                print_error("\n" * _at_terminal() + "refalpy: interrupted")

    def read_entry(self) -> str:
        lines: list[str] = []
        while (line := _read_line("  ...> " if lines else "refal> ")) is not None:
            if not lines and line.lstrip().startswith(":"):
                return line.strip()
            if not lines and line.lstrip().startswith("{") and self.last_name:
                lines.append(self.last_name)  # Many programs put the brace on a line of its own.
            lines.append(line)
            if _is_finished("\n".join(lines)):
                break
        else:
            self.finished = True
        return "\n".join(lines)

    def attempt(self, entry: str, world: Environment) -> None:
        self.last_name = entry if _is_lone_name(entry) else ""
        try:
            if entry.startswith(":"):
                self.run_command(entry)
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
        if _is_definition(text):
            self.session.define(text, file)
            return
        tokens = self.session.expression(text, file)
        result = evaluate(tokens, self.config, list(self.modules.values()), self.typed)
        print_result(result, self.config)

    def run_command(self, line: str) -> None:
        try:
            command, *names = shlex.split(line)
        except ValueError as error:
            raise CommandError(f"cannot read {line}: {str(error).lower()}") from None
        if command in (":quit", ":q"):
            self.finished = True
        elif command in (":help", ":h"):
            current_environment()._write("stdout", HELP + "\n")
        elif command in (":load", ":l"):
            if not names:
                raise CommandError(f"{command} needs the name of a file")
            self.load(find_files(names))
        else:
            raise CommandError(f"there is no command {command}; :help lists them")

    def load(self, paths: list[str]) -> None:
        program = load_program(paths, self.config)
        self.session.add(program)
        self.modules.update((module.file, module) for module in program._modules)


def _outline(text: str) -> str:
    """Drop comments. Leave `'` for a literal, `"` for one not closed, `/*` for an open comment."""
    marks = {"comment": " ", "open": "/*", "unclosed": '"'}
    return _OPAQUE.sub(lambda found: marks.get(found.lastgroup or "", "'"), text).strip()


def _is_definition(text: str) -> bool:
    return re.match(rf"[$;]|{_NAME}\s*\{{", _outline(text)) is not None


def _is_lone_name(text: str) -> bool:
    return re.fullmatch(_NAME, _outline(text)) is not None


def _is_finished(text: str) -> bool:
    outline = _outline(text)
    if outline.endswith("/*"):
        return False
    # Only braces count in a definition, so that its `}` ends one that has a bracket missing.
    if _is_definition(text):
        return outline.count("{") <= outline.count("}") and ("}" in outline or ";" in outline)
    if '"' in outline:  # No further line can close it.
        return True
    return sum(map(outline.count, "(<[{")) <= sum(map(outline.count, ")>]}"))


def _at_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def _read_line(prompt: str) -> str | None:
    """Give None at the end of input."""
    sys.stdout.flush()
    if _at_terminal():
        try:
            return input(prompt)
        except EOFError:
            print()
            return None
    world = current_environment()  # Entries and `Card` take their lines in turn.
    try:
        line = world._codec.to_host(world._read_line())
    except NoMatch as error:
        raise CommandError(str(error)) from None
    return line.removeprefix("\ufeff").rstrip("\r\n") if line else None


@contextmanager
def _history() -> Iterator[None]:
    """Keep the lines typed at a terminal. Where that cannot be done, the session goes on."""
    if not _at_terminal() or find_spec("readline") is None:
        yield
        return
    import readline

    path = os.environ.get("REFALPY_HISTORY", os.path.expanduser("~/.refalpy_history"))
    readline.set_history_length(HISTORY_LINES)
    readline.parse_and_bind("tab: tab-insert")  # Pasted programs are indented with tabs.
    with suppress(OSError):
        readline.read_history_file(path)
    try:
        yield
    finally:
        if os.path.isfile(path) or (path and not os.path.exists(path)):  # Never over a device.
            with suppress(OSError):
                readline.write_history_file(path)

"""Reading the command line, and the options that several sub-commands share."""

from __future__ import annotations

import argparse
from importlib import import_module
from typing import TYPE_CHECKING

from ..world.streams import data_encoding
from .endings import USAGE
from .settings import Settings
from .streams import print_error, print_output

if TYPE_CHECKING:
    from _typeshed import SupportsWrite

# Each has a module, `_NAME.py`, with `configure(parser)` and `execute(settings)`.
COMMANDS = {
    "run": "run a program",
    "eval": "evaluate an expression and print the result",
    "repl": "define functions and evaluate expressions, one after another",
    "check": "report errors and warnings, without linking or running",
    "translate": "write a program as a Python module",
    "compile": "save a program as instructions, in a .rasl file",
    "disassemble": "list a program's instructions, or the Python generated for it",
}
TAKE_ARGUMENTS = ("run", "eval", "repl")
ENGINES = ("machine", "vector")
MOST_JOBS = 1024

OVERVIEW = "\n".join(
    [
        "usage: refalpy COMMAND [OPTION ...] [FILE ...]",
        "",
        "Run, check and translate Refal-5 programs.",
        "",
        *(f"  {name:13}{summary}" for name, summary in COMMANDS.items()),
        "",
        "`refalpy COMMAND --help` lists its options; `refalpy --version` gives the version.",
    ]
)


class Parser(argparse.ArgumentParser):
    def print_help(self, file: SupportsWrite[str] | None = None) -> None:
        print_output(self.format_help().rstrip())  # argparse would hide a failure to write.


def parse_and_execute(words: list[str], rest: list[str]) -> int:
    """`rest` is what followed `--`."""
    if not words or words[0] not in COMMANDS:
        return _without_command(words)
    name = words[0]
    command = import_module(f".{name}", __package__)
    # An abbreviation that works today would stop working when an option is added.
    parser = Parser(f"refalpy {name}", description=COMMANDS[name], allow_abbrev=False)
    command.configure(parser)
    settings = Settings()
    if name in TAKE_ARGUMENTS:
        settings.arguments = rest
    else:
        words += [f"./{file}" if file.startswith("-") else file for file in rest]
    try:
        _, unknown = parser.parse_known_intermixed_args(words[1:], settings)
        if unknown:
            advice = "; the program's own arguments go after --" * (name in TAKE_ARGUMENTS)
            parser.error(f"there is no option {unknown[0]}{advice}")
        if settings.bytes and settings.data_encoding:
            parser.error("--data-encoding does not go with --bytes, which decodes nothing")
        if settings.jobs:
            _refuse_with_jobs(parser, settings)
        if settings.engine != "machine":
            _refuse_machine_options(parser, settings)
    except SystemExit as stop:
        return USAGE if stop.code else 0
    code: int = command.execute(settings)
    return code


def _refuse_machine_options(parser: Parser, settings: Settings) -> None:
    for option, subject in ("trace", "stepping"), ("profile", "stepping"), ("optimised", "it"):
        if getattr(settings, option):
            parser.error(
                f"--{option} does not go with --engine {settings.engine}: "
                f"{subject} belongs to the list machine"
            )


def _refuse_with_jobs(parser: Parser, settings: Settings) -> None:
    if settings.engine != "machine":
        parser.error(
            f"--jobs does not go with --engine {settings.engine}: "
            "only the list machine spreads calls"
        )
    for option in "trace", "profile":
        if getattr(settings, option):
            parser.error(f"--jobs does not go with --{option}: a worker's steps cannot be watched")


def _without_command(words: list[str]) -> int:
    if not words:
        print_error(OVERVIEW)
        return USAGE
    first = words[0]
    if first in ("-h", "--help", "help"):
        if len(words) > 1 and words[1] in COMMANDS:
            return parse_and_execute([words[1], "--help"], [])
        print_output(OVERVIEW)
        return 0
    if first in ("-V", "--version"):
        print_output(version())
        return 0

    from difflib import get_close_matches

    if first.startswith("-"):
        advice = "options go after the command"
    elif first.lower().endswith((".ref", ".rasl")):
        advice = f"did you mean `refalpy run {first}`?"
    elif close := get_close_matches(first, COMMANDS, 1):
        advice = f"did you mean {close[0]}?"
    else:
        advice = f"the commands are {', '.join(COMMANDS)}"
    print_error(f"refalpy: there is no command {first}; {advice}")
    return USAGE


def version() -> str:
    from importlib import metadata

    from .. import compiled

    try:
        number = metadata.version("refalpy")
    except metadata.PackageNotFoundError:
        number = "(not installed)"
    return f"refalpy {number}, {'compiled' if compiled else 'pure Python'} build"


def add_files(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    parser.add_argument(
        "files",
        nargs="*" if optional else "+",
        default=(),
        metavar="FILE",
        help="a module, or several as main+lib; the suffix may be left out",
    )


def add_source_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading source").add_argument
    add("--classic", action="store_true", help="refuse what classic Refal-5 does not have")
    add("--dotless", action="store_true", help="read e1 and sX as variables")
    add("--encoding", type=_encoding, metavar="NAME", help="the source's encoding, such as cp1251")
    add("--bytes", action="store_true", help="a byte is a character, in source, input and output")


def add_run_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--engine", choices=ENGINES, help="the list machine, which is the default, or vectors")
    add("--max-steps", type=_count, metavar="N", help="stop after N steps")
    add("--max-nodes", type=_count, metavar="N", help="stop when N nodes of memory are not enough")
    add("--timeout", type=_seconds, metavar="SECONDS", help="stop after this much time")
    add(
        "--data-encoding",
        type=_data_encoding,
        metavar="NAME",
        help="the encoding of files, input and output, such as cp1251",
    )
    add("--stats", action="store_true", help="print steps, memory and time on standard error")
    add("--no-files", dest="allow_files", action="store_false", help="withhold the file functions")
    add(
        "--no-system",
        dest="allow_system",
        action="store_false",
        help="withhold the system functions",
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("spreading").add_argument
    add("--jobs", type=_jobs, metavar="N", help="evaluate large pure calls on N worker processes")


def _jobs(text: str) -> int:
    try:
        if 1 <= (number := int(text)) <= MOST_JOBS:
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a whole number from 1 to {MOST_JOBS}, not {text!r}")


def _count(text: str) -> int:
    try:
        if (number := int(text)) >= 0:
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")


def _seconds(text: str) -> float:
    try:
        if (number := float(text)) >= 0:
            return int(number) if number.is_integer() else number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds, 0 or more, not {text!r}")


def _data_encoding(name: str) -> str:
    try:
        return data_encoding(name)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _encoding(name: str) -> str:
    try:
        "a".encode(name)  # Unlike a look-up, this refuses codecs that are not for text.
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"{name!r} is not a known text encoding") from None
    return name

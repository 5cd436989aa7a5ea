"""Reading the command line: every verb's options, and their help."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterator
from contextlib import suppress
from math import inf
from typing import TYPE_CHECKING

from ..source.module import SUFFIXES
from ..world.streams import data_encoding
from .config import ARGUMENTS_ADVICE, Config
from .console import USAGE, print_error, print_output

if TYPE_CHECKING:
    from _typeshed import SupportsWrite

# Each has a module of its name, with `execute(config)`. Here are its summary and its operands.
COMMANDS = {
    "run": ("run a program", "FILE ... [-- ARGUMENT ...]"),
    "eval": (
        "evaluate an expression and print the result",
        "EXPRESSION [FILE ...] [-- ARGUMENT ...]",
    ),
    "repl": (
        "define functions and evaluate expressions, one after another",
        "[FILE ...] [-- ARGUMENT ...]",
    ),
    "check": ("report errors and warnings, without linking or running", "FILE ..."),
    "translate": ("write a program as a Python module", "FILE ... [-o MODULE.py]"),
    "compile": ("save a program as instructions, in a .rasl file", "FILE ... [-o PROGRAM.rasl]"),
    "disassemble": ("list a program's instructions, or the Python generated for it", "FILE ..."),
    "playground": ("serve the workbench as a web page, or write it as a static site", ""),
}
DEFAULT_OUTPUTS = {"translate": "standard output", "compile": "the first FILE's folder"}
EVALUATING = ("run", "eval", "repl")
ENGINES = ("machine", "vector")
MOST_JOBS = 1024

OVERVIEW = "\n".join(
    [
        "usage: refalpy COMMAND [OPTION ...] [FILE ...]",
        "",
        "Run, check and translate Refal-5 programs.",
        "",
        *(f"  {name:13}{summary}" for name, (summary, _) in COMMANDS.items()),
        "",
        "`refalpy COMMAND --help` lists its options; `refalpy --version` gives the version.",
    ]
)


class _Parser(argparse.ArgumentParser):
    def print_help(self, file: SupportsWrite[str] | None = None) -> None:
        print_output(self.format_help().rstrip())  # argparse would hide a failure to write.


def parse(words: list[str], rest: list[str], config: Config) -> int | None:
    """Fill `config`, or give an exit code if there is nothing to execute. `rest` followed `--`."""
    if not words or words[0] not in COMMANDS:
        return _without_command(words)
    name, *words = words
    parser = _parser_of(name)
    if name in EVALUATING:
        config.arguments = rest
    else:
        words += [f"./{file}" if file.startswith("-") else file for file in rest]
    try:
        _, unknown = parser.parse_known_intermixed_args(words, config)
        if unknown:
            advice = f"; {ARGUMENTS_ADVICE}" * (name in EVALUATING)
            parser.error(f"there is no option {unknown[0]}{advice}")
        for conflict in _conflicts(config):
            parser.error(conflict)
    except SystemExit as stop:
        return USAGE if stop.code else 0
    return None


def _parser_of(name: str) -> _Parser:
    summary, operands = COMMANDS[name]
    # An abbreviation that works today would stop working when an option is added.
    parser = _Parser(
        f"refalpy {name}", f"%(prog)s [OPTION ...] {operands}".rstrip(), summary, allow_abbrev=False
    )
    add = parser.add_argument
    if name == "playground":
        add("--build", dest="output", metavar="FOLDER", help="write the site there, and stop")
        add("--port", type=_port, metavar="N", help="the port on localhost; by default, a free one")
        about = "a node_modules folder with Pyodide, to use in place of the CDN"
        add("--offline", type=_folder, metavar="FOLDER", help=about)
        return parser
    if name == "eval":
        add("expression", metavar="EXPRESSION", help="such as '<Add 1 2>'")
    about = "a module, or several as main+lib; the suffix may be left out"
    add("files", nargs="*" if "[FILE" in operands else "+", default=(), metavar="FILE", help=about)
    if default := DEFAULT_OUTPUTS.get(name):
        about = f"the file to write, or a folder to write it in; by default, {default}"
        add("-o", "--output", metavar="PATH", help=about)
    if name == "disassemble":
        about = "list what the machine runs, after its passes"
        add("--optimised", "--optimized", action="store_true", help=about)
        add("--engine", choices=ENGINES, help="with vector, list the Python that it generates")

    add = parser.add_argument_group("reading source").add_argument
    add("--classic", action="store_true", help="refuse what classic Refal-5 does not have")
    add("--dotless", action="store_true", help="read e1 and sX as variables")
    add("--encoding", type=_encoding, metavar="NAME", help="the source's encoding, such as cp1251")
    add("--bytes", action="store_true", help="a byte is a character, in source, input and output")
    about = "also look for modules and includes in this folder; it may be repeated"
    add("-I", dest="search_path", action="append", type=_folder, metavar="FOLDER", help=about)
    if name in EVALUATING:
        _add_running(parser)
    if name == "run":
        add = parser.add_argument_group("the cache of compiled code").add_argument
        add("--no-cache", dest="cache", action="store_false", help="neither read nor write it")
        add = parser.add_argument_group("parallel evaluation").add_argument
        add(
            "--jobs",
            type=_jobs,
            metavar="N",
            help="evaluate large pure calls on N worker processes",
        )
        add = parser.add_argument_group("debugging").add_argument
        add("--trace", action="store_true", help="print each step on standard error")
        add("--profile", action="store_true", help="print each function's work on standard error")
    return parser


def _add_running(parser: _Parser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--engine", choices=ENGINES, help="the list machine, which is the default, or vectors")
    add("--max-steps", type=_count, metavar="N", help="stop after N steps")
    add("--max-nodes", type=_count, metavar="N", help="stop when N nodes of memory are not enough")
    add("--timeout", type=_seconds, metavar="SECONDS", help="stop after this much time")
    about = "the encoding of files, input and output, such as cp1251"
    add("--data-encoding", type=_data_encoding, metavar="NAME", help=about)
    add("--stats", action="store_true", help="print steps, memory and time on standard error")
    for right, functions in ("files", "file"), ("system", "system"):
        about = f"withhold the {functions} functions"
        add(f"--no-{right}", dest=f"allow_{right}", action="store_false", help=about)


def _conflicts(config: Config) -> Iterator[str]:
    """Say which of the options given do not go together."""
    stepping = "--trace" if config.trace else "--profile" if config.profile else ""
    if config.bytes and config.data_encoding:
        yield "--data-encoding does not go with --bytes, which decodes nothing"
    if config.engine != "machine":
        refusal = f"does not go with --engine {config.engine}"
        if config.jobs:
            yield f"--jobs {refusal}: only the list machine runs calls in parallel"
        if stepping:
            yield f"{stepping} {refusal}: stepping belongs to the list machine"
        if config.optimised:
            yield f"--optimised {refusal}: it belongs to the list machine"
    if config.jobs and stepping:
        yield f"--jobs does not go with {stepping}: a worker's steps cannot be observed"


def _without_command(words: list[str]) -> int | None:
    if not words:
        print_error(OVERVIEW)
        return USAGE
    first = words[0]
    if first in ("-h", "--help", "help"):
        if len(words) > 1 and words[1] in COMMANDS:
            return parse([words[1], "--help"], [], Config())
        print_output(OVERVIEW)
        return 0
    if first in ("-V", "--version"):
        print_output(version())
        return 0

    from difflib import get_close_matches

    if first.startswith("-"):
        advice = "options go after the command"
    elif first.lower().endswith(SUFFIXES):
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


def _number(text: str, kind: type[float], least: int, most: float, expected: str) -> float:
    with suppress(ValueError):
        if least <= (number := kind(text)) <= most:
            return number
    raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}")


def _folder(name: str) -> str:
    if not os.path.isdir(name):
        raise argparse.ArgumentTypeError(f"there is no folder {name}")
    return name


def _port(text: str) -> float:
    return _number(text, int, 0, 65535, "a port, from 0 to 65535")


def _jobs(text: str) -> float:
    return _number(text, int, 1, MOST_JOBS, f"a whole number from 1 to {MOST_JOBS}")


def _count(text: str) -> float:
    return _number(text, int, 0, inf, "a whole number, 0 or more")


def _seconds(text: str) -> float:
    number = _number(text, float, 0, inf, "a number of seconds, 0 or more")
    return int(number) if number.is_integer() else number  # Messages say "2", and not "2.0".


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

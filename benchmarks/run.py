"""Measure speed and memory, and print each figure beside its target.

The exit code is 1 if a target is missed or an answer is wrong.
"""

import argparse
import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

from measure import Options, report
from processes import byte_compile

import refalpy

# Each is a module of parts/, with a docstring for its heading and `figures(options)`.
PARTS = (
    "workloads",
    "values",
    "values-scaling",
    "python",
    "scaling",
    "boundary",
    "dispatch",
    "library",
    "searches",
    "passes",
    "notation",
    "loading",
    "large",
    "source-scaling",
    "vector",
    "vector-scaling",
    "operations",
    "parallel",
)


def peer(text: str) -> tuple[str, str]:
    name, _, command = text.partition("=")
    if not name or not command.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=COMMAND")
    return name, command


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    add(
        "--peer",
        action="append",
        default=[],
        type=peer,
        metavar="NAME=COMMAND",
        help="time another Refal on the workloads, in place of any recorded under that name; "
        "{file}, {name} and {argument} in COMMAND stand for the workload's",
    )
    add("--baseline", type=Path, metavar="FOLDER", help="a built checkout to compare `large` with")
    add("--repeats", type=int, default=5, metavar="N", help="take the best of N (default 5)")
    add("--tiny", action="store_true", help="only check the answers, at tiny sizes")
    arguments = parser.parse_intermixed_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; the parts are {', '.join(PARTS)}")
    if arguments.baseline and not (arguments.baseline / "refalpy").is_dir():
        parser.error(f"{arguments.baseline} has no folder refalpy")
    if arguments.repeats < 1:
        parser.error("--repeats must be 1 or more")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    if not refalpy.compiled and not arguments.tiny:
        sys.exit("the targets are for the compiled build: install with a C compiler at hand")
    modules = [f"parts.{name.replace('-', '_')}" for name in arguments.parts or PARTS]
    try:
        parts = list(map(importlib.import_module, modules))
    except ModuleNotFoundError as error:
        sys.exit(f"{error}: install the extra `bench`")
    byte_compile()
    if arguments.baseline:
        byte_compile(arguments.baseline / "refalpy")
    repeats = 1 if arguments.tiny else arguments.repeats
    print(f"Python {platform.python_version()} on {platform.machine()}, best of {repeats}")
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        os.environ["REFALPY_CACHE_DIR"] = os.path.join(folder, "compiled")
        os.environ.pop("REFALPY_NO_CACHE", None)
        peers = dict(arguments.peer)
        options = Options(Path(folder), repeats, arguments.tiny, peers, arguments.baseline)
        for part in parts:
            heading = str(part.__doc__).splitlines()[0]
            missed += report(heading, part.figures(options), judged=not options.tiny)
    print("\nEvery answer was right." + ("" if options.tiny else f" Targets missed: {missed}."))
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())

"""The recorded Refal-5 cases, and the one way in which tests evaluate source.

`matching.tsv`, `library.tsv` and `programs/` hold results recorded from Refal-5λ 3.3.1, and
compared with Refal-05 wherever that can run the case.
"""

import io
from dataclasses import dataclass
from pathlib import Path

import refalpy

HERE = Path(__file__).parent
ENGINES = ["machine", "vector"]
ERROR = "!error"


def _rows(name):
    lines = (HERE / name).read_text(encoding="utf-8").splitlines()
    return [tuple(line.split("\t")) for line in lines[1:]]


def matching_cases():
    """Give each function body, argument and result."""
    return _rows("matching.tsv")


def library_cases():
    """Give each expression, and its result or ERROR."""
    return _rows("library.tsv")


@dataclass
class ProgramCase:
    name: str
    paths: list
    stdin: bytes
    stdout: bytes
    exit: int | None  # None stands for any failure.


def program_cases():
    cases = []
    for out in sorted((HERE / "programs").glob("*.out")):
        given, code = out.with_suffix(".in"), out.with_suffix(".exit")
        status = code.read_text().strip() if code.exists() else "0"
        cases.append(
            ProgramCase(
                out.stem,
                [out.with_suffix(".ref"), *sorted(out.parent.glob(f"{out.stem}+*.ref"))],
                given.read_bytes() if given.exists() else b"",
                out.read_bytes(),
                None if status == "fails" else int(status),
            )
        )
    return cases


def run(function, engine="machine", **limits):
    """Call a function on nothing."""
    return refalpy.evaluate(function[()], engine=engine, **limits)


def run_program(start, stdin=b"", engine="machine"):
    """Give the output and the exit code, which is None after a failed match."""
    stdout = io.StringIO()
    streams = {"stdin": io.StringIO(stdin.decode()), "stdout": stdout, "stderr": io.StringIO()}
    code = 0
    try:
        with refalpy.Environment(**streams, arguments=["program"]):
            run(start, engine)
    except refalpy.ProgramExit as stop:
        code = stop.code
    except refalpy.RecognitionImpossible:
        code = None
    return stdout.getvalue().encode(), code

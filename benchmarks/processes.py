"""Timing whole processes, which run as they would after an install."""

import compileall
import os
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from measure import Options

import refalpy

HERE = Path(__file__).resolve().parent
PACKAGE = Path(refalpy.__file__).resolve().parent
REFALPY_RUN = (sys.executable, "-P", "-m", "refalpy", "run")


class Run(NamedTuple):
    seconds: float
    peak: int  # Bytes resident. It is never less than the launcher's, about 8 MiB.
    output: str
    errors: str
    processor_seconds: float


def byte_compile(package: Path = PACKAGE) -> None:
    """An install does this, and a checkout may never have had it done."""
    compileall.compile_dir(package, quiet=1)


def _environment() -> dict[str, str]:
    unwanted = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
    kept = {name: value for name, value in os.environ.items() if name not in unwanted}
    return {**kept, "PYTHONPATH": str(PACKAGE.parent)}  # The same copy as this process has.


def run(command: Sequence[object], **variables: object) -> Run:
    words = list(map(str, command))
    done = subprocess.run(
        [sys.executable, "-I", "-S", HERE / "launcher.py", *words],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env=_environment() | {name: str(value) for name, value in variables.items()},
    )
    if done.returncode:
        raise SystemExit(f"{shlex.join(words)} failed:\n{done.stdout[-500:]}{done.stderr}")
    errors, _, figures = done.stderr.rstrip().rpartition("\n")
    seconds, peak, processor_seconds = figures.split()
    return Run(float(seconds), int(peak), done.stdout, errors, float(processor_seconds))


def yardstick(options: Options) -> float:
    """Give the unit of peers.tsv on this machine, in seconds."""
    if options.tiny:
        return 1.0  # No time is judged, so none is spent on the unit.
    return float(run([sys.executable, HERE / "workloads" / "yardstick.py"]).output)

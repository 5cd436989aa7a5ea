"""The operating system, the clock and the run itself."""

from __future__ import annotations

import os
import sys
import time

from ..engine.host import text_of
from ..model.errors import NoMatch
from ..model.tree import Terms
from ..world.context import active
from ..world.environment import Environment, ProgramExit, current_environment, is_allowed
from .arithmetic import BASE, number_of, terms_of
from .builtin import DEPENDS_ON_RUN, impure, is_character, only_count, only_term, pure
from .io import path_of, reason, with_files


def _with_system() -> Environment:
    environment = current_environment()
    if not is_allowed("allow_system"):
        raise NoMatch("the system functions are withheld from this run")
    return environment


@impure(DEPENDS_ON_RUN)
def Arg(terms: Terms) -> str:
    """The Nth argument, or nothing. Argument 0 is the program."""
    environment, index = current_environment(), only_count(terms, "an argument's number")
    return environment._codec.from_host("".join(environment.arguments[index : index + 1]))


@impure(DEPENDS_ON_RUN)
def Argc(terms: Terms) -> int:
    """The number of arguments, the program among them."""
    return len(current_environment().arguments)


@impure(DEPENDS_ON_RUN)
def GetEnv(terms: Terms) -> str:
    """The value of an environment variable, or nothing."""
    codec = _with_system()._codec
    try:
        return codec.from_host(os.environ.get(codec.to_host(text_of(terms, "the name")), ""))
    except UnicodeError:
        return ""


def _is_inherited(stream: object, original: object) -> bool:
    return stream is original or stream is getattr(original, "buffer", None)


@impure(DEPENDS_ON_RUN)
def System(terms: Terms) -> Terms:
    """Run a shell command, and give its exit code."""
    import subprocess

    environment = _with_system()
    with_files()  # A command could reach them.
    command = environment._codec.to_host(text_of(terms, "the command"))
    # A stream such as a notebook's has no descriptor that the command could write to.
    out, err = (
        None if _is_inherited(environment._stream(name), original) else subprocess.PIPE
        for name, original in (("stdout", sys.__stdout__), ("stderr", sys.__stderr__))
    )
    environment._flush()
    try:
        done = subprocess.run(command, shell=True, stdout=out, stderr=err)
    except (OSError, ValueError) as error:
        raise NoMatch(f"cannot run the command: {reason(error)}") from None
    for name, output in ("stdout", done.stdout), ("stderr", done.stderr):
        if output:
            environment._write(name, environment._codec.decode(output))
    return terms_of(done.returncode)


@impure(DEPENDS_ON_RUN)
def Exit(terms: Terms) -> None:
    """End the run by raising `ProgramExit`."""
    code = number_of(terms)
    if type(code) is not int or abs(code) >= BASE:
        raise NoMatch("an exit code is one macrodigit, with or without a sign")
    raise ProgramExit(code)


@impure(DEPENDS_ON_RUN)
def ExistFile(terms: Terms) -> bool:
    """True or False."""
    return os.path.exists(path_of(terms))


@impure(DEPENDS_ON_RUN)
def RemoveFile(terms: Terms) -> Terms:
    """`True ()`, or `False ('reason')`."""
    path = path_of(terms)
    try:
        os.remove(path)
    except (OSError, ValueError) as error:
        return False, tuple(reason(error))
    return True, ()


@impure(DEPENDS_ON_RUN)
def GetCurrentDirectory(terms: Terms) -> str:
    """The path of the working directory."""
    return _with_system()._codec.from_host(os.getcwd())


@impure(DEPENDS_ON_RUN)
def GetPID(terms: Terms) -> int:
    """The number of this process."""
    _with_system()
    return os.getpid()


@impure(DEPENDS_ON_RUN)
def GetPPID(terms: Terms) -> int:
    """The number of the parent process."""
    _with_system()
    return os.getppid()


@impure(DEPENDS_ON_RUN)
def Time(terms: Terms) -> str:
    """The local time, as `ctime` spells it."""
    return time.ctime()


@impure(DEPENDS_ON_RUN)
def TimeElapsed(terms: Terms) -> str:
    """Seconds since the start, or since the last `<TimeElapsed 0>`, as characters."""
    if terms and only_count(terms, "nothing or 0"):
        raise NoMatch("the argument must be nothing or 0")
    environment, now = current_environment(), time.perf_counter()
    elapsed = now - environment._clock
    if terms:
        environment._clock = now
    return f"{elapsed:.3f}"


@pure
def SizeOf(terms: Terms) -> int:
    """The bytes in C's char, short, int, long or pointer."""
    import struct

    letter = only_term(terms, "one of 'csilp'")
    if not is_character(letter, "csilp"):
        raise NoMatch("the argument must be one of 'csilp'")
    return struct.calcsize({"s": "h", "p": "P"}.get(letter, letter))


@impure(DEPENDS_ON_RUN)
def Step(terms: Terms) -> Terms:
    """The number of calls that this run has completed, and of conditions and blocks begun."""
    context = active.get()
    run = context and context.run
    return terms_of(run.steps + run.conditions if run else 0)

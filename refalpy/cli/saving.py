"""Writing an output file whole or not at all."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from typing import TYPE_CHECKING

from .endings import CommandError
from .streams import is_closed_pipe

if TYPE_CHECKING:
    from collections.abc import Iterable


def refuse_to_overwrite(path: str, inputs: Iterable[str]) -> None:
    if os.path.isfile(path) and any(os.path.samefile(path, each) for each in inputs):
        raise CommandError(f"{path} is an input, and would be overwritten; name another with -o")
    # `-o main.ref lib.ref` is a slip that would cost the user a source file.
    if path.lower().endswith(".ref"):
        raise CommandError(f"{path} is the name of a source file; name another with -o")


def save(path: str, data: bytes) -> None:
    try:
        if not os.path.basename(path) or (os.path.exists(path) and not os.path.isfile(path)):
            with open(path, "wb") as device:  # Such as /dev/null, which must not be replaced.
                device.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except OSError as error:
        if is_closed_pipe(error):
            raise
        raise CommandError(f"cannot write {path or repr(path)}: {error.strerror}") from None


def _replace(path: str, data: bytes) -> None:
    exists = os.path.exists(path)
    if exists:
        os.close(os.open(path, os.O_WRONLY))  # Renaming would go round a read-only file.
    draft = os.path.join(os.path.dirname(path), f".refalpy-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if exists:
            shutil.copymode(path, draft)
        os.replace(draft, path)
    except BaseException:
        with suppress(OSError):
            os.remove(draft)
        raise

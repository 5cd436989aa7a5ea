"""The line that shows a long run's steps and time. Only a run at a terminal imports this."""

from __future__ import annotations

import os
import stat
import sys
from _thread import (  # `threading` would add to the start-up.
    LockType,
    allocate_lock,
    start_new_thread,
)
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any, TextIO

from .console import CommandEnvironment

DELAY = 1.0  # Seconds without input or output before the line appears.
INTERVAL = 0.2
ECHO = len("^C")  # What the terminal itself may have added to the line.


class TerminalEnvironment(CommandEnvironment):
    """Shares the terminal between the program and the line, which a second thread draws.

    The output streams are not wrapped, since `System` hands a command only the real ones.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._output_shows = _may_reach_terminal(sys.stdout)
        self._lock = allocate_lock()
        self._free = False  # The cursor is on a line that the program is not using.
        self._quiet_since = 0.0
        self._width = 0  # Of what is drawn.

    @contextmanager
    def showing_progress(self, stats: dict[str, Any]) -> Iterator[None]:
        running = allocate_lock()
        running.acquire()
        self._allow(True)
        with suppress(RuntimeError):  # With no thread to be had, the run does without.
            start_new_thread(self._keep_drawing, (stats, running, monotonic()))
        try:
            yield
        finally:
            running.release()
            self._hide()

    def _read_line(self) -> str:
        fresh = self._hide()
        line = super()._read_line()
        # The echo of Enter ends the line that a prompt had left unfinished.
        self._allow(line.endswith("\n") if sys.stdin.isatty() else fresh)
        return line

    def _write(self, name: str, text: str) -> None:
        if not text or (name == "stdout" and not self._output_shows):
            super()._write(name, text)
            return
        self._hide()
        super()._write(name, text)
        self._allow(text.endswith("\n"))

    def _flush(self) -> None:
        # `System` does this first. Where its command leaves the cursor, there is no telling.
        self._hide()
        super()._flush()

    def _hide(self) -> bool:
        """Erase the line and keep it away. Tell whether the cursor's line was free."""
        with self._lock:
            free, self._free = self._free, False
            self._erase()
        return free

    def _allow(self, free: bool) -> None:
        self._quiet_since = monotonic()
        self._free = free

    def _keep_drawing(self, stats: dict[str, Any], running: LockType, started: float) -> None:
        while not running.acquire(timeout=INTERVAL):
            with self._lock, suppress(OSError, ValueError):
                run, now = stats.get("run"), monotonic()
                if run is None or not self._free or now - self._quiet_since < DELAY:
                    continue
                if any(file.isatty() for file, _ in self._files.copy().values()):
                    self._erase()  # The program has opened the terminal as a file.
                elif _in_foreground():
                    self._draw(f"refalpy: {run.steps:,} steps, {now - started:.1f} s")

    def _draw(self, text: str) -> None:
        # A line that wrapped could not be erased.
        columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        text = text[: max(columns - ECHO - 1, 0)]
        self._width = max(self._width, len(text))
        _send(f"\r{text}")

    def _erase(self) -> None:
        if self._width:
            _send(f"\r{' ' * (self._width + ECHO)}\r")  # Spaces, for any terminal has them.
            self._width = 0


def _send(text: str) -> None:
    with suppress(OSError, ValueError):
        os.write(sys.stderr.fileno(), text.encode())


def _may_reach_terminal(stream: TextIO) -> bool:
    """The reader of a pipe may well print what it reads."""
    try:
        mode = os.fstat(stream.fileno()).st_mode
        return stream.isatty() or stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)
    except (OSError, ValueError):
        return True


def _in_foreground() -> bool:
    """A job in the background must not draw over the shell's prompt."""
    try:
        return os.tcgetpgrp(sys.stderr.fileno()) == os.getpgrp()
    except (OSError, AttributeError):  # There is no job control.
        return True

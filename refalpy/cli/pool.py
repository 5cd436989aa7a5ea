"""The standard process pool, with workers that leave signals to the command and end with it."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, InvalidStateError, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

T = TypeVar("T")
_SIGNALS = signal.SIGINT, signal.SIGTERM
_CAN_HOLD = hasattr(signal, "pthread_sigmask")


class Pool(ProcessPoolExecutor):
    def __init__(self, workers: int) -> None:
        # A fork would copy the run's memory, its unwritten output and its threads' locks.
        super().__init__(workers, multiprocessing.get_context("spawn"), _prepare_worker)
        self._report_thread, threading.excepthook = threading.excepthook, self._thread_failed

    def _thread_failed(self, failure: threading.ExceptHookArgs) -> None:
        # Before Python 3.12, the pool's own thread may also trip over a submit as the pool breaks.
        if not self._broken:
            self._report_thread(failure)

    def submit(self, function: Callable[..., T], /, *args: object, **kwargs: object) -> Future[T]:
        with _signals_held():  # A new worker inherits this, so Ctrl-C cannot hit its start-up.
            future = super().submit(function, *args, **kwargs)

        def set_exception(error: BaseException | None) -> None:
            # Before Python 3.12, a broken pool stumbles over a future that was cancelled.
            with suppress(InvalidStateError):
                Future.set_exception(future, error)

        vars(future)["set_exception"] = set_exception
        return future

    def end(self) -> None:
        """Workers make only pure calls, so there is nothing to wait for."""
        with _signals_held():
            workers = list(self._processes.values())
            for worker in workers:
                worker.kill()
            # Or the pool would wait for ever for the rest of a reply that was cut short.
            self._result_queue._writer.close()  # type: ignore[attr-defined]
        self.shutdown(cancel_futures=True)
        for worker in workers:
            worker.join()
        threading.excepthook = self._report_thread


@contextmanager
def _signals_held() -> Iterator[None]:
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS) if _CAN_HOLD else ()
    try:
        yield
    finally:
        if _CAN_HOLD:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # A terminal sends it to the whole group.
    warnings.simplefilter("ignore", RuntimeWarning)  # The command gives its own, once.
    if _CAN_HOLD:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _SIGNALS)
    threading.Thread(target=_end_with_the_command, daemon=True).start()


def _end_with_the_command() -> None:
    """For a command that is killed outright, and so cannot end its workers."""
    if command := multiprocessing.parent_process():
        command.join()
        os._exit(1)

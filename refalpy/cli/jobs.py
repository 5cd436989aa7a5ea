"""`run --jobs`: a run that spreads its pure calls over a pool of processes."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from ..engine.parallel import driver
from ..engine.parallel.tasks import WorkerLost
from .endings import PoolError

if TYPE_CHECKING:
    from concurrent.futures import Future

    from ..model.tree import Tokens
    from ..model.values import Expr
    from .pool import Pool
    from .settings import Settings

MOST_ON_WINDOWS = 61  # `ProcessPoolExecutor` refuses more.


class _LazyPool:
    """A program with nothing to spread does not even import `concurrent.futures`."""

    def __init__(self, workers: int) -> None:
        if sys.platform == "win32":
            workers = min(workers, MOST_ON_WINDOWS)
        self._max_workers = workers  # The engine looks for it under the standard pools' name.
        self.pool: Pool | None = None

    def submit(self, function: Any, /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self.pool is None:
            from .pool import Pool

            self.pool = Pool(self._max_workers)
        return self.pool.submit(function, *args, **kwargs)


def evaluate_spread(tokens: Tokens, settings: Settings, stats: dict[str, Any]) -> Expr:
    executor: Any = _LazyPool(settings.jobs)
    try:
        return driver.evaluate(tokens, executor, settings.max_steps, settings.max_nodes, stats)
    except WorkerLost as error:
        raise PoolError(str(error)) from error
    finally:
        if executor.pool is not None:
            executor.pool.end()

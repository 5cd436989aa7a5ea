"""Real executors, and thresholds so low that small programs use them."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

pytest.register_assert_rewrite("parallel_runs")

from parallel_runs import Recording, heavy  # noqa: E402

from refalpy.engine.parallel import driver, speculator  # noqa: E402


@pytest.fixture(autouse=True)
def low_thresholds(monkeypatch):
    monkeypatch.setattr(speculator, "SMALL_STEPS", 400)
    monkeypatch.setattr(driver, "FIRST_SCAN_SECONDS", 0)
    # What the speculator finds must not depend on how busy the machine is.
    monkeypatch.setattr(speculator, "SMALL_SECONDS", 10)
    monkeypatch.setattr(driver, "SCAN_SECONDS", 0.2)


@pytest.fixture
def thread_pool():
    with ThreadPoolExecutor(2) as pool:
        yield pool


@pytest.fixture(scope="module")
def process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture(scope="module")
def dask_pool():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            # Even with no dashboard, the scheduler serves HTTP, so it is given a free port.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
        client.get_executor() as pool,
    ):
        yield pool


@pytest.fixture
def threads(thread_pool):
    return Recording(thread_pool)


@pytest.fixture
def processes(process_pool):
    return Recording(process_pool)


@pytest.fixture(
    params=["thread", pytest.param("process", marks=heavy), pytest.param("dask", marks=heavy)]
)
def executor(request):
    return Recording(request.getfixturevalue(f"{request.param}_pool"))

"""Settings for all tests. HYPOTHESIS_PROFILE=thorough tries many more cases, new each time."""

import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=300,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=10_000, derandomize=False
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True, scope="session")
def cache_outside_the_home_folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REFALPY_CACHE_DIR", str(tmp_path_factory.mktemp("compiled")))
        patch.delenv("REFALPY_NO_CACHE", raising=False)
        patch.delenv("REFALPY_PATH", raising=False)
        yield

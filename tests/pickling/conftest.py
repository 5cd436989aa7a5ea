"""These tests do not depend on whether an earlier one has imported Dask."""

import copyreg

import pytest


@pytest.fixture(autouse=True)
def without_tblib(monkeypatch):
    """Dask has tblib add tracebacks to pickled errors, and those spell the names of our modules."""
    for kind, reducer in list(copyreg.dispatch_table.items()):
        if getattr(reducer, "__module__", "") == "tblib.pickling_support":
            monkeypatch.delitem(copyreg.dispatch_table, kind)

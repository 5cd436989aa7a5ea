"""What the vector engine's tests share."""

import pytest

import refalpy

# The engine is the same in both builds, so one of them is enough for what takes long.
heavy = pytest.mark.skipif(not refalpy.compiled, reason="it runs with the compiled build")


def run(expression, **limits):
    return refalpy.evaluate(expression, engine="vector", **limits)


def value_of(expression, definitions="", **limits):
    """Evaluate source, and spell the result."""
    return str(run(refalpy.loads(f"{definitions} $ENTRY Go {{ = {expression} }}").Go[()], **limits))

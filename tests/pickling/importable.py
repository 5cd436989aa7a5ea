"""Functions that can be imported, and ways to look at a pickle as another process would."""

import pickle

from refalpy import R, function, primitive
from refalpy.model.callees import interned
from refalpy.vars import s_n


@primitive(pure=True)
def Twice(n):
    return 2 * n


@function
def Quadruple():
    return R(s_n) ^ Twice[Twice[s_n]]


@function
def Extended():
    return R(0) ^ 0


Extended |= R(1) ^ 1


def again(value):
    return pickle.loads(pickle.dumps(value))


def afresh(value, protocol=None):
    """Forget the tokens in between, so that the pickle's own states are what comes back."""
    data = pickle.dumps(value, protocol)
    interned.clear()
    return pickle.loads(data)


_kept = []


def call_and_keep(callee, *argument):
    """Run in a worker, which holds on to its functions as the parallel engine's do."""
    _kept.append(callee)
    return callee(*argument), callee is _kept[0]

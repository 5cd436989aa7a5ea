"""`trace`, `stepper` and `explain` stop by themselves, and say why."""

import inspect
import time

import pytest

from refalpy import R, explain, loads, primitive, stepper, trace
from refalpy.vars import e_, s_x


@primitive
def Nap() -> None:
    time.sleep(0.05)


P = loads(
    """
    $EXTERN Nap;
    $ENTRY Start { e.X = <Search e.X>; }
    Search { e.1 e.2 e.3 e.4 e.5 e.6 s.X 'b' s.X e.1 e.2 e.3 e.4 e.5 e.7 = ; }
    $ENTRY Slow { = <Nap> <Slow>; }
    $ENTRY Loop { = <Loop>; }
    $ENTRY Waits { , <Slow> : e.1 = ; }
    $ENTRY Tries { e.1 e.2 e.3, <Nap> : 1 = ; }
    """,
    externs={"Nap": Nap},
)
ENDLESS = [P.Start["a" * 300], P.Slow[()], P.Waits[()], P.Tries["a" * 300]]


@pytest.mark.parametrize("call", ENDLESS, ids=["search", "primitive", "condition", "tries"])
def test_a_trace_keeps_its_steps_when_time_is_up(call):
    for record in trace(call, timeout=0.3), stepper(call, timeout=0.3).trace:
        assert (record.error.limit, record.error.value) == ("timeout", 0.3)
        assert record.steps >= 1 and "Stopped after" in repr(record)
        assert "raise timeout" in repr(record) and "raise timeout" in record._repr_html_()


@pytest.mark.parametrize(
    "arguments",
    [
        (P.Waits[()],),
        (P.Tries["a" * 300],),
        (P.Start[P.Loop[()]],),
        (R(e_), P.Slow[()]),
        (R(e_, s_x.of(lambda _: time.sleep(0.05)), e_), "a" * 3000),
    ],
)
@pytest.mark.parametrize("timeout", [0, 0.1])
def test_an_explanation_is_undecided_when_time_is_up(arguments, timeout):
    text = repr(explain(*arguments, timeout=timeout))
    assert "Undecided" in text and "raise timeout" in text


@pytest.mark.parametrize("tool", [trace, stepper, explain])
def test_the_limit_is_on_by_default_and_is_checked(tool):
    assert inspect.signature(tool).parameters["timeout"].default == 5
    assert "timeout" not in repr(tool(Nap[()], timeout=None))
    with pytest.raises(ValueError, match="timeout"):
        tool(Nap[()], timeout=-1)

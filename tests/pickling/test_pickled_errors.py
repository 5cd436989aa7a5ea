"""Errors keep their type, message and attributes."""

import copy
import threading

import pytest
from importable import afresh

from refalpy import (
    Atom,
    DefinitionError,
    Function,
    LimitExceeded,
    NoMatch,
    ProgramExit,
    R,
    RecognitionImpossible,
    ShapeError,
    SourceError,
    W,
    evaluate,
    library,
    loads,
)

LOOP = loads("$ENTRY Loop { = <Loop>; }").Loop


def raised(action, *arguments):
    with pytest.raises(RecognitionImpossible) as caught:
        action(*arguments)
    return caught.value


@pytest.mark.parametrize(
    ("kind", "action", "attributes"),
    [
        (LimitExceeded, lambda: evaluate(LOOP[()], max_steps=9), "limit value"),
        (ProgramExit, lambda: library.Exit(3), "code"),
        (DefinitionError, lambda: Function(""), "file line"),
        (SourceError, lambda: loads("F { = e.X; }"), "file line column"),
        (ShapeError, lambda: library.Lenw(1).value, "args"),
        (RecognitionImpossible, lambda: library.Add([1], "x"), "call waiting"),
    ],
)
def test_an_error_comes_back_the_same(kind, action, attributes):
    with pytest.raises(kind) as caught:
        action()
    caught.value.add_note("a note")
    restored = afresh(caught.value)
    assert (type(restored), str(restored)) == (kind, str(caught.value))
    for name in [*attributes.split(), "__notes__"]:
        assert getattr(restored, name) == getattr(caught.value, name)


def test_the_call_brings_its_function():
    call = afresh(raised(Function("One") | R(1) ^ 1, 2, [3])).call
    assert call.argument == (2, (3,)) and call.function(1).value == 1


def test_what_cannot_be_pickled_leaves_its_text():
    lock = threading.Lock()
    error = raised(Function("Locked") | R(lock) ^ 1, 1, [lock], lambda: 5)
    restored = afresh(error)
    assert str(restored) == str(error) and restored.call.function is W.Locked
    assert restored.call.argument[:2] == (1, (Atom(repr(lock)),))
    assert restored.call.argument[2]() == 5
    assert copy.copy(error).call is error.call
    assert str(afresh(NoMatch(lock))) == str(lock)


class Unreadable:
    def __reduce__(self):
        return int, ("no number",)


def test_a_symbol_that_cannot_be_read_back_leaves_its_text():
    symbol = Unreadable()
    assert afresh(raised(LOOP, symbol)).call.argument.value == Atom(repr(symbol))


def test_an_error_may_hold_itself():
    error = NoMatch("why")
    error.first = error
    restored = afresh(error)
    assert restored.first is restored

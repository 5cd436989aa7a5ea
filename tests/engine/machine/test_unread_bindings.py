"""A long value of a match is read when it is asked for, and is right whenever that is."""

import copy
import gc
import pickle

from refalpy import Function, R, matches
from refalpy.engine.machine.driver import core
from refalpy.vars import e_1, e_2, e_3, e_4, s_x

LOG = [(number, number / 2) for number in range(100)]
EVENT = R(e_1, [s_x, e_3], e_2)


def unread(found):
    return [name for name, value in found._bindings.items() if type(value) is core.Unread]


def test_only_what_is_asked_for_is_read():
    middle = list(matches(EVENT, *LOG))[50]
    assert middle[s_x].value == 50
    assert unread(middle) == ["e.1", "e.2"]
    assert middle[e_2] == tuple(LOG[51:])
    assert unread(middle) == ["e.1"]


def test_a_value_outlasts_its_search_and_later_ones():
    found = list(matches(EVENT, *[(number, number / 2) for number in range(100)]))
    gc.collect()
    list(matches(EVENT, *[(0, "other")] * 100))
    assert [each[e_1] for each in found] == [tuple(LOG[:number]) for number in range(100)]


def test_a_value_from_a_condition_is_read_before_the_search_frees_it():
    Twice = Function("Twice")
    Twice | R(e_1) ^ R(e_1, e_1)
    found = list(matches(EVENT.where(Twice[e_2], R(e_4)), *LOG))
    assert unread(found[50]) == ["e.1", "e.2"]
    assert [each[e_4] for each in found] == [tuple(LOG[k + 1 :] * 2) for k in range(100)]


def test_a_match_is_whole_when_it_is_copied_pickled_or_shown():
    def middle():
        return list(matches(EVENT, *LOG))[50]

    assert pickle.loads(pickle.dumps(middle())) == copy.deepcopy(middle()) == middle()
    assert repr(middle()).startswith("<Match e.1 = (0 0.0) (1 0.5)")

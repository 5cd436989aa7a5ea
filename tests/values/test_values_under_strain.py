"""Rules over Python's values, on deep or cyclic data and with callbacks that misbehave."""

import gc
import sys
import weakref
from collections import Counter, defaultdict, deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from copy import deepcopy

import pytest
from random_values import Add, Neg, Point

import refalpy
from refalpy import (
    DefinitionError,
    LimitExceeded,
    P,
    RecognitionImpossible,
    ShapeError,
    find,
    match,
    matches,
    primitive,
    rewrite,
    rules,
)
from refalpy.patterns import code, either, obj, optional, other_than, repeat, unordered, update
from refalpy.vars import e_, e_1, e_2, s_n, t_, t_k, t_rest, t_x, t_y

DEPTH = 100_000 if refalpy.compiled else 3000


def nested(wrap, value=0):
    for _ in range(DEPTH):
        value = wrap(value)
    return value


@pytest.mark.parametrize(
    ("wrap", "once"),
    [(lambda x: [x], "up"), (lambda x: {"in": x}, "down"), (Neg, None)],
    ids=["list", "dict", "dataclass"],
)
def test_deep_data_is_compared_searched_and_rewritten(wrap, once):
    deep, other = nested(wrap), nested(wrap, 1)
    assert match(P([t_x, t_x]), [deep, other]) is None
    assert [len(m.path) for m in find(P(s_n), deep)] == [DEPTH]
    assert match(P(t_x, t_x), rewrite(P(0) ^ 1, deep, once=once), other) is not None


def test_recursion_does_not_use_pythons_stack():
    @rules
    def depth():
        yield P(obj(Neg, t_x)) ^ depth[t_x] + 1
        yield P(t_) ^ 0

    class Gauge:
        step = 2

        @rules
        def depth(self):
            yield P(obj(Neg, t_x)) ^ self.depth[t_x] + self.step
            yield P(t_) ^ 0

    deep = nested(Neg)
    assert (depth(deep), Gauge().depth(deep)) == (DEPTH, 2 * DEPTH)


def test_a_deep_value_that_nothing_fits_is_shown_briefly():
    with pytest.raises(RecognitionImpossible) as caught:
        rules(lambda: iter([P(0) ^ 0]))(nested(Neg))
    assert "Neg(" in str(caught.value)
    assert len(str(caught.value)) < 2000


def cycle(length):
    first = last = Neg(None)
    for _ in range(length):
        last = Neg([{"next": last}])
    first.operand = last
    return first


@pytest.mark.parametrize("length", [0, 1, 50])
def test_a_value_that_holds_itself_can_be_matched_but_not_walked(length):
    value = cycle(length)
    assert match(P(obj(Neg, t_x)), value)[t_x] is value.operand
    assert match(P([t_x, t_x]), [value, cycle(length)]) is not None
    with pytest.raises(ShapeError, match="itself"):
        list(find(P(0), value))
    for once in None, "up", "down":
        with pytest.raises(ShapeError, match="itself"):
            rewrite(P(0) ^ 1, [value], once=once)


def test_a_shared_part_is_no_cycle():
    shared = [0]
    assert rewrite(P(0) ^ 1, [shared, [shared]]) == [[1], [[1]]]
    assert [m.path for m in find(P(0), [shared, [shared]])] == [(0, 0), (1, 0, 0)]


@pytest.mark.parametrize("make", [lambda: defaultdict(list, a=1), lambda: Counter(a=1)])
def test_a_failed_match_adds_no_key(make):
    mapping, other = make(), make()
    other["b"] = other.pop("a")
    assert match(P({"b": t_}), mapping) is None
    assert match(P({"b": optional(1, 2)}), mapping) is None
    assert match(P({"b": t_, ...: t_rest}), mapping) is None
    assert match(P(t_k, {t_k: t_}), "b", mapping) is None
    assert match(P([t_x, t_x]), [other, mapping]) is None
    table = rules(lambda: iter([*(P({key: key}) ^ key for key in "bcdefghijk"), P(t_) ^ None]))
    assert table(mapping) is None
    assert mapping == {"a": 1}


@pytest.mark.parametrize("source", ["f(1)", b"f(1)"])
def test_code_refuses_source_that_is_not_parsed(source):
    with pytest.raises(DefinitionError, match=r"ast\.parse"):
        find(code("f(e_)"), source)
    with pytest.raises(DefinitionError, match=r"ast\.parse"):
        rewrite(code("f(t_x)") ^ t_x, source)
    assert rewrite([code("f(t_x)") ^ t_x, P(source) ^ 0], source) == 0


def test_an_iterator_is_never_read():
    items = iter([1, 2])
    for pattern in [e_], [1, e_], unordered(1, e_), [repeat(t_)]:
        assert match(P(pattern), items) is None
    assert list(find(P(1), [items])) == []
    assert rewrite(P(1) ^ 0, [items, 1]) == [items, 0]
    assert list(items) == [1, 2]


@pytest.mark.parametrize("once", [None, "up", "down"])
def test_rewrite_never_changes_its_input(once):
    value = {"a": [Add(0, [1, 1, 2]), Point(0, (0,))], "b": defaultdict(list, c=[Neg(3)])}
    before = deepcopy(value)
    sentences = [P(0) ^ 5, P(1, 1) ^ P(), P(t_x @ obj(Neg, 3)) ^ update(t_x, operand=4)]
    result = rewrite(sentences, value, once=once)
    assert result == {"a": [Add(5, [2]), Point(5, (5,))], "b": {"c": [Neg(4)]}}
    assert value == before


def sentences_that_call(callback):
    """Give each place in a sentence from which Python is called, with a value that gets there."""

    class Touchy:
        __hash__ = None
        field = property(lambda self: callback())

        def __eq__(self, other):
            return callback()

        def __add__(self, other):
            return callback()

        def __init__(self, *parts):
            if parts:
                callback()

    return {
        "restriction": (P(s_n.of(lambda _: callback())) ^ 0, 1),
        "guard": (P(s_n).when(lambda s_n: callback()) ^ 0, 1),
        "result": (P(s_n) ^ (lambda s_n: callback()), 1),
        "primitive": (P(s_n) ^ primitive(lambda _: callback())[s_n], 1),
        "operator": (P(s_n) ^ s_n + 1, Touchy()),
        "constant": (P(1) ^ 0, Touchy()),
        "repeated variable": (P([t_x, t_x]) ^ 0, [Touchy(), Touchy()]),
        "unordered": (P(unordered(1)) ^ 0, [Touchy()]),
        "constructor": (P(s_n) ^ obj(Touchy, s_n), 1),
        "property": (P(obj(Touchy, field=1)) ^ 0, Touchy()),
    }


@pytest.mark.parametrize("kind", [StopIteration, KeyError, AttributeError, TypeError, SystemExit])
def test_a_callbacks_exception_keeps_its_type(kind):
    def fail():
        raise kind("mine")

    for place, (sentence, value) in sentences_that_call(fail).items():
        if (place, kind) == ("property", AttributeError):
            continue  # As in a match statement, the field is then missing.
        with pytest.raises(kind, match="mine"):
            rules(lambda sentence=sentence: iter([sentence]))(value)
        with pytest.raises(kind, match="mine"):
            rewrite(sentence, value)
    guarded = P(s_n).when(lambda s_n: fail())
    with pytest.raises(kind, match="mine"):
        match(guarded, 1)
    # A loop would take StopIteration for the end, so an iterator gives what a generator does.
    for search in find, matches:
        with pytest.raises(RuntimeError if kind is StopIteration else kind):
            list(search(guarded, 1))


def grow(container):
    if len(container) < 1000:
        more = {object(): [n] for n in range(400)}
        container.update(more) if isinstance(container, dict) else container.extend(more.values())


@pytest.mark.parametrize("change", [lambda container: container.clear(), grow])
@pytest.mark.parametrize("size", [3, 300])
def test_a_callback_may_change_what_is_being_matched(change, size):
    calls = 0

    def meddle(value):
        nonlocal calls
        calls += 1
        change(container)
        return calls % 2

    hook = t_.of(meddle)
    patterns = [
        P([hook, e_1, t_x]),
        P([e_1, hook, t_x, e_2]),
        P([repeat(hook, max=3), e_1]),
        P(unordered(hook, e_1)),
        P(hook, t_x, t_y),
        P({0: hook, 1: t_x, ...: t_rest}),
        P({t_k: hook, 2: t_x}),
    ]
    for kind in list, deque, lambda items: dict(enumerate(items)):
        for pattern in patterns:
            for use in (
                lambda p, value: [dict(m) for m in [match(p, value)] if m],
                lambda p, value: [(dict(m), m.path) for m in find(p, value)],
                lambda p, value: rewrite(p ^ None, value, once="down"),
            ):
                container = kind([[n] for n in range(size)])
                with suppress(IndexError, RuntimeError):  # As a loop in Python might raise.
                    repr(use(pattern, container))  # Reads all that was bound or built.
    assert calls > 30


def test_threads_share_a_function_from_its_first_use():
    @rules
    def fold():
        yield P(obj(Add, s_n, t_x.of(int))).when(lambda s_n: s_n >= 0) ^ s_n + t_x

    def work(n):
        tree = n
        for _ in range(100):
            tree = Add(1, tree)
        return rewrite(fold, tree), fold(Add(n, n)), len(list(find(ones, tree)))

    ones = P(obj(Add, 1))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, range(16))) == [(n + 100, 2 * n, 100) for n in range(16)]
    finally:
        sys.setswitchinterval(interval)


RUNAWAYS = {
    "swaps": (P(obj(Add, t_x, t_y)) ^ obj(Add, t_y, t_x), Add(1, 2)),
    "counts": (P(s_n) ^ s_n + 1, 0),
    "deepens": (P(s_n) ^ [s_n], 0),
    "lengthens": (P(1, 2) ^ P(1, 2, 2), [1, 2]),
}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_stops_at_max_steps(name):
    with pytest.raises(LimitExceeded):
        rewrite(*RUNAWAYS[name], max_steps=200)


def test_a_runaway_stops_by_itself():
    with pytest.raises(LimitExceeded):
        rewrite(P(s_n) ^ s_n + s_n, "a")


class Token:
    pass


def test_no_reference_is_kept():
    @rules
    def pick():
        yield P({"k": t_x, ...: t_rest}).when(lambda t_x: False) ^ t_rest
        yield P([e_1, t_x, t_x, e_2]) ^ pick[{"k": [e_1, t_x, e_2]}]
        yield P({"k": [t_x, e_]}) ^ (t_x, obj(Neg, t_x))
        yield P(obj(Neg, t_x)) ^ t_x + 1

    pattern = P([e_1, either(t_x, [t_x]), repeat(other_than(0)), e_2])

    def use(token):
        assert pick([token, token])[0] is token
        assert match(pattern, [token, token])[t_x] is token
        assert next(matches(pattern, [token, token]))[t_x] is token
        assert next(find(pattern, {"a": [token]}))[t_x] is token
        assert rewrite(P(t_x, t_x) ^ t_x, [[token], [token]]) == [[token]]
        for value in token, Neg(token):
            with suppress(RecognitionImpossible, TypeError):
                pick(value)
        with suppress(TypeError):
            rewrite(P(s_n) ^ s_n + 1, [token])

    token = Token()
    use(token)
    gc.collect()
    count = sys.getrefcount(token)
    for _ in range(5):
        use(token)
    gc.collect()
    assert sys.getrefcount(token) == count
    alive = weakref.ref(token)
    del token
    assert alive() is None

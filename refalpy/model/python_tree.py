"""The tokens of sentences over Python's own values.

Such a sentence is a `Sentence` with `on_values`. Each value is one symbol, a `PyValue`. In a
pattern, a `View` stands where a bracket would: it says how to look inside a value, and `CLOSE` ends
it. In a result, whatever Python computes or builds is a call of a `PythonCall`.

`P(N.Add(t_x, 0)) ^ [t_x]` is the pattern `Fields(Add, ("left", "right")) t.x PyValue(0) CLOSE`
with the result `Begin(MAKE_LIST) t.x END`.
"""

from __future__ import annotations

from .callees import HostFunction
from .freeing import anchored
from .hints import TYPE_CHECKING, Any, TypeAlias
from .picklable import Parcelled, Reduced, Stored, restored_by
from .tree import CLOSE, END, Begin, Restriction, Var, View, flatten

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping, Sequence

    from .tree import Terms, Tokens

# The bits of a class's flags by which a `match` statement knows a sequence and a mapping.
SEQUENCE_FLAG = 1 << 5
MAPPING_FLAG = 1 << 6
# For printing, one item of a `code` form has its source, its own index and the number of items.
Written: TypeAlias = tuple[str, int, int]


class _Missing:
    def __reduce__(self) -> Reduced:
        return restored_by("constant", "P.MISSING")

    def __repr__(self) -> str:
        return "MISSING"


MISSING = _Missing()
ANYTHING = Var("t._")
SELF = "t.<self>"  # The variable for a method's instance. No user can write its name.


class PyValue(Stored):
    """One Python value as a symbol. In a pattern it is a constant, compared as `match` does."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        if type(other) is not PyValue or type(self.value) is not type(other.value):
            return False
        return self.value is other.value or (self.value == other.value) is True

    def __hash__(self) -> int:
        return hash(type(self.value))

    def __reduce__(self) -> Reduced:
        return PyValue, (self.value,)

    def __repr__(self) -> str:
        return f"PyValue({self.value!r})"


def value_of(symbol: object) -> Any:
    return symbol.value if type(symbol) is PyValue else symbol


class InstanceOf(Restriction):
    """A restriction by `isinstance`, which an engine can test and index itself."""

    __slots__ = ("types",)

    def __init__(self, types: tuple[type, ...]) -> None:
        name = " | ".join(each.__name__ for each in types)
        super().__init__(name, lambda value: isinstance(value, types), True)
        self.types = types

    def __reduce__(self) -> Reduced:
        return InstanceOf, (self.types,)


class Items(View):
    """A sequence, whose items the tokens inside match."""

    __slots__ = ("written_as",)

    def __init__(self, written_as: type = list) -> None:
        self.written_as = written_as


class Characters(View):
    """A string. An e- or v-variable inside is one value, a string, wherever it is then used."""

    __slots__ = ()


class Fields(View):
    """An instance of one of `types`. Inside is one pattern for each attribute in `names`."""

    __slots__ = ("names", "types", "written")

    def __init__(self, types: tuple[type, ...], names: tuple[str, ...]) -> None:
        self.types = types
        self.names = names
        self.written: Written | None = None


class Keys(View):
    """A mapping. Inside is one pattern for each key. A default of MISSING requires the key."""

    __slots__ = ("defaults", "keys")

    def __init__(self, keys: tuple[object, ...], defaults: tuple[object, ...]) -> None:
        self.keys = keys
        self.defaults = defaults


class AllOf(View):
    """Each pattern inside must fit the value."""

    __slots__ = ()


class AnyOf(View):
    """The patterns inside are tried in turn, and each binds the same variables."""

    __slots__ = ()


class NoneOf(View):
    """No pattern inside may fit the value. Variables that are new in them stay inside."""

    __slots__ = ()


class Derived(View):
    """A view that is written in Python. `derive(value, *inputs)` gives an iterable of tuples, each
    with one value for each pattern inside, and backtracking takes the next tuple.

    `inputs` name variables of one value each. Those that are not yet bound come as MISSING.
    `name` is for messages. Unless it `searches`, it gives at most one tuple.
    """

    __slots__ = ("derive", "inputs", "name", "searches")

    def __init__(
        self,
        name: str,
        derive: Callable[..., Iterable[tuple[object, ...]]],
        searches: bool = False,
        inputs: tuple[str, ...] = (),
    ) -> None:
        self.name = name
        self.derive = derive
        self.searches = searches
        self.inputs = inputs


class Repeat(View):
    """A run in which the patterns inside, of one value each, recur: the longest first.

    It binds nothing. So the notation writes the first round out before it, and says so by
    `is_unrolled`; `least` and `most` then count the other rounds.
    """

    __slots__ = ("is_unrolled", "least", "most")

    def __init__(self, least: int, most: int | None, is_unrolled: bool = False) -> None:
        self.least = least
        self.most = most
        self.is_unrolled = is_unrolled


class Capture(View):
    """`variable`, an e- or v-variable, takes the run that the tokens inside match."""

    __slots__ = ("variable",)

    def __init__(self, variable: Var) -> None:
        self.variable = variable


def bound_variables(pattern: Tokens, repeated: bool = False) -> list[Var]:
    """Give the named variables that have values once the pattern fits, in the order of the text.

    With `repeated`, count those in a `Repeat` too, whose first round is yet to be written out.
    """
    hiding = (NoneOf,) if repeated else (NoneOf, Repeat)
    found: list[Var] = []
    hidden = [False]
    for token in pattern:
        variable = token.variable if type(token) is Capture else token
        if type(variable) is Var and not variable.anonymous and not hidden[-1]:
            found.append(variable)
        if isinstance(token, View):
            hidden.append(hidden[-1] or type(token) in hiding)
        elif token is CLOSE and len(hidden) > 1:
            hidden.pop()
    return found


def children(pattern: Tokens, pairs: Mapping[int, int], start: int, stop: int) -> list[int]:
    """Give the position of each item of a range. The items of a `Capture` count as the range's."""
    positions = []
    while start < stop:
        token = pattern[start]
        if type(token) is not Capture and token is not CLOSE:
            positions.append(start)
            start = pairs.get(start, start)
        start += 1
    return positions


def is_run(token: object) -> bool:
    """Tell an item that takes any number of values from one that takes exactly one."""
    return type(token) is Repeat or (type(token) is Var and token.long)


def length_bounds(
    pattern: Tokens, pairs: Mapping[int, int], start: int, stop: int
) -> tuple[int, int | None]:
    """Give the fewest and the most values that a range can take. None is no limit."""
    least = 0
    most: int | None = 0
    for position in children(pattern, pairs, start, stop):
        token = pattern[position]
        low: int = 1
        high: int | None = 1
        if type(token) is Repeat:
            width = len(children(pattern, pairs, position + 1, pairs[position]))
            low, high = width * token.least, None if token.most is None else width * token.most
        elif is_run(token):
            low, high = int(token.kind == "v"), None
        least, most = least + low, None if most is None or high is None else most + high
    return least, most


def is_over_values(items: Iterable[object]) -> bool:
    """Tell by its first token whether an expression of a run holds Python's values or Refal's."""
    token = next(flatten(items), None)
    if type(token) is Begin:
        return isinstance(token.callee, PythonCall) or getattr(token.callee, "on_values", False)
    return type(token) is PyValue


class PythonCall(Parcelled, HostFunction):
    """Calls `function` with the values of its argument, and gives one value.

    The last values are passed under the names in `keywords`. Unless it `is_step`, it is made within
    the step that holds it, wherever no other call must come first: see `immediate_ends`.
    """

    native = "PythonCall"
    is_step = False
    written: Written | None = None

    def __init__(
        self, function: Callable[..., object], name: str, keywords: tuple[str, ...] = ()
    ) -> None:
        super().__init__(name)
        self.function = function
        self.keywords = keywords

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_compiled": {}}

    def body(self, terms: Terms) -> object:
        return PyValue(self.apply([*map(value_of, terms)]))

    def apply(self, values: Sequence[object]) -> object:
        count = len(values) - len(self.keywords)
        named = dict(zip(self.keywords, values[count:], strict=True))
        return self.function(*values[:count], **named)


def make_list(*items: object) -> list[object]:
    return anchored(list(items))


def make_tuple(*items: object) -> tuple[object, ...]:
    return anchored(items)


MAKE_LIST, MAKE_TUPLE = PythonCall(make_list, "list"), PythonCall(make_tuple, "tuple")
MAKE_LIST.pure = MAKE_TUPLE.pure = True


def immediate_ends(result: Tokens) -> int:
    """Count the calls of a result that are made at once, and are no steps. They are the first to
    end, up to one that must take its turn."""
    callees, count = [], 0
    for token in result:
        if type(token) is Begin:
            callees.append(token.callee)
        elif token is END:
            callee = callees.pop()
            if not isinstance(callee, PythonCall) or callee.is_step:
                break
            count += 1
    return count

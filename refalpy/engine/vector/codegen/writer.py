"""Lines of generated Python, and the names in them. A user's text gets in only as a literal, as a
value in the namespace, or in a comment that holds no line break.

Each function becomes text twice: as a plain function, and as its twin for deep calls.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, NamedTuple

from ....model.python_tree import MISSING
from ....model.symbols import Word
from ..runtime.terms import FALSE, TRUE, symbol_in
from .pieces import Index, Piece, Span, Term, joined

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence

    from ....model.callees import Callee

# Python allows 100 levels of indentation and 20 of loops. Deeper code goes on in a new function.
MOST_LEVELS = 40
MOST_LOOPS = 12
MOST_DEPTH = 80  # Of direct calls.
_KNOWLEDGE = "locals", "bound", "flat", "indexable", "ints", "origins", "brackets", "_tests"


def identifier(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", text)[:30].strip("_")


class Names:
    """The global names of one generated module."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self._known: dict[object, str] = {}
        self._taken: set[str] = set()

    def fresh(self, hint: str) -> str:
        """Give a name that is no local, built-in or helper. `hint` starts with a capital prefix."""
        name = identifier(hint)
        if name in self._taken:
            name = f"{name}__{len(self._taken)}"  # No identifier has two underscores in a row.
        self._taken.add(name)
        return name

    def of(self, value: object, hint: str, key: object = None) -> str:
        key = id(value) if key is None else key
        if key not in self._known:
            self._known[key] = self.fresh(hint)
            self.values[self._known[key]] = value
        return self._known[key]

    def callee(self, callee: Callee | None) -> str:
        return "None" if callee is None else self.of(callee, f"F_{callee.name}")

    def symbol(self, symbol: Any) -> Term:
        if type(symbol) is str or (type(symbol) is int and abs(symbol) < 1 << 64):
            code = ascii(symbol)
        elif type(symbol) is Word:
            code = self.of(symbol, f"W_{symbol.name}")
        elif type(symbol) is bool:
            code = "TRUE" if symbol else "FALSE"
        else:
            code = self.of(symbol_in(symbol), "SYMBOL", ("symbol", id(symbol)))
        return Term(code, True, True)

    def constant(self, value: object) -> str:
        """Spell one of Python's own values."""
        is_short = type(value) is int and abs(value) < 1 << 64
        if is_short or type(value) in (str, bool) or value is None or value is MISSING:
            return ascii(value)
        return self.of(value, "VALUE")

    def value(self, term: Term) -> Any:
        """Give what a constant term's code evaluates to."""
        return eval(term.code, {"TRUE": TRUE, "FALSE": FALSE}, self.values)


class CallSite(NamedTuple):
    """A call that differs between a function and its twin. With no `targets`, a tail call.

    For a callee that `yields`, `targets` is the whole line, with `{}` in the call's place.
    """

    targets: str | None
    callee: Any  # A `PythonFunction`, a `Variant`, or the code for a callee of unknown format.
    arguments: list[str]
    dead: Sequence[str] = ()  # The caller's variables that may hold large data.


class PythonFunction:
    """One generated function."""

    def __init__(self, name: str, parameters: list[str]) -> None:
        self.name = name
        self.parameters = parameters
        self.lines: list[tuple[int, str | CallSite]] = []
        self.loops = False  # Whether it calls itself by going round again.
        self.gathers = False  # Whether it keeps what lies round such a call in two lists.
        self.yields = False  # Whether it is a generator of the ways in which a pattern fits.


class Writer:
    """A point in the code, with what is known there. Forks of it write alternatives."""

    def __init__(self, names: Names, definitions: list[PythonFunction]) -> None:
        self.names = names
        self.definitions = definitions
        self.definition = definitions[0]
        self.level = 0
        self.loops: tuple[int, ...] = ()  # The level of each search loop round this point.
        self.locals: list[str] = list(self.definition.parameters)
        self.bound: dict[str, list[Piece]] = {}
        self.flat: set[str] = set()  # Vectors that are known to be lists.
        self.indexable: set[str] = set()  # Those that are lists or else `Chunked`.
        self.ints: set[str] = set()  # Terms that are known to be `int`s.
        self.origins: dict[str, tuple[Span, ...]] = {}  # Where each term has been seen to lie.
        self.brackets: dict[str, Term] = {}  # The term whose inside each range is.
        self.steps = 0  # Those that the code has yet to count.
        self._tests: list[str] = []

    def fork(self) -> Writer:
        self._flush()
        other = object.__new__(Writer)
        vars(other).update(vars(self))
        for name in _KNOWLEDGE:
            setattr(other, name, getattr(self, name).copy())
        return other

    def local(self, hint: str) -> str:
        self.locals.append(f"{identifier(hint)}_{len(self.locals)}")
        return self.locals[-1]

    def new_span(self, returned: bool = False) -> Span:
        return Span(self.local("v"), Index(self.local("lo")), Index(self.local("hi")), returned)

    def line(self, line: str | CallSite, deeper: int = 0) -> None:
        self._flush()
        self.definition.lines.append((self.level + deeper, line))

    def comment(self, text: str) -> None:
        self.line("# " + "".join(each if each.isprintable() else "?" for each in text))

    def test(self, condition: str) -> None:
        """What follows runs only if this holds."""
        self._tests.append(condition)

    def _flush(self) -> None:
        if self._tests:
            tests, self._tests = self._tests, []
            self.open(f"if {' and '.join(tests)}:")

    def open(self, header: str | CallSite) -> None:
        self.line(header)
        self.level += 1

    def open_loop(self, header: str | CallSite) -> None:
        self.open(header)
        self.loops += (self.level - 1,)

    def count_steps(self) -> None:
        if self.steps:
            self.line(f"run.steps += {self.steps}")
            self.steps = 0

    def make_room(self, final: bool = False) -> None:
        """Go on in a new function if this one is too deep. It gives None for a way back, unless
        there is none, which `final` says."""
        most_levels = MOST_LEVELS // 2 if final else MOST_LEVELS
        if self.level < most_levels and len(self.loops) < MOST_LOOPS:
            return
        here = self.fork()
        rest = self.start_function("rest", self.definition.yields)
        if rest.yields:
            here.line(CallSite("yield from {}", rest, rest.parameters))
            return
        here.line(CallSite(None if final else "outcome", rest, rest.parameters))
        if not final:
            here.line("if outcome is not None:")
            here.line("return outcome", 1)

    def start_function(self, role: str, yields: bool) -> PythonFunction:
        """Go on in a new function, which is offered every variable."""
        name = self.names.fresh(f"{self.definitions[0].name}_{role}")
        self._flush()
        self.definition, self.level, self.loops = PythonFunction(name, self.locals[:]), 0, ()
        self.definition.yields = yields
        self.definitions.append(self.definition)
        return self.definition

    def assign(self, hint: str, code: str, is_symbol: bool = False) -> Term:
        name = self.local(hint)
        self.line(f"{name} = {code}")
        return Term(name, is_symbol)

    def as_span(self, pieces: Iterable[Piece]) -> Span:
        pieces = self.merged(pieces)
        if len(pieces) == 1 and isinstance(pieces[0], Span):
            return pieces[0]
        span = self.new_span()
        self.line(f"{span} = {joined(pieces)}")
        if all(type(piece) is Term for piece in pieces):
            self.flat.add(span.vector)
        return span

    def force(self, span: Span) -> Span:
        """Give the range as one of a list."""
        return self._opened(span, "force", self.flat)

    def with_ends(self, span: Span) -> Span:
        """Give the range in a form whose first and last few terms can be indexed."""
        return span if span.vector in self.flat else self._opened(span, "ends", self.indexable)

    def _opened(self, span: Span, method: str, done: set[str]) -> Span:
        if span.vector in done or span.vector in self.names.values:
            return span
        ends = f"{method}({span.low}, {span.high})"
        if span.vector in self.indexable:
            # Other ranges of this vector may be in use, so its variables must stay as they are.
            whole, span = span, self.new_span()
            test = f"type({whole.vector}) is list"
            self.line(f"{span} = ({whole}) if {test} else {whole.vector}.{ends}")
        else:
            self.line(f"if type({span.vector}) is not list:")
            self.line(f"{span} = {span.vector}.{ends}", 1)
        done.add(span.vector)
        return span

    def note_origin(self, term: Term, place: Span) -> None:
        self.origins[term.code] = (*self.origins.get(term.code, ())[-3:], place)

    def merged(self, pieces: Iterable[Piece]) -> list[Piece]:
        """Join again the neighbours that a pattern took apart, which costs nothing at run time."""
        done: list[Piece] = []
        for piece in pieces:
            while done and (both := self._together(done[-1], piece)):
                done.pop()
                piece = both
            done.append(piece)
        return done

    def _together(self, first: Piece, second: Piece) -> Span | None:
        if all(type(piece) is Term and piece.is_constant for piece in (first, second)):
            return None
        for one in self._places(first):
            for other in self._places(second):
                if one.vector == other.vector and one.high == other.low:
                    return Span(one.vector, one.low, other.high)
        return None

    def _places(self, piece: Piece) -> tuple[Span, ...]:
        return (piece,) if isinstance(piece, Span) else self.origins.get(piece.code, ())


def drop_unused_parameters(definitions: list[PythonFunction]) -> None:
    """A function that goes on for another was offered all its variables."""
    for definition in reversed(definitions[1:]):
        texts = [
            line if isinstance(line, str) else " ".join(line.arguments)
            for _, line in definition.lines
        ]
        used = set(re.findall(r"\w+", " ".join(texts)))
        definition.parameters[:] = [name for name in definition.parameters if name in used]


def twin(name: str) -> str:
    return f"deep_{name}"


def _call(call: CallSite, deep: bool, name_of: Callable[[object], str]) -> str:
    arguments = "".join(f", {argument}" for argument in call.arguments)
    if call.targets is not None and getattr(call.callee, "yields", False):
        return call.targets.format(f"{call.callee.name}(run{arguments})")
    is_leaf = getattr(call.callee, "is_leaf", False)
    if isinstance(call.callee, str):
        code = f"run.start({call.callee}" if deep else f"run.call(depth, {call.callee}"
    elif deep and not is_leaf:
        code = f"{twin(name_of(call.callee))}(run"
    else:
        # A tail call may run for long, so once its arguments are read the caller lets go of them.
        is_brief = deep or call.targets is not None or (is_leaf and not call.callee.loops)
        forgetting = "".join(f"({name} := None) or " for name in call.dead if not is_brief)
        arguments += ", 0" if deep else f", {forgetting}depth + 1"
        code, deep = f"{name_of(call.callee)}(run", False
    if call.targets is None:
        return f"return {code}{arguments})"
    if deep:
        return f"yield {code}{arguments}); {call.targets} = run.value"
    return f"{call.targets} = {code}{arguments})"


def render(
    definition: PythonFunction, deep: bool, name_of: Callable[[object], str]
) -> Iterator[str]:
    parameters = "".join(f", {name}" for name in definition.parameters)
    if definition.yields:
        if deep:
            return  # It makes no calls, so it needs no twin.
        yield f"def {definition.name}(run{parameters}):"
    elif deep:
        yield f"def {twin(definition.name)}(run{parameters}):"
    else:
        yield f"def {definition.name}(run{parameters}, depth):"
        if any(isinstance(line, CallSite) for _, line in definition.lines):
            yield f"    if depth > {MOST_DEPTH}:"
            yield f"        return run.deep({twin(definition.name)}(run{parameters}))"
    gathered = "len(before) + len(after)" * definition.gathers
    head = ["if run.steps > run.stop:", f"    run.poll({gathered})"]
    if definition.gathers:
        yield "    before, after = [], []"
    if definition.loops:
        yield "    while True:"
        # A long loop must not hold a whole vector for the sake of a few of its terms.
        for index, name in enumerate(definition.parameters):
            if name.startswith("v_"):
                span = ", ".join(definition.parameters[index : index + 3])
                head.append(f"    {span} = kept({span})")
        head += ["again = False"] * any(line == "again = True" for _, line in definition.lines)
    base = "    " * (1 + definition.loops)
    yield from (base + line for line in head)
    previous = ":"
    for level, line in definition.lines:
        text = line if isinstance(line, str) else _call(line, deep, name_of)
        if deep and text.startswith("return "):
            # Returning it would raise StopIteration, which costs more than the rest of a call.
            text = f"run.value = {text.removeprefix('return ')}; return"
        if text != "pass" or previous.endswith(":"):
            yield base + "    " * level + text
        previous = previous if text.startswith("#") else text
    if deep:
        yield "    run.value = None\n    return\n    yield  # This makes it a generator."

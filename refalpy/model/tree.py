"""The rule tree, which both front ends build and both engines read.

Sentences nest through blocks, but an expression is a flat tuple of tokens: symbols, variables and
markers for brackets and calls. No walk over an expression recurses, so depth costs nothing.
"""

from __future__ import annotations

from .errors import ShapeError
from .hints import TYPE_CHECKING, Any, TypeAlias
from .picklable import Reduced, Stored, parcelled, restored_by
from .symbols import Sealed, is_bracketed

if TYPE_CHECKING:
    from collections.abc import Callable, Container, Iterable, Iterator

    from .callees import Callee, RuleSet
    from .errors import Place

Tokens: TypeAlias = tuple[Any, ...]
Terms: TypeAlias = tuple[Any, ...]


class Token(Stored):
    """Anything in an expression that is not a symbol."""

    __slots__ = ()


class Syntax(Stored):
    """A piece of the notation, which stands for tokens."""

    __slots__ = ()
    tokens: Tokens


def lower_notation(items: Terms, from_primitive: bool) -> Tokens:
    """The engines' seam to the notation: lower arguments, or a primitive's result, that hold it."""
    from ..notation.lowering import lower_for_engine

    return lower_for_engine(items, from_primitive)


class Marker(Token):
    __slots__ = ("name", "text")

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text

    def __reduce__(self) -> Reduced:
        return restored_by("constant", self.name)

    def __repr__(self) -> str:
        return self.name


OPEN = Marker("OPEN", "(")
CLOSE = Marker("CLOSE", ")")
SEAL = Marker("SEAL", "[")
UNSEAL = Marker("UNSEAL", "]")
END = Marker("END", ">")


class View(Token):
    """Opens a bracket in a pattern over Python's values. `python_tree.py` has its kinds."""

    __slots__ = ()


class Begin(Token):
    """The start of a call, which END closes. With no callee, the first term is what is called."""

    __slots__ = ("callee",)

    def __init__(self, callee: Callee | None) -> None:
        self.callee = callee

    def __eq__(self, other: object) -> bool:
        return type(other) is Begin and other.callee is self.callee

    def __hash__(self) -> int:
        return hash(self.callee)

    def __reduce__(self) -> tuple[Any, ...]:
        return Begin, (self.callee,)


class Spliced(Token):
    """Converted terms, carried whole so that large data is not walked. Rules never hold one."""

    __slots__ = ("terms",)

    def __init__(self, terms: Terms) -> None:
        self.terms = terms


class Restriction:
    """A test that each term of a variable's value must pass."""

    __slots__ = ("accepts", "name", "pure")

    def __init__(self, name: str, accepts: Callable[[Any], object], pure: bool) -> None:
        self.name = name
        self.accepts = accepts
        self.pure = pure


class Var(Token):
    """An occurrence of a variable. `name` is Refal's spelling: "e.X", or "e._" for no name."""

    __slots__ = ("anonymous", "fresh", "kind", "long", "name", "restrictions")

    def __init__(
        self, name: str, fresh: bool = False, restrictions: tuple[Restriction, ...] = ()
    ) -> None:
        self.name = name
        self.kind = name[0]
        self.long = self.kind in "ev"
        self.anonymous = name[2:] == "_"
        self.fresh = fresh
        self.restrictions = restrictions

    def __reduce__(self) -> tuple[Any, ...]:
        return Var, (self.name, self.fresh, self.restrictions)

    def __repr__(self) -> str:
        return self.name


class Lambda(Token):
    """An anonymous function in a result."""

    __slots__ = ("_lifted", "template")

    def __init__(self, template: RuleSet) -> None:
        self.template = template
        self._lifted: dict[tuple[str, ...], RuleSet] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Lambda, (self.template,)

    def lift(self, bound: Container[str]) -> RuleSet:
        """Give the function that takes, from its closure, those bound variables that it uses."""
        captured = tuple(sorted(n for n in free_names(self.template.sentences) if n in bound))
        if not captured:
            return self.template
        return self._lifted.setdefault(captured, self.template.capturing(captured))


class Condition(Stored):
    __slots__ = ("pattern", "result")

    def __init__(self, result: Tokens, pattern: Tokens) -> None:
        self.result = result
        self.pattern = pattern

    def __reduce__(self) -> tuple[Any, ...]:
        return Condition, (self.result, self.pattern)


class Sentence(Stored):
    """With a `block`, the value of `result` goes on to the block's sentences."""

    __slots__ = ("block", "conditions", "on_values", "pattern", "place", "result", "searcher")

    def __init__(
        self,
        pattern: Tokens,
        conditions: tuple[Condition, ...],
        result: Tokens,
        block: tuple[Sentence, ...] | None = None,
        place: Place | None = None,
        on_values: bool = False,
    ) -> None:
        self.on_values = on_values  # Whether it is over Python's own values, and not Refal's.
        self.pattern = pattern
        self.conditions = conditions
        self.result = result
        self.block = block
        self.place = place
        self.searcher: Any = None  # What `match` has compiled it to.

    def __reduce__(self) -> tuple[Any, ...]:
        if self.on_values:
            return parcelled(self)
        return Sentence, (self.pattern, self.conditions, self.result, self.block, self.place)

    def parts(self) -> Iterator[tuple[bool, Tokens]]:
        """Yield each expression in the order of the text, after whether it is a pattern."""
        yield True, self.pattern
        for condition in self.conditions:
            yield False, condition.result
            yield True, condition.pattern
        yield False, self.result


def all_tokens(sentences: Iterable[Sentence]) -> Iterator[Any]:
    """Yield every token of the sentences, of their blocks and of their anonymous functions."""
    pending = list(sentences)
    while pending:
        sentence = pending.pop()
        pending.extend(sentence.block or ())
        for _, tokens in sentence.parts():
            for token in tokens:
                if type(token) is Lambda:
                    pending.extend(token.template.sentences)
                yield token


def free_names(sentences: Iterable[Sentence]) -> set[str]:
    """Give the names whose outer values the sentences would read, if there are such values."""
    names: set[str] = set()
    pending: list[tuple[Sentence, frozenset[str]]] = [(s, frozenset()) for s in sentences]
    while pending:
        sentence, hidden = pending.pop()
        for _, tokens in sentence.parts():
            variables = [token for token in tokens if type(token) is Var]
            hidden = hidden.union([var.name for var in variables if var.fresh])
            names.update([var.name for var in variables if var.name not in hidden])
            for token in tokens:
                if type(token) is Lambda:
                    pending.extend((inner, hidden) for inner in token.template.sentences)
        pending.extend((inner, hidden) for inner in sentence.block or ())
    return names


def flatten(items: Iterable[Any]) -> Iterator[Any]:
    """Yield the tokens of converted terms, and open up whatever tokens are carried whole."""
    stack: list[tuple[Iterator[Any], Marker | None]] = [(iter(items), None)]
    while stack:
        for item in stack[-1][0]:
            if is_bracketed(item):
                sealed = type(item) is Sealed
                yield SEAL if sealed else OPEN
                stack.append((iter(item), UNSEAL if sealed else CLOSE))
                break
            if type(item) is Spliced or isinstance(item, Syntax):
                stack.append((iter(item.tokens if isinstance(item, Syntax) else item.terms), None))
                break
            yield item
        else:
            closer = stack.pop()[1]
            if closer is not None:
                yield closer


def unbalanced() -> ShapeError:
    return ShapeError("the brackets of this expression do not pair off")


def partners(tokens: Tokens) -> dict[int, int]:
    """Map the position of each bracket, of any kind, to that of its pair."""
    pairs: dict[int, int] = {}
    opened: list[int] = []
    for index, token in enumerate(tokens):
        kind = type(token)
        if kind is Var or kind is str:
            continue
        if token is OPEN or token is SEAL or kind is Begin or issubclass(kind, View):
            opened.append(index)
        elif kind is Marker:
            start = opened.pop()
            pairs[start] = index
            pairs[index] = start
    return pairs

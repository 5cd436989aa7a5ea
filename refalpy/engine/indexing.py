"""An index of sentences over Python's values: which of them could fit an argument.

The index only filters. Each sentence that it lets through still makes all its own tests, in order.
It is a decision tree that grows as values arrive, and the core's `candidates` walks it.
"""

from __future__ import annotations

from abc import ABCMeta
from collections import Counter

from ..model.hints import TYPE_CHECKING, Any, TypeAlias
from ..model.python_tree import (
    MISSING,
    AllOf,
    Fields,
    InstanceOf,
    Items,
    Keys,
    PyValue,
    children,
    is_run,
)
from ..model.tree import Var, partners
from .machine.opcodes import ARGUMENT, ATTRIBUTE, BY_CLASS, BY_CONSTANT, BY_KEY, ITEM, KEY

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from ..model.tree import Sentence, Tokens

# A path leads from the call to a value. Each step is a kind, a position, name or key, and the
# classes that have such an attribute.
Path: TypeAlias = tuple[tuple[int, object, type | tuple[type, ...]], ...]
Question: TypeAlias = tuple[Path, int]
# The numbers of some sentences, or the fields of a `_Branch`, which the core reads quickly.
Node: TypeAlias = list[int] | tuple[Any, ...]

_FEW = 2
_DEEPEST = 8
_MOST_CLASSES = 10_000
_HASHED_AS_COMPARED = (str, int, float, bytes)


def is_hashed_as_compared(kind: Any) -> bool:
    """Tell whether a dict finds just those plain constants that `==` would."""
    if kind.__eq__ is object.__eq__:
        return kind.__hash__ is not None
    return any(
        kind.__eq__ is base.__eq__ and kind.__hash__ is base.__hash__
        for base in _HASHED_AS_COMPARED
    )


def _requirements(pattern: Tokens, arguments: int | None) -> dict[Question, list[Any]]:
    """Map each question to what a pattern needs: a constant, one of some classes, or keys."""
    pairs, needs = partners(pattern), dict[Question, list[Any]]()

    def leading(path: Path, kind: int, start: int, stop: int) -> list[tuple[Path, int]]:
        found = []
        for index, position in enumerate(children(pattern, pairs, start, stop)):
            if is_run(pattern[position]):
                break
            found.append(((*path, (kind, index, ())), position))
        return found

    pending = leading((), ARGUMENT, 0, len(pattern))[:arguments]
    for path, position in pending:
        token, kind = pattern[position], type(pattern[position])
        inside = children(pattern, pairs, position + 1, pairs.get(position, 0))
        if len(path) > _DEEPEST:
            continue
        if kind is PyValue and is_hashed_as_compared(type(token.value)):
            needs[path, BY_CONSTANT] = [token.value]
        elif kind is Var:
            for test in token.restrictions:
                if type(test) is InstanceOf:
                    needs[path, BY_CLASS] = [test.types]
        elif kind is AllOf:
            pending += [(path, each) for each in inside]
        elif kind is Items:
            pending += leading(path, ITEM, position + 1, pairs[position])
        elif kind is Fields:
            needs[path, BY_CLASS] = [token.types]
            types = token.types[0] if len(token.types) == 1 else token.types
            steps = [(ATTRIBUTE, name, types) for name in token.names]
            pending += [((*path, step), each) for step, each in zip(steps, inside, strict=True)]
        elif kind is Keys:
            for key, default, each in zip(token.keys, token.defaults, inside, strict=True):
                if default is MISSING:
                    needs.setdefault((path, BY_KEY), []).append(key)
                    pending.append(((*path, (KEY, key, ())), each))
    return needs


def build_index(sentences: Sequence[Sentence], arguments: int | None = None) -> Node:
    """`arguments` is how many of the argument's first values it may look at."""
    needs = [_requirements(sentence.pattern, arguments) for sentence in sentences]
    return _node(needs, list(range(len(sentences))), frozenset())


def _node(
    needs: list[dict[Question, list[Any]]], numbers: list[int], asked: frozenset[Question]
) -> Node:
    """Ask the question after which the fewest sentences can be left."""
    if len(numbers) <= _FEW:
        return numbers
    askers: dict[Question, list[int]] = {}
    for number in numbers:
        for question in needs[number]:
            if question not in asked:
                askers.setdefault(question, []).append(number)
    best, fewest = None, len(numbers)
    for question, group in askers.items():
        counts = Counter(answer for number in group for answer in needs[number][question])
        answers = {n: min(needs[n][question], key=counts.__getitem__) for n in group}
        left = len(numbers) - len(group) + max(Counter(answers.values()).values())
        if left < fewest:
            best, fewest = (question, answers), left
    if best is None:
        return numbers
    return _Branch(needs, numbers, asked, *best).fields


class _Branch:
    """`table` maps a constant, a key or a class to the next node, or to None until it is needed."""

    def __init__(
        self,
        needs: list[dict[Question, list[Any]]],
        numbers: list[int],
        asked: frozenset[Question],
        question: Question,
        answers: dict[int, Any],
    ) -> None:
        self.needs, self.numbers, self.asked = needs, numbers, asked | {question}
        self.indifferent = [number for number in numbers if number not in answers]
        self.groups: dict[Any, list[int]] = {}
        for number, answer in answers.items():
            self.groups.setdefault(answer, []).append(number)
        path, kind = question
        self.table: dict[Any, Node | None] = {} if kind == BY_CLASS else dict.fromkeys(self.groups)
        self.fields = path, kind, self.table, self
        self.otherwise: Node | None = None

    def among(self, answers: Iterable[Any]) -> list[int]:
        return sorted([*self.indifferent, *(n for each in answers for n in self.groups[each])])

    def for_nothing(self) -> Node:
        self.otherwise = _node(self.needs, self.indifferent, self.asked)
        return self.otherwise

    def for_answer(self, answer: object) -> Node:
        node = self.table[answer] = _node(self.needs, self.among([answer]), self.asked)
        return node

    def for_class(self, value: object) -> Node:
        kind = type(value)
        # `isinstance` also believes what a proxy says of its class.
        is_proxy = value.__class__ is not kind or any(
            "__class__" in vars(base) for base in kind.__mro__[:-1]
        )
        answers = (types for types in self.groups if any(_may_be(kind, each) for each in types))
        if len(self.table) > _MOST_CLASSES:
            self.table.clear()
        numbers = self.numbers if is_proxy else self.among(answers)
        node = self.table[kind] = _node(self.needs, numbers, self.asked)
        return node


def _may_be(kind: type, wanted: type) -> bool:
    if type(wanted).__instancecheck__ is type.__instancecheck__:
        return wanted in kind.__mro__
    # Any class may yet be registered with an abstract one, but hardly with one that has fields.
    has_fields = any(
        hasattr(wanted, mark)
        for mark in ("__dataclass_fields__", "__attrs_attrs__", "__pydantic_fields__")
    )
    is_record = isinstance(wanted, ABCMeta) and has_fields and not hasattr(wanted, "_is_protocol")
    return issubclass(kind, wanted) if is_record else True

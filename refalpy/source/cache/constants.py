"""The objects that instructions point to, described in plain values and made again from those.

A description is a number, text or None, which stands for itself, or a tuple that starts with its
kind. A function is made without sentences or a place, and gets them from the source on request.
"""

from __future__ import annotations

from collections.abc import Callable

from ...library.box import Box
from ...library.builtin import DEFINED
from ...library.catalogue import builtin
from ...model.callees import Callee, RuleSet
from ...model.errors import Place
from ...model.hints import TYPE_CHECKING, Any
from ...model.symbols import Word
from ...model.tree import Lambda, Sentence, all_tokens
from ..module import Module

if TYPE_CHECKING:
    from .code import CachedCode


class _LaterPlace(Place):
    __slots__ = ("_constants", "_number")

    def __init__(self, constants: Constants, number: int) -> None:
        self._constants = constants
        self._number = number

    def __getattr__(self, attribute: str) -> object:
        return getattr(self._constants.place_of(self._number), attribute)


class _CachedFunction(RuleSet):
    def __init__(self, name: str, constants: Constants, number: int) -> None:
        self.name, self._compiled = name, {}
        self._constants, self._cache, self._number = constants, constants.cache, number

    @property
    def place(self) -> Place | None:  # type: ignore[override]
        return self._constants.place_of(self._number)

    def _read(self) -> tuple[Sentence, ...]:
        return self._constants.sentences_of(self._number)


class Constants(dict[int, Any]):
    """Each constant by its number, made when it is first asked for.

    `parse` gives the program's modules afresh, linked to each other and not to `modules`.
    """

    def __init__(self, cache: CachedCode, parse: Callable[[], list[Module]]) -> None:
        self.cache = cache
        self.modules: list[Module] = []
        self.descriptions: list[Any] = []
        self.are_described = True  # A kind that is not known here lasts only for this run.
        self._parse = parse
        self._parsed: list[Module] = []
        self._counterparts: dict[Callee, Callee] = {}  # Of the functions of `_parsed`.
        self._numbers: dict[object, int] = {}  # By description, or by callee.

    def adopt(self, modules: list[Module]) -> None:
        """Start from modules that have just been parsed."""
        self.modules = self._parsed = modules
        for at, module in enumerate(modules):
            for name, callee in module.functions.items():
                kind = "function" if isinstance(callee, RuleSet) else "box"
                self._add(("failing" if callee.failing else kind, at, name), callee)

    def restore(self, modules: list[Module], descriptions: list[Any], functions: int) -> None:
        """Fill empty modules with their functions, whose descriptions come first."""
        self.modules, self.descriptions = modules, descriptions
        for number in range(functions):
            kind, at, name = descriptions[number]
            if kind == "box":
                self[number] = Box(name=name)
                self[number].place = _LaterPlace(self, number)
            else:
                self[number] = _CachedFunction(name, self, number)
                if kind == "failing":
                    self[number].failing = True
            modules[at].functions[name] = self[number]

    def __missing__(self, number: int) -> Any:
        made: Any
        match self.descriptions[number]:
            case "word", name:
                made = Word(name)
            case "tuple", items:
                made = tuple([self[item] for item in items])
            case "place", *_:
                made = _LaterPlace(self, number)
            case "list", items:
                made = [self[item] for item in items]
            case "built-in", name:
                made = builtin(name)
            case "body", name:
                made = builtin(name).body  # type: ignore[union-attr]
            case "scoped", at, name:
                made = self.modules[at].scoped[name]
            case "nested", _, name, captured, failing:
                made = _CachedFunction(name, self, number)
                made.captured, made.failing = captured, failing
            case "float", digits:
                made = float.fromhex(digits)
            case plain:
                made = plain
        self[number] = made
        return made

    def number_of(self, constant: Any, owner: int) -> int:
        """Find or add a constant of the code of function number `owner`."""
        if not self._numbers:
            self._numbers = {each: number for number, each in enumerate(self.descriptions)}
            self._numbers.update({f: n for n, f in self.items() if isinstance(f, Callee)})
        kind = type(constant)
        if kind is not tuple and kind is not list and kind is not float and kind is not bool:
            number = self._numbers.get(constant)
            if number is not None:
                return number
        description = self._describe(constant, owner)
        number = self._numbers.get(description)
        return self._add(description, constant) if number is None else number

    def _add(self, description: object, constant: object) -> int:
        number = len(self.descriptions)
        self.descriptions.append(description)
        self[number], self._numbers[description] = constant, number
        if isinstance(constant, Callee | Word):
            self._numbers[constant] = number
        if isinstance(constant, RuleSet):
            constant._cache, constant._number = self.cache, number
        return number

    def _describe(self, constant: Any, owner: int) -> object:
        kind = type(constant)
        if kind is tuple or kind is list:
            return kind.__name__, tuple([self.number_of(item, owner) for item in constant])
        if kind is Word or kind is bool:
            return "word", str(constant)
        if kind is int or kind is str or constant is None:
            return constant
        if kind is float:
            return "float", constant.hex()
        if self.descriptions[owner][0] == "nested":
            owner = self.descriptions[owner][1]
        at = self.descriptions[owner][1]
        if isinstance(constant, Place) and hasattr(constant, "source"):
            # Its line would take a pass over the text, which only an error needs.
            lexeme: Any = constant
            return "place", at, self._parsed[at].sources.index(lexeme.source), lexeme.index
        if isinstance(constant, RuleSet) and constant.name[0] == "{":  # Its name has its number.
            return "nested", owner, constant.name, constant.captured, constant.failing
        name = getattr(constant, "name", "")
        if DEFINED.get(name) is constant:
            return "built-in", name
        if self.modules[at].scoped.get(name) is constant:
            return "scoped", at, name
        for name, defined in DEFINED.items():
            if defined.body is constant:
                return "body", name
        self.are_described = False
        return "unknown", id(constant)

    def _in_source(self) -> list[Module]:
        if not self._parsed:
            parsed = self._parse()
            for theirs, ours in zip(parsed, self.modules, strict=True):
                for old, new in (theirs.functions, ours.functions), (theirs.scoped, ours.scoped):
                    self._counterparts.update({each: new[name] for name, each in old.items()})
            self._parsed = parsed
        return self._parsed

    def _template(self, owner: int, name: str) -> RuleSet:
        nested = (token for token in all_tokens(self[owner].sentences) if type(token) is Lambda)
        return next(token.template for token in nested if token.template.name == name)

    def place_of(self, number: int) -> Place | None:
        from ..lexer import LexemePlace

        match self.descriptions[number]:
            case "place", at, source, index:
                return LexemePlace(self._in_source()[at].sources[source], index)
            case "nested", owner, name, *_:
                return self._template(owner, name).place
        _, at, name = self.descriptions[number]
        return self._in_source()[at].functions[name].place  # type: ignore[no-any-return]

    def sentences_of(self, number: int) -> tuple[Sentence, ...]:
        from ...model.replacing import replaced

        kind, where, name, *_ = self.descriptions[number]
        if kind == "nested":
            return self._template(where, name).sentences
        parsed = self._in_source()[where].functions[name]
        return replaced(parsed.sentences, self._counterparts.get)

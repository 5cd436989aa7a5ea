"""What the parser knows of a module's names, and the errors that it has found so far."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from ..library.catalogue import BUILTIN_NAMES, EXTRA_NAMES, LIBRARY_OF, builtin
from ..model.callees import Callee, RuleSet
from ..model.errors import Place, SourceError
from ..model.hints import TYPE_CHECKING, NoReturn
from ..model.replacing import replaced
from ..model.tree import Begin, Restriction
from .lexer import LexemePlace, Source
from .module import MOST_ERRORS, Dialect, Extern, Module, Options, library_hint
from .tokens import OPERATORS, TokenTable, is_dotless, not_classic

if TYPE_CHECKING:
    from .diagnostics import Diagnostic


class SymbolTable:
    """With `open_ended`, any name that the module does not define is an extern."""

    def __init__(self, file: str, options: Options, open_ended: bool = False) -> None:
        self.module = Module(file)
        self.module.classic = options.classic
        self.options = options
        self.open_ended = open_ended
        # One token for all the calls of a name, so that one assignment tells them their function.
        self.calls: dict[str, Begin] = {}
        self._tables: dict[Dialect, TokenTable] = {}
        self.function_type: Callable[[str], RuleSet] = RuleSet
        if not options.bare:
            from ..dsl import Function

            self.function_type = Function
        self.errors: list[Diagnostic] = []
        self.error_count = 0  # Counts the errors that are not shown, too.
        # The lexemes round a bad token, where an error may be a false one, and the names there.
        self.suppressed: dict[Source, set[int]] = {}
        self.perhaps_defined: set[str] = set()
        self.faulty: set[Callee] = set()
        self.declared: set[str] = set()
        self.module.declared = self.declared
        # The tests that `s.X/*name*/` may name, as a function in the notation is printed.
        self.restrictions: Mapping[str, Restriction] = {}
        self.exported: dict[str, Place] = {}
        # A name may be defined after its use, so `&F` is a stand-in until the text ends.
        self.symbols: dict[str, Extern] = {}
        self.symbol_count = 0
        self.holding_symbols: list[RuleSet] = []
        self._first_uses: dict[str, Place] = {}

    def tokens_of(self, dialect: Dialect) -> TokenTable:
        """A module may include a file in another dialect."""
        return self._tables.setdefault(dialect, TokenTable(self.options, dialect, self.calls))

    def error(self, place: Place, message: str, hint: str = "") -> None:
        from .diagnostics import Diagnostic

        self.error_count += 1
        if isinstance(place, LexemePlace) and place.index in self.suppressed.get(place.source, ()):
            return
        if len(self.errors) == MOST_ERRORS:
            self.give_up(place, f"more than {MOST_ERRORS} errors; the rest are not shown")
        self.errors.append(Diagnostic(place, message, hint))

    def give_up(self, place: Place, message: str, hint: str = "") -> NoReturn:
        from .diagnostics import Diagnostic, in_order

        raise SourceError([*in_order(self.errors), Diagnostic(place, message, hint)])

    def raise_errors(self) -> None:
        if self.errors:
            from .diagnostics import in_order

            raise SourceError(in_order(self.errors))

    def define(self, callee: Callee, place: Place) -> None:
        callee.place = place
        earlier = self.module.functions.setdefault(callee.name, callee)
        if earlier is not callee:
            hint = f"the first definition is at {earlier.place}"
            self.error(place, f"{callee.name} is defined twice", hint)

    def include_library(self, library: str) -> None:
        """Its names become externs, until it is known that the program has none of its own."""
        if library not in self.module.included_libraries:
            self.module.included_libraries.append(library)

    def symbol(self, name: str, place: Place) -> Extern:
        self.symbol_count += 1
        if name not in self.symbols:
            self.symbols[name] = Extern(name)
            self.symbols[name].place = place
        return self.symbols[name]

    def resolve(self) -> dict[Callee, Callee]:
        """Give each call its function, and tell what each stand-in stands for."""
        module = self.module
        for name, place in self.exported.items():
            if name in module.functions:
                module.entries.append(name)
            elif name not in self.perhaps_defined:
                self.error(place, f"the entry {name} is not defined", self._suggestion(name))
        missing = set()
        for name, begin in self.calls.items():
            begin.callee = self._callee(name)
            if begin.callee is None:
                missing.add(name)
        meanings: dict[Callee, Callee] = {}
        for name, stand_in in self.symbols.items():
            callee = self._callee(name)
            if callee is None:
                assert stand_in.place is not None
                self.undefined(name, stand_in.place, is_symbol=True)
            else:
                meanings[stand_in] = callee
        if missing:
            for name, place in self._calls():
                if name in missing:
                    self.undefined(name, place)
        if not any(type(callee) is Extern for callee in meanings.values()):
            module.calls = self.calls.values()
        for function in self.holding_symbols:
            function._sentences = replaced(function._sentences, meanings.get)
        return meanings

    def _callee(self, name: str) -> Callee | None:
        module = self.module
        if name in module.functions:
            return module.functions[name]
        if not self.open_ended:
            if name in module.scoped:
                return module.scoped[name]
            if name not in self.declared and LIBRARY_OF.get(name) not in module.included_libraries:
                if name in BUILTIN_NAMES:
                    return builtin(name)
                if name not in EXTRA_NAMES or self.options.classic:
                    return None
        if name not in module.externs:
            module.externs[name] = Extern(name)
            module.externs[name].place = self._first_use(name)
        return module.externs[name]

    def _first_use(self, name: str) -> Place | None:
        if name in self.symbols:
            return self.symbols[name].place
        return _FirstCall(self, name)

    def first_call(self, name: str) -> Place:
        if not self._first_uses:
            for called, place in self._calls():
                self._first_uses.setdefault(called, place)
        return self._first_uses[name]

    def _calls(self) -> Iterator[tuple[str, Place]]:
        for source in self.module.sources:
            lexemes = source.lexemes()
            for index, lexeme in enumerate(lexemes):
                if lexeme == "<":
                    name = lexemes[index + 1]
                    yield OPERATORS.get(name, name), LexemePlace(source, index + 1)
                elif lexeme[:1] == "<":
                    yield lexeme[1:], LexemePlace(source, index, 1)

    def undefined(self, name: str, place: Place, is_symbol: bool = False) -> None:
        if name in self.perhaps_defined:
            return
        if name in EXTRA_NAMES:
            self.error(place, *not_classic(f"the built-in function {name}"))
            return
        hint = library_hint(name) or self._suggestion(name)
        hint = hint or f"define it, or declare it with $EXTERN {name};"
        if is_dotless(name):
            hint = f"to call the function in a variable, write <{name[0]}.{name[1]} ...>"
        if is_symbol and isinstance(place, LexemePlace) and place.source.dialect.word_mark:
            hint = f"a bare name is a function, and the word is #{name}; {hint}"
        self.error(place, f"the function {name} is not defined", hint)

    def _suggestion(self, name: str) -> str:
        from .diagnostics import did_you_mean

        return did_you_mean(name, [*self.module.functions, *self.declared, *BUILTIN_NAMES])


class _FirstCall(LexemePlace):
    """Finding it takes a pass over the text, which only an error needs."""

    __slots__ = ("_name", "_names")

    def __init__(self, names: SymbolTable, name: str) -> None:
        self._names = names
        self._name = name

    def __getattr__(self, attribute: str) -> object:
        return getattr(self._names.first_call(self._name), attribute)

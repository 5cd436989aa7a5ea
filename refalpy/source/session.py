"""Definitions that arrive a text at a time, as in the REPL and in a notebook."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ..dsl import Definition, LeftSide, Primitive
from ..library.box import Box
from ..library.catalogue import BUILTIN_NAMES, LIBRARY_OF
from ..model.callees import Callee, RuleSet
from ..model.errors import NoMatch
from ..model.replacing import replaced
from ..model.tree import Lambda, Restriction, Sentence, Tokens
from ..model.values import Call, Expr, call_of
from .diagnostics import Diagnostic, did_you_mean
from .gathering import gather
from .linker import Program, as_callee, library_function, link
from .module import Dialect, Extern, Module, Options, library_hint
from .names import SymbolTable
from .parser import parse_head, parse_result, read_definitions


class Session:
    """A name means the latest definition, else what `fallback` gives, else a built-in function.

    Of what `fallback` gives, only a Refal function or a primitive hides one of Refal-5's own.
    """

    def __init__(self, options: Options, fallback: Callable[[str], object] | None = None) -> None:
        self.options = options
        self.functions: dict[str, Callee] = {}
        self.restrictions: dict[str, Restriction] = {}
        self._fallback = fallback
        # How to link each function afresh, for when a name comes to mean another object.
        self._readers: dict[RuleSet, Callable[[], tuple[Sentence, ...]]] = {}
        # One symbol for each Python function, so that `&F` matches `&F`.
        self._wrapped: dict[str, tuple[object, Callee]] = {}
        self._scope = self._scope_for(options)
        self._libraries: set[str] = set()  # The supplied ones that some text has asked for.
        self._supplied = Module("")
        self._supplied.scoped = self._scope.scoped

    def define(
        self, text: str, file: str, options: Options | None = None, dialect: Dialect | None = None
    ) -> Module:
        """A text with errors changes nothing. `options` hold for this text alone."""
        names = self._names_for(file, options or self.options)
        read_definitions(text, names, dialect)
        names.raise_errors()
        module = names.module
        self._follow(module, options or self.options)
        scope = self._scope_for(options) if module.classic != self._scope.classic else self._scope
        replace = partial(self._meaning, scope, set(module.functions.values()))
        for name, new in module.functions.items():
            # Whoever holds the old object, such as a rule in the notation, gets the new meaning.
            old = self._superseded(name)
            if isinstance(new, RuleSet):
                kept = old if isinstance(old, RuleSet) else new
                kept.place, kept.failing = new.place, new.failing
                self._readers[kept] = partial(replaced, new.sentences, replace)
                kept._redefine(self._readers[kept])
                module.functions[name] = kept
            elif isinstance(old, Box):
                old.place, old.contents = new.place, None
                module.functions[name] = old
        self.functions.update(module.functions)
        declared = {LIBRARY_OF.get(name) for name in module.declared}
        self._libraries.update(module.included_libraries, module.libraries() & declared)
        self._relink()
        return module

    def _follow(self, module: Module, options: Options) -> None:
        """Take the entries of the modules that its `*$FROM` lines name, if it lacks any."""
        asking = Module(module.file)
        asking.sources = module.sources
        asking.declared = [n for n in module.wanted() if self._lookup(n, self._scope) is None]
        if asking.declared and asking.needs():
            found = gather([asking], options, self.functions)[1:]
            if any(each.file[0] != "<" for each in found):  # A library alone comes by `_find`.
                self.functions.update(link(found, self.functions)._entries)  # type: ignore[arg-type]

    def add(self, program: Program) -> None:
        """Make all of a program's functions visible. Entries come first, then earlier modules."""
        for module in reversed(program._modules):
            self.functions.update(module.functions)
        self.functions.update(program._entries)
        self._relink()

    def expression(
        self, text: str, file: str, options: Options | None = None, dialect: Dialect | None = None
    ) -> Tokens:
        """Read a result without variables. Each function that it names must exist."""
        result = self._read(partial(parse_result, dialect=dialect), text, file, options).result
        return tuple([token.template if type(token) is Lambda else token for token in result])

    def pattern(self, text: str, file: str) -> LeftSide:
        """Read a pattern with its conditions, likewise."""
        sentence = self._read(parse_head, text, file, None)
        return LeftSide(sentence.pattern, sentence.conditions, sentence.place)

    def _read(
        self,
        parse: Callable[[str, SymbolTable], Sentence],
        text: str,
        file: str,
        options: Options | None,
    ) -> Sentence:
        names = self._names_for(file, options or self.options)
        sentence = parse(text, names)
        names.errors += self.undefined(names.module)
        names.raise_errors()
        return replaced((sentence,), partial(self._meaning, self._scope, set()))[0]

    def undefined(self, module: Module) -> list[Diagnostic]:
        """Give an error for each name in the module that means nothing yet."""
        found = []
        for name, extern in module.externs.items():
            if self._lookup(name, self._scope) is None:
                assert extern.place is not None
                hint = library_hint(name) or did_you_mean(name, [*self.functions, *BUILTIN_NAMES])
                found.append(Diagnostic(extern.place, f"the function {name} is not defined", hint))
        return found

    def _names_for(self, file: str, options: Options) -> SymbolTable:
        names = SymbolTable(file, options, open_ended=True)
        names.restrictions = self.restrictions
        return names

    def _scope_for(self, options: Options | None) -> Module:
        scope = Module("")
        scope.classic, scope.outside = (options or self.options).classic, self._find
        scope.outside_names = self._names
        return scope

    def _names(self) -> list[str]:
        """Give the names that a pickle of Mu takes along."""
        return list(self.functions)

    def _superseded(self, name: str) -> Callee | None:
        return self.functions.get(name)

    def _relink(self) -> None:
        for function, read in self._readers.items():
            function._redefine(read)

    def _find(self, name: str) -> Callee | None:
        if name in self.functions:
            return self.functions[name]
        found = self._offered(name)
        if found is None and LIBRARY_OF.get(name) in self._libraries:
            from .supplied import supply

            if name not in self._supplied.functions:
                supply(LIBRARY_OF[name], self._supplied, ())
            return self._supplied.functions[name]
        return found

    def _offered(self, name: str) -> Callee | None:
        offered = None if self._fallback is None else self._fallback(name)
        if isinstance(offered, (Callee, Definition)):
            return as_callee(name, offered)
        # An unrelated import, such as `typing.Type`, must not hide a built-in function.
        if not callable(offered) or name in BUILTIN_NAMES:
            return None
        if name not in self._wrapped or self._wrapped[name][0] is not offered:
            wrapped = as_callee(name, offered)
            if isinstance(wrapped, Primitive):
                wrapped._is_incidental = True
            self._wrapped[name] = offered, wrapped
        return self._wrapped[name][1]

    def _lookup(self, name: str, scope: Module) -> Callee | None:
        found = self._find(name)
        return library_function(name, scope) if found is None else found

    def _meaning(self, scope: Module, own: set[Callee], callee: Callee) -> Callee | None:
        if type(callee) is not Extern and callee not in own:
            return None
        found = self._lookup(callee.name, scope)
        return self._awaited(callee.name, scope) if found is None else found

    def _awaited(self, name: str, scope: Module) -> Callee:
        """Stand in for a function that `fallback` may yet come to know."""

        def forward(argument: Expr) -> Call:
            found = self._lookup(name, scope)
            if found is None:
                hint = library_hint(name)
                raise NoMatch(f"the function {name} is not defined" + f"; {hint}" * bool(hint))
            return call_of(found, argument)

        stand_in = Primitive(forward, name=name)
        stand_in.place, stand_in._stands_for = None, partial(self._lookup, name, scope)
        return stand_in

"""Joining modules into a program, by putting functions in the place of externs."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from functools import partial

from ..library.catalogue import BUILTIN_NAMES, EXTRA_NAMES, builtin
from ..model.callees import Callee, RuleSet
from ..model.errors import Place, SourceError
from ..model.hints import TYPE_CHECKING
from ..model.picklable import restored_by
from ..model.tree import END, Begin, Sentence, Var
from .module import MOST_ERRORS, Module, library_hint

if TYPE_CHECKING:
    from ..dsl import Function
    from .diagnostics import Diagnostic


class Program:
    """The entry functions of linked modules, as attributes and by name.

    >>> from refalpy import loads
    >>> program = loads("$ENTRY Say-Twice { e.X = e.X e.X; }")
    >>> program.Say_Twice("ab").text, program["Say-Twice"]("c").text, list(program)
    ('abab', 'cc', ['Say-Twice'])
    """

    __module__ = "refalpy"
    _warnings: Iterable[Diagnostic] = ()

    def __init__(self, modules: list[Module], entries: dict[str, Callee]) -> None:
        self._modules = modules
        self._entries = entries
        vars(self).update({**attributes_of(entries), **vars(self)})

    def __getattr__(self, name: str) -> Function:
        # Tools probe for underscored hooks, and `copy` does so before there are entries.
        raise AttributeError(name if name.startswith("_") else self._lacks(name))

    def __getitem__(self, name: str) -> Function:
        if name not in self._entries:
            raise KeyError(self._lacks(str(name)))
        return self._entries[name]  # type: ignore[return-value]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __reduce__(self) -> tuple[object, ...]:
        modules = [(m.file, m.classic, m.functions, m.entries) for m in self._modules]
        return restored_by("program", modules, self._entries)

    def __repr__(self) -> str:
        files = ", ".join(module.file for module in self._modules)
        return f"<program {files}: {', '.join(self._entries) or 'no entries'}>"

    def _lacks(self, name: str) -> str:
        hint = _why_missing(name, self._modules, self._entries)
        return f"the program has no entry function {name}" + (f"; {hint}" if hint else "")

    def _start(self) -> Callee:
        for name in ("GO", "Go"):
            if name in self._entries:
                return self._entries[name]
        from .files import reject

        local = "GO" if any("GO" in module.functions for module in self._modules) else "Go"
        hint = _why_missing(local, self._modules, self._entries) or "write $ENTRY Go { = ...; }"
        file = self._modules[0].file if self._modules else ""
        reject(file, "the program has no entry function Go or GO to start from", hint)


def attributes_of(entries: Mapping[str, Callee]) -> dict[str, Callee]:
    """`a-b` is also `a_b`, unless a function has that very name."""
    return {**{name.replace("-", "_"): each for name, each in entries.items()}, **entries}


def _why_missing(name: str, modules: list[Module], known: Iterable[str]) -> str:
    from .diagnostics import did_you_mean

    for module in modules:
        if name in module.functions:
            return f"{name} at {module.functions[name].place or module.file} needs $ENTRY before it"
    return did_you_mean(name, known)


def as_callee(name: str, value: object) -> Callee:
    """Make a function of what Python offers under this name."""
    from ..dsl import Definition, Function, Primitive, Runnable

    if isinstance(value, Callee):
        return value
    if not callable(value):
        raise TypeError(f"the extern {name} must be a function, not {type(value).__name__}")
    if isinstance(value, Definition):
        return value.function
    if isinstance(value, Runnable):  # A closure: the machine calls it as a symbol.
        caller, argument = Function(name), Var("e.X")
        caller._sentences = (Sentence((argument,), (), (Begin(None), value, argument, END)),)
        return caller
    return Primitive(value, name=name)


def link(
    modules: Iterable[Module], externs: Mapping[str, Callable[..., object]] | None = None
) -> Program:
    """The modules' own functions become the program's, so a module is linked only once."""
    modules = list(modules)
    errors: list[tuple[Place, str, str]] = []
    entries: dict[str, Callee] = {}
    for module in modules:
        for name in module.entries:
            callee = module.functions[name]
            if entries.setdefault(name, callee) is not callee:
                place = callee.place or Place(module.file, 0)
                hint = f"the first definition is at {entries[name].place}"
                errors.append((place, f"the entry {name} is defined twice", hint))
    visible = {name: as_callee(name, value) for name, value in (externs or {}).items()} | entries
    targets: dict[Callee, Callee] = {}
    for module in modules:
        for name, extern in module.externs.items():
            target = visible.get(name)
            if target is None:
                target = library_function(name, module)
            if target is not None:
                targets[extern] = target
            elif len(errors) < MOST_ERRORS:
                hint = (
                    module.advice.get(name)
                    or _why_missing(name, modules, () if library_hint(name) else visible)
                    or library_hint(name)
                    or "add the file that defines it; from Python, externs= can supply it too"
                )
                place = extern.place or Place(module.file, 0)
                errors.append((place, f"no module has the entry function {name}", hint))
    if errors:
        from .diagnostics import Diagnostic

        raise SourceError([Diagnostic(*fault) for fault in errors[:MOST_ERRORS]])
    for module in modules:
        module.outside, module.outside_names = visible.get, visible.keys
        bind(module, targets)
    program = Program(modules, entries)
    program._warnings = fallbacks(modules, visible)
    return program


def bind(module: Module, targets: Mapping[Callee, Callee]) -> None:
    if module.calls is not None:
        for begin in module.calls:
            begin.callee = targets.get(begin.callee, begin.callee)  # type: ignore[arg-type]
    elif targets and (module.externs or module.included_libraries):
        from ..model.replacing import replaced

        for function in module.functions.values():
            if isinstance(function, RuleSet):
                # Most functions of a large program are never called, so each waits.
                function._redefine(partial(replaced, function.sentences, targets.get))


def fallbacks(modules: Iterable[Module], defined: Container[str]) -> list[Diagnostic]:
    """Warn of each `$EXTERN` that refalpy answers, where a module has probably been forgotten."""
    found = []
    for module in modules:
        extras = () if module.classic else EXTRA_NAMES.intersection(module.declared, module.externs)
        for name in sorted({*module.doubtful, *(each for each in extras if each not in defined)}):
            from .diagnostics import Diagnostic

            extern = module.externs.get(name)
            place = (extern and extern.place) or Place(module.file, 0)
            hint = module.advice.get(name) or "add the file that defines it"
            if name in module.doubtful:
                message = f"there is no module {module.doubtful[name]}, so this is refalpy's {name}"
            else:
                message = f"no module has the entry {name}, so this is InteLib's built-in {name}"
                hint += f"; if the built-in one is meant, take {name} out of $EXTERN"
            found.append(Diagnostic(place, message, hint, is_error=False))
    return found


def warn_of(program: Program) -> Program:
    """Give the warnings to the Python code that called the caller."""
    for diagnostic in program._warnings:
        from warnings import warn

        warn(str(diagnostic), stacklevel=3)
    return program


def library_function(name: str, module: Module) -> Callee | None:
    if name in module.scoped:
        return module.scoped[name]
    if name in BUILTIN_NAMES or (name in EXTRA_NAMES and not module.classic):
        return builtin(name)
    return None

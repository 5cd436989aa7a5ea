"""Inferring formats, and compiling together the functions that one entry can reach."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ....model.callees import RuleSet, definitions
from ....model.tree import partners
from ..runtime import natives, python_values, sequences, terms
from ..runtime.run import Failure
from .calling import as_tuple, spelled, unpacked
from .functions import VariantGenerator
from .pieces import (
    ANYTHING,
    Format,
    argument_format,
    format_of,
    generalise,
    is_sequence,
    joined,
    top_level,
)
from .writer import CallSite, Names, PythonFunction, Writer, drop_unused_parameters, render, twin

if TYPE_CHECKING:
    from collections.abc import Callable

    from ....model.callees import Callee

# The globals of generated code. The census knows its frames by GENERATED.
_HELPERS: dict[str, Any] = {
    **{
        name: value
        for module in (terms, sequences, natives, python_values)
        for name, value in vars(module).items()
        if not name.startswith("_")
    },
    "GENERATED": True,
    "Failure": Failure,
}


class Variant:
    """A function, for arguments of one format. A `result` of None says that it never returns."""

    direct: Callable[..., Any]
    deep: Callable[..., Any]

    def __init__(self, function: RuleSet, form: Format, name: str) -> None:
        self.function = function
        self.form = form
        self.name = name
        self.result: Format | None = None
        self.definitions: list[PythonFunction] = []
        self.callees: list[Variant] = []
        self.is_leaf = self.loops = False
        self.gathers = False
        self.source = ""


class Compiled:
    """What the engine keeps of a function. Callers are compiled for its formats, so redefining any
    function that has been compiled starts a new epoch, in which all are compiled afresh."""

    current_epoch = 0

    def __init__(self, function: RuleSet) -> None:
        self.patterns = [
            format_of([is_sequence(p[at]) for at in top_level(p, partners(p), 0, len(p))])
            for p in (sentence.pattern for sentence in function.sentences)
        ]
        self.epoch = Compiled.current_epoch
        self.variants: dict[Format, Variant] = {}
        self.entry: Variant | None = None
        self.formats: dict[Format, Format] = {}

    def forget(self) -> None:
        if self.epoch == Compiled.current_epoch:
            Compiled.current_epoch += 1


def _compiled(function: RuleSet) -> Compiled:
    known: Compiled | None = function._compiled.get("vector")
    if known is None or known.epoch != Compiled.current_epoch:
        known = function._compiled["vector"] = Compiled(function)
    return known


def entry_of(function: RuleSet) -> Variant:
    """Give the variant that takes a closure or None, and any range, and gives a range."""
    entry = _compiled(function).entry
    if entry is None:
        with definitions:
            entry = _compiled(function).entry = _Unit().compile(function)
    return entry


def reachable(start: Variant) -> list[Variant]:
    found, seen = [start], {start}
    for variant in found:
        for callee in variant.callees:
            if callee not in seen:
                seen.add(callee)
                found.append(callee)
    return found


class _Unit:
    def __init__(self) -> None:
        self.names = Names()
        self.new: dict[tuple[RuleSet, Format], Variant] = {}
        self.callers: dict[Variant, dict[Variant, None]] = {}
        self.pending: dict[Variant, None] = {}

    def variant_for(self, function: RuleSet, given: Format) -> Variant:
        compiled = _compiled(function)
        if given not in compiled.formats:
            compiled.formats[given] = argument_format(compiled.patterns, given)
        form = compiled.formats[given]
        if form in compiled.variants:
            return compiled.variants[form]
        if (function, form) not in self.new:
            name = self.names.fresh(f"R_{function.name}")
            self.new[function, form] = Variant(function, form, name)
            self.pending[self.new[function, form]] = None
        return self.new[function, form]

    def generate(self, variant: Variant) -> None:
        """Write a variant's code. Should its result's format widen, it and its callers go again."""
        callees: dict[Variant, None] = {}

        def choose(callee: Callee | None, given: Format) -> Variant | None:
            if isinstance(callee, RuleSet):
                # An error in its sentences is reported if it is ever called.
                with suppress(Exception):
                    callees[chosen := self.variant_for(callee, given)] = None
                    self.callers.setdefault(chosen, {})[variant] = None
                    return chosen
            return None

        generator = VariantGenerator(variant, self.names, choose)
        generator.write()
        if generator.would_gather and not variant.gathers:
            variant.gathers = True
            self.pending[variant] = None
        variant.definitions, variant.callees = generator.definitions, list(callees)
        if generator.shapes:
            result = generalise([*generator.shapes, *filter(None, [variant.result])])
            if result != variant.result:
                variant.result = result
                self.pending = {**self.callers.get(variant, {}), **self.pending, variant: None}

    def entry(self, function: RuleSet, target: Variant) -> Variant:
        entry = Variant(function, ANYTHING, self.names.fresh(f"ENTRY_{function.name}"))
        entry.result, entry.callees = ANYTHING, [target]
        entry.definitions = [PythonFunction(entry.name, ["closure", "v", "lo", "hi"])]
        out = Writer(self.names, entry.definitions)
        closure = ["closure"] * bool(function.captured)
        arguments = ["v", "lo", "hi"]
        if target.form != ANYTHING:
            arguments = spelled(unpacked(target.form, out))
            operands = self.names.callee(function), str(tuple(target.form)), "(v, lo, hi)", *closure
            out.line(f"[{', '.join(arguments)}] = run.split({', '.join(operands)})")
        call = CallSite(None, target, [*closure, *arguments])
        if target.result in (None, ANYTHING):
            out.line(call)
        else:
            value = unpacked(target.result, out)
            out.line(call._replace(targets=as_tuple(spelled(value))))
            out.line(f"return {joined(value)}")
        return entry

    def compile(self, function: RuleSet) -> Variant:
        target = self.variant_for(function, ANYTHING)
        while self.pending:
            self.generate(self.pending.popitem()[0])
        entry = self.entry(function, target)
        fresh = [variant for variant in reachable(entry) if not variant.source]
        namespace = {**_HELPERS}
        aliases: dict[object, str] = {}

        def name_of(callee: Any) -> str:
            if not (isinstance(callee, Variant) and callee.source):
                return str(callee.name)
            if callee not in aliases:  # It was compiled earlier, in another namespace.
                name = aliases[callee] = self.names.fresh(callee.name)
                namespace[name], namespace[twin(name)] = callee.direct, callee.deep
            return aliases[callee]

        for variant in fresh:
            drop_unused_parameters(variant.definitions)
            lines = (line for each in variant.definitions for _, line in each.lines)
            variant.loops = variant.definitions[0].loops
            variant.is_leaf = not any(isinstance(line, CallSite) for line in lines)
        texts = []
        for variant in fresh:
            result = "never returns" if variant.result is None else f"gives {variant.result}"
            texts.append(
                [f"# Takes {variant.form}, and {result}.", *_text(variant, False, name_of)]
            )
            twins = [] if variant.is_leaf else _text(variant, True, name_of)
            exec(compile("\n".join([*texts[-1], *twins]), "<refalpy vector>", "exec"), namespace)
        namespace.update(self.names.values)
        for variant, text in zip(fresh, texts, strict=True):
            variant.source, variant.definitions = "\n".join(text), []
            variant.direct = namespace[variant.name]
            variant.deep = namespace.get(twin(variant.name), variant.direct)
            if variant is not entry:
                _compiled(variant.function).variants[variant.form] = variant
        return entry


def _text(variant: Variant, deep: bool, name_of: Callable[[Any], str]) -> list[str]:
    return [line for each in variant.definitions for line in render(each, deep, name_of)]

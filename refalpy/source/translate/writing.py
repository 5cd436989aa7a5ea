"""The text of a translated module, from its docstring to its start."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...model.callees import RuleSet
from .comments import HEAD, TAIL, Comments
from .hosts import host_blocks
from .layout import INDENT, Code, Group, Prefixed, String, assignment, comment_lines, escape, width
from .names import export_order, import_order
from .rules import Body
from .vocabulary import Vocabulary, file_name

if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping, Sequence

    from ...model.callees import Callee
    from ..module import Module, Options
    from .directives import Directives

# Ruff's default. An import that is longer gets a line for each name, which suits any setting.
_IMPORT_COLUMNS = 88


def _import(source: str, names: set[str]) -> list[str]:
    ordered = sorted(names, key=import_order)
    line = f"from {source} import {', '.join(ordered)}"
    if width(line) <= _IMPORT_COLUMNS:
        return [line]
    return [f"from {source} import (", *[f"    {name}," for name in ordered], ")"]


class Writer:
    def __init__(
        self,
        modules: Sequence[Module],
        externals: Mapping[str, Callee],
        directives: Directives,
        options: Options,
    ) -> None:
        self._modules = modules
        self._externals = externals
        self._directives = directives
        self._options = options
        self._comments = [Comments(module) for module in modules]
        self.vocabulary = Vocabulary(modules, externals, directives)

    def text(self) -> str:
        # The top comes last, since it imports what the rest turns out to use.
        body = host_blocks(self.vocabulary, self._externals, self._directives)
        for module, comments in zip(self._modules, self._comments, strict=True):
            body += self._module(module, comments)
        body += [*self._scopes(), self._start()]
        variables = self._variables()
        top = [self._docstring(), self._head(), *self._imports(), self._exports(), variables]
        blocks = [_joined(top, "\n\n"), _joined(body, "\n\n\n")]
        return "\n\n\n".join(filter(None, blocks)) + "\n"

    def _docstring(self) -> list[str]:
        files = escape(", ".join(map(file_name, self._modules)))
        source = files if width(files) <= 60 else "Refal"
        return [f'"""Translated from {source} by refalpy."""']

    def _head(self) -> list[str]:
        return comment_lines(self._comments[0].of(HEAD), 0) if len(self._modules) == 1 else []

    def _imports(self) -> Iterator[list[str]]:
        imports = self.vocabulary.imports
        standard = imports.keys() & {"functools", "importlib"}
        for sources in (standard, imports.keys() - standard):
            yield [line for source in sorted(sources) for line in _import(source, imports[source])]
        for name, attribute in self.vocabulary.aliases.items():
            yield ["# isort: split", *_import("refalpy.library", {f"{attribute} as {name}"})]

    def _exports(self) -> list[str]:
        names = [String(name) for name in sorted(self.vocabulary.public, key=export_order)]
        return assignment("__all__" if names else "__all__: list[str]", Group("[", names, "]"))

    def _variables(self) -> list[str]:
        return [
            line
            for name, own in self.vocabulary.renamed_variables.items()
            for line in assignment(name, self._call("variable", String(own)))
        ]

    def _call(self, function: str, argument: Code) -> Code:
        return Group(self.vocabulary.use(function) + "(", [argument], ")")

    def _module(self, module: Module, comments: Comments) -> Iterator[list[str]]:
        if len(self._modules) > 1:
            title = f"---- {file_name(module)} ----"
            yield comment_lines([title, *comments.of(HEAD)], 0)
        declarations: list[str] = []
        for callee in module.functions.values():
            above = comment_lines(comments.of(callee), 0)
            if isinstance(callee, RuleSet) and callee.sentences:
                yield declarations
                yield above + self._function(callee, comments)
                declarations = []
            else:
                declarations += above + self._declaration(callee)
        yield declarations
        yield comment_lines(comments.of(TAIL), 0)

    def _declaration(self, callee: Callee) -> list[str]:
        if isinstance(callee, RuleSet):
            value = self._call("Function", String(callee.name))
        else:
            value = self._call("Box", Prefixed("name=", String(callee.name)))
        return assignment(self.vocabulary.callee(callee), value)

    def _function(self, callee: RuleSet, comments: Comments) -> list[str]:
        name = self.vocabulary.callee(callee)
        decorator = Code(self.vocabulary.use("function"))
        if name != callee.name:
            decorator = self._call("function", Prefixed("name=", String(callee.name)))
        return [
            *decorator.lines(0, "@"),
            f"def {name}() -> {self.vocabulary.use('Rules')}:",
            *Body(self.vocabulary, comments).lines(callee.sentences),
        ]

    def _table(self, functions: Mapping[str, Callee]) -> Code:
        spell = self.vocabulary.callee
        items = [_Item(String(name), spell(callee)) for name, callee in functions.items()]
        return Group("{", items, "}", fill=True)

    def _scopes(self) -> Iterator[list[str]]:
        """Write each module's own Mu, with the tables in which it looks names up."""
        vocabulary = self.vocabulary
        shared = len(self._modules) > 1 or bool(self._externals)
        scoped = [
            (module, used)
            for module in self._modules
            if (used := {each for each in module.scoped.values() if vocabulary.is_used(each)})
        ]
        if scoped and shared:
            entries = self._table({**self._externals, **vocabulary.entries})
            yield [
                "@cache",
                "def entry_functions() -> dict[str, object]:",
                *entries.lines(INDENT, "return "),
            ]
        for module, used in scoped:
            # Mu asks for its tables at every call.
            table = Prefixed("lambda: ", self._table(module.functions))
            tables = [Group(vocabulary.use("cache", "functools") + "(", [table], ")")]
            scope = Group(
                vocabulary.use("Scope", "refalpy.library") + "(",
                [*tables, Code("entry_functions")] if shared else tables,
                ")",
            )
            name = vocabulary.take("scope", module)
            lines = comment_lines([f"The names that {file_name(module)} can call by Mu."], 0)
            lines += assignment(name, scope)
            for callee in sorted(used, key=lambda each: each.name):
                lines += assignment(vocabulary.callee(callee), Code(f"{name}.{callee.name}"))
            yield lines

    def _start(self) -> list[str]:
        entries = self.vocabulary.entries
        start = entries.get("GO") or entries.get("Go")
        if start is None:
            return []
        arguments = [self.vocabulary.callee(start), *["bytes=True"] * self._options.bytes]
        run = Group("run_main(", [Code(each) for each in arguments], ")")
        return [
            'if __name__ == "__main__":',
            "    from refalpy.cli import run_main",
            "",
            *run.lines(INDENT, "raise SystemExit(", ")"),
        ]


class _Item(Code):
    """A key and its value in a dictionary."""

    def __init__(self, key: String, value: str) -> None:
        super().__init__(key.flat and f"{key.flat}: {value}")
        self._key, self._value = key, value

    def _broken(self, indent: int, before: str, after: str) -> list[str]:
        return self._key.lines(indent, before, ":") + Code(self._value).lines(indent, "", after)


def _joined(blocks: Sequence[list[str]], gap: str) -> str:
    return gap.join(["\n".join(block) for block in blocks if block])

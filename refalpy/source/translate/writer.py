"""The text of a translated module: its imports, its functions in the notation, and its start."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...model.callees import Callee, RuleSet
from ...model.recursion import Deep, recurse
from ...model.symbols import is_word
from ...model.tree import (
    CLOSE,
    END,
    OPEN,
    SEAL,
    UNSEAL,
    Begin,
    Lambda,
    Sentence,
    Tokens,
    Var,
    partners,
)
from ..module import Module, Options
from .comments import HEAD, TAIL, Comments
from .directives import Directives
from .layout import (
    INDENT,
    Alternatives,
    Chain,
    Characters,
    Code,
    Group,
    Link,
    Prefixed,
    String,
    assignment,
    comment_lines,
    escape,
    width,
)
from .names import PythonNames, export_order, file_name, import_order

# Ruff's default. An import that is longer gets a line for each name, which suits any setting.
_IMPORT_COLUMNS = 88


def _import(source: str, names: set[str]) -> list[str]:
    ordered = sorted(names, key=import_order)
    line = f"from {source} import {', '.join(ordered)}"
    if width(line) <= _IMPORT_COLUMNS:
        return [line]
    return [f"from {source} import (", *[f"    {name}," for name in ordered], ")"]


def _keywords(function: RuleSet) -> list[Code]:
    return [Code("failing=True")] * function.failing


class ModuleWriter:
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
        self.names = PythonNames(modules, externals, directives)

    def text(self) -> str:
        # The top comes last, since it imports what the rest turns out to use.
        body = host_blocks(self.names, self._externals, self._directives)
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
        imports = self.names.imports
        standard = imports.keys() & {"functools", "importlib"}
        for sources in (standard, imports.keys() - standard):
            yield [line for source in sorted(sources) for line in _import(source, imports[source])]
        for name, attribute in self.names.aliases.items():
            yield ["# isort: split", *_import("refalpy.library", {f"{attribute} as {name}"})]

    def _exports(self) -> list[str]:
        names = [String(name) for name in sorted(self.names.public, key=export_order)]
        return assignment("__all__" if names else "__all__: list[str]", Group("[", names, "]"))

    def _variables(self) -> list[str]:
        return [
            line
            for name, own in self.names.renamed_variables.items()
            for line in assignment(name, self._call("variable", String(own)))
        ]

    def _call(self, function: str, *arguments: Code) -> Code:
        return Group(self.names.use(function) + "(", [*arguments], ")")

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
            value = self._call("Function", String(callee.name), *_keywords(callee))
        else:
            value = self._call("Box", Prefixed("name=", String(callee.name)))
        return assignment(self.names.callee(callee), value)

    def _function(self, callee: RuleSet, comments: Comments) -> list[str]:
        name = self.names.callee(callee)
        keywords = _keywords(callee)
        if name != callee.name:
            keywords.insert(0, Prefixed("name=", String(callee.name)))
        decorator = Code(self.names.use("function"))
        if keywords:
            decorator = self._call("function", *keywords)
        return [
            *decorator.lines(0, "@"),
            f"def {name}() -> {self.names.use('Rules')}:",
            *_FunctionWriter(self.names, comments).lines(callee.sentences),
        ]

    def _table(self, functions: Mapping[str, Callee]) -> Code:
        spell = self.names.callee
        items = [_Item(String(name), spell(callee)) for name, callee in functions.items()]
        return Group("{", items, "}", fill=True)

    def _scopes(self) -> Iterator[list[str]]:
        """Write each module's own Mu, with the tables in which it looks names up."""
        names = self.names
        shared = len(self._modules) > 1 or bool(self._externals)
        scoped = [
            (module, used)
            for module in self._modules
            if (used := {each for each in module.scoped.values() if names.is_used(each)})
        ]
        if scoped and shared:
            entries = self._table({**self._externals, **names.entries})
            yield [
                "@cache",
                "def entry_functions() -> dict[str, object]:",
                *entries.lines(INDENT, "return "),
            ]
        for module, used in scoped:
            # Mu asks for its tables at every call.
            table = Prefixed("lambda: ", self._table(module.functions))
            tables = [Group(names.use("cache", "functools") + "(", [table], ")")]
            scope = Group(
                names.use("Scope", "refalpy.library") + "(",
                [*tables, Code("entry_functions")] if shared else tables,
                ")",
            )
            name = names.take("scope", module)
            lines = comment_lines([f"The names that {file_name(module)} can call by Mu."], 0)
            lines += assignment(name, scope)
            for callee in sorted(used, key=lambda each: each.name):
                lines += assignment(names.callee(callee), Code(f"{name}.{callee.name}"))
            yield lines

    def _start(self) -> list[str]:
        entries = self.names.entries
        start = entries.get("GO") or entries.get("Go")
        if start is None:
            return []
        arguments = [self.names.callee(start), *["bytes=True"] * self._options.bytes]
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


# These are written out, and not imported, so that a stored module depends on less.
_SUPPLIED = '''\
def supplied(name: str) -> object:
    """Take a value from the first host module that has it."""
    for module in HOST_MODULES:
        if hasattr(module, name):
            return getattr(module, name)
    searched = ", ".join(module.__name__ for module in HOST_MODULES)
    raise ImportError(f"cannot find {name} in {searched}")'''

_SUPPLIED_FUNCTION = '''\
def supplied_function(name: str) -> Function | Primitive:
    """Take a function from the host modules, in a form that rules can call."""
    found = supplied(name)
    if isinstance(found, Function | Primitive):
        return found
    if not callable(found):
        raise TypeError(f"{name} must be a function, and not {found!r}")
    return Primitive(found, name=name)'''

_UNSUPPLIED = '''\
def unsupplied(name: str) -> Primitive:
    """Stand in for a function until the host assigns its own."""

    def refuse(*argument: object) -> None:
        raise RefalError(f"assign a function to {__name__}.{name} before the first call")

    return Primitive(refuse, name=name)'''


def _call_with_text(function: str, text: str) -> Code:
    return Group(function + "(", [String(text)], ")")


def host_blocks(
    names: PythonNames, externals: Mapping[str, Callee], directives: Directives
) -> list[list[str]]:
    """Write the host modules, the external functions, and the words that have Python names."""
    used = dict.fromkeys([each.value for each in directives["DECLARE_USED_MODULE"]])
    symbols = {each.value for each in directives["DECLARE_EXTERNAL_SYMBOL"]} if used else set()
    blocks = []
    if used:
        imported = [_call_with_text(names.use("import_module", "importlib"), name) for name in used]
        blocks.append(Group("[", imported, "]").lines(0, "HOST_MODULES = "))
    if symbols or (used and externals):
        blocks.append(_SUPPLIED.split("\n"))
    if externals:
        blocks.append((_SUPPLIED_FUNCTION if used else _UNSUPPLIED).split("\n"))
        names.use("Primitive")
        names.use("Function" if used else "RefalError")
    lines = []
    for name in map(names.callee, externals.values()):
        lines += assignment(
            name, _call_with_text("supplied_function" if used else "unsupplied", name)
        )
    for word, name in names.words.items():
        value = _call_with_text("supplied", name) if word in symbols else names.plain_word(word)
        lines += assignment(name, value)
    return [*blocks, lines]


# Python's parser and compiler recurse on brackets and on operators, and readers give up sooner.
_DEEPEST = 12
_LONGEST_CHAIN = 40


def _is_test(subject: Tokens, pattern: Tokens) -> bool:
    """Tell whether a condition asks one call to give `True`."""
    return (
        len(pattern) == 1
        and pattern[0] is True
        and bool(subject)
        and type(subject[0]) is Begin
        and partners(subject)[0] == len(subject) - 1
    )


class _FunctionWriter:
    """Writes the body of a `@function`. What nests too deeply goes first, into variables."""

    def __init__(self, names: PythonNames, comments: Comments) -> None:
        self._names = names
        self._comments = comments
        self._lines: list[str] = []
        self._parts = 0

    def lines(self, sentences: Sequence[Sentence]) -> list[str]:
        written, short = recurse(self._sentences(sentences))
        whole = Alternatives("", written) if short else Group("[", written, "]", tall=True)
        return self._lines + whole.lines(INDENT, "return ")

    def _hoist(self, code: Code) -> Code:
        self._parts += 1
        while not self._names.identifiers.is_free(name := f"part_{self._parts}"):
            self._parts += 1
        self._lines += code.lines(INDENT, f"{name} = ")
        return Code(name)

    def _shallow(self, code: Code) -> Code:
        return self._hoist(code) if code.depth > _DEEPEST else code

    def _sentences(self, sentences: Sequence[Sentence]) -> Deep[tuple[list[Code], bool]]:
        """Write each sentence, and tell whether `|` can join them all."""
        written = []
        for sentence in sentences:
            written.append((yield self._sentence(sentence)))
        return written, 0 < sum([1 + len(each.conditions) for each in sentences]) <= _LONGEST_CHAIN

    def _block(self, sentences: Sequence[Sentence], *keywords: Code) -> Deep[Code]:
        written, short = yield self._sentences(sentences)
        use = self._names.use
        if short and not keywords:
            return self._shallow(Alternatives(use("RWITH"), written))
        return self._shallow(Group(use("anonymous") + "(", [*written, *keywords], ")", tall=True))

    def _sentence(self, sentence: Sentence) -> Deep[Code]:
        links: list[Link] = [("", self._form((yield self._terms(sentence.pattern))))]
        for condition in sentence.conditions:
            if len(links) > _LONGEST_CHAIN:
                # `&` leaves a sentence open, and an open sentence can wait in a variable.
                links = [("", self._hoist(Alternatives("", [Chain(links[:-1])]))), links[-1]]
            subject = yield self._result(condition.result)
            operator, pattern = links[-1]
            if _is_test(condition.result, condition.pattern) and pattern.size < 50:
                links[-1] = operator, Group(f"{pattern.flat}.when(", [subject], ")")
            else:
                fitted = self._form((yield self._terms(condition.pattern)))
                links += [("& ", subject), ("| ", fitted)]
        result = yield self._result(sentence.result)
        if sentence.block is None:
            links.append(("^ ", result))
        else:
            links += [("& ", result), ("| ", (yield self._block(sentence.block)))]
        return Chain(links, self._comments.of(sentence))

    def _form(self, terms: list[Code]) -> Code:
        return Group(self._names.use("R") + "(", terms, ")", fill=True)

    def _result(self, tokens: Tokens) -> Deep[Code]:
        terms: list[Code] = yield self._terms(tokens)
        alone = len(terms) == 1 and not (isinstance(terms[0], Characters) and terms[0].size > 40)
        return terms[0] if alone else self._form(terms)

    def _terms(self, tokens: Tokens) -> Deep[list[Code]]:
        terms: list[Code] = []
        around: list[tuple[int, list[Code]]] = []
        text: list[str] = []
        for index, token in enumerate((*tokens, None)):
            if type(token) is str:
                text.append(token)
                continue
            if text:
                terms.append(Characters("".join(text)))
                text.clear()
            if token is OPEN or token is SEAL or type(token) is Begin:
                around.append((index, terms))
                terms = []
            elif token is CLOSE or token is UNSEAL or token is END:
                inside, (start, terms) = terms, around.pop()
                term = self._bracketed(tokens[start], tokens[start + 1], inside)
                terms.append(self._shallow(term))
            elif type(token) is Lambda:
                template = token.template
                terms.append((yield self._block(template.sentences, *_keywords(template))))
            elif token is not None:
                terms.append(self._symbol(token))
        return terms

    def _bracketed(self, opening: Any, first: object, inside: list[Code]) -> Code:
        if opening is OPEN:
            return Group("[", inside, "]", fill=True)
        if opening is SEAL:
            return Group(self._names.use("R") + ".sealed(", inside, ")", fill=True)
        if opening.callee is not None:
            target = self._names.callee(opening.callee)
        elif type(first) is Var:
            target, inside = self._names.variable(first), inside[1:]
        else:
            return Group(self._names.use("R") + ".call(", inside, ")", fill=True)
        return (
            Group(target + "[", inside, "]", fill=True) if inside else _EmptyCall(target + "[()]")
        )

    def _symbol(self, token: object) -> Code:
        if type(token) is Var:
            return Code(self._names.variable(token) + ".fresh" * token.fresh)
        if is_word(token):
            return self._names.word(str(token))
        if isinstance(token, Callee):
            return Code(self._names.callee(token))
        if type(token) is int and abs(token) >= 10**60:
            # Text can go over several lines, and Python limits only decimal text.
            return Group("int(", [String(f"{token:x}"), Code("16")], ")")
        number = repr(token)
        return Code(f'float("{number}")' if number.lstrip("-").isalpha() else number)


class _EmptyCall(Code):
    depth = 1

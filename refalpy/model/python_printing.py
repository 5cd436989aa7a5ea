"""Python's spelling of the tokens of `python_tree.py`, as pieces that each carry their style.

Each kind of token has a layout: its own text, with the positions of the items inside it. One loop
expands the layouts, so depth costs nothing, and notes where each item's text lies.
"""

from __future__ import annotations

import linecache
import operator
import re
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

from .printing import Piece, closes, cut_to, spell
from .python_repr import COMMA, repr_pieces
from .python_tree import (
    MAKE_LIST,
    MISSING,
    SELF,
    AllOf,
    AnyOf,
    Capture,
    Characters,
    Derived,
    Fields,
    InstanceOf,
    Items,
    Keys,
    NoneOf,
    PythonCall,
    PyValue,
    Repeat,
    make_list,
)
from .recursion import Deep, recurse
from .tree import CLOSE, END, OPEN, SEAL, Begin, Var, View, flatten, partners

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .python_tree import Written
    from .tree import Restriction, Sentence, Tokens

Layout: TypeAlias = "list[Piece | int]"

VALUE_WIDTH = 200
_COLON: Piece = ("punctuation", ": ")
_COMPARISON, _XOR, _SHIFT, _SUM, _PRODUCT, _UNARY, _POWER, _ATOM = range(8)
_OPERATORS: dict[object, tuple[str, int]] = {
    operator.lt: ("<", _COMPARISON),
    operator.le: ("<=", _COMPARISON),
    operator.gt: (">", _COMPARISON),
    operator.ge: (">=", _COMPARISON),
    operator.eq: ("==", _COMPARISON),
    operator.ne: ("!=", _COMPARISON),
    operator.lshift: ("<<", _SHIFT),
    operator.rshift: (">>", _SHIFT),
    operator.add: ("+", _SUM),
    operator.sub: ("-", _SUM),
    operator.mul: ("*", _PRODUCT),
    operator.truediv: ("/", _PRODUCT),
    operator.floordiv: ("//", _PRODUCT),
    operator.mod: ("%", _PRODUCT),
    operator.neg: ("-", _UNARY),
    operator.invert: ("~", _UNARY),
    operator.pow: ("**", _POWER),
}


class Printed(NamedTuple):
    """`spans` gives, by the position of its first token, the characters that an item takes."""

    pieces: list[Piece]
    spans: dict[int, tuple[int, int]]


def variable_name(name: str) -> str:
    """Give `t_x` for the tree's "t.x"."""
    return "self" if name == SELF else name[0] + "_" + name[2:] * (name[2:] != "_")


def is_self(tokens: Tokens) -> bool:
    """Tell whether the first token stands for a method's instance."""
    return bool(tokens) and type(tokens[0]) is Var and tokens[0].name == SELF


def class_names(types: Iterable[type]) -> str:
    return " | ".join("None" if each is type(None) else each.__name__ for each in types)


def restriction_name(restriction: Restriction) -> str:
    if type(restriction) is InstanceOf:
        return class_names(restriction.types)
    return _function_text(restriction.accepts, restriction.name)


def _function_text(function: Any, name: str) -> str:
    """Give a lambda as it was written, if its source is at hand, and any other by `name`."""
    code = getattr(function, "__code__", None)
    if code is None or code.co_name != "<lambda>":
        return name
    head = " ".join(["lambda", ", ".join(code.co_varnames[: code.co_argcount])]).rstrip()
    places = [at for at in code.co_positions() if None not in at and at[3]]
    try:
        first, start = min((line, column) for line, _, column, _ in places)
        last, stop = max((line, column) for _, line, _, column in places)
        lines = [linecache.getline(code.co_filename, n).encode() for n in range(first, last + 1)]
        lines[-1] = lines[-1][:stop]
        lines[0] = lines[0][start:]
        text = " ".join(line.decode().strip() for line in lines)
        text = text if text.startswith("lambda") else f"{head}: {text}"
        compile(text, "", "eval")
    except (SyntaxError, ValueError):
        return f"{head}: ..."
    return text


def _listed(entries: Iterable[Layout]) -> Layout:
    return [part for entry in entries for part in (COMMA, *entry)][1:]


def _called(name: str, entries: Iterable[Layout], brackets: str = "()") -> Layout:
    style = "call" if name else "bracket"
    return [(style, name + brackets[0]), *_listed(entries), (style, brackets[1])]


def _each(items: Iterable[int]) -> list[Layout]:
    return [[item] for item in items]


def _named(names: Sequence[str], items: Sequence[int]) -> list[Layout]:
    """The names belong to the last items."""
    count = len(items) - len(names)
    if count < 0:  # The call was cut short.
        return _each(items)
    keywords = zip(names, items[count:], strict=True)
    return _each(items[:count]) + [[("", name + "="), item] for name, item in keywords]


class _Printer:
    """In a rule a call is `f[x]`. In a run, where it is about to be made, it is `f(x)`."""

    def __init__(self, tokens: Tokens, in_rule: bool, width: int = VALUE_WIDTH) -> None:
        self.tokens = tokens
        self.pairs = partners(tokens)
        self.in_rule = in_rule
        self.width = width
        self.first_rounds: list[int] = []  # Each `Repeat` whose first round is written out.
        # By where they start, the items that were written as one string: it, and where they end.
        self.codes: dict[int, tuple[str, int]] = {}
        self.texts: dict[int, tuple[str, int]] = {}

    def expand(self, layout: Layout) -> Printed:
        pieces: list[Piece] = []
        spans: dict[int, tuple[int, int]] = {}
        stack, length = [(-1, 0, iter(layout))], 0
        while stack:
            part = next(stack[-1][2], None)
            if part is None:
                position, start, _ = stack.pop()
                spans[position] = start, length
            elif isinstance(part, int):
                stack.append((part, length, iter(self.layout(part))))
            else:
                pieces.append(part)
                length += len(part[1])
        del spans[-1]
        for position in self.codes:
            spans |= self.spans_in_code(position, *spans[position])
        for first, (_, end) in self.texts.items():
            spans |= dict.fromkeys(range(first, end), spans[first])
        for repeat in reversed(self.first_rounds):
            size = self.pairs[repeat] - repeat - 1
            inside = (at for at in range(repeat + 1, repeat + 1 + size) if at in spans)
            spans |= {at - size - 1: spans[at] for at in inside}
        return Printed(pieces, spans)

    def spans_in_code(self, first: int, start: int, stop: int) -> dict[int, tuple[int, int]]:
        """A variable is found by its name. Any other token has the whole form."""
        source, end = self.codes[first]
        places: dict[str, list[tuple[int, int]]] = {}
        for word in re.finditer(r"\w+", repr(source).replace("\\n", "  ")):
            places.setdefault(word[0], []).append(word.span())
        spans, shift = {}, start + len("code(")
        for position, token in enumerate(self.tokens[first:end], first):
            spans[position] = start, stop
            if type(token) is Var and (left := places.get(variable_name(token.name))):
                left.append(left.pop(0))  # The tokens may hold the form twice.
                low, high = left[-1]
                spans[position] = shift + low, shift + high
        return spans

    def items(self, start: int, stop: int) -> list[int]:
        found: list[int] = []
        while start < stop:
            token, end = self.tokens[start], self.pairs.get(start, start)
            if type(token) is Repeat and token.is_unrolled:
                while found and found[-1] >= 2 * start - end + 1:
                    found.pop()
                self.first_rounds.append(start)
            first = start
            if self.in_rule and (written := self.written_at(start)):
                source, index, count = written
                for _ in range(min(index, len(found))):
                    first = found.pop()
                for _ in range(count - index - 1):
                    end = min(self.pairs.get(end + 1, end + 1), stop - 1)
                self.codes[first] = source, end + 1
            found.append(first)
            start = end + 1
        return found

    def written_at(self, position: int) -> Written | None:
        token = self.tokens[position]
        if type(token) is AnyOf and position + 1 in self.pairs:
            # An expression that may be a statement too is there twice, the second time wrapped.
            again = self.pairs[position + 1] + 2
            if again < len(self.tokens) and self.tokens[again] is self.tokens[position + 1]:
                token = self.tokens[again]
        return getattr(getattr(token, "callee", token), "written", None)

    def joined(self, items: list[int]) -> list[int]:
        """Make one string of neighbouring characters."""
        kept: list[int] = []
        for is_text, group in groupby(items, lambda at: type(self.tokens[at]) is PyValue):
            run = list(group)
            if is_text:
                self.texts[run[0]] = "".join(self.tokens[at].value for at in run), run[-1] + 1
            kept += run[:1] if is_text else run
        return kept

    def inside(self, position: int) -> list[int]:
        return self.items(position + 1, self.pairs[position])

    def layout(self, position: int) -> Layout:
        token = self.tokens[position]
        if position in self.codes:
            return _called("code", [[("text", repr(self.codes[position][0]))]])
        if position in self.texts:
            return [*repr_pieces(self.texts[position][0], self.width)]
        if type(token) is PyValue:
            return [*repr_pieces(token.value, self.width)]
        if type(token) is Var:
            return self.variable(token)
        if type(token) is Begin:
            return self.call(token.callee, self.inside(position))
        if isinstance(token, View):
            return self.view(token, self.inside(position))
        if position in self.pairs:  # Refal's own brackets, which a host may put anywhere.
            return _called("", _each(self.inside(position)))
        return [spell(token)]

    def variable(self, variable: Var) -> Layout:
        tests = "".join(f".of({restriction_name(each)})" for each in variable.restrictions)
        name = variable_name(variable.name) + ".fresh" * variable.fresh
        return [("variable", name), *[("", tests)] * bool(tests)]

    def run(self, items: list[int]) -> Layout:
        return [*items] if len(items) == 1 else _called("P", _each(items))

    def sequence(self, kind: type, items: list[int]) -> Layout:
        if kind is tuple and len(items) == 1:
            return [("bracket", "("), items[0], ("bracket", ",)")]
        return _called("", _each(items), "()" if kind is tuple else "[]")

    def view(self, view: View, items: list[int]) -> Layout:
        if isinstance(view, Items):
            return self.sequence(view.written_as, items)
        if isinstance(view, Fields):
            return self.instance(view, items)
        if isinstance(view, Keys):
            return _called("", self.entries(view, items), "{}")
        if isinstance(view, Characters):
            return _called("text", _each(self.joined(items)))
        if isinstance(view, AllOf) and type(keys := self.tokens[items[0]]) is Keys:
            entries = self.entries(keys, self.inside(items[0]))
            if more := self.chained(items[1]):
                return _called("", entries + more, "{}")
        if isinstance(view, AllOf):
            return [part for item in items for part in (("punctuation", " @ "), item)][1:]
        if isinstance(view, Capture):
            return [*self.variable(view.variable), ("punctuation", " @ "), *self.run(items)]
        if isinstance(view, Repeat):
            least = view.least + view.is_unrolled
            bounds: list[Layout] = [[("", "min="), ("number", str(least))]] * bool(least)
            if view.most is not None:
                bounds.append([("", "max="), ("number", str(view.most + view.is_unrolled))])
            return _called("repeat", [self.run(items), *bounds])
        if isinstance(view, Derived):
            if view.name != "unordered":
                return _called(view.name, _each(items))
            entries, shape = self.chained(items[0]), cast(Any, view.derive)
            is_rest_unnamed = shape.has_rest and len(entries) == shape.size
            return _called(view.name, entries + [[("variable", "e_")]] * is_rest_unnamed)
        return _called("either" if isinstance(view, AnyOf) else "other_than", _each(items))

    def chained(self, position: int) -> list[Layout]:
        """Give the entries of a dict or of `unordered`. Each is a `Derived` that holds the next."""
        entries: list[Layout] = []
        while type(view := self.tokens[position]) is Derived:
            items = self.inside(position)
            if view.name == "others":
                rest: Piece | int = items[0] if items else ("word", "None")
                return [*entries, [("word", "..."), _COLON, rest]]
            if view.name == "rest":
                return entries + _each(self.inside(items[0]))
            if view.name not in ("key", "pick"):
                break
            entries.append([items[0], _COLON, items[1]] if view.name == "key" else [items[0]])
            position = items[-1]
        return entries

    def instance(self, view: Fields, items: list[int]) -> Layout:
        if len(view.types) > 1:
            return _called("obj", [[("call", class_names(view.types))], *_named(view.names, items)])
        (kind,), count = view.types, 0
        for name, positional in zip(view.names, getattr(kind, "__match_args__", ()), strict=False):
            if name != positional or kind.__module__ == "ast":
                break
            count += 1
        return _called(kind.__name__, _named(view.names[count:], items))

    def entries(self, view: Keys, items: list[int]) -> list[Layout]:
        entries: list[Layout] = []
        for key, default, item in zip(view.keys, view.defaults, items, strict=True):
            value: Layout = [item]
            if default is not MISSING:
                value = _called("optional", [value, [*repr_pieces(default, self.width)]])
            entries.append([*repr_pieces(key, self.width), _COLON, *value])
        return entries

    def binding(self, position: int) -> int:
        """Say how tightly an item holds together, as Python's precedence does."""
        token = self.tokens[position]
        if type(token) is PyValue:
            return _UNARY if type(token.value) in (int, float) and token.value < 0 else _ATOM
        function = getattr(getattr(token, "callee", None), "function", None)
        if getattr(function, "__name__", "") == "<lambda>" and self.in_rule:
            return _COMPARISON
        return _operator(function)[1]

    def operand(self, position: int, least: int) -> Layout:
        return [position] if self.binding(position) >= least else _called("", [[position]])

    def call(self, callee: Any, items: list[int]) -> Layout:
        brackets = "[]" if self.in_rule else "()"
        if isinstance(callee, PythonCall):
            name = callee.name
            written = self.operation(callee, items) or self.construction(callee, items)
            arguments = _named(callee.keywords, items)
            return written or _called(name, arguments, brackets if callee.is_step else "()")
        if items and (callee is None or getattr(callee, "is_method", False)):
            name = "." + callee.name if callee else ""
            return [items[0], *_called(name, _each(items[1:]), brackets)]
        return _called(callee.name if callee else "", _each(items), brackets)

    def operation(self, callee: PythonCall, items: list[int]) -> Layout | None:
        sign, level = _operator(callee.function)
        if level == _UNARY and len(items) == 1:
            return [("punctuation", sign), *self.operand(items[0], level)]
        if not sign or len(items) != 2:
            return None
        left, right = (_ATOM, _UNARY) if level == _POWER else (max(level, _XOR), level + 1)
        between: Piece = ("punctuation", f" {sign} ")
        return [*self.operand(items[0], left), between, *self.operand(items[1], right)]

    def construction(self, callee: PythonCall, items: list[int]) -> Layout | None:
        """Spell the calls that the notation makes for what is not written as a call by name."""
        function = callee.function
        is_ours = str(getattr(function, "__module__", "")).startswith("refalpy.")
        ours = getattr(function, "__name__", "") * is_ours
        if self.in_rule and hasattr(callee, "variables"):
            return [("function", _function_text(function, callee.name))]
        if ours == "only_value" or (
            self.in_rule and ours == "make_list" and callee is not MAKE_LIST
        ):
            return self.run(items)
        if ours in ("make_list", "make_tuple"):
            return self.sequence(list if ours == "make_list" else tuple, items)
        if ours in ("make_dict", "merge_dict") and not len(items) % 2:
            pairs = zip(items[::2], items[1::2], strict=True)
            return _called("", ([key, _COLON, value] for key, value in pairs), "{}")
        if items and (ours == "call_attribute" or type(function) is operator.attrgetter):
            return [items[0], ("", "." + callee.name)]
        if items and ours in ("call_value", "subscript_value"):
            brackets = "()" if ours == "call_value" else "[]"
            return [items[0], *_called("", _named(callee.keywords, items[1:]), brackets)]
        return None


def _operator(function: object) -> tuple[str, int]:
    return next((row for each, row in _OPERATORS.items() if each is function), ("", _ATOM))


def print_pattern(tokens: Tokens) -> Printed:
    """Spell `P(...)`, in which a method's instance was not written."""
    printer = _Printer(tokens, in_rule=True)
    items = printer.items(is_self(tokens), len(tokens))
    is_code = len(items) == 1 and items[0] in printer.codes
    pieces, spans = printer.expand([*items] if is_code else _called("P", _each(items)))
    # A token that the notation added has the text of what it is a part of.
    around = [(0, sum(len(text) for _, text in pieces))]
    for position, token in enumerate(tokens):
        if token is CLOSE:
            around.pop()
        elif isinstance(token, View):
            around.append(spans.setdefault(position, around[-1]))
        else:
            spans.setdefault(position, around[-1])
    return Printed(pieces, spans)


def pattern_pieces(tokens: Tokens) -> list[Piece]:
    return print_pattern(tokens).pieces


def result_pieces(tokens: Tokens, least: int = _COMPARISON) -> list[Piece]:
    """Spell one item by itself, and a run as `P(...)`. It serves for a part of a pattern too."""
    printer = _Printer(tokens, in_rule=True)
    items = printer.items(0, len(tokens))
    layout = printer.operand(items[0], least) if len(items) == 1 else printer.run(items)
    return printer.expand(layout).pieces


def print_field(items: Iterable[Any], width: int = VALUE_WIDTH) -> Printed:
    """Spell values and calls of a run, each value in `width`. Either end may have been cut off."""
    tokens: list[Any] = []
    depth = 0
    for token in flatten(items):
        if closes(token) and not depth:
            tokens.append(...)
            break
        depth += (type(token) is Begin or token is OPEN or token is SEAL) - closes(token)
        tokens.append(token)
    if depth and tokens[-1] is not ...:
        tokens.append(...)
    printer = _Printer((*tokens, *[END] * depth), False, width)
    return printer.expand(_listed(_each(printer.items(0, len(printer.tokens)))))


def field_pieces(items: Iterable[Any], width: int | None = None) -> list[Piece]:
    if width is None:
        return print_field(items, 20 * VALUE_WIDTH).pieces
    tokens = [*islice(flatten(items), width + 1)]
    if len(tokens) > width:
        tokens[-1] = ...
    return cut_to(print_field(tokens, width).pieces, width)


def is_guard(pattern: Tokens) -> bool:
    """Tell the pattern of `.when(test)`, which takes any true value."""
    token = pattern[0] if len(pattern) == 1 else None
    if type(token) is not Var or not token.anonymous:
        return False
    return [each.accepts for each in token.restrictions] == [bool]


def head_pieces(sentence: Sentence) -> list[Piece]:
    """Spell a sentence's pattern and conditions."""
    out = print_pattern(sentence.pattern).pieces
    for condition in sentence.conditions:
        pattern, name = condition.pattern, "where"
        parts = [result_pieces(condition.result)]
        if is_guard(pattern):
            name = "when"
        elif pattern and type(pattern[0]) is NoneOf and partners(pattern)[0] == len(pattern) - 1:
            # Where either side was a run, both have been made lists.
            callee = getattr(condition.result[0], "callee", None) if condition.result else None
            is_listed = getattr(callee, "function", None) is make_list and callee is not MAKE_LIST
            name, trimmed = "unless", 1 + is_listed
            parts.append(result_pieces(pattern[trimmed:-trimmed]))
        else:
            parts.append(result_pieces(pattern))
        out += [("call", f".{name}("), *[p for part in parts for p in (COMMA, *part)][1:]]
        out.append(("call", ")"))
    return out


def _sentence(sentence: Sentence, out: list[Piece]) -> Deep[None]:
    out += head_pieces(sentence)
    if sentence.block is None:
        out += [("punctuation", " ^ "), *result_pieces(sentence.result, _SHIFT)]
        return
    out += [("call", ".block("), *result_pieces(sentence.result)]
    for inner in sentence.block:
        out.append(COMMA)
        yield _sentence(inner, out)
    out.append(("call", ")"))


def sentence_pieces(sentence: Sentence) -> list[Piece]:
    pieces: list[Piece] = []
    recurse(_sentence(sentence, pieces))
    return pieces


def function_pieces(
    name: str, sentences: Iterable[Sentence], is_method: bool = False
) -> list[Piece]:
    pieces: list[Piece] = [("", "@rules\ndef "), ("function", name)]
    pieces.append(("", "(self):" if is_method else "():"))
    for sentence in sentences:
        pieces += [("", "\n    yield "), *sentence_pieces(sentence)]
    return pieces

"""Finishing `P` sentences, once it is known which variables have values where."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..model.python_tree import AnyOf, Capture, Characters, Fields, NoneOf, Repeat
from ..model.recursion import Deep, recurse
from ..model.tree import CLOSE, END, Begin, Condition, Sentence, Tokens, Var, View
from .diagnostics import SELF, check, definition_error, python_name
from .python_callees import AS_LIST

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from ..model.errors import Place

_MOST_NESTED_CHOICES = 50


def finished(sentences: Sequence[Sentence], is_method: bool = False) -> tuple[Sentence, ...]:
    """Check the sentences, and give them as the engines take them."""
    check(sentences, on_values=True, outer=[SELF] * is_method)
    return recurse(_finished(sentences, {}, (Var(SELF),) * is_method))


def _finished(
    sentences: Sequence[Sentence], outer: dict[str, bool], prefix: Tokens
) -> Deep[tuple[Sentence, ...]]:
    done = []
    for sentence in sentences:
        scope = _Scope(outer, sentence.place)
        parts = [
            scope.pattern(tokens) if is_pattern else scope.result(tokens)
            for is_pattern, tokens in _parts_of(sentence)
        ]
        conditions = tuple(map(Condition, parts[1:-1:2], parts[2:-1:2]))
        block = sentence.block and (yield _finished(sentence.block, scope.known, ()))
        done.append(Sentence(prefix + parts[0], conditions, parts[-1], block, sentence.place, True))
    return tuple(done)


def _parts_of(sentence: Sentence) -> list[tuple[bool, Tokens]]:
    parts = list(sentence.parts())
    if not any(type(token) is Fields and token.written for _, part in parts for token in part):
        return parts
    from .code_patterns import in_sentence

    return in_sentence(parts)


def _listed(names: Iterable[str]) -> str:
    return ", ".join(sorted(map(python_name, names)))


class _Open:
    """A view whose end has not been reached."""

    def __init__(self, view: View | None, start: int, known: int, in_text: bool) -> None:
        self.view = view
        self.start = start
        self.known = known  # How many variables had values before it.
        self.in_text = type(view) is Characters or (in_text and isinstance(view, Capture | Repeat))
        self.choices = 0  # How many views round it, and it too, are compiled by recursion.
        self.alternatives: list[dict[str, bool]] = []  # What each side of `either` binds.


class _Scope:
    """`known` says of each variable with a value whether it is a run that is a string."""

    def __init__(self, outer: dict[str, bool], place: Place | None) -> None:
        self.known = dict(outer)
        self.place = place

    def result(self, tokens: Tokens) -> Tokens:
        """A string is one value already, so no list is made of it."""
        kept: list[Any] = []
        for token in tokens:
            is_text = token is END and type(kept[-1]) is Var and self.known.get(kept[-1].name)
            if is_text and type(kept[-2]) is Begin and kept[-2].callee is AS_LIST:
                del kept[-2]
            else:
                kept.append(token)
        return tuple(kept)

    def pattern(self, tokens: Tokens) -> Tokens:
        strings = _strings_in(tokens)
        out: list[Any] = []
        views = [_Open(None, 0, 0, False)]
        for token in tokens:
            variable = token.variable if type(token) is Capture else token
            is_string = type(variable) is Var and self.bind(variable, strings)
            if is_string and not views[-1].in_text:
                if token is not variable:
                    raise self.both_kinds(variable)
                out += (Characters(), token, CLOSE)
            else:
                out.append(token)
            if isinstance(token, View):
                views.append(_Open(token, len(out) - 1, len(self.known), views[-1].in_text))
                views[-1].choices = views[-2].choices + isinstance(token, AnyOf | NoneOf | Repeat)
                if views[-1].choices > _MOST_NESTED_CHOICES:
                    raise definition_error(
                        f"either, other_than and repeat nest at most {_MOST_NESTED_CHOICES} deep; "
                        "match deeper data by a @rules function that calls itself",
                        self.place,
                    )
                continue
            if token is CLOSE:
                self.close(views.pop(), out)
            if type(views[-1].view) is AnyOf:
                views[-1].alternatives.append(self.forget_since(views[-1]))
        return tuple(out)

    def bind(self, variable: Var, strings: set[str]) -> bool:
        if variable.anonymous:
            return False
        if variable.fresh or variable.name not in self.known:
            self.known[variable.name] = variable.name in strings
        elif variable.name in strings and not self.known[variable.name]:
            raise self.both_kinds(variable)
        return self.known[variable.name]

    def both_kinds(self, variable: Var) -> Exception:
        return definition_error(
            f"{python_name(variable.name)} is a string inside text(...), and a run of values "
            "outside it; use two variables",
            self.place,
        )

    def forget_since(self, view: _Open) -> dict[str, bool]:
        return dict([self.known.popitem() for _ in range(len(self.known) - view.known)])

    def close(self, closed: _Open, out: list[Any]) -> None:
        view = closed.view
        if type(view) is NoneOf:
            self.forget_since(closed)
        elif type(view) is AnyOf:
            first, *others = closed.alternatives
            if uneven := {name for other in others for name in first.keys() ^ other.keys()}:
                raise definition_error(
                    f"each side of either(...) must bind the same variables, and only some bind "
                    f"{_listed(uneven)}; write t_ or e_ there, or a sentence for each side",
                    self.place,
                )
            self.known |= first
        elif type(view) is Repeat:
            self.close_repeat(view, closed, out)

    def close_repeat(self, repeat: Repeat, closed: _Open, out: list[Any]) -> None:
        """A `Repeat` binds nothing, so a first round that does is written out before it."""
        new = self.forget_since(closed)
        inside = out[closed.start + 1 : -1]
        if not inside:
            raise definition_error("repeat(...) needs something to repeat", self.place)
        if new and not repeat.least:
            raise definition_error(
                f"{_listed(new)} would have no value where repeat(...) takes nothing; "
                "write min=1, or bind it further left, or write t_ for any value",
                self.place,
            )
        if new:
            rest = Repeat(repeat.least - 1, repeat.most and repeat.most - 1, is_unrolled=True)
            out[closed.start : closed.start + 1] = *inside, rest
        self.known |= new


def _strings_in(pattern: Tokens) -> set[str]:
    """Give the names of the runs that stand in a `text`."""
    names, views = set(), [_Open(None, 0, 0, False)]
    for token in pattern:
        variable = token.variable if type(token) is Capture else token
        if type(variable) is Var and variable.long and views[-1].in_text:
            names.add(variable.name)
        if isinstance(token, View):
            views.append(_Open(token, 0, 0, views[-1].in_text))
        elif token is CLOSE:
            views.pop()
    return names

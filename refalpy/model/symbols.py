"""The kinds of symbol that Python lacks, and when two symbols are the same."""

from __future__ import annotations

import sys
from weakref import WeakValueDictionary

from .hints import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, TypeVar
from .locks import fork_safe_lock
from .picklable import Reduced, restored_by

if TYPE_CHECKING:
    from ..dsl import LeftSide, Sentences

_T = TypeVar("_T")


class Word:
    """A symbol with a name. Equal names give the same object; "True" and "False" give bools."""

    __module__ = "refalpy"
    __slots__ = ("__weakref__", "name")
    name: str

    # Weak, so that a program which makes words without end does not fill memory.
    _known: ClassVar[WeakValueDictionary[str, Word]] = WeakValueDictionary()
    _lock: ClassVar[Any] = fork_safe_lock()

    def __new__(cls, name: str) -> Any:
        word = cls._known.get(name)
        if word is not None:
            return word
        if not isinstance(name, str):
            raise TypeError(f"a word's name is a str, not {type(name).__name__}")
        if name in ("True", "False"):
            return name == "True"
        word = object.__new__(cls)
        object.__setattr__(word, "name", name)
        with cls._lock:
            return cls._known.setdefault(name, word)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a word cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return Word, (self.name,)

    def __repr__(self) -> str:
        plain = self.name.isidentifier() and not self.name.startswith("_")
        return f"W.{self.name}" if plain else f"Word({self.name!r})"

    def __str__(self) -> str:
        return self.name

    def __xor__(self, result: object) -> Sentences:
        return _left_side(self) ^ result

    def __rxor__(self, pattern: object) -> Sentences:
        return _left_side(pattern) ^ self

    def __and__(self, subject: object) -> Sentences:
        return _left_side(self) & subject

    def __rand__(self, pattern: object) -> Sentences:
        return _left_side(pattern) & self


def _left_side(pattern: object) -> LeftSide:
    """The seam to the notation, by which a word may stand alone on either side of `^` and `&`."""
    from ..dsl import left_side

    return left_side(pattern)


class _Words:
    """`W.Name` is `Word("Name")`."""

    def __getattr__(self, name: str) -> Word:
        # Tools probe objects for underscored hooks, and must not be handed a word.
        if name.startswith("_"):
            raise AttributeError(f"write Word({name!r}) for a word that starts with '_'")
        word: Word = Word(name)
        return word

    def __reduce__(self) -> Reduced:
        return restored_by("constant", "W")

    def __repr__(self) -> str:
        return "W"


W = _Words()


class Atom(Generic[_T]):
    """One symbol that holds `value`, which would otherwise be characters or brackets."""

    __module__ = "refalpy"
    __slots__ = ("value",)
    __match_args__ = ("value",)

    def __init__(self, value: _T) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Atom) and same_symbol(self.value, other.value)

    def __hash__(self) -> int:
        return hash(self.value)

    def __reduce__(self) -> tuple[Any, ...]:
        return Atom, (self.value,)

    def __repr__(self) -> str:
        return f"Atom({self.value!r})"


class Sealed(tuple[Any, ...]):
    """A term in sealed brackets, `[Tag ...]`. Its first item is the tag."""

    __module__ = "refalpy"
    __slots__ = ()

    def __repr__(self) -> str:
        return f"Sealed({tuple(self)!r})"


def is_word(term: object) -> bool:
    return type(term) is Word or type(term) is bool


def is_bracketed(term: object) -> bool:
    """Tell brackets from symbols among terms that have already been converted."""
    return type(term) is tuple or type(term) is Sealed


def is_enum_member(value: object) -> bool:
    """Members of a `StrEnum` and the like stay symbols, though they are strings or tuples."""
    enum = sys.modules.get("enum")
    return enum is not None and isinstance(value, enum.Enum)


def same_symbol(left: object, right: object) -> bool:
    if left is right:
        return True
    if type(left) is not type(right):
        return False
    if hasattr(left, "__array_ufunc__") and getattr(left, "shape", ()) != ():
        # `==` on arrays gives an array, so only identity is left.
        return False
    return bool(left == right)


def same_terms(left: tuple[Any, ...], right: tuple[Any, ...]) -> bool:
    """Compare two converted expressions as Refal does, at any depth."""
    pending = [(left, right)]
    while pending:
        left, right = pending.pop()
        if len(left) != len(right):
            return False
        for a, b in zip(left, right, strict=True):
            if a is b:
                continue
            if type(a) is type(b) and is_bracketed(a):
                pending.append((a, b))
            elif not same_symbol(a, b):
                return False
    return True


def plain_boolean(value: object, is_result: bool = False) -> object:
    """Give NumPy's booleans as Python's, and SymPy's too where they are a callback's result."""
    kind = type(value)
    if kind.__module__ == "numpy":
        return bool(value) if kind.__name__ in ("bool", "bool_") else value
    is_sympys = kind.__name__ in ("BooleanTrue", "BooleanFalse") and "sympy" in kind.__module__
    return bool(value) if is_result and is_sympys else value

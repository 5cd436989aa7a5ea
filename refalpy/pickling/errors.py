"""An error must arrive with its message, even if what it holds cannot."""

from __future__ import annotations

import pickle
from _thread import _local

from ..model.python_tree import PyValue
from ..model.symbols import Atom, Word
from ..model.tree import Begin, Token, flatten
from ..model.values import Call

_trying = _local()  # Holds `active` during a trial, which an error that holds itself would repeat.


def portable(attributes: dict[str, object]) -> dict[str, object]:
    if getattr(_trying, "active", False):
        return attributes
    _trying.active = True
    try:
        return {name: _attribute(value) for name, value in attributes.items()}
    finally:
        _trying.active = False


def _is_picklable(value: object) -> bool:
    try:
        pickle.loads(pickle.dumps(value))
    except Exception:
        return False
    return True


def _attribute(value: object) -> object:
    if _is_picklable(value):
        return value
    if type(value) is tuple:
        return tuple(
            [each if _is_picklable(each) else _packed(each, _text(each)) for each in value]
        )
    if not isinstance(value, Call):
        return _packed(value, _text(value))
    tokens = list(flatten(value.tokens))
    distinct = {id(token): token for token in tokens}
    replacements = {key: _tokens_for(token) for key, token in distinct.items()}
    return Call(tuple([each for token in tokens for each in replacements[id(token)]]))


def _tokens_for(token: object) -> tuple[object, ...]:
    if _is_picklable(token):
        return (token,)
    if type(token) is Begin and token.callee is not None:
        return Begin(None), Word(token.callee.name)
    if type(token) is PyValue:
        return (PyValue(_packed(token.value, _text(token.value))),)
    stand_in = Atom(_text(token))
    return (stand_in if isinstance(token, Token) else _packed(token, stand_in),)


def _text(value: object) -> str:
    try:
        return repr(value)
    except Exception:
        return object.__repr__(value)


def _packed(value: object, otherwise: object) -> object:
    """What plain pickle refuses, such as a lambda, cloudpickle may yet take."""
    try:
        from cloudpickle import dumps

        data = dumps(value)
        pickle.loads(data)
    except Exception:
        return otherwise
    return _Packed(data)


class _Packed:
    def __init__(self, data: bytes) -> None:
        self._data = data

    def __reduce__(self) -> tuple[object, ...]:
        return pickle.loads, (self._data,)

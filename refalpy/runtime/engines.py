"""The engines by name. The command needs this without the notation."""

from ..engine.machine import driver
from ..model.hints import Any


def engine_named(name: str) -> Any:
    if name == "machine":
        return driver
    if name != "vector":
        raise ValueError(f'there is no engine {name!r}; the engines are "machine" and "vector"')
    from ..engine.vector import driver as vector

    return vector

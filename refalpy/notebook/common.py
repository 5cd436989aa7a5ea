"""What `explain` and `trace` share."""

from importlib.resources import files

TIMEOUT = 5  # Seconds. A view of a runaway must not hang the notebook.


def asset(path: str) -> str:
    """Read a style sheet or a script, by its path in this folder."""
    return files(__package__).joinpath(path).read_text(encoding="utf-8")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"

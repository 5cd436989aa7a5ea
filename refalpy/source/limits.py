"""How much source is taken. docs/language.md states each figure."""

MOST_BYTES = 32 * 2**20
MOST_BRACKETS = 10_000  # Open at once in one expression, calls among them.
MOST_BLOCKS = 1_000  # Open at once, with nested functions and assignments.
MOST_INCLUDES = 1_000
MOST_ERRORS = 50
LARGEST_NUMBER = 2**32 - 1

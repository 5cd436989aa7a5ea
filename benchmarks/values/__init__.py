"""Everyday jobs on Python's own values, for the part `values`.

Each module solves one with `P`, with `match` statements, and with the libraries that can do it.
"""

from values import calls, documents, logs, peephole, source, trees

# How to make each contest, and its full and its tiny size.
JOBS = {
    "tree": (trees.contest, 20_000, 50),
    "JSON": (documents.contest, 10_000, 50),
    "code": (source.contest, 4, 1),
    "peephole": (peephole.contest, 20_000, 200),
    "log": (logs.contest, 20_000, 500),
    "single calls": (calls.contest, 20_000, 20),
}

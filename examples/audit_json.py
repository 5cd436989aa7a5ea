"""Audit a deployment's JSON, and print it without secrets: python examples/audit_json.py [FILE]

A pattern names only the keys that it needs. They may come in any order, at any depth.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from refalpy import P, find, rewrite, rules
from refalpy.dsl import Sentences
from refalpy.patterns import either, text, update
from refalpy.vars import e_, s_name, s_port, t_entry

SAMPLE = """{"services": [
    {"name": "web", "image": "nginx:latest", "ports": [80, 443, 80]},
    {"image": "postgres:16", "name": "db", "env": [{"name": "DB_PASSWORD", "value": "hunter2"}]}
]}"""

SECRET = {"name": s_name @ either(text(e_, "_PASSWORD"), text(e_, "_TOKEN")), "value": text(e_)}
CHECKS = {
    "has no fixed version": P({"name": s_name, "image": text(e_, ":latest")}),
    "lists a port twice": P({"name": s_name, "ports": [e_, s_port, e_, s_port, e_]}),
    "is a secret in plain text": P(SECRET),
}


@rules
def redact() -> Iterator[Sentences]:
    yield P(t_entry @ SECRET) ^ update(t_entry, value=None)


def main() -> None:
    try:
        document = json.loads(Path(sys.argv[1]).read_bytes() if sys.argv[1:] else SAMPLE)
    except (OSError, ValueError, RecursionError) as error:
        sys.exit(f"audit_json: {sys.argv[1]}: {error}")
    for problem, pattern in CHECKS.items():
        for found in find(pattern, document):
            print(f"/{'/'.join(map(str, found.path))}: {found[s_name]} {problem}")
    print(json.dumps(rewrite(redact, document)))


if __name__ == "__main__":
    main()

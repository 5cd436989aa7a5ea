"""Writes a large program in the manner of a compiler: eight modules of passes over lists of nodes.

A node is `(Tag Number Name)`. Each line of the input names a pass and gives nodes that reach all
its sentences. Each kind of sentence is written twice: in Refal, and in Python for the answer.
"""

import random
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

Node = tuple[str, int, str]
Store = dict[str, list[int]]
TAGS = ("Call", "Var", "Const", "Block", "Loop", "Test", "Label", "Jump", "Load", "Save", "Open")
MODULES = 8


class Kind(NamedTuple):
    """In `text`, TAG is the tag that it takes, NEW the one that it gives, and K a number."""

    text: str
    meaning: Callable[[Node, str, int, Store], list[Node]]
    samples: tuple[tuple[int, str], ...] = ((7, "name"),)


def _remember(node: Node, new: str, k: int, store: Store) -> list[Node]:
    store.setdefault(node[2], []).append(node[1] + k)
    return []


def _recall(node: Node, new: str, k: int, store: Store) -> list[Node]:
    known = store.get(node[2])
    return [(new, known.pop(), node[2]) if known else (node[0], k, "unknown")]


def _split(node: Node, new: str, k: int, store: Store) -> list[Node]:
    owner, dot, field = node[2].partition(".")
    if dot:
        return [(new, node[1], owner), (node[0], k, field)]
    return [(new, 0, owner[1:]) if owner[0] == "_" else node]


KINDS = (
    Kind(
        "(TAG s.Line e.Name) e.Rest\n    = (NEW s.Line 'tmp-' e.Name) <PASS e.Rest>;",
        lambda node, new, k, store: [(new, node[1], "tmp-" + node[2])],
    ),
    Kind(
        "(TAG s.Size e.Name) e.Rest\n    , <Compare s.Size K> : '+'\n"
        "    = (NEW <Sub s.Size K> e.Name) (TAG K e.Name) <PASS e.Rest>;",
        lambda node, new, k, store: (
            [(new, node[1] - k, node[2]), (node[0], k, node[2])] if node[1] > k else [node]
        ),
        ((500, "big"), (0, "small")),
    ),
    Kind(
        "(TAG s.Line e.Name) e.Rest\n    , e.Name\n    : {\n"
        "        e.Owner '.' e.Field = (NEW s.Line e.Owner) (TAG K e.Field) <PASS e.Rest>;\n"
        "        '_' e.Hidden = (NEW 0 e.Hidden) <PASS e.Rest>;\n"
        "        e.Plain = (TAG s.Line e.Plain) <PASS e.Rest>;\n      };",
        _split,
        ((3, "self.size"), (4, "_cache"), (5, "plain")),
    ),
    Kind(
        "(TAG s.Value e.Name) e.Rest\n    = <Br e.Name '=' <Add s.Value K>> <PASS e.Rest>;",
        _remember,
    ),
    Kind(
        "(TAG s.Line e.Name) e.Rest\n    , <Dg e.Name>\n    : {\n"
        "        s.Value = (NEW s.Value e.Name) <PASS e.Rest>;\n"
        "        /* none */ = (TAG K 'unknown') <PASS e.Rest>;\n      };",
        _recall,
        ((1, "name"), (2, "missing")),
    ),
    Kind(
        "(TAG s.Line e.Name) e.Rest\n    , <Lenw e.Name> : s.Length e.Same\n"
        "    , <Mod s.Length 2> : 0\n    = (NEW <Mul s.Length K> <Upper e.Same>) <PASS e.Rest>;",
        lambda node, new, k, store: [
            node if len(node[2]) % 2 else (new, len(node[2]) * k, node[2].upper())
        ],
        ((1, "even"), (2, "odd")),
    ),
    Kind(
        "(TAG s.Line s.First e.Middle s.Last) e.Rest\n"
        "    = <Mu Make-Node NEW <Add s.Line K> s.Last e.Middle s.First> <PASS e.Rest>;",
        lambda node, new, k, store: [(new, node[1] + k, node[2][-1] + node[2][1:-1] + node[2][0])],
    ),
    Kind(
        "(TAG s.Line e.Name) e.Rest\n    = <Make-Node NEW K e.Name '-' <Symb s.Line>>\n"
        "      <PASS e.Rest>;",
        lambda node, new, k, store: [(new, k, f"{node[2]}-{node[1]}")],
    ),
)

MAIN = """\
$ENTRY Go { = <Open 'r' 1 <Arg 1>> <Open 'w' 2 <Arg 2>> <Lines <Get 1>>; }

$ENTRY Make-Node { e.Parts = (e.Parts); }

Lines {
  0 = <Close 1> <Close 2>;
  e.Pass ' ' e.Text = <Putout 2 <Show <Mu <Implode e.Pass> <Nodes e.Text>>>> <Lines <Get 1>>;
}

Nodes {
  e.Tag ',' e.Number ',' e.Name ' ' e.Rest
    = (<Implode e.Tag> <Numb e.Number> e.Name) <Nodes e.Rest>;
  = ;
}

Show {
  (s.Tag s.Number e.Name) e.Rest = <Explode s.Tag> ',' <Symb s.Number> ',' e.Name ' ' <Show e.Rest>;
  = ;
}
"""


class Large(NamedTuple):
    files: list[Path]
    input: Path
    answer: str
    lines: int


def _show(nodes: list[Node]) -> str:
    return "".join(f"{tag},{number},{name} " for tag, number, name in nodes)


def write(folder: Path, passes: int) -> Large:
    chance, store = random.Random(13), Store()
    texts = [MAIN] + ["$EXTERN Make-Node;\n"] * (MODULES - 1)
    given, answer = [], []
    for number in range(passes):
        name, nodes, results = f"Pass-{number}", [], []
        lines = [f"\n* <{name} t.Node*> == t.Node*", f"$ENTRY {name} {{"]
        for tag in chance.sample(TAGS, chance.randint(1, 5)):
            kind, new, k = chance.choice(KINDS), chance.choice(TAGS), chance.randint(1, 99)
            text = kind.text.replace("K", str(k)).replace("TAG", tag).replace("NEW", new)
            lines.append("  " + text.replace("PASS", name))
            for node in [(tag, *sample) for sample in kind.samples]:
                nodes.append(node)
                results += kind.meaning(node, new, k, store)
        lines += [f"  t.Other e.Rest = t.Other <{name} e.Rest>;", "  /* empty */ = ;", "}\n"]
        texts[number % MODULES] += "\n".join(lines)
        given.append(f"{name} {_show([*nodes, ('End', 0, 'end')])}\n")
        answer.append(_show([*results, ("End", 0, "end")]) + "\n")
    folder.mkdir(exist_ok=True)
    files = [folder / f"module{number}.ref" for number in range(MODULES)]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    (folder / "input.txt").write_text("".join(given))
    return Large(files, folder / "input.txt", "".join(answer), "".join(texts).count("\n"))

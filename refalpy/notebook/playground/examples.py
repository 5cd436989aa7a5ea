"""The examples in the site's menu: a title, a mode, and the two texts."""

from ..workbench.answering import PATTERN, PROGRAM, PYTHON
from ..workbench.starting import USUAL

EXAMPLES = [
    ("A double letter", PATTERN, *USUAL[PATTERN]),
    ("Every way to split", PATTERN, "e.left '+' e.right", "'a+b+c+d'"),
    ("A letter that comes again", PATTERN, "e._ s.x e.between s.x e._", "'banana'"),
    (
        "Looking in a table",
        PATTERN,
        "s.key e._ (s.key e.value) e._",
        "Owl (Cat 'chat') (Owl 'hibou') (Dog 'chien')",
    ),
    ("Two numbers that make ten", PATTERN, "e._ s.x e._ s.y e._, <+ s.x s.y> : 10", "2 7 5 3"),
    ("Palindromes", PROGRAM, *USUAL[PROGRAM]),
    (
        "Reversing at every depth",
        PROGRAM,
        "Mirror {\n  s.1 e.rest = <Mirror e.rest> s.1;\n"
        "  (e.1) e.rest = <Mirror e.rest> (<Mirror e.1>);\n  = ;\n}",
        "<Mirror 1 (2 3) 4>",
    ),
    (
        "Sorting by swaps",
        PROGRAM,
        "Sort {\n  e.1 s.x s.y e.2, <Compare s.x s.y> : '+'\n    = <Sort e.1 s.y s.x e.2>;\n"
        "  e.sorted = e.sorted;\n}",
        "<Sort 3 1 2>",
    ),
    (
        "A derivative",
        PROGRAM,
        "D {\n  X = 1;\n  s.constant = 0;\n  (t.a '+' t.b) = (<D t.a> '+' <D t.b>);\n"
        "  (t.a '*' t.b) = ((<D t.a> '*' t.b) '+' (t.a '*' <D t.b>));\n}",
        "<D ((X '*' X) '+' 3)>",
    ),
    ("A dict and a list", PYTHON, *USUAL[PYTHON]),
    (
        "A pattern with a test",
        PYTHON,
        "R(e_1, s_x, s_y, e_2).when(s_x > s_y)",
        "1, 4, 2, 8, 5",
    ),
    (
        "Rules over tuples",
        PYTHON,
        "@rules\ndef tidy():\n"
        '    yield P([e_1, ("push", t_), ("pop",), e_2]) ^ tidy[[e_1, e_2]]\n'
        "    yield P(t_code) ^ t_code",
        'tidy[[("push", 1), ("push", 2), ("pop",), ("ret",)]]',
    ),
]

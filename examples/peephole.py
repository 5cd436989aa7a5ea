"""Optimise a program for a stack machine over integers: python examples/peephole.py

A pattern of several items is sought as a run in the list. What a rule gives is optimised in its
turn, together with its neighbours.
"""

from collections.abc import Iterator

from refalpy import P, rewrite, rules
from refalpy.dsl import Sentences
from refalpy.patterns import either, other_than
from refalpy.vars import s_a, s_b, s_label, s_name, t_, t_jump

PROGRAM = [
    *[("load", "x"), ("push", 2), ("push", 3), ("mul",), ("push", -5), ("add",), ("mul",)],
    *[("store", "y"), ("load", "y"), ("jump", "end"), ("push", 9), ("store", "y")],
    *[("label", "end"), ("load", "z"), ("pop",), ("return",)],
]


@rules
def optimise() -> Iterator[Sentences]:
    yield P(("push", s_a), ("push", s_b), ("add",)) ^ ("push", s_a + s_b)
    yield P(("push", s_a), ("push", s_b), ("mul",)) ^ ("push", s_a * s_b)
    yield P(("push", 0), ("add",)) ^ P()
    yield P(("push", 1), ("mul",)) ^ P()
    yield P((either("push", "load"), t_), ("pop",)) ^ P()
    yield P(("store", s_name), ("load", s_name)) ^ P(("dup",), ("store", s_name))
    # Nothing reaches an instruction between a jump and the next label.
    yield P(t_jump @ ("jump", t_), other_than(("label", t_))) ^ t_jump
    yield P(("jump", s_label), ("label", s_label)) ^ ("label", s_label)


if __name__ == "__main__":
    shorter = rewrite(optimise, PROGRAM)
    print(f"{len(PROGRAM)} instructions became {len(shorter)}:")
    for instruction in shorter:
        print(*instruction)

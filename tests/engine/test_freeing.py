"""Deep data is freed a stretch at a time where Python cannot guard its stack, as in a browser.

CPython never overflows here, so a process poses as a browser's, and the stretches are measured.
"""

import os
import subprocess
import sys

from refalpy.engine.machine.core.layout import node_block

SCRIPT = """
import gc, random, sys, weakref
sys.platform = "emscripten"
from refalpy import evaluate, loads
from refalpy.engine.vector.runtime.terms import Link, bring_in
from refalpy.model import freeing

DEPTH = 3000
program = loads('''
$ENTRY Nest { 0 t.1 = t.1; s.N t.1 = <Nest <Sub s.N 1> (t.1 s.N)>; }
$ENTRY Chain { 0 s.F = s.F; s.N s.F = <Chain <Sub s.N 1> { = s.F; }>; }
$ENTRY Sum { (t.1 s.N) = <Add s.N <Sum t.1>>; s.1 = 0; }
''')

def longest_stretch(term, is_cut, inside):
    longest = stretch = levels = 0
    while type(term) is tuple:
        stretch = 0 if is_cut(term) else stretch + 1
        term, longest, levels = inside(term), max(longest, stretch), levels + 1
    assert levels == DEPTH
    return longest

class Leaf:
    pass

for engine in "machine", "vector":
    leaf = Leaf()
    is_alive = weakref.ref(leaf)
    deep = evaluate(program.Nest[DEPTH, leaf], engine=engine)
    assert deep == evaluate(program.Nest[DEPTH, leaf], engine=engine)
    assert deep != evaluate(program.Nest[9, 0])
    held = set(map(id, freeing._anchors.held))
    assert longest_stretch(deep.value, lambda term: id(term) in held, lambda term: term[0]) < 300
    inner = bring_in(deep)[0][0]
    assert longest_stretch(inner, lambda term: type(term[0]) is Link, lambda term: term[0][0]) < 300
    total = evaluate(program.Sum[program.Nest[DEPTH, 0]], engine=engine).value
    assert total == DEPTH * (DEPTH + 1) // 2
    chain = evaluate(program.Chain[DEPTH, leaf], engine=engine)
    del leaf, deep, inner, chain
    gc.collect()
    freeing._anchors.sweep()
    assert is_alive() is None and not freeing._dropped, engine
"""


def test_deep_data_is_cut_into_short_stretches_and_all_of_it_is_freed():
    environment = {**os.environ, "REFALPY_PURE": "1"}
    command = [sys.executable, "-c", SCRIPT]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_block_of_uncompiled_nodes_is_unlinked_when_it_is_freed():
    block = node_block(2)
    first, second = block.items
    first.next, second.prev, first.pair = second, first, second
    del block
    assert first.next is second.prev is first.pair is None

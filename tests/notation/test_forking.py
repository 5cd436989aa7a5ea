"""A child can go on whatever another thread of its parent was doing."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")

PRELUDE = """
import os, signal, threading
from refalpy import *
parent, inside, forked = os.getpid(), threading.Event(), threading.Event()

def pause():
    if os.getpid() == parent:
        inside.set()
        forked.wait()

def fork_during(work, in_child):
    threading.Thread(target=work).start()
    inside.wait()
    if not os.fork():
        signal.alarm(20)
        print(in_child(), flush=True)
        os._exit(0)
    forked.set()
    os.wait()
"""
BODY = """
@function
def F():
    pause()
    return R() ^ 7
def run(): return evaluate(F[()], {})
fork_during(run, run)
"""
WORD = """
def hold():
    with Word._lock:
        pause()
fork_during(hold, lambda: len(Word("unheard").name))
"""
INSIDE_A_BODY = """
@function
def F():
    if os.fork():
        os.wait()
    return R() ^ 7
value = F()
if os.getpid() != parent:
    print(value)
"""


@pytest.mark.parametrize(
    "script",
    [BODY.format(""), BODY.format("engine='vector'"), WORD, INSIDE_A_BODY],
    ids=["body", "vector", "word", "inside"],
)
def test_a_child_goes_on(script):
    done = subprocess.run([sys.executable, "-c", PRELUDE + script], capture_output=True, text=True)
    assert done.stdout == "7\n", done.stderr

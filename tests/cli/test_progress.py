"""The progress line, on a real terminal. Each program spins until the test lets it go on."""

import os
import re
import select
import signal
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a terminal")
PATIENCE = 30  # Only so that a broken command cannot hang the suite.
LINE = rb"\rrefalpy: [\d,]+ steps, [\d.]+ s"
ERASED = rb"(?:" + LINE + rb")+\r +\r"
# Hurried, so that a line that is wrongly drawn has many chances to be.
HURRIED = """import sys; from refalpy.cli import main, progress
progress.DELAY, progress.INTERVAL = 0, 0.002; sys.exit(main())"""
WAIT = "Wait { e.F, <ExistFile e.F> : True = ; e.F = <Wait e.F> }"


class Terminal:
    def __init__(self, descriptor, process):
        self.descriptor, self.process, self.seen = descriptor, process, b""

    def read(self):
        assert select.select([self.descriptor], [], [], PATIENCE)[0], self.seen
        try:
            piece = os.read(self.descriptor, 4096)
        except OSError:  # Linux's way to say that the other end is closed.
            piece = b""
        self.seen += piece
        return piece

    def expect(self, pattern):
        while not re.search(pattern, self.seen):
            assert self.read(), self.seen

    def linger(self):
        """Give a wrong line the chance to appear. A right run passes however long this takes."""
        select.select([self.descriptor], [], [], 0.1)

    def finish(self, code=0):
        while self.read():
            pass
        assert self.process.wait(PATIENCE) == code
        return self.seen


@pytest.fixture
def start(python, write):
    ours, theirs = os.openpty()

    def start(body, *options, command=("-c", HURRIED), **streams):
        write("a.ref", f"$ENTRY Go {{ = {body} }} {WAIT}")
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs) | streams
        process = python(*command, "run", "a", *options, **streams)
        os.close(theirs)
        return Terminal(ours, process)

    yield start
    os.close(ours)


def shown(seen):
    return re.sub(ERASED, b"", seen)


def test_the_line_is_erased_before_output(start):
    terminal = start("<Wait 'go'> <Prout 'done'>", command=("-m", "refalpy"))
    terminal.expect(LINE)
    Path("go").touch()
    assert re.fullmatch(ERASED + rb"done\r\n", terminal.finish())


@pytest.mark.parametrize("option", ["--stats", "--profile"])
def test_the_line_is_erased_before_a_report(start, option):
    terminal = start("<Wait 'go'> <Div 1 0>", option)
    terminal.expect(LINE)
    Path("go").touch()
    assert re.match(rb"steps: | +calls", shown(terminal.finish(101)))


def test_the_line_is_erased_at_a_signal(start):
    terminal = start("<Wait 'go'>")
    terminal.expect(LINE)
    terminal.process.send_signal(signal.SIGTERM)
    assert re.fullmatch(ERASED, terminal.finish(143))


@pytest.mark.parametrize("writer", ["<Write 0 'half'>", "<System 'printf half'>"])
def test_an_unfinished_line_is_left_alone(start, writer):
    terminal = start(f"{writer} <Wait 'go'> <Prout 'way'> <Wait 'end'>")
    terminal.expect(b"half")
    terminal.linger()
    Path("go").touch()
    terminal.expect(b"halfway\r\n" + LINE)
    Path("end").touch()
    assert shown(terminal.finish()) == b"halfway\r\n"


@pytest.mark.parametrize("prompt", ["", "? "])
def test_the_line_keeps_away_from_input(start, prompt):
    terminal = start(f"<Wait 'go'> <Write 0 '{prompt}'> <Card> <Wait 'end'>")
    terminal.expect(LINE)
    Path("go").touch()
    terminal.expect(ERASED + re.escape(prompt.encode()))
    terminal.linger()
    os.write(terminal.descriptor, b"typed\n")
    terminal.expect(b"typed\r\n" + LINE)
    Path("end").touch()
    assert re.fullmatch(ERASED + rb"(\? )?typed\r\n" + ERASED, terminal.finish())


def test_output_to_a_file_is_clean_and_does_not_hide_the_line(start):
    with open("out", "wb") as out:
        terminal = start("<Wait 'go'> <Prout 'one'> <Prout 'two'>", stdout=out)
    terminal.expect(LINE)
    Path("go").touch()
    assert re.fullmatch(ERASED, terminal.finish())
    assert Path("out").read_text() == "one\ntwo\n"


def test_errors_in_a_file_get_no_line(start):
    with open("err", "wb") as err:
        terminal = start("<Prout 'ready'> <Wait 'go'>", stderr=err)
    terminal.expect(b"ready\r\n")
    terminal.linger()
    Path("go").touch()
    assert (terminal.finish(), Path("err").read_text()) == (b"ready\r\n", "")

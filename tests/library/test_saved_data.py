"""Data gives the same lines however it was saved, and a stream keeps its own settings."""

import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import refalpy
from refalpy import Environment, R, RecognitionImpossible, W, evaluate
from refalpy.library import Card, Close, Get, Open, Prout, Putout, Sysfun, Write

# Њ and ਅ have the byte of LF in UTF-16.
LINES = ["Anna Smith", "", "Њ ਅĀ я 😀", "last"]
TEXT = "".join(line + "\n" for line in LINES)
SAVED = {
    f"{encoding} {end!r} {tail!r}": (mark + TEXT.replace("\n", end)).encode(encoding) + tail
    for mark, encoding in [
        ("", "utf-8"),
        *(("\ufeff", f"utf-{kind}") for kind in ("8", "16-le", "16-be", "32-le", "32-be")),
    ]
    for end, tail in [("\n", b""), ("\r\n", b""), ("\r", b""), ("\r\r\n", b""), ("\r\n", b"\x1a")]
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lines_of(call, engine="machine"):
    lines = []
    while (line := evaluate(call, engine=engine)) != (0,):
        lines.append(line.text)
    return lines


@pytest.mark.parametrize("engine", ["machine", "vector"])
@pytest.mark.parametrize("way", SAVED)
def test_card_and_get_give_the_lines_of_the_clean_file(way, engine):
    Path("data").write_bytes(SAVED[way])
    with Environment(stdin=io.BytesIO(SAVED[way])):
        Open("r", 1, "data")
        assert lines_of(Card[()], engine) == lines_of(Get[1], engine) == LINES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1251"])
def test_sysfun_reads_and_writes_the_datas_encoding(encoding):
    Path("data").write_bytes("'я\r\nb' (1)\r\n".encode(encoding))
    with Environment(encoding="cp1251"):
        assert Sysfun(1, "data") == ("я", "b", (1,))
    with Environment(encoding=encoding):
        Sysfun(2, "data", [0, "я"])
    assert Path("data").read_bytes().decode(encoding) == "'я'"


def test_only_the_first_mark_and_the_last_cr_have_a_meaning():
    with Environment(stdin=io.StringIO("\ufeffa\rb\r\n\ufeffc\n")):
        assert lines_of(Card[()]) == ["a\rb", "\ufeffc"]


def test_bytes_and_binary_modes_are_exact():
    Path("data").write_bytes(b"\xef\xbb\xbfa\r\n\x1a")
    with Environment():
        Open(W.rb, 1, "data")
        assert (Get(1).text, Get(1)) == ("\ufeffa\r", ("\x1a", 0))
    with open("data") as text, Environment(stdin=text, bytes=True):
        Open("r", 1, "data")
        assert Get(1).text == Card().text == "\xef\xbb\xbfa\r"


@pytest.mark.parametrize("classic", [False, True])
def test_python_and_card_take_lines_in_turn(classic):
    Path("data").write_text("1\n2\n3\n4\n")
    with open("data") as file, Environment(stdin=file, bytes=classic):
        assert [file.readline(), Card().text, next(file), Card().text] == ["1\n", "2", "3\n", "4"]


@pytest.mark.parametrize(
    ("calls", "data"),
    [
        ("input(), Card().text, input()", b"1\n2\r\n3\n"),
        ("Card().text, input(), Card().text", b"\xef\xbb\xbf1\r\n2\n3\r\n"),
        ("Card().text, Card().text, Card().text", "1\r\n2\r\n3\r\n".encode("utf-16")),
    ],
)
def test_the_real_standard_input(calls, data):
    script = f"from refalpy.library import Card; print({calls}, sep='|')"
    home = Path(refalpy.__file__).parent.parent
    done = subprocess.run([sys.executable, "-c", script], input=data, capture_output=True, cwd=home)
    assert done.stdout.replace(b"\r", b"") == b"1|2|3\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["cp1251", "utf-16", "utf-8-sig"])
def test_a_text_stream_keeps_its_encoding_and_line_ends(encoding, newline):
    with open("data", "w", encoding=encoding, newline=newline) as file:
        with Environment(stdout=file, encoding="koi8-r"):
            evaluate(R(Prout["я"], Prout["a"]))
        print("ю", file=file)
    assert Path("data").read_bytes() == "я\na\nю\n".replace("\n", newline).encode(encoding)
    with open("data", encoding=encoding, newline=newline) as file, Environment(stdin=file):
        assert lines_of(Card[()]) == ["я", "a", "ю"]


@pytest.mark.parametrize("encoding", ["cp866", "utf-16", "utf-16-be", "utf-8-sig"])
def test_a_named_encoding_holds_for_files_and_binary_streams(encoding):
    data, out = "я\nю\n".encode(encoding), io.BytesIO()
    stdin = io.BytesIO(data)
    for _ in range(2):
        with Environment(stdin=stdin, stdout=out, encoding=encoding):
            line = Card()
            evaluate(R(Prout[line], Open["a", 1, "data"], Putout[1, line]))
    assert Path("data").read_bytes() == out.getvalue()
    assert out.getvalue().decode(encoding) == "я\nю\n"


def test_what_is_appended_follows_the_files_mark():
    Path("data").write_bytes("\ufeffя\n".encode("utf-16-be"))
    evaluate(R(Open["a", 1, "data"], Putout[1, "ю"]))
    assert Path("data").read_text("utf-16") == "я\nю\n"


def test_a_stream_may_be_read_again_from_its_start():
    stdin = io.BytesIO("a\n".encode("utf-16"))
    for _ in range(2):
        stdin.seek(0)
        with Environment(stdin=stdin):
            assert Card().text == "a"


@pytest.mark.parametrize(
    ("stdin", "message"),
    [
        (io.BytesIO("Anna\r\n".encode("utf-16-le")), "looks like UTF-16"),
        (io.BytesIO("Анна С\n".encode("utf-16-be")), "looks like UTF-16"),
        (io.BytesIO("Anna".encode("utf-16")[:-1]), "truncated"),
        (io.TextIOWrapper(io.BytesIO(b"\xff\n"), "ascii"), "check the data's encoding"),
    ],
)
def test_what_cannot_be_read_is_refused(stdin, message):
    with Environment(stdin=stdin), pytest.raises(RecognitionImpossible, match=message):
        Card()


def test_what_cannot_be_written_is_refused():
    for stdout in io.BytesIO(), io.TextIOWrapper(io.BytesIO(), "cp1251"):
        refused = pytest.raises(RecognitionImpossible, match="cannot write '名' in cp1251")
        with Environment(stdout=stdout, encoding="cp1251"), refused:
            Prout("名")


@pytest.mark.parametrize(
    "options", [{"encoding": "nonesuch"}, {"encoding": "hex"}, {"encoding": "cp866", "bytes": True}]
)
def test_a_wrong_encoding_is_refused_at_once(options):
    with pytest.raises(ValueError, match="encoding"):
        Environment(**options)


def test_threads_share_streams_and_files():
    lines = [f"я{number}" for number in range(1600)]
    stdin = io.BytesIO("".join(line + "\n" for line in lines).encode("utf-16"))
    stdout = io.TextIOWrapper(io.BytesIO(), "utf-8")
    world = Environment(stdin=stdin, stdout=stdout)

    def work(number):
        for _ in range(200):
            with world:  # Leaving it flushes every file.
                line = Card()
                evaluate(R(Prout[line], Putout[1, line], Open["a", 2, "log"]))
                evaluate(R(Write[2, "x"], Write[3 + number, "x"], Close[3 + number]))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with world, ThreadPoolExecutor(8) as pool:
            list(pool.map(work, range(8)))
    finally:
        sys.setswitchinterval(interval)
    for written in stdout.buffer.getvalue(), Path("REFAL1.DAT").read_bytes():
        assert sorted(written.decode().splitlines()) == sorted(lines)
    assert Path("log").read_text() == "x" * len(lines)

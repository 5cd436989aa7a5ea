"""Files as people save them give the clean file's result."""

import codecs

import pytest

from refalpy import SourceError, load, loads
from refalpy.source.module import Options
from refalpy.source.parser import read_module

COMMENT = " Это простая проверка"
PLAIN = f"*{COMMENT}\n$ENTRY Go {{ /* ещё */\n  = 'ok';\n}}\n"
RUSSIAN = PLAIN.replace("ok", "да")
SAVED = {
    "utf-8": RUSSIAN.encode(),
    "mark": RUSSIAN.encode("utf-8-sig"),
    "utf-16-le": codecs.BOM_UTF16_LE + RUSSIAN.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16-be": codecs.BOM_UTF16_BE + RUSSIAN.encode("utf-16-be"),
    "utf-16 and a byte of Ctrl-Z": RUSSIAN.encode("utf-16") + b"\x1a",
    "utf-32": RUSSIAN.encode("utf-32"),
    "crlf": RUSSIAN.replace("\n", "\r\n").encode(),
    "cr": RUSSIAN.replace("\n", "\r").encode(),
    "no line end": RUSSIAN.rstrip().encode(),
    "ctrl-z": RUSSIAN.encode() + b"\x1a",
    "padding": RUSSIAN.encode() + b"\x1a\r\n\x1a\0\0",
}
PAGES = ["cp1251", "cp866", "koi8-r"]


@pytest.fixture
def save(tmp_path):
    def write(data, name="MAIN.REF"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return write


@pytest.mark.parametrize("form", SAVED)
def test_forms_of_unicode(form, save):
    assert load(save(SAVED[form])).Go().text == "да"
    assert load(save(SAVED[form]), bytes=True).Go().text == "да".encode().decode("latin-1")


@pytest.mark.parametrize("page", PAGES)
def test_comments_in_a_code_page_need_no_option(page, save):
    path = save(PLAIN.encode(page))
    assert load(path).Go().text == "ok"
    comments = read_module(path, Options()).comments
    assert [(at.line, at.column, text) for at, text in comments] == [
        (1, 1, COMMENT),
        (2, 13, " ещё "),
    ]


@pytest.mark.parametrize("page", PAGES)
def test_a_literal_in_a_code_page_needs_its_name(page, save):
    path = save(RUSSIAN.encode(page))
    with pytest.raises(SourceError, match=r"(?s)REF:3:6: .*'да'.*--encoding"):
        load(path)
    assert load(path, encoding=page).Go().text == "да"
    assert loads(path.read_bytes(), encoding=page).Go().text == "да"
    assert load(path, bytes=True).Go().text == "да".encode(page).decode("latin-1")


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (PLAIN.encode("utf-16-le"), {}, "--encoding utf-16-le"),
        (PLAIN.encode("utf-16")[:-1], {}, "not valid utf-16"),
        (b"", {"encoding": "klingon"}, "no text encoding klingon"),
        (b"", {"encoding": "hex"}, "no text encoding hex"),
        ("F { = Слово }".encode("cp1251"), {}, "--encoding"),
        ("F { = Слово }".encode(), {"bytes": True}, "only ASCII has letters"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_says_why(data, options, words, save):
    with pytest.raises(SourceError, match=words) as caught:
        load(save(data or b" "), **options)
    assert len(caught.value.diagnostics) == 1


def test_a_file_is_included_once_and_from_beside_its_includer(save):
    save(b'$INCLUDE "b"; A { = <B> }', "a.refi")
    save(b'$INCLUDE "a.refi"; B { = <Own> }', "b.refi")
    main = save(b'$INCLUDE "a"; $INCLUDE "b"; Own { = 1 } $ENTRY Go { = <A> }')
    assert load(main).Go().value == 1
    save(b"\nB { = <Nothing> }", "b.refi")
    with pytest.raises(SourceError, match=r"b\.refi:2:8"):
        load(main)

"""Files as people save them give what clean ones give."""

import shutil

import pytest

from docgram.engine.grammar.reader import read_grammar
from docgram.errors import DocgramError
from docgram.shipped import GRAMMARS
from docgram.tasks.classes.rules import read_rules
from docgram.write import write_document
from tests.formats.helpers import SAMPLES, read

WAYS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a bom": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1", "replace"),
    "declared as latin-1": lambda text: text.replace('"UTF-8"', '"ISO-8859-1"').encode("latin-1", "replace"),
    "wrongly declared": lambda text: text.replace('"UTF-8"', '"UTF-16"').encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "empty lines around": lambda text: f"\n\n{text}\n\n".encode(),
}


@pytest.mark.parametrize("way", WAYS)
def test_pages(way):
    for path in SAMPLES.iterdir():
        text = path.read_text("utf-8")
        assert write_document(read(WAYS[way](text)), "xml") == write_document(read(text), "xml"), path.name


@pytest.mark.parametrize("way", WAYS)
def test_grammars_and_rules(way, tmp_path):
    for name in ("register.grammar", "pages.rules"):
        (tmp_path / name).write_bytes(WAYS[way]("# für alle\n" + (GRAMMARS / name).read_text("utf-8")))
    assert read_grammar(tmp_path / "register.grammar").as_text() == read_grammar("register").as_text()
    assert read_rules(tmp_path / "pages.rules").rules == read_rules("pages").rules


def test_a_declared_encoding_counts_for_what_is_not_utf8():
    xml = '<?xml version="1.0" encoding="{}"?>'
    xml += '<docgram><page><box id="a" box="0 0 1 1">мир</box></page></docgram>'
    assert read(xml.format("KOI8-R").encode("koi8-r")).pages[0].boxes[0].text == "мир"
    with pytest.raises(DocgramError, match="encoding 'runes' is unknown"):
        read(xml.format("runes").encode("koi8-r"))


def test_names_with_spaces_accents_and_capitals(docgram, tmp_path):
    folder = tmp_path / "Año 1900"
    folder.mkdir()
    shutil.copy(SAMPLES / "lines.csv", folder / "página 1.CSV")
    (folder / "Thumbs.db").write_bytes(b"\0")
    docgram("parse", folder, "-f", "text", "-o", f"{tmp_path}/más/")
    assert "Zoé reads" in (tmp_path / "más/página 1.txt").read_text("utf-8")

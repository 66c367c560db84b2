"""Lines as an OCR engine leaves them, and truth that was drawn apart from them."""

import json
from dataclasses import replace
from random import Random

import pytest
from lxml import etree

import docgram as api
from docgram.formats.words import line_of
from docgram.model.page import Box, Document, Page, hull
from docgram.model.tree import Node, Tree
from examples.collection import DESCRIPTION, catalogue_page


def word(name, left, top, text, confidence=0.9, letter=14):
    rect = left, top, left + letter * len(text), top + 28
    return Box(name, rect, text, "Word", attributes={"ocr-confidence": str(confidence)})


def two_columns():
    """Justified rows of words: 24 in the left column, then 24 in the right."""
    random, rows = Random(0), []
    for at in range(48):
        texts = []
        while len(" ".join(texts)) < 34:
            texts.append(random.choice([own for own in DESCRIPTION.split() if len(own) > 2]))
        letter, left, row = (560 - 13 * (len(texts) - 1)) / len("".join(texts)), 100 + 600 * (at // 24), []
        for text in texts:
            row.append(word(f"w{at}_{len(row)}", left, 200 + 40 * (at % 24), text, letter=letter))
            left = row[-1].rect[2] + 13
        rows.append([replace(own, rect=tuple(map(round, own.rect))) for own in row])
    return rows


def engine_page(rows):
    lines = [line_of(f"l{at}", row) for at, row in enumerate(rows) if row]
    return Document("scan.png", [Page(1, 1400, 1400, lines)])


@pytest.mark.parametrize("format", ["hocr", "alto"])
def test_lines_are_split_at_the_gutter_and_fragments_joined_in_place(shared, format):
    true = two_columns()
    rows = [*true, true[15][2:], [word("speck", 8, 1320, "'", 0.1, 5)]]
    rows[15] = true[15][:2]
    for at in 5, 6, 9:
        rows[at], rows[at + 24] = true[at] + true[at + 24], []
    data = api.write(engine_page(rows), format).replace(b"<body", b"<!-- kept --><body", 1)
    written = api.write(api.parse(data.replace(b"<Layout", b"<!-- kept --><Layout", 1), "historical"), format)
    [page] = api.read(written).pages
    lines = [
        box for region in page.trees[0].root.regions() if region.type != "noise" for box in region.boxes()
    ]
    assert [[part.id for part in box.parts] for box in lines] == [[own.id for own in row] for row in true]
    assert [box.id for box in lines[:24]] == [f"l{at}" for at in range(24)] and lines[47].id == "l47"
    assert [r.boxes()[0].text for r in page.trees[0].root.regions() if r.type == "noise"] == ["'"]
    assert b"<!-- kept -->" in written
    as_page = api.write(api.parse(data, "historical"), "page")
    etree.XMLSchema(file=str(next((shared / "data/schemas").glob("page*.xsd")))).assertValid(
        etree.fromstring(as_page)
    )


def test_keep_lines_keeps_them_and_lines_that_people_drew_are_never_touched(docgram, tmp_path):
    rows = two_columns()
    rows[5], rows[29] = rows[5] + rows[29], []
    (tmp_path / "a.hocr").write_bytes(api.write(engine_page(rows), "hocr"))
    assert docgram("parse", tmp_path / "a.hocr").stdout.count("<box ") == 48
    assert docgram("parse", tmp_path / "a.hocr", "--keep-lines").stdout.count("<box ") == 47
    drawn = [[replace(own, attributes={}) for own in row] for row in rows]
    assert len(api.parse(engine_page(drawn)).pages[0].boxes) == 47


@pytest.fixture(scope="module")
def apart(tmp_path_factory):
    """drawn/ has regions without lines, on a scan of twice the size; ocr/ has lines with ids of its own."""
    folder = tmp_path_factory.mktemp("apart")
    for name in "drawn", "lined", "ocr":
        (folder / name).mkdir()
    for number in range(1, 5):
        page = catalogue_page(number)
        zones = [
            Node(
                "Par", [], region.type, rect=tuple(2 * side for side in hull(b.rect for b in region.boxes()))
            )
            for region in page.trees[0].root.regions()
        ]
        lines = [Box(f"l{at}", box.rect, box.text) for at, box in enumerate(reversed(page.boxes), 1)]
        for name, own, format in (
            ("drawn", Page(1, 2 * page.width, 2 * page.height, trees=[Tree(Node("Page", zones))]), "page"),
            ("lined", page, "page"),
            ("ocr", replace(page, boxes=lines, trees=[]), "hocr"),
        ):
            (folder / name / f"p{number}.{format}").write_bytes(api.write(Document("s.png", [own]), format))
    return folder


def test_regions_without_lines_label_the_lines_of_the_ocr(docgram, catalogue, apart, tmp_path):
    model = tmp_path / "m.model"
    assert "--lines" in docgram("train", "layout", apart / "drawn", "-o", model, status=1).stderr
    docgram("train", "layout", apart / "drawn", "--lines", apart / "ocr", "-o", model, "--rounds", 2)
    done = docgram("eval", catalogue / "held-out", "-m", model, "--json")
    assert json.loads(done.stdout)["type_f1"] > 0.9 and "trained on" not in done.stderr
    done = docgram("eval", apart / "drawn", "--lines", apart / "ocr", "-m", model)
    assert "trained on 4 of these 4 pages" in done.stderr


@pytest.mark.parametrize("truth", ["drawn", "lined"])
def test_a_result_on_other_lines_is_scored_by_where_they_lie(docgram, catalogue, apart, tmp_path, truth):
    docgram("parse", apart / "ocr", "-m", catalogue / "m.model", "-o", f"{tmp_path}/")
    scores = json.loads(docgram("eval", apart / truth, "--predicted", tmp_path, "--json").stdout)
    assert scores["type_f1"] > 0.95 and scores["jumps"] > 0.95 and scores["lost_lines"] == 0

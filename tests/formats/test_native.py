"""Our own XML and JSON, and the writers of text and SVG."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import docgram.formats
from docgram.errors import DocgramError
from docgram.model.page import Box, Document, Page
from docgram.model.tree import Node, Tree
from docgram.pipeline.dispatch import render
from tests.formats.helpers import SAMPLES, read, regions, rich_document, sample, through

SCHEMA = etree.XMLSchema(etree.parse(Path(docgram.formats.__file__).with_name("docgram.xsd")))
TEXT = st.text(st.characters(min_codepoint=32, max_codepoint=0xD7FF), max_size=12)


@pytest.mark.parametrize("format", ["xml", "json"])
def test_all_of_a_result_comes_back(format):
    document = rich_document()
    again = through(document, format)
    assert render(again, "xml") == render(document, "xml")
    title, body = again.pages[0].boxes
    assert title.attributes == {"type": "heading", "confidence": "0.9"}
    assert (body.text, body.content[0].italic, body.content[1].attributes["latex"]) == ("Let x", True, "x")
    assert [tree.cost for tree in again.pages[0].trees] == [-4, -1.5]
    assert again.outline == document.outline


def test_json_has_numbers_and_the_text_of_each_line():
    whole = json.loads(render(rich_document(), "json"))
    heading, paragraph = whole["pages"][0]["trees"][0]["root"]["children"]
    assert (whole["docgram"], heading["box"], heading["confidence"]) == (1, [20, 40, 180, 60], 0.98)
    assert paragraph["children"][0]["text"] == "Let x"
    assert whole["outline"] == [{"level": 1, "page": 1, "line": "l1", "text": "1 <Sums>"}]


@pytest.mark.parametrize("name", [None, *sorted(path.name for path in SAMPLES.iterdir())])
def test_xml_fits_the_shipped_schema(name):
    SCHEMA.assertValid(etree.fromstring(render(sample(name) if name else rich_document(), "xml")))


@given(st.lists(TEXT, min_size=1, max_size=5), st.sampled_from(["xml", "json", "page", "alto", "hocr"]))
def test_any_text_survives_every_format(lines, format):
    boxes = [Box(f"l{n}", (0, 10 * n, 90, 10 * n + 8), text) for n, text in enumerate(lines)]
    page = Page(1, 100, 100, boxes, trees=[Tree(Node("Page", [Node("Par", [*boxes], "odd; {type}")]))])
    again = through(Document("input", [page]), format).pages[0]
    assert [box.text.split() for box in again.boxes] == [text.split() for text in lines]
    assert regions(again) == regions(page)


@pytest.mark.parametrize("format", ["xml", "json", "page", "alto", "hocr"])
def test_a_character_that_xml_cannot_hold_leaves_a_mark(format):
    box = Box("l", (0, 0, 9, 9), "a\0b")
    page = Page(1, 9, 9, [box], trees=[Tree(Node("Page", [Node("Par", [box], "odd\x1b")]))], image="\x1b.png")
    assert through(Document("input", [page]), format).pages[0].boxes[0].text == "a\ufffdb"


@pytest.mark.parametrize("format", ["page", "alto", "hocr"])
def test_the_type_of_a_line_comes_back(format):
    document = through(rich_document(), format)
    assert [box.attributes for box in document.pages[0].boxes] == [{"type": "heading"}, {}]
    for box, kind in zip(document.pages[0].boxes, ("DefaultLine", "footnote"), strict=True):
        box.attributes["type"] = kind
    assert [box.attributes for box in through(document, format).pages[0].boxes] == [{}, {"type": "footnote"}]


def test_a_deep_tree_comes_back():
    root = Node("List", [Box("l", (0, 0, 1, 1))])
    for _ in range(1500):
        root = Node("List", [root])
    document = Document("deep", [Page(1, 1, 1, root.boxes(), trees=[Tree(root)])])
    assert len(through(document, "xml").pages[0].trees[0].root.nodes()) == 1501


BOX = '<box id="a" box="0 0 1 1"/>'


@pytest.mark.parametrize(
    ("inside", "cause"),
    [
        (BOX + BOX, "exactly once"),
        (f"<tree><node>{BOX}</node></tree><tree><node/></tree>", "exactly once"),
        (f"<tree><node/></tree>{BOX}", "outside the page's tree"),
        ('<box id="a" box="0 0 1"/>', "4 numbers"),
        ('<box id="a" box="5 0 1 1"/>', "left, top, right, bottom"),
        ('<box id="a" box="0 0 nan 1"/>', "limit"),
        ('<box box="0 0 1 1"/>', "needs an id"),
        ("<line/>", "cannot stand in <page>"),
        ("<box>", "malformed XML"),
    ],
)
def test_a_slip_in_corrected_xml_is_named_with_its_line(inside, cause):
    with pytest.raises(DocgramError, match=f"^input:2.*{cause}"):
        read(f'<docgram version="1">\n<page>{inside}</page></docgram>')


def test_a_later_version_asks_for_an_upgrade():
    for content in ('<docgram version="2"/>', '{"docgram": 2}'):
        with pytest.raises(DocgramError, match="upgrade"):
            read(content)


def test_text_parts_regions_and_pages():
    assert render(sample("abbyy.xml"), "text") == "Lunch\n\nZoé re-\nads on\nat noon.\n\n12\n\fEnd\n".encode()


def test_svg_shows_text_types_and_order():
    picture = etree.fromstring(render(rich_document(), "svg"))
    assert [text.text for text in picture.iter("{*}text")] == [
        "1 <Sums>",
        "Let x",
        "1 heading",
        "2 paragraph",
    ]
    assert picture.find(".//{*}polyline").get("points") == "100 50 100 107"


@pytest.mark.parametrize("format", ["json", "page", "alto", "hocr"])
def test_zones_without_lines_and_a_class_reach_every_format(format):
    zones = [
        Node("Zone", type=kind, rect=(5, top, 90, top + 9)) for kind, top in (("name", 50), ("body", 10))
    ]
    page = Page(
        1, 100, 100, trees=[Tree(Node("Page", [Node("Record", [*zones])]))], attributes={"class": "ledger"}
    )
    data = render(Document("scan.png", [page]), format)
    found = [
        (zone.type, zone.rect)
        for zone in read(data).pages[0].trees[0].root.regions()
        if zone.type != "record"
    ]
    assert found == [(zone.type, zone.rect) for zone in zones] and b"ledger" in data


@pytest.mark.parametrize("format", ["json", "page", "alto", "hocr"])
def test_every_format_is_truth(format, docgram, tmp_path):
    document = sample("transkribus.xml")
    (tmp_path / "a").write_bytes(render(document, format))
    done = docgram("eval", tmp_path / "a", "--predicted", SAMPLES / "transkribus.xml", "--json")
    assert json.loads(done.stdout)["type_f1"] == 1

import pytest
from lxml import etree

from docgram.errors import DocgramError
from docgram.write import write_document
from tests.formats.helpers import SAMPLES, read, regions, restructure, rich_document, sample, texts, through

XML = (SAMPLES / "transkribus.xml").read_text("utf-8")


def rewritten(*wanted):
    document = sample("transkribus.xml")
    restructure(document.pages[0], *wanted)
    data = write_document(document, "page")
    assert write_document(document, "page") == data, "writing changed the document"
    return data


def by_id(data):
    return {element.get("id"): element for element in etree.fromstring(data).iter("*")}


def test_reading():
    page = sample("transkribus.xml").pages[0]
    assert regions(page) == [
        ("heading", ["a"]),
        ("paragraph", ["b", "c", "d"]),
        ("paragraph", ["e"]),
        ("marginalia", ["note_1", "note_2"]),
    ]
    assert [region.ordered for region in page.trees[0].root.regions()] == [True, True, True, False]
    assert list(texts(page).values()) == [
        "Zoé reads",
        "fish & chips",
        "at noon.",
        "Lunch",
        "12",
        "see",
        "below",
    ]
    assert page.boxes[2].rect == (50, 160, 300, 180), "a bare baseline gets the usual height"
    assert [(graphic.id, graphic.kind) for graphic in page.graphics] == [("table", "table"), ("rule", "rule")]


def test_the_points_of_2010_are_read_and_upgraded():
    old = XML.replace("2013-07-15", "2010-03-19").replace(
        '<Coords points="50,250 550,252"/>',
        '<Coords><Point x="50" y="250"/><Point x="550" y="252"/></Coords>',
    )
    assert read(old).pages[0].graphics[1].rect == (50, 250, 550, 252)
    assert by_id(write_document(read(old), "page"))["rule"][0].get("points") == "50,250 550,252"


def test_lines_that_repeat_an_id_are_kept_apart(caplog):
    document = read(XML.replace('id="c"', 'id="b"'))
    assert regions(through(document, "page").pages[0])[1] == ("paragraph", ["b", "b_2", "d"])
    assert "repeat an id" in caplog.text


def test_writing_back_changes_the_structure():
    data = rewritten("footnote d c", "paragraph e", "motto a", "paragraph b note_1 note_2")
    assert regions(read(data).pages[0]) == [
        ("footnote", ["d", "c"]),
        ("paragraph", ["e"]),
        ("motto", ["a"]),
        ("paragraph", ["b"]),
        ("marginalia", ["note_1", "note_2"]),
    ]
    page = etree.fromstring(data).find("{*}Page")
    listed = [reference.get("regionRef") for reference in page.iter("{*}RegionRefIndexed")]
    assert [*listed, "rule"] == [child.get("id") for child in page if child.tag.endswith("Region")]
    assert by_id(data)["d"].get("custom") == "readingOrder {index:0;}"
    assert "type" not in by_id(data)["head"].attrib, "the schema has no such type"


def test_writing_back_keeps_the_rest():
    data = rewritten("heading a", "paragraph b", "footnote c d", "paragraph e note_1 note_2")
    elements = by_id(data)
    assert texts(read(data).pages[0]) == texts(sample("transkribus.xml").pages[0])
    assert elements["head"][0].get("points") == "190,40 410,40 410,80 300,85 190,80"
    assert "person {offset:0; length:4;}" in elements["b"].get("custom")
    assert elements["w1"].find("{*}TextStyle").get("bold") == "true"
    assert elements["c"].findtext("{*}TextEquiv/{*}Unicode") == "fish 8 chips"
    assert elements["c"].find("{*}TextStyle").get("fontFamily") == "Garamond"
    note = elements["c"].getparent()
    assert (note.get("primaryLanguage"), note.get("type")) == ("French", "footnote")
    assert note.findtext("{*}TextEquiv/{*}Unicode") == "fish & chips\nat noon."
    assert elements["e"].getparent() is elements["cell"] and elements["cell"].getparent() is elements["table"]
    assert elements["cell"].find(".//{*}TableCellRole").get("colSpan") == "2"
    assert b'type="docId" value="7"' in data and b"<Created>2020-01-02T03:04:05<" in data


def test_a_text_that_only_a_former_region_had_is_kept():
    document = read(
        XML.replace("at noon.</Unicode></TextEquiv>\n      <TextS", "Q</Unicode></TextEquiv><TextS")
    )
    restructure(document.pages[0], "heading a b", "paragraph c d e note_1 note_2")
    region = by_id(write_document(document, "page"))["b"].getparent()
    found = [text.text for text in region.iterfind("{*}TextEquiv/{*}Unicode")]
    assert found == ["Lunch\nZoé reads", "Zoé reads\nfish & chips\nQ"]


def test_a_page_that_was_only_classified_keeps_its_regions():
    document = sample("transkribus.xml")
    for node in document.pages[0].trees[0].root.nodes():
        node.type = ""
    document.pages[0].attributes["class"] = "menu"
    data = write_document(document, "page")
    assert regions(read(data).pages[0]) == regions(sample("transkribus.xml").pages[0])
    assert etree.fromstring(data).find("{*}Page").get("custom") == "structure {type:menu;}"


def test_output_is_valid(validate):
    validate(rewritten("footnote d c", "motto a b e note_1 note_2"), "page")
    document = rich_document()
    document.pages[0].boxes[0].id = "1 odd:name"
    document.pages[0].boxes[1].id = "r0"
    validate(write_document(document, "page"), "page")


def test_time_stamps_honour_source_date_epoch(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    for document in (rich_document(), sample("transkribus.xml")):
        assert b"<LastChange>1970-01-02T00:00:00Z<" in write_document(document, "page")


def test_several_pages_do_not_fit():
    with pytest.raises(DocgramError, match="one page, not 2"):
        write_document(sample("abbyy.xml"), "page")

import pytest
from lxml import etree

from docgram.errors import DocgramError
from docgram.read import read_document
from docgram.write import write_document
from tests.formats.helpers import SAMPLES, read, regions, restructure, rich_document, sample, texts, through

XML = (SAMPLES / "abbyy.xml").read_text("utf-8")


def rewritten(*wanted):
    document = sample("abbyy.xml")
    restructure(document.pages[0], *wanted)
    return write_document(document, "alto")


def test_reading():
    first, second = sample("abbyy.xml").pages
    assert regions(first) == [("header", ["a"]), ("paragraph", ["b", "c", "d"]), ("table", ["e"])]
    assert texts(first) == {"a": "Lunch", "e": "12", "b": "Zoé re-", "c": "ads on", "d": "at noon."}
    title, _, line, continued, _ = first.boxes
    assert (title.font, title.bold, line.parts[0].italic) == ("Garamond", True, True)
    assert (line.baseline, continued.rect) == ((50, 116, 550, 116), (50, 130, 550, 150))
    assert (second.number, second.boxes[0].rect) == (2, (5, 6, 35, 16))


def test_reading_order_goes_before_idnext():
    order = '<OrderedGroup ID="o"><ElementRef ID="r" REF="e"/><ElementRef ID="s" REF="d b c"/></OrderedGroup>'
    page = read(XML.replace("<Layout>", f"<ReadingOrder>{order}</ReadingOrder><Layout>")).pages[0]
    assert [names for _, names in regions(page)] == [["e"], ["d", "b", "c"], ["a"]]


def test_a_circle_of_idnext_loses_no_block():
    page = read(XML.replace('ID="cell"', 'ID="cell" IDNEXT="head"')).pages[0]
    assert len(page.trees[0].root.boxes()) == 5


@pytest.mark.parametrize("unit", ["pixel", "mm10", "inch1200"])
def test_the_unit_lasts_through_our_xml(unit):
    data = write_document(through(read(XML.replace("mm10", unit)), "xml"), "alto")
    assert f"<MeasurementUnit>{unit}<".encode() in data
    assert read(data).pages[0].boxes[0].rect == (200, 50, 400, 70)


def test_an_unknown_unit_is_refused():
    with pytest.raises(DocgramError, match="'cubit' should be one of"):
        read(XML.replace("mm10", "cubit"))


def test_writing_back_changes_the_structure_and_keeps_the_rest():
    data = rewritten("footnote d", "heading a b", "paragraph c e")
    page = read(data).pages[0]
    assert regions(page) == [
        ("footnote", ["d"]),
        ("heading", ["a", "b"]),
        ("paragraph", ["c"]),
        ("table", ["e"]),
    ]
    assert texts(page) == texts(sample("abbyy.xml").pages[0])
    elements = {element.get("ID"): element for element in etree.fromstring(data).iter("*")}
    assert (elements["a"].get("STYLEREFS"), elements["w2"].get("SUBS_CONTENT")) == ("big", "reads")
    assert elements["d"].getparent().get("language") == "fr"
    assert elements["d"].getparent().get("IDNEXT") == elements["a"].getparent().get("ID")
    assert elements["cell"].getparent() is elements["table"]
    assert "rule" in elements and "wrapper" not in elements


def test_only_the_chosen_pages_are_written_back():
    pages = through(read_document(SAMPLES / "abbyy.xml", {2}), "alto").pages
    assert [[box.text for box in page.boxes] for page in pages] == [["End"]]


def test_output_is_valid(validate):
    validate(rewritten("footnote d", "heading a b", "paragraph c e"), "alto")
    validate(
        write_document(read(XML.replace(' xmlns="http://www.loc.gov/standards/alto/ns-v2#"', "")), "alto"),
        "alto",
    )
    for document in (
        rich_document(),
        sample("transkribus.xml"),
        sample("letters.box"),
        sample("A001LINE.BOX"),
    ):
        validate(write_document(document, "alto"), "alto")

"""A grammar's own nodes go out as groups, and come back as they were."""

import pytest
from lxml import etree

from docgram.model.page import Box, Document, Page
from docgram.model.tree import Node, Tree
from docgram.write import write_document
from tests.formats.helpers import read, restructure, sample, through

FORMATS = ["page", "alto", "hocr"]


def shape(item):
    if isinstance(item, Box):
        return item.id, item.label, item.text
    return item.label, item.type, item.ordered, [shape(child) for child in item.children]


def root_of(document):
    return document.pages[0].trees[0].root


def result(*children):
    root = Node("Page", list(children))
    return Document("result", [Page(1, 900, 900, root.boxes(), trees=[Tree(root)])])


def lines(count):
    return [Box(f"l{at}", (50, 50 + 30 * at, 600, 70 + 30 * at), f"line {at}") for at in range(count)]


def catalogue():
    a, b, c, d, e, f, g, h = lines(8)
    price = Node("Price", [Node("Par", [c], "low"), Node("Par", [d], "high")], "table")
    first = Node("Entry", [Node("Par", [b], "lot"), price])
    second = Node("Entry", [e, Node("Remark", [f]), Node("Par", [g], "marginalia", ordered=False)])
    return result(
        Node("Par", [a], "heading"), Node("Col", [first, second]), Node("Table", [Node("Par", [h])])
    )


def dictionary():
    spans = [(50, 50), (150, 50), (250, 50), (50, 80), (150, 80), (250, 80), (50, 110)]
    words = [
        Box(f"w{at}", (x, y, x + 90, y + 20), f"word{at}" * (at < 6), "Word", bold=not at)
        for at, (x, y) in enumerate(spans)
    ]
    senses = Node("Part", words[1:5], "sense"), Node("Part", words[5:], "sense")
    return result(Node("Entry", [Node("Part", words[:1], "headword"), *senses]))


def register():
    zones = [Node("Zone", type=kind, rect=(x, 10, x + 90, 60)) for kind, x in (("name", 10), ("body", 110))]
    return result(Node("Record", zones))


@pytest.mark.parametrize("make", [catalogue, dictionary, register])
@pytest.mark.parametrize("format", FORMATS)
def test_nodes_come_back_from_a_fresh_file_and_from_its_copy(make, format, validate):
    document = make()
    for _ in range(2):
        data = write_document(document, format)
        if format != "hocr":
            validate(data, format)
        document = read(data)
        assert shape(root_of(document)) == shape(root_of(make()))
        assert {(b.id, b.rect, b.bold) for b in document.pages[0].boxes} == {
            (b.id, b.rect, b.bold) for b in make().pages[0].boxes
        }


@pytest.mark.parametrize("format", FORMATS)
def test_groups_come_and_go_in_place(format, validate):
    document = through(result(Node("Par", lines(8), "paragraph")), format)
    boxes, root = {box.id: box for box in document.pages[0].boxes}, root_of(catalogue())
    for node in root.nodes():
        node.children = [boxes[child.id] if isinstance(child, Box) else child for child in node.children]
    document.pages[0].trees = [Tree(root)]
    document = through(document, format)
    assert shape(root_of(document)) == shape(root)
    restructure(document.pages[0], "heading l0", "paragraph l1 l2 l3 l4", "note l5", "paragraph l6 l7")
    data = write_document(document, format)
    if format != "hocr":
        validate(data, format)
    assert shape(root_of(read(data))) == shape(root_of(document))


@pytest.mark.parametrize(
    ("name", "format"), [("transkribus.xml", "page"), ("abbyy.xml", "alto"), ("tesseract.hocr", "hocr")]
)
def test_other_tools_files_have_no_nodes_until_they_get_some(name, format, validate):
    document = sample(name)
    root = root_of(document)
    assert {node.label for node in root.nodes()} == {"Page", "Par"}
    wanted = {box.id for box in root.boxes()}
    root.children = [Node("Notice", root.children)]
    data = write_document(document, format)
    if format != "hocr":
        validate(data, format)
    [notice] = [node for node in root_of(read(data)).nodes() if node.label == "Notice"]
    assert {box.id for box in notice.boxes()} == wanted


@pytest.mark.parametrize("format", FORMATS)
def test_the_default_grammars_sections_and_columns_stay_out(format):
    columns = [Node("Col", [Node("Par", [line], "paragraph")]) for line in lines(2)]
    data = write_document(result(Node("Sec", columns)), format)
    assert [node.label for node in root_of(read(data)).nodes()] == ["Page", "Par", "Par"]


def test_words_stand_in_lines_within_an_outline_that_spares_their_neighbours():
    sense = etree.fromstring(write_document(dictionary(), "page")).findall(".//{*}TextRegion")[2]
    assert [line.findtext("{*}TextEquiv/{*}Unicode") for line in sense.iter("{*}TextLine")] == [
        "word1 word2",
        "word3 word4",
    ]
    assert sense[0].get("points") == "340,50 340,75 240,75 240,100 50,100 50,75 150,75 150,50"


def test_the_picture_names_the_groups():
    svg = etree.fromstring(write_document(catalogue(), "svg"))
    names = [rect[0].text for rect in svg.iterfind(".//{*}rect[@class='group']")]
    assert sorted(names) == ["Col", "Entry", "Entry", "Price table", "Table"]

"""Files as real programs write them, and the real Tesseract."""

import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace

import pytest
from lxml import etree, html
from PIL import Image, ImageDraw, ImageFont

import docgram as api
from docgram.pipeline.dispatch import render
from docgram.read import read_document
from docgram.tasks import ParseOptions, load_recogniser
from tests.formats.helpers import read

# The number of lines in each.
FILES = {
    "alto/v1-inch1200-floats.xml": 91,
    "alto/v2-abbyy.xml": 30,
    "alto/v3-tesseract.xml": 67,
    "alto/v4-escriptorium-readingorder.xml": 31,
    "alto/v4-ocrd-idnext.xml": 41,
    "hocr/kraken.hocr": 30,
    "hocr/ocropus-2007.hocr": 37,
    "hocr/tesseract3-multipage.hocr": 1247,
    "hocr/tesseract5-line-classes.hocr": 82,
    "page/aletheia-2018.xml": 106,
    "page/larex-indexed-textequiv.xml": 35,
    "page/nested-table-2019.xml": 9,
    "page/persian-rtl.xml": 34,
    "page/prima-2010-points.xml": 7,
    "page/transkribus-structure.xml": 44,
    "page/transkribus-table.xml": 334,
    "tesseract/two-column.box": 77,
    "tesseract/two-column.tsv": 74,
}
SENTENCES = [
    "The harbour was quiet in the morning",
    "and the boats lay still on the water",
    "until the wind came up.",
]


def characters(texts):
    return Counter("".join("".join(texts).split()))


def line_texts(document):
    return [box.text for page in document.pages for box in page.boxes]


def stated_texts(path):
    """The file's text, found without docgram's readers."""
    if path.suffix == ".hocr":
        return [
            html.fromstring(path.read_bytes(), parser=html.HTMLParser(encoding="utf-8")).body.text_content()
        ]
    if path.suffix != ".xml":
        rows = path.read_text("utf-8").splitlines()
        return (
            [row[0] for row in rows] if path.suffix == ".box" else [row.split("\t")[11] for row in rows[1:]]
        )
    root = etree.parse(path)
    if path.parent.name == "alto":
        return root.xpath("//*[local-name()='String' or local-name()='HYP']/@CONTENT")

    def text(element):
        readings = sorted(element.findall("{*}TextEquiv"), key=lambda reading: reading.get("index", ""))
        own = readings and (readings[0].findtext("{*}Unicode") or readings[0].findtext("{*}PlainText"))
        return own or "".join(map(text, element.findall("{*}Word")))

    regions = root.iter("{*}TextRegion", "{*}TableCell")
    return ["".join(map(text, region.findall("{*}TextLine"))) or text(region) for region in regions]


@pytest.fixture(scope="module")
def model():
    return load_recogniser("layout")


@pytest.mark.parametrize("name", FILES)
def test_no_line_or_character_is_lost_in_any_format(name, shared, model, validate):
    path = shared / "data/formats" / name
    document = read_document(path)
    assert len(line_texts(document)) == FILES[name]
    assert characters(line_texts(document)) == characters(stated_texts(path))
    document = replace(document, pages=document.pages[:3])
    model.parse(document, ParseOptions())
    for format in ("xml", "json", "page", "alto", "hocr"):
        part = replace(document, pages=document.pages[:1]) if format == "page" else document
        data = render(part, format)
        if format in ("page", "alto"):
            validate(data, format)
        found = {(box.id, *box.text.split()) for page in read(data).pages for box in page.boxes}
        assert found == {(box.id, *box.text.split()) for page in part.pages for box in page.boxes}


@pytest.mark.parametrize("name", [name for name in FILES if name.startswith(("page", "alto"))])
def test_writing_back_keeps_every_word_and_table(name, shared, model):
    path = shared / "data/formats" / name
    document = read_document(path)
    model.parse(document, ParseOptions())
    kept = re.compile(r"}(TextLine|Word|Glyph|String|SP|HYP|TextStyle|(Table|Image|Separator)Region)$")

    def inventory(data):
        elements = (e for e in etree.fromstring(data).iter("*") if kept.search(e.tag))
        return Counter((etree.QName(e).localname, e.get("id"), e.get("CONTENT")) for e in elements)

    assert not inventory(path.read_bytes()) - inventory(render(document, path.parent.name))


@pytest.mark.parametrize(
    ("name", "cause"), [("encrypted.pdf", "encrypted"), ("image-only.pdf", "without OCR")]
)
def test_a_pdf_that_cannot_be_read_says_why(name, cause, shared, docgram):
    assert cause in docgram("parse", shared / "data/formats/pdf" / name, "--ocr", "never", status=1).stderr


@pytest.mark.parametrize(
    "name", ["arabic-rotated", "japanese-vertical", "line-numbers", "rotated-cropped", "two-column"]
)
def test_the_lines_of_a_pdf_reach_valid_page_and_alto(name, shared, validate):
    document = api.load().parse(shared / f"data/formats/pdf/{name}.pdf", pages={1})
    for format in ("page", "alto"):
        validate(data := render(document, format), format)
        assert characters(line_texts(read(data))) == characters(line_texts(document)) != {}


@pytest.fixture(scope="module")
def ocr(tmp_path_factory):
    """What Tesseract writes for a drawn page, by the name of its configuration."""
    if not shutil.which("tesseract"):
        pytest.skip("Tesseract is not installed")
    folder = tmp_path_factory.mktemp("ocr")
    image = Image.new("L", (1000, 500), "white")
    for row, sentence in enumerate(SENTENCES):
        ImageDraw.Draw(image).text((80, 150 + 56 * row), sentence, "black", ImageFont.load_default(42))
    image.save(folder / "scan.png", dpi=(300, 300))

    def run(kind):
        command = ["tesseract", folder / "scan.png", "-", *kind.split()]
        return subprocess.run(command, capture_output=True, check=True).stdout

    return run


@pytest.mark.parametrize(
    "kind", ["hocr", "-c hocr_char_boxes=1 hocr", "alto", "tsv", "makebox", "lstmbox", "wordstrbox"]
)
def test_all_that_tesseract_writes(kind, ocr):
    gap = "" if kind == "makebox" else " "  # it marks no spaces, and its boxes are too rough to show them all
    found = line_texts(read(ocr(kind)))
    assert [gap.join(text.split()) for text in found] == [gap.join(text.split()) for text in SENTENCES]


def test_tesseract_piped_into_markdown(ocr, docgram):
    done = docgram("parse", "-", "-f", "markdown", input=ocr("hocr"), text=False)
    assert re.findall(r"\w+", done.stdout.decode()) == re.findall(r"\w+", " ".join(SENTENCES))

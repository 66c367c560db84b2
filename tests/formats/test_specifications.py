"""Corners of PAGE, ALTO, hOCR, Tesseract's TSV and the image formats."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from PIL import Image, TiffImagePlugin

from docgram.files import decode
from docgram.pipeline.dispatch import render
from tests.formats.helpers import read, regions, restructure


def place(top):
    return f'<Coords points="10,{top} 90,{top} 90,{top + 9} 10,{top + 9}"/>'


def line(name, top, more=""):
    text = f"<TextEquiv><Unicode>{name}</Unicode></TextEquiv>"
    return f'<TextLine id="{name}" {more}>{place(top)}{text}</TextLine>'


def region(name, top, lines="", more=""):
    return f'<TextRegion id="{name}" {more}>{place(top)}{lines or line(name + "1", top)}</TextRegion>'


def page(inside, root=""):
    dates = "<Created>2020-01-01 10:00</Created><LastChange>last week</LastChange>"
    return (
        f'<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15" {root}>'
        f"<Metadata><Creator/>{dates}</Metadata>"
        f'<Page imageFilename="x" imageWidth="100.0" imageHeight="100">{inside}</Page></PcGts>'
    )


def alto(blocks, order=""):
    return (
        '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Description><MeasurementUnit>pixel'
        f"</MeasurementUnit></Description>{order}"
        '<Layout><Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="99" HEIGHT="99">'
        f"<PrintSpace>{blocks}</PrintSpace></Page></Layout></alto>"
    )


BOX = 'HPOS="1" VPOS="1" WIDTH="9" HEIGHT="9"'


def block(name, *lines):
    rows = [f'<TextLine ID="{name}{at}" {BOX}>{own}</TextLine>' for at, own in enumerate(lines, 1)]
    return f'<TextBlock ID="{name}" {BOX}>{"".join(rows)}</TextBlock>'


def string(text, more=""):
    return f'<String CONTENT="{text}" {BOX} {more}/>'


def ordered(document):
    return [(own.boxes()[0].id, own.ordered) for own in document.pages[0].trees[0].root.regions()]


@pytest.mark.parametrize("index", ['index="{}"', 'custom="readingOrder {{index:{};}}"'])
def test_lines_follow_their_index(index):
    lines = line("late", 10, index.format(10)) + line("early", 30, index.format(2))
    assert regions(read(page(region("r", 10, lines))).pages[0]) == [("paragraph", ["early", "late"])]


def test_regions_follow_the_index_of_transkribus():
    both = [
        region(name, 10, more=f'custom="readingOrder {{index:{at};}}"') for name, at in (("b", 1), ("a", 0))
    ]
    assert ordered(read(page("".join(both)))) == [("a1", True), ("b1", True)]


def test_an_unordered_group_states_no_order():
    article = '<OrderedGroup id="o"><RegionRefIndexed index="1" regionRef="a"/>'
    article += '<RegionRefIndexed index="0" regionRef="b"/></OrderedGroup>'
    order = f'<UnorderedGroup id="u"><RegionRef regionRef="c"/>{article}</UnorderedGroup>'
    order = f"<ReadingOrder>{order}</ReadingOrder>"
    document = read(page(order + "".join(region(name, 10) for name in "abc")))
    assert ordered(document) == [("c1", False), ("b1", True), ("a1", True)]
    order = '<UnorderedGroup><ElementRef REF="a"/><ElementRef REF="b"/></UnorderedGroup>'
    order = f"<ReadingOrder>{order}</ReadingOrder>"
    document = read(alto(block("a", string("x")) + block("b", string("y")), order))
    assert ordered(document) == [("a1", False), ("b1", False)]


def test_a_picture_stays_in_the_order(validate):
    names = ["a", "picture", "b"]
    steps = "".join(f'<RegionRefIndexed index="{at}" regionRef="{name}"/>' for at, name in enumerate(names))
    inside = region("a", 10) + region("b", 50) + f'<ImageRegion id="picture">{place(30)}</ImageRegion>'
    as_page = page(f'<ReadingOrder><OrderedGroup id="o">{steps}</OrderedGroup></ReadingOrder>{inside}')
    steps = "".join(f'<ElementRef ID="to-{name}" REF="{name}"/>' for name in names)
    inside = block("a", string("x")) + block("b", string("y")) + f'<Illustration ID="picture" {BOX}/>'
    as_alto = alto(inside, f'<ReadingOrder><OrderedGroup ID="o">{steps}</OrderedGroup></ReadingOrder>')
    for format, text in (("page", as_page), ("alto", as_alto)):
        restructure((document := read(text)).pages[0], "paragraph b1", "paragraph a1")
        validate(data := render(document, format), format)
        assert etree.fromstring(data).xpath("//@regionRef | //@REF") == ["b", "a", "picture"]


def test_the_slips_of_a_page_file_do_not_make_ours_invalid(validate):
    slips = 'primaryLanguage="ger" secondaryLanguage="latin" indented="True" orientation="1,5" mood="fine"'
    root = 'xmlns:xsi="https://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b"'
    validate(data := render(read(page(region("r", 10, more=slips), root)), "page"), "page")
    for kept in (b"primaryLanguage:ger;", b'"Latin"', b'"1.5"', b"mood:fine;", b"T10:00:00", b"last week"):
        assert kept in data


@pytest.mark.parametrize("hyphen", ["", '<HYP CONTENT="="/>'])
def test_a_broken_word_is_spelt_as_alto_says(hyphen):
    first, second = (f'SUBS_TYPE="HypPart{part}" SUBS_CONTENT="Decke"' for part in (1, 2))
    lines = string("die") + string("Dek", first) + hyphen, string("ke,", second) + string("die")
    document = read(alto(block("a", *lines)))
    for own in (document, read(render(document, "xml"))):
        assert render(own, "markdown") == b"die Decke, die\n"


def test_joined_tsv_files_keep_their_pages_and_blank_words_make_no_lines():
    header = "level page_num block_num par_num line_num word_num left top width height conf text\n"
    rows = "1 1 0 0 0 0 0 0 99 99 -1 \n4 1 1 1 1 0 5 5 40 9 -1 \n5 1 1 1 1 1 5 5 40 9 90 {}\n"
    rows += "4 1 2 1 1 0 5 50 80 2 -1 \n5 1 2 1 1 1 5 50 80 2 95 _\n"
    text = (
        "".join(header + rows.format(word) for word in ("one", "two"))
        .replace(" ", "\t")
        .replace("_\n", " \n")
    )
    assert [(own.number, [box.text for box in own.boxes]) for own in read(text).pages] == [
        (1, ["one"]),
        (2, ["two"]),
    ]


def test_hocr_states_the_properties_that_it_uses():
    document = read(page(region("r", 10)).replace("<Page ", '<Page readingDirection="right-to-left" '))
    stated = etree.fromstring(render(document, "hocr")).xpath("//*[@name='ocr-capabilities']/@content")
    assert {"ocrp_poly", "ocrp_dir"} <= set(stated[0].split())


GREY = np.array([[0, 255, 255], [255, 255, 51]], np.uint8)


def saved(image, format, **options):
    image.save(stream := io.BytesIO(), format, **options)
    return stream.getvalue()


def test_images_of_every_depth_give_the_same_grey():
    limit, grey = Image.MAX_IMAGE_PIXELS, Image.fromarray(GREY)
    deep = saved(Image.fromarray((255 - GREY).astype(np.uint16) * 257), "TIFF")
    photometric = b"\x06\x01\x03\x00\x01\x00\x00\x00"
    files = [
        deep.replace(photometric + b"\x01", photometric + b"\x00"),
        saved(Image.fromarray((GREY / 255).astype(np.float32)), "TIFF"),
        saved(Image.fromarray(GREY.astype(np.float32)), "TIFF"),
        saved(Image.merge("LAB", [grey, *[Image.new("L", grey.size, 128)] * 2]), "TIFF"),
    ]
    for data in files:
        assert read(data).pages[0].pixels().tolist() == GREY.tolist()
    assert limit and limit == Image.MAX_IMAGE_PIXELS


def test_a_thumbnail_is_no_page():
    with TiffImagePlugin.AppendingTiffWriter(stream := io.BytesIO()) as writer:
        for width, kind in ((4, 1), (40, 0), (30, 2)):
            Image.new("L", (width, 9)).save(writer, "TIFF", tiffinfo={254: kind})
            writer.newFrame()
    assert [(own.number, own.pixels().shape[1]) for own in read(stream.getvalue()).pages] == [
        (1, 40),
        (2, 30),
    ]


def test_an_orientation_counts_wherever_it_is_stated():
    (exif := Image.Exif())[0x0112] = 6
    early = saved(Image.fromarray(GREY), "PNG", exif=exif)
    start, pixels = early.index(b"eXIf") - 4, early.index(b"IDAT") - 4
    late = early[:start] + early[pixels:-12] + early[start:pixels] + early[-12:]
    for data in (early, late, saved(Image.fromarray(GREY), "JPEG", xmp=b'<x tiff:Orientation="6"/>')):
        turned = read(data).pages[0]
        assert (turned.height, turned.width) == turned.pixels().shape == (3, 2)


@given(st.text("ab ,1éß£€“½\u00adм中∑ſ😀"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]))
def test_unicode_is_never_taken_for_another_encoding(text, encoding):
    assert decode(f"x,y\n{text}".encode(encoding)) == f"x,y\n{text}"

"""Tables of boxes, Tesseract's TSV and box files, UW-III, and the grouping of words."""

import json
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from docgram.errors import DocgramError
from docgram.formats.grouping import group_words
from docgram.model.page import Box
from docgram.read import read_document
from tests.formats.helpers import SAMPLES, read, regions, sample, texts


def boxes(content):
    return [(box.rect, box.text) for page in read(content).pages for box in page.boxes]


@pytest.mark.parametrize(
    "content",
    [
        "left,top,right,bottom,text\n10.5,20,1210,40,a b\n",
        "TEXT;X;Y;Width;Height\na b;10,5;20;1199,5;20\n",
        "Boxes of page 1;;\n\nx0;y0;x1;y1;text\n;;;;\n10,5;20;1.210,00;40;a b\n",
        "sep=|\nx1|y1|x2|y2|text\n10.5|20|1 210|40|a b",
        'left (px)\ttop (px)\tright (px)\tbottom (px)\ttext\n"10.5"\t"20"\t"1,210"\t"40"\t"a b"\n',
        'bbox,text\n"[10.5, 20, 1210, 40]",a b\n',
        '[{"box": [10.5, 20, 1210, 40], "text": "a b"}]',
        '{"width": 2000, "boxes": [{"xmin": 10.5, "ymin": 20, "xmax": 1210, "ymax": 40, "text": "a b"}]}',
        '{"left": [10.5], "top": [20], "width": [1199.5], "height": [20], "text": ["a b"]}',
        '{"x0": 10.5, "y0": 700, "x1": 1210, "y1": 720, "top": 20, "bottom": 40, "text": "a b"}\n',
    ],
)
def test_tables_as_programs_and_people_write_them(content):
    assert boxes(content) == [((10.5, 20, 1210, 40), "a b")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x;y;w;h\n1;2;1.234;4", "input:2: w '1.234' may be a fraction or a thousand"),
        ("x,y,w,h\n1,2,3,4\n1,2,n/a,4", "input:3: w should be a number"),
        ("x,y,w,h,text\n1,2,3,4,a, b", "input:2: this row has 6 cells"),
        ('x,y,w,h,text\n1,2,3,4,"a\n1,2,3,4,b\n', "input:2: .* quote is not closed"),
        ("left,top,right,bottom\n9,2,3,4", "ends before it begins"),
        ("id,x,y,w,h\na,1,2,30,4\na,1,9,30,4", "input:3: the id 'a' stands twice"),
        ("x,y,w,h,x\n1,2,3,4,5", "two columns are called 'x'"),
        ("1,2,3,4,word\n", "needs a header"),
        ("left,top,size\n1,2,3", "name the columns"),
        ('[{"box": [1, 2, 3]}]', "box 1: a box should be four numbers"),
        ('[{"box": [1, 2, 3, 4]},\n]', "input:2:1: malformed JSON"),
        ("a 1 2 3 4 0\nb 1 2 three 4 0\n", "input:2: expected `CHARACTER left"),
        ("CORNER_ONE_RC = 1 2\n", "input:1: this record has no CORNER_TWO_RC"),
    ],
)
def test_what_is_wrong_or_doubtful_is_named(content, cause):
    with pytest.raises(DocgramError, match=cause):
        read(content)


def test_a_row_of_sums_is_no_box():
    rows = "text,left,top,right,bottom\na b,1,2,30,4\nc d,1,6,30,8\nTotal,"
    assert len(boxes(rows + "2,8,60,12")) == 2
    assert len(boxes(rows + "1,10,30,12")) == 3


def test_shares_of_the_page_are_scaled():
    assert boxes("x,y,w,h,page_width,page_height\n0.25,0.5,0.5,0.125,200,400") == [((50, 200, 150, 250), "")]


def test_a_table_is_truth_if_it_names_regions():
    rows = [
        "0,1,heading,0,0,50,9,A title",
        "0,2,,0,20,90,9,one two",
        "0,2,,0,30,90,9,three",
        "1,1,,0,0,9,9,x y",
    ]
    first, second = read("\n".join(["page,region,type,x,y,w,h,text", *rows])).pages
    assert regions(first) == [("heading", ["p1l1"]), ("paragraph", ["p1l2", "p1l3"])]
    assert second.number == 2


def test_words_and_characters_become_lines():
    words = [
        {"box": [x, y, x + 30, y + 10], "text": t}
        for x, y, t in [(35, 0, "two"), (0, 15, "end"), (0, 1, "one")]
    ]
    assert [text for _, text in boxes(json.dumps(words))] == ["one two", "end"]
    letters = [
        {"box": [x, 0, x + 7, 10], "text": text} for x, text in zip([0, 8, 22, 30], "itis", strict=True)
    ]
    assert boxes(json.dumps(letters)) == [((0, 0, 37, 10), "it is")]
    hebrew = [{"box": [x, 0, x + 30, 10], "text": text} for x, text in [(0, "עולם"), (35, "שלום")]]
    assert boxes(json.dumps(hebrew))[0][1] == "שלום עולם"


@given(st.randoms(use_true_random=False), st.floats(-0.01, 0.01))
def test_lines_do_not_cross_a_gutter_as_narrow_as_their_height(random, slope):
    lines = []
    for start in (0, 310):
        for row in range(8):
            edges = [start, *sorted(random.sample(range(start + 20, start + 300, 20), 5)), start + 304]
            spans = [(left, right - 4, 13 * row + slope * left) for left, right in pairwise(edges)]
            lines.append([Box("", (left, top, right, top + 10), "word") for left, right, top in spans])
    words = [word for line in lines for word in line]
    random.shuffle(words)
    assert set(map(tuple, group_words(words))) == set(map(tuple, lines))


def test_the_marks_of_a_list_stay_with_their_items():
    rows = [
        [Box("", (0, y, 10, y + 10), "1."), Box("", (22, y, 200, y + 10), "item")] for y in range(0, 99, 13)
    ]
    assert group_words([box for row in rows for box in row]) == rows


def test_tesseract_tsv():
    page = sample("words.tsv").pages[0]
    assert (page.width, page.height, texts(page)) == (1600, 1800, {"p1l1": '"Lunch"', "p1l2": "Zoé reads,"})
    assert regions(page) == [("paragraph", ["p1l1"]), ("paragraph", ["p1l2"])]
    assert page.boxes[1].parts[1].attributes == {"ocr-confidence": "0.45"}


def test_a_box_file_counts_from_the_bottom_of_its_scan(tmp_path):
    (tmp_path / "a.box").write_bytes((SAMPLES / "letters.box").read_bytes())
    Image.new("L", (80, 110)).save(tmp_path / "a.png")
    first, second = read_document(tmp_path / "a.box").pages
    assert [(box.rect, box.text) for box in first.boxes] == [
        ((10, 10, 60, 30), "Zoé <"),
        ((10, 40, 22, 63), "1,"),
    ]
    assert second.boxes[0].text == "x"


def test_uw3_lines_are_truth_by_their_zones():
    page = sample("A001LINE.BOX").pages[0]
    assert regions(page) == [("paragraph", ["z001_1", "z001_2"]), ("paragraph", ["z002_1"])]
    assert (page.boxes[0].rect, page.image) == ((120, 340, 1180, 380), "A001BIN.TIF")


def test_uw3_words_are_joined_into_lines():
    record = (
        "BBBBB\nZONE_ID = 1\nLINE_ID = 1\nWORD_ID = {0}\nCORNER_ONE_RC = {0}0 5\nCORNER_TWO_RC = {0}8 9\n"
    )
    (line,) = read(record.format(1) + record.format(2)).pages[0].boxes
    assert (line.rect, len(line.parts)) == ((10, 5, 28, 9), 2)

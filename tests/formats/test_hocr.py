import pytest
from lxml import etree

from docgram.errors import DocgramError
from docgram.write import write_document
from tests.formats.helpers import SAMPLES, read, regions, restructure, sample, texts, through

HTML = (SAMPLES / "tesseract.hocr").read_text("utf-8")


def line(inside, title="bbox 0 0 90 10"):
    return (
        read(f"<div class='ocr_page'><span class='ocr_line' title='{title}'>{inside}</span></div>")
        .pages[0]
        .boxes[0]
    )


def word(text):
    return f"<span class='ocrx_word' title='bbox 0 0 9 9'>{text}</span>"


def test_reading():
    first, second = sample("tesseract.hocr").pages
    assert regions(first) == [("heading", ["a"]), ("paragraph", ["b", "c", "d"]), ("paragraph", ["e"])]
    assert texts(first) == {"a": "Lunch", "b": "Zoé reads", "c": "fish & chips", "d": "at noon.", "e": "12"}
    assert (first.image, first.boxes[0].bold, first.boxes[1].baseline) == (
        "a; leaf.png",
        True,
        (50, 116, 550, 117),
    )
    assert [box.text for box in second.boxes] == ["The end"], "words without a line are grouped"


def test_the_habits_of_engines():
    letters = "\n <span class='ocrx_cinfo'>a</span>\n <span class='ocrx_cinfo'>b</span>"
    choices = (
        "<span class='ocrx_cinfo' id='lstm_choices_1'><span class='ocrx_cinfo' id='choice_1'>x</span></span>"
    )
    assert line(word(letters + choices) + word("c")).text == "ab c"
    assert line("\n".join(map(word, ["ab", ",", " ", "c"])), "bbox 0 0 90 10, cuts 1 2").text == "ab, c"
    assert line("A" + word("b") + "&nbsp;c").text == "Ab\xa0c"
    assert line("a", "bbox 0 0 90 10; baseline nan 0").baseline == ()


def test_files_joined_with_cat_keep_all_their_pages():
    assert [len(page.boxes) for page in read(HTML + HTML).pages] == [5, 1, 5, 1]


def test_text_without_a_box_is_not_dropped_in_silence(caplog):
    read(HTML.replace("<table", "stray <table"))
    assert "text outside any box" in caplog.text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HTML[: HTML.index("at noon")], "cut short"),
        ("<html><body><p>Hello</p></body></html>", "not hOCR"),
        (HTML.replace("bbox 50 160 300 180", "bbox 50 160 300"), "input:21: .* 4 numbers"),
    ],
)
def test_refusals(content, cause):
    with pytest.raises(DocgramError, match=cause):
        read(content)


def test_writing_back_changes_the_structure_and_keeps_the_rest():
    document = sample("tesseract.hocr")
    restructure(document.pages[0], "footer d c", "paragraph e", "title a", "paragraph b")
    data = write_document(document, "hocr")
    page = read(data).pages[0]
    assert regions(page) == [
        ("footer", ["d", "c"]),
        ("paragraph", ["e"]),
        ("title", ["a"]),
        ("paragraph", ["b"]),
    ]
    assert texts(page) == texts(document.pages[0])
    root = etree.fromstring(data)
    elements = {element.get("id"): element for element in root.iter("*")}
    assert elements["w2"].get("title") == "bbox 220 100 550 120; x_wconf 45"
    assert (elements["a"].getparent(), elements["e"].getparent()) == (elements["head"], elements["cell"])
    assert elements["d"].getparent().get("lang") == "fr" and "rule" in elements and "area" not in elements
    described = {meta.get("name"): meta.get("content") for meta in root.iter("{*}meta")}
    assert described["DC.title"] == "Menus" and "ocr_footer" in described["ocr-capabilities"].split()


def test_another_format_keeps_its_words_order_and_figures():
    before = sample("transkribus.xml").pages[0]
    after = through(sample("transkribus.xml"), "hocr").pages[0]
    assert regions(after) == regions(before) and not after.trees[0].root.regions()[-1].ordered
    assert [(part.id, part.text) for part in after.boxes[1].parts] == [("w1", "Zoé"), ("w2", "reads")]
    assert [graphic.kind for graphic in after.graphics] == ["table", "rule"]

"""From a PDF's glyphs to lines, rules, figures and tables."""

import pytest

from docgram.errors import DocgramError
from docgram.model.source import Source
from docgram.read import read_source
from tests.pdf.builder import paragraph, pdf, text


def page_of(content, keys=""):
    return read_source(Source("t.pdf", pdf([content], page_keys=keys))).pages[0]


def texts(content, keys=""):
    return [box.text for box in page_of(content, keys).boxes]


def test_lines_never_join_across_a_gutter_even_when_drawn_row_by_row():
    left, right = "words of the left column end here", "and those on the right begin"
    content = "".join(text(72, 100 + 12 * row, left) + text(222, 100 + 12 * row, right) for row in range(8))
    assert sorted(texts(content)) == [right] * 8 + [left] * 8


def test_a_line_has_its_font_and_stays_whole_across_a_script():
    [line] = page_of(
        text(72, 100, "Bold area", "B", 12) + text(122.5, 95, "2", "B", 8) + text(130, 100, "ends", "B", 12)
    ).boxes
    assert (line.text, line.font, line.size, line.bold) == ("Bold area2 ends", "Times-Bold", 12, True)


def test_a_heading_does_not_join_the_short_line_above_it():
    assert texts(text(72, 100, "end.") + text(74, 114, "2. Next part", "B", 12)) == ["end.", "2. Next part"]


def test_text_drawn_twice_is_read_once_and_an_ocr_layer_is_read():
    assert texts(text(72, 100, "Shadow") + text(300, 300, "hidden", mode=3) + text(72.3, 100, "Shadow")) == [
        "Shadow",
        "hidden",
    ]


@pytest.mark.parametrize("angle", [90, 180, 270])
def test_a_rotated_page_is_read_upright(angle):
    content = paragraph(72, 100, 3)
    assert [b.rect for b in page_of(content, f"/Rotate {angle}").boxes] == [
        pytest.approx(b.rect, abs=0.02) for b in page_of(content).boxes
    ]


def test_what_the_crop_box_hides_is_left_out():
    page = page_of(text(72, 100, "shown") + text(72, 700, "cropped"), "/CropBox[50 400 612 792]")
    assert [(box.text, round(box.rect[0])) for box in page.boxes] == [("shown", 23)]


def test_a_clipped_curve_makes_a_figure_no_larger_than_its_frame():
    plot = "q 100 300 200 150 re W n 100 -500 m 200 1500 l 300 -500 l S Q\n"
    page = page_of(paragraph(72, 100, 3) + plot + text(150, 400, "peak", size=7))
    assert [(g.kind, tuple(map(round, g.rect))) for g in page.graphics] == [("figure", (100, 342, 300, 492))]
    assert [box.text for box in page.boxes if "within" in box.attributes] == ["peak"]


def test_a_page_without_text_is_named_and_a_file_without_any_is_refused(caplog):
    read_source(Source("t.pdf", pdf([text(72, 100, "words"), ""])))
    assert "page 2 has no text" in caplog.text
    with pytest.raises(DocgramError, match="no page has text"):
        page_of("")
    with pytest.raises(DocgramError, match="damaged or cut short"):
        read_source(Source("t.pdf", pdf([""])[:60]))

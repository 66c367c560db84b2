"""Text leaves the Markdown only on strong evidence."""

import pytest

import docgram as api
from docgram.model.page import Box, Document, Page
from docgram.model.tree import Node, Tree
from tests.pdf.builder import paragraph, pdf, report, text

NAMES = ("Apples", "Pears", "Plums", "Quinces")


def predicted(kind, words, top, size=10):
    return Node("Par", [Box(words, (50, top, 300, top + size), words, size=size)], kind, confidence=0.99)


def kept(*pages):
    """What is left of the given regions, each page of which also has a body."""
    roots = [
        Node("Page", [*(predicted("paragraph", "Body.", top) for top in (300, 350, 400)), *regions])
        for regions in pages
    ]
    made = [Page(at, 600, 800, root.boxes(), trees=[Tree(root)]) for at, root in enumerate(roots, 1)]
    lines = api.write(Document("t.pdf", made, "pdf"), "text").decode().splitlines()
    return [line for line in lines if line not in ("", "Body.")]


def test_a_guess_alone_drops_nothing_but_a_page_number():
    page = [predicted("header", "Annual report", 30), predicted("footer", "Photo by Ann", 750)]
    assert kept([*page, predicted("page-number", "- 7 -", 780)]) == ["Annual report", "Photo by Ann"]


def test_pages_of_one_equal_line_keep_it():
    assert api.write(api.parse(pdf([text(72, 60, "Left blank.")] * 4)), "text").count(b"Left blank.") == 4


def test_the_title_stays_where_its_smaller_copies_go():
    pages = [[predicted("header", "Annual report", 30, size)] for size in (16, 9, 9)]
    assert kept(*pages) == ["Annual report"]


def test_captions_at_the_foot_stay_though_they_count_the_pages():
    captions = [f"Figure {number}" for number in range(1, 5)]
    assert kept(*([predicted("footer", caption, 750)] for caption in captions)) == captions


def test_running_heads_that_change_go_with_their_page_numbers():
    assert kept(*([predicted("header", f"{name} {at + 12}", 30)] for at, name in enumerate(NAMES))) == []
    pages = [
        [predicted("header", name, 30), predicted("page-number", str(at), 30)]
        for at, name in enumerate(NAMES)
    ]
    assert kept([], *pages) == []
    assert kept([], *(page[:1] for page in pages)) == [*NAMES]


def test_what_the_model_missed_goes_only_if_it_repeats_at_the_edge():
    assert kept(*[[predicted("paragraph", "Printed by us.", 770)]] * 3) == []
    assert kept(*[[predicted("paragraph", "Yes.", 600)]] * 3) == ["Yes."] * 3
    totals = ["Total 17.", "Total 4.", "Total 90."]
    assert kept(*([predicted("paragraph", total, 770)] for total in totals)) == totals


def test_stamps_and_watermarks_go_unless_all_is_kept(docgram, tmp_path):
    stamp = "BT /R 8 Tf 0 1 -1 0 30 300 Tm (Downloaded from the library) Tj ET\n"
    watermark = "0.8 g BT /B 70 Tf 0.7 0.7 -0.7 0.7 200 300 Tm (DRAFT) Tj ET\n"
    (tmp_path / "t.pdf").write_bytes(pdf([page + stamp + watermark for page in report(3)[0]]))
    arguments = "parse", tmp_path / "t.pdf", "-f", "markdown"
    dropped, whole = docgram(*arguments).stdout, docgram(*arguments, "--furniture", "keep").stdout
    for words in "Downloaded from the library", "DRAFT", "Annual report of the survey":
        assert (dropped.count(words), whole.count(words)) == (0, 3)
    assert "Downloaded" in api.write(api.parse(pdf([paragraph(72, 100, 9) + stamp])), "text").decode()


@pytest.mark.parametrize(
    ("first", "words"), [(2011, "the hall was built anew"), (1, "The hall was built anew")]
)
def test_years_and_the_numbers_of_rows_are_no_line_numbers(first, words):
    rows = "".join(
        text(72, 100 + 14 * row, str(first + row)) + text(140, 100 + 14 * row, words) for row in range(9)
    )
    result = api.write(api.parse(pdf([rows])), "text").decode().split()
    assert all(str(first + row) in result for row in range(9))


def test_a_title_that_runs_on_over_the_pages_stays_once():
    pages = [[predicted("heading", "Data sheet", 30, 16)] for _ in range(3)]
    assert kept(*pages) == ["Data sheet"]

"""A handbook that Chromium prints with tags: as truth, as evidence, and read without them."""

import io
import json

import pikepdf
import pytest
from markdown_it import MarkdownIt
from PIL import Image

import docgram as api
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.pipeline.repairs import _choose_title
from tests.pdf.builder import paragraph, pdf, text

PROSE = (
    "The keeper walks along the wall each morning and notes the height of the water in a small book, "
    "which goes to the office at the end of the month together with the readings of the two gauges. "
)
HANDBOOK = f"""<!DOCTYPE html><meta charset=utf-8>
<style>
  @page {{size: A4; margin: 2.5cm}} body {{font: 11pt/1.25 'Liberation Sans'}}
  pre {{font: 10pt 'Liberation Mono'}} blockquote {{font-style: italic}} h2.next {{break-before: page}}
</style>
<h1>Keeping the Weir</h1>
<h2>Daily rounds</h2><p>{PROSE * 2}</p>
<p>Take what the <a href="https://example.org/a_(b)">list of tools</a> names, and
<a href="javascript:alert(1)">nothing else</a>, when you leave the house in the morning:</p>
<ul><li>A long rake<ul><li>with a spare head</li><li>with a rope</li></ul></li><li>A lamp</li></ul>
<h3>The gauges</h3><p>{PROSE}</p>
<ol type=a><li>Read the upper gauge.</li><li>Read the lower gauge.</li></ol>
<p>{PROSE}</p>
<pre>def head(upper, lower):
    if upper > lower:
        return upper - lower

    return 0</pre>
<p>{PROSE}</p>
<h2 class=next>Floods</h2><p>{PROSE * 2}</p>
<blockquote><p>{PROSE}</p></blockquote>
<p>{PROSE}</p>
<svg width=400 height=150><rect width=400 height=150 rx=9 fill="#00f"/><circle cx=70 cy=70 r=30 /></svg>
<p style="font-size: 9pt">Figure 1: The weir in spring.</p>
<p>{PROSE * 2}</p>
"""


@pytest.fixture(scope="module")
def handbook(browser, tmp_path_factory):
    tab, path = browser.new_page(), tmp_path_factory.mktemp("tagged") / "handbook.pdf"
    tab.set_content(HANDBOOK)
    path.write_bytes(tab.pdf(tagged=True, outline=True, prefer_css_page_size=True))
    return path


@pytest.fixture(scope="module")
def model():
    return api.load()


@pytest.fixture(scope="module", params=[False, True], ids=["without tags", "with tags"])
def parsed(handbook, model, request):
    return model.parse(handbook, tags=request.param)


def test_lists_code_quotations_and_links_reach_the_markdown(parsed):
    markdown = api.write(parsed, "markdown").decode()
    assert "- A long rake\n\n    - with a spare head\n\n    - with a rope\n\n- A lamp" in markdown
    assert "- a. Read the upper gauge.\n\n- b. Read the lower gauge." in markdown
    assert f"```\n{HANDBOOK.split('<pre>')[1].split('</pre>')[0]}\n```" in markdown
    html = MarkdownIt().render(markdown)
    assert html.count("<blockquote>") == 1
    assert '<a href="https://example.org/a_%28b%29">list of tools</a>' in html
    assert "nothing else" in markdown and "javascript" not in markdown


def test_blocks_know_their_sections_and_pages(parsed):
    blocks = api.blocks(parsed)
    [rope], [figure] = ([b for b in blocks if words in b.text] for words in ("with a rope", "in spring"))
    assert (rope.kind, rope.section) == ("list-item", ["Keeping the Weir", "Daily rounds"])
    assert (figure.kind, figure.section[1:]) == ("figure", ["Floods"])
    assert (rope.places[0].page, figure.places[0].page) == (1, 2)
    assert next(b.section[1:] for b in blocks if b.kind == "code") == ["Daily rounds", "The gauges"]
    rows = [json.loads(row) for row in api.write(parsed, "blocks").splitlines()]
    assert [(row["kind"], row["markdown"]) for row in rows] == [(b.kind, b.markdown) for b in blocks]
    assert list(rows[0]) == ["kind", "text", "markdown", "section", "places", "confidence"]


@pytest.mark.parametrize("format", ["xml", "json"])
def test_a_stored_result_gives_the_same_markdown(parsed, format):
    assert api.write(api.read(api.write(parsed, format)), "markdown") == api.write(parsed, "markdown")


def test_figures_are_written_and_referred_to_from_the_result(docgram, handbook, tmp_path):
    options = "-f", "markdown", "--page-marks", "--figures", tmp_path / "all figures"
    docgram("parse", handbook, *options, "-o", tmp_path / "out/handbook.md")
    markdown = (tmp_path / "out/handbook.md").read_text()
    assert "(../all%20figures/handbook/p2-figure1.png)\n\nFigure 1: The weir in spring." in markdown
    assert markdown.startswith("<!-- page 1 -->") and "<!-- page 2 -->\n\n## Floods" in markdown
    with Image.open(tmp_path / "all figures/handbook/p2-figure1.png") as image:
        assert image.getpixel((image.width // 2, image.height // 2)) == (0, 0, 255)
        assert image.width / image.height == pytest.approx(400 / 150, abs=0.1)


@pytest.mark.parametrize("option", [["--page-marks"], ["--figures", "pictures"]])
def test_options_for_markdown_are_refused_elsewhere(docgram, handbook, option):
    assert option[0] in docgram("parse", handbook, "-f", "page", *option, status=2).stderr


def test_tags_are_truth_for_boxes_and_training(docgram, handbook, tmp_path):
    docgram("boxes", handbook, "-o", f"{tmp_path}/")
    truth = api.read(tmp_path / "handbook.xml")
    regions = truth.pages[0].trees[0].root.regions()
    items = [(r.boxes()[0].text, r.attributes["level"]) for r in regions if r.type == "list-item"]
    assert items[:2] == [("A long rake", "1"), ("with a spare head", "2")]
    assert [heading.level for heading in truth.outline] == [1, 2, 3, 2]
    docgram("train", "layout", handbook, "--rounds", 2, "-o", tmp_path / "own.model")
    found = api.load(tmp_path / "own.model").parse(handbook, tags=False).pages[0].trees[0].root.regions()
    assert sum(region.type == "list-item" for region in found) == len(items)


def test_tags_that_the_page_contradicts_are_no_evidence(handbook, model):
    with pikepdf.open(handbook) as file:
        file.Root.StructTreeRoot.K.S = pikepdf.Name.Caption  # all of it, as one block
        del file.Root.Outlines
        file.save(wrong := io.BytesIO())
    with_tags, without = (model.parse(wrong.getvalue(), tags=tags) for tags in (True, False))
    assert api.write(with_tags, "markdown") == api.write(without, "markdown")


def test_a_bookmark_makes_a_heading_of_a_doubtful_line(model):
    line = "Sources of error are many."
    content = paragraph(72, 100, 9) + text(72, 220, line) + paragraph(72, 244, 9, 20)
    data = pdf([content], [(line, 0)])
    assert [heading.text for heading in model.parse(data).outline] == [line]
    assert not model.parse(data, tags=False).outline


def test_the_largest_type_on_the_first_page_is_the_title():
    lines = {"A journal": (12, "title"), "The true title": (20, "heading"), "Methods": (12, "heading")}
    root = Node(
        "Page", [Node("Par", [Box(t, (0, 0, 9, 9), t, size=size)], kind) for t, (size, kind) in lines.items()]
    )
    _choose_title(root)
    assert [region.type for region in root.regions()] == ["heading", "title", "heading"]


def test_a_list_on_ruled_paper_is_no_table(model):
    rules = "".join(f"60 {y} 500 0.7 re f\n" for y in range(500, 720, 13))
    rows = (
        text(72, 100 + 40 * at, "\267", "S", 14)
        + text(90, 100 + 40 * at, PROSE[at * 9 : 70 + at * 9], size=14)
        + text(90, 117 + 40 * at, "and so it ends.", size=14)
        for at in range(4)
    )  # fmt: skip
    kinds = [block.kind for block in api.blocks(model.parse(pdf([rules + "".join(rows)])))]
    assert kinds == ["list-item"] * 4

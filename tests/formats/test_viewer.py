"""The viewer, in real Chromium."""

import shutil

import pytest
from PIL import Image
from playwright.sync_api import expect

import docgram as api
from docgram.write import write_document
from tests.formats.helpers import SAMPLES, restructure, rich_document, sample
from tests.formats.test_groups import catalogue, dictionary

expect.set_options(timeout=60_000)


@pytest.fixture
def view(browser, tmp_path):
    """Opens a view. It must raise no error, and fetch nothing but its own file."""
    tab, trouble = browser.new_context(offline=True, viewport={"width": 1400, "height": 900}).new_page(), []
    tab.on("pageerror", lambda error: trouble.append(error))
    tab.on("console", lambda message: trouble.append(message.text))
    tab.on("request", lambda request: request.url.endswith("/view.html") or trouble.append(request.url))

    def open_view(content):
        (tmp_path / "view.html").write_bytes(
            content if isinstance(content, bytes) else api.write(content, "html")
        )
        tab.goto((tmp_path / "view.html").as_uri())
        return tab

    yield open_view
    tab.context.close()
    assert not trouble


def test_hovering_links_the_page_the_tree_and_the_text(view):
    tab = view(sample("transkribus.xml"))
    tab.locator(".text").get_by_text("fish & chips").hover()
    expect(tab.locator("svg .lit")).to_have_attribute("y", "130")
    expect(tab.locator(".tree .lit")).to_have_text("Par paragraph")
    tab.locator("svg .line").first.hover()
    expect(tab.locator(".text .lit")).to_have_text("Lunch")
    tab.locator(".tree summary", has_text="marginalia").hover()
    expect(tab.locator("svg .lit")).to_have_attribute("x", "560")


def test_order_doubt_and_alternatives(view):
    tab = view(rich_document())
    expect(tab.locator("svg .tag")).to_have_text(["1 heading", "2 paragraph"])
    expect(tab.locator("svg .order")).to_have_attribute("points", "100,50 100,107")
    expect(tab.locator("article.doubtful > small")).to_have_text("2 paragraph 0.40")
    expect(tab.locator("#readings option")).to_have_text(["Reading 1 of 2", "Reading 2 of 2, cost +2.50"])
    expect(tab.locator(".text .italic")).to_have_text("Let")
    tab.select_option("#readings", index=1)
    expect(tab.locator("article.differs div")).to_have_count(2)


def test_groups_show_in_the_page_and_in_the_text(view):
    tab = view(catalogue())
    expect(tab.locator("svg .name")).to_have_text(["Col", "Entry", "Price table", "Entry", "Table"])
    expect(tab.locator(".text .named .named .named article > small")).to_have_text(["3 low", "4 high"])
    expect(view(dictionary()).locator("svg .region")).to_have_count(7)


def test_formulas_are_typeset(view):
    tab = view(api.parse(SAMPLES.parents[2] / "examples/paper.pdf"))
    expect(tab.locator("svg image")).to_have_count(1)  # a PDF is its own scan
    above, below = (part.bounding_box() for part in tab.locator("math mfrac").first.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]
    assert abs(above["x"] + above["width"] / 2 - below["x"] - below["width"] / 2) < 3


def test_page_text_stays_text(view):
    text = "</script><b id=made>&amp;</b><!-- {title} \u2028"
    document = sample("lines.csv")
    document.name = document.pages[0].boxes[0].text = text
    restructure(document.pages[0], "<i>type</i> a b c d")
    tab = view(document)
    assert tab.locator("article div").first.text_content() == text
    expect(tab.locator("#made, i")).to_have_count(0)


def test_turning_pages_and_showing_the_scan(view, tmp_path):
    Image.new("L", (300, 400), 200).save(tmp_path / "leaf.png")
    tab = view(api.read(shutil.copy(SAMPLES / "abbyy.xml", tmp_path)))
    scan = tab.locator("svg image").get_attribute("href")
    size = (
        "async (src) => { const i = new Image(); i.src = src; await i.decode(); return [i.width, i.height]; }"
    )
    assert tab.evaluate(size, scan) == [300, 400]
    tab.keyboard.press("ArrowRight")
    expect(tab.locator("article div")).to_have_text(["End"])


def test_eval_shows_the_labels_of_lines(view, docgram, tmp_path):
    document = sample("lines.csv")
    restructure(document.pages[0], "motto a", "paragraph b c d")
    (tmp_path / "truth.xml").write_bytes(write_document(document, "page"))
    document.pages[0].boxes[0].attributes["type"] = "heading"
    (tmp_path / "found.xml").write_bytes(write_document(document, "page"))
    docgram("eval", "truth.xml", "-m", "labels", "--predicted", "found.xml", "--html", "a.html", cwd=tmp_path)
    tab = view((tmp_path / "a.html").read_bytes())
    expect(tab.locator("#views option")).to_have_text("0.75 truth.xml")
    expect(tab.locator("article.differs > small")).to_have_text("1 heading")


def test_eval_shows_the_worst_page_first(view, docgram, tmp_path):
    for folder in ("truth", "found"):
        (tmp_path / folder).mkdir()
        for name in "ab":
            document = sample("lines.csv")
            is_wrong = (folder, name) == ("found", "b")
            restructure(
                document.pages[0],
                "heading a",
                *["paragraph b c d"] * (not is_wrong),
                *["paragraph b", "paragraph c d"] * is_wrong,
            )
            (tmp_path / folder / f"{name}.xml").write_bytes(write_document(document, "page"))
    docgram("eval", "truth", "--predicted", "found", "--html", "errors.html", cwd=tmp_path)
    tab = view((tmp_path / "errors.html").read_bytes())
    expect(tab.locator("#views option")).to_have_text(["0.40 truth/b.xml", "1.00 truth/a.xml"])
    truth, result = tab.locator(".picture").all()
    expect(truth.locator(".differs")).to_have_count(1)
    expect(result.locator(".differs")).to_have_count(2)
    assert (
        "names an input" in docgram("eval", "truth", "--html", "truth/a.xml", cwd=tmp_path, status=2).stderr
    )


def test_the_wheel_and_the_keys_zoom_and_dragging_pans(view):
    tab = view(sample("transkribus.xml"))
    line = tab.locator("svg .line").last
    before = line.bounding_box()
    tab.mouse.move(before["x"], before["y"])
    tab.keyboard.down("Control")
    for _ in range(4):
        tab.mouse.wheel(0, -100)
    tab.keyboard.up("Control")
    tab.wait_for_function("() => document.body.style.getPropertyValue('--zoom') > 1.2")
    for _ in range(4):
        tab.keyboard.press("+")
    zoomed = line.bounding_box()
    assert zoomed["width"] > 3 * before["width"]
    tab.mouse.move(300, 400)
    tab.mouse.down()
    tab.mouse.move(240, 400, steps=3)
    tab.mouse.up()
    assert line.bounding_box()["x"] < zoomed["x"] - 30
    tab.get_by_text("Fit").click()
    assert abs(line.bounding_box()["width"] - before["width"]) < 2

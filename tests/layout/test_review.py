"""The loop of review, correction and training, in real Chromium."""

import json
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import docgram as api
from examples.collection import catalogue_page

expect.set_options(timeout=60_000)


def regions(page):
    return [(region.type, [box.id for box in region.boxes()]) for region in page.trees[0].root.regions()]


@pytest.fixture(scope="module")
def review(catalogue, docgram, tmp_path_factory):
    """Of four pages, three are shown. The model parses them right, but for the one of another kind."""
    folder = tmp_path_factory.mktemp("review")
    pages = {f"page-{n}": replace(catalogue_page(n), trees=[]) for n in (31, 32, 33)}
    cells = [
        api.Box(f"c{y}{x}", (90 + 300 * x, 90 + 60 * y, 250 + 300 * x, 120 + 60 * y), f"<b>{y}&{x}")
        for y in range(4)
        for x in range(3)
    ]
    pages["odd"] = api.Page(1, 1000, 500, cells)
    for name, page in pages.items():
        (folder / f"{name}.hocr").write_bytes(api.write(api.Document(name, [page]), "hocr"))
    docgram("review", folder, "-m", catalogue / "m.model", "--count", 3, "-o", folder / "review.html")
    return folder / "review.html"


class Reviewer:
    def __init__(self, context, path):
        self.context, self.path, self.trouble = context, path, []
        self.open()

    def open(self):
        self.tab = tab = self.context.new_page()
        tab.on("pageerror", lambda error: self.trouble.append(error))
        tab.on("console", lambda message: self.trouble.append(message.text))
        tab.goto(self.path.as_uri())

    def click(self, line, *modifiers):
        self.tab.locator(f'[data-id="{line}"]').click(modifiers=list(modifiers))

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)

    def truth(self):
        """Of the second page, which is shown from now on."""
        self.press("ArrowRight")
        return regions(catalogue_page(int(self.tab.locator("#name").inner_text().split("page-")[-1][:2])))

    def save(self):
        with self.tab.expect_download() as download:
            self.tab.locator("#save").click()
        assert download.value.suggested_filename == "review.xml"
        download.value.save_as(self.path.with_name("saved.xml"))
        return api.read(self.path.with_name("saved.xml")).pages


@pytest.fixture
def person(browser, review):
    context = browser.new_context(offline=True, viewport={"width": 1400, "height": 900})
    yield (reviewer := Reviewer(context, review))
    context.close()
    assert not reviewer.trouble


def test_the_least_sure_page_comes_first_and_only_checked_pages_are_saved(person):
    expect(person.tab.locator("#views option")).to_have_count(3)
    expect(person.tab.locator("#name")).to_contain_text("odd.hocr")
    person.tab.locator("#save").click()
    expect(person.tab.locator("#status")).to_contain_text("No page is checked")
    truth = person.truth()
    person.press("Enter")
    assert [regions(page) for page in person.save()] == [truth]


def test_retyping_splitting_merging_and_reordering_by_keys_with_undo(person):
    truth = person.truth()
    at, (_, lines) = next((at, own) for at, own in enumerate(truth) if len(own[1]) > 2)
    person.click(lines[0])
    person.press("ArrowDown", "s", "t")
    person.tab.keyboard.type("rumour")
    person.press("Enter", "[")
    assert regions(person.save()[0])[at : at + 2] == [("rumour", lines[1:]), ("lot", lines[:1])]
    person.press("]", "m")
    assert regions(person.save()[0]) == truth
    person.press("z", "x")
    assert regions(person.save()[0])[at + 1 : at + 3] == [("rumour", lines[1:2]), ("rumour", lines[2:])]
    person.press(*"zzzzzz")
    expect(person.tab.locator("#save")).to_have_text("Save 0 checked of 3")
    person.press("y")
    assert regions(person.save()[0])[at : at + 2] == [("lot", lines[:1]), ("lot", lines[1:])]


def test_grouping_dragging_and_retyping_by_mouse(person):
    truth, tab = person.truth(), person.tab
    person.click(truth[2][1][0])
    person.click(truth[3][1][0], "Shift")
    tab.fill("#group", "Entry")
    tab.locator('[data-do="group"]').click()
    items = tab.locator("#order > .item")
    items.nth(2).drag_to(items.first, target_position={"x": 30, "y": 2})
    person.click(truth[1][1][0])
    tab.locator('[data-type="note"]').click()
    [page] = person.save()
    assert regions(page)[:4] == [truth[2], truth[3], truth[0], ("note", truth[1][1])]
    assert [len(node.children) for node in page.trees[0].root.nodes() if node.label == "Entry"] == [2]


def test_one_click_takes_an_alternative(person):
    saved = []
    for reading in 1, 0:
        person.tab.locator(f'[data-reading="{reading}"]').click()
        saved.append(regions(person.save()[0]))
    assert saved[0] != saved[1]


def test_the_rows_and_columns_of_a_table_are_mended(person):
    def grid():
        [table] = person.save()[0].trees[0].root.children
        return [[" ".join(box.id for box in cell.boxes()) for cell in row.children] for row in table.children]

    for line in (f"c{y}{x}" for y in range(4) for x in range(3)):
        person.click(line, "Shift")
    person.tab.fill("#group", "Table")
    person.press("Enter")
    whole = [[f"c{y}{x}" for x in range(3)] for y in range(4)]
    assert grid() == whole
    person.click("c12")
    person.press("R", "C")
    assert grid()[0] == ["c00 c10", "c01 c02 c11 c12"]
    person.press("r", "c")
    assert grid() == whole
    person.press("j")
    assert grid()[1:3] == [["c10", "c11"], ["c20", "c21", "c12 c22"]]
    assert person.save()[0].boxes[0].text == "<b>0&0"


def test_closing_the_tab_loses_nothing_and_train_learns_the_corrections(person, docgram, tmp_path):
    for _ in range(2):
        for kind, lines in person.truth():
            if kind == "estimate":
                person.click(lines[0])
                person.tab.fill("#type", "price")
                person.press("Enter")
    person.tab.close()
    person.open()
    assert len(person.save()) == 2
    docgram("train", "layout", person.path.with_name("saved.xml"), "-o", tmp_path / "m", "--rounds", 2)
    (tmp_path / "new.xml").write_bytes(api.write(api.Document("new", [catalogue_page(40)])))
    found = json.loads(docgram("parse", tmp_path / "new.xml", "-m", tmp_path / "m", "-f", "json").stdout)
    assert json.dumps(found).count('"price"') >= 10 and '"estimate"' not in json.dumps(found)


def test_a_bad_file_is_named_and_the_others_are_still_shown(docgram, review, tmp_path):
    (tmp_path / "bad.xml").write_text("<PcGts>")
    done = docgram(
        "review", tmp_path / "bad.xml", review.with_name("odd.hocr"), "-o", tmp_path / "r.html", status=1
    )
    assert "bad.xml" in done.stderr and "odd.hocr" in (tmp_path / "r.html").read_text()
    assert (
        "layout or a table model" in docgram("review", review, "-m", "math", "-o", "x.html", status=2).stderr
    )

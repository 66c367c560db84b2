"""`train labels`, `parse -m labels`, `eval` and `info`, as a user runs them."""

import json
from dataclasses import replace

import pytest
from lxml import etree

from docgram.model.page import Document, Page
from docgram.read import read_document
from docgram.tasks import INFERENCES
from docgram.write import write_document
from tests.pdf.builder import pdf, report


@pytest.fixture(scope="module")
def folder(tmp_path_factory, docgram):
    folder = tmp_path_factory.mktemp("labels")
    (folder / "truth").mkdir()
    for shift in range(3):
        (folder / "truth" / f"report-{shift}.pdf").write_bytes(pdf(*report(4, shift)))
    (folder / "marked.pdf").write_bytes(pdf(*report(3, 5)))
    (folder / "new.pdf").write_bytes(pdf(report(3, 5)[0]))
    docgram("train", "labels", folder / "truth", "-o", folder / "m.model", "--all-templates")
    return folder


def headings(xml):
    return [(int(h.get("page")), h.get("text")) for h in etree.fromstring(xml).iter("heading")]


WANTED = [(page + 1, f"{at + 1} {title}") for at, (title, page) in enumerate(report(3, 5)[1])]


@pytest.mark.parametrize("inference", INFERENCES)
def test_bookmarks_teach_the_headings(docgram, folder, inference):
    xml = docgram(
        "parse", folder / "new.pdf", "-m", folder / "m.model", "--inference", inference, text=False
    ).stdout
    assert headings(xml) == WANTED
    assert all(0.3 < float(box.get("confidence")) <= 1 for box in etree.fromstring(xml).iter("box"))


@pytest.mark.parametrize("stack_on", ["predictions", "features"])
def test_the_papers_own_stack_is_stored_and_finds_the_headings(docgram, folder, tmp_path, stack_on):
    options = "--all-templates", "--levels", 1, "--conjoin", "bold", "--stack-on", stack_on
    docgram("train", "labels", folder / "truth", "-o", tmp_path / "m.model", *options)
    assert (
        headings(docgram("parse", folder / "new.pdf", "-m", tmp_path / "m.model", text=False).stdout)
        == WANTED
    )


def test_the_shipped_model_finds_the_furniture(docgram, folder):
    xml = docgram("parse", folder / "new.pdf", "-m", "labels", text=False).stdout
    types = {box.text: box.get("type") for box in etree.fromstring(xml).iter("box")}
    assert (types["Annual report of the survey"], types["2"]) == ("header", "page-number")
    assert headings(xml) == WANTED


def test_a_folder_of_pages_is_one_document(docgram, folder, tmp_path):
    document = read_document(folder / "new.pdf")
    (tmp_path / "in").mkdir()
    (tmp_path / "whole.xml").write_bytes(write_document(document, "xml"))
    for page, name in zip(document.pages, ("p9", "p10", "p11"), strict=True):
        single = Document("", [replace(page, number=1)])
        (tmp_path / "in" / f"{name}.xml").write_bytes(write_document(single, "xml"))
    (tmp_path / "in" / "p12.xml").write_text("<docgram>")
    done = docgram("parse", tmp_path / "in", "-m", "labels", "-o", f"{tmp_path}/out/", status=1)
    docgram("parse", tmp_path / "whole.xml", "-m", "labels", "-o", tmp_path / "result.xml")
    assert "p12.xml" in done.stderr and "3 done" in done.stderr
    for page, name in zip(read_document(tmp_path / "result.xml").pages, ("p9", "p10", "p11"), strict=True):
        single = read_document(tmp_path / "out" / f"{name}.xml")
        assert [box.attributes for box in single.pages[0].boxes] == [box.attributes for box in page.boxes]
        assert [h.text for h in single.outline] == [text for number, text in WANTED if number == page.number]


def test_eval_compares_every_way_and_scores_stored_results(docgram, folder, tmp_path):
    scores = json.loads(
        docgram("eval", folder / "marked.pdf", "-m", folder / "m.model", "--compare", "--json").stdout
    )
    assert {row["inference"] for row in scores["tables"]["Ways to infer"]} == {*INFERENCES, "upper bound"}
    assert scores["heading_f1"] == 1
    xml = docgram("parse", folder / "marked.pdf", "-m", folder / "m.model").stdout
    (tmp_path / "marked.xml").write_text(xml.replace('type="heading"', 'type="paragraph"', 3))
    stored = docgram("eval", folder / "marked.pdf", "-m", "labels", "--predicted", tmp_path, "--json")
    assert json.loads(stored.stdout)["heading_f1"] == pytest.approx(2 / 3, abs=1e-3)
    docgram("eval", folder / "truth", "-m", folder / "m.model", "--folds", 3, "--fail-under", "f1=0.9")


def test_info_shows_the_choice_of_templates(docgram):
    lines = docgram("info", "labels").stdout.splitlines()
    assert any("previous_line: LINE, preceding::LINE[1]" in line for line in lines)
    assert lines[-1].startswith("Dropped: ")


@pytest.mark.parametrize("learner", ["trees", "maxent"])
def test_one_page_a_page_without_lines_and_a_label_seen_once(docgram, folder, tmp_path, learner):
    page = read_document(folder / "new.pdf").pages[0]
    for box in page.boxes:
        box.attributes["type"] = "motto" if box.italic else "heading" if box.bold else "paragraph"
    empty = Page(2, 612, 792)
    for name, pages in ("one", [page]), ("two", [page, empty]), ("none", [empty]):
        (tmp_path / f"{name}.xml").write_bytes(write_document(Document("", pages), "xml"))
    docgram(
        "train",
        "labels",
        tmp_path / "one.xml",
        "-o",
        tmp_path / "m.model",
        "--learner",
        learner,
        "--inference",
        "none",
    )
    assert (
        docgram("parse", tmp_path / "two.xml", "-m", tmp_path / "m.model").stdout.count('type="motto"') == 1
    )
    for inference in "stacked", "gibbs-blocked", "chain":
        assert (
            "<page"
            in docgram("parse", tmp_path / "none.xml", "-m", "labels", "--inference", inference).stdout
        )


def test_truth_without_labels_is_refused(docgram, folder):
    done = docgram("train", "labels", folder / "new.pdf", "-o", folder / "x.model", status=1)
    assert "neither types nor bookmarks" in done.stderr and not (folder / "x.model").exists()

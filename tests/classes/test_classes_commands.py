import json
from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from PIL import Image, ImageDraw

from docgram.errors import DocgramError
from docgram.model.page import Box, Document, Graphic, Page
from docgram.read import read_document
from docgram.shipped import PACKAGE
from docgram.tasks.classes.samples import sample_of, tree_of
from docgram.tasks.classes.training import Settings, train
from docgram.tasks.classes.truth import labelled_files, labelled_pages
from docgram.write import write_document

KINDS = ("text", "columns", "plate")


def made_up_page(kind, seed=0):
    random = np.random.default_rng(seed)
    top, page = int(random.integers(60, 90)), Page(1, 600, 800)

    def column(left, right, start):
        return [(left, y, right, y + 12) for y in range(start, start + int(random.integers(250, 300)), 18)]

    rects = [(250, 30, 350, 42)]
    if kind == "columns":
        page.graphics = [Graphic("g", (50, 50, 550, 51), "rule"), Graphic("h", (299, top, 301, 420), "rule")]
        rects += column(50, 280, top) + column(320, 550, top)
    elif kind == "plate":
        page.graphics = [Graphic("g", (80, top, 520, 380))]
        rects += column(50, 550, 420)
    else:
        rects += column(50, 550, top)
    page.boxes = [Box(f"l{n}", rects[n]) for n in random.permutation(len(rects))]
    return page


def drawn(page):
    image = Image.new("L", (1200, 1600), 230)
    pen = ImageDraw.Draw(image)
    for left, top, right, bottom in (box.rect for box in page.boxes):
        for x in range(left, right - 5, 8):
            pen.ellipse((2 * x, 2 * top, 2 * x + 11, 2 * bottom), outline=20, width=3)
    for graphic in page.graphics:
        pen.rectangle([2 * side for side in graphic.rect], 40)
    return image


@pytest.mark.parametrize(
    ("kind", "notation"), [("text", "hs[T,T]"), ("columns", "hl[T,hL,vl[T,vL,T]]"), ("plate", "hs[T,I,T]")]
)
def test_boxes_and_bare_images_give_the_same_tree(kind, notation):
    page = made_up_page(kind)
    tree = tree_of(page)
    assert str(tree) == notation
    assert sorted(m for node in tree.postorder() for m in node.members) == list(
        range(len(page.boxes + page.graphics))
    )
    assert str(tree_of(Page(1, 1200, 1600, pixels=lambda: np.asarray(drawn(page))))) == notation


def test_empty_pages_have_a_tree():
    assert (
        str(tree_of(Page(1, 0, 0)))
        == str(tree_of(Page(1, 9, 9, pixels=lambda: np.zeros((9, 9), np.uint8))))
        == "T"
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("classes")
    for part, seeds in ("train", "abc"), ("dev", "de"):
        for kind in KINDS:
            (folder / part / kind).mkdir(parents=True)
            for seed in seeds:
                document = Document("", [made_up_page(kind, ord(seed))])
                (folder / part / kind / f"{seed}é x.xml").write_bytes(write_document(document, "xml"))
    return folder


def test_train_parse_and_eval(folder, docgram, tmp_path):
    model = tmp_path / "model"
    docgram("train", "classes", folder / "train", "-o", model)
    drawn(made_up_page("plate", 7)).save(tmp_path / "scan.png")
    result = etree.fromstring(docgram("parse", tmp_path / "scan.png", "-m", model, text=False).stdout)
    etree.XMLSchema(file=str(PACKAGE / "formats/docgram.xsd")).assertValid(result)
    page = result[0].attrib
    assert (page["class"], page["mxy"]) == ("plate", "hs[T,I,T]")
    assert page["nearest"].startswith("plate/") and float(page["confidence"]) > 0.7
    drawn(made_up_page("plate", 7)).save(tmp_path / "scan.pdf", resolution=150)
    assert 'mxy="hs[T,I,T]"' in docgram("parse", tmp_path / "scan.pdf", "-m", model).stdout
    docgram("parse", folder / "dev", "-m", model, "-o", f"{tmp_path}/found/")
    for way in ["--folds", 2], ["--predicted", tmp_path / "found"], []:
        report = json.loads(docgram("eval", folder / "dev", "-m", model, "--json", *way).stdout)
        assert report["accuracy"] == 1
    assert list(report["tables"]) == ["Error by class", "Confusion", "Learning curve"]
    assert "plate: 3 pages" in docgram("info", model).stdout


def test_expand_writes_training_input(folder, docgram, tmp_path):
    for run in "ab":
        docgram("expand", folder / "train", "-r", "pages", "-o", tmp_path / run)
    first, second = ([path.read_bytes() for path in sorted((tmp_path / run).rglob("*.xml"))] for run in "ab")
    assert first == second and len(first) == 9
    samples = [sample for _, _, sample in labelled_pages([str(tmp_path / "a")])]
    caption = next(sample for sample in samples if sample.rules == ("add-caption",))
    assert (str(caption.tree), caption.page_class, caption.cost, caption.origin) == (
        "hs[T,I,T,T]",
        "plate",
        10,
        "plate/aé x.xml",
    )
    classifier = train(samples, Settings("T -> I", select_rules=False))
    assert (len(classifier.origins), len(classifier.trees)) == (9, len(samples))
    assert "would replace it" in docgram("expand", tmp_path / "a", "-o", tmp_path / "a", status=1).stderr


def test_a_rule_that_misleads_is_dropped():
    samples = [
        sample_of(made_up_page(kind, n), kind, kind + "abcd"[n])
        for kind in ("text", "plate")
        for n in range(4)
    ]
    rules = "threshold 2\nbad: hs[T,T] -> hs[T,I,T] cost 1"
    assert train(samples, Settings(rules, False, False)).training["kept"]["text"] == ["bad"]
    assert train(samples, Settings(rules, True, False)).training["kept"]["text"] == []


@pytest.mark.parametrize(
    "data",
    [
        "train/text/aé x.xml\ttext\r\n\r\n".encode("utf-16"),
        "My pages;\n;\nCLASS;PATH\ntext;train\\text\\aé x.xml\n".encode("cp1252"),
        'sep=,\n"train/text/aé x.xml", text \n'.encode("utf-8-sig"),
        "Pages of 1901\n# a remark\ntrain/text/ae\u0301 x.xml\ttext".encode(),
    ],
)
def test_lists_as_people_save_them(folder, data):
    (folder / "list.CSV").write_bytes(data)
    [file] = labelled_files([str(folder / "list.CSV")])
    assert (Path(file.path), file.page_class) == (folder / "train/text/aé x.xml", "text")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gone.xml\ttext", r"list\.tsv:1: there is no file 'gone\.xml'"),
        ("train/text/aé x.xml\ta\ntrain/text/bé x.xml", "list.tsv:2: a row needs a path and a class"),
        ("train/text/aé x.xml\ta\ntrain/text/aé x.xml\tb", "listed as 'a' too"),
        ("train/text/aé x.xml\ta\ntrain/text/bé x.xml\tA", "is spelt 'a' elsewhere"),
        ("", "lists no pages"),
    ],
)
def test_faulty_lists(folder, text, message):
    (folder / "list.tsv").write_text(text)
    with pytest.raises(DocgramError, match=message):
        list(labelled_pages([str(folder / "list.tsv")]))


def test_region_types_play_no_part(shared):
    page = read_document(next((shared / "data/layout/books/train").glob("*.xml"))).pages[0]
    bare = Page(1, page.width, page.height, page.boxes, page.graphics)
    assert page.trees and tree_of(page) == tree_of(bare)

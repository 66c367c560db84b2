"""Training on generated register pages, and parsing others."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from PIL import Image

from docgram.engine.grammar.reader import read_grammar
from docgram.engine.learning.model_file import read_model
from docgram.errors import DocgramError
from docgram.model.page import Page
from docgram.read import read_document
from docgram.tasks.grid.segmenter import Segmenter, Settings
from docgram.tasks.grid.task import score_scans, segmented
from docgram.tasks.grid.training import train
from docgram.tasks.grid.truth import read_labelled_scans
from docgram.tasks.grid.zones import records_of, zones_of

GENERATOR = Path(__file__).parents[2] / "examples/register.py"


@pytest.fixture(scope="module")
def folder(tmp_path_factory, docgram):
    folder = tmp_path_factory.mktemp("register")
    for name, pages in ("train", 3), ("dev", 1):
        subprocess.run(
            [sys.executable, GENERATOR, folder / name, f"--pages={pages}", f"--seed={pages}"], check=True
        )
    docgram("train", "grid", folder / "train", "--cell-size", 32, "-o", folder / "model")
    return folder


def test_an_induced_grammar_finds_the_records(folder, docgram):
    scores = json.loads(docgram("eval", folder / "dev", "-m", folder / "model", "--json").stdout)
    assert scores["body_f1"] > 0.9 and scores["name_f1"] > 0.7 and scores["record_f1"] > 0.5
    assert "Record -> _Left? _In-name" in docgram("info", folder / "model").stdout


def test_outputs_hold_the_same_records(folder, docgram, tmp_path):
    for format in "xml", "page", "svg":
        docgram(
            "parse",
            folder / "dev",
            "-m",
            folder / "model",
            "-f",
            format,
            "-o",
            tmp_path / format,
            "--crops",
            tmp_path / "crops",
        )
    ours, page = (records_of(zones_of(read_document(tmp_path / name).pages[0])) for name in ("xml", "page"))
    assert ours == page and len(ours) > 4
    assert etree.parse(tmp_path / "svg").find(".//{*}image").get("href").startswith("data:image/jpeg")
    left, top, right, bottom = ours[0][0].rect
    assert Image.open(tmp_path / "crops/generated-001/p1-record01-1-name.png").size == (
        right - left,
        bottom - top,
    )
    stored = docgram("eval", folder / "dev", "-m", folder / "model", "--predicted", folder / "dev", "--json")
    assert json.loads(stored.stdout)["record_f1"] == 1


@pytest.mark.parametrize("decoder", ["grammar", "crf"])
def test_the_papers_own_methods(folder, decoder):
    settings = Settings("mixture", True, decoder, 50, read_grammar("register").as_text())
    segmenter = Segmenter.from_model(
        train(read_labelled_scans([str(folder / "train")]), settings).as_model({})
    )
    dev = read_labelled_scans([str(folder / "dev")])
    assert score_scans(dev, [segmented(segmenter, dev[0])], settings).scores["body_f1"] > 0.85


def test_a_blank_page_says_so(folder):
    paper = np.random.default_rng(0).normal(220, 4, (1200, 800)).astype(np.uint8)
    page = Page(1, 800, 1200, pixels=lambda: paper)
    Segmenter.from_model(read_model(folder / "model")).segment(page)
    assert (page.attributes["status"], zones_of(page)) == ("blank", [])


def test_a_page_that_the_grammar_cannot_derive_says_so(folder):
    stack = "%terminals background name body tax\nPage -> background name body tax background [above]"
    segmenter = train(
        read_labelled_scans([str(folder / "train")]), Settings("mixture", False, "grammar", 100, stack)
    )
    strip = np.asarray(Image.open(folder / "dev/generated-001.png"))[400:700]
    page = Page(1, 1600, 300, pixels=lambda: strip)
    segmenter.segment(page)
    assert page.attributes["status"] == "no-derivation"
    assert "body" in {zone.type for zone in zones_of(page)}


def test_wrong_inputs_are_named(folder, docgram, tmp_path):
    truth = Path(shutil.copy(folder / "dev/generated-001.xml", tmp_path))
    assert "reads page images" in docgram("parse", truth, "-m", folder / "model", status=1).stderr
    with pytest.raises(DocgramError, match=r"put generated-001\.png beside it"):
        read_labelled_scans([str(tmp_path)])
    Image.new("L", (2400, 1600)).save(truth.with_suffix(".png"))
    with pytest.raises(DocgramError, match="the right way up"):
        train(read_labelled_scans([str(tmp_path)]), Settings())
    with pytest.raises(DocgramError, match="name none of the truth's region types"):
        train(read_labelled_scans([str(tmp_path)]), Settings(given_grammar="%terminals a\nS -> a"))


def test_an_image_only_pdf_gives_the_records_of_its_image(folder, docgram, tmp_path):
    Image.open(image := next((folder / "dev").glob("*.[jp][pn]g"))).save(
        tmp_path / "scan.pdf", resolution=144, quality=95
    )
    for path in image, tmp_path / "scan.pdf":
        assert not docgram(
            "parse", path, "-m", folder / "model", "-o", tmp_path / f"{path.suffix[1:]}.xml"
        ).stderr
    one, two = (
        zones_of(read_document(tmp_path / f"{name}.xml").pages[0]) for name in (image.suffix[1:], "pdf")
    )
    assert [(z.type, z.record) for z in one] == [(z.type, z.record) for z in two]
    assert np.array([z.rect for z in one]) / 2 == pytest.approx(np.array([z.rect for z in two]), abs=17)


def test_zones_take_in_the_lines_of_ocr(folder, docgram, tmp_path):
    image = shutil.copy(next((folder / "dev").glob("*.[jp][pn]g")), tmp_path)
    truth = read_document(next((folder / "dev").glob("*.xml"))).pages[0]
    name, body = records_of(zones_of(truth))[1][:2]
    level = int(name.rect[1] + name.rect[3]) // 2
    left, right = (int(zone.rect[0] + zone.rect[2]) // 2 for zone in (name, body))

    def span(kind, start, end, inside):
        title = f"bbox {start - 9} {level - 9} {end + 9} {level + 9}"
        return f"<span class='{kind}' title='{title}'>{inside}</span> "

    line = span(
        "ocr_line",
        left,
        right,
        span("ocrx_word", left, left, "Anna") + span("ocrx_word", right, right, "wed"),
    )
    page = f"<div class='ocr_page' title='bbox 0 0 {truth.width:g} {truth.height:g}'>{line}</div>"
    (hocr := Path(image).with_suffix(".hocr")).write_text(f"<html><body>{page}</body></html>")
    for format in "xml", "hocr", "page":
        docgram("parse", hocr, "-m", folder / "model", "-f", format, "-o", tmp_path / "result")
        root = read_document(tmp_path / "result").pages[0].trees[0].root
        held = [(zone.type, box.text) for zone in root.regions() for box in zone.boxes()]
        assert held == [("name", "Anna"), ("body", "wed")]

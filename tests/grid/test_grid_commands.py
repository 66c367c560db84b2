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

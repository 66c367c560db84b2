"""Damaged inputs, grammars and models give a result or a clear refusal, and nothing else."""

import copy
import multiprocessing
import os
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw

from docgram.engine.grammar.binary import binarise
from docgram.engine.grammar.reader import parse_grammar
from docgram.engine.learning.model_file import read_model
from docgram.errors import DocgramError
from docgram.model.page import Document, Page
from docgram.model.tree import Node, Tree
from docgram.pipeline.dispatch import render
from docgram.read import read_document
from docgram.shipped import GRAMMARS, MODELS
from docgram.tasks import ParseOptions, load_recogniser
from tests.formats.helpers import SAMPLES, read, rich_document, sample

EFFORT = int(os.environ.get("DOCGRAM_FUZZ", 1))  # times the usual number of examples
TEXTS = {path.name: path.read_text("utf-8") for path in sorted(SAMPLES.iterdir())}
TEXTS |= {f"own.{format}": render(rich_document(), format).decode() for format in ("xml", "json")}
ODD = [
    "",
    "-1",
    "0",
    "1e9",
    "nan",
    "9" * 30,
    "1,5",
    "²",
    "\0",
    "\t",
    "\n",
    '"',
    "<",
    "&",
    "[",
    "{}",
    "[]",
    "null",
    "😀",
]


@st.composite
def damaged(draw, text, pieces=r"\w+|\s+|."):
    """`text` with a few of its words or rows replaced, dropped or repeated."""
    parts = re.findall(draw(st.sampled_from([pieces, pieces, r".*\n?"])), text)
    random = draw(st.randoms(use_true_random=True))
    for _ in range(draw(st.integers(1, 3))):
        parts[random.randrange(len(parts))] = random.choice(random.choice([ODD, parts, [""]]))
    return "".join(parts)


@pytest.mark.parametrize("name", TEXTS)
@settings(max_examples=100 * EFFORT)
@given(data=st.data())
def test_pages(name, data):
    values = r'(?<==")[^"<]*|\w+|\s+|.' if name.endswith(".xml") else r"\w+|\s+|."
    with suppress(DocgramError):
        document = read(data.draw(damaged(TEXTS[name], values)))
        for format in ("xml", "json", "alto", "hocr", "text", "svg"):
            assert render(document, format) is not None
        render(replace(document, pages=document.pages[:1]), "page")


@pytest.mark.parametrize("path", sorted(GRAMMARS.glob("*.grammar")), ids=lambda path: path.name)
@settings(max_examples=40 * EFFORT)
@given(data=st.data())
def test_grammars(path, data):
    try:
        binarise(parse_grammar(data.draw(damaged(re.sub("#.*", "", path.read_text("utf-8")))), "name"))
    except DocgramError as error:
        assert "\n" not in str(error)


@pytest.fixture(scope="module")
def models(docgram, tmp_path_factory):
    """For each kind of model, its file and an input."""
    folder = tmp_path_factory.mktemp("models")
    scan = Image.new("L", (320, 320), "white")
    for row in range(60, 260, 12):
        ImageDraw.Draw(scan).text((60, row), "x + 1 = the words of a row" if row > 60 else "x + 1", "black")
    zones = Tree(Node("Page", [Node("Zone", type="body", rect=(55, 55, 200, 265))]))
    for name in "abc":
        scan.save(folder / f"{name}.png")
        (folder / f"{name}.xml").write_bytes(
            render(Document(name, [Page(1, 320, 320, trees=[zones])]), "xml")
        )
    scan.crop((50, 50, 120, 72)).resize((210, 66)).save(folder / "formula.tif")
    (folder / "list.tsv").write_text(f"{SAMPLES}/lines.csv\ta\n{SAMPLES}/transkribus.xml\tb\n")
    truth, lines = [folder / f"{name}.xml" for name in "abc"], SAMPLES / "transkribus.xml"
    docgram("train", "grid", *truth, "--cell-size", 32, "-o", folder / "grid")
    docgram(
        "train",
        "grid",
        *truth,
        "--cell-size",
        32,
        "--learner",
        "mixture",
        "--decoder",
        "crf",
        "-o",
        folder / "crf",
    )
    docgram("train", "classes", folder / "list.tsv", "-o", folder / "classes")
    found = {name: (folder / name, folder / "a.png") for name in ("grid", "crf")}
    found |= {"classes": (folder / "classes", lines), "math": ("math", folder / "formula.tif")}
    found |= {name: (name, lines) for name in ("layout", "labels")}
    return lambda name: (read_model(found[name][0]), found[name][1])


def damage_array(array, random):
    array = array.copy()
    way = random.randrange(8)
    if way < 4 and array.size:
        kind = (
            np.finfo(array.dtype)
            if array.dtype.kind == "f"
            else np.iinfo("u1" if array.dtype == bool else array.dtype)
        )
        values = [kind.min, kind.max, 0, 1, array.max(), min(array.size, kind.max), -1 if kind.min else 2]
        array.flat[random.sample(range(array.size), random.choice([1, array.size // 9 + 1]))] = random.choice(
            values
        )
        return array
    flat = np.atleast_1d(array)
    return random.choice(
        [flat[:-1], flat[:0], flat[..., :-1], flat[::-1], flat.T, flat[None], np.tile(flat, 2), flat != 0]
    ).copy()


def damage_settings(values, random):
    key = random.choice(list(values) if isinstance(values, dict) else range(len(values)))
    if isinstance(values[key], dict | list) and values[key] and random.random() < 0.85:
        damage_settings(values[key], random)
    else:
        values[key] = random.choice([None, -1, 0, 1, 7, 10**6, 10**30, 0.5, float("nan"), "", "x", [], {}])


def use(model, path):
    with suppress(DocgramError):
        load_recogniser(model).parse(document := read_document(path), ParseOptions())
        render(document, "xml")


@pytest.mark.parametrize("name", ["layout", "labels", "math", "grid", "crf", "classes"])
def test_models(name, models):
    """Each is tried in a process of its own, so that a crash in compiled code fails only this test."""
    sound, path = models(name)
    load_recogniser(sound).parse(read_document(path), ParseOptions())

    @settings(max_examples=40 * EFFORT)
    @given(st.randoms(use_true_random=True))
    def check(random):
        model, key = replace(sound, settings=copy.deepcopy(sound.settings)), "settings"
        if random.random() < 0.3:
            damage_settings(model.settings, random)
        else:
            key = random.choice(sorted(model.arrays))
            model.arrays = model.arrays | {key: damage_array(model.arrays[key], random)}
        process = multiprocessing.get_context("fork").Process(target=use, args=(model, path))
        process.start()
        process.join(100)
        process.kill()
        assert process.exitcode == 0, key

    check()


@given(st.randoms(use_true_random=True))
def test_a_model_file_with_changed_bytes(tmp_path_factory, random):
    data = bytearray((MODELS / "layout.model").read_bytes())
    for _ in range(3):  # most of them in the table of contents, at its end
        data[-random.randint(1, random.choice([3000, 3000, len(data)]))] = random.randrange(256)
    (path := tmp_path_factory.getbasetemp() / "changed.model").write_bytes(data)
    try:
        load_recogniser(path).parse(document := sample("lines.csv"), ParseOptions())
        assert len(document.pages[0].trees[0].root.boxes()) == 4
    except DocgramError as error:
        assert error.file == str(path)

"""`--with` puts another model in the place of a shipped one, and the result shows it."""

from dataclasses import replace
from pathlib import Path

from docgram.engine.learning.model_file import read_model, write_model

PAPER = Path(__file__).parents[2] / "examples/paper.pdf"


def test_another_math_model_reads_the_formulas(docgram):
    small = Path(__file__).parents[1] / "stored/version-1/math.model"  # it knows only a few symbols
    arguments = "parse", PAPER, "-f", "markdown"
    assert r"\sum" in docgram(*arguments).stdout
    assert r"\sum" not in docgram(*arguments, "--with", small).stdout


def test_another_labels_model_labels_the_lines(docgram, tmp_path):
    file = read_model("labels")
    swapped = {"heading": "paragraph", "paragraph": "heading"}
    labels = [swapped.get(name, name) for name in file.settings["labels"]]
    write_model(replace(file, settings=file.settings | {"labels": labels}), tmp_path / "swapped.model")
    usual = docgram("parse", PAPER).stdout
    other = docgram("parse", PAPER, "--with", tmp_path / "swapped.model").stdout
    assert other.count('type="heading"') > 2 * usual.count('type="heading"') > 0
